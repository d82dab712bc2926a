#include <fmt/core.h>
#include <linux/videodev2.h>
#include <poll.h>
#include <sys/mman.h>

#include <cmath>

#include "core/base/clock.h"
#include "core/base/text.h"
#include "core/capture/linux/v4l2_node.h"
#include "core/capture/webcam_driver.h"

namespace ghostboard {
namespace {

struct V4l2Control {
  WebcamControl control;
  std::uint32_t id;
  double unit = 1;
  int zero = 0;  ///< The driver's value that stands for 0.

  [[nodiscard]] int ToDriver(double value) const {
    return zero + static_cast<int>(std::lround(value / unit));
  }
  [[nodiscard]] double FromDriver(double value) const { return unit * (value - zero); }
};

const V4l2Control& InV4l2(WebcamControl control) {
  using enum WebcamControl;
  static constexpr auto kControls = std::to_array<V4l2Control>(
      {{.control = kAutomaticExposure, .id = V4L2_CID_EXPOSURE_AUTO, .zero = V4L2_EXPOSURE_MANUAL},
       {.control = kExposure, .id = V4L2_CID_EXPOSURE_ABSOLUTE, .unit = 0.1},
       {kAutomaticGain, V4L2_CID_AUTOGAIN},
       {kGain, V4L2_CID_GAIN},
       {kAutomaticFocus, V4L2_CID_FOCUS_AUTO},
       {kFocus, V4L2_CID_FOCUS_ABSOLUTE},
       {kZoom, V4L2_CID_ZOOM_ABSOLUTE},
       {kPan, V4L2_CID_PAN_ABSOLUTE},
       {kTilt, V4L2_CID_TILT_ABSOLUTE},
       {kHorizontalFlip, V4L2_CID_HFLIP},
       {kVerticalFlip, V4L2_CID_VFLIP}});
  return *std::ranges::find(kControls, control, &V4l2Control::control);
}

template <typename Request>
Request ForCapture() {
  Request request{};
  request.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
  return request;
}

v4l2_buffer MappedBuffer(unsigned index) {
  auto buffer = ForCapture<v4l2_buffer>();
  buffer.memory = V4L2_MEMORY_MMAP;
  buffer.index = index;
  return buffer;
}

ImageSize SizeOf(const v4l2_pix_format& pixels) {
  return {static_cast<int>(pixels.width), static_cast<int>(pixels.height)};
}

struct Unmap {
  std::size_t bytes = 0;

  void operator()(std::uint8_t* first) const { munmap(first, bytes); }
};

class V4l2Driver final : public WebcamDriver {
 public:
  explicit V4l2Driver(const WebcamAddress& address) : name_(address.name), node_(address.path) {}
  ~V4l2Driver() override { Stop(); }

  [[nodiscard]] std::string Id() const override { return node_.Id(); }
  [[nodiscard]] std::vector<WebcamMode> Modes() const override { return node_.Modes(); }

  [[nodiscard]] std::optional<double> Get(WebcamControl control) const override {
    const V4l2Control& own = InV4l2(control);
    const std::optional<int> value = node_.Control(own.id);
    return value ? std::optional(own.FromDriver(*value)) : std::nullopt;
  }
  bool Set(WebcamControl control, double value) override {
    return node_.SetControl(InV4l2(control).id, InV4l2(control).ToDriver(value));
  }
  [[nodiscard]] Interval ExposureRangeMs() const override {
    const V4l2Control& own = InV4l2(WebcamControl::kExposure);
    const Interval range = node_.RangeOf(own.id);
    return {own.FromDriver(std::max(range.min, 1.0)), own.FromDriver(range.max)};
  }
  [[nodiscard]] std::string Describe(WebcamControl control, double value) const override {
    return fmt::format("{} at {}", node_.NameOf(InV4l2(control).id),
                       InV4l2(control).ToDriver(value));
  }

  [[nodiscard]] std::optional<WebcamFormat> Format() const override {
    auto format = ForCapture<v4l2_format>();
    if (!node_.Ask(VIDIOC_G_FMT, format)) return std::nullopt;
    return WebcamFormat{format.fmt.pix.pixelformat, SizeOf(format.fmt.pix), AgreeRateHz(0)};
  }

  WebcamFormat SetFormat(const WebcamFormat& wanted) override {
    auto format = ForCapture<v4l2_format>();
    format.fmt.pix.pixelformat = wanted.coding;
    format.fmt.pix.width = wanted.size.width;
    format.fmt.pix.height = wanted.size.height;
    if (!node_.Ask(VIDIOC_S_FMT, format)) Refuse(errno);
    pixels_ = format.fmt.pix;
    return {pixels_.pixelformat, SizeOf(pixels_), AgreeRateHz(wanted.rate_hz)};
  }

  void Start() override {
    int type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
    if (MapBuffers() && node_.Ask(VIDIOC_STREAMON, type)) return;
    const int error = errno;
    Stop();
    Refuse(error);
  }

