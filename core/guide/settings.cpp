#include "core/guide/settings.h"

#include "core/files/json.h"
#include "core/result/rig_json.h"
#include "core/system/user_folders.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

constexpr const char* kSettingsFormat = "ghostboard-settings";

/// What "trigger" holds by default. A camera that is told to run freely is in "triggers".
constexpr const char* kNoTriggerChosen = "free";

}  // namespace

Path SettingsPath() { return ConfigFolder() / "settings.json"; }

Settings ReadSettings(const Path& path) {
  Settings settings;
  settings.calibrations_folder = HomeFolder() / "Ghostboard";
  if (std::error_code error; !std::filesystem::exists(path, error)) return settings;
  const Json json = ReadJsonFile(path);
  const JsonField root(json, path.string());
  RequireFormat(root, kSettingsFormat, kAnyRigVersion);
  if (const std::optional<JsonField> list = root.Find("cameras")) {
    const std::vector<JsonField> cameras = CameraItems(root, *list);
    settings.source.count = Count(cameras);
    for (const int side : Sides(Count(cameras))) {
      const JsonField& camera = cameras[side];
      settings.source.names[side] = camera["source"].Text();
      if (const auto turns = camera.Find("quarter_turns"))
        settings.orientations[side].quarter_turns = turns->Integer(0, 3);
      if (const auto mirrored = camera.Find("mirrored"))
        settings.orientations[side].mirrored = mirrored->Flag();
      if (const auto exposure = camera.Find("exposure_ms"))
        settings.source.exposures_ms[side] = exposure->Positive();
    }
  }
  if (const auto field = root.Find("resolution"))
    settings.source.camera.size = SizeFromJson(*field);
  if (const auto field = root.Find("trigger"); field && field->Text() != kNoTriggerChosen)
    settings.source.triggers.fill(ParseTrigger(field->Text()));
  if (const auto field = root.Find("triggers")) {
    for (const int side : Sides(settings.source.count))
      settings.source.triggers[side] =
          ParseTrigger(field->Items(settings.source.count)[side].Text());
  }
  if (const auto field = root.Find("rate_hz")) settings.source.camera.rate_hz = field->Positive();
  if (const auto field = root.Find("watched_folder")) settings.watched_folder = field->Text();
  if (const auto field = root.Find("gige")) settings.source.camera.gige = field->Flag();
  if (const auto field = root.Find("facing")) settings.facing = field->Flag();
  if (const auto field = root.Find("target")) settings.target = ParseTargetSpec(field->Text());
  if (const auto field = root.Find("intrinsics")) settings.intrinsics = field->Text();
  if (const auto field = root.Find("volume_depth_mm"))
    settings.volume_depth_mm = {field->Items(2)[0].Positive(), field->Items(2)[1].Positive()};
  if (const auto field = root.Find("accuracy_um")) settings.accuracy_um = field->Positive();
  if (const auto field = root.Find("room_mm")) {
    const Eigen::VectorXd room = field->Numbers(2);
    if (room.minCoeff() < 0 || room.sum() == 0) field->Reject("two lengths, not both 0");
    settings.clearance = Clearance{.before_mm = room[0], .behind_mm = room[1]};
  }
  if (const auto field = root.Find("max_tilt_deg")) {
    if (field->Positive() >= 90) field->Reject("under 90");
    settings.max_tilt_deg = field->Number();
  }
  if (const auto field = root.Find("sweep")) settings.sweep = field->Flag();
  if (const auto field = root.Find("sound")) settings.sound = field->Flag();
  if (const auto field = root.Find("monitor")) settings.monitor = field->Text();
  if (const auto field = root.Find("calibrations_folder"))
    settings.calibrations_folder = field->Text();
  if (const auto field = root.Find("last_workspace")) settings.last_workspace = field->Text();
  if (const auto field = root.Find("trainee")) settings.trainee = field->Text();
  return settings;
}

void WriteSettings(const Path& path, const Settings& settings) {
  const SourceOptions& source = settings.source;
  Json json = {{"format", kSettingsFormat}, {"version", VersionFor(source.count)}};
  for (const int side : Sides(source.count)) {
    Json camera = {{"source", source.names[side]},
                   {"quarter_turns", settings.orientations[side].quarter_turns},
                   {"mirrored", settings.orientations[side].mirrored}};
    if (const std::optional<double>& exposure_ms = source.exposures_ms[side])
      camera["exposure_ms"] = *exposure_ms;
    json["cameras"].push_back(std::move(camera));
  }
  if (const std::optional<ImageSize>& size = source.camera.size)
    json["resolution"] = {size->width, size->height};
  const std::span triggers = std::span(source.triggers).first(source.count);
  if (const Trigger& first = triggers[0]; std::ranges::count(triggers, first) == source.count &&
                                          first.mode != TriggerMode::kFreeRunning) {
    json["trigger"] = first == Trigger() ? kNoTriggerChosen : TriggerName(first);
  } else {
    for (const Trigger& trigger : triggers) json["triggers"].push_back(TriggerName(trigger));
  }
  if (source.camera.rate_hz) json["rate_hz"] = *source.camera.rate_hz;
  if (!settings.watched_folder.empty()) json["watched_folder"] = settings.watched_folder.string();
  json["gige"] = source.camera.gige;
  json["facing"] = settings.facing;
  if (settings.target) json["target"] = TargetSpec(*settings.target);
  json["intrinsics"] = settings.intrinsics.string();
  if (const std::optional<Interval>& volume = settings.volume_depth_mm)
    json["volume_depth_mm"] = {volume->min, volume->max};
  if (settings.accuracy_um) json["accuracy_um"] = *settings.accuracy_um;
  if (const std::optional<Clearance>& room = settings.clearance)
    json["room_mm"] = {room->before_mm, room->behind_mm};
  if (settings.max_tilt_deg) json["max_tilt_deg"] = *settings.max_tilt_deg;
  if (settings.sweep) json["sweep"] = true;
  if (settings.sound) json["sound"] = true;
  json["monitor"] = settings.monitor;
  json["calibrations_folder"] = settings.calibrations_folder.string();
  json["last_workspace"] = settings.last_workspace.string();
  json["trainee"] = settings.trainee;
  CreateFolder(path.parent_path());
  ReplaceFile(path, JsonText(json));
}

}  // namespace ghostboard
