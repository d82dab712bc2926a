#include "core/io/image_set.h"

#include <fmt/core.h>
#include <glob.h>

#include <cmath>
#include <utility>

#include "core/base/error.h"
#include "core/base/numbers.h"
#include "core/base/text.h"
#include "core/io/image_file.h"
#include "core/io/limits.h"
#include "core/io/workspace.h"

namespace ghostboard {
namespace {

namespace fs = std::filesystem;

constexpr int kDeepest = 4;

void RequireWithinLimit(int pair_count, const std::string& where) {
  if (pair_count <= kMostPairs) return;
  throw InputError(fmt::format("{} holds more than the limit of {} pairs.", where, kMostPairs),
                   "Choose a part of them: 20 to 100 well-spread pairs are plenty.");
}

/// Throws InputError for a folder that shows no image, with the reason if it may hold some.
[[noreturn]] void RejectEmptyFolder(const Path& folder) {
  const auto require_readable = [](const Path& inner) {
    std::error_code error;
    const fs::directory_iterator first(inner, error);
    if (!error) return;
    throw InputError(fmt::format("Cannot read the folder {}: {}.", inner.string(), error.message()),
                     "Check its permissions.");
  };
  require_readable(folder);
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder, error);
       !error && entry != fs::recursive_directory_iterator(); entry.increment(error)) {
    if (std::error_code unused; !entry->is_directory(unused)) continue;
    if (entry->path().filename().string().starts_with('.')) {
      entry.disable_recursion_pending();
      continue;
    }
    require_readable(entry->path());
    if (entry.depth() < kDeepest) continue;
    throw InputError(
        fmt::format("There are no images within {} folders below {}, and {} was not looked into.",
                    kDeepest, folder.string(), entry->path().string()),
        "Give the folder that holds the images.");
  }
  throw InputError(fmt::format("There are no images in {}.", folder.string()),
                   "Give a folder of PNG, TIFF, JPEG, BMP or PGM files, or of two recordings.");
}

/// With the folders that exist as they are written taken literally, brackets and all.
std::string WithLiteralFolders(const std::string& pattern) {
  std::size_t end = pattern.rfind('/');
  std::error_code error;
  while (end != std::string::npos && end > 0 && !fs::is_directory(pattern.substr(0, end), error))
    end = pattern.rfind('/', end - 1);
  if (end == std::string::npos) return pattern;
  std::string literal;
  for (const char c : pattern.substr(0, end)) {
    if (std::string_view("[]{}*?\\").find(c) != std::string_view::npos) literal += '\\';
    literal += c;
  }
  return literal + pattern.substr(end);
}

std::vector<std::string> ListFiles(const Path& folder, int most, bool (*is_wanted)(const Path&)) {
  std::error_code error;
  fs::recursive_directory_iterator entry(folder,
                                         fs::directory_options::follow_directory_symlink |
                                             fs::directory_options::skip_permission_denied,
                                         error);
  if (error) {
    throw InputError(
        fmt::format("Cannot read the folder {}: {}.", folder.string(), error.message()),
        "Give the folder that holds the images.");
  }
  std::vector<std::string> names;
  for (; !error && entry != fs::recursive_directory_iterator() && Count(names) < most;
       entry.increment(error)) {
    const std::string name = entry->path().filename().string();
    if (name.starts_with('.') || name == "__MACOSX" || entry.depth() >= kDeepest)
      entry.disable_recursion_pending();
    if (std::error_code unused; is_wanted(entry->path()) && !entry->is_directory(unused)) {
      names.push_back(entry->path().lexically_relative(folder).string());
    }
  }
  if (error) {
    throw InputError(fmt::format("Cannot read all of {}: {}.", folder.string(), error.message()),
                     "Check its disk or its network share, and any links in it.");
  }
  return names;
}

bool IsImageOrRecording(const Path& path) {
  return LooksLikeImage(path) || LooksLikeRecording(path);
}

std::vector<std::string> FilesMatching(const std::string& pattern) {
  glob_t matches{};
  std::vector<std::string> names;
  if (glob(WithLiteralFolders(pattern).c_str(), GLOB_TILDE | GLOB_BRACE, nullptr, &matches) == 0) {
    std::copy_if(matches.gl_pathv, matches.gl_pathv + matches.gl_pathc, std::back_inserter(names),
                 IsImageOrRecording);
  }
  globfree(&matches);
  if (names.empty()) {
    throw InputError(
        fmt::format("No image matches {}.", pattern),
        "Give a folder, a recording, or a pattern in quotes such as 'images/left*.png'.");
  }
  return names;
}

