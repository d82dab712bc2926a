#pragma once

#include <optional>

#include "core/solve/calibration.h"

namespace ghostboard {

/// How differently two rigs measure one volume, and how differently their errors say they would.
struct ShapeComparison {
  double difference_um = 0;
  std::optional<double> expected_um{};  ///< Empty if neither states an error.
};

struct Comparison {
  Volume volume;
  ShapeComparison ordinary;
  std::optional<ShapeComparison> corrected{};  ///< If both have a full model.
  bool both_state_errors = false;
  /// By what share the second measures lengths longer than the first.
  double scale_difference = 0;

  /// A shape error has a few dominant directions, so twice its RMS is rare and this is rarer.
  static constexpr double kMostRatio = 2.5;
  /// Empty if there is nothing to judge by.
  [[nodiscard]] std::optional<bool> Agree() const;
};

/// A rig, with its calibration if Ghostboard made it.
struct Compared {
  Rig rig;
  std::optional<Calibration> calibration{};
  std::optional<Digest> digest{};
};

/// Throws InputError if they are of different images, or do not both see the volume.
Comparison Compare(const Compared& first, const Compared& second, const Volume& volume);

}  // namespace ghostboard
