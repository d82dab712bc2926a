#include "core/capture/v4l2_device.h"

#include <fmt/core.h>
#include <poll.h>
#include <sys/mman.h>

#include <cmath>

#include "core/base/clock.h"
#include "core/base/text.h"
#include "core/capture/camera_choice.h"
#include "core/capture/live_stream.h"
#include "core/capture/v4l2_formats.h"
#include "core/capture/v4l2_loan.h"
#include "core/capture/v4l2_modes.h"

namespace ghostboard {
namespace {

/// Of V4L2_CID_EXPOSURE_ABSOLUTE.
constexpr double kExposureUnitMs = 0.1;

struct AutomaticControl {
  Automatic mode;
  std::uint32_t control;
  int off;
  std::uint32_t governed;
};
constexpr auto kAutomaticControls = std::to_array<AutomaticControl>(
    {{Automatic::kExposure, V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL,
      V4L2_CID_EXPOSURE_ABSOLUTE},
     {Automatic::kGain, V4L2_CID_AUTOGAIN, 0, V4L2_CID_GAIN},
     {Automatic::kFocus, V4L2_CID_FOCUS_AUTO, 0, V4L2_CID_FOCUS_ABSOLUTE}});

v4l2_buffer MappedBuffer(unsigned index) {
  v4l2_buffer buffer{};
  buffer.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
  buffer.memory = V4L2_MEMORY_MMAP;
  buffer.index = index;
  return buffer;
}

struct Unmap {
  std::size_t bytes = 0;

  void operator()(std::uint8_t* first) const { munmap(first, bytes); }
};

class V4l2Device final : public Device {
 public:
  explicit V4l2Device(V4l2Loan& loan) : loan_(loan), node_(loan.Path()) {
    const std::vector<V4l2Mode> modes = node_.Modes();
    if (modes.empty()) {
      throw InputError(loan_.Name() + " gives no pictures that can be read.",
                       "It may be a camera's metadata, depth or H.264 stream. 'ghostboard "
                       "cameras' lists the right numbers.");
    }
    const CameraSettings& settings = loan_.Settings();
    const std::vector<V4l2Mode> ranked = RankModes(loan_.Name(), modes, settings);
    loan_.Take(node_);
    int error = 0;
    if (std::ranges::none_of(ranked,
                             [&](const V4l2Mode& mode) { return (error = Start(mode)) == 0; }))
      Refuse(error);
    // Not before, as a camera takes controls even while another program streams from it.
    if (settings.exposure_ms) SetExposure(*settings.exposure_ms);
    if (settings.held.gain) loan_.Set(node_, V4L2_CID_GAIN, static_cast<int>(*settings.held.gain));
    if (settings.held.focus) {
      loan_.Set(node_, V4L2_CID_FOCUS_AUTO, 0);
      loan_.Set(node_, V4L2_CID_FOCUS_ABSOLUTE, *settings.held.focus);
    }
    const std::optional<SizeOnOffer> best = BestSize(SizesOf(modes));
    if (!settings.size && best && best->size > Size()) {
      note_ = fmt::format("{} gives {}x{} unless asked for more. It has {}.", loan_.Name(),
                          Size().width, Size().height, SizesText({*best}));
    }
  }

  ~V4l2Device() override { Stop(); }

  [[nodiscard]] ImageSize Size() const override {
    return {static_cast<int>(pixels_.width), static_cast<int>(pixels_.height)};
  }

  [[nodiscard]] CameraState State() const override {
    CameraState state{.id = node_.Id(),
                      .format = V4l2FormatName(pixels_.pixelformat),
                      .rate_hz = rate_hz_,
                      .note = note_};
    for (const AutomaticControl& automatic : kAutomaticControls) {
      if (IsOn(automatic)) state.automatic.push_back(automatic.mode);
    }
    if (std::ranges::count(state.automatic, Automatic::kFocus) == 0)
      state.held.focus = node_.Control(V4L2_CID_FOCUS_ABSOLUTE);
    if (std::ranges::count(state.automatic, Automatic::kFocus) == Count(state.automatic))
      state.held.gain = node_.Control(V4L2_CID_GAIN);
    std::vector<std::string> parts;
    for (const auto& [name, control] :
         {std::pair<const char*, std::uint32_t>("zoom", V4L2_CID_ZOOM_ABSOLUTE),
          {"pan", V4L2_CID_PAN_ABSOLUTE},
          {"tilt", V4L2_CID_TILT_ABSOLUTE},
          {"horizontal flip", V4L2_CID_HFLIP},
          {"vertical flip", V4L2_CID_VFLIP}}) {
      if (const std::optional<int> value = node_.Control(control))
        parts.push_back(fmt::format("{} {}", name, *value));
    }
    state.sensor = Listed(parts);
    return state;
  }

  std::optional<Frame> Grab() override {
    constexpr int kWaitMs = 100;
    pollfd waited{node_.Descriptor(), POLLIN, 0};
    poll(&waited, 1, kWaitMs);
    v4l2_buffer buffer = MappedBuffer(0);
    if (!node_.Ask(VIDIOC_DQBUF, buffer)) {
      if (errno == EAGAIN) return std::nullopt;
      throw InputError(loan_.Name() + " has stopped giving frames.", "Check its cable.");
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
      frame = DecodeV4l2(pixels_.pixelformat,
                         bytes.first(std::min<std::size_t>(buffer.bytesused, bytes.size())), Size(),
                         static_cast<int>(pixels_.bytesperline));
    }
    frame.time_s = std::abs(arrived_s - stamped_s) < 3 ? stamped_s : arrived_s;
    frame.number = buffer.sequence;
    node_.Ask(VIDIOC_QBUF, buffer);
    return frame;
  }

