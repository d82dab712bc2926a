#include "core/sim/wave_field.h"

#include <cmath>

namespace ghostboard {

WaveField::WaveField(double rms_px, double length_px, Random random) : length_px_(length_px) {
  // One field's own kernel is then within about 5 % of the stated one.
  constexpr int kWaves = 256;
  if (rms_px == 0) return;
  const auto draw = [&](double sigma) {
    return Vector2d{random.Normal(sigma), random.Normal(sigma)};
  };
  // The spectrum of a Gaussian kernel is a Gaussian of deviation 1 / length.
  const double amplitude_px = rms_px / std::sqrt(kWaves);
  for (int i = 0; i < kWaves; ++i) {
    waves_.push_back({.k_rad_per_px = draw(1 / length_px),
                      .cosine_px = draw(amplitude_px),
                      .sine_px = draw(amplitude_px)});
  }
}

Vector2d WaveField::At(const Vector2d& pixel) const {
  Vector2d offset = Vector2d::Zero();
  for (const Wave& wave : waves_) {
    const double phase = wave.k_rad_per_px.dot(pixel);
    offset += wave.cosine_px * std::cos(phase) + wave.sine_px * std::sin(phase);
  }
  return offset;
}

}  // namespace ghostboard
