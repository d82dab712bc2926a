#pragma once

#include <vector>

#include "core/base/random.h"
#include "core/geometry/pose.h"

namespace ghostboard {

/// A stationary Gaussian random field of pixel offsets, as a sum of random Fourier waves. The two
/// coordinates are independent, and each has the covariance rms² exp(-r² / 2 length²).
class WaveField {
 public:
  /// Adds cosine_px cos(k . pixel) + sine_px sin(k . pixel).
  struct Wave {
    Vector2d k_rad_per_px;
    Vector2d cosine_px;
    Vector2d sine_px;
  };

  /// Zero everywhere.
  WaveField() = default;
  WaveField(double rms_px, double length_px, Random random);

  [[nodiscard]] Vector2d At(const Vector2d& pixel) const;

  /// None if the field is zero.
  [[nodiscard]] const std::vector<Wave>& Waves() const { return waves_; }
  [[nodiscard]] double LengthPx() const { return length_px_; }

 private:
  std::vector<Wave> waves_;
  double length_px_ = 0;
};

}  // namespace ghostboard
