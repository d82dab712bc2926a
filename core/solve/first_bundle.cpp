#include "core/solve/first_bundle.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/geometry/pose_fit.h"
#include "core/solve/bundle_adjustment.h"
#include "core/solve/lens_start.h"
#include "core/solve/rig_start.h"

namespace ghostboard {
namespace {

/// Empties views that cannot fix a pose, and flips those whose rows were listed in mirror order.
void CleanViews(Observations& observations) {
  constexpr int kFewestPoints = 6;
  const std::vector<Vector3d> points = TargetPoints(observations.target);
  const std::optional<Symmetry> flip = TargetFlip(observations.target);
  for (ObservedPair& pair : observations.pairs) {
    for (View& view : pair.views) {
      const std::optional<Matrix3d> homography =
          Count(view) >= kFewestPoints ? ViewHomography(points, view) : std::nullopt;
      if (!homography || !std::isnormal(homography->determinant())) {
        view.clear();
      } else if (homography->determinant() < 0 && flip) {
        view = Renumbered(std::move(view), *flip);
      }
    }
  }
}

/// Makes the usual weight 1, which is what the noise and a planned pair's information refer to.
void NormaliseWeights(Observations& observations) {
  std::vector<double> weights;
  for (const ObservedPair& pair : observations.pairs) {
    for (const View& view : pair.views)
      std::ranges::transform(view, std::back_inserter(weights), &ImagePoint::weight);
  }
  const double usual = Median(std::move(weights));
  for (ObservedPair& pair : observations.pairs) {
    for (View& view : pair.views) {
      for (ImagePoint& point : view) point.weight /= usual;
    }
  }
}

std::vector<ViewPoses> FitViewPoses(const Observations& observations,
                                    const Stereo<Camera>& cameras) {
  const std::vector<Vector3d> points = TargetPoints(observations.target);
  std::vector<ViewPoses> poses(observations.pairs.size());
  ParallelFor(2, [&](int side) {
    for (int index = 0; index < Count(poses); ++index) {
      const std::optional<PoseFit> fit =
          FitViewPose(cameras[side], points, observations.pairs[index].views[side]);
      if (fit) poses[index][side] = fit->pose;
    }
  });
  return poses;
}

/// Pairs the images afresh if one camera's whole sequence runs ahead of the other's.
void MendSequenceOffset(Observations& observations, std::vector<ViewPoses>& poses,
                        SolveNotes& notes) {
  const int offset = SequenceOffset(observations.target, poses);
  if (offset == 0) return;
  std::vector<Stereo<const ObservedPair*>> sources;
  sources.reserve(observations.pairs.size());
  for (const ObservedPair& pair : observations.pairs) sources.push_back({&pair, &pair});
  std::vector<ObservedPair> mended;
  for (const Stereo<const ObservedPair*>& source : ShiftRight(sources, offset)) {
    ObservedPair& pair = mended.emplace_back();
    for (const int side : {kRight, kLeft}) {
      if (source[side] == nullptr) continue;
      pair.name = source[side]->name;
      pair.views[side] = source[side]->views[side];
      pair.blur_px[side] = source[side]->blur_px[side];
    }
  }
  observations.pairs = std::move(mended);
  poses = ShiftRight(poses, offset);
  notes.findings.push_back(
      {FindingCode::kSequenceOffset,
       fmt::format("The sequences are off by {}: each left image shows the same moment as the "
                   "right image {} {} it. "
                   "They were paired that way. Check the cameras' trigger before measuring.",
                   std::abs(offset), Counted(std::abs(offset), "place"),
                   offset > 0 ? "after" : "before")});
}

/// Throws InputError if no rig joins the poses that the two cameras' views have by themselves.
void RequireOneRig(Observations observations, Stereo<Camera> cameras,
                   const std::vector<ViewPoses>& poses) {
  // In radians and shares of the distance. Sound pairs behind ill-known lenses reach a third of it.
  constexpr double kUnrelated = 0.15;
  constexpr int kFewestToTell = 4;
  const std::optional<RelativeStart> start = StartRelativePose(observations.target, poses);
  if (!start || start->pair_count < kFewestToTell || start->least_disagreement < kUnrelated / 3)
    return;

  const double last_column = observations.image_sizes[kRight].width - 1;
  cameras[kRight].cx = last_column - cameras[kRight].cx;
  for (ObservedPair& pair : observations.pairs) {
    for (ImagePoint& point : pair.views[kRight]) point.pixel.x() = last_column - point.pixel.x();
  }
  CleanViews(observations);
  const std::optional<RelativeStart> mirrored =
      StartRelativePose(observations.target, FitViewPoses(observations, cameras));
  if (mirrored && mirrored->disagreement < start->disagreement / 3) {
    throw InputError(
        "One camera's images are mirrored against the other's, as behind a mirror or a beam "
        "splitter, and no DIC program's "
        "calibration file can hold a mirrored camera.",
        "Flip that camera's images left to right, those of the test too, or have the camera do it. "
        "Flipping the wrong "
        "camera gives mirrored shapes.");
  }
  if (start->least_disagreement < kUnrelated) return;
  throw InputError(
      fmt::format("The left and right images were not taken together: in the {} "
                  "that show the target to both cameras, it is not in the same place for both.",
                  Counted(start->pair_count, "pair")),
      "Capture with both cameras at the same moment, and check that images of the same number "
      "belong together.");
}

/// Numbers each pair's right view as its left, and fits the pair's pose to both.
std::vector<PosedPair> PosePairs(const Observations& observations,
                                 const std::vector<ViewPoses>& poses, const StereoRig& rig) {
  const std::vector<Symmetry> turns = TargetTurns(observations.target);
  const std::vector<Vector3d> points = TargetPoints(observations.target);
  std::vector<PosedPair> pairs;
  for (int index = 0; index < Count(poses); ++index) {
    PosedPair pair{observations.pairs[index], {}};
    const auto& [left, right] = poses[index];
    if (!left && !right) continue;
    if (!left) pair.views[kLeft].clear();
    if (!right) pair.views[kRight].clear();
    if (left && right) {
      pair.views[kRight] = Renumbered(
          pair.views[kRight], turns[RightViewTurn(turns, rig.right_from_left, {*left, *right})]);
    }
    pairs.push_back(std::move(pair));
  }
  ParallelFor(Count(pairs), [&](int index) {
    PosedPair& pair = pairs[index];
    pair.left_from_target = FitPairPose(rig, points, pair.views).value_or(PoseFit()).pose;
  });
  std::erase_if(pairs,
                [](const PosedPair& pair) { return pair.left_from_target.translation.isZero(); });
  return pairs;
}

}  // namespace

void RequireEnoughPairs(int usable, int given, int fewest) {
  if (usable >= fewest) return;
  throw InputError(
      fmt::format(
          "Too few usable pairs: {} of {} {} the target in both cameras, and at least 2 must.",
          usable, given, usable == 1 ? "shows" : "show"),
      "Capture about 10 pairs with the target sharp, in both views and tilted different ways.");
}

Bundle FirstBundle(Observations observations, const std::optional<Stereo<Camera>>& known_cameras,
                   int fewest_pairs, SolveNotes& notes, const std::stop_token& stop) {
  const int given = Count(observations.pairs);
  CleanViews(observations);
  RequireEnoughPairs(
      static_cast<int>(std::ranges::count_if(observations.pairs, SeenByBoth, &ObservedPair::views)),
      given, fewest_pairs);

  NormaliseWeights(observations);

  const Stereo<Camera> cameras = known_cameras ? *known_cameras : StartCameras(observations, stop);
  std::vector<ViewPoses> poses = FitViewPoses(observations, cameras);
  MendSequenceOffset(observations, poses, notes);
  const StereoRig rig{
      cameras,
      StartRelativePose(observations.target, poses).value_or(RelativeStart()).right_from_left};

  Bundle bundle{.rig = rig,
                .intrinsics = known_cameras ? IntrinsicsAre::kFixed : IntrinsicsAre::kEstimated,
                .shape = TargetShape(observations.target),
                .pairs = PosePairs(observations, poses, rig),
                .noise_px = 1};
  RequireEnoughPairs(StereoPairCount(bundle), given, fewest_pairs);
  AdjustRobustly(bundle, stop);
  // Behind long lenses a view's tilt is ambiguous, so the views' own poses count only if this
  // fails.
  constexpr double kHopelessPx = 2;
  const std::vector<Vector3d> points = bundle.shape.Points();
  std::vector<double> errors_px;
  for (const PosedPair& pair : bundle.pairs) {
    if (SeenByBoth(pair.views))
      errors_px.push_back(Quantile(PairErrors(bundle, points, pair), 0.75));
  }
  if (Median(std::move(errors_px)) > kHopelessPx)
    RequireOneRig(std::move(observations), cameras, poses);
  return bundle;
}

}  // namespace ghostboard
