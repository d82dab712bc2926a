#include <opencv2/imgcodecs.hpp>
#include <opencv2/videoio/registry.hpp>

#include "core/video/video_frames.h"

namespace ghostboard {
namespace {

class VideoModule final : public VideoLibrary {
 public:
  [[nodiscard]] VideoFacts Probe(const std::string& path,
                                 const VideoLimits& limits) const override {
    return ProbeVideo(path, limits);
  }
  [[nodiscard]] std::unique_ptr<VideoFrames> Decode(const std::string& path,
                                                    const VideoLimits& limits) const override {
    return DecodeVideo(path, limits);
  }
  [[nodiscard]] bool HasGstreamer() const override {
    return cv::videoio_registry::hasBackend(cv::CAP_GSTREAMER);
  }
  [[nodiscard]] std::unique_ptr<cv::VideoCapture> Capture(const std::string& source,
                                                          cv::VideoCaptureAPIs api) const override {
    return std::make_unique<cv::VideoCapture>(source, api);
  }
  [[nodiscard]] std::unique_ptr<cv::VideoWriter> Writer(const std::string& path,
                                                        const std::array<char, 4>& codec,
                                                        double rate_hz,
                                                        cv::Size size) const override {
    return std::make_unique<cv::VideoWriter>(
        path, cv::CAP_FFMPEG, cv::VideoWriter::fourcc(codec[0], codec[1], codec[2], codec[3]),
        rate_hz, size);
  }
  [[nodiscard]] cv::Mat DecodeImage(std::span<char> bytes) const override {
    try {
      return cv::imdecode(cv::Mat(1, static_cast<int>(bytes.size()), CV_8U, bytes.data()),
                          cv::IMREAD_UNCHANGED);
    } catch (const cv::Exception&) {
      return {};
    }
  }
};

}  // namespace
}  // namespace ghostboard

extern "C" const ghostboard::VideoLibrary* GhostboardVideoLibrary() {
  static const ghostboard::VideoModule kModule;
  return &kModule;
}
