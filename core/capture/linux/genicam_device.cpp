#include "core/capture/linux/genicam_device.h"

#include <fmt/core.h>

#include <algorithm>
#include <mutex>

#include "core/base/clock.h"
#include "core/base/text.h"
#include "core/capture/linux/genicam_image.h"
#include "core/capture/linux/genicam_loan.h"
#include "core/capture/linux/genicam_trigger.h"
#include "core/capture/linux/payload_pool.h"
#include "core/capture/live_stream.h"

namespace ghostboard {
namespace {

constexpr auto kAutomaticFeatures =
    std::to_array<std::pair<Automatic, const char*>>({{Automatic::kExposure, "ExposureAuto"},
                                                      {Automatic::kGain, "GainAuto"},
                                                      {Automatic::kFocus, "FocusAuto"}});

class AravisDevice final : public Device {
 public:
  explicit AravisDevice(GenicamLoan& loan) : loan_(loan), name_(loan.name) {
    const std::lock_guard lock(loan_.mutex);
    camera_ = loan_.Connect();
    const CameraSettings& settings = loan_.settings;
    const std::optional<double> held_gain = settings.held.gain;
    format_ = ChoosePixelFormat(camera_.get(), name_, settings.pixel_format);
    region_ = ChooseRegion(camera_.get(), name_, settings.size);
    WriteFeature(camera_.get(), "AcquisitionMode", "Continuous");
    if (settings.exposure_ms) Expose(*settings.exposure_ms);
    if (const std::optional<double> gain = settings.gain_db ? settings.gain_db : held_gain)
      SetGain(*gain);
    if (loan_.locked) TurnAutomaticOff();
    Trigger trigger = settings.trigger;
    if (trigger.mode == TriggerMode::kAsFound) trigger = KeptTrigger();
    ApplyTrigger(camera_.get(), name_, trigger);
    if (settings.rate_hz && PresentTrigger(camera_.get()).mode == TriggerMode::kFreeRunning)
      SetRate(*settings.rate_hz);
    NoteChanges();
    Start();
  }

  ~AravisDevice() override {
    const std::lock_guard lock(loan_.mutex);
    AravisError ignored;
    arv_camera_stop_acquisition(camera_.get(), ignored.Out());
  }

  [[nodiscard]] ImageSize Size() const override { return {region_.width, region_.height}; }

  [[nodiscard]] CameraState State() const override {
    const std::lock_guard lock(loan_.mutex);
    CameraState state{.id = loan_.Id(), .format = format_.name, .trigger = trigger_, .note = note_};
    const auto read = [&](const char* name, const char* usual) {
      return ReadFeature(camera_.get(), name).value_or(usual);
    };
    AravisError error;
    const double rate_hz = arv_camera_get_frame_rate(camera_.get(), error.Out());
    if (trigger_.mode == TriggerMode::kFreeRunning && !error.Happened()) state.rate_hz = rate_hz;
    for (const auto& [mode, feature] : kAutomaticFeatures) {
      if (read(feature, "Off") != "Off") state.automatic.push_back(mode);
    }
    state.held.gain = FixedGain();
    state.gave_up_trigger = loan_.gave_up_trigger;
    state.sensor =
        fmt::format("offset {},{}, binning {}x{}, decimation {}x{}", region_.x, region_.y,
                    read("BinningHorizontal", "1"), read("BinningVertical", "1"),
                    read("DecimationHorizontal", "1"), read("DecimationVertical", "1"));
    for (const char* flip : {"ReverseX", "ReverseY"}) {
      if (read(flip, "false") == "true") state.sensor += fmt::format(", {}", flip);
    }
    return state;
  }

