#pragma once

#include <optional>
#include <stop_token>

#include "core/solve/bundle.h"

namespace ghostboard {

/// What the user has decided. The data decide the rest.
struct ModelOptions {
  std::optional<LensModel> lens;
  std::optional<ShapeModel> shape;
};

/// Refits the bundle under the simplest target shape and the smallest lens model that predict
/// held-out pairs as well as any. A lens model that folds inside the image is chosen only if all
/// do. The bundle must be free of gross outliers.
Bundle ChooseModels(Bundle bundle, const ModelOptions& options, const std::stop_token& stop);

}  // namespace ghostboard
