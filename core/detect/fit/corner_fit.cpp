#include "core/detect/fit/corner_fit.h"

#include <cmath>

#include "core/detect/fit/edge_profile.h"
#include "core/detect/fit/patch_fit.h"
#include "core/detect/pixels/grey_image.h"

namespace ghostboard {
namespace {

/// grey = (mean + swing * edge0 * edge1) * (1 + lighting . position)
class CornerModel {
 public:
  enum Parameter { kX, kY, kAngle0, kAngle1, kBlur, kMean, kSwing, kLightX, kLightY, kCount };

  explicit CornerModel(const PatchParameters& p)
      : p_(p),
        cos0_(std::cos(p[kAngle0])),
        sin0_(std::sin(p[kAngle0])),
        cos1_(std::cos(p[kAngle1])),
        sin1_(std::sin(p[kAngle1])),
        sharpness_(1 / WithPixelBlur(p[kBlur])) {}

  EIGEN_ALWAYS_INLINE Quad operator()(const Patch::Group& pixels, PatchSlopes& slope) const {
    const Quad x = pixels.x - p_[kX];
    const Quad y = pixels.y - p_[kY];
    const Quad off0 = (cos0_ * y - sin0_ * x) * sharpness_;
    const Quad off1 = (cos1_ * y - sin1_ * x) * sharpness_;
    const EdgeProfile edge0 = BlurredEdge(off0);
    const EdgeProfile edge1 = BlurredEdge(off1);
    const Quad light = 1 + p_[kLightX] * pixels.x + p_[kLightY] * pixels.y;
    const Quad shade = p_[kMean] + p_[kSwing] * edge0.value * edge1.value;
    const Quad gain = light * p_[kSwing] * sharpness_;
    const Quad d0 = gain * edge0.slope * edge1.value;
    const Quad d1 = gain * edge1.slope * edge0.value;
    slope[kX] = d0 * sin0_ + d1 * sin1_;
    slope[kY] = -d0 * cos0_ - d1 * cos1_;
    slope[kAngle0] = -d0 * (cos0_ * x + sin0_ * y);
    slope[kAngle1] = -d1 * (cos1_ * x + sin1_ * y);
    slope[kBlur] = -(d0 * off0 + d1 * off1) * p_[kBlur] * sharpness_;
    slope[kMean] = light;
    slope[kSwing] = light * edge0.value * edge1.value;
    slope[kLightX] = shade * pixels.x;
    slope[kLightY] = shade * pixels.y;
    return shade * light;
  }

