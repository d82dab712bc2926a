#include "core/verify/crop_search.h"

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "core/base/error.h"
#include "core/detect/pixels/grey_image.h"
#include "core/observe/shots.h"
#include "core/verify/cropping.h"

namespace ghostboard {
namespace {

struct BySize {
  std::vector<ImagePair> whole;
  std::vector<ImagePair> cropped;  ///< All as large as the first.
  PerCamera<ImageSize> cropped_sizes{};
};

BySize SortBySize(const Rig& rig, const ImageSet& set) {
  std::vector<PerCamera<ImageSize>> sizes(set.pairs.size());
  for (const ImageShot& shot : ListShots(set))
    sizes[shot.pair][shot.side] = shot.size.value_or(ImageSize());
  BySize sorted;
  for (int index = 0; index < Count(sizes); ++index) {
    bool fits = true;
    bool same = true;
    for (const int side : rig.Sides()) {
      const ImageSize size = sizes[index][side];
      fits &= size.IsKnown() && Region{size}.LiesIn(rig.cameras[side].size);
      same &= size == rig.cameras[side].size;
    }
    if (same) sorted.whole.push_back(set.pairs[index]);
    if (same || !fits) continue;
    if (sorted.cropped.empty()) sorted.cropped_sizes = sizes[index];
    if (sizes[index] == sorted.cropped_sizes) sorted.cropped.push_back(set.pairs[index]);
  }
  return sorted;
}

struct Located {
  double correlation = 0;
  Region window{};
};

/// The place in `whole` that is most like `part`.
Located Locate(const cv::Mat& part, const cv::Mat& whole) {
  cv::Mat1f part_grey;
  cv::Mat1f whole_grey;
  OneChannel(part).convertTo(part_grey, CV_32F);
  OneChannel(whole).convertTo(whole_grey, CV_32F);
  cv::Mat1f correlations;
  cv::matchTemplate(whole_grey, part_grey, correlations, cv::TM_CCOEFF_NORMED);
  double best = 0;
  cv::Point at;
  cv::minMaxLoc(correlations, nullptr, &best, nullptr, &at);
  return {.correlation = best, .window = {.size = SizeOf(part), .x = at.x, .y = at.y}};
}

}  // namespace

std::optional<FoundCrop> FindCrop(const Rig& rig, const ImageSet& images, const ImageSet& whole) {
  constexpr double kLeastCorrelation = 0.9;
  constexpr int kMostTried = 4;
  const BySize sorted = SortBySize(rig, images);
  if (sorted.cropped.empty() ||
      (whole.pairs.empty() && 2 * sorted.cropped.size() < images.pairs.size()))
    return std::nullopt;
  FoundCrop found{.images = images, .windows = {}, .note = {}};
  found.images.pairs = sorted.cropped;
  const ImagePair& first = sorted.cropped[0];
  std::erase_if(found.images.takes, [&](const ImagePair& take) {
    return std::ranges::count(sorted.cropped, take.files, &ImagePair::files) == 0;
  });

  const ImageSet& source = whole.pairs.empty() ? images : whole;
  const std::vector<ImagePair> references = Thinned(SortBySize(rig, source).whole, kMostTried);
  for (const int side : rig.Sides()) {
    if (references.empty()) {
      const std::optional<Eigen::Vector2i> corner =
          first.recordings[side] ? first.recordings[side]->Facts().sensor_corner : std::nullopt;
      if (!corner) return std::nullopt;
      found.windows.push_back({sorted.cropped_sizes[side], corner->x(), corner->y()});
      continue;
    }
    Located best;
    for (const ImagePair& reference : references) {
      const Located place =
          Locate(ReadShot(images, first, side), ReadShot(source, reference, side));
      if (place.correlation > best.correlation) best = place;
    }
    if (best.correlation < kLeastCorrelation) {
      throw InputError(fmt::format("{} is smaller than {}'s calibrated images, and was not found "
                                   "in those of the full size.",
                                   first.files[side].string(), rig.NameOf(side)),
                       "Take a full and a cropped pair of the specimen at rest, or give the "
                       "windows to ghostboard crop.");
    }
    found.windows.push_back(best.window);
  }
  found.note = fmt::format(
      "The images are cropped, {}. For their calibration, run ghostboard crop with --to {}",
      references.empty()
          ? "as the recordings say, if the whole sensors were calibrated"
          : "and were found in the full ones, if the specimen did not move in between",
      WindowsText(found.windows));
  return found;
}

}  // namespace ghostboard
