#include "core/verify/specimen_checker.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/detect/pixels/grey_image.h"

namespace ghostboard {
namespace {

constexpr int kFewestMatches = 30;

/// Drops the matches whose epipolar error stands out from their neighbours'. A wrong calibration
/// changes that error smoothly, so none of it is hidden this way. Returns how many.
int DropOutliers(const Rig& rig, const SubsetGrid& grid, SpeckleField& field) {
  std::vector<std::optional<double>> errors(field.size());
  for (int node = 0; node < Count(field); ++node) {
    if (field[node])
      errors[node] =
          EpipolarDistancePx(rig, {grid.Pixel(node).cast<double>(), field[node]->warp.centre});
  }
  std::vector<int> nodes;
  std::vector<double> departures;
  for (int node = 0; node < Count(field); ++node) {
    if (!errors[node]) continue;
    std::vector<double> around;
    for (const int other : grid.Around(node, 2)) {
      if (errors[other]) around.push_back(*errors[other]);
    }
    nodes.push_back(node);
    departures.push_back(around.empty() ? 1e9 : std::abs(*errors[node] - Median(around)));
  }
  if (nodes.empty()) return 0;
  // Eight medians are over five standard deviations.
  constexpr double kMostMedians = 8;
  constexpr double kAlwaysKeptPx = 0.05;
  const double most_px = std::max(kMostMedians * Median(departures), kAlwaysKeptPx);
  int dropped = 0;
  for (int i = 0; i < Count(nodes); ++i) {
    if (departures[i] <= most_px) continue;
    field[nodes[i]].reset();
    ++dropped;
  }
  return dropped;
}

bool FitsFarBetterExchanged(const Rig& rig, const EpipolarCheck& check) {
  constexpr double kLeastErrorPx = 1;
  constexpr double kTimesBetter = 5;
  if (!(check.rms_px > kLeastErrorPx)) return false;
  std::vector<PixelPair> exchanged = check.matches;
  for (PixelPair& match : exchanged) std::swap(match[kLeft], match[kRight]);
  const EpipolarCheck other = CheckEpipolar(rig, exchanged);
  return !other.matches.empty() && other.rms_px < check.rms_px / kTimesBetter;
}

/// Throws if the views are one, if the rig fits far better with its cameras exchanged, or if it
/// sees the matches behind it.
void RequireRightWayRound(const Rig& rig, const EpipolarCheck& check) {
  constexpr double kSamePixelPx = 0.5;
  if (std::ranges::all_of(check.matches, [](const PixelPair& match) {
        return (match[kLeft] - match[kRight]).norm() < kSamePixelPx;
      })) {
    throw InputError("The left and the right view are the same image, or from the same camera.",
                     "Check that the images are paired rightly.");
  }
  const auto in_front = std::ranges::count_if(
      check.matches, [&](const PixelPair& match) { return Triangulate(rig, match).has_value(); });
  if (FitsFarBetterExchanged(rig, check) || 2 * in_front < Count(check.matches)) {
    throw InputError(
        "The images seem to have the cameras the other way round than the calibration.",
        "Camera 0 must be the same in both: exchange the images' names, or the cameras.");
  }
}

}  // namespace

SpecimenChecker::SpecimenChecker(const LoadedRig& loaded, const std::string& name,
                                 const Stereo<cv::Mat>& images, const MatchingOptions& options,
                                 const std::vector<Seed>& hints)
    : options_(options), reference_(images[kLeft], loaded.rig, kLeft) {
  const Rig& rig = result_.rig = loaded.rig;
  const SpeckleImage right(images[kRight], rig, kRight);
  stereo_ = Find(right, hints);
  result_.rejected = DropOutliers(rig, grid_, stereo_);

  last_seen_[kRight] = Hints();
  std::vector<PixelPair> matches;
  Stereo<std::vector<Vector2d>> centres;
  for (const Seed& seed : last_seen_[kRight]) {
    matches.push_back({seed.pixel, seed.warp.centre});
    for (const int side : kSides) centres[side].push_back(matches.back()[side]);
    last_seen_[kLeft].push_back({seed.pixel, {seed.pixel}});
  }
  result_.pairs = {{.name = name, .epipolar = CheckEpipolar(rig, matches)}};
  if (Count(result_.First().matches) < kFewestMatches) {
    throw InputError(
        Count(matches) < kFewestMatches
            ? "No speckle pattern was found that both cameras see."
            : "The calibration's lens models do not reach where the specimen is in the images.",
        "Show both cameras the same speckled surface at the same time, sharp and well lit.");
  }
  RequireRightWayRound(rig, result_.First());
  if (loaded.calibration) result_.own_epipolar_px = loaded.calibration->errors.epipolar_rms_px;
  result_.correction = CorrectPose(rig, result_.First().matches);
  result_.subset_px = 2 * grid_.radius + 1;
  const int reach = std::max(grid_.radius / 2, (grid_.step + 1) / 2);
  result_.speckle = {MeasureSpeckle(reference_.grey, centres[kLeft], reach),
                     MeasureSpeckle(right.grey, centres[kRight], reach)};
}

SpeckleField SpecimenChecker::Find(const SpeckleImage& image, const std::vector<Seed>& hints) {
  const bool has_grid = grid_.NodeCount() > 0;
  const auto grow = [&](const std::vector<Seed>& seeds) {
    if (seeds.empty()) return SpeckleField(grid_.NodeCount());
    return has_grid ? GrowField(reference_, image, grid_, seeds) : LayOutAndGrow(image, seeds);
  };
  SpeckleField field = grow(hints);
  if (MatchCount(field) > std::max(3 * Count(hints) / 4, kFewestMatches)) return field;
  const int longest_px = std::max(SizeOf(reference_.grey).Longest(), SizeOf(image.grey).Longest());
  for (const int search_px : kSeedSearchesPx) {
    field = grow(FindSeeds({reference_.grey, image.grey}, search_px));
    if (MatchCount(field) >= 4 * kFewestMatches || longest_px <= search_px) break;
  }
  return field;
}

SpeckleField SpecimenChecker::LayOutAndGrow(const SpeckleImage& image,
                                            const std::vector<Seed>& seeds) {
  const int radius =
      options_.subset_px ? *options_.subset_px / 2 : SubsetRadiusFor(reference_, seeds);
  const int most = options_.most_subsets;
  grid_ = SubsetGrid::Over(SizeOf(reference_.grey), radius, most);
  SpeckleField field = GrowField(reference_, image, grid_, seeds);
  // A specimen that fills little of the image gets a closer grid.
  const int closer = most / 4 / std::max(MatchCount(field), 10);
  const SubsetGrid finer =
      SubsetGrid::Over(SizeOf(reference_.grey), radius, most * std::max(closer, 1));
  if (finer.step == grid_.step) return field;
  grid_ = finer;
  return GrowField(reference_, image, grid_, seeds);
}

PairCheck SpecimenChecker::Follow(const std::string& name, const Stereo<cv::Mat>& images) {
  // Both are matched from the first left image, so that what its pattern adds to a subset's error
  // is the same at both times.
  Stereo<SpeckleField> fields;
  for (const int side : kSides)
    fields[side] = Find(SpeckleImage(images[side], result_.rig, side), last_seen_[side]);
  std::vector<PixelPair> before;
  std::vector<PixelPair> after;
  for (int node = 0; node < grid_.NodeCount(); ++node) {
    if (!stereo_[node] || !fields[kLeft][node] || !fields[kRight][node]) continue;
    before.push_back({grid_.Pixel(node).cast<double>(), stereo_[node]->warp.centre});
    after.push_back({fields[kLeft][node]->warp.centre, fields[kRight][node]->warp.centre});
  }
  const std::optional<MotionCheck> motion = CheckMotion(result_.rig, before, after);
  if (!motion) {
    throw InputError("Too little of the first pair's specimen was found again.",
                     "Keep the same surface in both views, and in focus.");
  }
  for (const int side : kSides) last_seen_[side] = SeedsOf(grid_, fields[side]);
  return {.name = name, .epipolar = CheckEpipolar(result_.rig, after), .motion = motion};
}

}  // namespace ghostboard
