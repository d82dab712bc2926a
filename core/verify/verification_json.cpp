#include "core/files/json.h"
#include "core/target/target_spec.h"
#include "core/verify/description.h"

namespace ghostboard {
namespace {

Json EpipolarJson(const EpipolarCheck& check) {
  return {
      {"matches", check.matches.size()},         {"epipolar_rms_px", check.rms_px},
      {"epipolar_mean_px", check.mean_px},       {"epipolar_offset_px", check.offset_px},
      {"epipolar_scatter_px", check.scatter_px}, {"epipolar_systematic_px", check.systematic_px}};
}

Json LengthJson(const LengthCheck& length, bool pitch_known) {
  return {{"scale_error", pitch_known ? Json(length.scale_error) : Json()},
          {"length_error_um", 1000 * length.length_rms_mm},
          {"spacing_mm", length.spacing_mm},
          {"spacing_sigma_mm", length.spacing_sigma_mm},
          {"flatness_um", 1000 * length.flatness_mm}};
}

Json PairCheckJson(const PairCheck& pair, bool pitch_known) {
  Json json = {{"name", pair.name}};
  json.update(EpipolarJson(pair.epipolar));
  if (pair.length) json.update(LengthJson(*pair.length, pitch_known));
  if (const std::optional<MotionCheck>& motion = pair.motion) {
    json.update({{"specimen", StateName(motion->state)},
                 {"shift_mm", motion->shift_mm},
                 {"turn_deg", motion->turn_deg},
                 {"scatter_um", JsonList(Vector3d(1000 * motion->deformation.scatter_mm))},
                 {"strain_ue", motion->deformation.strain_ue},
                 {"peak_strain_ue", motion->deformation.peak_strain_ue},
                 {"strain_limit_ue", motion->StrainLimitUe()}});
  }
  return json;
}

Json MapJson(const EpipolarMap& map) {
  Json rows = Json::array();
  for (int place = 0; place < Count(map.errors_px); ++place) {
    if (place % map.cells.width == 0) rows.push_back(Json::array());
    const std::optional<double>& error = map.errors_px[place];
    rows.back().push_back(error ? Json(std::round(*error * 1e4) / 1e4) : Json());
  }
  return {{"cell_px", map.cell_px}, {"epipolar_px", rows}};
}

void AddSpecimenJson(const Verification& verification, Json& json) {
  json["subset_px"] = verification.subset_px;
  json["matches_rejected"] = verification.rejected;
  for (const SpeckleMeasures& speckle : verification.speckle) {
    json["speckle"].push_back({{"mean_intensity", speckle.mean_intensity},
                               {"mean_intensity_gradient", speckle.mean_gradient},
                               {"saturation", speckle.saturated},
                               {"histogram", JsonList(speckle.histogram)}});
  }
  const std::optional<Vector3d> noise = verification.NoiseFloorMm();
  json["noise_floor_um"] = noise ? JsonList(Vector3d(1000 * *noise)) : Json();
  const MotionCheck* rigid = verification.MostStrained(SpecimenState::kMoved);
  if (rigid == nullptr) rigid = verification.MostStrained(SpecimenState::kAtRest);
  json["false_strain_ue"] = rigid != nullptr ? Json(rigid->deformation.strain_ue) : Json();
}

Json VerdictJson(const Judgement& judgement) {
  return {{"verdict", judgement.grade == Grade::kSound      ? "pass"
                      : judgement.grade == Grade::kMarginal ? "marginal"
                                                            : "fail"},
          {"reason", judgement.reason}};
}

Json WholeJson(const Verification& verification) {
  constexpr int kMapCells = 16;  // Along the longer side.
  Json json = EpipolarJson(verification.First());
  json.update(VerdictJson(Judge(verification)));
  const PoseCorrection& correction = verification.correction;
  json["correction"] = {{"possible", verification.CanBeCorrected()},
                        {"turn_deg", correction.turn_deg},
                        {"turns_held", correction.held},
                        {"epipolar_rms_px", correction.after.rms_px}};
  if (verification.target) {
    json["target"] = TargetSpec(*verification.target);
    json.update(LengthJson(*verification.TypicalLength(), verification.pitch_known));
  } else {
    AddSpecimenJson(verification, json);
  }
  for (const PairCheck& pair : verification.pairs)
    json["pairs"].push_back(PairCheckJson(pair, verification.pitch_known));
  json["map"] =
      MapJson(MapEpipolar(verification.First(), verification.rig.cameras[kLeft].size, kMapCells));
  json["notes"] = Remarks(verification);
  return json;
}

}  // namespace

std::string VerificationJson(const Verification& verification) {
  return JsonText(WholeJson(verification));
}

std::string VerificationJson(const std::map<CameraPair, Verification>& verifications,
                             CameraSet all) {
  Json json = WholeJson(verifications.begin()->second);
  json.update(VerdictJson(Judge(verifications, all)));
  for (const auto& [cameras, verification] : verifications) {
    json["camera_pairs"].push_back({{"cameras", cameras}});
    json["camera_pairs"].back().update(WholeJson(verification));
  }
  return JsonText(json);
}

std::string VerificationJson(const CameraCheck& check) {
  Json json = {
      {"images", check.images}, {"points", check.points}, {"reprojection_rms_px", check.rms_px}};
  json.update(VerdictJson(Judge(check)));
  return JsonText(json);
}

}  // namespace ghostboard
