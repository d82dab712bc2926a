#include "core/solve/bundle_adjustment.h"

#include <ceres/cost_function.h>
#include <ceres/iteration_callback.h>
#include <ceres/loss_function.h>
#include <ceres/normal_prior.h>
#include <ceres/ordered_groups.h>
#include <ceres/problem.h>
#include <ceres/solver.h>
#include <glog/logging.h>

#include <deque>
#include <memory>
#include <mutex>
#include <span>

#include "core/base/cancel.h"
#include "core/base/numbers.h"
#include "core/geometry/linear_algebra.h"
#include "core/geometry/point_jacobian.h"
#include "core/solve/lens_prior.h"

namespace ghostboard {
namespace {

/// The reprojection error of some points of one view that share their block of the shape.
/// Its parameter blocks are the target's pose and then, where they apply, the relative pose, the
/// intrinsics in use and the shape block.
class ReprojectionCost final : public ceres::CostFunction {
 public:
  ReprojectionCost(const Bundle& bundle, int side, std::span<const ImagePoint> points)
      : camera_(bundle.rig.cameras[side]), shape_(bundle.shape), side_(side), points_(points) {
    set_num_residuals(2 * Count(points));
    AddBlock(6);
    if (side == kRight) relative_block_ = AddBlock(kRelativePoseCount);
    if (bundle.intrinsics == IntrinsicsAre::kEstimated)
      lens_block_ = AddBlock(Count(UsedIntrinsics(camera_.lens)));
    if (shape_.Model() != ShapeModel::kFlat) shape_block_ = AddBlock(3);
  }

  bool Evaluate(const double* const* blocks, double* residuals, double** jacobians) const override {
    const std::span<const int> used = UsedIntrinsics(camera_.lens);
    Camera camera = camera_;
    if (lens_block_ > 0) {
      Intrinsics intrinsics = Intrinsics::Zero();
      for (int i = 0; i < Count(used); ++i) intrinsics[used[i]] = blocks[lens_block_][i];
      camera.SetParameters(intrinsics);
    }
    const ViewProjector projector(camera, side_, Vector6d(blocks[relative_block_]),
                                  Vector6d(blocks[0]));

    for (std::ptrdiff_t i = 0; i < std::ssize(points_); ++i) {
      const ImagePoint& seen = points_[i];
      const Matrix3d basis = shape_block_ > 0 ? shape_.Basis(seen.id) : Matrix3d::Zero();
      const Vector3d point = shape_.Nominal()[seen.id] + basis * Vector3d(blocks[shape_block_]);
      Eigen::Map<Vector2d> residual(residuals + 2 * i);
      if (jacobians == nullptr) {
        residual = seen.weight * (projector.Pixel(point) - seen.pixel);
        continue;
      }
      const PointJacobian at = projector.Linearise(point);
      residual = seen.weight * (at.pixel - seen.pixel);
      const auto write = [&](int block, const auto& column_of) {
        if (jacobians[block] == nullptr) return;
        const int size = parameter_block_sizes()[block];
        double* rows = jacobians[block] + 2 * i * size;
        for (int column = 0; column < size; ++column) {
          const Vector2d slope = seen.weight * column_of(column);
          rows[column] = slope.x();
          rows[size + column] = slope.y();
        }
      };
      write(0, [&](int column) -> Vector2d { return at.d_target_pose.col(column); });
      if (relative_block_ > 0)
        write(relative_block_,
              [&](int column) -> Vector2d { return at.d_relative_pose.col(column); });
      if (lens_block_ > 0)
        write(lens_block_,
              [&](int column) -> Vector2d { return at.d_intrinsics.col(used[column]); });
      if (shape_block_ > 0)
        write(shape_block_, [&](int column) -> Vector2d { return at.d_point * basis.col(column); });
    }
    return Eigen::Map<Eigen::VectorXd>(residuals, num_residuals()).allFinite();
  }

 private:
  int AddBlock(int size) {
    mutable_parameter_block_sizes()->push_back(size);
    return Count(parameter_block_sizes()) - 1;
  }

  const Camera& camera_;
  const TargetShape& shape_;
  int side_;
  std::span<const ImagePoint> points_;
  // 0 where there is no such block.
  int relative_block_ = 0;
  int lens_block_ = 0;
  int shape_block_ = 0;
};

class StopCallback final : public ceres::IterationCallback {
 public:
  explicit StopCallback(std::stop_token stop) : stop_(std::move(stop)) {}
  ceres::CallbackReturnType operator()(const ceres::IterationSummary& /*summary*/) override {
    return stop_.stop_requested() ? ceres::SOLVER_ABORT : ceres::SOLVER_CONTINUE;
  }

