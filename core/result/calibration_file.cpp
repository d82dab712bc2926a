#include "core/result/calibration_file.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "core/base/error.h"
#include "core/result/model_json.h"
#include "core/result/rig_json.h"
#include "core/solve/assessment.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

constexpr const char* kFormat = "ghostboard-calibration";

/// Two cameras are stored so that the first release can read them.
Json HeadOf(const Rig& rig) {
  Json json = {{"format", kFormat}, {"version", VersionFor(rig.CameraCount())}};
  json.update(RigToJson(rig));
  return json;
}

/// To a hundred-thousandth, which keeps a file with many points readable.
double Rounded(double value) { return std::round(value * 1e5) / 1e5; }

void AddErrors(const FitErrors& errors, Json& json) {
  json["rms_px"] = errors.rms_px;
  json["epipolar_rms_px"] = errors.epipolar_rms_px;
  json["triangulation_error_mm"] = errors.triangulation_mm;
}

FitErrors ErrorsFromJson(const JsonField& field) {
  return {.rms_px = field["rms_px"].Number(),
          .epipolar_rms_px = field["epipolar_rms_px"].Number(),
          .triangulation_mm = field["triangulation_error_mm"].Number()};
}

Json PairToJson(const PairResult& pair, int cameras) {
  Json json = {{"name", pair.name}, {"left_from_target", PoseJson(pair.left_from_target)}};
  AddErrors(pair.errors, json);
  json["blur_px"] = JsonList(std::span(pair.blur_px).first(cameras));
  for (const std::vector<PointResult>& view : std::span(pair.points).first(cameras)) {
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

struct PairInFile {
  PosedPair pair;
  PerCamera<std::vector<Vector2d>> residuals_px;
  FitErrors errors;
};

PairInFile PairFromJson(const JsonField& field, const Target& target, int cameras) {
  PairInFile stored;
  PosedPair& pair = stored.pair;
  pair.name = field["name"].Text();
  pair.left_from_target = field["left_from_target"].AsPose();
  stored.errors = ErrorsFromJson(field);
  if (const std::optional<JsonField> blur = field.Find("blur_px"))
    Eigen::VectorXd::Map(pair.blur_px.data(), cameras) = blur->Numbers(cameras);
  const std::vector<JsonField> views = field["points"].Items(cameras);
  for (const int side : Sides(cameras)) {
    for (const JsonField& point : views[side].Items()) {
      // The id, the pixel, the residual, and whether it is kept.
      const Eigen::VectorXd row = point.Numbers(6);
      if (!(row[0] >= 0 && row[0] < target.IdCount())) point.Reject("a point of the target");
      pair.views[side].push_back(
          {.id = static_cast<int>(row[0]), .pixel = row.segment<2>(1), .kept = row[5] != 0});
      stored.residuals_px[side].emplace_back(row.segment<2>(3));
    }
  }
  return stored;
}

/// The fit that a file reports, once its cameras, target and noise have been read.
Bundle StoredFit(const Calibration& calibration, std::vector<PosedPair> pairs) {
  // The stored pixels are free of the dots' bias already.
  Target drawing = calibration.target;
  drawing.dot_mm = 0;
  Bundle fit{.rig = calibration.rig,
             .intrinsics = calibration.intrinsics,
             .shape = TargetShape(drawing),
             .pairs = std::move(pairs),
             .noise_px = std::max(calibration.noise_px, kLeastNoisePx)};
  fit.shape.SetPoints(calibration.target_points);
  return fit;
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
  for (const JsonField& point : field["points_mm"].Items(calibration.target.IdCount())) {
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

void ReadCovariance(const JsonField& root, Calibration& calibration) {
  calibration.intrinsics =
      root["intrinsics_fixed"].Flag() ? IntrinsicsAre::kFixed : IntrinsicsAre::kEstimated;
  calibration.noise_px = root["noise_px"].Positive();
  const int count = ParameterCount(calibration.rig);
  const std::vector<JsonField> columns = root["information"].Items(count);
  calibration.information.resize(count, count);
  for (int column = 0; column < count; ++column)
    calibration.information.col(column) = columns[column].Numbers(count);
  calibration.sigma = Covariance(calibration).diagonal().cwiseSqrt();
}

Calibration CalibrationFromJson(const JsonField& root) {
  RequireFormat(root, kFormat, kAnyRigVersion);

  Calibration calibration;
  calibration.rig = RigFromJson(root);
  TargetFromJson(root["target"], calibration);
  calibration.errors = ErrorsFromJson(root);
  if (const std::optional<JsonField> held_out = root.Find("held_out_rms_px"))
    calibration.held_out_rms_px = held_out->Number();
  constexpr int kMost = std::numeric_limits<int>::max();
  calibration.pairs_used = root["pairs_used"].Integer(0, kMost);
  calibration.points_used = root["points_used"].Integer(0, kMost);
  calibration.points_rejected = root["points_rejected"].Integer(0, kMost);
  ReadErrorBudget(root, calibration);
  calibration.findings = FindingsFromJson(root["findings"]);
  for (const JsonField& pair : root["dropped_pairs"].Items())
    calibration.dropped_pairs.push_back({pair["name"].Text(), pair["reason"].Text()});
  std::vector<PosedPair> pairs;
  for (const JsonField& field : root["pairs"].Items()) {
    PairInFile stored = PairFromJson(field, calibration.target, calibration.rig.CameraCount());
    calibration.pairs.push_back(ResultOf(stored.pair, stored.residuals_px));
    calibration.pairs.back().errors = stored.errors;
    pairs.push_back(std::move(stored.pair));
  }
  if (TargetDepthsMm(calibration).empty())
    root["pairs"].Reject("a list with a pair that both cameras saw");
  ReadCovariance(root, calibration);
  calibration.reported = std::make_shared<const Bundle>(StoredFit(calibration, std::move(pairs)));
  ReadFullModel(root, calibration);
  return calibration;
}

/// The most that a file tells of its lenses' errors. It need hold no more than the cameras, so a
/// part that cannot be read is passed over, as if it were not there.
std::shared_ptr<const LensBelief> BeliefIn(const JsonField& root,
                                           const std::vector<Camera>& cameras) {
  if (std::vector<Finding> unused; root.Find("digest")) {
    const std::optional<Digest> digest = ReadDigest(root, RigFromJson(root), unused);
    return digest ? digest->belief : nullptr;
  }
  const std::array<std::function<LensBelief()>, 3> readers = {
      [&] { return BeliefOf(CalibrationFromJson(root)); },
      [&] {
        Calibration calibration;
        calibration.rig.cameras = cameras;
        ReadCovariance(root, calibration);
        const std::vector<int> free = FreeParameters(calibration.rig, calibration.intrinsics);
        const std::vector<int> lenses(free.begin() + IntrinsicsOffset(calibration.rig, 0),
                                      free.end());
        return LensBelief{cameras, Covariance(calibration)(lenses, lenses)};
      },
      [&] {
        return LensBelief{cameras, LensSigmasFromJson(root, cameras).cwiseAbs2().asDiagonal()};
      }};
  for (const std::function<LensBelief()>& read : readers) {
    try {
      return std::make_shared<const LensBelief>(read());
    } catch (const InputError&) {
      continue;
    }
  }
  return nullptr;
}

}  // namespace

std::string CalibrationJson(const Calibration& calibration) {
  Json json = HeadOf(calibration.rig);
  AddSigmas(calibration.rig, calibration.sigma, json);
  json["intrinsics_fixed"] = calibration.intrinsics == IntrinsicsAre::kFixed;
  json["rig"] = DimensionsToJson(MeasureRig(calibration));
  if (calibration.rig.CameraCount() > 2) {
    for (const CameraPair two : OverlappingPairs(calibration.rig, calibration.volume)) {
      json["camera_pairs"].push_back({{"cameras", two}});
      json["camera_pairs"].back().update(DimensionsToJson(MeasureRig(calibration, two)));
    }
  }
  AddErrors(calibration.errors, json);
  json["held_out_rms_px"] =
      calibration.held_out_rms_px ? Json(*calibration.held_out_rms_px) : Json();
  json["pairs_used"] = calibration.pairs_used;
  json["points_used"] = calibration.points_used;
  json["points_rejected"] = calibration.points_rejected;
  AddErrorBudget(calibration, json);
  json["findings"] = FindingsToJson(calibration.findings);
  json["dropped_pairs"] = Json::array();
  for (const DroppedPair& pair : calibration.dropped_pairs)
    json["dropped_pairs"].push_back({{"name", pair.name}, {"reason", pair.reason}});
  json["noise_px"] = calibration.noise_px;
  for (int column = 0; column < calibration.information.cols(); ++column)
    json["information"].push_back(JsonList(calibration.information.col(column)));
  json["target"] = {{"spec", TargetSpec(calibration.target)},
                    {"shape", ShapeName(calibration.shape)}};
  for (const Vector3d& point : calibration.target_points)
    json["target"]["points_mm"].push_back(JsonList(point));
  for (const PairResult& pair : calibration.pairs)
    json["pairs"].push_back(PairToJson(pair, calibration.rig.CameraCount()));
  AddFullModel(calibration, json);
  return JsonText(json);
}

Calibration ReadCalibration(const Path& path) {
  const Json json = ReadJsonFile(path);
  return CalibrationFromJson(JsonField(json, path.string()));
}

LoadedRig RigFromJsonText(const std::string& text, const Path& path, Need need) {
  const Json json = ParseJson(text, path.string());
  const JsonField root(json, path.string());
  if (root.Find("format") && root.Find("version")) RequireFormat(root, kFormat, kAnyRigVersion);
  if (need == Need::kCameras) {
    const std::vector<Camera> cameras = CamerasFromJson(root);
    return {.rig = Rig(cameras), .has_pose = false, .belief = BeliefIn(root, cameras)};
  }
  LoadedRig loaded{.rig = RigFromJson(root)};
  if (root.Find("information"))
    loaded.calibration = CalibrationFromJson(root);
  else if (const std::optional<JsonField> findings = root.Find("findings"))
    loaded.findings = FindingsFromJson(*findings);
  loaded.digest = ReadDigest(root, loaded.rig, loaded.findings);
  return loaded;
}

LoadedRig PairOf(const LoadedRig& loaded, CameraPair two) {
  LoadedRig pair = loaded;
  pair.rig = PairOf(loaded.rig, two);
  const auto narrow = [&](Rig& corrected, Volume& volume) {
    corrected = PairOf(corrected, two);
    volume = {DepthsIn(loaded.rig, volume, two[0]), two[0] == 0 ? volume.region : std::nullopt};
  };
  if (pair.digest) narrow(pair.digest->corrected, pair.digest->volume);
  if (!pair.calibration) return pair;
  Calibration& calibration = *pair.calibration;
  calibration.rig = pair.rig;
  narrow(calibration.corrected, calibration.volume);
  calibration.model.reset();
  calibration.reported.reset();
  calibration.information.resize(0, 0);
  calibration.sigma.setZero(ParameterCount(pair.rig));
  for (PairResult& result : calibration.pairs) {
    result.left_from_target = loaded.rig.camera_from_rig[two[0]] * result.left_from_target;
    result.points = {result.points[two[0]], result.points[two[1]]};
    result.blur_px = {result.blur_px[two[0]], result.blur_px[two[1]]};
  }
  return pair;
}

std::string LoadedRigJson(const LoadedRig& loaded) {
  if (loaded.calibration) {
    Calibration calibration = *loaded.calibration;
    std::ranges::copy(loaded.findings, std::back_inserter(calibration.findings));
    return CalibrationJson(calibration);
  }
  Json json = HeadOf(loaded.rig);
  for (const char* key : {"rotation_sigma", "translation_sigma_mm"}) {
    if (json.contains("right_from_left")) json["right_from_left"][key] = nullptr;
  }
  for (const char* key : {"rms_px", "pairs_used", "points_used", "points_rejected",
                          "shape_error_um", "corrected_shape_error_um", "scale_sigma"})
    json[key] = nullptr;
  json["findings"] = FindingsToJson(loaded.findings);
  if (loaded.digest) AddDigest(loaded.rig, *loaded.digest, json);
  return JsonText(json);
}

std::string ComparisonJson(const Comparison& comparison) {
  const auto or_null = [](const auto& value) { return value ? Json(*value) : Json(); };
  const std::optional<ShapeComparison>& corrected = comparison.corrected;
  const auto& [depth_mm, region] = comparison.volume;
  return JsonText(
      {{"shape_difference_um", comparison.ordinary.difference_um},
       {"expected_um", or_null(comparison.ordinary.expected_um)},
       {"agree", or_null(comparison.Agree())},
       {"corrected_shape_difference_um", corrected ? Json(corrected->difference_um) : Json()},
       {"corrected_expected_um", corrected ? or_null(corrected->expected_um) : Json()},
       {"scale_difference", comparison.scale_difference},
       {"volume_depth_mm", {depth_mm.min, depth_mm.max}},
       {"region", region ? RegionToJson(*region) : Json()}});
}

}  // namespace ghostboard
