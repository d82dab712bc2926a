#include "core/solve/lens_start.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/base/numbers.h"
#include "core/base/parallel.h"
#include "core/geometry/pose_fit.h"
#include "core/solve/bundle_adjustment.h"
#include "core/solve/lens_prior.h"

namespace ghostboard {
namespace {

struct SampleSize {
  int views = 0;
  int points = 0;  ///< Of each view.
};

std::vector<View> SampleViews(const Observations& observations, int side, SampleSize most) {
  std::vector<View> views;
  for (const ObservedPair& pair : observations.pairs) {
    if (!pair.views[side].empty()) views.push_back(pair.views[side]);
  }
  views = Thinned(views, most.views);
  for (View& view : views) view = Thinned(view, most.points);
  return views;
}

struct ScanResult {
  Camera camera;
  double score = std::numeric_limits<double>::infinity();
};

/// fy / fx, if the views show pixels that are far from square, as binning one way makes them. A
/// target that is tilted about one axis only looks the same, so this is but a second guess.
std::optional<double> UnusualAspect(const Observations& observations, int side) {
  const std::vector<Vector3d> points = TargetPoints(observations.target);
  std::vector<double> aspects;
  for (const View& view : SampleViews(observations, side, {.views = 24, .points = 20})) {
    const std::optional<Matrix3d> homography = ViewHomography(points, view);
    if (!homography) continue;
    const Vector3d at = *homography * points[view[view.size() / 2].id].head<2>().homogeneous();
    const Eigen::Matrix2d slope =
        homography->topLeftCorner<2, 2>() - at.hnormalized() * homography->bottomLeftCorner<1, 2>();
    aspects.push_back(slope.row(1).norm() / slope.row(0).norm());
  }
  const double aspect = aspects.empty() ? 1 : Median(std::move(aspects));
  return IsFarFromSquare(aspect) ? std::optional(aspect) : std::nullopt;
}

ScanResult ScanFocalLength(const Observations& observations, int side, LensModel lens,
                           double aspect = 1) {
  // Focal lengths are in longer sides of the image.
  constexpr double kShortestFocal = 0.22;
  constexpr double kFocalRatio = 1.4;
  constexpr int kFisheyeSteps = 6;
  constexpr int kPinholeSteps = 16;
  // Where the views cannot tell, a normal lens wins.
  constexpr double kNormalFocal = 1.5;
  constexpr double kPreferNormal = 0.02;
  const ImageSize size = observations.image_sizes[side];
  const std::vector<Vector3d> points = TargetPoints(observations.target);
  const std::vector<View> views = SampleViews(observations, side, {.views = 8, .points = 20});
  const int steps = lens == LensModel::kFisheye ? kFisheyeSteps : kPinholeSteps;
  ScanResult best{IdealCamera(size, lens, size.Longest())};
  for (int step = 0; step < steps; ++step) {
    Camera camera =
        IdealCamera(size, lens, kShortestFocal * std::pow(kFocalRatio, step) * size.Longest());
    camera.fy *= aspect;
    // A sum of logarithms, so that one bad view cannot decide.
    double score = kPreferNormal * Count(views) *
                   std::abs(std::log(camera.fx / (kNormalFocal * size.Longest())));
    for (const View& view : views) {
      const std::optional<PoseFit> fit = FitViewPose(camera, points, view);
      score += std::log(fit ? fit->rms_px + kLeastNoisePx : size.Longest());
    }
    if (score < best.score) best = {camera, score};
  }
  return best;
}

Camera FitCamera(const Observations& observations, int side, const Camera& start,
                 const std::stop_token& stop) {
  Bundle bundle{.rig = Rig({start}), .shape = TargetShape(observations.target), .pairs = {}};
  const std::vector<View> views = SampleViews(observations, side, {.views = 24, .points = 36});
  // The second round picks each view's tilt again, now through a lens that is nearly right.
  for (int round = 0; round < 2; ++round) {
    bundle.pairs.clear();
    for (const View& view : views) {
      if (const std::optional<PoseFit> fit =
              FitViewPose(bundle.rig.cameras[kLeft], bundle.shape.Nominal(), view)) {
        PosedPair& pair = bundle.pairs.emplace_back();
        pair.views[kLeft] = view;
        pair.left_from_target = fit->pose;
      }
    }
    if (bundle.pairs.empty()) return start;
    // Weighing the priors by the misfit keeps a start from few views near an ideal lens.
    bundle.noise_px = kRobustSigmas * RobustNoisePx(bundle);
    Adjust(bundle, RoughAdjustment(bundle.noise_px, stop));
  }
  const Camera& fitted = bundle.rig.cameras[kLeft];
  return fitted.fx > 0 && fitted.fy > 0 ? fitted : start;
}

}  // namespace

std::vector<Camera> StartCameras(const Observations& observations, const std::stop_token& stop) {
  std::vector<Camera> cameras(observations.image_sizes.size());
  ParallelFor(Count(cameras), [&](int side) {
    std::vector scans = {ScanFocalLength(observations, side, LensModel::kRadial2),
                         ScanFocalLength(observations, side, LensModel::kFisheye)};
    if (const std::optional<double> aspect = UnusualAspect(observations, side)) {
      scans.push_back(ScanFocalLength(observations, side, LensModel::kRadial2, *aspect));
      // Square pixels are far more usual, so the other guess has to do clearly better.
      constexpr double kClearly = 2;
      scans.back().score += kClearly;
    }
    cameras[side] =
        FitCamera(observations, side, std::ranges::min(scans, {}, &ScanResult::score).camera, stop);
  });
  return cameras;
}

}  // namespace ghostboard
