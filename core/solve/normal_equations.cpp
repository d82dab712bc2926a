#include "core/solve/normal_equations.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "core/base/numbers.h"
#include "core/geometry/linear_algebra.h"
#include "core/geometry/point_jacobian.h"
#include "core/solve/lens_prior.h"

namespace ghostboard {
namespace {

Eigen::Index ShapeCount(const Bundle& bundle, ShapeIs shape) {
  return shape == ShapeIs::kEstimated ? bundle.shape.Parameters().size() : 0;
}

/// The columns of one view's Jacobian that all its points share.
constexpr int kPoseColumns = 6;
constexpr int kSharedColumns = kRelativePoseCount + kIntrinsicCount;
constexpr int kViewColumns = kPoseColumns + kSharedColumns + 1;  // The last holds the residual.

/// The terms of one pair that involve its pose: B, C and the pose's gradient.
struct PoseTerms {
  Eigen::MatrixXd information = Matrix6d::Zero();
  Eigen::MatrixXd coupling;  ///< 6 rows; the last column is the gradient.
};

void AddView(const Bundle& bundle, const std::vector<Vector3d>& points, const PosedPair& pair,
             int side, Quadratic& sum, PoseTerms& pose) {
  const View& view = pair.views[side];
  const Eigen::Index size = sum.gradient.size();
  std::array<int, kSharedColumns> shared{};
  std::iota(shared.begin(), shared.begin() + kRelativePoseCount, 0);
  std::iota(shared.begin() + kRelativePoseCount, shared.end(), IntrinsicsOffset(side));

  const ViewProjector projector(bundle.rig, side, pair.left_from_target);
  Eigen::MatrixXd rows(2 * Count(view), kViewColumns);
  Eigen::Index row = 0;
  for (const ImagePoint& seen : view) {
    const PointJacobian at = projector.Linearise(points[seen.id]);
    Eigen::Matrix<double, 2, kViewColumns> slope;
    slope << at.d_target_pose, at.d_relative_pose, at.d_intrinsics, at.pixel - seen.pixel;
    slope *= seen.weight;
    rows.middleRows<2>(row) = slope;
    row += 2;
    if (size == kRigParameterCount) continue;

    const int block = kRigParameterCount + bundle.shape.BlockStart(seen.id);
    const Eigen::Matrix<double, 2, 3> d_shape =
        seen.weight * at.d_point * bundle.shape.Basis(seen.id);
    const Eigen::Matrix<double, 3, kViewColumns> mixed = d_shape.transpose().lazyProduct(slope);
    sum.information.block<3, 3>(block, block) += d_shape.transpose() * d_shape;
    sum.gradient.segment<3>(block) += mixed.rightCols<1>();
    pose.coupling.middleCols<3>(block) += mixed.leftCols<kPoseColumns>().transpose();
    for (int i = 0; i < kSharedColumns; ++i)
      sum.information.block<3, 1>(block, shared[i]) += mixed.col(kPoseColumns + i);
  }

  const Eigen::MatrixXd gram = rows.transpose() * rows;
  sum.information(shared, shared) +=
      gram.block<kSharedColumns, kSharedColumns>(kPoseColumns, kPoseColumns);
  sum.gradient(shared) += gram.block<kSharedColumns, 1>(kPoseColumns, kViewColumns - 1);
  sum.value += gram(kViewColumns - 1, kViewColumns - 1);
  pose.information += gram.topLeftCorner<kPoseColumns, kPoseColumns>();
  pose.coupling(Eigen::all, shared) += gram.block<kPoseColumns, kSharedColumns>(0, kPoseColumns);
  pose.coupling.col(size) += gram.topRightCorner<kPoseColumns, 1>();
}

/// A freed target that grows uniformly fits the images as well as ever. This forbids it.
void AddScaleConstraint(const Bundle& bundle, double weight, Quadratic& sum) {
  const std::vector<Vector3d>& nominal = bundle.shape.Nominal();
  const std::vector<int> ids = SeenIds(bundle);
  Vector3d centre = Vector3d::Zero();
  for (const int id : ids) centre += nominal[id] / Count(ids);
  Eigen::VectorXd growth = Eigen::VectorXd::Zero(sum.gradient.size());
  for (const int id : ids)
    growth.segment<3>(kRigParameterCount + bundle.shape.BlockStart(id)) = nominal[id] - centre;
  growth.normalize();
  sum.information.noalias() += weight * growth * growth.transpose();
}

}  // namespace

Quadratic& Quadratic::operator+=(const Quadratic& other) {
  information += other.information;
  gradient += other.gradient;
  value += other.value;
  return *this;
}

Quadratic& Quadratic::operator-=(const Quadratic& other) {
  information -= other.information;
  gradient -= other.gradient;
  value -= other.value;
  return *this;
}

double Quadratic::At(const Eigen::VectorXd& step) const {
  return value + step.dot(2 * gradient + information * step);
}

std::optional<Eigen::VectorXd> Quadratic::BestStep(const std::vector<int>& free,
                                                   Eigen::VectorXd held) const {
  const Eigen::VectorXd slope = gradient + information * held;
  const std::optional<Eigen::MatrixXd> step =
      SolvePositiveDefinite(information(free, free), slope(free));
  if (!step) return std::nullopt;
  held(free) -= step->col(0);
  return held;
}

double Quadratic::Least(const std::vector<int>& free) const {
  const std::optional<Eigen::VectorXd> step =
      BestStep(free, Eigen::VectorXd::Zero(gradient.size()));
  return step ? At(*step) : std::numeric_limits<double>::infinity();
}

Quadratic PairEquations(const Bundle& bundle, std::span<const int> pairs, ShapeIs shape) {
  const Eigen::Index shape_count = ShapeCount(bundle, shape);
  const Eigen::Index size = kRigParameterCount + shape_count;
  const std::vector<Vector3d> points = bundle.shape.Points();
  Quadratic sum(size);
  Quadratic eliminated(size);
  for (const int index : pairs) {
    PoseTerms pose;
    pose.coupling.setZero(kPoseColumns, size + 1);
    for (const int side : kSides) AddView(bundle, points, bundle.pairs[index], side, sum, pose);
    const std::optional<Eigen::MatrixXd> solved =
        SolvePositiveDefinite(pose.information, pose.coupling);
    if (!solved) continue;
    eliminated.information.noalias() +=
        pose.coupling.leftCols(size).transpose() * solved->leftCols(size);
    eliminated.gradient += pose.coupling.leftCols(size).transpose() * solved->col(size);
    eliminated.value += pose.coupling.col(size).dot(solved->col(size));
  }
  sum.information.topRightCorner(kRigParameterCount, shape_count) =
      sum.information.bottomLeftCorner(shape_count, kRigParameterCount).transpose();
  sum -= eliminated;
  return sum;
}

Quadratic PriorEquations(const Bundle& bundle, ShapeIs shape) {
  const Eigen::Index shape_count = ShapeCount(bundle, shape);
  Quadratic sum(kRigParameterCount + shape_count);
  for (const int side : kSides) {
    const Camera& camera = bundle.rig.cameras[side];
    const LensPrior prior = PriorFor(camera, bundle.lens_stiffness);
    const Eigen::MatrixXd root = bundle.noise_px * prior.root_information;
    const Eigen::VectorXd residual = root * (camera.Parameters() - prior.mean);
    const int first = IntrinsicsOffset(side);
    sum.information.block<kIntrinsicCount, kIntrinsicCount>(first, first) = root.transpose() * root;
    sum.gradient.segment<kIntrinsicCount>(first) = root.transpose() * residual;
    sum.value += residual.squaredNorm();
  }
  if (shape_count == 0) return sum;
  const double weight = Square(bundle.noise_px / bundle.shape.PriorSigmaMm());
  sum.information.diagonal().tail(shape_count).array() += weight;
  sum.gradient.tail(shape_count) = weight * bundle.shape.Parameters();
  sum.value += weight * bundle.shape.Parameters().squaredNorm();
  if (bundle.shape.Model() == ShapeModel::kFree) {
    // As firmly as all the images together hold a point.
    const double pixels_per_mm =
        bundle.rig.cameras[kLeft].fx / bundle.pairs[0].left_from_target.translation.norm();
    AddScaleConstraint(bundle, ImagePointCount(bundle) * Square(pixels_per_mm), sum);
  }
  return sum;
}

Quadratic BundleEquations(const Bundle& bundle) {
  std::vector<int> all(bundle.pairs.size());
  std::iota(all.begin(), all.end(), 0);
  Quadratic sum = PairEquations(bundle, all, ShapeIs::kEstimated);
  sum += PriorEquations(bundle, ShapeIs::kEstimated);
  return sum;
}

std::optional<ShapeResponse> BestShape(const Quadratic& equations) {
  const Eigen::Index count = equations.gradient.size() - kRigParameterCount;
  if (count == 0) return ShapeResponse{{}, Eigen::MatrixXd(0, kRigParameterCount)};
  Eigen::MatrixXd right_sides(count, kRigParameterCount + 1);
  right_sides << equations.information.bottomLeftCorner(count, kRigParameterCount),
      equations.gradient.tail(count);
  const std::optional<Eigen::MatrixXd> solved =
      SolvePositiveDefinite(equations.information.bottomRightCorner(count, count), right_sides);
  if (!solved) return std::nullopt;
  return ShapeResponse{-solved->col(kRigParameterCount), -solved->leftCols(kRigParameterCount)};
}

Quadratic WithShapeFollowing(const Quadratic& equations, const ShapeResponse& shape) {
  const Eigen::Index size = equations.gradient.size();
  Eigen::MatrixXd lift = Eigen::MatrixXd::Identity(size, kRigParameterCount);
  lift.bottomRows(shape.slope.rows()) = shape.slope;
  Eigen::VectorXd start = Eigen::VectorXd::Zero(size);
  start.tail(shape.offset.size()) = shape.offset;

  Quadratic reduced;
  reduced.information = lift.transpose() * (equations.information * lift);
  reduced.gradient = lift.transpose() * (equations.gradient + equations.information * start);
  reduced.value = equations.At(start);
  return reduced;
}

}  // namespace ghostboard
