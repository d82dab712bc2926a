#pragma once

#include <stop_token>

#include "core/solve/noise_model.h"

namespace ghostboard {

/// A bundle with every effect in it, each of the size that the pairs show.
struct FullModel {
  Bundle bundle;
  NoiseModel noise{};
};

struct FullFit {
  FullModel model;
  ShapeModel shape = ShapeModel::kFlat;  ///< The simplest that holds all that clearly shows.
  bool converged = true;
};

/// Starts from a bundle that is fitted under some simpler model, and has no gross outliers.
/// Throws Cancelled.
FullFit FitFullModel(Bundle bundle, int max_iterations, const std::stop_token& stop);

}  // namespace ghostboard
