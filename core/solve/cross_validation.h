#pragma once

#include <optional>
#include <vector>

#include "core/solve/normal_equations.h"

namespace ghostboard {

/// How well a model predicts pairs that it was not fitted to.
struct Prediction {
  /// The squared error of each group of held-out pairs. Each pair's own pose is fitted to it.
  std::vector<double> squared_errors;
  StereoRig rig;  ///< Fitted to all pairs.

  [[nodiscard]] double Total() const;
};

/// A group that alone reaches an image's corner is predicted badly by a wide lens's model, whatever
/// else is being judged. Fitting the distortion to all pairs keeps that out of a comparison.
enum class DistortionFrom { kTraining, kAllPairs };

/// K-fold cross-validation over pairs, linearised about a fitted bundle. With the shape eliminated
/// once, each lens model that is part of the bundle's own then costs next to nothing.
///
/// With fewer than four pairs there is nothing to hold out. The fitted error with Schwarz's penalty
/// for each parameter then stands in, as a single group.
class CrossValidation {
 public:
  explicit CrossValidation(const Bundle& bundle);

  [[nodiscard]] bool HoldsPairsOut() const { return !folds_.empty(); }
  /// The equations of all pairs in the rig's parameters. Empty if the shape is undetermined.
  [[nodiscard]] const std::optional<Quadratic>& AllPairs() const { return all_; }

  /// `lens` must be a part of the bundle's model; if empty it is that model itself.
  /// The result is empty where the remaining pairs do not determine the model.
  [[nodiscard]] std::optional<Prediction> Predict(
      std::optional<LensModel> lens = std::nullopt,
      DistortionFrom distortion = DistortionFrom::kTraining) const;

 private:
  struct Fold {
    Quadratic training;
    Quadratic held_out;
  };

  StereoRig rig_;
  IntrinsicsAre intrinsics_;
  int coordinate_count_;
  Eigen::Index shape_count_;
  std::optional<Quadratic> all_;
  std::vector<Fold> folds_;
};

/// Whether `simpler` predicts as well as `best`: within one standard error of their difference
/// from group to group, or too close to matter.
bool PredictsAsWell(const Prediction& simpler, const Prediction& best, int point_count);

}  // namespace ghostboard
