#include "core/guide/solve_job.h"

#include <algorithm>

#include "core/base/error.h"
#include "core/geometry/pose_fit.h"
#include "core/solve/calibrate.h"
#include "core/solve/held_out.h"
#include "core/solve/provisional.h"
#include "core/solve/view_graph.h"

namespace ghostboard {
namespace {

/// Beyond this relative sigma of the focal length, an estimate is rough and gets one safe pose.
constexpr double kRoughFocalSigma = 0.01;
/// Beyond this, a ghost drawn through the lens is in a place that the target cannot take.
constexpr double kMostFocalSigmaForGhost = 0.1;

/// Where the operator chose to show the target: the first pair, even if it has since been left out
/// of the fit.
Vector3d ShownCentre(const Calibration& calibration, const Observations& observations) {
  const PerCamera<View>& views = observations.pairs[0].views;
  const int side =
      std::ranges::max(calibration.rig.Sides(), {}, [&](int at) { return !views[at].empty(); });
  const Rig& rig = calibration.corrected;
  const std::optional<PoseFit> fit =
      FitViewPose(rig.cameras[side], calibration.target_points, views[side]);
  return (fit ? rig.camera_from_rig[side].Inverse() * fit->pose
              : calibration.pairs[0].left_from_target) *
         TargetCentre(calibration.target);
}

/// RelativeFocalSigma if the cameras are ordinary ones, with square pixels and the principal point
/// where the estimate has it. One pair cannot show those, but they are near enough to place a ghost
/// by.
double OrdinaryRelativeFocalSigma(Calibration calibration) {
  if (calibration.intrinsics == IntrinsicsAre::kFixed) return 0;
  constexpr double kWithinPx = 2;
  const double weight = Square(calibration.noise_px / kWithinPx);
  // Priors of that sigma on fx - fy, on cx and on cy. Each adds weight J^T J to the information.
  for (const int side : calibration.rig.Sides()) {
    const int first = IntrinsicsOffset(calibration.rig, side);
    calibration.information.block<2, 2>(first, first) +=
        weight * Vector2d(1, -1) * Vector2d(1, -1).transpose();
    calibration.information.diagonal().segment<2>(first + 2).array() += weight;
  }
  calibration.sigma = Covariance(calibration).diagonal().cwiseSqrt();
  return RelativeFocalSigma(calibration);
}

/// One pose that stays in view and in focus even if the estimate is some way off.
Plan PlanSafely(const Calibration& calibration, PlanOptions options) {
  constexpr Interval kDepthOverFirst{.min = 0.95, .max = 1.05};
  constexpr double kSafeTiltDeg = 40;
  constexpr double kSafeMargin = 0.07;
  const Reach whole = options.reach;
  options.pose_count = 1;
  options.start_from.clear();
  options.test_corners = false;
  const double depth_mm =
      std::clamp(TargetDepthsMm(calibration)[0], whole.depth_mm.min, whole.depth_mm.max);
  options.reach.depth_mm = {std::max(kDepthOverFirst.min * depth_mm, whole.depth_mm.min),
                            std::min(kDepthOverFirst.max * depth_mm, whole.depth_mm.max)};
  options.reach.max_tilt_deg = std::min(whole.max_tilt_deg, kSafeTiltDeg);
  options.reach.margin = kSafeMargin;
  try {
    return PlanPoses(calibration, options);
  } catch (const InputError&) {
    // A target that nearly fills the view has no room to spare.
    options.reach = whole;
    return PlanPoses(calibration, options);
  }
}

/// Even a target that faces between the cameras is tilted to each by half their angle.
double EasyTiltDeg(const Calibration& calibration, int ease) {
  constexpr double kEasierDeg = 22;
  constexpr double kEasiestDeg = 12;
  double widest_deg = 0;
  for (const CameraPair pair : CoveringPairs(calibration.rig, calibration.volume))
    widest_deg = std::max(widest_deg, StereoAngleDeg(calibration.rig, pair));
  return widest_deg / 2 + (ease == 1 ? kEasierDeg : kEasiestDeg);
}

/// A pose gives at most two pairs.
std::optional<Calibration> WithNewPairs(const Calibration& earlier,
                                        const Observations& observations) {
  if (std::optional<Calibration> extended = WithOneMorePair(earlier, observations)) return extended;
  if (observations.pairs.size() < 2) return std::nullopt;
  Observations fewer = observations;
  fewer.pairs.pop_back();
  const std::optional<Calibration> first = WithOneMorePair(earlier, fewer);
  return first ? WithOneMorePair(*first, observations) : std::nullopt;
}

/// From a sound estimate: all the remaining poses, for a hand that misses.
PlanOptions PlanOptionsFor(const GuideOptions& options, const Calibration& calibration,
                           const Vector3d& shown) {
  constexpr double kDepthRange = 0.12;
  PlanOptions plan{options.criterion, ReachOf(calibration)};
  // The default volume follows the pairs, so a reach that followed it would wander.
  const Interval volume = options.volume_depth_mm.value_or(Interval{shown.z(), shown.z()});
  plan.reach.depth_mm =
      options.depth_mm.value_or(Interval{std::min(volume.min, (1 - kDepthRange) * volume.At(0.5)),
                                         std::max(volume.max, (1 + kDepthRange) * volume.At(0.5))});
  plan.reach.depth_binds_all = options.depth_mm.has_value();
  plan.reach.max_tilt_deg = options.max_tilt_deg;
  plan.quick = true;
  plan.hand_error = 0.02;
  plan.test_corners = true;
  return plan;
}

void AddSurvey(const GuideOptions& options, const SolveRequest& request,
               const Calibration& calibration, const Vector3d& shown, PlanOptions& planning) {
  // A calibration's error falls about as the time to the power of -0.3, and the criterion as its
  // square. This is the criterion's own rate of fall after a minute and a half.
  constexpr double kPricePerS = 0.007;
  // A hand's shaking and its drift along other axes add to the way that it seems to cover.
  constexpr double kUsualPace = 1.8;
  constexpr double kMostOverUsualPace = 4;
  planning.bench =
      std::make_shared<const KnownBench>(request.survey->Known(options, calibration, shown));
  planning.from = request.survey->LastPose(calibration);
  if (options.Adapts())
    planning.price_per_s = kPricePerS / std::clamp(request.survey->Pace(calibration) / kUsualPace,
                                                   1.0, kMostOverUsualPace);
  // Once it is known why a pose failed, its neighbours need not be shunned for it.
  std::erase_if(planning.avoid, [&](const Pose& pose) { return !planning.bench->Admits(pose); });
}

Plan PlanNext(const GuideOptions& options, const SolveRequest& request,
              const Calibration& calibration, int announced, const std::stop_token& stop) {
  const Vector3d shown = ShownCentre(calibration, request.observations);
  PlanOptions planning = PlanOptionsFor(options, calibration, shown);
  planning.pose_count = std::clamp(announced, 1, kPlannedPairs - 1);
  planning.avoid = request.avoid;
  planning.start_from = request.planned_later;
  planning.stop = stop;
  if (request.survey) AddSurvey(options, request, calibration, shown, planning);
  if (request.ease > 0) {
    planning.reach.max_tilt_deg =
        std::min(planning.reach.max_tilt_deg, EasyTiltDeg(calibration, request.ease));
    planning.reach.max_roll_deg = 10;
  }
  const bool rough =
      calibration.pairs_used < 2 || RelativeFocalSigma(calibration) > kRoughFocalSigma;
  const auto plan = [&] {
    return rough || request.ease > 0 ? PlanSafely(calibration, planning)
                                     : PlanPoses(calibration, planning);
  };
  try {
    return plan();
  } catch (const InputError&) {
    if (!request.survey) throw;
    // What has been learnt leaves no pose at all, so some of it is wrong. What was told stands.
    planning.avoid = request.avoid;
    planning.bench = std::make_shared<const KnownBench>(
        Survey(options.image_sizes).Known(options, calibration, shown));
    return plan();
  }
}

}  // namespace

Calibration SolveGuided(const GuideOptions& options, const Observations& observations,
                        const std::stop_token& stop) {
  return Calibrate(observations, {.intrinsics = options.intrinsics,
                                  .models = {.lens = options.lens},
                                  .volume_depth_mm = options.volume_depth_mm,
                                  .region = options.region,
                                  .scale_sigma = options.scale_sigma,
                                  .fewest_pairs = 1,
                                  .hold_out = false,
                                  .stop = stop});
}

bool NeedsRefining(const SolveAnswer& answer) {
  return answer.provisional || (answer.saved && !answer.calibration->held_out_rms_px &&
                                answer.calibration->pairs_used >= kFewestPairsToHoldOut);
}

std::shared_ptr<const Calibration> Refined(const GuideOptions& options, const SolveRequest& request,
                                           const SolveAnswer& answer, const std::stop_token& stop) {
  Calibration calibration =
      answer.provisional ? SolveGuided(options, request.observations, stop) : *answer.calibration;
  AddHeldOutError(calibration, stop);
  return std::make_shared<const Calibration>(std::move(calibration));
}

SolveAnswer SolveAndPlan(const GuideOptions& options, const SolveRequest& request,
                         const std::stop_token& stop) {
  if (!request.solved && request.earlier && request.earlier->volume.region == options.region) {
    if (std::optional<Calibration> extended =
            WithNewPairs(*request.earlier, request.observations)) {
      SolveRequest quick = request;
      quick.solved = std::make_shared<const Calibration>(std::move(*extended));
      SolveAnswer answer = SolveAndPlan(options, quick, stop);
      answer.provisional = true;
      // Whether the run is over is for the whole solution to say.
      if (answer.plan && (!answer.outlook.shape_errors_um.empty() || request.carry_on))
        return answer;
    }
  }
  SolveAnswer answer;
  answer.revision = request.revision;
  answer.calibration = request.solved;
  // Until then the operator is asked for the cameras that are missing.
  if (TiedCameras(SeersOf(request.observations.pairs)) !=
      AllCameras(Count(request.observations.image_sizes)))
    return answer;
  try {
    if (!answer.calibration) {
      answer.calibration =
          std::make_shared<const Calibration>(SolveGuided(options, request.observations, stop));
    }
    const Calibration& calibration = *answer.calibration;
    const int announced = request.announced.value_or(
        std::max(PlannedPairs(calibration.rig.CameraCount()) - calibration.pairs_used, 0));
    answer.outlook = OutlookOf(calibration, std::nullopt, announced, options.accuracy_um);
    if (OrdinaryRelativeFocalSigma(calibration) > kMostFocalSigmaForGhost) return answer;

    answer.plan = PlanNext(options, request, calibration, announced, stop);
    if (request.wedged && calibration.Uses(calibration.pairs[0])) {
      answer.plan->left_from_target = calibration.pairs[0].left_from_target;
      answer.plan->cameras = CamerasWith(calibration.pairs[0].points);
      answer.plan->share_of_gain = {};
    }
    // An easy pose gains less, which is no reason to stop.
    if (request.ease == 0 || answer.outlook.shape_errors_um.empty())
      answer.outlook = OutlookOf(calibration, answer.plan, announced, options.accuracy_um);
  } catch (const InputError& error) {
    // The first pairs are not expected to be enough.
    if (request.observations.pairs.size() > 2) answer.problem = error.what();
  }
  return answer;
}

}  // namespace ghostboard
