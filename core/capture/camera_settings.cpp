#include "core/capture/camera_settings.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/text.h"

namespace ghostboard {

Trigger ParseTrigger(std::string_view text) {
  const std::string lower = ToLower(text);
  if (lower == "free") return {};
  if (lower == "software") return {TriggerMode::kSoftware, ""};
  if (lower.starts_with("line") && ParseInteger(lower.substr(4)))
    return {TriggerMode::kHardware, "Line" + lower.substr(4)};
  throw InputError(fmt::format("'{}' is not a trigger.", Excerpt(text)),
                   "Use free, software, or the input of a hardware trigger, such as Line1.");
}

std::string TriggerName(const Trigger& trigger) {
  if (trigger.mode == TriggerMode::kHardware) return trigger.line;
  return trigger.mode == TriggerMode::kSoftware ? "software" : "free";
}

void RequireExposureWithin(double time_ms, Interval range_ms, std::string_view camera) {
  if (time_ms >= 0.999 * range_ms.min && time_ms <= 1.001 * range_ms.max) return;
  throw InputError(fmt::format("{} cannot expose for {:g} ms.", camera, time_ms),
                   fmt::format("Ask for {:g} to {:g} ms.", range_ms.min, range_ms.max));
}

}  // namespace ghostboard
