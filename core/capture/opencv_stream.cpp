#include "core/capture/opencv_stream.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <opencv2/videoio.hpp>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <cmath>
#include <condition_variable>
#include <deque>
#include <filesystem>
#include <mutex>
#include <system_error>
#include <thread>

#include "core/base/error.h"
#include "core/base/text.h"

namespace ghostboard {
namespace {

using Capture = std::unique_ptr<cv::VideoCapture>;

double SteadySeconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

class Recording final : public Stream {
 public:
  Recording(Capture capture, cv::Mat first)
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
    if (!first_.empty()) return Frame{std::exchange(first_, cv::Mat()), 0};
    cv::Mat image;
    if (stop.stop_requested() || !capture_->read(image)) return std::nullopt;
    // OpenCV gives 0 for the last frames that a decoder flushes, and some containers have no times.
    const double stamped_s = (capture_->get(cv::CAP_PROP_POS_MSEC) - start_ms_) / 1000;
    time_s_ = stamped_s > time_s_ ? stamped_s : time_s_ + period_s_;
    return Frame{image, time_s_};
  }

 private:
  Capture capture_;
  ImageSize size_;
  double start_ms_;
  cv::Mat first_;
  double period_s_ = 1.0 / 25;
  double time_s_ = 0;
};

/// Reads on a thread of its own, so that frames are stamped on arrival and none waits in the
/// driver.
class LiveStream final : public Stream {
 public:
  LiveStream(Capture capture, const cv::Mat& first, std::string name)
      : size_{first.cols, first.rows}, name_(std::move(name)), shared_(std::make_shared<Shared>()) {
    reader_ = std::jthread([shared = shared_, capture = std::move(capture)](
                               const std::stop_token& stop) { Pump(*capture, *shared, stop); });
  }

  ~LiveStream() override {
    // OpenCV cannot interrupt a read from a stalled camera; its thread is then left to end alone.
    reader_.request_stop();
    std::unique_lock lock(shared_->mutex);
    if (!shared_->changed.wait_for(lock, std::chrono::seconds(2), [&] { return shared_->ended; }))
      reader_.detach();
  }

  [[nodiscard]] ImageSize Size() const override { return size_; }
  [[nodiscard]] bool IsLive() const override { return true; }

  std::optional<Frame> Read(const std::stop_token& stop) override {
    std::unique_lock lock(shared_->mutex);
    if (!shared_->changed.wait(lock, stop,
                               [&] { return !shared_->frames.empty() || shared_->ended; }))
      return std::nullopt;
    if (shared_->frames.empty()) {
      throw InputError(fmt::format("{} has stopped giving frames.", name_),
                       "Check it, then start again with the same workspace to carry on.");
    }
    Frame frame = std::move(shared_->frames.front());
    shared_->frames.pop_front();
    return frame;
  }

 private:
  struct Shared {
    std::mutex mutex;
    std::condition_variable_any changed;
    std::deque<Frame> frames;
    bool ended = false;
  };

  static void Pump(cv::VideoCapture& capture, Shared& shared, const std::stop_token& stop) {
    constexpr std::size_t kMostWaiting = 3;
    while (!stop.stop_requested()) {
      Frame frame;
      try {
        if (!capture.grab()) break;
        // V4L2 stamps its buffers with the steady clock, which is nearer the exposure than arrival.
        const double arrived_s = SteadySeconds();
        const double stamped_s = capture.get(cv::CAP_PROP_POS_MSEC) / 1000;
        frame.time_s = std::abs(arrived_s - stamped_s) < 1 ? stamped_s : arrived_s;
        if (!capture.retrieve(frame.image)) continue;
      } catch (const cv::Exception&) {
        break;
      }
      const std::lock_guard lock(shared.mutex);
      shared.frames.push_back(std::move(frame));
      if (shared.frames.size() > kMostWaiting) shared.frames.pop_front();
      shared.changed.notify_all();
    }
    const std::lock_guard lock(shared.mutex);
    shared.ended = true;
    shared.changed.notify_all();
  }

