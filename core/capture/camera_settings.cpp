#include "core/capture/camera_settings.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/text.h"

namespace ghostboard {

Trigger ParseTrigger(std::string_view text) {
  const std::string lower = ToLower(Trim(text));
  if (lower == "keep") return {};
  if (lower == "free") return {TriggerMode::kFreeRunning};
  if (lower == "software") return {TriggerMode::kSoftware};
  for (const auto& [prefix, mode] :
       {std::pair<std::string_view, TriggerMode>("line", TriggerMode::kHardware),
        {"out:line", TriggerMode::kFreeRunning}}) {
    if (lower.starts_with(prefix) && ParseInteger(lower.substr(prefix.size())))
      return {mode, "Line" + lower.substr(prefix.size())};
  }
  throw InputError(fmt::format("'{}' is not a trigger.", Excerpt(text)),
                   "Use keep, free, software, an input such as Line1, or out:Line1 for a camera "
                   "that triggers the other through that output.");
}

std::string TriggerName(const Trigger& trigger) {
  if (trigger.mode == TriggerMode::kHardware) return trigger.line;
  if (trigger.mode == TriggerMode::kFreeRunning)
    return trigger.line.empty() ? "free" : "out:" + trigger.line;
  return trigger.mode == TriggerMode::kSoftware ? "software" : "keep";
}

std::string AutomaticNames(const std::vector<Automatic>& modes) {
  std::vector<std::string> names;
  for (const auto& [mode, name] : {std::pair(Automatic::kExposure, "exposure"),
                                   {Automatic::kGain, "gain"},
                                   {Automatic::kFocus, "focus"}}) {
    if (std::ranges::count(modes, mode) > 0) names.emplace_back(name);
  }
  return Listed(names);
}

void RequireExposureWithin(double time_ms, Interval range_ms, std::string_view camera) {
  // The ends of the range are given back as they were printed.
  constexpr double kRounding = 1e-3;
  if (time_ms >= (1 - kRounding) * range_ms.min && time_ms <= (1 + kRounding) * range_ms.max)
    return;
  throw InputError(fmt::format("{} cannot expose for {:g} ms.", camera, time_ms),
                   fmt::format("Ask for {:g} to {:g} ms.", range_ms.min, range_ms.max));
}

}  // namespace ghostboard
