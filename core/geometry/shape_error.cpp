#include "core/geometry/shape_error.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/geometry/common_view.h"
#include "core/geometry/linear_algebra.h"
#include "core/geometry/point_jacobian.h"

namespace ghostboard {

namespace {

[[noreturn]] void RejectVolume(Interval depth_mm) {
  throw InputError(
      fmt::format("The cameras have no common view between {:.4g} and {:.4g} mm.", depth_mm.min,
                  depth_mm.max),
      "Give a volume at the depth of the target, and check that the images are paired rightly.");
}

/// How triangulated points move with the rig's parameters, and with a rigid motion about `centre`.
struct PointMotions {
  Eigen::MatrixXd sensitivity;
  Eigen::MatrixXd rigid;
};

PointMotions MotionsOf(const StereoRig& rig, const std::vector<Vector3d>& points,
                       const Vector3d& centre) {
  const Stereo<ViewProjector> projectors = {ViewProjector(rig, kLeft, {}),
                                            ViewProjector(rig, kRight, {})};

  Eigen::MatrixXd sensitivity(3 * Count(points), kRigParameterCount);
  Eigen::MatrixXd rigid(3 * Count(points), 6);
  Eigen::Index row = 0;
  for (const Vector3d& point : points) {
    Matrix3d normal_matrix = Matrix3d::Zero();
    Eigen::Matrix<double, 3, kRigParameterCount> coupling;
    for (const int side : kSides) {
      const PointJacobian at = projectors[side].Linearise(point);
      normal_matrix += at.d_point.transpose() * at.d_point;
      coupling.middleCols<kIntrinsicCount>(IntrinsicsOffset(side)) =
          at.d_point.transpose() * at.d_intrinsics;
      if (side == kRight)
        coupling.leftCols<kRelativePoseCount>() = at.d_point.transpose() * at.d_relative_pose;
    }
    sensitivity.middleRows<3>(row) = -normal_matrix.inverse().lazyProduct(coupling);
    rigid.block<3, 3>(row, 0) = -Skew(point - centre);
    rigid.block<3, 3>(row, 3).setIdentity();
    row += 3;
  }
  return {sensitivity, rigid};
}

/// At `points`, or else at the volume's own.
Eigen::MatrixXd LessRigidMotion(const StereoRig& rig, Interval volume_depth_mm,
                                const std::vector<Vector3d>* points) {
  const std::vector<Vector3d> volume = SampleVolume(rig, volume_depth_mm);
  if (volume.size() < 4) RejectVolume(volume_depth_mm);
  PointMotions motions = MotionsOf(rig, volume, Centroid(volume));
  const std::optional<Eigen::MatrixXd> best_fit = SolvePositiveDefinite(
      motions.rigid.transpose() * motions.rigid, motions.rigid.transpose() * motions.sensitivity);
  if (!best_fit) RejectVolume(volume_depth_mm);
  if (points != nullptr) motions = MotionsOf(rig, *points, Centroid(volume));
  return motions.sensitivity - motions.rigid * *best_fit;
}

}  // namespace

RigMatrix ShapeErrorWeight(const StereoRig& rig, Interval volume_depth_mm) {
  const Eigen::MatrixXd sensitivity = LessRigidMotion(rig, volume_depth_mm, nullptr);
  const Eigen::MatrixXd weight = sensitivity.transpose() * sensitivity;
  return weight / (static_cast<double>(sensitivity.rows()) / 3);
}

Eigen::MatrixXd ShapeSensitivity(const StereoRig& rig, Interval volume_depth_mm,
                                 const std::vector<Vector3d>& points) {
  return LessRigidMotion(rig, volume_depth_mm, &points);
}

double ShapeDifferenceUm(const StereoRig& estimate, const StereoRig& truth,
                         Interval volume_depth_mm) {
  const std::vector<Vector3d> points = SampleVolume(truth, volume_depth_mm);
  if (points.empty()) return std::numeric_limits<double>::infinity();
  std::vector<Vector3d> measured;
  for (const Vector3d& point : points) {
    const std::optional<Vector3d> found =
        Triangulate(estimate, {Project(truth.cameras[kLeft], point),
                               Project(truth.cameras[kRight], truth.right_from_left * point)});
    if (!found) return std::numeric_limits<double>::infinity();
    measured.push_back(*found);
  }
  const Pose best_fit = FitRigidMotion(measured, points);
  double squared_mm = 0;
  for (int i = 0; i < Count(points); ++i)
    squared_mm += (best_fit * measured[i] - points[i]).squaredNorm();
  return 1000 * std::sqrt(squared_mm / Count(points));
}

}  // namespace ghostboard
