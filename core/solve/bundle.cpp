#include "core/solve/bundle.h"

#include <algorithm>
#include <cmath>

#include "core/base/numbers.h"
#include "core/geometry/lens_conversion.h"

namespace ghostboard {

std::vector<Vector2d> ViewResiduals(const StereoRig& rig, const std::vector<Vector3d>& points,
                                    const PosedPair& pair, int side) {
  const Pose camera_from_target = rig.CameraFromLeft(side) * pair.left_from_target;
  std::vector<Vector2d> residuals;
  residuals.reserve(pair.views[side].size());
  for (const ImagePoint& point : pair.views[side]) {
    residuals.emplace_back(Project(rig.cameras[side], camera_from_target * points[point.id]) -
                           point.pixel);
  }
  return residuals;
}

std::vector<double> PairErrors(const StereoRig& rig, const std::vector<Vector3d>& points,
                               const PosedPair& pair) {
  constexpr double kHugePx = 1e9;
  std::vector<double> errors;
  for (const int side : kSides) {
    const std::vector<Vector2d> residuals = ViewResiduals(rig, points, pair, side);
    for (int i = 0; i < Count(residuals); ++i) {
      errors.push_back(std::fmin(pair.views[side][i].weight * residuals[i].norm(), kHugePx));
    }
  }
  return errors;
}

double RobustNoisePx(const Bundle& bundle) {
  const std::vector<Vector3d> points = bundle.shape.Points();
  std::vector<double> errors;
  for (const PosedPair& pair : bundle.pairs) {
    std::ranges::copy(PairErrors(bundle.rig, points, pair), std::back_inserter(errors));
  }
  return std::max(Median(std::move(errors)) / kMedianErrorPerSigma, kLeastNoisePx);
}

int StereoPairCount(const Bundle& bundle) {
  return static_cast<int>(std::ranges::count_if(bundle.pairs, SeenByBoth, &PosedPair::views));
}

int ImagePointCount(const Bundle& bundle) {
  int count = 0;
  for (const PosedPair& pair : bundle.pairs)
    count += Count(pair.views[kLeft]) + Count(pair.views[kRight]);
  return count;
}

std::vector<int> SeenIds(const Bundle& bundle) {
  std::vector<bool> seen(bundle.shape.Nominal().size());
  for (const PosedPair& pair : bundle.pairs) {
    for (const View& view : pair.views) {
      for (const ImagePoint& point : view) seen[point.id] = true;
    }
  }
  std::vector<int> ids;
  for (int id = 0; id < Count(seen); ++id) {
    if (seen[id]) ids.push_back(id);
  }
  return ids;
}

Bundle WithLens(Bundle bundle, LensModel lens) {
  const int stride = 1 + ImagePointCount(bundle) / 600;
  for (const int side : kSides) {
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
