#include "core/guide/capture_gate.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/base/numbers.h"
#include "core/geometry/pose_fit.h"

namespace ghostboard {

double ShiftPx(const View& before, const View& after) {
  constexpr int kMostSamples = 24;
  constexpr double kShareOfPoints = 0.75;
  std::vector<double> shifts;
  for (int i = 0; i < Count(before); i += Stride(Count(before), kMostSamples)) {
    double nearest = std::numeric_limits<double>::infinity();
    for (const ImagePoint& point : after)
      nearest = std::min(nearest, (point.pixel - before[i].pixel).squaredNorm());
    shifts.push_back(std::sqrt(nearest));
  }
  return Quantile(std::move(shifts), kShareOfPoints);
}

double StillnessTimer::Update(double time_s, const PerCamera<View>& views, double px_per_mm) {
  constexpr double kStillOfImage = 0.004;
  constexpr double kStillMm = 0.9;
  constexpr double kEasedAfterS = 8;
  constexpr double kMostEase = 3;
  if (CamerasWith(views).none()) {
    anchor_.reset();
    return 0;
  }
  if (!anchor_) trying_since_s_ = time_s;
  const double ease = std::clamp((time_s - trying_since_s_) / kEasedAfterS, 1.0, kMostEase);
  const auto moved = [&](int side) {
    return ShiftPx((*anchor_)[side], views[side]) >
           ease * std::max(kStillOfImage * sizes_[side].Longest(), kStillMm * px_per_mm);
  };
  const std::vector<int> sides =
      Members(anchor_ ? CamerasWith(*anchor_) & CamerasWith(views) : CameraSet());
  if (sides.empty() || std::ranges::any_of(sides, moved)) {
    anchor_ = views;
    since_s_ = time_s;
  }
  return time_s - since_s_;
}

double TiltDifferenceDeg(const Target& target, const PerCamera<View>& a, const PerCamera<View>& b) {
  const std::vector<Vector3d> points = TargetPoints(target);
  const std::vector<int> sides = Members(CamerasWith(a) & CamerasWith(b));

  double mean_ratio = 0;
  for (const int side : sides) {
    const std::optional<Matrix3d> first = ViewHomography(points, a[side]);
    const std::optional<Matrix3d> second = ViewHomography(points, b[side]);
    if (!first || !second) return 0;
    const Matrix3d change = first->inverse() * *second;
    const Vector3d centre = change * TargetCentre(target).head<2>().homogeneous();
    // Its Jacobian there, but for a factor. A tilt by t foreshortens one direction by cos t, which
    // is then the ratio of the singular values.
    const Eigen::Matrix2d slope =
        change.topLeftCorner<2, 2>() - centre.hnormalized() * change.bottomLeftCorner<1, 2>();
    // Its singular values are the sum and the difference of these two.
    const double similar = std::hypot(slope(0, 0) + slope(1, 1), slope(1, 0) - slope(0, 1));
    const double squeezed = std::hypot(slope(0, 0) - slope(1, 1), slope(1, 0) + slope(0, 1));
    mean_ratio += std::abs(similar - squeezed) / (similar + squeezed) / Count(sides);
  }
  return Degrees(std::acos(std::min(mean_ratio, 1.0)));
}

}  // namespace ghostboard
