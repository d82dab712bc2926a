#include "core/capture/genicam_device.h"

#include <fmt/core.h>

#include <algorithm>
#include <mutex>

#include "core/base/clock.h"
#include "core/base/text.h"
#include "core/capture/live_stream.h"

namespace ghostboard {
namespace {

/// The settings, filled in from the camera as it is first connected.
struct Remembered {
  CameraSettings settings;
  std::optional<cv::Rect> region;
};

/// Memory that a camera fills and a frame then shares, so that no pixel is copied.
class PayloadPool {
 public:
  /// Tops the stream up with memory that no frame uses any more.
  void Refill(ArvStream* stream, const PixelFormat& format, int bytes) {
    constexpr int kQueued = 4;
    while (Count(queued_) < kQueued) {
      const auto spare = std::ranges::find_if(
          lent_, [](const cv::Mat& payload) { return CV_XADD(&payload.u->refcount, 0) == 1; });
      queued_.push_back(spare == lent_.end() ? AllocatePayload(format, bytes) : *spare);
      if (spare != lent_.end()) lent_.erase(spare);
      arv_stream_push_buffer(stream, arv_buffer_new(bytes, queued_.back().data));
    }
  }

  cv::Mat Lend(ArvBuffer* buffer) {
    const auto* data = static_cast<const std::uint8_t*>(arv_buffer_get_data(buffer, nullptr));
    const auto filled = std::ranges::find(queued_, data, &cv::Mat::data);
    lent_.push_back(*filled);
    queued_.erase(filled);
    return lent_.back();
  }

 private:
  std::vector<cv::Mat> queued_;
  std::vector<cv::Mat> lent_;
};

class AravisDevice final : public Device {
 public:
  AravisDevice(std::string name, Owned<ArvCamera> camera, Remembered& remembered)
      : name_(std::move(name)), camera_(std::move(camera)) {
    CameraSettings& settings = remembered.settings;
    AravisError error;
    for (const auto part : {arv_camera_get_model_name, arv_camera_get_device_serial_number})
      id_ += TextOrEmpty(part(camera_.get(), error.Out())) + " ";
    id_ = std::string(Trim(id_));
    // A program that crashed may have left it running, and its settings locked.
    arv_camera_stop_acquisition(camera_.get(), error.Out());
    format_ = settings.pixel_format.emplace(ChooseFormat(settings.pixel_format));
    const cv::Rect region = remembered.region.emplace(ChooseRegion(remembered));
    size_ = {region.width, region.height};
    ChooseTrigger(settings.trigger);
    if (settings.exposure_ms) SetExposure(*settings.exposure_ms);
    if (settings.gain_db) SetGain(*settings.gain_db);
    Start();
  }

  ~AravisDevice() override {
    AravisError ignored;
    arv_camera_stop_acquisition(camera_.get(), ignored.Out());
  }

  [[nodiscard]] ImageSize Size() const override { return size_; }
  [[nodiscard]] std::string Id() const override { return id_; }

  std::optional<Frame> Grab() override {
    constexpr guint64 kWaitUs = 100'000;
    pool_.Refill(stream_.get(), format_, payload_bytes_);
    const Owned<ArvBuffer> owned(arv_stream_timeout_pop_buffer(stream_.get(), kWaitUs));
    ArvBuffer* buffer = owned.get();
    if (buffer == nullptr) return std::nullopt;
    const cv::Mat payload = pool_.Lend(buffer);
    if (!IsWholeImage(buffer)) return Frame();

    // The cameras' own clocks differ. Aravis stamps the arrival by the wall clock, which can jump.
    const double age_s = 1e-6 * static_cast<double>(g_get_real_time()) -
                         1e-9 * static_cast<double>(arv_buffer_get_system_timestamp(buffer));
    int padding = 0;
    int unused = 0;
    arv_buffer_get_image_padding(buffer, &padding, &unused);
    const auto* first =
        static_cast<const std::uint8_t*>(arv_buffer_get_image_data(buffer, nullptr));
    return Frame{
        DecodePixels(format_, payload, static_cast<int>(first - payload.data), size_, padding),
        SteadySeconds() - (age_s > 0 && age_s < 2 ? age_s : 0), format_.mosaic,
        static_cast<std::int64_t>(arv_buffer_get_frame_id(buffer))};
  }

