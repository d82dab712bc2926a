#pragma once

#include <optional>
#include <stop_token>

#include "core/solve/calibration.h"
#include "core/solve/observations.h"

namespace ghostboard {

/// What the user has decided. Either one makes the ordinary cameras a plain least-squares fit.
struct ModelOptions {
  std::optional<LensModel> lens{};
  std::optional<ShapeModel> shape{};
};

/// Intrinsics from an earlier calibration.
struct GivenIntrinsics {
  std::vector<Camera> cameras;  ///< The ordinary cameras of the result, as they are.
  /// What is known of their errors. Without it they are exact until the pairs say otherwise.
  std::shared_ptr<const LensBelief> belief{};
};

struct CalibrateOptions {
  std::optional<GivenIntrinsics> intrinsics{};
  ModelOptions models{};
  std::optional<Interval> volume_depth_mm{};  ///< DefaultDepthsMm if empty.
  std::optional<Region> region{};
  double scale_sigma = kPrintScaleSigma;
  bool scale_measured = false;  ///< The pitch is from a measured length, not from the drawing.
  /// One pair gives a rough rig, good for placing the next pose and for nothing else.
  int fewest_pairs = 2;
  /// The held-out error takes as long as all the rest, and no other figure depends on it. Without
  /// it, the part of the view in which a coarse calibration holds is not looked for either.
  bool hold_out = true;
  int max_iterations = 100;
  std::stop_token stop{};
};

/// Calibrates a rig from views of a target. Throws InputError if they cannot give a result,
/// and Cancelled when asked to stop.
Calibration Calibrate(const Observations& observations, const CalibrateOptions& options = {});

/// For a calibration that Calibrate made without it.
void AddHeldOutError(Calibration& calibration, const std::stop_token& stop);

/// The cameras, with these image sizes where their file gave none. Throws InputError if they were
/// calibrated for images of another size, or are not as many.
std::vector<Camera> ForImages(std::vector<Camera> cameras, const std::vector<ImageSize>& sizes);

/// Throws InputError unless the region lies in an image of that size.
void RequireInImage(const std::optional<Region>& region, ImageSize size);

}  // namespace ghostboard