 private:
  std::stop_token stop_;
};

/// A bundle as a Ceres problem.
class Adjustment {
 public:
  Adjustment(Bundle& bundle, const AdjustOptions& options)
      : bundle_(bundle), options_(options), problem_(BorrowingOptions()) {
    // One array, so that Ceres, which orders blocks by address, gives the same result every time.
    const Eigen::VectorXd& shape = bundle.shape.Parameters();
    values_.setZero(kRigParameterCount + shape.size() + 6 * std::ssize(bundle.pairs));
    values_.head<kRelativePoseCount>() = PoseParameters(bundle.rig.right_from_left);
    values_.segment(kRigParameterCount, shape.size()) = shape;
    if (options.robust_scale_px)
      loss_ = std::make_unique<ceres::CauchyLoss>(*options.robust_scale_px);
    for (int index = 0; index < Count(bundle.pairs); ++index) AddPair(index);
    for (const int side : kSides) AddLens(side);
    AddShapePrior();
  }

  void Solve() {
    ceres::Solver::Options solver;
    solver.linear_solver_type = ceres::DENSE_SCHUR;
    solver.linear_solver_ordering = EliminationOrder();
    solver.initial_trust_region_radius = 1e7;
    solver.function_tolerance = options_.tolerance;
    solver.parameter_tolerance = 1e-12;
    solver.max_num_iterations = options_.max_iterations;
    solver.max_num_consecutive_invalid_steps = 20;
    solver.logging_type = ceres::SILENT;
    StopCallback callback(options_.stop);
    solver.callbacks.push_back(&callback);
    ceres::Solver::Summary summary;
    ceres::Solve(solver, &problem_, &summary);
    ThrowIfCancelled(options_.stop);
    ReadBack();
  }

 private:
  static ceres::Problem::Options BorrowingOptions() {
    ceres::Problem::Options options;
    options.cost_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
    options.loss_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
    options.disable_all_safety_checks = true;
    return options;
  }

  double* LensBlock(int side) { return &values_[IntrinsicsOffset(side)]; }
  double* ShapeBlock(Eigen::Index start) { return &values_[kRigParameterCount + start]; }
  double* PoseBlock(Eigen::Index pair) {
    return ShapeBlock(bundle_.shape.Parameters().size() + 6 * pair);
  }

  void AddPair(int index) {
    const PosedPair& pair = bundle_.pairs[index];
    Eigen::Map<Vector6d>(PoseBlock(index)) = PoseParameters(pair.left_from_target);
    // Whole views are much quicker, but a loss and a free point each apply to a single point.
    const bool point_by_point = loss_ || bundle_.shape.Model() == ShapeModel::kFree;
    for (const int side : kSides) {
      const std::span<const ImagePoint> view = pair.views[side];
      const std::size_t group = point_by_point ? 1 : view.size();
      for (std::size_t first = 0; first < view.size(); first += group) {
        std::vector<double*> blocks = {PoseBlock(index)};
        if (side == kRight) blocks.push_back(values_.data());
        if (bundle_.intrinsics == IntrinsicsAre::kEstimated) blocks.push_back(LensBlock(side));
        if (bundle_.shape.Model() != ShapeModel::kFlat)
          blocks.push_back(ShapeBlock(bundle_.shape.BlockStart(view[first].id)));
        problem_.AddResidualBlock(&costs_.emplace_back(bundle_, side, view.subspan(first, group)),
                                  loss_.get(), blocks);
      }
    }
  }

  void AddLens(int side) {
    if (!problem_.HasParameterBlock(LensBlock(side))) return;
    const Camera& camera = bundle_.rig.cameras[side];
    const std::span<const int> used = UsedIntrinsics(camera.lens);
    const LensPrior prior = PriorFor(camera, bundle_.lens_stiffness);
    Eigen::Map<Eigen::VectorXd>(LensBlock(side), Count(used)) = camera.Parameters()(used);
    priors_.emplace_back(bundle_.noise_px * prior.root_information(used, used), prior.mean(used));
    problem_.AddResidualBlock(&priors_.back(), nullptr, LensBlock(side));
  }

  void AddShapePrior() {
    priors_.emplace_back(Matrix3d::Identity() * bundle_.noise_px / bundle_.shape.PriorSigmaMm(),
                         Vector3d::Zero());
    for (Eigen::Index start = 0; start < bundle_.shape.Parameters().size(); start += 3) {
      if (!problem_.HasParameterBlock(ShapeBlock(start))) continue;
      problem_.AddResidualBlock(&priors_.back(), nullptr, ShapeBlock(start));
      shape_blocks_.push_back(ShapeBlock(start));
    }
  }

