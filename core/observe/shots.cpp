#include "core/observe/shots.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <mutex>

#include "core/base/error.h"
#include "core/base/numbers.h"
#include "core/base/parallel.h"
#include "core/detect/pixels/grey_image.h"
#include "core/detect/target_consensus.h"
#include "core/files/limits.h"
#include "core/image/halves.h"
#include "core/workspace/shift_file.h"

namespace ghostboard {
namespace {

/// Each point's mean over the views. The other camera's mean is over the same instants, so a point
/// that a few views lack is taken there from the nearest that has it.
View MeanView(const std::vector<View>& views) {
  std::map<int, std::map<int, Vector2d>> tracks;
  for (int index = 0; index < Count(views); ++index) {
    for (const ImagePoint& point : views[index]) tracks[point.id][index] = point.pixel;
  }
  constexpr int kLeastPercentOfViews = 90;
  View mean;
  for (const auto& [id, track] : tracks) {
    if (100 * Count(track) < kLeastPercentOfViews * Count(views)) continue;
    Vector2d sum = Vector2d::Zero();
    for (int index = 0; index < Count(views); ++index) {
      const auto next = track.lower_bound(index);
      sum += (next == track.end() ? std::prev(next) : next)->second;
    }
    mean.push_back({id, sum / Count(views)});
  }
  return mean;
}

/// The view up to half a frame from `nearest`, on a parabola through the three. A straight line
/// would cut the corners of the target's path, and so shrink it in this camera alone. With
/// s = `share`, this is Neville's scheme: the lines through each two, blended at (1 + s) / 2.
View ViewNear(const View& before, const View& nearest, const View& after, double share,
              double jump_px) {
  const std::optional<View> early = ViewBetween(before, nearest, 1 + share, jump_px);
  const std::optional<View> late = ViewBetween(nearest, after, share, jump_px);
  const View straight = (share < 0 ? early : late).value_or(nearest);
  return early && late ? ViewBetween(*early, *late, (1 + share) / 2, jump_px).value_or(straight)
                       : straight;
}

/// Where two free-running cameras expose at different instants, one's points are taken between its
/// frames.
Detection DetectOverInstants(const ImageSet& set, ImagePair pair, int side, const Target& target) {
  const RecordingFacts& facts = pair.recordings[side]->Facts();
  const double jump_px = kFrameJumpShare * facts.size.Longest();
  Detection first;
  std::vector<double> blurs_px;
  std::map<double, Detection> frames;
  for (const PerCamera<double>& instant : pair.instants) {
    const double nearest = std::round(instant[side]);
    const int reach = nearest == instant[side] ? 0 : 1;
    for (int step = -reach; step <= reach; ++step) {
      const double frame = pair.frames[side] = nearest + step;
      if (frame >= 0 && frame < facts.frame_count && !frames.contains(frame))
        frames[frame] = DetectTarget(ReadShot(set, pair, side), target, Effort::kPrecise);
    }
    // The further frame may show another pose.
    if (first.view.empty()) first = frames[nearest];
  }
  for (auto& [frame, detection] : frames) {
    detection.view = ViewOf(detection, first.seen);
    // A symmetric target may have been numbered another way.
    if (!ViewBetween(first.view, detection.view, 0, jump_px)) detection.view.clear();
    if (!detection.view.empty()) blurs_px.push_back(detection.blur_px);
  }
  std::vector<View> views;
  for (const PerCamera<double>& instant : pair.instants) {
    const double nearest = std::round(instant[side]);
    views.push_back(ViewNear(frames[nearest - 1].view, frames[nearest].view,
                             frames[nearest + 1].view, instant[side] - nearest, jump_px));
  }
  first.view = MeanView(views);
  if (!blurs_px.empty()) first.blur_px = Median(std::move(blurs_px));
  return first;
}

void DetectInShot(const ImageSet& set, const Target& target, ImageShot& shot) {
  const ImagePair& pair = set.pairs[shot.pair];
  const Path& file = pair.files[shot.side];
  try {
    if (!pair.instants.empty()) {
      shot.detection = DetectOverInstants(set, pair, shot.side, target);
      return;
    }
    const cv::Mat image = ReadShot(set, pair, shot.side, Shades::kGreyWillDo);
    if (SizeOf(image) != shot.size)
      throw InputError(fmt::format("{} is not the size that its header gives.", file.string()), "");
    shot.detection = DetectTarget(image, target, Effort::kPrecise);

    if (!pair.recordings[shot.side])
      shot.detection.view = ShiftOfImage(file).Applied(shot.detection.view);
  } catch (const InputError& error) {
    shot.detection = {};
    shot.problem = error.Cause();
  }
}

}  // namespace

std::vector<ImageShot> ListShots(const ImageSet& set) {
  std::vector<ImageShot> shots;
  for (int index = 0; index < Count(set.pairs); ++index) {
    const ImagePair& pair = set.pairs[index];
    for (const int side : Sides(set.cameras)) {
      const std::string file = pair.files[side].string();
      if (file.empty()) continue;
      const Recording* recording = pair.recordings[side].get();
      std::optional<ImageSize> size =
          recording != nullptr ? recording->Facts().size : ImageSizeFromHeader(file);
      if (size && std::int64_t{size->width} * size->height > kMostImagePixels) {
        throw InputError(fmt::format("{} is {}x{}, which is past the limit of {} megapixels.", file,
                                     size->width, size->height, kMostImagePixels / 1'000'000),
                         "Remove it, or use smaller images.");
      }
      if (size && set.side_by_side) size->width /= 2;
      shots.push_back(
          {.pair = index,
           .side = side,
           .name = recording != nullptr
                       ? fmt::format("{} frame {:.0f}", file, pair.frames[side] + 1)
                       : file,
           .size = size,
           .problem = size ? "" : fmt::format("{} is unreadable or is not an image.", file),
           .detection = {}});
    }
  }
  return shots;
}

ImageSize SettleSize(std::vector<ImageShot>& shots, int side) {
  const auto first = std::ranges::find(shots, side, &ImageShot::side);
  if (first == shots.end()) {
    throw InputError(
        fmt::format("None of camera {}'s images could be paired with another's.", side),
        "Check that they are numbered as the other cameras' are, and show the target.");
  }
  std::map<ImageSize, int> counts;
  for (const ImageShot& shot : shots) {
    if (shot.side == side && shot.size) ++counts[*shot.size];
  }
  if (counts.empty()) {
    throw InputError(
        fmt::format("None of {}'s files can be read as an image; the first is {}.",
                    CameraName(side, 1 + std::ranges::max(shots, {}, &ImageShot::side).side),
                    first->name),
        "Check their permissions, and that they are PNG, TIFF, JPEG, BMP or PGM files.");
  }
  const ImageSize usual =
      std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })->first;
  for (ImageShot& shot : shots) {
    if (shot.side != side || !shot.size || *shot.size == usual) continue;
    shot.problem = fmt::format("{} is {}x{} where that camera's other images are {}x{}.", shot.name,
                               shot.size->width, shot.size->height, usual.width, usual.height);
  }
  return usual;
}

