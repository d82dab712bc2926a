#pragma once

#include <Eigen/Core>

#include <array>
#include <cmath>

#include "core/base/numbers.h"

namespace ghostboard {

/// A number for each of four pixels, which one vector instruction works on.
using Quad = Eigen::Array4f;

/// A step from -1 to 1 under a Gaussian blur, and its slope.
struct EdgeProfile {
  Quad value;
  Quad slope;
};

/// A pixel's own area blurs even behind a perfect lens.
inline float WithPixelBlur(float lens_blur_px) {
  constexpr float kPixelSigmaPx = 0.29F;  // Of a box one pixel wide: 1 / sqrt(12).
  return std::hypot(lens_blur_px, kPixelSigmaPx);
}

/// The profile at `sigmas` standard deviations from the edge, from a table of erf.
EIGEN_ALWAYS_INLINE EdgeProfile BlurredEdge(const Quad& sigmas) {
  constexpr int kPerSigma = 64;
  constexpr int kLast = 5 * kPerSigma;
  // Each row has the value and the slope, and then the same for the next row.
  static const std::array<Quad, kLast + 1> kTable = [] {
    const auto at = [](int i) {
      const double x = static_cast<double>(i) / kPerSigma;
      return Eigen::Array2f(static_cast<float>(std::erf(x / std::sqrt(2.0))),
                            static_cast<float>(std::sqrt(2 / kPi) * std::exp(-x * x / 2)));
    };
    std::array<Quad, kLast + 1> table;
    for (int i = 0; i < Count(table); ++i)
      table[i] = Quad(at(i)[0], at(i)[1], at(i + 1)[0], at(i + 1)[1]);
    return table;
  }();
  // In this order, a NaN goes to the table's end too.
  const Quad position = Quad::Constant(kLast).min(kPerSigma * sigmas.abs());
  const Eigen::Array4i index = position.cast<int>();
  const Quad rest = position - index.cast<float>();
  Eigen::Array44f rows;
  for (int i = 0; i < 4; ++i) rows.col(i) = kTable[index[i]];
  rows.transposeInPlace();
  const Quad sign = sigmas / (sigmas.abs() + 1e-30F);
  return {sign * (rows.col(0) + rest * (rows.col(2) - rows.col(0))),
          rows.col(1) + rest * (rows.col(3) - rows.col(1))};
}

}  // namespace ghostboard
