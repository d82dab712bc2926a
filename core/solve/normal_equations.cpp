#include "core/solve/normal_equations.h"

#include <cmath>

#include "core/base/parallel.h"
#include "core/geometry/correction_field.h"
#include "core/geometry/dense.h"

namespace ghostboard {
namespace {

double Loss(double squared_px, RobustScale robust_px) {
  return robust_px ? Square(*robust_px) * std::log1p(squared_px / Square(*robust_px)) : squared_px;
}

/// The transposed Jacobian of one view: a column for each point's x, and then one for each y.
class ViewJacobian {
 public:
  ViewJacobian(const Bundle& bundle, const BundleLayout& layout,
               const std::vector<Vector3d>& points, int index, int side, RobustScale robust_px);

  void AddTo(BlockEquations& sum) const;

 private:
  /// Some parameters, and their rows in `slopes_`.
  struct Run {
    Span parameters;
    int row = 0;
  };

  void AddField(BlockEquations& sum) const;
  void AddOffsets(BlockEquations& sum) const;
  [[nodiscard]] Span FieldAlong(int axis) const {
    return {field_.first + axis * kFieldTerms, kFieldTerms};
  }

  const BundleLayout& layout_;
  const View& view_;
  Eigen::Index count_;
  Span field_;
  std::array<Run, 4> runs_;    ///< The pair's own, the camera's pose, its lens, the target's modes.
  Eigen::Index last_row_ = 0;  ///< It holds the residuals.
  Eigen::MatrixXd slopes_;
  Eigen::MatrixXd field_basis_;  ///< The same for x and y.
  Eigen::Matrix3Xd by_point_;
  double loss_ = 0;
};

ViewJacobian::ViewJacobian(const Bundle& bundle, const BundleLayout& layout,
                           const std::vector<Vector3d>& points, int index, int side,
                           RobustScale robust_px)
    : layout_(layout),
      view_(bundle.pairs[index].views[side]),
      count_(Count(view_)),
      field_(layout.in_rig.cameras[side].field.After(layout.rig.first)) {
  const PosedPair& pair = bundle.pairs[index];
  const Camera& camera = bundle.rig.cameras[side];
  const TargetModes& modes = *bundle.shape.modes;
  const RigLayout::CameraSpans& spans = layout.in_rig.cameras[side];
  runs_ = {Run{layout.Pair(index)}, Run{spans.pose.After(layout.rig.first)},
           Run{spans.lens.After(layout.rig.first)}, Run{layout.modes}};
  for (Run& run : runs_) {
    run.row = static_cast<int>(last_row_);
    last_row_ += run.parameters.count;
  }
  const auto& [own, pose, lens, bend] = runs_;
  slopes_.setZero(last_row_ + 1, 2 * count_);
  field_basis_.setZero(field_.count / 2, count_);
  by_point_.setZero(3, 2 * count_);

  const std::span<const int> used = UsedIntrinsics(camera.lens);
  const ViewProjector projector(bundle.rig, side, pair.left_from_target);
  for (Eigen::Index i = 0; i < count_; ++i) {
    const ImagePoint& seen = view_[i];
    if (!seen.kept) continue;
    const PointJacobian at = projector.Linearise(PointAsSeen(modes, points, pair, side, seen.id));
    const double squared_px = Square(seen.weight) * (at.pixel - seen.pixel).squaredNorm();
    loss_ += Loss(squared_px, robust_px);
    const double weight =
        seen.weight / (robust_px ? std::sqrt(1 + squared_px / Square(*robust_px)) : 1);
    if (field_.count > 0) field_basis_.col(i) = weight * FieldBasis(camera.size, at.lens_pixel);
    for (const int axis : {0, 1}) {
      auto slope = slopes_.col(axis * count_ + i);
      const Vector3d by_point = weight * at.d_point.row(axis);
      by_point_.col(axis * count_ + i) = by_point;
      slope.head<6>() = weight * at.d_target_pose.row(axis);
      MovesAlong(modes.AtPoint(seen.id), by_point,
                 slope.segment(layout.flex.first, layout.flex.count));
      if (layout.slips[side].count > 0) {
        slope.segment<6>(layout.slips[side].first) =
            SlipBasis(modes, modes.Nominal()[seen.id]).transpose() * by_point;
      }
      if (pose.parameters.count > 0)
        slope.segment<6>(pose.row) = weight * at.d_relative_pose.row(axis);
      for (int term = 0; term < lens.parameters.count; ++term)
        slope[lens.row + term] = weight * at.d_intrinsics(axis, used[term]);
      MovesAlong(modes.AtPoint(seen.id), by_point, slope.segment(bend.row, bend.parameters.count));
      slope[last_row_] = weight * (at.pixel - seen.pixel)[axis];
    }
  }
}

void ViewJacobian::AddTo(BlockEquations& sum) const {
  sum.value += loss_;
  const Eigen::MatrixXd gram = Gram(slopes_);
  for (int i = 0; i < Count(runs_); ++i) {
    const auto& [rows, row] = runs_[i];
    sum.gradient.segment(rows.first, rows.count) += gram.col(last_row_).segment(row, rows.count);
    for (int j = 0; j <= i; ++j) {
      const auto& [columns, column] = runs_[j];
      sum.Add(rows, columns, gram.block(row, column, rows.count, columns.count));
    }
  }
  if (field_.count > 0) AddField(sum);
  if (layout_.offsets.count > 0) AddOffsets(sum);
}

void ViewJacobian::AddField(BlockEquations& sum) const {
  const Eigen::MatrixXd gram = Gram(field_basis_);
  for (const int axis : {0, 1}) {
    const Span terms = FieldAlong(axis);
    const Eigen::MatrixXd mixed =
        TimesTranspose(field_basis_, slopes_.middleCols(axis * count_, count_));
    sum.Add(terms, terms, gram);
    sum.gradient.segment<kFieldTerms>(terms.first) += mixed.col(last_row_);
    for (const auto& [columns, column] : runs_)
      sum.Add(terms, columns, mixed.middleCols(column, columns.count));
  }
}

void ViewJacobian::AddOffsets(BlockEquations& sum) const {
  Eigen::MatrixXd mixed(slopes_.rows(), 3);
  Eigen::MatrixXd of_field(kFieldTerms, 3);
  for (Eigen::Index i = 0; i < count_; ++i) {
    const Span offset = layout_.Offset(view_[i].id);
    const std::array<Vector3d, 2> by_point = {by_point_.col(i), by_point_.col(count_ + i)};
    for (int axis = 0; axis < 3; ++axis)
      mixed.col(axis) =
          by_point[0][axis] * slopes_.col(i) + by_point[1][axis] * slopes_.col(count_ + i);
    sum.Add(
        offset, offset,
        Matrix3d(by_point[0] * by_point[0].transpose() + by_point[1] * by_point[1].transpose()));
    sum.gradient.segment<3>(offset.first) += mixed.row(last_row_);
    for (const auto& [rows, row] : runs_) sum.Add(rows, offset, mixed.middleRows(row, rows.count));
    for (int axis = 0; axis * kFieldTerms < field_.count; ++axis) {
      for (int j = 0; j < 3; ++j) of_field.col(j) = by_point[axis][j] * field_basis_.col(i);
      sum.Add(FieldAlong(axis), offset, of_field);
    }
  }
}

/// The pairs are summed in the same parts on any number of cores, so the result is the same.
int PartCount(const Bundle& bundle) {
  constexpr int kFewestPointsToSplit = 1000;
  return KeptPointCount(bundle) < kFewestPointsToSplit ? 1 : 2;
}

}  // namespace

double ReprojectionLoss(const Bundle& bundle, RobustScale robust_px) {
  const std::vector<Vector3d> points = bundle.shape.Points();
  double loss = 0;
  for (const PosedPair& pair : bundle.pairs) {
    for (const int side : bundle.rig.Sides()) {
      const std::vector<double> errors = ViewErrors(bundle, points, pair, side);
      for (int i = 0; i < Count(errors); ++i) {
        if (pair.views[side][i].kept) loss += Loss(Square(errors[i]), robust_px);
      }
    }
  }
  return loss;
}

BlockEquations Linearise(const Bundle& bundle, const BundleLayout& layout, RobustScale robust_px) {
  const std::vector<Vector3d> points = bundle.shape.Points();
  std::vector<std::optional<BlockEquations>> sums(PartCount(bundle));
  ParallelFor(Count(sums), [&](int part) {
    BlockEquations& sum =
        sums[part].emplace(layout.count, layout.eliminated.count, layout.block_size);
    for (int index = part; index < Count(bundle.pairs); index += Count(sums)) {
      for (const int side : bundle.rig.Sides()) {
        if (!bundle.pairs[index].views[side].empty())
          ViewJacobian(bundle, layout, points, index, side, robust_px).AddTo(sum);
      }
    }
  });
  for (int part = 1; part < Count(sums); ++part) *sums[0] += *sums[part];
  return std::move(*sums[0]);
}

}  // namespace ghostboard
