#include "core/solve/first_bundle.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/geometry/pose_fit.h"
#include "core/solve/bundle_adjustment.h"
#include "core/solve/lens_start.h"
#include "core/solve/perspective.h"
#include "core/solve/view_graph.h"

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

/// The cameras' spanning tree. Throws InputError unless `fewest` poses are usable and tie them all.
std::vector<CameraPair> RequireTies(const std::vector<CameraSet>& seers, int camera_count,
                                    int given, int fewest) {
  const auto usable = std::ranges::count_if(
      seers, [&](CameraSet cameras) { return AreEnough(cameras, camera_count); });
  if (usable >= fewest) return SpanningTree(camera_count, seers);
  const char* shows = usable == 1 ? "shows" : "show";
  if (camera_count == 1) {
    throw InputError(
        fmt::format("Too few usable images: {} of {} {} the target, and at least 2 must.", usable,
                    given, shows),
        "Capture about 15 with the target sharp and tilted different ways.");
  }
  throw InputError(
      fmt::format(
          "Too few usable pairs: {} of {} {} the target in {} cameras, and at least 2 must.",
          usable, given, shows, camera_count == 2 ? "both" : "two"),
      "Capture about 10 pairs with the target sharp, in both views and tilted different ways.");
}

/// What the views give when each has a pose of its own.
struct OwnFits {
  std::vector<SeenPoses> poses;
  PerCamera<std::vector<double>> errors_px{};  ///< The RMS of each view that has a pose.

  double MedianPx(CameraPair two) const {
    std::vector<double> both = errors_px[two[0]];
    std::ranges::copy(errors_px[two[1]], std::back_inserter(both));
    return Median(std::move(both));
  }
};

/// A view that gives no pose is emptied.
OwnFits FitViews(Observations& observations, const std::vector<Camera>& cameras) {
  const std::vector<Vector3d> points = TargetPoints(observations.target);
  OwnFits fits{.poses = std::vector<SeenPoses>(observations.pairs.size())};
  ParallelFor(Count(cameras), [&](int side) {
    for (int index = 0; index < Count(fits.poses); ++index) {
      View& view = observations.pairs[index].views[side];
      if (const std::optional<PoseFit> fit = FitViewPose(cameras[side], points, view)) {
        fits.poses[index][side] = fit->pose;
        fits.errors_px[side].push_back(fit->rms_px);
      } else {
        view.clear();
      }
    }
  });
  return fits;
}

/// Pairs the images afresh if the second camera's whole sequence runs ahead of the first's.
void MendSequenceOffset(CameraPair two, Observations& observations, std::vector<SeenPoses>& poses,
                        SolveNotes& notes) {
  const int offset = SequenceOffset(observations.target, PosesOfPair(poses, two));
  if (offset == 0) return;
  const int count = Count(observations.image_sizes);
  std::vector<ObservedPair> pairs(poses.size() + std::abs(offset));
  std::vector<SeenPoses> shifted(pairs.size());
  for (const int side : Sides(count)) {
    for (int from = 0; from < Count(poses); ++from) {
      const int to = from + std::max(side == two[1] ? -offset : offset, 0);
      ObservedPair& pair = observations.pairs[from];
      if (pairs[to].name.empty()) pairs[to].name = pair.name;
      pairs[to].views[side] = std::move(pair.views[side]);
      pairs[to].blur_px[side] = pair.blur_px[side];
      shifted[to][side] = poses[from][side];
    }
  }
  observations.pairs = std::move(pairs);
  poses = std::move(shifted);
  notes.findings.push_back(
      {FindingCode::kSequenceOffset,
       fmt::format("The sequences are off by {}: each {} image shows the same moment as the {} "
                   "image {} {} it. They were paired that way. Check the cameras' trigger before "
                   "measuring.",
                   std::abs(offset), CameraStem(two[0], count), CameraStem(two[1], count),
                   Counted(std::abs(offset), "place"), offset > 0 ? "after" : "before")});
}

