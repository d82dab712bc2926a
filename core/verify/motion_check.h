#pragma once

#include "core/geometry/strain.h"
#include "core/verify/epipolar_check.h"

namespace ghostboard {

enum class SpecimenState {
  kAtRest,    ///< It moved by less than a pixel.
  kMoved,     ///< Any strain beyond noise may be the calibration's.
  kDeformed,  ///< The strain is more than a calibration could make of so little motion.
};

/// A later pair against the first.
struct MotionCheck {
  SpecimenState state = SpecimenState::kAtRest;
  int points = 0;
  double shift_mm = 0;
  double turn_deg = 0;
  Deformation deformation;

  /// Strain below this is put down to noise.
  [[nodiscard]] double StrainLimitUe() const;
  [[nodiscard]] bool ShowsFalseStrain() const {
    return state == SpecimenState::kMoved && deformation.strain_ue > StrainLimitUe();
  }
};

/// The same points of the specimen at two times. Empty if too few can be triangulated.
std::optional<MotionCheck> CheckMotion(const Rig& rig, std::span<const PixelPair> before,
                                       std::span<const PixelPair> after);

}  // namespace ghostboard
