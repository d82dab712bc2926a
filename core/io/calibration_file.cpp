#include "core/io/calibration_file.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/io/rig_json.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

constexpr const char* kFormat = "ghostboard-calibration";
constexpr int kVersion = 1;

/// To a hundred-thousandth, which keeps a file with many points readable.
double Rounded(double value) { return std::round(value * 1e5) / 1e5; }

void AddErrors(const FitErrors& errors, Json& json) {
  json["rms_px"] = errors.rms_px;
  json["epipolar_rms_px"] = errors.epipolar_rms_px;
  json["triangulation_error_mm"] = errors.triangulation_mm;
}

FitErrors ErrorsFromJson(const JsonField& field) {
  return {field["rms_px"].Number(), field["epipolar_rms_px"].Number(),
          field["triangulation_error_mm"].Number()};
}

Json PairToJson(const PairResult& pair) {
  Json json = {{"name", pair.name}, {"left_from_target", PoseJson(pair.left_from_target)}};
  AddErrors(pair.errors, json);
  json["blur_px"] = JsonList(pair.blur_px);
  for (const std::vector<PointResult>& view : pair.points) {
    Json points = Json::array();
    for (const PointResult& point : view) {
      points.push_back({point.id, Rounded(point.pixel.x()), Rounded(point.pixel.y()),
                        Rounded(point.residual_px.x()), Rounded(point.residual_px.y()),
                        point.kept ? 1 : 0});
    }
    json["points"].push_back(std::move(points));
  }
  return json;
}

PairResult PairFromJson(const JsonField& field, const Target& target) {
  PairResult pair{
      field["name"].Text(), field["left_from_target"].AsPose(), {}, ErrorsFromJson(field)};
  if (const std::optional<JsonField> blur = field.Find("blur_px"))
    pair.blur_px = {blur->Numbers(2)[kLeft], blur->Numbers(2)[kRight]};
  const std::vector<JsonField> views = field["points"].Items(2);
  for (const int side : kSides) {
    for (const JsonField& point : views[side].Items()) {
      const Eigen::VectorXd row = point.Numbers(6);
      if (!(row[0] >= 0 && row[0] < target.PointCount())) point.Reject("a point of the target");
      pair.points[side].push_back(
          {static_cast<int>(row[0]), row.segment<2>(1), row.segment<2>(3), row[5] != 0});
    }
  }
  return pair;
}

Json DimensionsToJson(const RigDimensions& rig) {
  return {{"baseline_mm", rig.baseline_mm},
          {"baseline_sigma_mm", rig.baseline_sigma_mm},
          {"stereo_angle_deg", rig.stereo_angle_deg},
          {"stereo_angle_sigma_deg", rig.stereo_angle_sigma_deg},
          {"stand_off_mm", rig.stand_off_mm},
          {"field_of_view_mm", JsonList(rig.field_of_view_mm)},
          {"mm_per_px", rig.mm_per_px}};
}

void TargetFromJson(const JsonField& field, Calibration& calibration) {
  calibration.target = ParseTargetSpec(field["spec"].Text());
  RequireLayout(calibration.target, "A calibration");
  const auto* const shape = std::ranges::find(kShapeModels, field["shape"].Text(), ShapeName);
  if (shape == kShapeModels.end()) field["shape"].Reject("flat, bowed or free");
  calibration.shape = *shape;
  for (const JsonField& point : field["points_mm"].Items(calibration.target.PointCount())) {
    calibration.target_points.emplace_back(point.Numbers(3));
  }
}

std::vector<Finding> FindingsFromJson(const JsonField& field) {
  std::vector<Finding> findings;
  for (const JsonField& finding : field.Items()) {
    // A later release may have added a code.
    if (const std::optional<FindingCode> code = FindingFromName(finding["code"].Text()))
      findings.push_back({*code, finding["message"].Text()});
  }
  return findings;
}

Calibration CalibrationFromJson(const JsonField& root) {
  RequireFormat(root, kFormat, kVersion);

  Calibration calibration;
  calibration.rig = RigFromJson(root);
  calibration.intrinsics =
      root["intrinsics_fixed"].Flag() ? IntrinsicsAre::kFixed : IntrinsicsAre::kEstimated;
  TargetFromJson(root["target"], calibration);
  calibration.errors = ErrorsFromJson(root);
  if (const std::optional<JsonField> held_out = root.Find("held_out_rms_px"))
    calibration.held_out_rms_px = held_out->Number();
  constexpr int kMost = std::numeric_limits<int>::max();
  calibration.pairs_used = root["pairs_used"].Integer(0, kMost);
  calibration.points_used = root["points_used"].Integer(0, kMost);
  calibration.points_rejected = root["points_rejected"].Integer(0, kMost);
  calibration.shape_error_um = root["shape_error_um"].Number();
  const Eigen::VectorXd volume = root["volume_depth_mm"].Numbers(2);
  calibration.volume_depth_mm = {volume[0], volume[1]};
  calibration.findings = FindingsFromJson(root["findings"]);
  for (const JsonField& pair : root["dropped_pairs"].Items())
    calibration.dropped_pairs.push_back({pair["name"].Text(), pair["reason"].Text()});
  calibration.noise_px = root["noise_px"].Positive();
  const std::vector<JsonField> columns = root["information"].Items(kRigParameterCount);
  for (int column = 0; column < kRigParameterCount; ++column)
    calibration.information.col(column) = columns[column].Numbers(kRigParameterCount);
  for (const JsonField& pair : root["pairs"].Items())
    calibration.pairs.push_back(PairFromJson(pair, calibration.target));
  if (TargetDepthsMm(calibration).empty())
    root["pairs"].Reject("a list with a pair that both cameras saw");
  calibration.sigma = Covariance(calibration).diagonal().cwiseSqrt();
  return calibration;
}

}  // namespace

