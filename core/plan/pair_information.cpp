#include "core/plan/pair_information.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/correction_field.h"
#include "core/geometry/dense.h"
#include "core/solve/prior.h"

namespace ghostboard {
namespace {

constexpr int kPoseCount = 6;

/// The more of the image a target covers, the more of a lens's detail shows across it.
int MomentDegree(const Bundle& bundle) {
  const Camera& camera = bundle.rig.cameras[kLeft];
  double nearest_mm = std::numeric_limits<double>::infinity();
  for (const PosedPair& pair : bundle.pairs)
    nearest_mm =
        std::min(nearest_mm, (pair.left_from_target * bundle.shape.modes->Centre()).norm());
  // A rectangle's diagonal is the root of 12 times its RMS radius.
  const double share = std::sqrt(12.0) * bundle.shape.modes->RadiusMm() / nearest_mm * camera.fx /
                       camera.size.At(1, 1).norm();
  // The shares of the image's diagonal up to which each degree will do.
  constexpr double kMostForCubic = 0.45;
  constexpr double kMostForQuartic = 0.75;
  return share < kMostForCubic ? 3 : share < kMostForQuartic ? 4 : 5;
}

/// An even grid with the same centre and spread as the target's points.
std::vector<Vector3d> NodePoints(const TargetModes& target, int per_side) {
  // A two-sided board's faces are alike.
  std::vector<Vector3d> all(target.Nominal().begin(),
                            target.Nominal().begin() + target.Drawing().PointCount());
  if (Count(all) <= per_side * per_side) return all;
  Vector3d variance = Vector3d::Zero();
  for (const Vector3d& point : all) variance += (point - target.Centre()).cwiseAbs2() / Count(all);
  // n points a step apart have the variance step^2 (n^2 - 1) / 12.
  const Vector3d step = (12 * variance / (per_side * per_side - 1)).cwiseSqrt();
  std::vector<Vector3d> points;
  for (int row = 0; row < per_side; ++row) {
    for (int column = 0; column < per_side; ++column) {
      points.emplace_back(
          target.Centre() +
          step.cwiseProduct(Vector3d(column, row, 0) - Vector3d::Constant((per_side - 1) / 2.0)));
    }
  }
  return points;
}

/// The first columns of a root of the field's prior. Their amplitudes are independent, so the
/// weakest can be taken as known without telling anything of the others.
Eigen::MatrixXd StrongestFieldModes(ImageSize size, const ByEffect& sizes) {
  constexpr int kCount = 24;
  const Eigen::MatrixXd both = FieldPrior(size, sizes);
  const Eigen::MatrixXd prior = both.topLeftCorner(kFieldTerms, kFieldTerms) +
                                both.bottomRightCorner(kFieldTerms, kFieldTerms);
  const Eigen::MatrixXd root = ThinRoot(prior, /*loss=*/1e-9);
  return root.leftCols(std::min<Eigen::Index>(kCount, root.cols()));
}

}  // namespace

PairInformation::PairInformation(const Bundle& bundle, PointWeight point_weight)
    : rig_(WithoutFields(bundle.rig)),
      fields_(rig_.cameras.begin(), rig_.cameras.end()),
      full_(bundle.rig, bundle.intrinsics),
      point_weight_(std::move(point_weight)),
      count_(RigLayout(rig_, bundle.intrinsics).count) {
  const TargetModes& target = *bundle.shape.modes;
  const BundleLayout layout(bundle);
  for (const int side : rig_.Sides()) {
    if (full_.cameras[side].field.count > 0)
      field_modes_[side] = StrongestFieldModes(rig_.cameras[side].size, bundle.sizes);
    field_first_[side] = count_;
    count_ += 2 * static_cast<int>(field_modes_[side].cols());
  }
  const int degree = MomentDegree(bundle);
  mode_count_ = std::min(layout.modes.count, target.CountUpToDegree(degree));
  count_ += mode_count_;
  flex_count_ = layout.flex.count;
  slip_count_ = layout.slips[kRight].count;

  // A target that may run off the image should leave it bit by bit.
  for (const Vector3d& point : NodePoints(target, degree + (target.Drawing().IsCoded() ? 3 : 2))) {
    const Eigen::MatrixXd by_modes = target.At(point);
    Node& node = nodes_.emplace_back(Node{.point = point,
                                          .by_modes = by_modes.topRows(mode_count_),
                                          .by_own = Eigen::MatrixXd(flex_count_ + slip_count_, 3)});
    node.by_own.topRows(flex_count_) = bundle.sizes[Effect::kFlex] * by_modes.topRows(flex_count_);
    if (slip_count_ > 0)
      node.by_own.bottomRows<6>() =
          bundle.sizes[Effect::kSlip] * SlipBasis(target, point).transpose();
  }
  monomials_.resize(target.Monomials(target.Centre(), degree).size(), Count(nodes_));
  for (int i = 0; i < Count(nodes_); ++i)
    monomials_.col(i) = target.Monomials(nodes_[i].point, degree);
  node_information_ = target.Drawing().PointCount() / Square(bundle.noise_px) / Count(nodes_);
}

Eigen::MatrixXd PairInformation::Reduced(const Eigen::MatrixXd& quadratic) const {
  const auto reduce_columns = [&](const Eigen::MatrixXd& matrix) {
    Eigen::MatrixXd reduced = Eigen::MatrixXd::Zero(matrix.rows(), count_);
    reduced.leftCols(field_first_[0]) = matrix.leftCols(field_first_[0]);
    for (const int side : rig_.Sides()) {
      const Eigen::MatrixXd& modes = field_modes_[side];
      for (Eigen::Index axis = 0; axis < 2; ++axis) {
        reduced.middleCols(field_first_[side] + axis * modes.cols(), modes.cols()) = Times(
            matrix.middleCols(full_.cameras[side].field.first + axis * modes.rows(), modes.rows()),
            modes);
      }
    }
    if (matrix.cols() > full_.count) reduced.rightCols(mode_count_) = matrix.rightCols(mode_count_);
    return reduced;
  };
  return reduce_columns(reduce_columns(quadratic).transpose());
}

void PairInformation::AddView(int side, int first_slip, const Pose& left_from_target,
                              Eigen::Ref<Eigen::MatrixXd> columns) const {
  const auto& [pose, lens, field] = full_.cameras[side];
  const Camera& camera = rig_.cameras[side];
  const std::span<const int> used = UsedIntrinsics(camera.lens);
  const int slip_count = side == 0 ? 0 : slip_count_;
  const int own_count = flex_count_ + slip_count;
  const Eigen::Index count = Count(nodes_);
  // The rows that are not zero in this camera, but for the field's.
  const int first_lens = kPoseCount + own_count + pose.count;
  Eigen::MatrixXd slopes = Eigen::MatrixXd::Zero(first_lens + lens.count + mode_count_, 2 * count);
  Eigen::MatrixXd basis = Eigen::MatrixXd::Zero(field_modes_[side].rows(), count);
  Eigen::VectorXd weights = Eigen::VectorXd::Zero(count);
  const ViewProjector projector(rig_, side, left_from_target);
  for (Eigen::Index i = 0; i < count; ++i) {
    const Node& node = nodes_[i];
    if (!fields_[side].See(projector.InCamera(node.point))) continue;
    weights[i] = node_information_ * Square(point_weight_(side, left_from_target, node.point));
    const PointJacobian at = projector.Linearise(node.point);
    if (field.count > 0) basis.col(i) = FieldBasis(camera.size, at.pixel);
    for (const int axis : {0, 1}) {
      auto slope = slopes.col(axis * count + i);
      const Vector3d by_point = at.d_point.row(axis);
      slope.head<kPoseCount>() = at.d_target_pose.row(axis);
      MovesAlong(node.by_own, by_point, slope.segment(kPoseCount, own_count));
      if (pose.count > 0) slope.segment<6>(kPoseCount + own_count) = at.d_relative_pose.row(axis);
      for (int term = 0; term < lens.count; ++term)
        slope[first_lens + term] = at.d_intrinsics(axis, used[term]);
      MovesAlong(node.by_modes, by_point, slope.tail(mode_count_));
    }
  }

  // The moments, made orthonormal under the weights. The ridge drops those that too few nodes show.
  Eigen::MatrixXd moments = monomials_ * weights.asDiagonal();
  Eigen::MatrixXd root = TimesTranspose(moments, monomials_);
  constexpr double kRidge = 1e-6;
  root.diagonal().array() += kRidge * node_information_;
  if (!FactoriseInPlace(root)) return;
  SolveLower(root, moments);
  const Eigen::MatrixXd of_field =
      TransposeTimes(field_modes_[side], TimesTranspose(basis, moments));
  const Eigen::Index first = columns.rows() - count_;
  for (Eigen::Index axis = 0; axis < 2; ++axis) {
    const Eigen::MatrixXd summed = TimesTranspose(slopes.middleCols(axis * count, count), moments);
    auto out = columns.middleCols(axis * moments.rows(), moments.rows());
    out.topRows(kPoseCount + flex_count_) = summed.topRows(kPoseCount + flex_count_);
    out.middleRows(first_slip, slip_count) =
        summed.middleRows(kPoseCount + flex_count_, slip_count);
    out.middleRows(first + pose.first, pose.count) =
        summed.middleRows(kPoseCount + own_count, pose.count);
    out.middleRows(first + lens.first, lens.count) = summed.middleRows(first_lens, lens.count);
    out.middleRows(first + field_first_[side] + axis * of_field.rows(), of_field.rows()) = of_field;
    out.bottomRows(mode_count_) = summed.bottomRows(mode_count_);
  }
}

Eigen::MatrixXd PairInformation::RootAt(const Pose& left_from_target, CameraSet cameras) const {
  if (cameras.none()) return Eigen::MatrixXd::Zero(count_, 1);
  const std::vector<int> sides = Members(cameras);
  const Eigen::Index per_camera = 2 * monomials_.rows();
  const int own_count = flex_count_ + slip_count_ * (Count(sides) - (cameras[0] ? 1 : 0));
  Eigen::MatrixXd all =
      Eigen::MatrixXd::Zero(kPoseCount + own_count + count_, Count(sides) * per_camera);
  for (int i = 0, first_slip = kPoseCount + flex_count_; i < Count(sides); ++i) {
    AddView(sides[i], first_slip, left_from_target, all.middleCols(i * per_camera, per_camera));
    first_slip += sides[i] == 0 ? 0 : slip_count_;
  }

  // The pose has no prior, so what it can explain is projected out.
  Eigen::MatrixXd along_pose = all.topRows(kPoseCount);
  if (!OrthonormaliseRows(along_pose)) return Eigen::MatrixXd::Zero(count_, 1);
  Eigen::MatrixXd rest = all.bottomRows(own_count + count_);
  rest -= Times(TimesTranspose(rest, along_pose), along_pose);
  if (own_count == 0) return rest;

  // Flex and slip, F, add F^T F to the moments' unit covariance. With L L^T = I + F F^T, a root of
  // the sum's inverse is I - (L^-1 F)^T (L + I)^-1 F (Andrews, 1968).
  const Eigen::MatrixXd own = rest.topRows(own_count);
  Eigen::MatrixXd root = Gram(own) + Eigen::MatrixXd::Identity(own_count, own_count);
  if (!FactoriseInPlace(root)) return Eigen::MatrixXd::Zero(count_, 1);
  Eigen::MatrixXd left = own;
  SolveLower(root, left);
  Eigen::MatrixXd right = own;
  root.diagonal().array() += 1;
  SolveLower(root, right);
  return rest.bottomRows(count_) - Times(TimesTranspose(rest.bottomRows(count_), left), right);
}

}  // namespace ghostboard
