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

}  // namespace

RigMatrix ShapeErrorWeight(const StereoRig& rig, Interval volume_depth_mm) {
  const std::vector<Vector3d> points = SampleVolume(rig, volume_depth_mm);
  if (points.size() < 4) RejectVolume(volume_depth_mm);
  const Vector3d centre = Centroid(points);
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
  const std::optional<Eigen::MatrixXd> motion =
      SolvePositiveDefinite(rigid.transpose() * rigid, rigid.transpose() * sensitivity);
  if (!motion) RejectVolume(volume_depth_mm);
  sensitivity -= rigid * *motion;
  const Eigen::MatrixXd weight = sensitivity.transpose() * sensitivity;
  return weight / Count(points);
}

}  // namespace ghostboard
