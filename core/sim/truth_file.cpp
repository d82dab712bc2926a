#include "core/sim/truth_file.h"

#include <fmt/core.h>

#include <charconv>
#include <filesystem>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/result/rig_json.h"
#include "core/workspace/workspace.h"

namespace ghostboard {
namespace {

/// Far beyond any real rig in each size's unit, and short of what would hang the renderer.
constexpr double kLargestFlawSize = 1000;

Json WavesJson(const WaveField& field) {
  Json waves = Json::array();
  for (const auto& [k, cosine, sine] : field.Waves())
    waves.push_back(std::vector{k.x(), k.y(), cosine.x(), cosine.y(), sine.x(), sine.y()});
  return waves;
}

Flaws FlawsFromJson(const JsonField& sizes) {
  Flaws flaws;
  for (const FlawSize& size : kFlawSizes) {
    const JsonField field = sizes[std::string(size.key)];
    flaws.*size.value = field.Number();
    if (field.Number() < 0 || field.Number() > kLargestFlawSize)
      field.Reject(fmt::format("from 0 to {}", kLargestFlawSize));
  }
  const JsonField length = sizes["lens_length"];
  flaws.lens_length = length.Positive();
  if (flaws.lens_length > kLargestFlawSize)
    length.Reject(fmt::format("at most {}", kLargestFlawSize));
  return flaws;
}

/// It is stored as text, because many readers of JSON round a number of 64 bits.
std::uint64_t SeedFromJson(const JsonField& field) {
  const std::string text = field.Text();
  std::uint64_t seed = 0;
  const char* last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, seed);
  if (error != std::errc() || end != last) field.Reject("a whole number, 0 or more");
  return seed;
}

}  // namespace

std::string TruthJson(const TrueRig& truth) {
  const Flaws& flaws = truth.Preset().flaws;
  Json json = RigToJson(truth.Preset().rig);
  json["seed"] = std::to_string(truth.Seed());
  json["flaws"] = FlawNames(flaws);
  for (const FlawSize& size : kFlawSizes)
    json["flaw_sizes"][std::string(size.key)] = flaws.*size.value;
  json["flaw_sizes"]["lens_length"] = flaws.lens_length;
  json["target_scale"] = truth.Print().Scale();
  for (const Vector3d& point : truth.Print().Points())
    json["target_points_mm"].push_back(JsonList(point));
  for (const int side : truth.Preset().rig.Sides())
    json["lens_fields"].push_back(WavesJson(truth.LensFieldOf(side)));
  return JsonText(json);
}

TrueRig SettleTruth(const Path& workspace, RigPreset preset, const std::optional<Flaws>& asked,
                    std::uint64_t seed) {
  const Path path = workspace / kTruthFile;
  // A flaw that is asked for has the preset's own size, if it has one.
  for (const FlawSize& size : kFlawSizes) {
    double& own = preset.flaws.*size.value;
    if (asked && ((*asked).*size.value == 0 || own == 0)) own = (*asked).*size.value;
  }
  const std::vector<std::string> wanted = FlawNames(preset.flaws);
  if (std::error_code error; !std::filesystem::exists(path, error)) {
    TrueRig truth(preset, seed);
    ReplaceFile(path, TruthJson(truth));
    return truth;
  }
  const Json json = ReadJsonFile(path);
  const JsonField root(json, path.string());
  // A truth without them is that of an ideal rig.
  const std::optional<JsonField> sizes = root.Find("flaw_sizes");
  preset.flaws = sizes ? FlawsFromJson(*sizes) : Flaws::None();
  const std::vector<std::string> names = FlawNames(preset.flaws);
  if (asked && wanted != names) {
    throw InputError(
        fmt::format("The workspace {} was begun with {}.", workspace.string(),
                    names.empty() ? "no flaws" : "other flaws: " + Listed(names)),
        "Leave out --flaws to go on with it, or choose another folder as the workspace.");
  }
  return {preset, sizes ? SeedFromJson(root["seed"]) : seed};
}

}  // namespace ghostboard
