#include "core/solve/bundle.h"

#include <algorithm>
#include <cmath>

#include "core/base/error.h"
#include "core/base/numbers.h"
#include "core/geometry/lens_conversion.h"

namespace ghostboard {

void RejectUndetermined() {
  throw InputError("The pairs do not determine the cameras.",
                   "Capture more, with the target tilted by 20° to 40° in different directions.");
}

Eigen::Matrix<double, 3, 6> SlipBasis(const TargetModes& modes, const Vector3d& point) {
  Eigen::Matrix<double, 3, 6> basis;
  basis.leftCols<3>() = Skew((modes.Centre() - point) / modes.RadiusMm());
  basis.rightCols<3>().setIdentity();
  return basis;
}

Vector3d PointAsSeen(const TargetModes& modes, const std::vector<Vector3d>& points,
                     const PosedPair& pair, int side, int id) {
  Vector3d point = points[id] + SlipBasis(modes, modes.Nominal()[id]) * pair.slip_mm.col(side);
  for (int mode = 0; mode < modes.BowCount(); ++mode)
    point += pair.flex_mm[mode] * modes.AtPoint(id).row(mode);
  return point;
}

std::vector<Vector2d> ViewResiduals(const Bundle& bundle, const std::vector<Vector3d>& points,
                                    const PosedPair& pair, int side) {
  const Pose camera_from_target = bundle.rig.camera_from_rig[side] * pair.left_from_target;
  std::vector<Vector2d> residuals;
  residuals.reserve(pair.views[side].size());
  for (const ImagePoint& seen : pair.views[side]) {
    const Vector3d point = PointAsSeen(*bundle.shape.modes, points, pair, side, seen.id);
    residuals.emplace_back(Project(bundle.rig.cameras[side], camera_from_target * point) -
                           seen.pixel);
  }
  return residuals;
}

std::vector<double> ViewErrors(const Bundle& bundle, const std::vector<Vector3d>& points,
                               const PosedPair& pair, int side) {
  // Stands in for an error that is not a number.
  constexpr double kHugePx = 1e9;
  const std::vector<Vector2d> residuals = ViewResiduals(bundle, points, pair, side);
  std::vector<double> errors(residuals.size());
  for (int i = 0; i < Count(residuals); ++i)
    errors[i] = std::fmin(pair.views[side][i].weight * residuals[i].norm(), kHugePx);
  return errors;
}

std::vector<double> PairErrors(const Bundle& bundle, const std::vector<Vector3d>& points,
                               const PosedPair& pair) {
  std::vector<double> errors;
  for (const int side : bundle.rig.Sides())
    std::ranges::copy(ViewErrors(bundle, points, pair, side), std::back_inserter(errors));
  return errors;
}

double WorstViewPx(const Bundle& bundle, const std::vector<Vector3d>& points,
                   const PosedPair& pair) {
  return Quantile(PairErrors(bundle, points, pair),
                  1 - 0.5 / std::max(static_cast<double>(CamerasWith(pair.views).count()), 2.0));
}

double RobustNoisePx(const Bundle& bundle) {
  const std::vector<Vector3d> points = bundle.shape.Points();
  std::vector<double> errors;
  for (const PosedPair& pair : bundle.pairs) {
    std::ranges::copy(PairErrors(bundle, points, pair), std::back_inserter(errors));
  }
  return std::max(Median(std::move(errors)) / kMedianErrorPerSigma, kLeastNoisePx);
}

int UsedPairCount(const Bundle& bundle) {
  return static_cast<int>(std::ranges::count_if(
      bundle.pairs, [&](const PosedPair& pair) { return IsUsed(bundle, pair); }));
}

int KeptPointCount(const Bundle& bundle) {
  std::ptrdiff_t count = 0;
  for (const PosedPair& pair : bundle.pairs) {
    for (const View& view : pair.views) count += std::ranges::count(view, true, &ImagePoint::kept);
  }
  return static_cast<int>(count);
}

Bundle WithPairs(const Bundle& bundle, std::vector<PosedPair> pairs) {
  return {.rig = bundle.rig,
          .intrinsics = bundle.intrinsics,
          .shape = bundle.shape,
          .pairs = std::move(pairs),
          .noise_px = bundle.noise_px,
          .sizes = bundle.sizes,
          .given = bundle.given};
}

Bundle AsPlainFit(Bundle bundle) {
  bundle.sizes = PlainSizes();
  bundle.given.reset();
  for (PosedPair& pair : bundle.pairs) {
    pair.flex_mm.setZero();
    pair.slip_mm.setZero();
    pair.flex_scale = pair.slip_scale = 1;
    for (View& view : pair.views) {
      for (ImagePoint& point : view) point.weight = 1;
    }
  }
  return bundle;
}

Bundle WithLens(Bundle bundle, LensModel lens) {
  constexpr int kMostSamples = 600;
  const int stride = Stride(KeptPointCount(bundle), kMostSamples);
  for (const int side : bundle.rig.Sides()) {
    Camera& camera = bundle.rig.cameras[side];
    if (camera.lens == lens) continue;
    std::vector<Vector2d> pixels;
    int seen = 0;
    for (const PosedPair& pair : bundle.pairs) {
      for (const ImagePoint& point : pair.views[side]) {
        if (seen++ % stride == 0) pixels.push_back(point.pixel);
      }
    }
    camera = ConvertLens(camera, lens, pixels);
  }
  return bundle;
}

void Renumber(PosedPair& pair, const Symmetry& symmetry) {
  for (View& view : pair.views) view = Renumbered(std::move(view), symmetry);
  pair.left_from_target = pair.left_from_target * symmetry.motion.Inverse();
}

}  // namespace ghostboard
