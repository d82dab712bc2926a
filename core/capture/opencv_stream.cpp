#include "core/capture/opencv_stream.h"

#include <fmt/core.h>

#include <cerrno>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <system_error>
#include <utility>

#include "core/base/clock.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/capture/live_stream.h"
#include "core/image/video_loader.h"
#include "core/system/disk.h"

namespace ghostboard {
namespace {

using Capture = std::unique_ptr<cv::VideoCapture>;

class Playback final : public Stream {
 public:
  Playback(Capture capture, cv::Mat first)
      : capture_(std::move(capture)),
        size_{first.cols, first.rows},
        start_ms_(capture_->get(cv::CAP_PROP_POS_MSEC)),
        first_(std::move(first)) {
    const double rate = capture_->get(cv::CAP_PROP_FPS);
    if (rate > 0) period_s_ = 1 / rate;
  }

  [[nodiscard]] ImageSize Size() const override { return size_; }
  [[nodiscard]] bool IsLive() const override { return false; }

  std::optional<Frame> Read(const std::stop_token& stop) override {
    if (!first_.empty()) return Frame{.image = std::exchange(first_, cv::Mat()), .time_s = 0};
    cv::Mat image;
    if (stop.stop_requested() || !capture_->read(image)) return std::nullopt;
    // OpenCV gives 0 for the last frames that a decoder flushes, and some containers have no times.
    const double stamped_s = (capture_->get(cv::CAP_PROP_POS_MSEC) - start_ms_) / 1000;
    time_s_ = stamped_s > time_s_ ? stamped_s : time_s_ + period_s_;
    return Frame{.image = image, .time_s = time_s_};
  }

 private:
  Capture capture_;
  ImageSize size_;
  double start_ms_;
  cv::Mat first_;
  double period_s_ = 1.0 / 25;
  double time_s_ = 0;
};

class LivePipeline final : public Device {
 public:
  LivePipeline(std::string name, Capture capture, const cv::Mat& first)
      : name_(std::move(name)), capture_(std::move(capture)), size_{first.cols, first.rows} {}

  [[nodiscard]] ImageSize Size() const override { return size_; }

  std::optional<Frame> Grab() override {
    if (!capture_->grab())
      throw InputError(name_ + " has stopped giving frames.", "Check its cable.");
    // Its stamps may be of the steady clock, and are then nearer the exposure than arrival is.
    const double arrived_s = SteadySeconds();
    const double stamped_s = capture_->get(cv::CAP_PROP_POS_MSEC) / 1000;
    constexpr double kMostLatencyS = 1;
    Frame frame{.image = {},
                .time_s = std::abs(arrived_s - stamped_s) < kMostLatencyS ? stamped_s : arrived_s};
    return capture_->retrieve(frame.image) ? frame : Frame();
  }

 private:
  std::string name_;
  Capture capture_;
  ImageSize size_;
};

std::pair<Capture, cv::Mat> StartPipeline(const std::string& name, const std::string& pipeline) {
  auto capture = LoadVideoLibrary().Capture(pipeline, cv::CAP_GSTREAMER);
  cv::Mat first;
  if (!capture->isOpened() || !capture->read(first)) {
    throw InputError(
        name + " gives no frames.",
        "Try it in gst-launch-1.0, and install the plug-ins that it needs. With two "
        "USB cameras, \"No space left on device\" there means that they need a controller each.");
  }
  return {std::move(capture), first};
}

}  // namespace

std::unique_ptr<Stream> OpenVideo(const std::string& path) {
  // OpenCV does not say why a file would not open.
  if (!IsDevice(path) && !std::ifstream(Path(path))) {
    throw InputError(
        fmt::format("Cannot open {}: {}.", path, std::generic_category().message(errno)),
        "Give a camera's number or device, genicam:ID, a video file, or a GStreamer pipeline.");
  }
  // An absolute path cannot be taken for one of FFmpeg's protocols.
  auto capture = LoadVideoLibrary().Capture(FullPath(path).string(), cv::CAP_FFMPEG);
  cv::Mat first;
  if (!capture->isOpened() || !capture->read(first)) {
    throw InputError(
        fmt::format("{} is not a video that can be read.", path),
        "Check that it plays in a video player. For still images, use 'ghostboard calibrate'.");
  }
  return std::make_unique<Playback>(std::move(capture), std::move(first));
}

std::unique_ptr<Stream> OpenPipeline(const std::string& pipeline) {
  if (!LoadVideoLibrary().HasGstreamer()) {
    throw InputError(fmt::format("'{}' is no file, and this build cannot run GStreamer pipelines.",
                                 Excerpt(pipeline)),
                     "Give a camera's number or a video file.");
  }
  std::string whole = pipeline.find("appsink") == std::string::npos
                          ? pipeline + " ! videoconvert ! appsink"
                          : pipeline;
  const std::string name = fmt::format("The GStreamer pipeline '{}'", Excerpt(pipeline));
  auto [capture, first] = StartPipeline(name, whole);
  // OpenCV passes on what a user's own appsink gets: YUV, planes, or a JPEG's bytes.
  if (first.channels() == 2 || first.rows != capture->get(cv::CAP_PROP_FRAME_HEIGHT)) {
    capture.reset();
    whole.insert(whole.rfind('!', whole.find("appsink")) + 1,
                 first.rows == 1 ? " jpegdec ! videoconvert !" : " videoconvert !");
    std::tie(capture, first) = StartPipeline(name, whole);
  }
  // Only a recording knows its length.
  if (capture->get(cv::CAP_PROP_FRAME_COUNT) > 0)
    return std::make_unique<Playback>(std::move(capture), std::move(first));

  const auto started = std::make_shared<std::pair<Capture, cv::Mat>>(std::move(capture), first);
  const auto connect = [name, whole, started] {
    if (!started->first) *started = StartPipeline(name, whole);
    return std::make_unique<LivePipeline>(name, std::move(started->first), started->second);
  };
  // OpenCV does not tell an end from a failure, and one that is meant to end must not start over.
  const auto has = [&](const char* word) { return pipeline.find(word) != std::string::npos; };
  const bool ends = has("filesrc") || has("imagesequencesrc") || has("fdsrc") || has("num-buffers");
  return OpenLiveStream({.name = name, .connect = connect, .reconnects = !ends, .may_hang = true});
}

}  // namespace ghostboard