/// Images or recordings, never both.
struct Listing {
  Path root;
  std::vector<std::string> names;
  bool recorded = false;
  std::vector<std::string> of_other_kind{};
};

/// A camera program saves a few stills beside its recordings, and a folder of images may hold a
/// film.
Listing OfOneKind(const Path& root, const std::vector<std::string>& names, int cameras) {
  const int fewest_stills = 3 * cameras;
  std::vector<std::string> stills;
  std::vector<std::string> recordings;
  for (const std::string& name : names) {
    // Opening every TIFF of a large folder would be slow, and would not change the choice.
    const bool recorded =
        LooksLikeRecording(name) || (Count(stills) < fewest_stills && IsTiffStack(root / name));
    (recorded ? recordings : stills).push_back(name);
  }
  Listing chosen{
      root, {}, stills.empty() || (Count(stills) < fewest_stills && Count(recordings) >= cameras)};
  for (const std::string& name : names) {
    const bool fits =
        chosen.recorded ? std::ranges::count(recordings, name) > 0 : LooksLikeImage(name);
    (fits ? chosen.names : chosen.of_other_kind).push_back(name);
  }
  SortNaturally(chosen.names);
  SortNaturally(chosen.of_other_kind);
  return chosen;
}

ImageSet WithNoteOfOtherKind(ImageSet set, const std::vector<Listing>& listings) {
  for (const Listing& listing : listings) {
    if (listing.of_other_kind.empty()) continue;
    set.findings.push_back(
        {FindingCode::kSkippedImages,
         fmt::format("The {} were used, and not {}. For those, give --left and --right.",
                     listing.recorded ? "recordings" : "images", Listed(listing.of_other_kind))});
  }
  return set;
}

Listing ListFolder(const Path& folder, int cameras = 1) {
  const std::vector<std::string> names = ListFiles(folder, 2 * kMostPairs + 1, IsImageOrRecording);
  RequireWithinLimit((Count(names) + 1) / 2, folder.string());
  if (names.empty()) RejectEmptyFolder(folder);
  return OfOneKind(folder, names, cameras);
}

Listing ListSource(const std::string& source) {
  std::error_code error;
  if (fs::is_directory(source, error)) return ListFolder(source);
  if (!fs::is_regular_file(source, error)) return OfOneKind({}, FilesMatching(source), 1);
  return {{}, {source}, !LooksLikeImage(source) || IsTiffStack(source)};
}

int FramesInCommon(const ImagePair& take) {
  double count = kMostFrames;
  for (const int side : Members(CamerasWith(take.files))) {
    const double after = take.recordings[side]->Facts().frame_count - take.frames[side] - 1;
    count = std::min(count, 1 + after / RateRatio(take, side));
  }
  return static_cast<int>(count);
}

/// High-speed cameras count their frames from a common trigger.
void AlignByTrigger(ImagePair& take) {
  const std::vector<int> sides = Members(CamerasWith(take.files));
  PerCamera<double> triggers{};
  double first = 0;
  for (const int side : sides) {
    const std::optional<double> trigger = take.recordings[side]->Facts().trigger_frame;
    if (!trigger) return;
    triggers[side] = *trigger;
    first = std::max(first, std::ceil(triggers[0] - *trigger / RateRatio(take, side)));
  }
  ImagePair aligned = take;
  for (const int side : sides)
    aligned.frames[side] =
        std::round(triggers[side] + (first - triggers[0]) * RateRatio(take, side));
  if (std::ranges::max(aligned.frames) < kMostFrames && FramesInCommon(aligned) > 0)
    take = std::move(aligned);
}

/// Makes the set's pairs its takes, and a sample of their frames its pairs.
ImageSet Opened(ImageSet set) {
  if (Count(set.pairs) > kMostTakes) {
    throw InputError(fmt::format("These are {} pairs of recordings, and the limit is {}.",
                                 set.pairs.size(), kMostTakes),
                     "Choose a part of them.");
  }
  set.takes = std::exchange(set.pairs, {});
  const int most = std::max(200 / Count(set.takes), 4);
  for (ImagePair& take : set.takes) {
    for (const int side : Sides(set.cameras)) {
      take.recordings[side] = OpenRecording(take.files[side]);
      if (set.side_by_side && side == kRight) continue;
      for (const std::string& remark : take.recordings[side]->Facts().remarks)
        set.findings.push_back({FindingCode::kOddRecording, remark});
    }
    AlignByTrigger(take);
    const int count = FramesInCommon(take);
    const int at_start = most / 4;
    for (int i = 0; i < std::min(count, most); ++i) {
      const double frame = count <= most || i < at_start
                               ? i
                               : at_start + std::floor((i - at_start) * (count - 1.0 - at_start) /
                                                       (most - 1 - at_start));
      PerCamera<double> frames = take.frames;
      for (const int side : Sides(set.cameras))
        frames[side] += std::round(frame * RateRatio(take, side));
      set.pairs.push_back(FramesOf(take, frames));
    }
  }
  return set;
}

