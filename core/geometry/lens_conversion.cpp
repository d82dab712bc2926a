#include "core/geometry/lens_conversion.h"

#include <algorithm>
#include <limits>
#include <vector>

#include "core/base/numbers.h"
#include "core/geometry/least_squares.h"

namespace ghostboard {

std::vector<Sight> SightsAt(const Camera& camera, std::span<const Vector2d> pixels) {
  // No model but the fisheye reaches a right angle from the axis.
  constexpr double kLeastCosine = 0.15;
  std::vector<Sight> sights;
  for (const Vector2d& pixel : pixels) {
    const std::optional<Vector3d> ray = Unproject(camera, pixel);
    if (ray && ray->z() > kLeastCosine) sights.push_back({*ray, pixel});
  }
  return sights;
}

Camera Unbent(Camera camera, LensModel lens) {
  camera.lens = lens;
  camera.distortion = {};
  camera.field.resize(0, 2);
  // A factor that cancels. From zeros, the fit is as likely to put a pole into the image, hidden by
  // a zero beside it.
  if (lens == LensModel::kRational) {
    for (const int term : {intrinsic::kK1, intrinsic::kK4})
      camera.distortion[term - kPinholeCount] = 1;
  }
  return camera;
}

Camera FitCamera(Camera camera, std::span<const Sight> sights, double tolerance) {
  const std::span<const int> used = UsedIntrinsics(camera.lens);
  const auto read = [&](const Camera& trial) {
    Readings misses{.values = Eigen::VectorXd(2 * Count(sights)),
                    .slopes = Eigen::MatrixXd(Count(used), 2 * Count(sights))};
    Eigen::Index row = 0;
    for (const auto& [ray, pixel] : sights) {
      const Projection at = ProjectWithJacobian(trial, ray);
      for (int i = 0; i < Count(used); ++i)
        misses.slopes.block<1, 2>(i, row) = at.d_intrinsics.col(used[i]);
      misses.values.segment<2>(row) = at.pixel - pixel;
      if (IsPastPole(trial, ray)) misses.values[row] = std::numeric_limits<double>::infinity();
      row += 2;
    }
    return misses;
  };
  const auto stepped = [&](Camera trial, const Eigen::VectorXd& step) {
    Intrinsics parameters = trial.Parameters();
    for (int i = 0; i < Count(used); ++i) parameters[used[i]] += step[i];
    trial.SetParameters(parameters);
    return trial;
  };
  return MinimiseSquares(std::move(camera), read, stepped, tolerance);
}

Camera ConvertLens(const Camera& camera, LensModel lens, std::span<const Vector2d> pixels) {
  constexpr double kTolerance = 1e-3;
  if (!Includes(lens, camera.lens))
    return FitCamera(Unbent(camera, lens), SightsAt(camera, pixels), kTolerance);
  Camera converted = camera;
  converted.lens = lens;
  return converted;
}

}  // namespace ghostboard
