#pragma once

#include <opencv2/videoio.hpp>

#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

// FFmpeg, GStreamer and OpenCV's own image readers bring 200 libraries with them, which take longer
// to load than a calibration takes. So they are behind this interface, in a module that is loaded
// when it is first needed. It uses nothing else of Ghostboard.

namespace ghostboard {

/// What is wrong with a video, as the end of a sentence that starts with its name.
struct VideoProblem : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct VideoLimits {
  std::int64_t pixels = 0;
  int frames = 0;
};

/// Where a limit is passed, the figure past it is given and the others may be missing.
struct VideoFacts {
  int width = 0;
  int height = 0;
  std::int64_t frame_count = 0;
  double rate_hz = 0;
  /// By the time stamps: for each frame that the recorder dropped, the stored frame before it.
  std::vector<int> dropped_after{};
  bool irregular = false;   ///< The time stamps keep to no one rate.
  bool reoriented = false;  ///< It asks to be shown rotated or flipped.
};

/// A video's grey frames at their full depth, from the first on.
class VideoFrames {
 public:
  virtual ~VideoFrames() = default;

  /// The frame that was decoded last, or -1.
  [[nodiscard]] virtual int Position() const = 0;
  /// It must not lie before that one. Empty if it is damaged, or the video ends before it.
  virtual cv::Mat Frame(int index) = 0;
};

class VideoLibrary {
 public:
  virtual ~VideoLibrary() = default;

  // These two throw VideoProblem.
  [[nodiscard]] virtual VideoFacts Probe(const std::string& path,
                                         const VideoLimits& limits) const = 0;
  [[nodiscard]] virtual std::unique_ptr<VideoFrames> Decode(const std::string& path,
                                                            const VideoLimits& limits) const = 0;

  [[nodiscard]] virtual bool HasGstreamer() const = 0;
  [[nodiscard]] virtual std::unique_ptr<cv::VideoCapture> Capture(
      const std::string& source, cv::VideoCaptureAPIs api) const = 0;
  [[nodiscard]] virtual std::unique_ptr<cv::VideoWriter> Writer(const std::string& path,
                                                                const std::array<char, 4>& codec,
                                                                double rate_hz,
                                                                cv::Size size) const = 0;
  /// Any still image that OpenCV reads. Empty if it is none.
  [[nodiscard]] virtual cv::Mat DecodeImage(std::span<char> bytes) const = 0;
};

}  // namespace ghostboard

extern "C" const ghostboard::VideoLibrary* GhostboardVideoLibrary();