const std::string& FirstName(const PerCamera<std::string>& names) {
  return names[Members(CamerasWith(names))[0]];
}

ImageSet FromPairing(NamePairing pairing, const PerCamera<Path>& roots, bool recorded,
                     const std::string& where) {
  // A recording is of no use without its partners.
  std::erase_if(pairing.pairs, [&](const PerCamera<std::string>& names) {
    const std::vector<int> sides = Members(CamerasWith(names));
    if (!recorded || Count(sides) == pairing.cameras) return false;
    for (const int side : sides) pairing.unplaced.push_back(names[side]);
    return true;
  });
  ImageSet set{{}, false, CheckPairing(pairing, where), {}, pairing.cameras};
  for (const PerCamera<std::string>& names : pairing.pairs) {
    ImagePair& pair = set.pairs.emplace_back();
    pair.name = FirstName(names);
    for (const int side : Sides(set.cameras)) {
      if (!names[side].empty()) pair.files[side] = roots[side] / names[side];
    }
  }
  return recorded ? Opened(std::move(set)) : set;
}

}  // namespace

double RateRatio(const ImagePair& take, int side) {
  const double ratio =
      take.recordings[side]->Facts().rate_hz / take.recordings[kLeft]->Facts().rate_hz;
  constexpr double kMostUnlike = 100;
  return ratio > 1 / kMostUnlike && ratio < kMostUnlike ? ratio : 1;
}

ImageSet PairOf(const ImageSet& set, CameraPair two) {
  const auto of_two = [&](const std::vector<ImagePair>& pairs) {
    std::vector<ImagePair> kept;
    for (const ImagePair& pair : pairs) {
      if (pair.files[two[0]].empty() || pair.files[two[1]].empty()) continue;
      kept.push_back({pair.name,
                      {pair.files[two[0]], pair.files[two[1]]},
                      {pair.recordings[two[0]], pair.recordings[two[1]]},
                      {pair.frames[two[0]], pair.frames[two[1]]}});
    }
    return kept;
  };
  return {of_two(set.pairs), set.side_by_side, set.findings, of_two(set.takes)};
}

ImagePair FramesOf(ImagePair take, const PerCamera<double>& frames) {
  take.frames = frames;
  take.name = fmt::format("{} frame {:.0f}", take.name, frames[kLeft] + 1);
  return take;
}

std::int64_t ImageSet::PairCount() const {
  std::int64_t count = takes.empty() ? Count(pairs) : 0;
  for (const ImagePair& take : takes) count += FramesInCommon(take);
  return count;
}

std::vector<Path> ImageSet::RecordingFiles() const {
  std::vector<Path> files;
  for (const ImagePair& take : takes) {
    for (const int side : Sides(cameras))
      std::ranges::copy(take.recordings[side]->Facts().files, std::back_inserter(files));
  }
  return files;
}

std::vector<std::string> ListImages(const Path& folder, int most) {
  return ListFiles(folder, most, LooksLikeImage);
}

std::vector<Finding> CheckPairing(const NamePairing& pairing, const std::string& where) {
  RequireWithinLimit(Count(pairing.pairs), where);
  if (pairing.CompleteCount() == 0) {
    throw InputError(
        fmt::format("The image names in {} do not form left and right pairs.", where),
        "Number them alike, as in left01.png and right01.png or x-01_0.tif and "
        "x-01_1.tif; or give --left and --right; "
        "or --side-by-side if each image holds both views. For one camera, give --camera.");
  }
  std::vector<std::string> alone;
  for (const PerCamera<std::string>& pair : pairing.pairs) {
    if (!pairing.IsComplete(pair)) alone.push_back(FirstName(pair));
  }
  std::vector<Finding> findings;
  const PerCamera<std::string>& first = *std::ranges::find_if(
      pairing.pairs, [&](const auto& pair) { return pairing.IsComplete(pair); });
  if (pairing.by_time) {
    findings.push_back({FindingCode::kPairedByTime,
                        fmt::format("The numbers in the names were taken for times, and each "
                                    "paired with its nearest: {} with {}, and so on.",
                                    first[kLeft], first[kRight])});
  }
  if (pairing.cameras_guessed) {
    findings.push_back(
        {FindingCode::kCamerasGuessed,
         fmt::format(
             "The names do not say which camera is which. {} was taken as camera 0's and {} as "
             "camera 1's. For the other order, give --left and --right.",
             first[kLeft], first[kRight])});
  }
  if (!alone.empty()) {
    findings.push_back(
        {FindingCode::kUnpairedImages, fmt::format("No partner was found for {}. Such an image "
                                                   "counts for its own camera's intrinsics only.",
                                                   Listed(alone))});
  }
  if (!pairing.unplaced.empty()) {
    findings.push_back(
        {FindingCode::kUnpairedImages,
         fmt::format(
             "Left out, because the name gives no camera, no number of its own or no partner: {}.",
             Listed(pairing.unplaced))});
  }
  return findings;
}

