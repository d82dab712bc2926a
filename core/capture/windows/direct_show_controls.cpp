#include "core/capture/windows/direct_show_controls.h"

#include <fmt/core.h>

#include <cmath>

namespace ghostboard {
namespace {

/// DirectShow keeps a value and its automatic mode in one property.
struct Property {
  WebcamControl value;
  std::optional<WebcamControl> automatic;
  const char* name;
  LONG id;
  bool is_of_amplifier = false;
};

/// Null for the flips, which are not properties of the camera.
const Property* PropertyOf(WebcamControl control) {
  using enum WebcamControl;
  static constexpr auto kProperties =
      std::to_array<Property>({{kExposure, kAutomaticExposure, "exposure", CameraControl_Exposure},
                               {.value = kGain,
                                .automatic = kAutomaticGain,
                                .name = "gain",
                                .id = VideoProcAmp_Gain,
                                .is_of_amplifier = true},
                               {kFocus, kAutomaticFocus, "focus", CameraControl_Focus},
                               {kZoom, std::nullopt, "zoom", CameraControl_Zoom},
                               {kPan, std::nullopt, "pan", CameraControl_Pan},
                               {kTilt, std::nullopt, "tilt", CameraControl_Tilt}});
  for (const Property& property : kProperties) {
    if (property.value == control || property.automatic == control) return &property;
  }
  return nullptr;
}

// The two interfaces have the same functions, and the same flags.
constexpr LONG kAutomaticFlag = CameraControl_Flags_Auto;
constexpr LONG kManualFlag = CameraControl_Flags_Manual;

struct Reading {
  LONG value = 0;
  LONG flags = 0;
  LONG least = 0;
  LONG most = 0;
  LONG possible_flags = 0;
};

template <typename Interface>
std::optional<Reading> ReadProperty(const Com<Interface>& owner, LONG id) {
  Reading now;
  LONG step = 0;
  LONG usual = 0;
  if (!owner || FAILED(owner->Get(id, &now.value, &now.flags)) ||
      FAILED(owner->GetRange(id, &now.least, &now.most, &step, &usual, &now.possible_flags)))
    return std::nullopt;
  return now;
}

double ExposureMs(LONG power) { return std::ldexp(1000, power); }

LONG PropertyValue(WebcamControl control, double value) {
  return std::lround(control == WebcamControl::kExposure ? std::log2(value / 1000) : value);
}

template <typename Interface>
bool WriteProperty(const Com<Interface>& owner, WebcamControl control, double value) {
  const Property& property = *PropertyOf(control);
  const std::optional<Reading> now = ReadProperty(owner, property.id);
  return now && SUCCEEDED(control == property.value
                              ? owner->Set(property.id, PropertyValue(control, value), kManualFlag)
                              : owner->Set(property.id, now->value,
                                           value != 0 ? kAutomaticFlag : kManualFlag));
}

}  // namespace

std::optional<double> DirectShowControls::Get(WebcamControl control) const {
  const Property* property = PropertyOf(control);
  if (property == nullptr) return std::nullopt;
  const std::optional<Reading> now = property->is_of_amplifier
                                         ? ReadProperty(amplifier_, property->id)
                                         : ReadProperty(optics_, property->id);
  if (!now) return std::nullopt;
  if (control == property->value)
    return control == WebcamControl::kExposure ? ExposureMs(now->value) : now->value;
  if ((now->possible_flags & kAutomaticFlag) == 0) return std::nullopt;
  return (now->flags & kAutomaticFlag) != 0 ? 1 : 0;
}

bool DirectShowControls::Set(WebcamControl control, double value) const {
  const Property* property = PropertyOf(control);
  return property != nullptr &&
         (property->is_of_amplifier ? WriteProperty(amplifier_, control, value)
                                    : WriteProperty(optics_, control, value));
}

Interval DirectShowControls::ExposureRangeMs() const {
  const Reading now = ReadProperty(optics_, CameraControl_Exposure).value_or(Reading());
  return {ExposureMs(now.least), ExposureMs(now.most)};
}

std::string DirectShowControls::Describe(WebcamControl control, double value) {
  const Property& property = *PropertyOf(control);
  if (control == property.value)
    return fmt::format("{} at {}", property.name, PropertyValue(control, value));
  return fmt::format("{} on {}", property.name, value != 0 ? "automatic" : "manual");
}

}  // namespace ghostboard