cv::Mat ReadShot(const ImageSet& set, const ImagePair& pair, int side, Shades shades) {
  const cv::Mat image =
      pair.recordings[side]
          ? pair.recordings[side]->Frame(static_cast<int>(std::lround(pair.frames[side])))
          : ReadImage(pair.files[side], shades);
  return set.side_by_side ? Halves(image)[side] : image;
}

void DetectInShots(const ImageSet& set, const Target& target, std::vector<ImageShot>& shots,
                   const Progress& progress) {
  // A recording is read in order, by one thread.
  std::vector<std::vector<ImageShot*>> lanes;
  std::map<const Recording*, int> lane_of;
  for (ImageShot& shot : shots) {
    const Recording* recording = set.pairs[shot.pair].recordings[shot.side].get();
    const int lane = recording == nullptr ? Count(lanes)
                                          : lane_of.emplace(recording, Count(lanes)).first->second;
    if (lane == Count(lanes)) lanes.emplace_back();
    lanes[lane].push_back(&shot);
  }
  std::mutex progress_mutex;
  int done = 0;
  ParallelFor(Count(lanes), [&](int lane) {
    for (ImageShot* shot : lanes[lane]) {
      if (shot->problem.empty()) DetectInShot(set, target, *shot);
      const std::lock_guard lock(progress_mutex);
      if (progress) progress(++done, Count(shots));
    }
    const ImageShot& last = *lanes[lane].back();
    if (const auto& recording = set.pairs[last.pair].recordings[last.side]) recording->Rest();
  });
}

std::optional<View> ViewBetween(const View& first, const View& second, double share,
                                double farthest_px) {
  View between;
  for (const Match& match : Matches({first, second})) {
    const Vector2d motion = match.pixels[1] - match.pixels[0];
    if (motion.norm() > farthest_px) return std::nullopt;
    between.push_back({match.id, match.pixels[0] + share * motion});
  }
  if (2 * Count(between) <= std::max(Count(first), Count(second))) return std::nullopt;
  return between;
}

}  // namespace ghostboard