  std::optional<Frame> Grab() override {
    constexpr guint64 kWaitUs = 100'000;
    pool_.Refill(stream_.get(), format_, payload_bytes_);
    Owned<ArvBuffer> owned(arv_stream_timeout_pop_buffer(stream_.get(), kWaitUs));
    ArvBuffer* buffer = owned.get();
    if (buffer == nullptr) return std::nullopt;
    const cv::Mat payload = pool_.Lend(std::move(owned));
    loan_.has_streamed = true;
    if (!IsWholeImage(buffer)) return Frame();

    // The cameras' own clocks differ. Aravis stamps the arrival by the wall clock, which can jump.
    const double age_s = 1e-6 * static_cast<double>(g_get_real_time()) -
                         1e-9 * static_cast<double>(arv_buffer_get_system_timestamp(buffer));
    int padding = 0;
    int unused = 0;
    arv_buffer_get_image_padding(buffer, &padding, &unused);
    const auto* first =
        static_cast<const std::uint8_t*>(arv_buffer_get_image_data(buffer, nullptr));
    constexpr double kMostAgeS = 2;
    return Frame{.image = DecodePixels(format_, payload, static_cast<int>(first - payload.data),
                                       Size(), padding),
                 .time_s = SteadySeconds() - (age_s > 0 && age_s < kMostAgeS ? age_s : 0),
                 .mosaic = format_.mosaic,
                 .number = static_cast<std::int64_t>(arv_buffer_get_frame_id(buffer))};
  }

  void Fire() override {
    const std::lock_guard lock(loan_.mutex);
    // A trigger that is lost shows as a stall.
    AravisError ignored;
    if (trigger_.mode == TriggerMode::kSoftware)
      arv_camera_software_trigger(camera_.get(), ignored.Out());
  }

  void LockAutomatic() override {
    const std::lock_guard lock(loan_.mutex);
    loan_.locked = true;
    TurnAutomaticOff();
    NoteChanges();
  }

  [[nodiscard]] std::optional<Exposure> CurrentExposure() const override {
    const std::lock_guard lock(loan_.mutex);
    return ReadExposure();
  }

  void SetExposure(double time_ms) override {
    const std::lock_guard lock(loan_.mutex);
    Expose(time_ms);
    loan_.settings.held.gain = FixedGain();
    NoteChanges();
  }

 private:
  /// Reading the triggers moves their selector, which PresentTrigger puts right.
  void NoteChanges() {
    loan_.NoteChanges();
    trigger_ = PresentTrigger(camera_.get());
  }

  /// A camera that waits on a line for pulses that have never come runs freely at the next try.
  Trigger KeptTrigger() {
    Trigger found = PresentTrigger(camera_.get());
    // It may still wait for one pulse that starts a whole recording.
    if (found.mode == TriggerMode::kFreeRunning) return found;
    loan_.gave_up_trigger |= loan_.connections > 1 && !loan_.has_streamed;
    if (!loan_.gave_up_trigger) return {};
    note_ = fmt::format("{} waits for a trigger ({}) that did not come, so it runs freely for now.",
                        name_, TriggerName(found));
    return {TriggerMode::kFreeRunning};
  }

  /// The values that they had reached are kept for the next connection.
  void TurnAutomaticOff() {
    for (const auto& [mode, feature] : kAutomaticFeatures) {
      if (ReadFeature(camera_.get(), feature).value_or("Off") == "Off" ||
          !WriteFeature(camera_.get(), feature, "Off"))
        continue;
      if (mode == Automatic::kGain) loan_.settings.held.gain = FixedGain();
      if (const std::optional<Exposure> exposure = ReadExposure();
          exposure && mode == Automatic::kExposure)
        loan_.settings.exposure_ms = exposure->time_ms;
    }
  }

  [[nodiscard]] std::optional<double> FixedGain() const {
    AravisError error;
    const double gain = arv_camera_get_gain(camera_.get(), error.Out());
    return error.Happened() || ReadFeature(camera_.get(), "GainAuto").value_or("Off") != "Off"
               ? std::nullopt
               : std::optional(gain);
  }

  [[nodiscard]] std::optional<Exposure> ReadExposure() const {
    AravisError error;
    Interval range_us;
    arv_camera_get_exposure_time_bounds(camera_.get(), &range_us.min, &range_us.max, error.Out());
    if (error.Happened()) return std::nullopt;
    const double time_us = arv_camera_get_exposure_time(camera_.get(), error.Out());
    if (error.Happened()) return std::nullopt;
    return Exposure{time_us / 1000, {range_us.min / 1000, range_us.max / 1000}};
  }

  void Expose(double time_ms) {
    if (const std::optional<Exposure> exposure = ReadExposure())
      RequireExposureWithin(time_ms, exposure->range_ms, name_);
    // An automatic gain would undo it.
    for (const char* feature : {"ExposureAuto", "GainAuto"})
      WriteFeature(camera_.get(), feature, "Off");
    AravisError error;
    arv_camera_set_exposure_time(camera_.get(), 1000 * time_ms, error.Out());
    error.Check(name_ + " refused the exposure", "Leave it as it is, and change the light.");
  }

