#include "core/verify/speckle_field.h"

#include <opencv2/imgproc.hpp>

#include <map>

#include "core/base/numbers.h"
#include "core/base/parallel.h"
#include "core/detect/pixels/grey_image.h"

namespace ghostboard {
namespace {

/// The finest detail is the least trustworthy: it is aliased, and a lens whose blur is lopsided
/// shifts it against the coarse detail, by which a target's marks are located.
constexpr double kPrefilterPx = 1.5;
constexpr double kMostPrefilterGrowth = 8;  ///< In the camera that magnifies more.

cv::Mat1f Blurred(const cv::Mat& grey, double blur_px) {
  cv::Mat1f blurred;
  grey.convertTo(blurred, CV_32F);
  cv::GaussianBlur(blurred, blurred, {}, blur_px);
  return blurred;
}

void DropUncertain(const SubsetGrid& grid, SpeckleField& field) {
  std::vector<double> sigmas;
  for (const std::optional<SubsetMatch>& match : field) {
    if (match) sigmas.push_back(match->sigma_px);
  }
  if (sigmas.empty()) return;
  // A subset that straddles an edge, or lies on the background, is several times less certain.
  constexpr double kMostLowerQuartiles = 3;
  constexpr double kAlwaysKeptPx = 0.005;
  const double most_px = std::max(kMostLowerQuartiles * Quantile(sigmas, 0.25), kAlwaysKeptPx);
  for (std::optional<SubsetMatch>& match : field) {
    if (match && match->sigma_px > most_px) match.reset();
  }
  const SpeckleField before = field;
  for (int node = 0; node < grid.NodeCount(); ++node) {
    const auto matched = [&](int other) { return before[other].has_value(); };
    if (matched(node) && std::ranges::count_if(grid.Around(node, 1), matched) < 2)
      field[node].reset();
  }
}

}  // namespace

SpeckleImage::SpeckleImage(const cv::Mat& image, const Rig& rig, int side)
    : grey(ToGrey(image)),
      blur_px(kPrefilterPx * std::clamp(rig.cameras[side].fx / rig.cameras[1 - side].fx, 1.0,
                                        kMostPrefilterGrowth)),
      smooth(Blurred(grey, blur_px)) {}

SubsetGrid SubsetGrid::Over(ImageSize image, int radius, int most_nodes) {
  const double even_step = std::sqrt(1.0 * image.width * image.height / most_nodes);
  const int step = std::max(static_cast<int>(std::ceil(even_step)), (2 * radius + 2) / 3);
  const auto count = [&](int pixels) {
    return std::max((pixels - 1 - 2 * radius + step) / step, 0);
  };
  return {.nodes = {count(image.width), count(image.height)}, .radius = radius, .step = step};
}

int SubsetGrid::NodeNearest(const Vector2d& pixel) const {
  const auto index = [&](double position, int count) {
    return std::clamp(static_cast<int>(std::lround((position - radius) / step)), 0, count - 1);
  };
  return index(pixel.y(), nodes.height) * nodes.width + index(pixel.x(), nodes.width);
}

std::vector<int> SubsetGrid::Around(int node, int reach) const {
  const int column = node % nodes.width;
  const int row = node / nodes.width;
  std::vector<int> around;
  for (int y = std::max(row - reach, 0); y <= std::min(row + reach, nodes.height - 1); ++y) {
    for (int x = std::max(column - reach, 0); x <= std::min(column + reach, nodes.width - 1); ++x) {
      if (x != column || y != row) around.push_back(y * nodes.width + x);
    }
  }
  return around;
}

int SubsetRadiusFor(const SpeckleImage& image, const std::vector<Seed>& seeds) {
  constexpr int kReach = 30;
  constexpr int kMostPlaces = 30;
  constexpr double kRadiusInLengths = 6;
  constexpr Interval kRadiusPx{.min = 15, .max = 80};
  std::vector<double> lengths;
  for (int i = 0; i < Count(seeds); i += Stride(Count(seeds), kMostPlaces)) {
    double count = 0;
    double sum = 0;
    double squared = 0;
    double slopes = 0;
    for (int down = -kReach; down <= kReach; down += 2) {
      for (int across = -kReach; across <= kReach; across += 2) {
        const Eigen::Vector2i at = seeds[i].pixel.cast<int>() + Eigen::Vector2i(across, down);
        if (!image.smooth.Contains(at.cast<double>())) continue;
        const double grey = image.smooth.At(at.cast<double>());
        count += 1;
        sum += grey;
        squared += Square(grey);
        slopes += image.smooth.Gradient(at.x(), at.y()).squaredNorm();
      }
    }
    // The square of the pattern's correlation length, 2 var(grey) / mean(|gradient|^2). That length
    // is about 0.4 of a speckle's width.
    lengths.push_back(slopes > 0 ? 2 * (squared - Square(sum) / count) / slopes : 0);
  }
  // An edge of the specimen lengthens it.
  constexpr double kLowQuantile = 0.2;
  const double length_px =
      std::sqrt(std::max(Quantile(lengths, kLowQuantile) - 2 * Square(image.blur_px), 0.0));
  return static_cast<int>(std::clamp(kRadiusInLengths * length_px, kRadiusPx.min, kRadiusPx.max));
}

SpeckleField GrowField(const SpeckleImage& reference, const SpeckleImage& other,
                       const SubsetGrid& grid, const std::vector<Seed>& seeds) {
  constexpr int kMostTries = 3;
  constexpr int kMostStarts = 300;
  SpeckleField field(grid.NodeCount());
  if (field.empty()) return field;
  std::vector<int> tries(field.size());
  // Each node's start, with the correlation of the match that it is from.
  std::map<int, SubsetMatch> starts;
  for (int i = 0; i < Count(seeds); i += Stride(Count(seeds), kMostStarts)) {
    const int node = grid.NodeNearest(seeds[i].pixel);
    starts[node] = {seeds[i].warp.Beside(grid.Pixel(node).cast<double>() - seeds[i].pixel)};
  }
  while (!starts.empty()) {
    const std::vector<std::pair<int, SubsetMatch>> wave(starts.begin(), starts.end());
    ParallelFor(Count(wave), [&](int index) {
      const auto& [node, start] = wave[index];
      field[node] =
          Subset(reference.smooth, grid.Pixel(node), grid.radius).FindIn(other.smooth, start.warp);
      ++tries[node];
    });
    starts.clear();
    for (const auto& entry : wave) {
      const std::optional<SubsetMatch>& match = field[entry.first];
      if (!match) continue;
      for (const int next : grid.Around(entry.first, 1)) {
        if (field[next] || tries[next] >= kMostTries ||
            starts[next].correlation > match->correlation)
          continue;
        const Vector2d offset = (grid.Pixel(next) - grid.Pixel(entry.first)).cast<double>();
        starts[next] = {match->warp.Beside(offset), match->correlation};
      }
    }
  }
  DropUncertain(grid, field);
  return field;
}

std::vector<Seed> SeedsOf(const SubsetGrid& grid, const SpeckleField& field) {
  std::vector<Seed> seeds;
  for (int node = 0; node < Count(field); ++node) {
    if (field[node]) seeds.push_back({grid.Pixel(node).cast<double>(), field[node]->warp});
  }
  return seeds;
}

int MatchCount(const SpeckleField& field) {
  return static_cast<int>(
      std::ranges::count_if(field, [](const auto& match) { return match.has_value(); }));
}

}  // namespace ghostboard
