#include "core/capture/webcam.h"

#include <fmt/core.h>

#include "core/base/text.h"
#include "core/capture/camera_choice.h"
#include "core/capture/live_stream.h"
#include "core/capture/webcam_loan.h"

namespace ghostboard {
namespace {

struct AutomaticControl {
  Automatic mode;
  WebcamControl control;
  WebcamControl governed;
};
constexpr auto kAutomaticControls = std::to_array<AutomaticControl>(
    {{Automatic::kExposure, WebcamControl::kAutomaticExposure, WebcamControl::kExposure},
     {Automatic::kGain, WebcamControl::kAutomaticGain, WebcamControl::kGain},
     {Automatic::kFocus, WebcamControl::kAutomaticFocus, WebcamControl::kFocus}});

class Webcam final : public Device {
 public:
  explicit Webcam(WebcamLoan& loan) : loan_(loan), driver_(OpenWebcamDriver(loan.Address())) {
    const std::vector<WebcamMode> modes = driver_->Modes();
    if (modes.empty()) {
      throw InputError(loan_.Name() + " gives no pictures that can be read.",
                       "It may be a camera's metadata, depth or H.264 stream. 'ghostboard "
                       "cameras' lists the right numbers.");
    }
    const CameraSettings& settings = loan_.Settings();
    const std::vector<WebcamMode> ranked = RankModes(loan_.Name(), modes, settings);
    loan_.Take(*driver_);
    StartFirstOf(ranked);
    // Not before, as a camera takes controls even while another program streams from it.
    if (settings.exposure_ms) SetExposure(*settings.exposure_ms);
    if (settings.held.gain) Set(WebcamControl::kGain, *settings.held.gain);
    if (settings.held.focus) {
      Set(WebcamControl::kAutomaticFocus, 0);
      Set(WebcamControl::kFocus, *settings.held.focus);
    }
    const std::optional<SizeOnOffer> best = BestSize(SizesOf(modes));
    if (!settings.size && best && best->size > Size()) {
      note_ = fmt::format("{} gives {}x{} unless asked for more. It has {}.", loan_.Name(),
                          Size().width, Size().height, SizesText({*best}));
    }
  }

  [[nodiscard]] ImageSize Size() const override { return format_.size; }

  [[nodiscard]] CameraState State() const override {
    CameraState state{.id = driver_->Id(), .format = FourCcName(format_.coding), .note = note_};
    if (format_.rate_hz > 0) state.rate_hz = format_.rate_hz;
    for (const AutomaticControl& automatic : kAutomaticControls) {
      if (IsOn(automatic)) state.automatic.push_back(automatic.mode);
    }
    const auto automatic_focus = std::ranges::count(state.automatic, Automatic::kFocus);
    if (const std::optional<double> focus = driver_->Get(WebcamControl::kFocus);
        focus && automatic_focus == 0)
      state.held.focus = static_cast<int>(*focus);
    if (automatic_focus == Count(state.automatic))
      state.held.gain = driver_->Get(WebcamControl::kGain);
    std::vector<std::string> parts;
    for (const auto& [name, control] : {std::pair("zoom", WebcamControl::kZoom),
                                        {"pan", WebcamControl::kPan},
                                        {"tilt", WebcamControl::kTilt},
                                        {"horizontal flip", WebcamControl::kHorizontalFlip},
                                        {"vertical flip", WebcamControl::kVerticalFlip}}) {
      if (const std::optional<double> value = driver_->Get(control))
        parts.push_back(fmt::format("{} {:.0f}", name, *value));
    }
    state.sensor = Listed(parts);
    return state;
  }

  std::optional<Frame> Grab() override { return driver_->Grab(); }

  void LockAutomatic() override {
    for (const AutomaticControl& automatic : kAutomaticControls) Lock(automatic);
  }

  [[nodiscard]] std::optional<Exposure> CurrentExposure() const override {
    const std::optional<double> time_ms = driver_->Get(WebcamControl::kExposure);
    if (!time_ms) return std::nullopt;
    return Exposure{*time_ms, driver_->ExposureRangeMs()};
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
    if (!Set(WebcamControl::kExposure, time_ms))
      throw InputError(fmt::format("{} refused an exposure of {:g} ms.", loan_.Name(), time_ms),
                       remedy);
  }

 private:
  bool Set(WebcamControl control, double value) { return loan_.Set(*driver_, control, value); }

  [[nodiscard]] bool IsOn(const AutomaticControl& automatic) const {
    return driver_->Get(automatic.control).value_or(0) != 0;
  }

  /// Some cameras go back to their last manual value, so the present one is written too.
  void Lock(const AutomaticControl& automatic) {
    if (!IsOn(automatic)) return;
    // A UVC camera has no automatic gain of its own: its automatic exposure moves the gain too.
    std::vector<std::pair<WebcamControl, std::optional<double>>> present = {
        {automatic.governed, driver_->Get(automatic.governed)}};
    if (automatic.mode == Automatic::kExposure && !driver_->Get(WebcamControl::kAutomaticGain))
      present.emplace_back(WebcamControl::kGain, driver_->Get(WebcamControl::kGain));
    if (!Set(automatic.control, 0)) return;
    for (const auto& [control, value] : present) {
      if (value) Set(control, *value);
    }
  }

  void StartFirstOf(const std::vector<WebcamMode>& modes) {
    for (const WebcamMode& mode : modes) {
      try {
        return Start(mode);
      } catch (const InputError&) {
        if (&mode == &modes.back()) throw;
      }
    }
  }

  void Start(const WebcamMode& mode) {
    format_ = driver_->SetFormat({mode.coding, mode.size, mode.TopRateHz()});
    if (!CanDecode(format_.coding) || (loan_.Settings().size && Size() != mode.size)) {
      throw InputError(fmt::format("{} cannot give that size; the nearest it has is {}x{}.",
                                   loan_.Name(), Size().width, Size().height),
                       "Ask for the resolution that you will measure at.");
    }
    driver_->Start();
  }

  WebcamLoan& loan_;
  std::unique_ptr<WebcamDriver> driver_;
  WebcamFormat format_;
  std::string note_;
};

}  // namespace

std::unique_ptr<Stream> OpenWebcam(const WebcamAddress& address, const CameraSettings& settings) {
  auto loan = std::make_shared<WebcamLoan>(address, settings);
  return OpenLiveStream({.name = address.name, .connect = [loan = std::move(loan)] {
                           return std::make_unique<Webcam>(*loan);
                         }});
}

}  // namespace ghostboard