std::string CalibrationJson(const Calibration& calibration) {
  Json json = {{"format", kFormat}, {"version", kVersion}};
  json.update(RigToJson(calibration.rig));
  AddSigmas(calibration.rig, calibration.sigma, json);
  json["intrinsics_fixed"] = calibration.intrinsics == IntrinsicsAre::kFixed;
  json["rig"] = DimensionsToJson(MeasureRig(calibration));
  AddErrors(calibration.errors, json);
  json["held_out_rms_px"] =
      calibration.held_out_rms_px ? Json(*calibration.held_out_rms_px) : Json();
  json["pairs_used"] = calibration.pairs_used;
  json["points_used"] = calibration.points_used;
  json["points_rejected"] = calibration.points_rejected;
  json["shape_error_um"] = calibration.shape_error_um;
  json["volume_depth_mm"] = {calibration.volume_depth_mm.min, calibration.volume_depth_mm.max};
  json["findings"] = FindingsToJson(calibration.findings);
  json["dropped_pairs"] = Json::array();
  for (const DroppedPair& pair : calibration.dropped_pairs)
    json["dropped_pairs"].push_back({{"name", pair.name}, {"reason", pair.reason}});
  json["noise_px"] = calibration.noise_px;
  for (int column = 0; column < kRigParameterCount; ++column)
    json["information"].push_back(JsonList(calibration.information.col(column)));
  json["target"] = {{"spec", TargetSpec(calibration.target)},
                    {"shape", ShapeName(calibration.shape)}};
  for (const Vector3d& point : calibration.target_points)
    json["target"]["points_mm"].push_back(JsonList(point));
  for (const PairResult& pair : calibration.pairs) json["pairs"].push_back(PairToJson(pair));
  return JsonText(json);
}

Calibration ReadCalibration(const Path& path) {
  const Json json = ReadJsonFile(path);
  return CalibrationFromJson(JsonField(json, path.string()));
}

LoadedRig RigFromJsonText(const std::string& text, const Path& path, Need need) {
  const Json json = ParseJson(text, path.string());
  const JsonField root(json, path.string());
  if (root.Find("format") && root.Find("version")) RequireFormat(root, kFormat, kVersion);
  if (need == Need::kCameras) return {{CamerasFromJson(root), {}}, false};
  LoadedRig loaded{RigFromJson(root)};
  if (root.Find("information"))
    loaded.calibration = CalibrationFromJson(root);
  else if (const std::optional<JsonField> findings = root.Find("findings"))
    loaded.findings = FindingsFromJson(*findings);
  return loaded;
}

std::string LoadedRigJson(const LoadedRig& loaded) {
  if (loaded.calibration) {
    Calibration calibration = *loaded.calibration;
    calibration.rig = loaded.rig;
    std::ranges::copy(loaded.findings, std::back_inserter(calibration.findings));
    return CalibrationJson(calibration);
  }
  Json json = {{"format", kFormat}, {"version", kVersion}};
  json.update(RigToJson(loaded.rig));
  for (const char* key : {"rotation_sigma", "translation_sigma_mm"})
    json["right_from_left"][key] = nullptr;
  for (const char* key :
       {"rms_px", "pairs_used", "points_used", "points_rejected", "shape_error_um"})
    json[key] = nullptr;
  json["findings"] = FindingsToJson(loaded.findings);
  return JsonText(json);
}

std::string RigJson(const StereoRig& rig) { return JsonText(RigToJson(rig)); }

std::string PlanJson(const Calibration& calibration, const PlanOptions& options, const Plan& plan) {
  return JsonText(
      {{"left_from_target", PoseJson(plan.left_from_target)},
       {"target_centre_mm", JsonList(plan.left_from_target * TargetCentre(calibration.target))},
       {"criterion", options.criterion == Criterion::kShape ? "shape" : "trace"},
       {"criterion_now", plan.criterion_now},
       {"criterion_after", plan.criterion_after},
       {"shape_error_um", calibration.shape_error_um},
       {"shape_error_after_um", plan.shape_errors_um[0]}});
}

}  // namespace ghostboard
