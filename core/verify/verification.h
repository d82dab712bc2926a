#pragma once

#include <map>
#include <string>

#include "core/result/calibration_file.h"
#include "core/solve/judgement.h"
#include "core/verify/length_check.h"
#include "core/verify/motion_check.h"
#include "core/verify/pose_correction.h"
#include "core/verify/speckle_measures.h"

namespace ghostboard {

struct PairCheck {
  std::string name;
  EpipolarCheck epipolar;
  std::optional<MotionCheck> motion{};  ///< Of a specimen, after the first pair.
  std::optional<LengthCheck> length{};  ///< Of a target.
};

/// How a calibration fits some pairs that it was not made from.
struct Verification {
  Rig rig;
  std::vector<PairCheck> pairs;  ///< At least one.
  /// The calibration's own epipolar error on its target, if it tells.
  double own_epipolar_px = 0;
  PoseCorrection correction;
  std::vector<std::string> notes;

  // Of a specimen.
  Stereo<SpeckleMeasures> speckle;
  int subset_px = 0;
  int rejected = 0;  ///< Matches of the first pair that disagree with their neighbours.

  // Of a target.
  std::optional<Target> target;
  bool pitch_known = true;  ///< Otherwise the target's pitch is the one that was measured.

  [[nodiscard]] const EpipolarCheck& First() const { return pairs[0].epipolar; }
  /// The most systematic epipolar error that passes.
  [[nodiscard]] double EpipolarLimitPx() const;
  /// Pooled over the pairs at rest or, without any, those in rigid motion.
  [[nodiscard]] std::optional<Vector3d> NoiseFloorMm() const;
  /// The pair in that state with the most strain, or null.
  [[nodiscard]] const MotionCheck* MostStrained(SpecimenState state) const;
  /// Each figure's median over the pairs.
  [[nodiscard]] std::optional<LengthCheck> TypicalLength() const;
  /// Whether the correction is small, and leaves an error that does not fail.
  [[nodiscard]] bool CanBeCorrected() const;
  [[nodiscard]] bool WantsCorrection() const;
  /// The error at the top of a map's colour scale.
  [[nodiscard]] double MapRangePx() const {
    return std::max(3 * EpipolarLimitPx(), 1.5 * First().rms_px);
  }
};

Judgement Judge(const Verification& verification);
/// Of a rig whose cameras were checked two by two: the worst, and the camera that all failures
/// share.
Judgement Judge(const std::map<CameraPair, Verification>& verifications, CameraSet all);

/// The calibration with the corrected pose, and a finding that says so. Throws InputError if the
/// rig has moved too far for that, or if no turn explains the error.
LoadedRig Corrected(LoadedRig loaded, const Verification& verification);

}  // namespace ghostboard
