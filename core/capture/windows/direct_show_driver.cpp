#include <fmt/core.h>

#include <cmath>
#include <set>

#include "core/base/text.h"
#include "core/capture/windows/capture_graph.h"
#include "core/capture/windows/direct_show_controls.h"

namespace ghostboard {
namespace {

constexpr const char* kPlugItIn = "Plug it in. 'ghostboard cameras' lists those that are.";

Com<IBaseFilter> FilterOf(const DirectShowCamera& camera, const std::string& name) {
  HRESULT result = S_OK;
  Com<IBaseFilter> filter = Obtain<IBaseFilter>([&](IBaseFilter** bound) {
    return result = camera.moniker->BindToObject(nullptr, nullptr, IID_PPV_ARGS(bound));
  });
  if (!filter)
    throw InputError(fmt::format("{} cannot be opened: {}.", name, ErrorText(result)),
                     kWebcamRemedy);
  return filter;
}

/// A camera may have pins for stills and previews too. Null if it has none for video.
Com<IPin> CapturePin(IBaseFilter& camera) {
  const auto builder = Create<ICaptureGraphBuilder2>(CLSID_CaptureGraphBuilder2);
  if (!builder) return nullptr;
  return Obtain<IPin>([&](IPin** pin) {
    return builder->FindPin(&camera, PINDIR_OUTPUT, &PIN_CATEGORY_CAPTURE, &MEDIATYPE_Video, FALSE,
                            0, pin);
  });
}

class DirectShowDriver final : public WebcamDriver {
 public:
  DirectShowDriver(const DirectShowCamera& camera, std::string name)
      : name_(std::move(name)),
        model_(camera.name),
        filter_(FilterOf(camera, name_)),
        pin_(CapturePin(*filter_)),
        config_(As<IAMStreamConfig>(pin_)),
        controls_(filter_) {}

  [[nodiscard]] std::string Id() const override { return model_; }

  [[nodiscard]] std::vector<WebcamMode> Modes() const override {
    std::vector<WebcamMode> modes;
    for (const Offer& offer : Offers()) {
      if (CanDecode(offer.format.coding))
        modes.push_back({offer.format.coding, offer.format.size, RatesOf(offer)});
    }
    return modes;
  }

  [[nodiscard]] std::optional<double> Get(WebcamControl control) const override {
    return controls_.Get(control);
  }
  bool Set(WebcamControl control, double value) override { return controls_.Set(control, value); }
  [[nodiscard]] Interval ExposureRangeMs() const override { return controls_.ExposureRangeMs(); }
  [[nodiscard]] std::string Describe(WebcamControl control, double value) const override {
    return DirectShowControls::Describe(control, value);
  }

  /// A format lasts no longer than its filter, so there is none to put back.
  [[nodiscard]] std::optional<WebcamFormat> Format() const override { return std::nullopt; }

  WebcamFormat SetFormat(const WebcamFormat& wanted) override {
    HRESULT result = E_INVALIDARG;
    // One format and size may be on offer several times, each at its own rates.
    std::vector<Offer> offers = Offers();
    std::erase_if(offers, [&](const Offer& offer) {
      return offer.format.coding != wanted.coding || offer.format.size != wanted.size;
    });
    std::ranges::stable_partition(offers, [&](const Offer& offer) {
      return std::ranges::count(RatesOf(offer), wanted.rate_hz) > 0;
    });
    for (Offer& offer : offers) {
      if (wanted.rate_hz > 0)
        VideoHeader(offer.type.get())->AvgTimePerFrame = std::llround(kTicksPerS / wanted.rate_hz);
      result = config_->SetFormat(offer.type.get());
      if (FAILED(result)) continue;
      AM_MEDIA_TYPE* taken = nullptr;
      config_->GetFormat(&taken);
      type_.reset(taken);
      if (!FormatOf(taken)) type_ = std::move(offer.type);
      return *FormatOf(type_.get());
    }
    throw InputError(fmt::format("{} refused its format: {}.", name_, ErrorText(result)),
                     kWebcamRemedy);
  }

  void Start() override { graph_.emplace(name_, *filter_, *pin_, std::move(type_)); }
  std::optional<Frame> Grab() override { return graph_->Grab(); }

