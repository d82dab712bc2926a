#include "core/capture/linux/genicam_trigger.h"

#include <fmt/core.h>

#include "core/base/text.h"
#include "core/capture/linux/genicam_features.h"

namespace ghostboard {
namespace {

void SendExposureOut(ArvCamera* camera, const std::string& name, const std::string& line) {
  const auto source = [&](const char* signal) {
    return WriteFeature(camera, "LineSource", signal);
  };
  // Not all makers use the standard's name for it.
  if (WriteFeature(camera, "LineSelector", line) && WriteFeature(camera, "LineMode", "Output") &&
      std::ranges::any_of(std::array{"ExposureActive", "Exposing", "Strobe"}, source))
    return;
  const std::vector<std::string> lines = FeatureChoices(camera, "LineSelector");
  throw InputError(
      fmt::format("{} cannot send its exposure out on {}.", name, line),
      fmt::format("{}Or set the output up in its maker's program, and let it run freely.",
                  lines.empty() ? "" : "Choose an output among " + Listed(lines) + ". "));
}

}  // namespace

Trigger PresentTrigger(ArvCamera* camera) {
  const auto armed = [&]() -> std::optional<Trigger> {
    const std::optional<std::string> source = ReadFeature(camera, "TriggerSource");
    if (ReadFeature(camera, "TriggerMode") != "On" || !source || source == "Freerun" ||
        source == "FixedRate")
      return std::nullopt;
    return source == "Software" ? Trigger{TriggerMode::kSoftware}
                                : Trigger{TriggerMode::kHardware, *source};
  };
  // The selector is left on the trigger that is armed, which is the one that a software pulse
  // fires.
  const std::vector<std::string> kinds = FeatureChoices(camera, "TriggerSelector");
  std::vector<std::string> per_frame = {"FrameStart", "ExposureStart"};
  if (std::ranges::count(kinds, "FrameStart") == 0 ||
      ReadFeature(camera, "AcquisitionBurstFrameCount") == "1")
    per_frame.insert(per_frame.end(), {"FrameBurstStart", "AcquisitionStart"});
  for (const std::string& start : per_frame) {
    if (const std::optional<Trigger> trigger =
            WriteFeature(camera, "TriggerSelector", start) ? armed() : std::nullopt)
      return *trigger;
  }
  return (kinds.empty() ? armed() : std::nullopt).value_or(Trigger{TriggerMode::kFreeRunning});
}

void ApplyTrigger(ArvCamera* camera, const std::string& name, const Trigger& trigger) {
  AravisError error;
  if (trigger.mode == TriggerMode::kAsFound) return;
  // A camera with no triggers runs freely anyway.
  arv_camera_clear_triggers(camera, error.Out());
  if (trigger.mode == TriggerMode::kFreeRunning) {
    if (!trigger.line.empty()) SendExposureOut(camera, name, trigger.line);
    return;
  }
  const std::string source = trigger.mode == TriggerMode::kSoftware ? "Software" : trigger.line;
  WriteFeature(camera, "TriggerSelector", "FrameStart");
  const std::vector<std::string> sources = FeatureChoices(camera, "TriggerSource");
  if (trigger.mode == TriggerMode::kHardware) {
    if (WriteFeature(camera, "LineSelector", source)) WriteFeature(camera, "LineMode", "Input");
    // Otherwise it misses each pulse that comes while it sends a frame, and runs at half the rate.
    WriteFeature(camera, "TriggerOverlap", "ReadOut");
  }
  arv_camera_set_trigger(camera, source.c_str(), error.Out());
  error.Check(fmt::format("{} has no trigger '{}'", name, source),
              sources.empty() ? "Let it run freely." : fmt::format("It has {}.", Listed(sources)));
}

}  // namespace ghostboard
