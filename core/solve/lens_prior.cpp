#include "core/solve/lens_prior.h"

#include <cmath>

#include "core/base/numbers.h"
#include "core/geometry/correction_field.h"
#include "core/geometry/linear_algebra.h"

namespace ghostboard {
namespace {

struct DistortionTerm {
  int order;  ///< The power of the squared radius that it multiplies; 0 if it is tangential.
  std::optional<Effect> effect;
};
using DistortionTerms = std::array<DistortionTerm, kDistortionCount>;

constexpr DistortionTerms kRationalTerms = {{{1, std::nullopt},
                                             {2, Effect::kSecondRadial},
                                             {0, Effect::kTangential},
                                             {0, Effect::kTangential},
                                             {3, Effect::kHigherRadial},
                                             {1, Effect::kSecondRadial},
                                             {2, Effect::kSecondRadial},
                                             {3, Effect::kHigherRadial}}};
constexpr DistortionTerms kFisheyeTerms = {{{1, std::nullopt},
                                            {2, Effect::kSecondRadial},
                                            {3, Effect::kHigherRadial},
                                            {4, Effect::kHigherRadial}}};

/// Shifts along the radius by r T_k(2 r^2 - 1), where r is 1 in the corners, as far as the field's
/// degree goes.
Eigen::MatrixXd RadialFields(ImageSize size) {
  const double corner_px = std::hypot(size.width, size.height) / 2;
  Eigen::MatrixXd fields(2 * kFieldTerms, (kFieldDegree + 1) / 2);
  for (int order = 0; order < fields.cols(); ++order) {
    for (const Eigen::Index axis : {0, 1}) {
      fields.col(order).segment<kFieldTerms>(axis * kFieldTerms) =
          ExpandInField(size, [&](const Vector2d& pixel) {
            const Vector2d at = (pixel - size.Centre()) / corner_px;
            const double x = 2 * at.squaredNorm() - 1;
            // Chebyshev's recurrence, T_k+1 = 2 x T_k - T_k-1, from T_-1 = x and T_0 = 1.
            Vector2d last_two(x, 1);
            for (int k = 0; k < order; ++k)
              last_two = {last_two[1], 2 * x * last_two[1] - last_two[0]};
            return at[axis] * last_two[1];
          });
    }
  }
  return fields;
}

}  // namespace

TermPrior PriorOfTerm(const Camera& camera, int index) {
  const double focal = (camera.fx + camera.fy) / 2;
  if (index < kPinholeCount) {
    // As shares of the focal length, and of the image's longer side.
    constexpr double kFocalSigma = 2;
    constexpr double kAspectSigma = 0.1;
    constexpr double kCentreSigma = 0.3;
    const double off_centre = kCentreSigma * camera.size.Longest();
    const std::array<TermPrior, kPinholeCount> pinhole = {
        {{.mean = focal, .sigma = kFocalSigma * focal},
         {.mean = IsFarFromSquare(camera.fy / camera.fx) ? camera.fy - camera.fx : 0,
          .sigma = kAspectSigma * focal},
         {.mean = camera.size.Centre().x(), .sigma = off_centre},
         {.mean = camera.size.Centre().y(), .sigma = off_centre}}};
    return pinhole[index];
  }
  const double corner = camera.size.Centre().norm() / focal;
  // The share of its radius by which one term may move the image corner. Wide lenses distort more.
  constexpr Interval kRadial{.min = 0.1, .max = 1};
  const double radial = std::clamp(Square(corner), kRadial.min, kRadial.max);
  constexpr double kTangential = 0.02;
  const auto& [order, effect] =
      (camera.lens == LensModel::kFisheye ? kFisheyeTerms : kRationalTerms)[index - kPinholeCount];
  const double sigma = order == 0 ? kTangential / corner : radial / std::pow(corner, 2 * order);
  return {.mean = 0,
          .sigma = sigma,
          .effect = effect,
          .in_denominator = index >= kPinholeCount + DistortionLength(LensModel::kBrown5)};
}

Eigen::MatrixXd FieldPrior(ImageSize size, Effect effect) {
  if (effect == Effect::kRadialField) return Gram(RadialFields(size));
  // The correlation length, as a share of the image's longer side.
  const double length = effect == Effect::kWideField     ? 1.0 / 2
                        : effect == Effect::kMiddleField ? 1.0 / 4
                                                         : 1.0 / 8;
  constexpr int kBothAxes = 2 * kFieldTerms;
  Eigen::MatrixXd covariance = Eigen::MatrixXd::Zero(kBothAxes, kBothAxes);
  covariance.topLeftCorner<kFieldTerms, kFieldTerms>() =
      covariance.bottomRightCorner<kFieldTerms, kFieldTerms>() =
          FieldCovariance(size, length * size.Longest());
  return covariance;
}

}  // namespace ghostboard