  void LockAutomatic() override {
    for (const AutomaticControl& automatic : kAutomaticControls) Lock(automatic);
  }

  [[nodiscard]] std::optional<Exposure> CurrentExposure() const override {
    const std::optional<int> time = node_.Control(V4L2_CID_EXPOSURE_ABSOLUTE);
    if (!time) return std::nullopt;
    const Interval range = node_.RangeOf(V4L2_CID_EXPOSURE_ABSOLUTE);
    return Exposure{kExposureUnitMs * *time,
                    {kExposureUnitMs * std::max(range.min, 1.0), kExposureUnitMs * range.max}};
  }

  void SetExposure(double time_ms) override {
    const char* remedy = "Leave it as it is, and change the light.";
    const std::optional<Exposure> exposure = CurrentExposure();
    if (!exposure) throw InputError(loan_.Name() + " has no exposure to set.", remedy);
    RequireExposureWithin(time_ms, exposure->range_ms, loan_.Name());
    // An automatic gain would undo it.
    for (const AutomaticControl& automatic : kAutomaticControls) {
      if (automatic.mode != Automatic::kFocus) Lock(automatic);
    }
    if (!loan_.Set(node_, V4L2_CID_EXPOSURE_ABSOLUTE,
                   static_cast<int>(std::lround(time_ms / kExposureUnitMs))))
      throw InputError(fmt::format("{} refused an exposure of {:g} ms.", loan_.Name(), time_ms),
                       remedy);
  }

 private:
  [[nodiscard]] bool IsOn(const AutomaticControl& automatic) const {
    return node_.Control(automatic.control).value_or(automatic.off) != automatic.off;
  }

  /// Some cameras go back to their last manual value, so the present one is written too.
  void Lock(const AutomaticControl& automatic) {
    if (!IsOn(automatic)) return;
    // A UVC camera has no automatic gain of its own: its automatic exposure moves the gain too.
    std::vector<std::pair<std::uint32_t, std::optional<int>>> present = {
        {automatic.governed, node_.Control(automatic.governed)}};
    if (automatic.mode == Automatic::kExposure && !node_.Control(V4L2_CID_AUTOGAIN))
      present.emplace_back(V4L2_CID_GAIN, node_.Control(V4L2_CID_GAIN));
    if (!loan_.Set(node_, automatic.control, automatic.off)) return;
    for (const auto& [control, value] : present) {
      if (value) loan_.Set(node_, control, *value);
    }
  }

  /// Returns the system's error, or 0.
  int Start(const V4l2Mode& mode) {
    v4l2_format format{};
    format.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
    format.fmt.pix.pixelformat = mode.format;
    format.fmt.pix.width = mode.size.width;
    format.fmt.pix.height = mode.size.height;
    if (!node_.Ask(VIDIOC_S_FMT, format)) return errno;
    pixels_ = format.fmt.pix;
    if (!CanDecodeV4l2(pixels_.pixelformat) || (loan_.Settings().size && Size() != mode.size))
      return ERANGE;

    v4l2_streamparm timing{};
    timing.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
    v4l2_fract& period = timing.parm.capture.timeperframe;
    period = {1000, static_cast<std::uint32_t>(std::lround(1000 * mode.TopRateHz()))};
    rate_hz_.reset();
    if (node_.Ask(period.denominator > 0 ? VIDIOC_S_PARM : VIDIOC_G_PARM, timing) &&
        period.numerator > 0 && period.denominator > 0)
      rate_hz_ = 1.0 * period.denominator / period.numerator;

    int type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
    if (MapBuffers() && node_.Ask(VIDIOC_STREAMON, type)) return 0;
    const int error = errno;
    Stop();
    return error;
  }

  unsigned RequestBuffers(unsigned count) const {
    v4l2_requestbuffers request{};
    request.count = count;
    request.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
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
    node_.Ask(VIDIOC_STREAMOFF, type);
    buffers_.clear();
    RequestBuffers(0);
  }

  [[noreturn]] void Refuse(int error) const {
    const std::string& name = loan_.Name();
    if (error == ENOSPC) {
      throw BandwidthError(name + " has no room on its USB controller.",
                           "Plug the cameras into different controllers, or ask for a lower "
                           "resolution or rate.");
    }
    if (error == EBUSY) throw InputError(name + " is busy.", "Close other programs that use it.");
    if (error == ERANGE) {
      throw InputError(fmt::format("{} cannot give that size; the nearest it has is {}x{}.", name,
                                   Size().width, Size().height),
                       "Ask for the resolution that you will measure at.");
    }
    throw InputError(
        fmt::format("{} cannot start: {}.", name, std::generic_category().message(error)),
        "Check its cable, or plug it in again.");
  }

  V4l2Loan& loan_;
  V4l2Node node_;
  v4l2_pix_format pixels_{};
  std::optional<double> rate_hz_;
  std::vector<std::unique_ptr<std::uint8_t, Unmap>> buffers_;
  std::string note_;
};

}  // namespace

std::unique_ptr<Stream> OpenV4l2(const std::string& device, const CameraSettings& settings) {
  const std::string name = "The camera " + device;
  auto loan = std::make_shared<V4l2Loan>(name, StableDevicePath(device), settings);
  return OpenLiveStream(
      {name, [loan = std::move(loan)] { return std::make_unique<V4l2Device>(*loan); }});
}

}  // namespace ghostboard
