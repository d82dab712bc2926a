#include "core/result/model_json.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/correction_field.h"
#include "core/geometry/rig_layout.h"
#include "core/result/rig_json.h"
#include "core/solve/rigid_fit.h"

namespace ghostboard {
namespace {

/// No real value comes near it, and sums of such squares stay finite.
constexpr double kLargest = 1e30;

double NotNegative(const JsonField& field) {
  const double value = field.Number();
  if (value < 0 || value > kLargest) field.Reject("a size, 0 or more");
  return value;
}

Json RigWithFieldsToJson(const Rig& rig) {
  Json json = RigToJson(rig);
  for (const int side : rig.Sides()) {
    const Eigen::MatrixX2d& field = rig.cameras[side].field;
    if (field.size() > 0)
      json["cameras"][side]["field_px"] = {JsonList(field.col(0)), JsonList(field.col(1))};
  }
  return json;
}

std::vector<Camera> CamerasWithFieldsFromJson(const JsonField& root,
                                              const std::vector<Camera>& ordinary) {
  std::vector<Camera> cameras = CamerasFromJson(root);
  const std::vector<JsonField> entries = root["cameras"].Items(Count(ordinary));
  const bool has_fields = entries[0].Find("field_px").has_value();
  for (const int side : Sides(Count(cameras))) {
    if (cameras[side].size != ordinary[side].size)
      entries[side]["image_size"].Reject("that of the ordinary camera");
    if (!has_fields) continue;
    const std::vector<JsonField> axes = entries[side]["field_px"].Items(2);
    cameras[side].field.resize(kFieldTerms, 2);
    for (const int axis : {0, 1}) cameras[side].field.col(axis) = axes[axis].Numbers(kFieldTerms);
  }
  return cameras;
}

Json BeliefToJson(const LensBelief& belief) {
  Json json = {{"cameras", RigWithFieldsToJson(Rig(belief.cameras))["cameras"]}};
  for (Eigen::Index column = 0; column < belief.covariance.cols(); ++column)
    json["covariance"].push_back(JsonList(belief.covariance.col(column).head(column + 1)));
  return json;
}

LensBelief BeliefFromJson(const JsonField& field, const std::vector<Camera>& ordinary) {
  LensBelief belief{CamerasWithFieldsFromJson(field, ordinary)};
  const std::optional<JsonField> covariance = field.Find("covariance");
  if (!covariance) return belief;
  const int count = RigLayout(Rig(belief.cameras), IntrinsicsAre::kEstimated).optics.count;
  const std::vector<JsonField> columns = covariance->Items(count);
  Eigen::MatrixXd upper(count, count);
  for (int column = 0; column < count; ++column)
    upper.col(column).head(column + 1) = columns[column].Numbers(column + 1);
  belief.covariance = upper.selfadjointView<Eigen::Upper>();
  return belief;
}

Json PairWeightsToJson(const PosedPair& pair, int cameras) {
  Json json = {{"flex_scale", pair.flex_scale}, {"slip_scale", pair.slip_scale}};
  for (const View& view : std::span(pair.views).first(cameras)) {
    std::vector<double> weights;
    weights.reserve(view.size());
    for (const ImagePoint& point : view)
      weights.push_back(std::round(1e3 * point.WeightInFit()) / 1e3);
    json["weights"].push_back(weights);
  }
  return json;
}

void ReadPairWeights(const JsonField& field, int cameras, PosedPair& pair) {
  pair.flex_scale = field["flex_scale"].Positive();
  pair.slip_scale = field["slip_scale"].Positive();
  const std::vector<JsonField> views = field["weights"].Items(cameras);
  for (const int side : Sides(cameras)) {
    View& view = pair.views[side];
    const Eigen::VectorXd weights = views[side].Numbers(Count(view));
    for (int i = 0; i < Count(view); ++i) {
      view[i].weight = weights[i];
      view[i].kept = weights[i] > 0;
    }
  }
}

ByEffect SizesFromJson(const JsonField& field, const Target& target) {
  const bool has_offsets = target.IdCount() <= kMostFreePoints;
  ByEffect sizes;
  for (const EffectFacts& facts : kEffects) {
    const bool is_offset = facts.effect == Effect::kMisprint || facts.effect == Effect::kRoughness;
    if (has_offsets || !is_offset) sizes[facts.effect] = field[std::string(facts.name)].Positive();
  }
  return sizes;
}

FullModel ModelFromJson(const JsonField& field, const Calibration& calibration) {
  // The file has one list of pairs and points, which the model's weights follow one for one. The
  // posterior needs no residuals, so the reported poses are near enough.
  FullModel model{.bundle = *calibration.reported};
  Bundle& bundle = model.bundle;
  bundle.rig = WithPosesFrom(field, calibration.corrected.cameras);
  bundle.noise_px = field["noise_px"].Positive();
  bundle.sizes = SizesFromJson(field["sizes"], calibration.target);
  bundle.intrinsics = IntrinsicsAre::kEstimated;
  if (const std::optional<JsonField> given = field.Find("given")) {
    bundle.given =
        std::make_shared<const LensBelief>(BeliefFromJson(*given, calibration.rig.cameras));
    const LensBelief& belief = *bundle.given;
    if (belief.covariance.size() == 0) bundle.intrinsics = IntrinsicsAre::kFixed;
    for (const int side : bundle.rig.Sides()) {
      if (belief.cameras[side].lens != bundle.rig.cameras[side].lens)
        (*given)["cameras"].Reject("under the corrected cameras' lens models");
    }
  }
  const std::vector<JsonField> pairs = field["pairs"].Items(Count(bundle.pairs));
  for (int index = 0; index < Count(pairs); ++index)
    ReadPairWeights(pairs[index], bundle.rig.CameraCount(), bundle.pairs[index]);
  const JsonField noise = field["point_noise"];
  model.noise = {.usual_depth_mm = noise["usual_depth_mm"].Positive(),
                 .usual = noise["usual"].Numbers(NoiseModel::kTraitCount),
                 .slopes = noise["slopes"].Numbers(NoiseModel::kTraitCount)};
  return model;
}

/// Empty, with a finding, if the ordinary cameras are no longer those that `written` was made with.
std::optional<Rig> CorrectedRig(const JsonField& root, const JsonField& written,
                                const Rig& ordinary, std::vector<Finding>& findings) {
  const Eigen::ArrayXd then = written["ordinary_parameters"].Numbers(ParameterCount(ordinary));
  const JsonField corrected = root["corrected"];
  std::vector<Camera> cameras = CamerasWithFieldsFromJson(corrected, ordinary.cameras);
  // What writing and reading a number may change it by.
  constexpr double kRelativeRounding = 1e-9;
  constexpr double kAbsoluteRounding = 1e-12;
  // A skew is never estimated, so both models have the one that was given.
  if (((RigParameters(ordinary).array() - then).abs() <=
       kRelativeRounding * then.abs() + kAbsoluteRounding)
          .all() &&
      std::ranges::equal(cameras, ordinary.cameras, {}, &Camera::skew, &Camera::skew))
    return WithCameras(RigFromJson(corrected), std::move(cameras));
  findings.push_back(
      {FindingCode::kEdited,
       "The cameras in this file were changed after it was written. They are used as they stand, "
       "without the correction fields."});
  return std::nullopt;
}

void AddVolume(const Volume& volume, Json& json) {
  json["volume_depth_mm"] = {volume.depth_mm.min, volume.depth_mm.max};
  json["region"] = volume.region ? RegionToJson(*volume.region) : Json();
}

Volume VolumeFromJson(const JsonField& root) {
  const Eigen::VectorXd depths = root["volume_depth_mm"].Numbers(2);
  const std::optional<JsonField> region = root.Find("region");
  return {{depths[0], depths[1]}, region ? std::optional(RegionFromJson(*region)) : std::nullopt};
}

}  // namespace

void AddDigest(const Rig& rig, const Digest& digest, Json& json) {
  AddSigmas(rig, digest.sigma, json);
  json["shape_error_um"] = digest.shape_error_um;
  json["corrected_shape_error_um"] = digest.corrected_shape_error_um;
  json["scale_sigma"] = digest.scale_sigma;
  AddVolume(digest.volume, json);
  json["corrected"] = RigWithFieldsToJson(digest.corrected);
  json["digest"] = {{"ordinary_parameters", JsonList(RigParameters(rig))},
                    {"sigma", JsonList(digest.sigma)}};
  if (digest.belief) json["digest"]["lenses"] = BeliefToJson(*digest.belief);
}

std::optional<Digest> ReadDigest(const JsonField& root, const Rig& rig,
                                 std::vector<Finding>& findings) {
  const std::optional<JsonField> field = root.Find("digest");
  const std::optional<Rig> corrected =
      field ? CorrectedRig(root, *field, rig, findings) : std::nullopt;
  if (!corrected) return std::nullopt;
  const std::optional<JsonField> lenses = field->Find("lenses");
  return Digest{
      .corrected = *corrected,
      .sigma = (*field)["sigma"].Numbers(ParameterCount(rig)),
      .volume = VolumeFromJson(root),
      .shape_error_um = NotNegative(root["shape_error_um"]),
      .corrected_shape_error_um = NotNegative(root["corrected_shape_error_um"]),
      .scale_sigma = NotNegative(root["scale_sigma"]),
      .belief = lenses ? std::make_shared<const LensBelief>(BeliefFromJson(*lenses, rig.cameras))
                       : nullptr};
}

void AddErrorBudget(const Calibration& calibration, Json& json) {
  json["shape_error_um"] = calibration.shape_error_um;
  json["corrected_shape_error_um"] = calibration.corrected_shape_error_um;
  for (const SourceFacts& facts : kSources)
    json["error_budget_um"][std::string(facts.name)] = calibration.budget_um[facts.source];
  json["model_limit_um"] = calibration.model_limit_um;
  json["scale_sigma"] = calibration.scale_sigma;
  AddVolume(calibration.volume, json);
}

void ReadErrorBudget(const JsonField& root, Calibration& calibration) {
  const auto number_or = [](const JsonField& parent, std::string_view key, double otherwise) {
    const std::optional<JsonField> field = parent.Find(std::string(key));
    return field ? NotNegative(*field) : otherwise;
  };
  calibration.shape_error_um = root["shape_error_um"].Number();
  calibration.corrected_shape_error_um =
      number_or(root, "corrected_shape_error_um", calibration.shape_error_um);
  calibration.budget_um[Source::kNoise] = calibration.shape_error_um;
  if (const std::optional<JsonField> budget = root.Find("error_budget_um")) {
    for (const SourceFacts& facts : kSources)
      calibration.budget_um[facts.source] = number_or(*budget, facts.name, 0);
  }
  calibration.model_limit_um = number_or(root, "model_limit_um", 0);
  calibration.scale_sigma = number_or(root, "scale_sigma", kPrintScaleSigma);
  calibration.volume = VolumeFromJson(root);
}

void AddFullModel(const Calibration& calibration, Json& json) {
  if (!calibration.model) return;
  const auto& [bundle, noise] = *calibration.model;
  json["corrected"] = RigWithFieldsToJson(calibration.corrected);
  Json& model = json["model"];
  model["least_squares"] = calibration.least_squares;
  model["ordinary_parameters"] = JsonList(RigParameters(calibration.rig));
  AddPoses(bundle.rig, model);
  model["noise_px"] = bundle.noise_px;
  for (const EffectFacts& facts : kEffects)
    model["sizes"][std::string(facts.name)] = bundle.sizes[facts.effect];
  model["point_noise"] = {{"usual_depth_mm", noise.usual_depth_mm},
                          {"usual", JsonList(noise.usual)},
                          {"slopes", JsonList(noise.slopes)}};
  for (const PosedPair& pair : bundle.pairs)
    model["pairs"].push_back(PairWeightsToJson(pair, bundle.rig.CameraCount()));
  if (bundle.given) model["given"] = BeliefToJson(*bundle.given);
}

void ReadFullModel(const JsonField& root, Calibration& calibration) {
  calibration.corrected = calibration.rig;
  calibration.least_squares = true;
  const std::optional<JsonField> model = root.Find("model");
  if (!model) return;
  const std::optional<Rig> corrected =
      CorrectedRig(root, *model, calibration.rig, calibration.findings);
  if (!corrected) {
    calibration.corrected_shape_error_um = calibration.shape_error_um;
    return;
  }
  calibration.corrected = *corrected;
  if (calibration.corrected.cameras[kLeft].field.size() == 0)
    root["corrected"]["cameras"].Reject("a list of cameras that have field_px");
  calibration.least_squares = (*model)["least_squares"].Flag();
  calibration.model = std::make_shared<const FullModel>(ModelFromJson(*model, calibration));
}

}  // namespace ghostboard
