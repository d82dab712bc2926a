#include "core/verify/seeds.h"

#include <opencv2/features2d.hpp>

#include "core/base/numbers.h"
#include "core/base/parallel.h"
#include "core/detect/grid/point_index.h"
#include "core/detect/pixels/grey_image.h"

namespace ghostboard {
namespace {

struct Features {
  std::vector<cv::KeyPoint> points;
  cv::Mat descriptors;
  int level = 0;

  [[nodiscard]] Vector2d Pixel(int index) const {
    return Pyramid::ToFullSize({points[index].pt.x, points[index].pt.y}, level);
  }
};

Features FindFeatures(const cv::Mat& grey, int longest_px) {
  constexpr int kMostFeatures = 4000;
  constexpr int kOctaveLayers = 3;
  constexpr double kContrastThreshold = 0.02;  // Half of OpenCV's default.
  Pyramid pyramid(grey);
  Features features;
  features.level = pyramid.LevelWithin(longest_px);
  const cv::Mat& small = pyramid.Level(features.level);
  cv::Mat bright;
  small.convertTo(bright, CV_8U, GainTo8Bit(small));
  cv::SIFT::create(kMostFeatures, kOctaveLayers, kContrastThreshold)
      ->detectAndCompute(bright, cv::noArray(), features.points, features.descriptors);
  return features;
}

/// Each with the rotation and scale between its two features.
std::vector<Seed> MatchFeatures(const Features& from, const Features& to) {
  constexpr float kLoweRatio = 0.8F;  // Of the distances to the nearest descriptor and the next.
  if (from.points.size() < 2 || to.points.size() < 2) return {};
  std::vector<std::vector<cv::DMatch>> nearest;
  cv::BFMatcher().knnMatch(from.descriptors, to.descriptors, nearest, 2);
  std::vector<Seed> seeds;
  for (const std::vector<cv::DMatch>& two : nearest) {
    if (two[0].distance >= kLoweRatio * two[1].distance) continue;
    const cv::KeyPoint& here = from.points[two[0].queryIdx];
    const cv::KeyPoint& there = to.points[two[0].trainIdx];
    const double scale = std::ldexp(there.size / here.size, to.level - from.level);
    seeds.push_back({from.Pixel(two[0].queryIdx),
                     {to.Pixel(two[0].trainIdx),
                      scale * Eigen::Rotation2Dd(Radians(there.angle - here.angle)).matrix()}});
  }
  return seeds;
}

/// The affine warp through a match's neighbours, if enough of them agree with it.
std::optional<Seed> Supported(const std::vector<Seed>& matches, const PointIndex& index,
                              int which) {
  constexpr int kNeighbours = 12;
  constexpr int kFewestAgreeing = 3;
  constexpr double kNearestPx = 3;
  constexpr double kMostMissShare = 0.5;    // Of a neighbour's distance.
  constexpr double kLeastRoundness = 0.01;  // det / trace^2 of their spread: 0 in a line.
  const Seed& seed = matches[which];
  Eigen::Matrix2d spread = Eigen::Matrix2d::Zero();
  Eigen::Matrix2d moment = Eigen::Matrix2d::Zero();
  int agreeing = 0;
  for (const int other : index.Neighbours(which, kNeighbours)) {
    const Vector2d from = matches[other].pixel - seed.pixel;
    const Vector2d to = matches[other].warp.centre - seed.warp.centre;
    if (from.norm() < kNearestPx ||
        (to - seed.warp.shape * from).norm() > kMostMissShare * to.norm())
      continue;
    spread += from * from.transpose();
    moment += to * from.transpose();
    ++agreeing;
  }
  if (agreeing < kFewestAgreeing || spread.determinant() < kLeastRoundness * Square(spread.trace()))
    return std::nullopt;
  return Seed{seed.pixel, {seed.warp.centre, moment * spread.inverse()}};
}

}  // namespace

std::vector<Seed> FindSeeds(const Stereo<cv::Mat>& greys, int longest_px) {
  Stereo<Features> features;
  const auto find = [&](int side) { features[side] = FindFeatures(greys[side], longest_px); };
  // SIFT takes about 200 bytes a pixel.
  constexpr int kLongestInParallelPx = 1500;
  if (longest_px > kLongestInParallelPx)
    std::ranges::for_each(kSides, find);
  else
    ParallelFor(2, find);
  const std::vector<Seed> matches = MatchFeatures(features[kLeft], features[kRight]);
  if (matches.size() < 4) return {};
  std::vector<Vector2d> pixels(matches.size());
  std::ranges::transform(matches, pixels.begin(), &Seed::pixel);
  const PointIndex index(pixels);
  std::vector<Seed> seeds;
  for (int which = 0; which < Count(matches); ++which) {
    if (const std::optional<Seed> seed = Supported(matches, index, which)) seeds.push_back(*seed);
  }
  return seeds;
}

}  // namespace ghostboard