  void SetRate(double rate_hz) {
    AravisError error;
    arv_camera_set_frame_rate(camera_.get(), rate_hz, error.Out());
    error.Check(name_ + " refused the rate", "Leave it out, or use a trigger.");
    // Aravis takes the nearest rate that the camera has, and says nothing.
    const double given_hz = arv_camera_get_frame_rate(camera_.get(), error.Out());
    if (!error.Happened() && std::abs(given_hz / rate_hz - 1) > kRateTolerance) {
      throw InputError(fmt::format("{} cannot give {:g} frames a second; the nearest is {:.3g}.",
                                   name_, rate_hz, given_hz),
                       "Ask for that, or shorten the exposure.");
    }
  }

  [[nodiscard]] bool IsWholeImage(ArvBuffer* buffer) const {
    const ArvBufferPayloadType type = arv_buffer_get_payload_type(buffer);
    return arv_buffer_get_status(buffer) == ARV_BUFFER_STATUS_SUCCESS &&
           (type == ARV_BUFFER_PAYLOAD_TYPE_IMAGE || type == ARV_BUFFER_PAYLOAD_TYPE_MULTIPART ||
            type == ARV_BUFFER_PAYLOAD_TYPE_EXTENDED_CHUNK_DATA) &&
           arv_buffer_get_image_pixel_format(buffer) == format_.code &&
           ImageSize{arv_buffer_get_image_width(buffer), arv_buffer_get_image_height(buffer)} ==
               Size();
  }

  void SetGain(double gain_db) {
    AravisError error;
    Interval range;
    arv_camera_get_gain_bounds(camera_.get(), &range.min, &range.max, error.Out());
    if (!error.Happened() && !range.Contains(gain_db)) {
      throw InputError(fmt::format("{} has no gain of {:g}.", name_, gain_db),
                       fmt::format("Ask for {:g} to {:g}.", range.min, range.max));
    }
    WriteFeature(camera_.get(), "GainAuto", "Off");
    arv_camera_set_gain(camera_.get(), gain_db, error.Out());
    error.Check(name_ + " refused the gain", "Leave it as it is.");
  }

  void Start() {
    const std::string failure = name_ + " cannot start";
    const char* remedy =
        "Close other programs that use it. Two USB cameras may need a controller each.";
    AravisError error;
    if (arv_camera_is_gv_device(camera_.get()) != 0)
      arv_camera_gv_auto_packet_size(camera_.get(), error.Out());
    payload_bytes_ = static_cast<int>(arv_camera_get_payload(camera_.get(), error.Out()));
    error.Check(failure, remedy);
    stream_.reset(arv_camera_create_stream(camera_.get(), nullptr, nullptr, error.Out()));
    error.Check(failure, remedy);
    if (!stream_ || payload_bytes_ <= 0) throw InputError(failure + ".", remedy);
    // The system's own socket buffer holds only a small part of a frame.
    if (ARV_IS_GV_STREAM(stream_.get()) != 0)
      g_object_set(stream_.get(), "socket-buffer", ARV_GV_STREAM_SOCKET_BUFFER_AUTO, nullptr);
    pool_.Refill(stream_.get(), format_, payload_bytes_);
    arv_camera_start_acquisition(camera_.get(), error.Out());
    error.Check(failure, remedy);
  }

  GenicamLoan& loan_;
  std::string name_;
  PixelFormat format_;
  cv::Rect region_;
  Trigger trigger_;
  std::string note_;
  int payload_bytes_ = 0;
  Owned<ArvCamera> camera_;
  PayloadPool pool_;
  Owned<ArvStream> stream_;  ///< It writes to the pool, so it goes first.
};

}  // namespace

std::unique_ptr<Stream> StreamFromAravis(const std::string& name,
                                         std::function<Owned<ArvCamera>()> open,
                                         const CameraSettings& settings) {
  auto loan = std::make_shared<GenicamLoan>(name, std::move(open), settings);
  return OpenLiveStream({.name = name, .connect = [loan = std::move(loan)] {
                           return std::make_unique<AravisDevice>(*loan);
                         }});
}

}  // namespace ghostboard
