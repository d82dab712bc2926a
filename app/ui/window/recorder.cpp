#include "app/ui/window/recorder.h"

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/image/video_loader.h"
#include "core/workspace/output_guard.h"
#include "render/canvas.h"

namespace ghostboard {
namespace {

std::array<char, 4> CodecFor(const Path& path) {
  const std::string extension = LowerExtension(path);
  if (extension == ".webm") return {'V', 'P', '8', '0'};
  if (extension == ".mp4" || extension == ".mkv" || extension == ".avi" || extension == ".mov")
    return {'m', 'p', '4', 'v'};
  throw InputError(fmt::format("Cannot record to {}: that is no video format.", path.string()),
                   "End the name in .mp4, .mkv, .avi or .webm.");
}

}  // namespace

Recorder::Recorder(Path path, ImageSize size)
    : path_(std::move(path)),
      partial_(FullPath(path_).replace_filename(".partial-" + path_.filename().string())),
      size_{size.width / 2 * 2, size.height / 2 * 2} {
  GuardVideoOutput(path_);
  writer_ = LoadVideoLibrary().Writer(partial_.string(), CodecFor(path_), kFrameRate,
                                      cv::Size(size_.width, size_.height));
  if (!writer_->isOpened())
    throw InputError(fmt::format("There is no encoder for {}.", path_.string()),
                     "Try .mp4 or .avi.");
  encoder_ = std::jthread([this](const std::stop_token& stop) {
    while (std::optional<Shot> shot = shots_.Take(stop)) Encode(*shot);
  });
}

Recorder::~Recorder() {
  encoder_ = std::jthread();
  writer_.reset();
  std::error_code error;
  std::filesystem::remove(partial_, error);
}

void Recorder::Record(double time_s, ImageSize framebuffer) {
  // If the encoder falls behind, later shots last longer instead of piling up.
  constexpr int kMostWaiting = 8;
  const int due = 1 + static_cast<int>(std::lround(time_s * kFrameRate));
  if (due <= frames_ || waiting_ >= kMostWaiting || framebuffer.width <= 0 ||
      framebuffer.height <= 0)
    return;
  ++waiting_;
  shots_.Append({.pixels = ReadCanvas(framebuffer),
                 .size = framebuffer,
                 .repeats = due - std::exchange(frames_, due)});
}

void Recorder::Encode(Shot& shot) {
  cv::Mat image(shot.size.height, shot.size.width, CV_8UC3, shot.pixels.data());
  if (shot.size != size_)
    cv::resize(image, image, {size_.width, size_.height}, 0, 0, cv::INTER_AREA);
  for (int i = 0; i < shot.repeats; ++i) writer_->write(image);
  --waiting_;
}

void Recorder::Finish() {
  encoder_ = std::jthread();
  writer_->release();
  // The writer reports no errors, such as a full disk, so the file is read back.
  if (!LoadVideoLibrary().Capture(partial_.string(), cv::CAP_FFMPEG)->grab()) {
    throw InputError(fmt::format("The recording {} could not be written.", path_.string()),
                     "Check the space on its disk.");
  }
  RenameDurably(partial_, path_);
}

}  // namespace ghostboard
