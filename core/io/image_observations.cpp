#include "core/io/image_observations.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <mutex>

#include "core/base/error.h"
#include "core/base/numbers.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/capture/frame_source.h"
#include "core/detect/detector.h"
#include "core/detect/grey_image.h"
#include "core/detect/target_consensus.h"
#include "core/io/image_file.h"
#include "core/io/limits.h"
#include "core/io/shift_file.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

/// One camera's image of one pair, and what became of it.
struct Shot {
  int pair = 0;
  int side = 0;
  Path file;
  std::optional<ImageSize> size;
  std::string problem;  ///< Why it was skipped.
  Detection detection;
};

template <typename Key>
std::pair<Key, int> MostCommon(const std::map<Key, int>& counts) {
  return *std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; });
}

std::vector<Shot> ReadHeaders(const ImageSet& set) {
  std::vector<Shot> shots;
  for (int pair = 0; pair < Count(set.pairs); ++pair) {
    for (const int side : kSides) {
      const Path& file = set.pairs[pair].files[side];
      if (file.empty()) continue;
      std::optional<ImageSize> size = ImageSizeFromHeader(file);
      if (size && std::int64_t{size->width} * size->height > kMostImagePixels) {
        throw InputError(
            fmt::format("{} is {}x{}, which is past the limit of {} megapixels.", file.string(),
                        size->width, size->height, kMostImagePixels / 1'000'000),
            "Remove it, or use smaller images.");
      }
      if (size && set.side_by_side) size->width /= 2;
      shots.push_back(
          {pair,
           side,
           file,
           size,
           size ? "" : fmt::format("{} is unreadable or is not an image.", file.string()),
           {}});
    }
  }
  return shots;
}

/// The size of most of a camera's images. The others are marked as skipped.
ImageSize SettleSize(std::vector<Shot>& shots, int side) {
  std::map<ImageSize, int> counts;
  for (const Shot& shot : shots) {
    if (shot.side == side && shot.size) ++counts[*shot.size];
  }
  if (counts.empty()) {
    throw InputError(
        fmt::format("None of the {} camera's files can be read as an image; the first is {}.",
                    SideName(side), std::ranges::find(shots, side, &Shot::side)->file.string()),
        "Check their permissions, and that they are PNG, TIFF, JPEG, BMP or PGM files.");
  }
  const ImageSize usual = MostCommon(counts).first;
  for (Shot& shot : shots) {
    if (shot.side != side || !shot.size || *shot.size == usual) continue;
    shot.problem =
        fmt::format("{} is {}x{} where that camera's other images are {}x{}.", shot.file.string(),
                    shot.size->width, shot.size->height, usual.width, usual.height);
  }
  return usual;
}

void Detect(Shot& shot, bool side_by_side, const Target& target) {
  try {
    cv::Mat image = ReadImage(shot.file);
    if (side_by_side) image = Halves(image)[shot.side];
    if (SizeOf(image) != shot.size)
      throw InputError(fmt::format("{} is not the size that its header gives.", shot.file.string()),
                       "");
    shot.detection = DetectTarget(image, target, Effort::kPrecise);
    // A workspace's pair, known by its name so that it may be given as the other camera's.
    for (const int side : kSides) {
      if (shot.file.stem() == SideName(side))
        shot.detection.view = ReadShift(shot.file.parent_path())[side].Applied(shot.detection.view);
    }
  } catch (const InputError& error) {
    shot.detection = {};
    shot.problem = error.Cause();
  }
}