 private:
  PatchParameters p_;
  float cos0_;
  float sin0_;
  float cos1_;
  float sin1_;
  float sharpness_;
};

/// The arms cut to what is worth fitting, and to what the image holds on both sides of the corner.
std::array<Vector2d, 2> UsableArms(const cv::Mat& grey, const CornerGuess& guess) {
  constexpr double kEnoughPx = 32;
  constexpr double kEnoughBlurs = 8;
  const double longest_px = std::max(kEnoughPx, kEnoughBlurs * guess.blur_px);
  const Vector2d room = guess.pixel.cwiseMin(SizeOf(grey).At(1, 1) - guess.pixel);
  std::array<Vector2d, 2> arms = guess.arms;
  for (Vector2d& arm : arms) {
    const double inside = (room.array() / (arm.array().abs() + 1e-9)).minCoeff();
    arm *= std::max(0.0, std::min({1.0, longest_px / arm.norm(), inside}));
  }
  return arms;
}

/// The pixels along the two edges. Weights fade at the rim so that the window stays symmetric
/// about a centre that lies between pixels.
Patch EdgePixels(const cv::Mat& grey, const Vector2d& centre, const std::array<Vector2d, 2>& arms,
                 double blur_px, double blank_px) {
  // To each side of an edge, the band takes in its blur but stays clear of other print.
  constexpr double kBandMarginPx = 2;
  constexpr double kBandBlurs = 2.5;
  constexpr double kUsableBlank = 0.8;
  constexpr double kNarrowestBandPx = 1.5;
  const double band_px = std::min(kBandMarginPx + kBandBlurs * blur_px,
                                  std::max(kUsableBlank * blank_px, kNarrowestBandPx));
  const std::array<Vector2d, 2> normals = {arms[0].unitOrthogonal(), arms[1].unitOrthogonal()};
  const std::array<double, 2> reach = {std::abs(normals[0].dot(arms[1])),
                                       std::abs(normals[1].dot(arms[0]))};
  const Vector2d half = arms[0].cwiseAbs() + arms[1].cwiseAbs();
  const Eigen::Vector2i first = (centre - half).cwiseMax(0).cast<int>();
  const Eigen::Vector2i last =
      (centre + half + Vector2d::Ones()).cwiseMin(SizeOf(grey).At(1, 1)).cast<int>();
  const int stride = SampleStride(blur_px);

  Patch patch;
  for (int row = first.y(); row <= last.y(); row += stride) {
    const double down = row - centre.y();
    const std::array at_centre = {normals[0].y() * down, normals[1].y() * down};
    for (int column = first.x(); column <= last.x(); column += stride) {
      const double across = column - centre.x();
      const double off0 = std::abs(normals[0].x() * across + at_centre[0]);
      const double off1 = std::abs(normals[1].x() * across + at_centre[1]);
      const double inside =
          std::min(std::min(reach[0] - off0, reach[1] - off1), band_px - std::min(off0, off1)) +
          0.5;
      // It rises by at most 1 from one pixel to the next, so the gaps can be leapt over.
      if (inside > 0)
        patch.Add({across, down}, GreyAt(grey, column, row), std::min(inside, 1.0));
      else if (stride == 1)
        column += static_cast<int>(-inside);
    }
  }
  return patch;
}

PatchParameters StartingCorner(const std::array<Vector2d, 2>& arms, double blur_px) {
  constexpr double kLeastVariance = 0.05;  // At no blur, the model has no slope by it.
  PatchParameters p = PatchParameters::Zero();
  p[CornerModel::kAngle0] = static_cast<float>(std::atan2(arms[0].y(), arms[0].x()));
  p[CornerModel::kAngle1] = static_cast<float>(std::atan2(arms[1].y(), arms[1].x()));
  p[CornerModel::kBlur] = static_cast<float>(
      std::sqrt(std::max(Square(blur_px) - Square(WithPixelBlur(0)), kLeastVariance)));
  return p;
}

}  // namespace

std::optional<CornerFit> FitCorner(const cv::Mat& grey, const CornerGuess& guess) {
  constexpr double kShortestArmPx = 1.5;
  constexpr double kFarthestArms = 0.7;
  const double farthest_px = kFarthestArms * std::min(guess.arms[0].norm(), guess.arms[1].norm());
  CornerGuess current = guess;
  std::optional<PatchFit> fit;
  // The window follows the fit until it is centred and suits the blur.
  for (int pass = 0; pass < kMostWindowPasses; ++pass) {
    const std::array<Vector2d, 2> arms = UsableArms(grey, current);
    if (!(std::min(arms[0].norm(), arms[1].norm()) > kShortestArmPx)) return std::nullopt;
    const Patch patch = EdgePixels(grey, current.pixel, arms, current.blur_px, guess.blank_px);
    if (fit) fit->parameters.head<2>().setZero();
    fit =
        FitPatch<CornerModel>(patch, fit ? fit->parameters : StartingCorner(arms, current.blur_px));
    if (!fit) return std::nullopt;

    const PatchParameters& p = fit->parameters;
    const Vector2d shift = p.head<2>().cast<double>();
    const double blur_px = WithPixelBlur(p[CornerModel::kBlur]);
    const bool settled = WindowHasSettled(shift.norm(), current.blur_px, blur_px);
    current.pixel += shift;
    current.blur_px = blur_px;
    if (!((current.pixel - guess.pixel).norm() < farthest_px && blur_px < 2 * farthest_px))
      return std::nullopt;
    if (settled) {
      return CornerFit{.pixel = current.pixel,
                       .blur_px = blur_px,
                       .misfit = fit->rms / (2 * std::abs(p[CornerModel::kSwing])),
                       .arm_px = {arms[0].norm(), arms[1].norm()}};
    }
  }
  return std::nullopt;
}

}  // namespace ghostboard