ImageSet ImagesInFolder(const Path& folder, std::optional<int> expected_cameras) {
  if (IsWorkspace(folder)) {
    const int cameras = Count(ReadWorkspaceIdentity(folder).image_sizes);
    return cameras == 1 ? ImagesOfCameras({(folder / "pairs").string()})
                        : ImagesInFolder(folder / "pairs", cameras);
  }
  const Listing listing = ListFolder(folder, 2);
  NamePairing pairing = PairNames(listing.names, expected_cameras);
  // Two recordings are a pair, whatever their names.
  if (listing.recorded && Count(listing.names) == 2 && pairing.CompleteCount() == 0)
    pairing = {{PerCamera<std::string>{listing.names[0], listing.names[1]}}, {}, true};
  PerCamera<Path> roots;
  roots.fill(listing.root);
  return WithNoteOfOtherKind(FromPairing(pairing, roots, listing.recorded, listing.root.string()),
                             {listing});
}

ImageSet ImagesOfRig(const Path& folder, int cameras) {
  ImageSet set = cameras == 1 && !IsWorkspace(folder) ? ImagesOfCameras({folder.string()})
                                                      : ImagesInFolder(folder, cameras);
  int named = set.cameras;
  if (cameras == 1 && set.takes.empty()) {
    std::vector<std::string> names(set.pairs.size());
    std::ranges::transform(set.pairs, names.begin(), &ImagePair::name);
    const NamePairing pairing = PairNames(names);
    if (pairing.CompleteCount() > 1 &&
        4 * pairing.cameras * pairing.CompleteCount() > 3 * Count(names) &&
        !pairing.cameras_guessed)
      named = pairing.cameras;
  }
  if (named == cameras) return set;
  throw InputError(fmt::format("By their names, the images in {} are of {} cameras, and not of {}.",
                               folder.string(), named, cameras),
                   "Put the images of just the calibration's cameras in a folder of their own.");
}

ImageSet SideBySideImagesInFolder(const Path& folder) {
  std::error_code error;
  const bool is_pattern = folder.string().find_first_of("*?[{") != std::string::npos;
  const Listing listing =
      is_pattern || fs::exists(folder, error) ? ListSource(folder.string()) : ListFolder(folder);
  ImageSet set{{}, true, {}};
  for (const std::string& name : listing.names)
    set.pairs.push_back({name, {listing.root / name, listing.root / name}});
  RequireWithinLimit(Count(set.pairs), folder.string());
  return WithNoteOfOtherKind(listing.recorded ? Opened(std::move(set)) : set, {listing});
}

ImageSet ImagesOfCameras(const std::vector<std::string>& folders_or_patterns) {
  const std::string where = Listed(folders_or_patterns);
  std::vector<Listing> listings;
  std::vector<std::vector<std::string>> names;
  PerCamera<Path> roots;
  // One recording of each camera makes a pair, whatever their names.
  NamePairing one_each{.pairs = {{}}, .unplaced = {}, .cameras = Count(folders_or_patterns)};
  for (const int side : Sides(one_each.cameras)) {
    const Listing& listing = listings.emplace_back(ListSource(folders_or_patterns[side]));
    if (listing.recorded != listings[0].recorded) {
      throw InputError(fmt::format("Of {}, one is a recording and another is images.", where),
                       "Give recordings for all cameras, or images for all.");
    }
    names.push_back(listing.names);
    roots[side] = listing.root;
    if (listing.recorded && listing.names.size() == 1) one_each.pairs[0][side] = listing.names[0];
  }
  const bool is_one_take = CamerasWith(one_each.pairs[0]).count() == listings.size();
  return WithNoteOfOtherKind(FromPairing(is_one_take ? one_each : PairNamesOfCameras(names), roots,
                                         listings[0].recorded, where),
                             listings);
}

}  // namespace ghostboard
