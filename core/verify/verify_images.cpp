#include "core/verify/verify_images.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/detect/pixels/grey_image.h"
#include "core/detect/recognition.h"
#include "core/pairing/folder_watch.h"
#include "core/solve/calibrate.h"

namespace ghostboard {
namespace {

struct ShownTarget {
  Target target;
  bool pitch_known = true;
};

std::optional<ShownTarget> TargetIn(const Stereo<cv::Mat>& images, const LoadedRig& loaded) {
  if (loaded.calibration) {
    const Target& own = loaded.calibration->target;
    if (std::ranges::all_of(images, [&](const cv::Mat& image) {
          return !DetectTarget(image, own, Effort::kLive).view.empty();
        }))
      return ShownTarget{own};
  }
  const Detection left = RecogniseTarget(images[kLeft]);
  if (left.view.empty()) return std::nullopt;
  const Detection right = RecogniseTarget(images[kRight]);
  if (right.view.empty() || !SameDesign(left.seen, right.seen)) return std::nullopt;
  return ShownTarget{.target = AtPitch(left.seen, 1), .pitch_known = false};
}

/// What at least half of a few pairs show. Those of them that show a target are taken out of
/// `pairs`.
std::optional<ShownTarget> TargetShown(const ImageSet& set, std::vector<ImagePair>& pairs,
                                       const LoadedRig& loaded) {
  constexpr int kMostLookedAt = 7;
  std::optional<ShownTarget> shown;
  std::set<std::string> showing;
  int looked_at = 0;
  for (int i = 0; i < Count(pairs); i += Stride(Count(pairs), kMostLookedAt)) {
    try {
      const std::optional<ShownTarget> found = TargetIn(OfPair(ReadPair(set, pairs[i])), loaded);
      ++looked_at;
      if (found) showing.insert(pairs[i].name);
      if (found && (!shown || found->pitch_known)) shown = found;
    } catch (const InputError&) {
      // The check itself names what it has to skip.
      continue;
    }
  }
  std::erase_if(pairs, [&](const ImagePair& pair) { return showing.contains(pair.name); });
  return 2 * Count(showing) >= looked_at ? shown : std::nullopt;
}

/// The pairs of a folder, by what they show.
struct Subjects {
  std::optional<ShownTarget> target;
  std::vector<std::vector<ImagePair>> others;  ///< Series that show none.
  int of_target = 0;
};

/// By the finest reading of their names that gives only a few: a time stamp makes one of each pair.
std::map<std::string, std::vector<ImagePair>> SeriesAmong(const std::vector<ImagePair>& pairs) {
  constexpr int kMostSeries = 24;
  for (const bool with_digits : {true, false}) {
    std::map<std::string, std::vector<ImagePair>> series;
    for (const ImagePair& pair : pairs) {
      std::string name =
          pair.recordings[kLeft] ? pair.files[kLeft].string() : SeriesOfName(pair.name);
      std::erase_if(name, [&](char c) { return !with_digits && c >= '0' && c <= '9'; });
      series[name].push_back(pair);
    }
    if (Count(series) <= kMostSeries && (!with_digits || 2 * Count(series) <= Count(pairs) + 1))
      return series;
  }
  return {{"", pairs}};
}

/// Acquisition programs save the calibration's series and the test's into one folder.
Subjects SortBySubject(const ImageSet& set, const LoadedRig& loaded) {
  std::vector<ImagePair> pairs = set.pairs;
  std::erase_if(pairs, [](const ImagePair& pair) {
    return pair.files[kLeft].empty() || pair.files[kRight].empty();
  });
  std::map<std::string, std::vector<ImagePair>> series = SeriesAmong(pairs);
  Subjects subjects;
  std::set<std::string> of_target;
  for (auto& [name, members] : series) {
    const std::size_t count = members.size();
    const std::optional<ShownTarget> shown = TargetShown(set, members, loaded);
    if (shown && (!subjects.target || shown->pitch_known)) subjects.target = shown;
    // Beside a series of targets, one in which a target shows twice is a harder such series.
    if (!shown && count - members.size() < 2) continue;
    of_target.insert(name);
    subjects.of_target += static_cast<int>(count);
  }
  if (!subjects.target) {
    // All of them, in the folder's order, less any stray pair of a target.
    std::set<std::string> names;
    for (const auto& [name, members] : series) {
      for (const ImagePair& pair : members) names.insert(pair.name);
    }
    std::erase_if(pairs, [&](const ImagePair& pair) { return !names.contains(pair.name); });
    return {.target = std::nullopt, .others = {pairs}, .of_target = 0};
  }
  for (const auto& [name, members] : series) {
    if (!of_target.contains(name)) subjects.others.push_back(members);
  }
  return subjects;
}

Verification VerifyOnTarget(const LoadedRig& loaded, const ImageSet& set, const ShownTarget& shown,
                            const Progress& progress) {
  const Reading reading = ObserveImages(set, shown.target, progress);
  Verification result;
  result.rig = loaded.rig;
  result.pitch_known = shown.pitch_known;
  if (loaded.calibration) result.own_epipolar_px = loaded.calibration->errors.epipolar_rms_px;
  for (const Finding& finding : reading.findings) {
    if (shown.pitch_known || finding.code != FindingCode::kTargetLayout)
      result.notes.push_back(finding.message);
  }

  std::vector<PixelPair> matches;
  const auto check_all = [&](const Target& target) {
    result.target = target;
    result.pairs.clear();
    matches.clear();
    for (const ObservedPair& pair : reading.observations.pairs) {
      const std::optional<TargetCheck> check = SeenBy(SetOf(kSides), pair.views)
                                                   ? CheckTarget(loaded.rig, target, pair.views)
                                                   : std::nullopt;
      if (!check) continue;
      result.pairs.push_back(
          {.name = pair.name, .epipolar = check->epipolar, .length = check->length});
      std::ranges::copy(check->epipolar.matches, std::back_inserter(matches));
    }
  };
  check_all(reading.observations.target);
  if (result.pairs.empty()) {
    throw InputError("In no pair could the target be triangulated.",
                     "Both cameras must see it, and camera 0 must be the calibration's camera 0.");
  }
  if (!shown.pitch_known) {
    // It was drawn at a pitch of 1 mm.
    check_all(
        Scaled(*result.target, std::round(1e4 * (1 + result.TypicalLength()->scale_error)) / 1e4));
    result.notes.emplace_back(
        "The target's pitch is not known, so the scale is not checked. Give it with --target.");
  }
  result.correction = CorrectPose(loaded.rig, matches);
  return result;
}

Verification VerifyOnSpecimen(const LoadedRig& loaded, const ImageSet& set,
                              const std::vector<ImagePair>& all, const VerifyOptions& options,
                              const Progress& progress) {
  if (all.empty())
    throw InputError("No pair has an image from both cameras.",
                     "Check that the images are paired rightly.");
  const std::vector<ImagePair> pairs = SomePairs(all, options.most_pairs);
  const auto read = [&](const ImagePair& pair) {
    Stereo<cv::Mat> images = OfPair(ReadPair(set, pair));
    ForImages(loaded.rig.cameras, {SizeOf(images[kLeft]), SizeOf(images[kRight])});
    return images;
  };
  SpecimenChecker checker(loaded, pairs[0].name, read(pairs[0]), options.matching);
  Verification result = checker.Result();
  for (const Finding& finding : set.findings) result.notes.push_back(finding.message);
  if (Count(pairs) < set.PairCount())
    result.notes.push_back(
        fmt::format("The check took {} of the {} pairs.", pairs.size(), set.PairCount()));
  for (int i = 1; i < Count(pairs); ++i) {
    if (progress) progress(2 * i, 2 * Count(pairs));
    try {
      result.pairs.push_back(checker.Follow(pairs[i].name, read(pairs[i])));
    } catch (const InputError& error) {
      result.notes.push_back(fmt::format("Pair {} was left out. {}", pairs[i].name, error.Cause()));
    }
  }
  if (progress) progress(2 * Count(pairs), 2 * Count(pairs));
  return result;
}

}  // namespace

std::vector<ImagePair> SomePairs(const std::vector<ImagePair>& pairs, int most) {
  if (Count(pairs) <= most) return pairs;
  const int first = (most + 1) / 2;
  std::vector<ImagePair> some(pairs.begin(), pairs.begin() + first);
  for (int i = 1; i <= most - first; ++i)
    some.push_back(pairs[first - 1 + i * (Count(pairs) - first) / (most - first)]);
  return some;
}

Verification VerifyImages(LoadedRig loaded, const ImageSet& set, const VerifyOptions& options,
                          const Progress& progress) {
  loaded.rig.cameras = ForImages(loaded.rig.cameras, UsualImageSizes(set));
  if (options.target) return VerifyOnTarget(loaded, set, {*options.target}, progress);
  Subjects subjects = SortBySubject(set, loaded);
  if (!subjects.target) return VerifyOnSpecimen(loaded, set, subjects.others[0], options, progress);
  std::ranges::stable_sort(subjects.others, std::greater(),
                           [](const std::vector<ImagePair>& series) { return series.size(); });
  std::vector<std::string> notes;
  for (const std::vector<ImagePair>& series : subjects.others) {
    try {
      Verification result = VerifyOnSpecimen(loaded, set, series, options, progress);
      result.notes.push_back(
          fmt::format("The specimen was checked, not the {} of a target: those show the rig as it "
                      "was then. To check them, give --target.",
                      Counted(subjects.of_target, "pair")));
      return result;
    } catch (const InputError& error) {
      notes.push_back(fmt::format("Only the target was checked, not the series of {}. {}",
                                  series[0].name, error.Cause()));
    }
  }
  Verification result = VerifyOnTarget(loaded, set, *subjects.target, progress);
  std::ranges::copy(notes, std::back_inserter(result.notes));
  return result;
}

}  // namespace ghostboard
