#include "core/observe/target_in_images.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/base/error.h"
#include "core/base/numbers.h"
#include "core/base/text.h"
#include "core/detect/pixels/grey_image.h"
#include "core/detect/recognition.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

/// By the quick search, and by the precise one where that finds nothing.
constexpr int kPairsLookedAt = 7;
constexpr int kPairsLookedAtPrecisely = 2;

/// A part of a ChArUco board shows its width, but not where it ends below.
bool MayBeOneTarget(const Target& a, const Target& b) {
  if (a.kind != TargetKind::kCharuco) return SameDesign(a, b);
  return a.kind == b.kind && a.columns == b.columns && a.dictionary.family == b.dictionary.family;
}

/// The index of the largest of the design that most of them are, and how many those are.
std::pair<int, int> UsualTarget(const std::vector<Target>& targets) {
  std::pair<int, int> best(-1, 0);
  for (int index = 0; index < Count(targets); ++index) {
    const auto count = static_cast<int>(std::ranges::count_if(
        targets, [&](const Target& other) { return MayBeOneTarget(targets[index], other); }));
    if (count > best.second ||
        (count == best.second && targets[index].PointCount() > targets[best.first].PointCount()))
      best = {index, count};
  }
  return best;
}

int UsablePairCount(const std::vector<ImageShot>& shots, int cameras) {
  std::map<int, int> views;
  for (const ImageShot& shot : shots) views[shot.pair] += shot.detection.view.empty() ? 0 : 1;
  return static_cast<int>(std::ranges::count_if(
      views, [&](const auto& entry) { return entry.second >= std::min(cameras, 2); }));
}

/// Whether calibrating with that target would get as far as solving.
bool IsFoundInPairs(ImageSet set, const Target& target) {
  constexpr int kMostTried = 12;
  set.pairs = Thinned(set.pairs, kMostTried);
  std::vector<ImageShot> shots = ListShots(set);
  DetectInShots(set, target, shots);
  const auto larger = std::ranges::count_if(shots, [&](const ImageShot& shot) {
    const std::optional<Target> other =
        shot.detection.other_target ? shot.detection.other_target : shot.detection.cut_off;
    return other && other->PointCount() > target.PointCount();
  });
  const int pairs = UsablePairCount(shots, set.cameras);
  return pairs >= std::min(2, Count(set.pairs)) && larger <= pairs;
}

}  // namespace

RecognisedImage RecogniseInImages(const ImageSet& set) {
  std::vector<RecognisedImage> found;
  std::vector<Target> designs;
  RecognisedImage other;
  for (const Effort effort : {Effort::kLive, Effort::kPrecise}) {
    const int count = effort == Effort::kLive ? kPairsLookedAt : kPairsLookedAtPrecisely;
    for (const ImagePair& pair : Thinned(set.pairs, count)) {
      if (pair.files[kLeft].empty()) continue;
      try {
        const cv::Mat image = ReadShot(set, pair, kLeft, Shades::kGreyWillDo);
        RecognisedImage seen{.grey = ToGrey(image), .detection = RecogniseTarget(image, effort)};
        if (!seen.detection.view.empty()) {
          designs.push_back(seen.detection.seen);
          found.push_back(std::move(seen));
        } else if (!other.detection.cut_off) {
          other = std::move(seen);
        }
      } catch (const InputError&) {
        // The calibration names the files that it has to skip.
        continue;
      }
    }
    if (!found.empty()) return found[UsualTarget(designs).first];
  }
  return other;
}