 private:
  struct Offer {
    int index = 0;
    MediaType type;
    WebcamFormat format;
    VIDEO_STREAM_CONFIG_CAPS limits{};
  };

  [[nodiscard]] std::vector<Offer> Offers() const {
    int count = 0;
    int bytes = 0;
    if (!config_ || FAILED(config_->GetNumberOfCapabilities(&count, &bytes)) ||
        bytes != sizeof(VIDEO_STREAM_CONFIG_CAPS))
      return {};
    std::vector<Offer> offers;
    for (int index = 0; index < count; ++index) {
      AM_MEDIA_TYPE* given = nullptr;
      VIDEO_STREAM_CONFIG_CAPS limits{};
      if (config_->GetStreamCaps(index, &given, reinterpret_cast<BYTE*>(&limits)) != S_OK) continue;
      MediaType type(given);
      if (const std::optional<WebcamFormat> format = FormatOf(given))
        offers.push_back({index, std::move(type), *format, limits});
    }
    return offers;
  }

  [[nodiscard]] std::vector<double> RatesOf(const Offer& offer) const {
    std::set<LONGLONG> periods = {offer.limits.MinFrameInterval, offer.limits.MaxFrameInterval};
    const Com<IAMVideoControl> control = As<IAMVideoControl>(filter_);
    LONG count = 0;
    LONGLONG* listed = nullptr;
    if (control &&
        SUCCEEDED(control->GetFrameRateList(pin_.get(), offer.index,
                                            {offer.format.size.width, offer.format.size.height},
                                            &count, &listed)) &&
        listed != nullptr) {
      periods.insert(listed, listed + count);
      CoTaskMemFree(listed);
    }
    std::vector<double> rates_hz;
    for (const LONGLONG ticks : periods) {
      if (ticks > 0) rates_hz.push_back(kTicksPerS / static_cast<double>(ticks));
    }
    return rates_hz;
  }

  std::string name_;
  std::string model_;
  Com<IBaseFilter> filter_;
  Com<IPin> pin_;
  Com<IAMStreamConfig> config_;
  DirectShowControls controls_;
  MediaType type_;
  std::optional<CaptureGraph> graph_;
};

std::string NameOfNumber(int number) { return fmt::format("The camera {}", number); }

/// The third part of "...usb#vid_046d&pid_082d#6&2b9f&0&0000#{...", or else the camera's number.
std::string SocketOf(const DirectShowCamera& camera, int number) {
  const std::vector<std::string_view> parts = Split(camera.path, "#");
  return parts.size() > 2 ? std::string(parts[2]) : fmt::format("device {}", number);
}

}  // namespace

std::vector<CameraEntry> ListWebcams() {
  const std::vector<DirectShowCamera> cameras = DirectShowCameras();
  std::vector<CameraEntry> entries;
  for (int number = 0; number < Count(cameras); ++number) {
    CameraEntry entry{.source = std::to_string(number),
                      .name = cameras[number].name,
                      .connection = "DirectShow, " + SocketOf(cameras[number], number)};
    try {
      entry.sizes = SizesOf(DirectShowDriver(cameras[number], NameOfNumber(number)).Modes());
      if (entry.sizes.empty()) continue;
    } catch (const InputError& problem) {
      entry.problem = problem.what();
    }
    entries.push_back(std::move(entry));
  }
  return entries;
}

std::optional<WebcamAddress> FindWebcam(const std::string& source) {
  const std::optional<int> number = ParseInteger(source);
  if (!number) return std::nullopt;
  const std::vector<DirectShowCamera> cameras = DirectShowCameras();
  if (*number < 0 || *number >= Count(cameras))
    throw InputError(fmt::format("There is no camera {}.", *number), kPlugItIn);
  return WebcamAddress{.name = NameOfNumber(*number), .path = cameras[*number].path};
}

std::unique_ptr<WebcamDriver> OpenWebcamDriver(const WebcamAddress& address) {
  for (const DirectShowCamera& camera : DirectShowCameras()) {
    if (camera.path == address.path)
      return std::make_unique<DirectShowDriver>(camera, address.name);
  }
  throw InputError(address.name + " is not there.", kPlugItIn);
}

}  // namespace ghostboard
