#include "core/solve/diagnosis.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/text.h"
#include "core/geometry/common_view.h"
#include "core/geometry/field_of_view.h"
#include "core/geometry/shape_error.h"
#include "core/solve/assessment.h"
#include "core/solve/coverage.h"
#include "core/solve/judgement.h"
#include "core/solve/normal_equations.h"
#include "core/solve/perspective.h"
#include "core/solve/prior.h"

namespace ghostboard {
namespace {

using Findings = std::vector<Finding>;

/// The number of pairs that differ from every earlier one by a visible tilt or move.
int DistinctPairCount(const Calibration& calibration) {
  constexpr double kVisibleTiltDeg = 2;
  constexpr double kVisibleMove = 0.03;  // Of the target's diagonal.
  const Vector3d centre = TargetCentre(calibration.target);
  const double size_mm = PatternBounds(calibration.target).diagonal().norm();
  std::vector<Pose> distinct;
  for (const PairResult& pair : calibration.pairs) {
    const Pose& pose = pair.left_from_target;
    const auto alike = [&](const Pose& other) {
      return AngleBetween(pose.rotation.col(2), other.rotation.col(2)) < Radians(kVisibleTiltDeg) &&
             (pose * centre - other * centre).norm() < kVisibleMove * size_mm;
    };
    if (calibration.Uses(pair) && std::ranges::none_of(distinct, alike)) distinct.push_back(pose);
  }
  return Count(distinct);
}

void CheckViews(const Calibration& calibration, Findings& findings) {
  constexpr int kFewestForLenses = 5;
  constexpr int kFewestForPoses = 3;
  constexpr double kLeastTiltRangeDeg = 15;
  constexpr double kLeastCoverage = 0.4;
  const bool estimated = calibration.intrinsics == IntrinsicsAre::kEstimated;
  const int enough = estimated ? kFewestForLenses : kFewestForPoses;
  const int distinct = DistinctPairCount(calibration);
  if (distinct < enough && distinct < calibration.pairs_used) {
    findings.push_back({FindingCode::kRepeatedView,
                        fmt::format("The {} pairs show only {} of the target, so the sigmas are "
                                    "too small. Capture it in other places and at other tilts.",
                                    calibration.pairs_used, Counted(distinct, "different pose"))});
  } else if (calibration.pairs_used < enough) {
    findings.push_back({FindingCode::kFewPairs,
                        fmt::format("{} pairs are too few to check the result. Capture at least 8.",
                                    calibration.pairs_used)});
  }
  if (!estimated) return;

  double widest_deg = 0;
  for (const PairResult& a : calibration.pairs) {
    for (const PairResult& b : calibration.pairs) {
      widest_deg = std::max(widest_deg, Degrees(AngleBetween(a.left_from_target.rotation.col(2),
                                                             b.left_from_target.rotation.col(2))));
    }
  }
  if (widest_deg < kLeastTiltRangeDeg) {
    findings.push_back(
        {FindingCode::kLowTilt,
         fmt::format(
             "The target's tilt differs by only {:.0f}° between pairs, which leaves the focal "
             "lengths and the depth scale poorly known. Capture pairs with it tilted by 20° to 40° "
             "up, down, left and right.",
             widest_deg)});
  }
  const double coverage = LeastCoverage(calibration);
  if (coverage < kLeastCoverage) {
    findings.push_back(
        {FindingCode::kLowCoverage,
         fmt::format(
             "The target reached only {:.0f} % of the common view; beyond that the lens "
             "model is a guess. Capture pairs with it near the edges and corners of the images.",
             100 * coverage)});
  }
}

/// The share of the RMS error that one Gauss-Newton step would leave: sqrt(1 - g^T H^-1 g / value).
double RmsShareWithLensesFreed(Bundle bundle) {
  bundle.intrinsics = IntrinsicsAre::kEstimated;
  bundle.given = nullptr;
  const BundleLayout layout(bundle);
  BlockEquations equations = Linearise(bundle, layout);
  Prior(bundle, layout).AddTo(equations, bundle.noise_px);
  const std::optional<BlockFactor> factor = BlockFactor::Of(equations);
  if (!factor) return 1;
  const double gain = equations.gradient.dot(factor->Solve(equations.gradient).col(0));
  return std::sqrt(std::max(1 - gain / equations.value, 0.0));
}

/// How far the given ordinary cameras are from the full models that came with them.
double GivenMisfitPx(const Bundle& bundle, const Calibration& calibration) {
  double worst_px = 0;
  for (const int side : bundle.rig.Sides()) {
    const Camera& ordinary = bundle.rig.cameras[side];
    const double depth_mm = calibration.volume.depth_mm.At(0.5);
    const double error_um = ShapeDifferenceUm(Rig({ordinary}), Rig({bundle.given->cameras[side]}),
                                              {calibration.volume.depth_mm});
    if (std::isfinite(error_um))
      worst_px = std::max(worst_px, error_um / 1000 / depth_mm * ordinary.fx);
  }
  return worst_px;
}

void CheckLenses(const Bundle& bundle, const Calibration& calibration, Findings& findings) {
  // Given intrinsics are blamed if freeing them leaves less than this share of the error.
  constexpr double kClearlyLess = 0.8;
  constexpr double kMostRmsPx = 1;
  for (const int side : calibration.rig.Sides()) {
    const Camera& camera = calibration.rig.cameras[side];
    if (!FieldOfView(camera).FoldsInsideImage()) continue;
    findings.push_back(
        {FindingCode::kLensFolds,
         fmt::format("{}'s {} lens model folds back before the image "
                     "corners, so it is wrong there. Capture pairs with "
                     "the target in the corners, or choose another lens model.",
                     Capitalised(calibration.rig.NameOf(side)), LensName(camera.lens))});
  }
  if (calibration.intrinsics == IntrinsicsAre::kFixed) {
    const double ratio = RmsShareWithLensesFreed(bundle);
    const double excess_px = calibration.errors.rms_px * std::sqrt(1 - Square(ratio));
    if (ratio < kClearlyLess && calibration.errors.rms_px > kNegligiblePx &&
        excess_px > GivenMisfitPx(bundle, calibration)) {
      findings.push_back(
          {FindingCode::kIntrinsicsMismatch,
           fmt::format("The given intrinsics do not fit these images: the error is {:.2g} px, and "
                       "would be about {:.2g} px with them estimated. They may be from other "
                       "cameras, swapped, or from before a "
                       "refocus. Calibrate without them.",
                       calibration.errors.rms_px, ratio * calibration.errors.rms_px)});
      return;
    }
  }
  if (calibration.errors.rms_px > kMostRmsPx) {
    findings.push_back(
        {FindingCode::kHighResidual,
         fmt::format(
             "The reprojection error is {:.2g} px, where a sound calibration has well under 1 px. "
             "Check the focus, that both cameras expose at the same moment, that the target is "
             "rigid, and the lens model.",
             calibration.errors.rms_px)});
    return;
  }
  // Each pair's slip takes up such a disagreement, so the reprojection error does not show it.
  constexpr double kMostEpipolarPx = 0.5;
  constexpr double kMostEpipolarPerRms = 4;
  if (calibration.errors.epipolar_rms_px >
      std::max(kMostEpipolarPx, kMostEpipolarPerRms * calibration.errors.rms_px)) {
    findings.push_back(
        {FindingCode::kHighResidual,
         fmt::format("The two views of a pair disagree by {:.2g} px. Trigger the cameras together "
                     "or rest the target on something, and check that the rig is stiff.",
                     calibration.errors.epipolar_rms_px)});
  }
}

void CheckTarget(const Bundle& bundle, const Calibration& calibration, Findings& findings) {
  constexpr double kNoticedBow = 1e-3;  // Of the target's diagonal.
  // The bow is the quadratic through the heights: single points' offsets are no bow.
  TargetShape bowed = bundle.shape;
  bowed.SetPoints(calibration.target_points);
  bowed.Smooth(bowed.modes->BowCount());
  Interval height_mm;
  const std::vector<Vector3d> points = bowed.Points();
  for (const Vector3d& point : std::span(points).first(calibration.target.PointCount()))
    height_mm = {std::min(height_mm.min, point.z()), std::max(height_mm.max, point.z())};
  const double bow_mm = height_mm.max - height_mm.min;
  if (bow_mm > kNoticedBow * PatternBounds(calibration.target).diagonal().norm()) {
    findings.push_back({FindingCode::kBowedTarget,
                        fmt::format("The target is {:.2g} mm out of flat. Its shape was measured "
                                    "and allowed for, which holds as long as it does not "
                                    "flex. A stiffer plate is safer.",
                                    bow_mm)});
  }
}

void CheckStretch(const Calibration& calibration, bool scale_measured, Findings& findings) {
  constexpr double kNoticed = 2 * kPrintScaleSigma;
  constexpr double kGrave = 0.01;
  const Target& target = calibration.target;
  const Vector2d pitches_mm =
      target.pitch_mm * RowAndColumnMm(target, calibration.target_points)
                            .cwiseQuotient(RowAndColumnMm(target, TargetPoints(target)));
  const double stretch = pitches_mm.maxCoeff() / pitches_mm.minCoeff() - 1;
  // A fit that is wrong for another reason bends the target too.
  const auto spoils_fit = [](const Finding& finding) {
    return finding.code == FindingCode::kLowTilt || (IsWarning(finding) && !WantsPairs(finding));
  };
  if (stretch <= kNoticed || std::ranges::any_of(findings, spoils_fit)) return;
  const std::string seen = fmt::format(
      "The target is stretched one way by {} %: its pitch comes out at {} mm along the rows and {} "
      "mm down the columns. ",
      Figures(100 * stretch, 2), Figures(pitches_mm.x(), 5), Figures(pitches_mm.y(), 5));
  findings.push_back(
      {stretch > kGrave && !scale_measured ? FindingCode::kScaleInDoubt
                                           : FindingCode::kStretchedTarget,
       seen + (scale_measured ? "That was allowed for."
                              : "Images cannot show which is right, so every length may be off by "
                                "up to that much. Measure a row, and calibrate with "
                                "--measured-row.")});
}

void CheckPerspective(const Calibration& calibration, Findings& findings) {
  // Beyond this relative sigma of a focal length, the sign of 1 / f is not known.
  constexpr double kMostRelativeSigma = 0.25;
  // A fit that runs off towards an endless focal length stops anywhere, and understates its sigma.
  constexpr double kMostIfRunOff = 0.05;
  const auto has = [&](std::initializer_list<FindingCode> codes) {
    return std::ranges::find_first_of(findings, codes, {}, &Finding::code) != findings.end();
  };
  // These explain a poorly known focal length already.
  if (has({FindingCode::kLowTilt, FindingCode::kFewPairs, FindingCode::kRepeatedView})) return;
  const bool ran_off = has({FindingCode::kNotConverged, FindingCode::kHighResidual}) &&
                       std::ranges::any_of(calibration.rig.cameras, IsVeryLong);
  if (std::ranges::none_of(calibration.rig.cameras, IsTelecentric) &&
      RelativeFocalSigma(calibration) < (ran_off ? kMostIfRunOff : kMostRelativeSigma))
    return;
  findings.push_back(
      {FindingCode::kNoPerspective,
       fmt::format("{}. The mirrored rig may fit them as well, so depth may be reversed, and the "
                   "baseline means nothing. Ghostboard has no telecentric model; behind long "
                   "ordinary lenses, tilt the target further.",
                   kNoPerspectiveCause)});
}

void CheckBlur(const Bundle& bundle, Findings& findings) {
  PerCamera<double> usual_px{};
  for (const int side : bundle.rig.Sides()) usual_px[side] = UsualBlurPx(bundle.pairs, side);
  std::vector<std::string> names;
  for (const PosedPair& pair : bundle.pairs) {
    const auto blurred = [&](int side) {
      return usual_px[side] > 0 && pair.blur_px[side] > UnusualBlurPx(usual_px[side]);
    };
    if (std::ranges::any_of(bundle.rig.Sides(), blurred) &&
        (names.empty() || names.back() != pair.name))
      names.push_back(pair.name);
  }
  if (names.empty()) return;
  findings.push_back(
      {FindingCode::kBlurredPair, fmt::format("{} {} {} over twice as blurred as the others. Hold "
                                              "the target still and within the depth of field.",
                                              names.size() == 1 ? "Pair" : "Pairs", Listed(names),
                                              names.size() == 1 ? "is" : "are")});
}

void CheckMounting(const Rig& rig, Findings& findings) {
  // Each is about halfway to a quarter turn.
  constexpr double kMostRollDeg = 45;
  constexpr double kLeftwardCosine = 0.7;
  const double roll_deg = std::abs(Degrees(RollRad(rig.RightFromLeft().rotation)));
  const Vector3d towards_right = rig.Position(kRight).normalized();
  if (roll_deg > kMostRollDeg) {
    findings.push_back({FindingCode::kCameraTurned,
                        fmt::format("One camera is turned by {:.0f}° against the other, about its "
                                    "axis. The calibration allows for that.",
                                    roll_deg)});
  } else if (towards_right.x() < -kLeftwardCosine) {
    findings.push_back({FindingCode::kCamerasSwapped,
                        "Camera 0, called left, is on the right as the images have it. The "
                        "calibration is right for that order: keep it when measuring."});
  }
}

}  // namespace

std::optional<Finding> WhereItHolds(const Calibration& calibration) {
  constexpr double kWholly = 0.98;
  constexpr double kClearlyLess = 0.5;
  const double covered = LeastCoverage(calibration);
  if (calibration.volume.region || covered > kWellCovered) return std::nullopt;
  std::array<std::vector<double>, 2> pixels;
  for (const PairResult& pair : calibration.pairs) {
    for (const PointResult& point : pair.points[kLeft]) {
      for (const int axis : {0, 1}) pixels[axis].push_back(point.pixel[axis]);
    }
  }
  // The largest box of ever fewer of the points that lies within their outline.
  Calibration inner = calibration;
  for (const double left_out : {0.002, 0.005, 0.01, 0.02, 0.05, 0.1}) {
    const auto at = [&](int axis, double fraction) {
      return static_cast<int>(std::max(Quantile(pixels[axis], fraction), 0.0));
    };
    const Region box{.size = {.width = at(0, 1 - left_out) - at(0, left_out),
                              .height = at(1, 1 - left_out) - at(1, left_out)},
                     .x = at(0, left_out),
                     .y = at(1, left_out)};
    inner.volume.region = box;
    if (LeastCoverage(inner) < kWholly || !RegionProblem(&calibration, box).empty()) continue;
    const double error_um = ShapeErrorInUm(calibration, inner.volume);
    if (error_um > kClearlyLess * calibration.shape_error_um) break;
    return Finding{
        FindingCode::kPartlyCovered,
        fmt::format("Most of the error lies where the target never was. In the region {} "
                    "of camera 0's image it is about {} µm: measure there, or capture pairs in the "
                    "corners.",
                    RegionText(box), Figures(error_um, 2))};
  }
  return std::nullopt;
}

std::vector<Finding> Diagnose(const Calibration& calibration, const SolveNotes& notes,
                              bool scale_measured) {
  const Bundle& bundle = *calibration.reported;
  Findings findings = notes.findings;
  if (!notes.converged) {
    findings.push_back({FindingCode::kNotConverged,
                        "The fit did not converge, so neither the cameras nor their errors can be "
                        "relied on. Capture more pairs at other tilts, or choose a lens model with "
                        "fewer terms."});
  }
  CheckViews(calibration, findings);
  CheckLenses(bundle, calibration, findings);
  CheckPerspective(calibration, findings);
  CheckTarget(bundle, calibration, findings);
  CheckStretch(calibration, scale_measured, findings);
  CheckBlur(bundle, findings);
  if (bundle.rig.CameraCount() == 2) CheckMounting(bundle.rig, findings);
  for (const PosedPair& pair : bundle.pairs) {
    if (!notes.noisy_pairs.contains(pair.name)) continue;
    findings.push_back(
        {FindingCode::kNoisyPair,
         fmt::format("Pair {} fits several times worse than the others and was given less weight. "
                     "The target may have moved slightly between its two exposures.",
                     pair.name)});
  }
  for (const DroppedPair& pair : notes.dropped_pairs) {
    const bool views_count = std::ranges::count(bundle.pairs, pair.name, &PosedPair::name) > 0;
    findings.push_back(
        {FindingCode::kPairDropped,
         fmt::format("Pair {} was left out: {}.{}", pair.name, pair.reason,
                     views_count ? " Its images still count for the intrinsics." : "")});
  }
  return findings;
}

}  // namespace ghostboard
