#include "core/verify/verification.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/geometry/shape_error.h"
#include "core/verify/check_judgement.h"

namespace ghostboard {
namespace {

constexpr double kMostTurnDeg = 1;
constexpr double kMostScaleError = 1e-3;

/// Of the first pair of a specimen, and of the typical pair of a target.
double SystematicPx(const Verification& verification) {
  if (!verification.target) return verification.First().systematic_px;
  std::vector<double> errors(verification.pairs.size());
  std::ranges::transform(verification.pairs, errors.begin(),
                         [](const PairCheck& pair) { return pair.epipolar.systematic_px; });
  return Median(errors);
}

/// Of those whose systematic error is above that.
std::vector<std::string> PairsBeyond(const Verification& verification, double limit_px) {
  std::vector<std::string> names;
  for (const PairCheck& pair : verification.pairs) {
    if (pair.epipolar.systematic_px > limit_px) names.push_back(pair.name);
  }
  return names;
}

std::string OfSomePairs(const std::vector<std::string>& names, double limit_px) {
  return fmt::format(
      "In {} {}, the views disagree systematically by more than {:.3g} px. A camera has moved "
      "between pairs, or something moved between the two exposures.",
      names.size() == 1 ? "pair" : "pairs", Listed(names), limit_px);
}

std::string Remedy(const Verification& verification) {
  if (!verification.CanBeCorrected()) {
    return "No slight turn of the cameras explains it. Check that this is the calibration of these "
           "cameras, and that no lens was touched; then calibrate again.";
  }
  return fmt::format(
      "A turn of the cameras by {}° would leave {} px RMS: correct the calibration, or better "
      "calibrate again.",
      Figures(verification.correction.turn_deg, 2),
      Figures(verification.correction.after.rms_px, 2));
}

std::string WhatIsNotShown(const Verification& verification) {
  if (verification.target && verification.pitch_known) return "That cannot show a wrong pitch.";
  std::string text = "That cannot show a wrong pitch, or a small change of the stereo angle.";
  if (const MotionCheck* motion = verification.MostStrained(SpecimenState::kMoved)) {
    text += fmt::format(
        " A rigid motion of {} mm and {:.2f}° showed a false strain of {} µε; a larger one may "
        "show more.",
        Figures(motion->shift_mm, 2), motion->turn_deg, Figures(motion->deformation.strain_ue, 2));
  }
  return text;
}

}  // namespace

double Verification::EpipolarLimitPx() const {
  // What DIC practice expects of a sound rig. No rig does better than it did on its own target.
  constexpr double kUsualPx = 0.05;
  constexpr double kMostPx = 0.25;
  return std::max(kUsualPx, std::min(own_epipolar_px, kMostPx));
}

std::optional<Vector3d> Verification::NoiseFloorMm() const {
  for (const SpecimenState state : {SpecimenState::kAtRest, SpecimenState::kMoved}) {
    Vector3d squared = Vector3d::Zero();
    int count = 0;
    for (const PairCheck& pair : pairs) {
      if (!pair.motion || pair.motion->state != state) continue;
      squared += pair.motion->deformation.scatter_mm.cwiseAbs2();
      ++count;
    }
    if (count > 0) return (squared / count).cwiseSqrt();
  }
  return std::nullopt;
}

const MotionCheck* Verification::MostStrained(SpecimenState state) const {
  const MotionCheck* most = nullptr;
  for (const PairCheck& pair : pairs) {
    if (pair.motion && pair.motion->state == state &&
        (most == nullptr || pair.motion->deformation.strain_ue > most->deformation.strain_ue))
      most = &*pair.motion;
  }
  return most;
}

std::optional<LengthCheck> Verification::TypicalLength() const {
  if (!target) return std::nullopt;
  const auto median = [&](double LengthCheck::*figure) {
    std::vector<double> values(pairs.size());
    std::ranges::transform(pairs, values.begin(),
                           [&](const PairCheck& pair) { return *pair.length.*figure; });
    return Median(values);
  };
  return LengthCheck{.scale_error = median(&LengthCheck::scale_error),
                     .length_rms_mm = median(&LengthCheck::length_rms_mm),
                     .spacing_mm = median(&LengthCheck::spacing_mm),
                     .spacing_sigma_mm = median(&LengthCheck::spacing_sigma_mm),
                     .flatness_mm = median(&LengthCheck::flatness_mm)};
}

bool Verification::CanBeCorrected() const {
  return correction.turn_deg < kMostTurnDeg &&
         correction.after.systematic_px < kFailingMultiple * EpipolarLimitPx();
}

bool Verification::WantsCorrection() const {
  return SystematicPx(*this) > EpipolarLimitPx() && CanBeCorrected();
}

Judgement Judge(const Verification& verification) {
  const double systematic_px = SystematicPx(verification);
  const double limit_px = verification.EpipolarLimitPx();
  const double failing_px = kFailingMultiple * limit_px;
  const std::string epipolar = fmt::format(
      "The views disagree systematically by {:.3f} px, where up to {:.3g} px is sound. ",
      systematic_px, limit_px);
  if (systematic_px > failing_px)
    return CheckJudgement(Grade::kDoubtful, epipolar + Remedy(verification));

  // A hand-held target may well have moved in a few.
  constexpr int kPairsPerExcused = 5;
  const std::vector<std::string> failing = PairsBeyond(verification, failing_px);
  if (Count(failing) > (verification.target ? Count(verification.pairs) / kPairsPerExcused : 0))
    return CheckJudgement(Grade::kDoubtful, OfSomePairs(failing, failing_px));
  for (const PairCheck& pair : verification.pairs) {
    if (!pair.motion || !pair.motion->ShowsFalseStrain()) continue;
    return CheckJudgement(
        Grade::kDoubtful,
        fmt::format("Pair {} shows a false strain of {} µε, where noise explains up to {} µε. "
                    "Unless the specimen was loaded, calibrate again.",
                    pair.name, Figures(pair.motion->deformation.strain_ue, 2),
                    Figures(pair.motion->StrainLimitUe(), 2)));
  }
  const std::optional<LengthCheck> length = verification.TypicalLength();
  if (length && verification.pitch_known && std::abs(length->scale_error) > kMostScaleError) {
    return CheckJudgement(
        Grade::kDoubtful,
        fmt::format("Lengths come out {} % too {}. Check the target's pitch, here and in the "
                    "calibration; if both are right, calibrate again.",
                    Figures(100 * std::abs(length->scale_error), 2),
                    length->scale_error > 0 ? "long" : "short"));
  }
  if (systematic_px > limit_px)
    return CheckJudgement(Grade::kMarginal, epipolar + Remedy(verification));
  const double pair_limit_px = verification.target ? failing_px : limit_px;
  if (const std::vector<std::string> names = PairsBeyond(verification, pair_limit_px);
      !names.empty())
    return CheckJudgement(Grade::kMarginal, OfSomePairs(names, pair_limit_px));

  return CheckJudgement(Grade::kSound, epipolar + WhatIsNotShown(verification));
}

Judgement Judge(const std::map<CameraPair, Verification>& verifications, CameraSet all) {
  Judgement worst =
      CheckJudgement(Grade::kSound, "That is so for each two cameras that were checked.");
  CameraSet suspects = ~CameraSet();
  CameraSet cleared;
  for (const auto& [cameras, verification] : verifications) {
    const Judgement judgement = Judge(verification);
    const CameraSet both = SetOf(cameras);
    all &= ~both;
    if (judgement.grade == Grade::kSound) {
      cleared |= both;
      continue;
    }
    suspects &= both;
    if (worst.grade != Grade::kDoubtful)
      worst = {judgement.grade, judgement.headline, fmt::format("See {}.", CameraNames(both))};
  }
  if (suspects &= ~cleared; worst.grade != Grade::kSound && suspects.count() == 1)
    worst.reason =
        fmt::format("All that disagrees is {}, which has probably moved.", CameraNames(suspects));
  if (all.none()) return worst;
  const std::string unchecked = fmt::format("Nothing could be checked of {}.", CameraNames(all));
  if (worst.grade == Grade::kSound)
    return {Grade::kMarginal, "The calibration was checked in part", unchecked};
  worst.reason += " " + unchecked;
  return worst;
}

LoadedRig Corrected(LoadedRig loaded, const Verification& verification) {
  const PoseCorrection& correction = verification.correction;
  if (Judge(verification).grade == Grade::kDoubtful &&
      SystematicPx(verification) <= verification.EpipolarLimitPx())
    throw InputError("A turn of the cameras would not mend this failure. Nothing was written.",
                     "Calibrate again.");
  if (!verification.CanBeCorrected()) {
    throw InputError(
        fmt::format(
            "This is more than a slight bump: the best turn of the cameras is {}° and leaves "
            "{} px. Nothing was written.",
            Figures(correction.turn_deg, 2), Figures(correction.after.rms_px, 2)),
        "Calibrate again.");
  }
  if (loaded.digest) {
    Pose& corrected = loaded.digest->corrected.RightFromLeft();
    corrected = correction.rig.RightFromLeft() * loaded.rig.RightFromLeft().Inverse() * corrected;
  }
  loaded.rig = correction.rig;
  const auto error_um = [&](const Volume& volume) {
    double sum_um = 0;
    for (const Rig& rig : correction.within_a_sigma)
      sum_um = std::hypot(sum_um, ShapeDifferenceUm(rig, correction.rig, volume));
    return sum_um;
  };
  if (loaded.calibration)
    CorrectBump(*loaded.calibration, correction.rig.RightFromLeft(),
                error_um(loaded.calibration->volume));
  if (std::optional<Digest>& digest = loaded.digest) {
    for (double* figure : {&digest->shape_error_um, &digest->corrected_shape_error_um})
      *figure = std::hypot(*figure, error_um(digest->volume));
  }
  loaded.findings.push_back(
      {FindingCode::kPoseCorrected,
       fmt::format(
           "The cameras were turned by {}° to fit {} matches, whose epipolar error is now {} "
           "px RMS. The baseline's length was kept{}. Any shape error allows for the bump; sigmas "
           "and pair errors are those from before.",
           Figures(correction.turn_deg, 2), correction.after.matches.size(),
           Figures(correction.after.rms_px, 2),
           correction.held == 0
               ? ""
               : fmt::format(", and so were {} of the 5 turns, which they could not show",
                             correction.held))});
  return loaded;
}

}  // namespace ghostboard
