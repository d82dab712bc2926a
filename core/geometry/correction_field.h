#pragma once

#include <functional>

#include "core/geometry/camera.h"

// What a lens does that its model cannot hold: a smooth shift of the projected pixel,
//
//   shift(x, y) = sum over i + j <= 10 of c_ij T_i(x) T_j(y),
//
// where T are Chebyshev's polynomials, and x and y run from -1 to 1 across the image and a margin
// of 1 % all round. Beyond that the shift is that at the edge.
// The terms are ordered by j, then by i.

namespace ghostboard {

/// Enough for a field that is correlated over an eighth of the image.
inline constexpr int kFieldDegree = 10;
inline constexpr int kFieldTerms = (kFieldDegree + 1) * (kFieldDegree + 2) / 2;

using FieldTerms = Eigen::Matrix<double, kFieldTerms, 1>;

/// The value of each term at a pixel.
FieldTerms FieldBasis(ImageSize size, const Vector2d& pixel);

struct FieldShift {
  Vector2d shift_px;
  Eigen::Matrix2d slope;  ///< By the pixel.
};
/// The camera must have a field.
FieldShift ShiftAt(const Camera& camera, const Vector2d& pixel);

/// The coefficients of a smooth function of the pixel.
FieldTerms ExpandInField(ImageSize size, const std::function<double(const Vector2d&)>& function);

/// The covariance of the coefficients of a random field of unit variance whose values a distance d
/// apart have the correlation exp(-d^2 / 2 length^2).
Eigen::MatrixXd FieldCovariance(ImageSize size, double length_px);

}  // namespace ghostboard
