#include "core/image/recording.h"

#include "fuzz/harness.h"

/// The first byte chooses the container. A Photron header is followed by its frames, after a form
/// feed.
void ghostboard::Fuzz(std::string_view bytes) {
  constexpr std::array kNames = {"a.cine", "b.tif", "c.cih", "d.cihx", "e.mkv"};
  if (bytes.empty()) return;
  const Path name = kNames.at(static_cast<unsigned char>(bytes[0]) % kNames.size());
  bytes.remove_prefix(1);
  if (name.extension().string().starts_with(".cih")) {
    const std::size_t part = std::min(bytes.rfind('\f'), bytes.size());
    FileHolding(Path(name).replace_extension(".mraw"), bytes.substr(part));
    bytes = bytes.substr(0, part);
  }
  const std::shared_ptr<Recording> recording = OpenRecording(FileHolding(name, bytes));
  recording->Frame(0);
  recording->Frame(recording->Facts().frame_count - 1);
}
