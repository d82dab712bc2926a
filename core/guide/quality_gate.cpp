#include "core/guide/quality_gate.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/numbers.h"
#include "core/base/text.h"

namespace ghostboard {
namespace {

/// Of the target's light parts. Clipping moves their edges.
constexpr double kMostClipped = 0.3;
/// A streak this many times the lens's blur adds a twentieth to a point's variance.
constexpr double kMostStreak = 1.5;
/// A slip is unnoticed up to twice the noise of a point, or this if that is more.
constexpr double kLeastSlipPx = 0.04;
/// A key may capture this many times as much harm, as nobody can press it at the stillest instant.
constexpr double kByHand = 2.5;
constexpr double kUnknownHarm = 1000;
/// What is assumed of cameras until they have been measured.
constexpr MotionCosts kUnmeasured{.lag_s = 0.002};
constexpr double kShortestExposureS = 0.003;
/// The error of timestamps, which is what a shift leaves of a lag.
constexpr double kClockErrorS = 0.0015;
/// A shift averages images, and the average of a target that turns is a smaller one.
constexpr double kMostTurnDegS = 4;

}  // namespace

std::string FlawText(const Verdict& verdict, int camera_count) {
  switch (verdict.flaw) {
    case Flaw::kSaturated:
      return CameraThing(verdict.side, camera_count, "image") + " is overexposed";
    case Flaw::kBlurred:
      return CameraThing(verdict.side, camera_count, "image") + " is blurred";
    case Flaw::kMoving:
      return "the target is moving";
    case Flaw::kSkewed:
      return fmt::format("the target moves in the {} ms between the exposures",
                         Figures(1000 * verdict.skew_s, 2));
    case Flaw::kNone:
      break;
  }
  return {};
}

std::string FlawRemedy(const Verdict& verdict) {
  switch (verdict.flaw) {
    case Flaw::kSaturated:
      return "Tilt it out of the glare, shorten the exposure or dim the light.";
    case Flaw::kBlurred:
      return "Hold the target where the lenses are focused.";
    case Flaw::kMoving:
      return "Hold it still.";
    case Flaw::kSkewed:
      return "Rest it on something.";
    case Flaw::kNone:
      break;
  }
  return {};
}

CueKind CueOfFlaw(Flaw flaw) {
  return flaw == Flaw::kSaturated ? CueKind::kTooBright : CueKind::kBlurred;
}

double MostBlurPx(double spacing_px, double usual_px) {
  // The larger of these is allowed.
  constexpr double kAtAnySpacingPx = 2.5;
  constexpr double kOfSpacing = 0.1;
  const double most_px = std::max(kAtAnySpacingPx, kOfSpacing * spacing_px);
  return usual_px > 0 ? std::min(most_px, UnusualBlurPx(usual_px)) : most_px;
}

void QualityGate::Expect(const std::vector<ObservedPair>& pairs) {
  for (const int side : Sides(kMostCameras)) usual_blur_px_[side] = UsualBlurPx(pairs, side);
}

void QualityGate::JudgeMotion(const Sighting& sighting, CameraSet cameras, Verdict& verdict) const {
  constexpr double kJitterSigmas = 4;
  constexpr double kTimestampErrorFrames = 0.05;
  constexpr double kSharpestPx = 0.5;
  const std::optional<MotionCosts> measured =
      cameras.count() > 1 ? meter_.Costs() : meter_.Costs().value_or(MotionCosts());
  MotionCosts costs = measured.value_or(kUnmeasured);
  if (!measured) costs.lag_s = std::max(costs.lag_s, verdict.skew_s);
  const double gap_s = trail_.GapS();
  const double speed_px_s = trail_.SpeedPxS(0).value_or(0);
  const double most_slip_px = std::max(kLeastSlipPx, calibration_ ? 2 * calibration_->noise_px : 0);
  const double slip_px = std::hypot(speed_px_s * costs.lag_s, costs.jitter_px);
  verdict.slip_px = speed_px_s * (verdict.skew_s + kTimestampErrorFrames * gap_s) +
                    kJitterSigmas * costs.jitter_px;

  const double sharp_px =
      std::min(sighting.quality[FirstPairOf(cameras)[0]].blur_px, verdict.blur_px);
  const double streak = speed_px_s * std::max(costs.exposure_s, kShortestExposureS) /
                        (kMostStreak * std::max(sharp_px, kSharpestPx));
  const double smear = std::max(streak, speed_px_s * costs.warp_s / most_slip_px);
  if (verdict.flaw == Flaw::kNone && std::max(smear, slip_px / most_slip_px) > kByHand)
    verdict.flaw = verdict.skew_s > kUnmeasured.lag_s ? Flaw::kSkewed : Flaw::kMoving;

  // Slower frames are too few to smooth.
  verdict.needs_shift =
      (!measured || costs.jitter_px > most_slip_px) && gap_s > 0 && gap_s < Trail::kReachS / 4;
  const double clock_error_s = std::max(kClockErrorS, costs.least_lag_s - verdict.skew_s);
  const double left =
      verdict.needs_shift
          ? std::max(trail_.SpeedPxS(Trail::kReachS / 2).value_or(0) * clock_error_s / most_slip_px,
                     meter_.TurnDegS() / kMostTurnDegS)
          : slip_px / most_slip_px;
  verdict.harm = trail_.SpeedPxS(0) ? std::max(smear, left) : kUnknownHarm;
}

Verdict QualityGate::Judge(const Sighting& sighting, CameraSet cameras,
                           const std::shared_ptr<const Calibration>& calibration) {
  if (std::exchange(calibration_, calibration) != calibration && calibration)
    meter_.Reread(calibration->corrected);
  trail_.Add(sighting, cameras);
  Verdict verdict{.skew_s = Spread(sighting.delays_s, cameras)};
  for (const int side : Members(cameras)) {
    const ViewQuality& quality = sighting.quality[side];
    verdict.blur_px = std::max(verdict.blur_px, quality.blur_px);
    verdict.clipped_share = std::max(verdict.clipped_share, quality.clipped_share);
    const bool blurred = quality.blur_px > MostBlurPx(quality.spacing_px, usual_blur_px_[side]);
    const bool saturated = quality.clipped_share > kMostClipped;
    if (verdict.flaw == Flaw::kSaturated || !(blurred || saturated)) continue;
    verdict.flaw = saturated ? Flaw::kSaturated : Flaw::kBlurred;
    verdict.side = side;
  }
  if (calibration && Includes(sighting.Whole(), cameras) && verdict.flaw != Flaw::kSaturated)
    meter_.Add(sighting, FirstPairOf(cameras), calibration->corrected, calibration->target);
  JudgeMotion(sighting, cameras, verdict);
  return verdict;
}

}  // namespace ghostboard
