#include "core/capture/linux/genicam_features.h"

#include <fmt/core.h>

#include <cmath>

#include "core/base/text.h"

namespace ghostboard {
namespace {

ArvGcFeatureNode* NodeOf(ArvCamera* camera, const std::string& name) {
  ArvGcNode* node = arv_device_get_feature(arv_camera_get_device(camera), name.c_str());
  AravisError error;
  return node != nullptr && ARV_IS_GC_FEATURE_NODE(node) != 0 &&
                 arv_gc_feature_node_is_available(ARV_GC_FEATURE_NODE(node), error.Out()) != 0
             ? ARV_GC_FEATURE_NODE(node)
             : nullptr;
}

/// A camera rounds a time or a rate to its own steps.
bool IsSameValue(const std::string& a, const std::string& b) {
  const std::optional<double> x = ParseNumber(a);
  const std::optional<double> y = ParseNumber(b);
  return x && y ? std::abs(*x - *y) <= 1e-6 * std::abs(*y) : a == b;
}

}  // namespace

std::optional<std::string> ReadFeature(ArvCamera* camera, const std::string& name) {
  ArvGcFeatureNode* node = NodeOf(camera, name);
  AravisError error;
  const char* text =
      node != nullptr ? arv_gc_feature_node_get_value_as_string(node, error.Out()) : nullptr;
  return text != nullptr && !error.Happened() ? std::optional<std::string>(text) : std::nullopt;
}

bool WriteFeature(ArvCamera* camera, const std::string& name, const std::string& value) {
  const std::optional<std::string> present = ReadFeature(camera, name);
  if (present && IsSameValue(*present, value)) return true;
  ArvGcFeatureNode* node = NodeOf(camera, name);
  AravisError error;
  if (node != nullptr) arv_gc_feature_node_set_value_from_string(node, value.c_str(), error.Out());
  return node != nullptr && !error.Happened();
}

std::vector<std::string> FeatureChoices(ArvCamera* camera, const std::string& name) {
  if (NodeOf(camera, name) == nullptr) return {};
  AravisError error;
  guint count = 0;
  const std::unique_ptr<const char*, decltype(&g_free)> names(
      arv_camera_dup_available_enumerations_as_strings(camera, name.c_str(), &count, error.Out()),
      g_free);
  return {names.get(), names.get() + count};
}

FeatureSnapshot::FeatureSnapshot(ArvCamera* camera) {
  const auto add = [&](std::initializer_list<const char*> names, const Feature& like) {
    for (const char* name : names) {
      if (const std::optional<std::string> value = ReadFeature(camera, name))
        features_.push_back({name, *value, like.selector, like.selected, like.automatic});
    }
  };
  const auto add_selected = [&](const char* selector, std::initializer_list<const char*> names) {
    const std::optional<std::string> found = ReadFeature(camera, selector);
    if (!found) return add(names, {});
    for (const std::string& choice : FeatureChoices(camera, selector)) {
      if (WriteFeature(camera, selector, choice))
        add(names, {.name = "", .value = "", .selector = selector, .selected = choice});
    }
    WriteFeature(camera, selector, *found);
    features_.push_back({selector, *found});
  };
  add({"BinningHorizontal", "BinningVertical", "DecimationHorizontal", "DecimationVertical",
       "ReverseX", "ReverseY", "PixelFormat", "Width", "Height", "OffsetX", "OffsetY",
       "AcquisitionMode", "GevSCPSPacketSize", "ExposureMode"},
      {});
  add({"ExposureTimeBaseAbs", "ExposureTimeRaw", "ExposureTimeAbs", "ExposureTime"},
      {.name = "", .value = "", .automatic = "ExposureAuto"});
  add({"GainRaw", "GainAbs", "Gain"}, {.name = "", .value = "", .automatic = "GainAuto"});
  add({"AcquisitionFrameRateAbs", "AcquisitionFrameRate", "FPS"},
      {.name = "", .value = "", .automatic = "AcquisitionFrameRateAuto"});
  add({"AcquisitionFrameRateAuto", "AcquisitionFrameRateEnable", "AcquisitionFrameRateEnabled",
       "ExposureAuto", "GainAuto", "FocusAuto"},
      {});
  add_selected("LineSelector", {"LineSource", "LineMode"});
  add_selected("TriggerSelector",
               {"TriggerOverlap", "TriggerSource", "TriggerActivation", "TriggerMode"});
}

bool FeatureSnapshot::Feature::Differs(ArvCamera* camera) const {
  if (!selector.empty() && !WriteFeature(camera, selector, selected)) return true;
  if (!automatic.empty() && ReadFeature(camera, automatic).value_or("Off") != "Off") return false;
  // A rate that is not enabled may just be the most that the exposure allows.
  if (automatic == "AcquisitionFrameRateAuto" &&
      (ReadFeature(camera, "AcquisitionFrameRateEnable") == "false" ||
       ReadFeature(camera, "AcquisitionFrameRateEnabled") == "false"))
    return false;
  const std::optional<std::string> present = ReadFeature(camera, name);
  return !present || !IsSameValue(*present, value);
}

std::vector<std::string> FeatureSnapshot::Differences(ArvCamera* camera) const {
  std::vector<std::string> differences;
  std::string last_selector;
  for (const Feature& feature : features_) {
    // A selector follows what it selects, and has just been moved to read that.
    if (std::exchange(last_selector, feature.selector) == feature.name)
      WriteFeature(camera, feature.name, feature.value);
    if (feature.Differs(camera)) {
      differences.push_back(
          fmt::format("{}{} {}", feature.name,
                      feature.selected.empty() ? "" : "[" + feature.selected + "]", feature.value));
    }
  }
  return differences;
}

std::vector<std::string> FeatureSnapshot::Restore(ArvCamera* camera) const {
  // One feature may limit another, as an offset does a width, so a second round may be needed.
  for (int round = 0; round < 2; ++round) {
    for (const Feature& feature : features_) {
      if (!feature.Differs(camera)) continue;
      // Some cameras lock a trigger's other features while it is on. Its mode is written last.
      if (feature.selector == "TriggerSelector" && feature.name != "TriggerMode")
        WriteFeature(camera, "TriggerMode", "Off");
      WriteFeature(camera, feature.name, feature.value);
    }
  }
  return Differences(camera);
}

}  // namespace ghostboard
