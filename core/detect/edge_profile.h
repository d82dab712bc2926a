#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/numbers.h"

namespace ghostboard {

/// A step from -1 to 1 under a Gaussian blur, and its slope.
struct EdgeProfile {
  float value = 0;
  float slope = 0;
};

/// A pixel's own area blurs even behind a perfect lens.
inline float WithPixelBlur(float lens_blur_px) { return std::hypot(lens_blur_px, 0.29F); }

/// The profile at `sigmas` standard deviations from the edge, from a table of erf.
inline EdgeProfile BlurredEdge(float sigmas) {
  constexpr int kPerSigma = 64;
  constexpr int kLast = 5 * kPerSigma;
  static const std::array<EdgeProfile, kLast + 2> kTable = [] {
    std::array<EdgeProfile, kLast + 2> table;
    for (int i = 0; i < Count(table); ++i) {
      const double x = static_cast<double>(i) / kPerSigma;
      table[i] = {static_cast<float>(std::erf(x / std::sqrt(2.0))),
                  static_cast<float>(std::sqrt(2 / kPi) * std::exp(-x * x / 2))};
    }
    return table;
  }();
  const float position = std::min(static_cast<float>(kLast), std::abs(sigmas) * kPerSigma);
  const int index = static_cast<int>(position);
  const float rest = position - static_cast<float>(index);
  const EdgeProfile& low = kTable[index];
  const EdgeProfile& high = kTable[index + 1];
  return {std::copysign(low.value + rest * (high.value - low.value), sigmas),
          low.slope + rest * (high.slope - low.slope)};
}

}  // namespace ghostboard
