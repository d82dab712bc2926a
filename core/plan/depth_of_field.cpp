#include "core/plan/depth_of_field.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/linear_algebra.h"

namespace ghostboard {
namespace {

std::vector<BlurSample> SamplesOfPairs(const Calibration& calibration, int side) {
  std::vector<BlurSample> samples;
  for (const PairResult& pair : calibration.pairs) {
    const Vector3d centre = calibration.rig.camera_from_rig[side] *
                            (pair.left_from_target * TargetCentre(calibration.target));
    if (pair.blur_px[side] > 0) samples.push_back({centre.z(), pair.blur_px[side]});
  }
  return samples;
}

}  // namespace

DepthOfField::DepthOfField(const Calibration& calibration, int side)
    : DepthOfField(SamplesOfPairs(calibration, side)) {}

DepthOfField::DepthOfField(const std::vector<BlurSample>& samples) {
  constexpr int kFewestSamples = 4;
  // Blur also comes from motion, so depth has to explain much of it to be believed: most of it in a
  // few samples, and less in many.
  constexpr Interval kMostUnexplained{.min = 0.3, .max = 0.8};
  constexpr double kManySamples = 100;
  // The sharpest blur is this quantile of all, and some sample must exceed it by this factor.
  constexpr double kSharpestShare = 0.1;
  constexpr double kLeastBlurRatio = 1.15;
  const int count = Count(samples);
  if (count < kFewestSamples) return;
  std::vector<double> depths;
  std::vector<double> blurs;
  for (const BlurSample& sample : samples) {
    depths.push_back(sample.depth_mm);
    blurs.push_back(sample.blur_px);
  }
  const double middle_mm = Median(depths);
  Eigen::MatrixXd powers(count, 3);
  Eigen::VectorXd squares(count);
  for (int i = 0; i < count; ++i) {
    const double nearness = middle_mm / depths[i] - 1;
    powers.row(i) << 1, nearness, Square(nearness);
    squares[i] = Square(blurs[i]);
  }
  const Eigen::VectorXd parabola = SolveLeastSquares(powers, squares);
  const double most_unexplained = kMostUnexplained.At(std::min(count / kManySamples, 1.0));
  const double spread = (squares.array() - squares.mean()).matrix().squaredNorm();
  const double sharpest_px = Quantile(blurs, kSharpestShare);
  if (!(parabola[2] > 0 &&
        (powers * parabola - squares).squaredNorm() < most_unexplained * spread) ||
      std::ranges::max(blurs) < kLeastBlurRatio * sharpest_px)
    return;
  middle_mm_ = middle_mm;
  parabola_ = parabola;
  sharpest_px_ = sharpest_px;
}

double DepthOfField::BlurPx(double depth_mm) const {
  const double nearness = middle_mm_ / depth_mm - 1;
  return std::sqrt(
      std::max(parabola_.dot(Vector3d(1, nearness, Square(nearness))), Square(sharpest_px_)));
}

double DepthOfField::Sharpness(double depth_mm) const {
  // Far too blurred is beyond both of these, against the sharpest.
  constexpr double kMostRatio = 3;
  constexpr double kMostExcessPx = 2;
  const double blur_px = BlurPx(depth_mm);
  return blur_px > std::max(kMostRatio * sharpest_px_, sharpest_px_ + kMostExcessPx)
             ? 0
             : sharpest_px_ / blur_px;
}

}  // namespace ghostboard
