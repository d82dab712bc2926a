#pragma once

#include "core/solve/calibration.h"

namespace ghostboard {

/// The shape error across one camera's image, in the middle of the measurement volume.
struct ErrorMap {
  ImageSize cells;
  double cell_px = 1;
  /// Row by row, at the cells' centres. Empty where no other camera sees.
  std::vector<std::optional<double>> errors_um;
  Interval range_um;  ///< Over all cameras' maps.

  /// Where an error lies in that range, from 0 to 1.
  [[nodiscard]] double Share(double error_um) const {
    return (error_um - range_um.min) / (range_um.max - range_um.min + 1e-12);
  }
};

/// The calibration must be assessed.
std::vector<ErrorMap> MapShapeErrors(const Calibration& calibration, int cells_on_longer_side);

/// A colour scale for such maps, as red, green and blue from 0 to 1. It rises steadily in
/// lightness from 0 to 1, so it reads the same with any colour vision and in grey.
Vector3d HeatColour(double share);

}  // namespace ghostboard