  void Fire() override {
    const std::lock_guard lock(features_);
    // A trigger that is lost shows as a stall.
    AravisError ignored;
    arv_camera_software_trigger(camera_.get(), ignored.Out());
  }

  [[nodiscard]] std::optional<Exposure> CurrentExposure() const override {
    const std::lock_guard lock(features_);
    AravisError error;
    Interval range_us;
    arv_camera_get_exposure_time_bounds(camera_.get(), &range_us.min, &range_us.max, error.Out());
    if (error.Happened()) return std::nullopt;
    const double time_us = arv_camera_get_exposure_time(camera_.get(), error.Out());
    if (error.Happened()) return std::nullopt;
    return Exposure{time_us / 1000, {range_us.min / 1000, range_us.max / 1000}};
  }

  void SetExposure(double time_ms) override {
    if (const std::optional<Exposure> exposure = CurrentExposure())
      RequireExposureWithin(time_ms, exposure->range_ms, name_);
    const std::lock_guard lock(features_);
    AravisError error;
    arv_camera_set_exposure_time_auto(camera_.get(), ARV_AUTO_OFF, error.Out());
    arv_camera_set_exposure_time(camera_.get(), 1000 * time_ms, error.Out());
    error.Check(name_ + " refused the exposure", "Leave it as it is, and change the light.");
  }

 private:
  [[nodiscard]] bool IsWholeImage(ArvBuffer* buffer) const {
    const ArvBufferPayloadType type = arv_buffer_get_payload_type(buffer);
    return arv_buffer_get_status(buffer) == ARV_BUFFER_STATUS_SUCCESS &&
           (type == ARV_BUFFER_PAYLOAD_TYPE_IMAGE || type == ARV_BUFFER_PAYLOAD_TYPE_MULTIPART ||
            type == ARV_BUFFER_PAYLOAD_TYPE_EXTENDED_CHUNK_DATA) &&
           arv_buffer_get_image_pixel_format(buffer) == format_.code &&
           ImageSize{arv_buffer_get_image_width(buffer), arv_buffer_get_image_height(buffer)} ==
               size_;
  }

  /// The one asked for, or else the camera's present one, or else the first that can be read.
  PixelFormat ChooseFormat(const std::optional<PixelFormat>& asked) {
    AravisError error;
    guint count = 0;
    const std::unique_ptr<gint64, decltype(&g_free)> codes(
        arv_camera_dup_available_pixel_formats(camera_.get(), &count, error.Out()), g_free);
    error.Check(name_ + " does not list its pixel formats", "Check that no other program has it.");
    const std::uint32_t wanted =
        asked ? asked->code : arv_camera_get_pixel_format(camera_.get(), error.Out());
    std::optional<PixelFormat> chosen;
    std::vector<std::string> names;
    for (const PixelFormat& format : PixelFormats()) {
      if (std::count(codes.get(), codes.get() + count, format.code) == 0) continue;
      names.push_back(format.name);
      if (format.code == wanted || (!chosen && !asked)) chosen = format;
    }
    if (!chosen) {
      throw InputError(fmt::format("{} has no {}.", name_,
                                   asked ? asked->name : "pixel format that can be read"),
                       names.empty()
                           ? "Use it through a GStreamer pipeline that starts with aravissrc."
                           : fmt::format("It has {}.", Listed(names)));
    }
    arv_camera_set_pixel_format(camera_.get(), chosen->code, error.Out());
    error.Check(name_ + " refused " + chosen->name, "Check that no other program has it.");
    return *chosen;
  }

