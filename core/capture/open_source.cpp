#include "core/capture/open_source.h"

#include <fmt/core.h>

#include <filesystem>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/capture/opencv_stream.h"
#include "core/capture/stream_pairing.h"

namespace ghostboard {
namespace {

std::unique_ptr<Stream> OpenStream(const std::string& source,
                                   std::optional<ImageSize> camera_size) {
  if (const std::optional<int> number = ParseInteger(source))
    return OpenCamera(fmt::format("/dev/video{}", *number), camera_size);
  if (std::error_code error; std::filesystem::is_regular_file(source, error))
    return OpenVideo(source);
  if (source.find('!') != std::string::npos) return OpenPipeline(source);
  if (source.starts_with("/dev/")) return OpenCamera(source, camera_size);
  if (source.starts_with("genicam:")) {
    throw InputError("This version cannot open GenICam cameras itself.",
                     "Give a GStreamer pipeline that starts with Aravis's aravissrc instead.");
  }
  return OpenVideo(source);
}

}  // namespace

std::unique_ptr<FrameSource> OpenSource(const SourceOptions& options) {
  std::unique_ptr<Stream> left = OpenStream(options.left, options.camera_size);
  if (options.right.empty() || options.right == options.left) return SplitStream(std::move(left));
  return PairStreams(std::move(left), OpenStream(options.right, options.camera_size));
}

}  // namespace ghostboard
