#include "core/geometry/lens_conversion.h"

#include <algorithm>
#include <vector>

#include "core/base/numbers.h"
#include "core/geometry/linear_algebra.h"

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
  // A factor that cancels. From zeros, the fit is as likely to put a pole into the image, hidden by
  // a zero beside it.
  if (lens == LensModel::kRational) camera.distortion[0] = camera.distortion[5] = 1;
  return camera;
}

Camera FitCamera(Camera camera, std::span<const Sight> sights, double tolerance) {
  const std::span<const int> used = UsedIntrinsics(camera.lens);
  const auto squared_error = [&](const Camera& trial) {
    double sum = 0;
    for (const auto& [ray, pixel] : sights) {
      if (IsPastPole(trial, ray)) return std::numeric_limits<double>::infinity();
      sum += (Project(trial, ray) - pixel).squaredNorm();
    }
    return sum;
  };

  double damping = 1e-8;
  for (int iteration = 0; iteration < 200; ++iteration) {
    Eigen::MatrixXd slope(2 * Count(sights), Count(used));
    Eigen::VectorXd miss(2 * Count(sights));
    Eigen::Index row = 0;
    for (const auto& [ray, pixel] : sights) {
      const Projection at = ProjectWithJacobian(camera, ray);
      for (int i = 0; i < Count(used); ++i)
        slope.block<2, 1>(row, i) = at.d_intrinsics.col(used[i]);
      miss.segment<2>(row) = pixel - at.pixel;
      row += 2;
    }
    Eigen::MatrixXd normal_matrix = slope.transpose() * slope;
    normal_matrix.diagonal() *= 1 + damping;
    const std::optional<Eigen::MatrixXd> step =
        SolvePositiveDefinite(normal_matrix, slope.transpose() * miss);
    if (!step) break;

    Intrinsics parameters = camera.Parameters();
    for (int i = 0; i < Count(used); ++i) parameters[used[i]] += (*step)(i);
    Camera trial = camera;
    trial.SetParameters(parameters);
    const double ratio = squared_error(trial) / miss.squaredNorm();
    if (ratio < 1) camera = trial;
    if (std::abs(ratio - 1) < tolerance || damping > 1e6) break;
    damping *= ratio < 1 ? 0.3 : 30;
  }
  return camera;
}

Camera ConvertLens(const Camera& camera, LensModel lens, std::span<const Vector2d> pixels) {
  if (!Includes(lens, camera.lens))
    return FitCamera(Unbent(camera, lens), SightsAt(camera, pixels), 1e-3);
  Camera converted = camera;
  converted.lens = lens;
  return converted;
}

}  // namespace ghostboard