  cv::Rect ChooseRegion(const Remembered& remembered) {
    AravisError error;
    std::optional<cv::Rect> wanted = remembered.region;
    if (const std::optional<ImageSize>& size = remembered.settings.size; size && !wanted) {
      ImageSize sensor = *size;
      arv_camera_get_sensor_size(camera_.get(), &sensor.width, &sensor.height, error.Out());
      const auto centred = [](int spare, int step) { return std::max(spare, 0) / 2 / step * step; };
      wanted = cv::Rect(
          centred(sensor.width - size->width,
                  std::max(arv_camera_get_x_offset_increment(camera_.get(), error.Out()), 2)),
          centred(sensor.height - size->height,
                  std::max(arv_camera_get_y_offset_increment(camera_.get(), error.Out()), 2)),
          size->width, size->height);
    }
    if (wanted)
      arv_camera_set_region(camera_.get(), wanted->x, wanted->y, wanted->width, wanted->height,
                            error.Out());
    cv::Rect region;
    arv_camera_get_region(camera_.get(), &region.x, &region.y, &region.width, &region.height,
                          error.Out());
    error.Check(name_ + " does not tell its image size", "Check that it is an area camera.");
    if (wanted && region != *wanted) {
      throw InputError(fmt::format("{} cannot give {}x{}; it has {}x{}.", name_, wanted->width,
                                   wanted->height, region.width, region.height),
                       "Ask for the resolution that you will measure at, or for none.");
    }
    return region;
  }

  void ChooseTrigger(const Trigger& trigger) {
    AravisError error;
    arv_camera_set_acquisition_mode(camera_.get(), ARV_ACQUISITION_MODE_CONTINUOUS, error.Out());
    // A camera with no triggers runs freely anyway.
    if (trigger.mode == TriggerMode::kFreeRunning)
      return arv_camera_clear_triggers(camera_.get(), error.Out());
    const std::string source = trigger.mode == TriggerMode::kSoftware ? "Software" : trigger.line;
    guint count = 0;
    const std::unique_ptr<const char*, decltype(&g_free)> sources(
        arv_camera_dup_available_trigger_sources(camera_.get(), &count, error.Out()), g_free);
    const std::vector<std::string> names(sources.get(), sources.get() + count);
    arv_camera_set_trigger(camera_.get(), source.c_str(), error.Out());
    error.Check(fmt::format("{} has no trigger '{}'", name_, source),
                names.empty() ? "Let it run freely." : fmt::format("It has {}.", Listed(names)));
  }

  void SetGain(double gain_db) {
    AravisError error;
    Interval range;
    arv_camera_get_gain_bounds(camera_.get(), &range.min, &range.max, error.Out());
    if (!error.Happened() && !range.Contains(gain_db)) {
      throw InputError(fmt::format("{} has no gain of {:g}.", name_, gain_db),
                       fmt::format("Ask for {:g} to {:g}.", range.min, range.max));
    }
    arv_camera_set_gain_auto(camera_.get(), ARV_AUTO_OFF, error.Out());
    arv_camera_set_gain(camera_.get(), gain_db, error.Out());
    error.Check(name_ + " refused the gain", "Leave it as it is.");
  }

  void Start() {
    const std::string failure = name_ + " cannot start";
    const char* remedy =
        "Close other programs that use it. Two USB cameras may need a controller each, and a "
        "higher /sys/module/usbcore/parameters/usbfs_memory_mb.";
    AravisError error;
    if (arv_camera_is_gv_device(camera_.get()) != 0)
      arv_camera_gv_auto_packet_size(camera_.get(), error.Out());
    payload_bytes_ = static_cast<int>(arv_camera_get_payload(camera_.get(), error.Out()));
    error.Check(failure, remedy);
    stream_.reset(arv_camera_create_stream(camera_.get(), nullptr, nullptr, error.Out()));
    error.Check(failure, remedy);
    if (!stream_ || payload_bytes_ <= 0) throw InputError(failure + ".", remedy);
    pool_.Refill(stream_.get(), format_, payload_bytes_);
    arv_camera_start_acquisition(camera_.get(), error.Out());
    error.Check(failure, remedy);
  }

  std::string name_;
  std::string id_;
  PixelFormat format_;
  ImageSize size_;
  int payload_bytes_ = 0;
  mutable std::mutex
      features_;  ///< Aravis's streams are safe across threads; its features are not.
  Owned<ArvCamera> camera_;
  PayloadPool pool_;
  Owned<ArvStream> stream_;  ///< It writes to the pool, so it goes first.
};

}  // namespace

std::unique_ptr<Stream> StreamFromAravis(const std::string& name,
                                         std::function<Owned<ArvCamera>()> open,
                                         const CameraSettings& settings) {
  auto connect = [name, open = std::move(open), remembered = Remembered{settings, {}}]() mutable {
    return std::make_unique<AravisDevice>(name, open(), remembered);
  };
  return OpenLiveStream({name, std::move(connect), settings.trigger});
}

}  // namespace ghostboard