/// Throws if the images mostly show a target other than the one described.
void RequireRightTarget(const std::vector<Shot>& shots, const Target& target) {
  int found = 0;
  std::map<std::string, int> others;
  for (const Shot& shot : shots) {
    if (!shot.detection.view.empty()) ++found;
    if (shot.detection.other_target) ++others[TargetSpec(*shot.detection.other_target)];
  }
  if (!others.empty()) {
    const auto [spec, count] = MostCommon(others);
    const Target& other =
        *std::ranges::find_if(shots, [&spec = spec](const Shot& shot) {
           return shot.detection.other_target && TargetSpec(*shot.detection.other_target) == spec;
         })->detection.other_target;
    // A smaller board than the one described is what a board cut off by the image's edge looks
    // like.
    if (count > (other.PointCount() > target.PointCount() ? found / 2 : 4 * found)) {
      throw InputError(
          fmt::format("{} in {} of {} images, not {}.", "Found " + DescribeTarget(other), count,
                      shots.size(), TargetSpec(target)),
          fmt::format("Did you mean {}? {}", spec, CountingRule(other.kind)));
    }
  }
  if (found == 0) {
    throw InputError(fmt::format("The target {} was not found in any of the {} images.",
                                 TargetSpec(target), shots.size()),
                     "Check the kind of target, and that it is sharp and wholly in view.");
  }
}

/// Says what the images added to the description of the target, or corrected in it.
std::optional<Finding> LayoutFinding(const Target& given, Target settled) {
  settled.dot_mm = given.dot_mm;
  if (settled == given) return std::nullopt;
  std::string message = fmt::format("The images show the target {}", TargetSpec(settled));
  if (given.PointCount() > 0) message += fmt::format(", not {}", TargetSpec(given));
  message += ", and that was used.";
  const DotMarkers& told = given.markers;
  if (told.arm_x != told.arm_y && told.arm_x == settled.markers.arm_y &&
      told.arm_y == settled.markers.arm_x) {
    message += " Its arms are the other way round, as on a glass target seen from behind.";
  }
  return Finding{FindingCode::kTargetLayout, message};
}

}  // namespace

Stereo<ImageSize> UsualImageSizes(const ImageSet& set) {
  std::vector<Shot> shots = ReadHeaders(set);
  return {SettleSize(shots, kLeft), SettleSize(shots, kRight)};
}

Stereo<cv::Mat> ReadPair(const ImageSet& set, const ImagePair& pair) {
  if (set.side_by_side) return Halves(ReadImage(pair.files[kLeft]));
  Stereo<cv::Mat> images;
  for (const int side : kSides) {
    if (!pair.files[side].empty()) images[side] = ReadImage(pair.files[side]);
  }
  return images;
}

Reading ObserveImages(const ImageSet& set, const Target& target, const Progress& progress) {
  std::vector<Shot> shots = ReadHeaders(set);
  Reading reading{{target, {SettleSize(shots, kLeft), SettleSize(shots, kRight)}, {}},
                  set.findings};

  std::mutex progress_mutex;
  int done = 0;
  ParallelFor(Count(shots), [&](int index) {
    if (shots[index].problem.empty()) Detect(shots[index], set.side_by_side, target);
    const std::lock_guard lock(progress_mutex);
    if (progress) progress(++done, Count(shots));
  });
  RequireRightTarget(shots, target);

  std::vector<Detection> detections(shots.size());
  std::ranges::transform(shots, detections.begin(), &Shot::detection);
  const Target settled = reading.observations.target = SettleTarget(target, detections);
  if (std::optional<Finding> finding = LayoutFinding(target, settled))
    reading.findings.push_back(std::move(*finding));

  for (const ImagePair& pair : set.pairs) reading.observations.pairs.push_back({pair.name, {}, {}});
  std::vector<std::string> missed;
  for (Shot& shot : shots) {
    shot.detection.view = ViewOf(shot.detection, settled);
    if (!shot.problem.empty()) {
      reading.findings.push_back({FindingCode::kSkippedImages, "Skipped: " + shot.problem});
    } else if (shot.detection.view.empty()) {
      missed.push_back(set.side_by_side ? fmt::format("the {} half of {}", SideName(shot.side),
                                                      shot.file.string())
                                        : shot.file.string());
    }
    ObservedPair& pair = reading.observations.pairs[shot.pair];
    pair.views[shot.side] = std::move(shot.detection.view);
    pair.blur_px[shot.side] = shot.detection.blur_px;
  }
  if (!missed.empty()) {
    reading.findings.push_back({FindingCode::kTargetNotFound,
                                fmt::format("The target was not found in {}: {}. It may be out of "
                                            "view, blurred or too steeply tilted.",
                                            Counted(Count(missed), "image"), Listed(missed))});
  }
  return reading;
}

}  // namespace ghostboard
