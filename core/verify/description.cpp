#include "core/verify/description.h"

#include <fmt/core.h>

#include "core/base/text.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

std::string Microns(double mm) { return Figures(1000 * mm, 2); }

void AddTargetRows(const Verification& verification, TextRows& rows) {
  const LengthCheck length = *verification.TypicalLength();
  rows.push_back({"Target", TargetSpec(*verification.target) +
                                (verification.pitch_known ? "" : ", at the pitch measured")});
  if (verification.pitch_known)
    rows.push_back({"Scale error", fmt::format("{:+.0f} µm per metre", 1e6 * length.scale_error)});
  rows.push_back(
      {"Length error", Microns(length.length_rms_mm) + " µm RMS between any two points"});
  rows.push_back({"Spacing", WithSigma(length.spacing_mm, length.spacing_sigma_mm) + " mm"});
  rows.push_back({"Flatness", Microns(length.flatness_mm) + " µm RMS"});
}

void AddSpecimenRows(const Verification& verification, TextRows& rows) {
  const auto& [left, right] = verification.speckle;
  rows.push_back({"Mean intensity", fmt::format("{:.0f} left, {:.0f} right, of 255",
                                                left.mean_intensity, right.mean_intensity)});
  rows.push_back({"Mean intensity gradient", fmt::format("{:.1f} left, {:.1f} right",
                                                         left.mean_gradient, right.mean_gradient)});
  rows.push_back({"Saturated", fmt::format("{:.2f} % left, {:.2f} % right", 100 * left.saturated,
                                           100 * right.saturated)});
  if (const std::optional<Vector3d> noise = verification.NoiseFloorMm()) {
    rows.push_back({"Noise floor", fmt::format("x {}, y {}, z {} µm", Microns(noise->x()),
                                               Microns(noise->y()), Microns(noise->z()))});
  }
  if (const MotionCheck* rest = verification.MostStrained(SpecimenState::kAtRest))
    rows.push_back({"Strain at rest", Figures(rest->deformation.strain_ue, 2) + " µε"});
  if (const MotionCheck* moved = verification.MostStrained(SpecimenState::kMoved)) {
    rows.push_back({"False strain", fmt::format("{} µε after {} mm and {:.2f}°",
                                                Figures(moved->deformation.strain_ue, 2),
                                                Figures(moved->shift_mm, 2), moved->turn_deg)});
  }
  if (const MotionCheck* loaded = verification.MostStrained(SpecimenState::kDeformed)) {
    rows.push_back({"Deformed", Figures(loaded->deformation.strain_ue, 2) +
                                    " µε, too much to be the calibration's"});
  }
}

}  // namespace

TextRows FigureRows(const Verification& verification) {
  const EpipolarCheck& first = verification.First();
  TextRows rows = {
      {"Matches", verification.target
                      ? fmt::format("{} in the first pair", first.matches.size())
                      : fmt::format("{} subsets of {} px ({} rejected)", first.matches.size(),
                                    verification.subset_px, verification.rejected)},
      {"Epipolar error", fmt::format("{:.3f} px RMS, {:.3f} px mean", first.rms_px, first.mean_px)},
      {"Offset and scatter",
       fmt::format("{:+.3f} px, {:.3f} px", first.offset_px, first.scatter_px)}};
  if (verification.target)
    AddTargetRows(verification, rows);
  else
    AddSpecimenRows(verification, rows);
  return rows;
}

TextRows PairRows(const Verification& verification) {
  TextRows rows = {{"Pair", "matches", "epipolar px"}};
  const auto add = [&](std::initializer_list<std::string> cells) {
    rows.back().insert(rows.back().end(), cells);
  };
  if (verification.target)
    add({"scale µm/m", "length µm", "flatness µm"});
  else
    add({"shift mm", "turn °", "scatter µm", "strain µε", "specimen"});
  for (const PairCheck& pair : verification.pairs) {
    rows.push_back({pair.name, std::to_string(pair.epipolar.matches.size()),
                    fmt::format("{:.3f}", pair.epipolar.rms_px)});
    if (const std::optional<LengthCheck>& length = pair.length) {
      add({fmt::format("{:+.0f}", 1e6 * length->scale_error), Microns(length->length_rms_mm),
           Microns(length->flatness_mm)});
    } else if (const std::optional<MotionCheck>& motion = pair.motion) {
      add({fmt::format("{:.4f}", motion->shift_mm), fmt::format("{:.3f}", motion->turn_deg),
           Microns(motion->deformation.scatter_mm.norm()),
           Figures(motion->deformation.strain_ue, 2), std::string(StateName(motion->state))});
    } else {
      add({"", "", "", "", "reference"});
    }
  }
  return rows;
}

std::vector<std::string> Remarks(const Verification& verification) {
  constexpr double kMostSaturated = 0.01;
  constexpr double kLeastGradient = 4;  // Grey levels of 255 per pixel.
  std::vector<std::string> advice = verification.notes;
  if (verification.target) return advice;
  for (const int side : kSides) {
    const SpeckleMeasures& speckle = verification.speckle[side];

    if (speckle.saturated > kMostSaturated) {
      advice.push_back(
          fmt::format("The {} view is clipped over {:.0f} % of the specimen: shorten its exposure.",
                      SideName(side), 100 * speckle.saturated));
    } else if (speckle.mean_gradient < kLeastGradient) {
      advice.push_back(fmt::format("The {} view's pattern is faint: add light, or check the focus.",
                                   SideName(side)));
    }
  }
  return advice;
}

}  // namespace ghostboard
