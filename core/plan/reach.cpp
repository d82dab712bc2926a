#include "core/plan/reach.h"

#include <algorithm>
#include <cmath>

namespace ghostboard {

double ViewLengthMm(const Rig& rig, const Vector3d& point_in_left) {
  const Camera& camera = rig.cameras[kLeft];
  return point_in_left.norm() * camera.size.Longest() / camera.fx;
}

double ApparentPitchPx(const Camera& camera, const Pose& camera_from_target, const Vector3d& point,
                       double pitch_mm) {
  const Eigen::Matrix2d sides = pitch_mm *
                                ProjectWithJacobian(camera, camera_from_target * point).d_point *
                                camera_from_target.rotation.leftCols<2>();
  return std::abs(sides.determinant()) / sides.colwise().norm().maxCoeff();
}

double LeastPitchPx(const Target& target) {
  constexpr double kPxPerMarkerCell = 4;
  if (target.kind == TargetKind::kCharuco)
    return kPxPerMarkerCell * (target.dictionary.bits + 2) * target.pitch_mm / target.marker_mm;
  constexpr double kHollowDotsPx = 26;
  constexpr double kPlainDotsPx = 14;
  constexpr double kSquaresPx = 10;
  return target.kind == TargetKind::kDots ? kHollowDotsPx
         : target.HasDots()               ? kPlainDotsPx
                                          : kSquaresPx;
}

Reach ReachOf(const Calibration& calibration) {
  constexpr double kLeastDepthRange = 0.12;
  Reach reach;
  const std::vector<double> depths = TargetDepthsMm(calibration);
  const double middle = Median(depths);
  reach.depth_mm = {std::min(std::ranges::min(depths), (1 - kLeastDepthRange) * middle),
                    std::max(std::ranges::max(depths), (1 + kLeastDepthRange) * middle)};

  // A symmetric target has fewer quarter turns to tell apart.
  const int distinct_quarters = 4 / Count(RotationalSymmetries(calibration.target));
  std::array<int, 4> votes{};
  std::vector<double> pitches_px;
  for (const PairResult& pair : calibration.pairs) {
    if (!calibration.Uses(pair)) continue;
    const Pose pose = WithFrontTo(Vector3d::UnitZ(), calibration.target, pair.left_from_target);
    if (!pair.points[kLeft].empty())
      ++votes[(std::lround(RollRad(pose.rotation) / Radians(90)) + 4) % distinct_quarters];
    for (const int side : Members(CamerasWith(pair.points))) {
      pitches_px.push_back(
          ApparentPitchPx(calibration.rig.cameras[side],
                          calibration.rig.camera_from_rig[side] * pair.left_from_target,
                          TargetCentre(calibration.target), calibration.target.pitch_mm));
    }
  }
  reach.upright_deg = 90.0 * static_cast<int>(std::ranges::max_element(votes) - votes.begin());
  // Points can be found smaller than is comfortable. A marker's code cannot be read so.
  constexpr double kOfSmallestSeen = 0.8;
  const double spare = calibration.target.kind == TargetKind::kCharuco ? 1 : kOfSmallestSeen;
  reach.min_pitch_px =
      std::min(LeastPitchPx(calibration.target), spare * std::ranges::min(pitches_px));
  return reach;
}

}  // namespace ghostboard