/// Throws InputError if no rig joins the poses that two cameras' views have by themselves.
void RequireOneRig(CameraPair two, Observations observations, std::vector<Camera> cameras,
                   const std::vector<SeenPoses>& poses) {
  // In radians and shares of the distance. Sound pairs behind ill-known lenses reach a third of it.
  constexpr double kUnrelated = 0.15;
  constexpr int kFewestToTell = 4;
  // Mirrored images are blamed if flipping them lowers the disagreement by this factor.
  constexpr double kClearlyCloser = 3;
  const std::optional<RelativeStart> start =
      StartRelativePose(observations.target, PosesOfPair(poses, two));
  if (!start || start->pair_count < kFewestToTell || start->least_disagreement < kUnrelated / 3)
    return;

  const double last_column = observations.image_sizes[two[1]].width - 1;
  cameras[two[1]].cx = last_column - cameras[two[1]].cx;
  for (ObservedPair& pair : observations.pairs) {
    for (ImagePoint& point : pair.views[two[1]]) point.pixel.x() = last_column - point.pixel.x();
  }
  CleanViews(observations);
  const std::optional<RelativeStart> mirrored = StartRelativePose(
      observations.target, PosesOfPair(FitViews(observations, cameras).poses, two));
  const bool stereo = cameras.size() == 2;
  const std::string names = CameraNames(SetOf(two));
  if (mirrored && mirrored->disagreement < start->disagreement / kClearlyCloser) {
    throw InputError(
        fmt::format("{} images are mirrored against the other's, as behind a mirror or a beam "
                    "splitter, and no DIC program's calibration file can hold a mirrored camera.",
                    stereo ? "One camera's" : fmt::format("Of {}, one's", names)),
        "Flip that camera's images left to right, those of the test too, or have the camera do it. "
        "Flipping the wrong camera gives mirrored shapes.");
  }
  if (start->least_disagreement < kUnrelated) return;
  // Without perspective each view's tilt has two readings, so the poses prove nothing.
  if (IsVeryLong(cameras[two[0]]) && IsVeryLong(cameras[two[1]])) {
    throw InputError(
        fmt::format("{}, so a tilt cannot be told from its mirror image and no rig was found.",
                    kNoPerspectiveCause),
        "Ghostboard has no telecentric model. Behind long ordinary lenses, tilt the target "
        "further, and check that the images were taken together.");
  }
  throw InputError(
      fmt::format("The {} were not taken together: in the {} "
                  "that show the target to both cameras, it is not in the same place for both.",
                  stereo ? "left and right images" : "images of " + names,
                  Counted(start->pair_count, "pair")),
      "Capture with both cameras at the same moment, and check that images of the same number "
      "belong together.");
}

/// Numbers each pair's views as its first, and fits the pair's pose to them all.
std::vector<PosedPair> PosePairs(const Observations& observations,
                                 const std::vector<SeenPoses>& poses, const Rig& rig) {
  const std::vector<Symmetry> symmetries = RotationalSymmetries(observations.target);
  const std::vector<Vector3d> points = TargetPoints(observations.target);
  std::vector<PosedPair> pairs;
  for (int index = 0; index < Count(poses); ++index) {
    const ObservedPair& seen = observations.pairs[index];
    if (CamerasWith(seen.views).any())
      pairs.push_back({NumberedAlike(seen, poses[index], rig, symmetries), Pose()});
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

void RequireEnoughPairs(const Bundle& bundle, int given, int fewest) {
  RequireTies(SeersOf(bundle.pairs), bundle.rig.CameraCount(), given, fewest);
}

Bundle FirstBundle(Observations observations,
                   const std::optional<std::vector<Camera>>& known_cameras, int fewest_pairs,
                   SolveNotes& notes, const std::stop_token& stop) {
  const int given = Count(observations.pairs);
  CleanViews(observations);
  const auto tree = [&] {
    return RequireTies(SeersOf(observations.pairs), Count(observations.image_sizes), given,
                       fewest_pairs);
  };
  tree();
  NormaliseWeights(observations);

  const std::vector<Camera> cameras =
      known_cameras ? *known_cameras : StartCameras(observations, stop);
  OwnFits own = FitViews(observations, cameras);
  for (const CameraPair two : tree()) MendSequenceOffset(two, observations, own.poses, notes);
  const Rig rig = ChainCameras(cameras, observations.target, own.poses, tree());
  Bundle bundle{.rig = rig,
                .intrinsics = known_cameras ? IntrinsicsAre::kFixed : IntrinsicsAre::kEstimated,
                .shape = TargetShape(observations.target),
                .pairs = PosePairs(observations, own.poses, rig),
                .noise_px = 1};
  RequireEnoughPairs(bundle, given, fewest_pairs);
  AdjustRobustly(bundle, stop);
  // Behind long lenses a view's tilt is ambiguous, so the views' own poses are compared only if the
  // joint fit is this bad, and this many times as bad as noise alone would make it.
  constexpr double kHopelessPx = 2;
  constexpr double kBeyondNoise = 2;
  const std::vector<Vector3d> points = bundle.shape.Points();
  for (const CameraPair two : tree()) {
    std::vector<double> errors_px;
    for (const PosedPair& pair : bundle.pairs) {
      if (!pair.views[two[0]].empty() && !pair.views[two[1]].empty())
        errors_px.push_back(WorstViewPx(bundle, points, pair));
    }
    const double joint_px =
        errors_px.empty() ? std::numeric_limits<double>::infinity() : Median(std::move(errors_px));
    if (joint_px > kHopelessPx && joint_px > kBeyondNoise * own.MedianPx(two))
      RequireOneRig(two, observations, cameras, own.poses);
  }
  return bundle;
}

}  // namespace ghostboard
