#include "core/detect/fit/dot_fit.h"

#include <cmath>

#include "core/detect/fit/edge_profile.h"
#include "core/detect/fit/patch_fit.h"
#include "core/detect/pixels/grey_image.h"

namespace ghostboard {
namespace {

/// grey = (mean + swing * edge) * (1 + lighting . position), where the rim is |shape * offset| = 1.
class DotModel {
 public:
  enum Parameter {
    kX,
    kY,
    kShapeXx,
    kShapeXy,
    kShapeYy,
    kBlur,
    kMean,
    kSwing,
    kLightX,
    kLightY,
    kCount
  };

  explicit DotModel(const PatchParameters& p) : p_(p), sharpness_(1 / WithPixelBlur(p[kBlur])) {}

  EIGEN_ALWAYS_INLINE Quad operator()(const Patch::Group& pixels, PatchSlopes& slope) const {
    const Quad x = pixels.x - p_[kX];
    const Quad y = pixels.y - p_[kY];
    const Quad u = p_[kShapeXx] * x + p_[kShapeXy] * y;
    const Quad v = p_[kShapeXy] * x + p_[kShapeYy] * y;
    const Quad out_x = p_[kShapeXx] * u + p_[kShapeXy] * v;
    const Quad out_y = p_[kShapeXy] * u + p_[kShapeYy] * v;
    const Quad inverse_length = (out_x * out_x + out_y * out_y + 1e-20F).sqrt().inverse();
    const Quad radius = (u * u + v * v).sqrt();
    // The distance from the rim, to first order. Its derivatives are taken at the rim.
    const Quad off = (radius - 1) * radius * inverse_length * sharpness_;
    const EdgeProfile edge = BlurredEdge(off);
    const Quad light = 1 + p_[kLightX] * pixels.x + p_[kLightY] * pixels.y;
    const Quad shade = p_[kMean] + p_[kSwing] * edge.value;
    const Quad gain = light * p_[kSwing] * edge.slope * sharpness_;
    const Quad outward = gain * inverse_length;
    const Quad at_rim = outward / (radius + 1e-10F);
    slope[kX] = -outward * out_x;
    slope[kY] = -outward * out_y;
    slope[kShapeXx] = at_rim * u * x;
    slope[kShapeXy] = at_rim * (u * y + v * x);
    slope[kShapeYy] = at_rim * v * y;
    slope[kBlur] = -gain * off * p_[kBlur] * sharpness_;
    slope[kMean] = light;
    slope[kSwing] = light * edge.value;
    slope[kLightX] = shade * pixels.x;
    slope[kLightY] = shade * pixels.y;
    return shade * light;
  }

 private:
  PatchParameters p_;
  float sharpness_;
};

/// The pixels of a band along the rim, with weights that fade at its two sides.
Patch RimPixels(const cv::Mat& grey, const Ellipse& dot, double blur_px, double clear_px) {
  // The band takes in the rim's blur, but stays clear of a marker's hole.
  constexpr double kInnerMarginPx = 1.5;
  constexpr double kInnerBlurs = 2.5;
  constexpr double kDeepestRadii = 0.45;
  constexpr double kOuterMarginPx = 3;
  constexpr double kOuterBlurs = 3.5;
  const double inner_px = std::min(kInnerMarginPx + kInnerBlurs * blur_px,
                                   std::max(kDeepestRadii * dot.Radius(), kInnerMarginPx));
  const double outer_px = std::min(kOuterMarginPx + kOuterBlurs * blur_px, clear_px);
  const Eigen::Matrix2d shape = dot.axes.inverse();
  const Vector2d half = dot.axes.rowwise().norm().array() + outer_px + 1;
  const Eigen::Vector2i first = (dot.centre - half).cwiseMax(0).cast<int>();
  const Eigen::Vector2i last = (dot.centre + half).cwiseMin(SizeOf(grey).At(1, 1)).cast<int>();
  const int stride = SampleStride(blur_px);

  Patch patch;
  for (int row = first.y(); row <= last.y(); row += stride) {
    for (int column = first.x(); column <= last.x(); column += stride) {
      const Vector2d offset = Vector2d(column, row) - dot.centre;
      const Vector2d unit = shape * offset;
      const double radius = unit.norm();
      const double off_px = (radius - 1) * radius / (shape * unit).norm();
      const double inside = std::min(off_px + inner_px, outer_px - off_px) + 0.5;
      if (!(inside > 0)) continue;
      patch.Add(offset, GreyAt(grey, column, row), std::min(inside, 1.0));
    }
  }
  return patch;
}

}  // namespace

std::optional<DotFit> FitDot(const cv::Mat& grey, const Ellipse& guess, double blur_px,
                             double clear_px) {
  constexpr double kMostReshapingRadii = 0.6;
  DotFit dot{.ellipse = guess, .blur_px = blur_px};
  // The band follows the fit until it is centred and suits the blur.
  for (int pass = 0; pass < kMostWindowPasses; ++pass) {
    const Vector2d half = dot.ellipse.axes.rowwise().norm().array() + 1 + 2 * dot.blur_px;
    if ((dot.ellipse.centre - half).minCoeff() < 0 ||
        (SizeOf(grey).At(1, 1) - dot.ellipse.centre - half).minCoeff() < 0)
      return std::nullopt;
    const Patch patch = RimPixels(grey, dot.ellipse, dot.blur_px, clear_px);
    const Eigen::Matrix2f shape = dot.ellipse.axes.inverse().cast<float>();
    PatchParameters start = PatchParameters::Zero();
    start.segment<4>(DotModel::kShapeXx) << shape(0, 0), shape(0, 1), shape(1, 1),
        static_cast<float>(dot.blur_px);
    const std::optional<PatchFit> fit = FitPatch<DotModel>(patch, start);
    if (!fit) return std::nullopt;

    const Eigen::Matrix<double, kPatchParameterCount, 1> p = fit->parameters.cast<double>();
    Eigen::Matrix2d fitted_shape;
    fitted_shape << p[DotModel::kShapeXx], p[DotModel::kShapeXy], p[DotModel::kShapeXy],
        p[DotModel::kShapeYy];
    const double last_blur_px = dot.blur_px;
    dot = {.ellipse = {dot.ellipse.centre + p.head<2>(), fitted_shape.inverse()},
           .blur_px = WithPixelBlur(fit->parameters[DotModel::kBlur]),
           .misfit = fit->rms / (2 * std::abs(p[DotModel::kSwing]))};
    const double radius_px = guess.Radius();
    const bool plausible =
        (dot.ellipse.centre - guess.centre).norm() < radius_px &&
        (dot.ellipse.axes - guess.axes).norm() < kMostReshapingRadii * radius_px &&
        dot.blur_px < radius_px;
    if (!plausible) return std::nullopt;
    if (WindowHasSettled(p.head<2>().norm(), last_blur_px, dot.blur_px)) return dot;
  }
  return std::nullopt;
}

}  // namespace ghostboard