  /// The Schur complement eliminates the poses or the freed points, whichever are more.
  std::shared_ptr<ceres::ParameterBlockOrdering> EliminationOrder() {
    auto order = std::make_shared<ceres::ParameterBlockOrdering>();
    std::vector<double*> blocks;
    problem_.GetParameterBlocks(&blocks);
    for (double* block : blocks) order->AddElementToGroup(block, 1);
    if (Count(shape_blocks_) > 2 * Count(bundle_.pairs)) {
      for (double* block : shape_blocks_) order->AddElementToGroup(block, 0);
    } else {
      for (int index = 0; index < Count(bundle_.pairs); ++index)
        order->AddElementToGroup(PoseBlock(index), 0);
    }
    return order;
  }

  void ReadBack() {
    bundle_.rig.right_from_left = PoseFromParameters(values_.head<kRelativePoseCount>());
    for (const int side : kSides) {
      if (!problem_.HasParameterBlock(LensBlock(side))) continue;
      Camera& camera = bundle_.rig.cameras[side];
      const std::span<const int> used = UsedIntrinsics(camera.lens);
      Intrinsics intrinsics = Intrinsics::Zero();
      intrinsics(used) = Eigen::Map<Eigen::VectorXd>(LensBlock(side), Count(used));
      camera.SetParameters(intrinsics);
    }
    Eigen::VectorXd& shape = bundle_.shape.Parameters();
    shape = values_.segment(kRigParameterCount, shape.size());
    for (int index = 0; index < Count(bundle_.pairs); ++index) {
      bundle_.pairs[index].left_from_target = PoseFromParameters(Vector6d(PoseBlock(index)));
    }
  }

  Bundle& bundle_;
  const AdjustOptions& options_;
  Eigen::VectorXd values_;  ///< The rig's parameters, then the shape's, then the poses.
  std::vector<double*> shape_blocks_;
  std::unique_ptr<ceres::LossFunction> loss_;
  std::deque<ReprojectionCost> costs_;
  std::deque<ceres::NormalPrior> priors_;
  ceres::Problem problem_;
};

/// Images cannot tell a freed target from a moved or a scaled one. This moves and scales the whole
/// bundle until the points seen agree best with the drawing, which is how the pitch sets the scale.
void AlignWithDrawing(Bundle& bundle) {
  const std::vector<Vector3d> points = bundle.shape.Points();
  const std::vector<int> ids = SeenIds(bundle);
  std::vector<Vector3d> measured;
  std::vector<Vector3d> drawn;
  for (const int id : ids) {
    measured.push_back(points[id]);
    drawn.push_back(bundle.shape.Nominal()[id]);
  }
  const Pose drawn_from_measured = FitRigidMotion(measured, drawn);
  const Vector3d centre = Centroid(drawn);
  double drawn_spread = 0;
  double overlap = 0;
  for (int i = 0; i < Count(ids); ++i) {
    drawn_spread += (drawn[i] - centre).squaredNorm();
    overlap += (drawn[i] - centre).dot(drawn_from_measured * measured[i] - centre);
  }
  const double scale = drawn_spread / overlap;
  const Pose motion{drawn_from_measured.rotation,
                    scale * drawn_from_measured.translation + (1 - scale) * centre};

  bundle.shape.Parameters().setZero();
  for (int i = 0; i < Count(ids); ++i) {
    bundle.shape.Parameters().segment<3>(bundle.shape.BlockStart(ids[i])) =
        motion * Vector3d(scale * measured[i]) - drawn[i];
  }
  bundle.rig.right_from_left.translation *= scale;
  for (PosedPair& pair : bundle.pairs) {
    pair.left_from_target.translation *= scale;
    pair.left_from_target = pair.left_from_target * motion.Inverse();
  }
}

}  // namespace

void Adjust(Bundle& bundle, const AdjustOptions& options) {
  // Ceres reports each rejected step on standard error, and the library does not print.
  static std::once_flag silenced;
  std::call_once(silenced, [] { FLAGS_minloglevel = google::GLOG_FATAL; });

  Adjustment(bundle, options).Solve();
  if (bundle.shape.Model() == ShapeModel::kFree) AlignWithDrawing(bundle);
  bundle.noise_px = RobustNoisePx(bundle);
}

void AdjustRobustly(Bundle& bundle, const std::stop_token& stop) {
  for (int round = 0; round < 6; ++round) {
    const double noise_px = RobustNoisePx(bundle);
    Adjust(
        bundle,
        {.robust_scale_px = 3 * noise_px, .tolerance = 1e-3, .max_iterations = 30, .stop = stop});
    if (bundle.noise_px > 0.6 * noise_px) break;
  }
}

}  // namespace ghostboard
