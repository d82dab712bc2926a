#include "core/observe/image_observations.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/numbers.h"
#include "core/base/text.h"
#include "core/detect/grid/mark_numbering.h"
#include "core/detect/target_consensus.h"
#include "core/image/halves.h"
#include "core/observe/frame_picking.h"
#include "core/observe/target_in_images.h"

namespace ghostboard {
namespace {

std::vector<ImageSize> SettleSizes(std::vector<ImageShot>& shots, int cameras) {
  std::vector<ImageSize> sizes;
  for (const int side : Sides(cameras)) sizes.push_back(SettleSize(shots, side));
  return sizes;
}

}  // namespace

std::vector<ImageSize> UsualImageSizes(const ImageSet& set) {
  std::vector<ImageShot> shots = ListShots(set);
  return SettleSizes(shots, set.cameras);
}

PerCamera<cv::Mat> ReadPair(const ImageSet& set, const ImagePair& pair) {
  if (set.side_by_side && !pair.recordings[kLeft]) return Halves(ReadImage(pair.files[kLeft]));
  PerCamera<cv::Mat> images;
  for (const int side : Sides(set.cameras)) {
    if (!pair.files[side].empty()) images[side] = ReadShot(set, pair, side);
  }
  return images;
}

Reading ObserveImages(const ImageSet& given, const Target& target, const Progress& progress) {
  const ImageSet set =
      given.takes.empty() ? given : PickFrames(given, target, UsualImageSizes(given), progress);
  std::vector<ImageShot> shots = ListShots(set);
  Reading reading{.observations = {.target = target,
                                   .image_sizes = SettleSizes(shots, set.cameras),
                                   .pairs = {}},
                  .findings = set.findings,
                  .sources = set.pairs};
  DetectInShots(set, target, shots, progress);

  std::vector<Detection> detections(shots.size());
  std::ranges::transform(shots, detections.begin(), &ImageShot::detection);
  const int marks = NumberByMarks(target, detections);
  for (int index = 0; index < Count(shots); ++index) shots[index].detection = detections[index];
  RequireRightTarget(set, shots, target);
  const Target settled = reading.observations.target = SettleTarget(target, detections);
  std::ranges::copy(TargetFindings(target, settled, detections, marks),
                    std::back_inserter(reading.findings));

  for (const ImagePair& pair : set.pairs)
    reading.observations.pairs.push_back({.name = pair.name, .views = {}});
  std::vector<std::string> missed;
  for (const ImageShot& shot : shots) {
    ObservedPair& pair = reading.observations.pairs[shot.pair];
    pair.views[shot.side] = ViewOf(shot.detection, settled);
    pair.blur_px[shot.side] = shot.detection.blur_px;
    if (!shot.problem.empty()) {
      reading.findings.push_back({FindingCode::kSkippedImages, "Skipped: " + shot.problem});
    } else if (pair.views[shot.side].empty()) {
      missed.push_back(set.side_by_side
                           ? fmt::format("the {} half of {}", SideName(shot.side), shot.name)
                           : shot.name);
    }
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
