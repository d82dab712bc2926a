#include "core/solve/cross_validation.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/numbers.h"

namespace ghostboard {

namespace {

/// Holds freed points to twice the size of the flaws that all pairs show. A point that the training
/// pairs barely saw could otherwise be far off, and swamp the held-out error.
void RestrainFlaws(const Bundle& bundle, const ShapeResponse& best, Quadratic& training) {
  const Eigen::VectorXd& flaws = bundle.shape.Parameters();
  const Eigen::ArrayXd sizes = (flaws + best.offset).array().abs();
  const double weight =
      Square(bundle.noise_px / std::max(2 * Quantile({sizes.begin(), sizes.end()}, 0.9), 1e-6));
  training.information.diagonal().tail(flaws.size()).array() += weight;
  training.gradient.tail(flaws.size()) += weight * flaws;
}

}  // namespace

double Prediction::Total() const {
  return std::reduce(squared_errors.begin(), squared_errors.end());
}

CrossValidation::CrossValidation(const Bundle& bundle)
    : rig_(bundle.rig),
      intrinsics_(bundle.intrinsics),
      coordinate_count_(2 * ImagePointCount(bundle)),
      shape_count_(bundle.shape.Parameters().size()) {
  const Quadratic all = BundleEquations(bundle);
  const std::optional<ShapeResponse> shape = BestShape(all);
  if (!shape) return;
  all_ = WithShapeFollowing(all, *shape);
  if (StereoPairCount(bundle) < 4) return;

  // Stereo pairs are dealt out first, so that no group takes them all.
  std::vector<int> order(bundle.pairs.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_partition(order,
                                [&](int index) { return SeenByBoth(bundle.pairs[index].views); });
  // Each group costs a factorisation of the shape's block.
  const int fold_count = std::min(Count(order), shape_count_ > 600 ? 5 : 10);
  for (int fold = 0; fold < fold_count; ++fold) {
    std::vector<int> members;
    for (int i = fold; i < Count(order); i += fold_count) members.push_back(order[i]);
    const Quadratic held_out = PairEquations(bundle, members, ShapeIs::kEstimated);
    Quadratic training = all;
    training -= held_out;
    if (bundle.shape.Model() == ShapeModel::kFree) RestrainFlaws(bundle, *shape, training);
    const std::optional<ShapeResponse> trained = BestShape(training);
    if (!trained) {
      all_.reset();
      return;
    }
    folds_.push_back(
        {WithShapeFollowing(training, *trained), WithShapeFollowing(held_out, *trained)});
  }
}

std::optional<Prediction> CrossValidation::Predict(std::optional<LensModel> lens,
                                                   DistortionFrom distortion) const {
  if (!all_) return std::nullopt;
  StereoRig rig = rig_;
  for (Camera& camera : rig.cameras) camera.lens = lens.value_or(camera.lens);
  const std::vector<int> free = FreeParameters(rig, intrinsics_);
  // Terms that the smaller model lacks go to zero.
  const RigVector parameters = RigParameters(rig_);
  Eigen::VectorXd held = RigVector::Zero();
  if (intrinsics_ == IntrinsicsAre::kEstimated) held = -parameters;
  held(free).setZero();

  const std::optional<Eigen::VectorXd> step = all_->BestStep(free, held);
  if (!step) return std::nullopt;
  Prediction prediction{{}, WithParameters(rig, parameters + *step)};
  std::vector<int> trained_free;
  for (const int index : free) {
    const bool distorts = index >= kRelativePoseCount &&
                          (index - kRelativePoseCount) % kIntrinsicCount >= kPinholeCount;
    if (distorts && distortion == DistortionFrom::kAllPairs)
      held[index] = (*step)[index];
    else
      trained_free.push_back(index);
  }
  for (const Fold& fold : folds_) {
    const std::optional<Eigen::VectorXd> trained = fold.training.BestStep(trained_free, held);
    if (!trained) return std::nullopt;
    prediction.squared_errors.push_back(std::max(fold.held_out.At(*trained), 0.0));
  }
  if (folds_.empty()) {
    const auto parameter_count = static_cast<double>(Count(free) + shape_count_);
    prediction.squared_errors = {std::max(all_->At(*step), 0.0) *
                                 std::pow(coordinate_count_, parameter_count / coordinate_count_)};
  }
  return prediction;
}

bool PredictsAsWell(const Prediction& simpler, const Prediction& best, int point_count) {
  const int groups = Count(best.squared_errors);
  const double excess = simpler.Total() - best.Total();
  double scatter = 0;
  for (int i = 0; i < groups; ++i)
    scatter += Square(simpler.squared_errors[i] - best.squared_errors[i] - excess / groups);
  const double standard_error = groups > 1 ? std::sqrt(scatter * groups / (groups - 1)) : 0;
  // One group that a small model fails badly has a standard error as large as the excess itself,
  // so the allowance is capped.
  const double allowance = std::clamp(standard_error, 0.002 * best.Total(), 0.05 * best.Total());
  return excess <= allowance + point_count * Square(0.1 * kLeastNoisePx);
}

}  // namespace ghostboard