  std::optional<Frame> Grab() override {
    constexpr int kWaitMs = 100;
    pollfd waited{node_.Descriptor(), POLLIN, 0};
    poll(&waited, 1, kWaitMs);
    v4l2_buffer buffer = MappedBuffer(0);
    if (!node_.Ask(VIDIOC_DQBUF, buffer)) {
      if (errno == EAGAIN) return std::nullopt;
      throw InputError(name_ + " has stopped giving frames.", "Check its cable.");
    }
    // The driver stamps its buffers with the steady clock, which is nearer the exposure than
    // arrival.
    const double arrived_s = SteadySeconds();
    const double stamped_s = static_cast<double>(buffer.timestamp.tv_sec) +
                             1e-6 * static_cast<double>(buffer.timestamp.tv_usec);
    Frame frame;
    if ((buffer.flags & V4L2_BUF_FLAG_ERROR) == 0) {
      const auto& mapped = buffers_.at(buffer.index);
      const std::span<std::uint8_t> bytes(mapped.get(), mapped.get_deleter().bytes);
      frame = DecodeWebcamFrame(pixels_.pixelformat,
                                bytes.first(std::min<std::size_t>(buffer.bytesused, bytes.size())),
                                SizeOf(pixels_), static_cast<int>(pixels_.bytesperline));
    }
    constexpr double kMostLatencyS = 3;
    frame.time_s = std::abs(arrived_s - stamped_s) < kMostLatencyS ? stamped_s : arrived_s;
    frame.number = buffer.sequence;
    node_.Ask(VIDIOC_QBUF, buffer);
    return frame;
  }

 private:
  /// Asks for that rate unless it is 0. Returns the camera's, or 0.
  [[nodiscard]] double AgreeRateHz(double wanted_hz) const {
    auto timing = ForCapture<v4l2_streamparm>();
    v4l2_fract& period = timing.parm.capture.timeperframe;
    period = {1000, static_cast<std::uint32_t>(std::lround(1000 * wanted_hz))};
    const bool told = node_.Ask(period.denominator > 0 ? VIDIOC_S_PARM : VIDIOC_G_PARM, timing);
    return told && period.numerator > 0 ? 1.0 * period.denominator / period.numerator : 0;
  }

  unsigned RequestBuffers(unsigned count) const {
    auto request = ForCapture<v4l2_requestbuffers>();
    request.count = count;
    request.memory = V4L2_MEMORY_MMAP;
    return node_.Ask(VIDIOC_REQBUFS, request) ? request.count : 0;
  }

  bool MapBuffers() {
    errno = ENOMEM;
    const unsigned count = RequestBuffers(4);
    for (unsigned index = 0; index < count; ++index) {
      v4l2_buffer buffer = MappedBuffer(index);
      if (!node_.Ask(VIDIOC_QUERYBUF, buffer)) return false;
      auto* bytes =
          static_cast<std::uint8_t*>(mmap(nullptr, buffer.length, PROT_READ | PROT_WRITE,
                                          MAP_SHARED, node_.Descriptor(), buffer.m.offset));
      if (bytes == MAP_FAILED) return false;
      buffers_.emplace_back(bytes, Unmap{buffer.length});
      if (!node_.Ask(VIDIOC_QBUF, buffer)) return false;
    }
    return count > 0;
  }

  void Stop() {
    int type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
    if (!buffers_.empty()) node_.Ask(VIDIOC_STREAMOFF, type);
    buffers_.clear();
    RequestBuffers(0);
  }

  [[noreturn]] void Refuse(int error) const {
    if (error == ENOSPC) {
      throw BandwidthError(name_ + " has no room on its USB controller.",
                           "Plug the cameras into different controllers, or ask for a lower "
                           "resolution or rate.");
    }
    if (error == EBUSY) throw InputError(name_ + " is busy.", "Close other programs that use it.");
    throw InputError(
        fmt::format("{} cannot start: {}.", name_, std::generic_category().message(error)),
        "Check its cable, or plug it in again.");
  }

  std::string name_;
  V4l2Node node_;
  v4l2_pix_format pixels_{};
  std::vector<std::unique_ptr<std::uint8_t, Unmap>> buffers_;
};

}  // namespace

std::vector<CameraEntry> ListWebcams() { return ListV4l2Cameras("/dev"); }

std::optional<WebcamAddress> FindWebcam(const std::string& source) {
  const std::optional<int> number = ParseInteger(source);
  const std::string device = number ? fmt::format("/dev/video{}", *number) : source;
  if (!device.starts_with("/dev/")) return std::nullopt;
  return WebcamAddress{.name = "The camera " + device, .path = StableDevicePath(device)};
}

std::unique_ptr<WebcamDriver> OpenWebcamDriver(const WebcamAddress& address) {
  return std::make_unique<V4l2Driver>(address);
}

}  // namespace ghostboard
