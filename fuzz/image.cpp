#include "core/image/image_file.h"
#include "fuzz/harness.h"

/// Large images are within the limits, but would be all that the fuzzer spent its time on.
void ghostboard::Fuzz(std::string_view bytes) {
  const Path path = FileHolding("image", bytes);
  const std::optional<ImageSize> size = ImageSizeFromHeader(path);
  if (size && size->Longest() < 2000) ReadImage(path);
}
