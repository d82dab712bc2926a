#include "core/detect/pixels/saddles.h"

#include <opencv2/core.hpp>
#include <opencv2/core/hal/intrin.hpp>
#include <opencv2/imgproc.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>

#include "core/base/numbers.h"
#include "core/detect/pixels/grey_image.h"

namespace ghostboard {
namespace {

constexpr float kRingRadiusPx = 3;
constexpr int kHalfRing = 8;
constexpr double kLeastContrast = 6;
constexpr double kMostAsymmetry = 0.5;
constexpr int kMostSaddles = 12000;  // The largest board has 10,000 corners.

/// Minus the determinant of the Hessian, which peaks at a saddle, along one row.
void SaddleStrength(const cv::Mat1f& smooth, int row, float* strength) {
  const float* above = smooth[row - 1];
  const float* here = smooth[row];
  const float* below = smooth[row + 1];
  const int end = smooth.cols - 1;
  for (int x = 1; x < end; ++x) {
    const float xx = here[x - 1] + here[x + 1] - 2 * here[x];
    const float yy = above[x] + below[x] - 2 * here[x];
    const float xy = (above[x - 1] + below[x + 1] - above[x + 1] - below[x - 1]) / 4;
    strength[x] = xy * xy - xx * yy;
  }
}

/// The pixels whose strength is the highest within two pixels. Only five rows of it exist at a
/// time, so it stays in the cache.
std::vector<cv::Point> StrengthPeaks(const cv::Mat1f& smooth) {
  // What a sharp corner of the least contrast gives.
  constexpr float kLeastStrength = 0.4F;
  constexpr int kBorder = 3;
  constexpr int kWindow = 5;
  constexpr int kLanes = cv::v_float32x4::nlanes;
  cv::Mat1f rows(kWindow + 1, smooth.cols + 2 * kLanes, 0.0F);
  float* highest = rows[kWindow];
  std::vector<cv::Point> peaks;
  for (int newest = 1; newest < smooth.rows - 1; ++newest) {
    SaddleStrength(smooth, newest, rows[newest % kWindow]);
    const int y = newest - kWindow / 2;
    if (y < kBorder) continue;
    for (int x = 0; x < smooth.cols; x += kLanes) {
      cv::v_float32x4 most = cv::v_setall_f32(kLeastStrength);
      for (int row = 0; row < kWindow; ++row) most = cv::v_max(most, cv::v_load(rows[row] + x));
      cv::v_store(highest + x, most);
    }
    for (int x = kBorder; x < smooth.cols - kBorder; x += kLanes) {
      cv::v_float32x4 most = cv::v_load(highest + x - 2);
      for (int shift = -1; shift <= 2; ++shift)
        most = cv::v_max(most, cv::v_load(highest + x + shift));
      auto lanes = static_cast<unsigned>(cv::v_signmask(cv::v_load(rows[y % kWindow] + x) >= most));
      for (; lanes != 0; lanes &= lanes - 1) {
        if (const int column = x + std::countr_zero(lanes); column < smooth.cols - kBorder)
          peaks.emplace_back(column, y);
      }
    }
  }
  return peaks;
}

/// Where the gradient vanishes, by one Newton step from a pixel.
Vector2d StationaryPoint(const cv::Mat1f& image, int x, int y) {
  const Vector2d gradient((image(y, x + 1) - image(y, x - 1)) / 2,
                          (image(y + 1, x) - image(y - 1, x)) / 2);
  const double xy =
      (image(y - 1, x - 1) + image(y + 1, x + 1) - image(y - 1, x + 1) - image(y + 1, x - 1)) / 4;
  Eigen::Matrix2d hessian;
  hessian << image(y, x - 1) + image(y, x + 1) - 2 * image(y, x), xy, xy,
      image(y - 1, x) + image(y + 1, x) - 2 * image(y, x);
  return Vector2d(x, y) - hessian.inverse() * gradient;
}

Vector2d RingDirection(double position) {
  return {std::cos(position * kPi / kHalfRing), std::sin(position * kPi / kHalfRing)};
}

using HalfRing = Eigen::Array<float, kHalfRing, 1>;

/// Half of the ring round a point: one half if `radius_px` is positive, and the other if not.
HalfRing ReadHalfRing(const cv::Mat1f& smooth, const Vector2d& centre, float radius_px) {
  static const HalfRing kAngles =
      HalfRing::LinSpaced(0, kHalfRing - 1) * static_cast<float>(kPi / kHalfRing);
  static const HalfRing kAcross = kAngles.cos();
  static const HalfRing kDown = kAngles.sin();
  return Interpolate<float, kHalfRing>(smooth, static_cast<float>(centre.x()) + radius_px * kAcross,
                                       static_cast<float>(centre.y()) + radius_px * kDown);
}

/// Reads a ring round the point. At a corner, opposite samples agree, and half the ring holds one
/// light and one dark sector.
std::optional<Saddle> ReadRing(const cv::Mat1f& smooth, const Vector2d& centre) {
  const HalfRing here = ReadHalfRing(smooth, centre, kRingRadiusPx);
  const HalfRing opposite = ReadHalfRing(smooth, centre, -kRingRadiusPx);
  HalfRing even = (here + opposite) / 2;
  const HalfRing odd = (here - opposite) / 2;
  Saddle saddle;
  saddle.pixel = centre;
  saddle.contrast = even.maxCoeff() - even.minCoeff();
  if (saddle.contrast < kLeastContrast) return std::nullopt;
  even -= (even.maxCoeff() + even.minCoeff()) / 2;
  saddle.asymmetry = std::sqrt(odd.square().sum() / even.square().sum());
  if (saddle.asymmetry > kMostAsymmetry) return std::nullopt;

  std::array<double, 2> crossings{};  // Into the light, and out of it.
  int crossing_count = 0;
  for (int i = 0; i < kHalfRing; ++i) {
    const double next = even[(i + 1) % kHalfRing];
    if ((even[i] > 0) == (next > 0)) continue;
    crossings[next > 0 ? 0 : 1] = i + even[i] / (even[i] - next);
    ++crossing_count;
  }
  if (crossing_count != 2) return std::nullopt;
  if (crossings[1] < crossings[0]) crossings[1] += kHalfRing;
  saddle.edges = {RingDirection(crossings[0]), RingDirection(crossings[1])};
  saddle.light_axis = RingDirection((crossings[0] + crossings[1]) / 2);
  return saddle;
}

}  // namespace

cv::Mat1f SmoothForSaddles(const cv::Mat& grey) {
  constexpr int kTaps = 7;
  constexpr double kSmoothingPx = 1.1;
  const cv::Mat blur = cv::getGaussianKernel(kTaps, kSmoothingPx, CV_32F);
  cv::Mat1f smooth;
  cv::sepFilter2D(grey, smooth, CV_32F, blur, blur * GainTo8Bit(grey), {-1, -1}, 0,
                  cv::BORDER_REFLECT_101 | cv::BORDER_ISOLATED);
  return smooth;
}

std::vector<Saddle> FindSaddles(const cv::Mat1f& smooth) {
  constexpr double kFarthestFromPeakPx = 2;
  std::vector<Saddle> saddles;
  for (const cv::Point& peak : StrengthPeaks(smooth)) {
    const Vector2d centre = StationaryPoint(smooth, peak.x, peak.y);
    if (!((centre - Vector2d(peak.x, peak.y)).squaredNorm() < Square(kFarthestFromPeakPx)))
      continue;
    if (const std::optional<Saddle> saddle = ReadRing(smooth, centre)) saddles.push_back(*saddle);
  }
  std::ranges::sort(saddles, {}, &Saddle::asymmetry);
  if (Count(saddles) > kMostSaddles) saddles.resize(kMostSaddles);
  return saddles;
}

bool JoinedByEdge(const cv::Mat1f& smooth, const Saddle& a, const Saddle& b) {
  constexpr double kMostBendDeg = 25;
  // The edge is probed to both sides, this share of its length away but within these limits.
  constexpr double kAsideShare = 0.12;
  constexpr Interval kAsidePx{.min = 1.5, .max = 4};
  constexpr double kLeastContrastShare = 0.4;  // Of the fainter saddle's.
  const Vector2d chord = b.pixel - a.pixel;
  const double length = chord.norm();
  if (length < kRingRadiusPx) return false;
  const Vector2d along = chord / length;
  const Vector2d across(-along.y(), along.x());

  const double least_cosine = std::cos(Radians(kMostBendDeg));
  for (const Saddle* end : {&a, &b}) {
    if (std::max(std::abs(end->edges[0].dot(along)), std::abs(end->edges[1].dot(along))) <
        least_cosine) {
      return false;
    }
  }
  // Which side of the edge is light, as each end has it.
  const double light_side = a.light_axis.dot(along) * a.light_axis.dot(across);
  if (light_side * b.light_axis.dot(along) * b.light_axis.dot(across) > 0) return false;

  const Vector2d aside =
      std::copysign(std::clamp(kAsideShare * length, kAsidePx.min, kAsidePx.max), light_side) *
      across;
  return std::ranges::all_of(std::array{0.3, 0.5, 0.7}, [&](double fraction) {
    const Vector2d on_edge = a.pixel + fraction * chord;
    return Sample(smooth, on_edge + aside) - Sample(smooth, on_edge - aside) >
           kLeastContrastShare * std::min(a.contrast, b.contrast);
  });
}

}  // namespace ghostboard
