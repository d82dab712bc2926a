#include "core/plan/view_information.h"

#include <Eigen/Cholesky>

#include <cmath>

#include "core/base/numbers.h"
#include "core/geometry/linear_algebra.h"
#include "core/geometry/point_jacobian.h"

namespace ghostboard {

std::vector<WeightedPoint> AllPoints(const Target& target) {
  std::vector<WeightedPoint> points;
  for (const Vector3d& point : TargetPoints(target)) points.push_back({point, 1});
  return points;
}

std::vector<WeightedPoint> QuadraturePoints(const Target& target) {
  std::vector<double> nodes = {-0.8611363116, -0.3399810436, 0.3399810436, 0.8611363116};
  std::vector<double> weights = {0.1739274226, 0.3260725774, 0.3260725774, 0.1739274226};
  if (target.IsCoded()) {
    // Scaled to the same spread as the rule above.
    constexpr int kEven = 7;
    nodes.clear();
    for (int i = 0; i < kEven; ++i)
      nodes.push_back((2 * i + 1 - kEven) / std::sqrt(kEven * kEven - 1.0));
    weights.assign(kEven, 1.0 / kEven);
  }
  const std::vector<Vector3d> all = TargetPoints(target);
  if (all.size() <= nodes.size() * nodes.size()) return AllPoints(target);
  // The uniform rectangle with the same centre and spread as the points.
  const Vector3d centre = Centroid(all);
  Vector3d variance = Vector3d::Zero();
  for (const Vector3d& point : all) variance += (point - centre).cwiseAbs2() / Count(all);
  const Vector3d half_size = (3 * variance).cwiseSqrt();

  std::vector<WeightedPoint> points;
  for (int row = 0; row < Count(nodes); ++row) {
    for (int column = 0; column < Count(nodes); ++column) {
      points.push_back({centre + half_size.cwiseProduct(Vector3d(nodes[column], nodes[row], 0)),
                        weights[column] * weights[row] * Count(all)});
    }
  }
  return points;
}

ViewInformation::ViewInformation(const StereoRig& rig, IntrinsicsAre intrinsics,
                                 std::vector<WeightedPoint> points)
    : rig_(rig),
      relative_pose_(PoseParameters(rig.right_from_left)),
      points_(std::move(points)),
      fields_{FieldOfView(rig.cameras[kLeft]), FieldOfView(rig.cameras[kRight])} {
  if (intrinsics == IntrinsicsAre::kFixed) return;
  for (const int side : kSides) lens_terms_[side] = UsedIntrinsics(rig.cameras[side].lens);
}

Information ViewInformation::At(const Pose& left_from_target) const {
  const Vector6d target_pose = PoseParameters(left_from_target);
  const int size = kRelativePoseCount + Count(lens_terms_[kLeft]) + Count(lens_terms_[kRight]);
  Information shared = Information::Zero(size, size);  // A
  Matrix6d own = Matrix6d::Zero();                     // B
  Eigen::Matrix<double, 6, Eigen::Dynamic, Eigen::ColMajor, 6, kRigParameterCount> coupling(
      6, size);  // C^T
  coupling.setZero();

  int lens_first = kRelativePoseCount;
  for (const int side : kSides) {
    // Columns: the target's pose, the lens and, in the right camera, the relative pose.
    const std::span<const int> terms = lens_terms_[side];
    const int lens_count = Count(terms);
    Eigen::MatrixXd rows(2 * Count(points_),
                         6 + lens_count + (side == kRight ? kRelativePoseCount : 0));
    Eigen::Index row = 0;
    const ViewProjector projector(rig_.cameras[side], side, relative_pose_, target_pose);
    for (const auto& [point, weight] : points_) {
      if (!fields_[side].See(projector.InCamera(point))) continue;
      const PointJacobian at = projector.Linearise(point);
      const double root = std::sqrt(weight);
      rows.block<2, 6>(row, 0) = root * at.d_target_pose;
      for (int i = 0; i < lens_count; ++i)
        rows.block<2, 1>(row, 6 + i) = root * at.d_intrinsics.col(terms[i]);
      if (side == kRight) rows.block<2, 6>(row, 6 + lens_count) = root * at.d_relative_pose;
      row += 2;
    }
    const Information gram = rows.topRows(row).transpose() * rows.topRows(row);
    own += gram.topLeftCorner<6, 6>();
    coupling.middleCols(lens_first, lens_count) = gram.block(0, 6, 6, lens_count);
    shared.block(lens_first, lens_first, lens_count, lens_count) =
        gram.block(6, 6, lens_count, lens_count);
    if (side == kRight) {
      coupling.leftCols<6>() = gram.topRightCorner<6, 6>();
      shared.topLeftCorner<6, 6>() = gram.bottomRightCorner<6, 6>();
      shared.block(lens_first, 0, lens_count, 6) = gram.block(6, 6 + lens_count, lens_count, 6);
      shared.block(0, lens_first, 6, lens_count) = gram.block(6 + lens_count, 6, 6, lens_count);
    }
    lens_first += lens_count;
  }

  const Eigen::LLT<Matrix6d> factor(own);
  if (factor.info() != Eigen::Success) return Information::Zero(size, size);
  factor.matrixL().solveInPlace(coupling);
  shared.noalias() -= coupling.transpose().lazyProduct(coupling);
  return shared;
}

}  // namespace ghostboard