  ImageSize size_;
  std::string name_;
  std::shared_ptr<Shared> shared_;
  std::jthread reader_;
};

/// OpenCV does not say why a file or a device would not open.
void RequireReadable(const std::string& path, int flags, const std::string& remedy_if_denied) {
  const int descriptor = open(path.c_str(), flags | O_NONBLOCK | O_CLOEXEC);
  if (descriptor < 0) {
    throw InputError(
        fmt::format("Cannot open {}: {}.", path, std::generic_category().message(errno)),
        remedy_if_denied);
  }
  close(descriptor);
}

}  // namespace

std::unique_ptr<Stream> OpenCamera(const std::string& device, std::optional<ImageSize> size) {
  if (std::error_code error; !std::filesystem::exists(device, error)) {
    throw InputError(fmt::format("There is no camera at {}.", device),
                     "Plug it in, and see which there are with: ls /dev/video*");
  }
  RequireReadable(device, O_RDWR, "Add yourself to the group 'video' and log in again.");
  auto capture = std::make_unique<cv::VideoCapture>(device, cv::CAP_V4L2);
  if (!capture->isOpened()) {
    throw InputError(fmt::format("{} is busy or is not a video camera.", device),
                     "Close other programs that use it. Most USB cameras have two numbers, of "
                     "which only the first gives pictures.");
  }
  if (size) {
    capture->set(cv::CAP_PROP_FRAME_WIDTH, size->width);
    capture->set(cv::CAP_PROP_FRAME_HEIGHT, size->height);
  }
  cv::Mat first;
  if (!capture->read(first)) {
    throw InputError(fmt::format("{} opened but gives no frames.", device),
                     "If it works alone, the two cameras lack USB bandwidth (\"No space left on "
                     "device\"): plug them into "
                     "different USB controllers, or ask for a lower resolution.");
  }
  if (size && *size != ImageSize{first.cols, first.rows}) {
    throw InputError(fmt::format("{} cannot give {}x{}; the nearest it has is {}x{}.", device,
                                 size->width, size->height, first.cols, first.rows),
                     "Ask for the resolution that you will measure at; 'v4l2-ctl "
                     "--list-formats-ext' lists them.");
  }
  return std::make_unique<LiveStream>(std::move(capture), first, "The camera " + device);
}

std::unique_ptr<Stream> OpenVideo(const std::string& path) {
  RequireReadable(path, O_RDONLY,
                  "Give a camera's number or device, a video file, or a GStreamer pipeline.");
  // An absolute path cannot be taken for one of FFmpeg's protocols.
  auto capture =
      std::make_unique<cv::VideoCapture>(std::filesystem::absolute(path).string(), cv::CAP_FFMPEG);
  cv::Mat first;
  if (!capture->isOpened() || !capture->read(first)) {
    throw InputError(
        fmt::format("{} is not a video that can be read.", path),
        "Check that it plays in a video player. For still images, use 'ghostboard calibrate'.");
  }
  return std::make_unique<Recording>(std::move(capture), std::move(first));
}

std::unique_ptr<Stream> OpenPipeline(const std::string& pipeline) {
  const std::string whole = pipeline.find("appsink") == std::string::npos
                                ? pipeline + " ! videoconvert ! appsink"
                                : pipeline;
  auto capture = std::make_unique<cv::VideoCapture>(whole, cv::CAP_GSTREAMER);
  const std::string name = fmt::format("The GStreamer pipeline '{}'", Excerpt(pipeline));
  cv::Mat first;
  if (!capture->isOpened() || !capture->read(first)) {
    throw InputError(name + " gives no frames.",
                     "Try it in gst-launch-1.0, and install the plug-ins that it needs.");
  }
  // Only a recording knows its length.
  if (capture->get(cv::CAP_PROP_FRAME_COUNT) > 0)
    return std::make_unique<Recording>(std::move(capture), std::move(first));
  return std::make_unique<LiveStream>(std::move(capture), first, name);
}

}  // namespace ghostboard
