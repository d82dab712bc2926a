#include "core/sim/pixel_rays.h"

#include <algorithm>
#include <limits>
#include <vector>

namespace ghostboard {
namespace {

/// A smooth function of (column, row) at every element, from its values at every `step`th, with
/// cubics between them.
template <typename Element, typename Function>
cv::Mat_<Element> Tabulate(cv::Size size, int step, const Function& function) {
  cv::Mat2d coarse(size.height / step + 4, size.width / step + 4);
  for (int row = 0; row < coarse.rows; ++row) {
    for (int column = 0; column < coarse.cols; ++column)
      coarse(row, column) = function((column - 1) * step, (row - 1) * step);
  }
  // Lagrange's polynomials for nodes at -1, 0, 1 and 2.
  std::vector<cv::Vec4d> weights(step);
  for (int i = 0; i < step; ++i) {
    const double t = static_cast<double>(i) / step;
    weights[i] = {-t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2,
                  -(t + 1) * t * (t - 2) / 2, (t + 1) * t * (t - 1) / 6};
  }
  const auto cubic = [&](int position, const auto& node) {
    const int first = position / step;
    const cv::Vec4d& weight = weights[position % step];
    return node(first) * weight[0] + node(first + 1) * weight[1] + node(first + 2) * weight[2] +
           node(first + 3) * weight[3];
  };
  cv::Mat_<Element> table(size);
  std::vector<cv::Vec2d> line(coarse.cols);
  for (int row = 0; row < size.height; ++row) {
    for (int column = 0; column < coarse.cols; ++column)
      line[column] = cubic(row, [&](int node) { return coarse(node, column); });
    for (int column = 0; column < size.width; ++column)
      table(row, column) = cubic(column, [&](int node) { return line[node]; });
  }
  return table;
}

}  // namespace

cv::Mat2f TraceRays(const Camera& camera, const WaveField& field) {
  constexpr int kRayStepPx = 8;
  constexpr double kFieldNodesPerLength = 8;
  constexpr double kLeastForward = 0.05;  // Of a unit ray: x / z is not smooth beyond it.
  const cv::Size size(camera.size.width + 1, camera.size.height + 1);

  // The field at the pixels that are unprojected, which start one step outside the image.
  const cv::Mat2d offsets = Tabulate<cv::Vec2d>(
      size / kRayStepPx + cv::Size(4, 4),
      std::max(1, static_cast<int>(field.LengthPx() / kFieldNodesPerLength / kRayStepPx)),
      [&](int column, int row) {
        // Solves ideal + field(ideal) = pixel. The field's slope is so small that one step does.
        const Vector2d offset = field.At(Vector2d(column - 1, row - 1) * kRayStepPx);
        return cv::Vec2d(offset.x(), offset.y());
      });
  return Tabulate<cv::Vec2f>(size, kRayStepPx, [&](int column, int row) {
    const cv::Vec2d& offset = offsets(row / kRayStepPx + 1, column / kRayStepPx + 1);
    const std::optional<Vector3d> ray = Unproject(camera, {column - offset[0], row - offset[1]});
    return ray && ray->z() > kLeastForward
               ? cv::Vec2d(ray->x() / ray->z(), ray->y() / ray->z())
               : cv::Vec2d::all(std::numeric_limits<double>::quiet_NaN());
  });
}

}  // namespace ghostboard
