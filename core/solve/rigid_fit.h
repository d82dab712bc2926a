#pragma once

#include <optional>
#include <stop_token>

#include "core/solve/bundle.h"

// Fits of an ordinary lens model to a target that keeps its shape from pair to pair.

namespace ghostboard {

/// Fits the lens family that suits the cameras, with all of its terms, and a target whose points
/// are loosely held. That is near enough to the truth to tell bad pairs and points by, and to start
/// the full model from. The bundle must be robustly fitted.
void FitRigidModel(Bundle& bundle, const std::stop_token& stop);

struct PlainOptions {
  std::optional<LensModel> lens;  ///< Empty for given intrinsics.
  ShapeModel shape = ShapeModel::kFlat;
  /// The priors of the target's shape. Without them it is held no more than a lens term is.
  std::optional<ByEffect> sizes;
  int max_iterations = 100;
  std::stop_token stop;
};
/// Turns that rigid model into the plain least-squares fit. Returns whether it converged.
bool FitPlainly(Bundle& bundle, const PlainOptions& options);

/// A model often folds only beyond the points, where its last terms are free to do anything.
/// Holding them back mends that at no cost to the fit. If it does cost, the bundle stays as it is.
void HoldBackFolds(Bundle& bundle, const std::stop_token& stop);

/// Offsets of more points than this make the covariance too slow to wait for.
inline constexpr int kMostFreePoints = 1000;
/// Takes the points' offsets out of the estimate if there are more.
void HoldOffsetsIfMany(Bundle& bundle);

}  // namespace ghostboard
