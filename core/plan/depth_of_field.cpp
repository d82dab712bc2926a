#include "core/plan/depth_of_field.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/linear_algebra.h"

namespace ghostboard {

DepthOfField::DepthOfField(const Calibration& calibration, int side) {
  std::vector<double> depths;
  std::vector<double> blurs;
  for (const PairResult& pair : calibration.pairs) {
    if (pair.blur_px[side] <= 0) continue;
    depths.push_back((calibration.rig.CameraFromLeft(side) *
                      (pair.left_from_target * TargetCentre(calibration.target)))
                         .z());
    blurs.push_back(pair.blur_px[side]);
  }
  if (depths.size() < 4) return;

  const double middle_mm = Median(depths);
  Eigen::MatrixXd powers(Count(depths), 3);
  Eigen::VectorXd squares(Count(depths));
  for (int i = 0; i < Count(depths); ++i) {
    const double nearness = middle_mm / depths[i] - 1;
    powers.row(i) << 1, nearness, Square(nearness);
    squares[i] = Square(blurs[i]);
  }
  const Eigen::VectorXd parabola = SolveLeastSquares(powers, squares);
  // Blur also comes from motion, so depth has to explain most of it to be believed.
  const double spread = (squares.array() - squares.mean()).matrix().squaredNorm();
  if (!(parabola[2] > 0 && (powers * parabola - squares).squaredNorm() < 0.3 * spread) ||
      std::ranges::max(blurs) < 1.15 * std::ranges::min(blurs))
    return;
  middle_mm_ = middle_mm;
  parabola_ = parabola;
  sharpest_px_ = std::ranges::min(blurs);
}

double DepthOfField::BlurPx(double depth_mm) const {
  const double nearness = middle_mm_ / depth_mm - 1;
  return std::sqrt(
      std::max(parabola_.dot(Vector3d(1, nearness, Square(nearness))), Square(sharpest_px_)));
}

double DepthOfField::Sharpness(double depth_mm) const {
  const double blur_px = BlurPx(depth_mm);
  return blur_px > std::max(3 * sharpest_px_, sharpest_px_ + 2) ? 0 : sharpest_px_ / blur_px;
}

}  // namespace ghostboard
