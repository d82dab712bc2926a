#include "core/geometry/lens_conversion.h"

#include <algorithm>
#include <vector>

#include "core/base/numbers.h"
#include "core/geometry/linear_algebra.h"

namespace ghostboard {

Camera ConvertLens(const Camera& camera, LensModel lens, std::span<const Vector2d> pixels) {
  const std::span<const int> used = UsedIntrinsics(lens);
  Camera converted = camera;
  converted.lens = lens;
  const bool same_family = (lens == LensModel::kFisheye) == (camera.lens == LensModel::kFisheye);
  if (same_family && std::ranges::includes(used, UsedIntrinsics(camera.lens))) return converted;

  // No model but the fisheye reaches a right angle from the axis.
  constexpr double kLeastCosine = 0.15;
  std::vector<std::pair<Vector3d, Vector2d>> samples;
  for (const Vector2d& pixel : pixels) {
    const std::optional<Vector3d> ray = Unproject(camera, pixel);
    if (ray && ray->z() > kLeastCosine) samples.emplace_back(*ray, pixel);
  }
  const auto squared_error = [&](const Camera& trial) {
    double sum = 0;
    for (const auto& [ray, pixel] : samples) sum += (Project(trial, ray) - pixel).squaredNorm();
    return sum;
  };

  converted.distortion = {};
  double damping = 1e-8;
  for (int iteration = 0; iteration < 40; ++iteration) {
    Eigen::MatrixXd slope(2 * Count(samples), Count(used));
    Eigen::VectorXd miss(2 * Count(samples));
    Eigen::Index row = 0;
    for (const auto& [ray, pixel] : samples) {
      const Projection at = ProjectWithJacobian(converted, ray);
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
    Intrinsics parameters = converted.Parameters();
    for (int i = 0; i < Count(used); ++i) parameters[used[i]] += (*step)(i);
    Camera trial = converted;
    trial.SetParameters(parameters);
    const double ratio = squared_error(trial) / miss.squaredNorm();
    if (ratio < 1) converted = trial;
    if (std::abs(ratio - 1) < 1e-3) break;
    damping *= ratio < 1 ? 0.3 : 30;
  }
  return converted;
}

}  // namespace ghostboard
