#pragma once

#include <atomic>
#include <memory>
#include <thread>

#include "core/files/files.h"
#include "core/geometry/camera.h"
#include "core/guide/mailbox.h"

namespace cv {
class VideoWriter;
}

namespace ghostboard {

/// Encodes the window's frames on a thread of its own. The file appears only once it is whole.
class Recorder {
 public:
  static constexpr double kFrameRate = 15;

  /// The extension chooses the format. Throws InputError if the file cannot be written.
  Recorder(Path path, ImageSize size);
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;
  ~Recorder();

  /// Reads the framebuffer if the video has not reached `time_s` yet, and shows it until then.
  void Record(double time_s, ImageSize framebuffer);

  /// Throws InputError if the file could not be put in place.
  void Finish();

 private:
  struct Shot {
    std::vector<std::uint8_t> pixels;
    ImageSize size;
    int repeats = 1;
  };

  void Encode(Shot& shot);

  Path path_;
  Path partial_;
  ImageSize size_;
  std::unique_ptr<cv::VideoWriter> writer_;
  int frames_ = 0;
  std::atomic<int> waiting_ = 0;
  Mailbox<Shot> shots_;
  std::jthread encoder_;
};

}  // namespace ghostboard