void RequireRightTarget(const ImageSet& set, const std::vector<ImageShot>& shots,
                        const Target& target) {
  int found = 0;
  int cut_off = 0;
  int cut_off_larger = 0;
  std::vector<Target> others;
  for (const ImageShot& shot : shots) {
    const Detection& detection = shot.detection;
    if (!detection.view.empty()) {
      ++found;
    } else if (detection.other_target) {
      others.push_back(*detection.other_target);
    } else if (detection.cut_off) {
      ++cut_off;
      cut_off_larger += detection.cut_off->PointCount() > target.PointCount() ? 1 : 0;
    }
  }
  constexpr int kMostCompared = 200;
  const double stands_for = std::max(1.0, 1.0 * Count(others) / kMostCompared);
  others = Thinned(others, kMostCompared);
  const auto [usual, votes] = UsualTarget(others);
  const auto count = static_cast<int>(votes * stands_for);
  // Its images must outnumber those of the described one by this factor. A smaller board is what a
  // partly hidden one looks like, so it needs many more.
  constexpr double kOddsIfLarger = 0.5;
  constexpr double kOddsIfSmaller = 4;
  if (count > 0 &&
      count > found * (others[usual].PointCount() > target.PointCount() ? kOddsIfLarger
                                                                        : kOddsIfSmaller) &&
      IsFoundInPairs(set, others[usual])) {
    throw InputError(
        fmt::format("Found {} in {} of {} images, not {}.", DescribeTarget(others[usual]), count,
                    shots.size(), TargetSpec(target)),
        fmt::format("Did you mean {}? {}", TargetSpec(others[usual]), CountingRule(target.kind)));
  }
  const bool too_few = UsablePairCount(shots, set.cameras) < 2;
  if (too_few) {
    const Detection seen = RecogniseInImages(set).detection;
    const Target other = seen.view.empty() ? target : AtPitch(seen.seen, target.pitch_mm);
    if (other.kind != target.kind && IsFoundInPairs(set, other)) {
      throw InputError(
          fmt::format("The images show {}, not {}.", InWords(other), TargetSpec(target)),
          fmt::format("Did you mean {}?", TargetSpec(other)));
    }
  }
  constexpr double kMostCutOffShare = 0.25;
  if (cut_off_larger > kOddsIfLarger * found ||
      (too_few && cut_off > kMostCutOffShare * Count(shots))) {
    throw InputError(
        fmt::format("The target overfills the view: it runs off {} of the {} images, "
                    "and nothing on it tells which point is which.",
                    cut_off, shots.size()),
        "Hold it further away, or use a smaller one, or one that may run off: "
        "ChArUco, a DIC dot target, or a grid with a few large dots or marker discs in view.");
  }
  if (found == 0) {
    throw InputError(fmt::format("The target {} was not found in any of the {} images.",
                                 TargetSpec(target), shots.size()),
                     "Check the kind of target, and that it is sharp and wholly in view.");
  }
}

std::vector<Finding> TargetFindings(const Target& given, Target settled,
                                    std::span<const Detection> detections, int marks) {
  std::vector<std::string> sentences;
  settled.dot_mm = given.dot_mm;
  if (marks > 0) {
    sentences.push_back(
        fmt::format("Where the target overfills the view, its {} marks numbered it.", marks));
    if (settled != given)
      sentences.push_back(
          fmt::format("The points round them, {}, were used.", TargetSpec(settled)));
  } else if (settled != given) {
    sentences.push_back(fmt::format("The images show the target {}{}, and that was used.",
                                    TargetSpec(settled),
                                    given.PointCount() > 0 ? ", not " + TargetSpec(given) : ""));
  }
  const DotMarkers& told = given.markers;
  if (told.arm_x != told.arm_y && told.arm_x == settled.markers.arm_y &&
      told.arm_y == settled.markers.arm_x)
    sentences.emplace_back(
        "Its arms are the other way round, as on a glass target seen from behind.");
  const auto count_of = [&](const auto& holds) {
    return static_cast<int>(std::ranges::count_if(
        detections, [&](const Detection& one) { return !one.view.empty() && holds(one); }));
  };
  if (const int other_side =
          count_of([&](const Detection& one) { return one.seen.mirrored != settled.mirrored; });
      other_side > 0) {
    sentences.push_back(
        fmt::format("In {} the board is seen from its other side.", Counted(other_side, "image")));
  } else if (settled.mirrored && !given.mirrored) {
    sentences.emplace_back(
        "The board is mirrored. If it is the images that are, every shape that is measured with "
        "them will be too.");
  }
  if (count_of([](const Detection& one) { return one.negative; }) > 0)
    sentences.emplace_back("The board is inverted: its light and dark are exchanged.");
  if (sentences.empty()) return {};
  std::string message;
  for (const std::string& sentence : sentences) message += (message.empty() ? "" : " ") + sentence;
  return {{FindingCode::kTargetLayout, message}};
}

}  // namespace ghostboard
