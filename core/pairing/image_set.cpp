#include "core/pairing/image_set.h"

#include <fmt/core.h>

#include <utility>

#include "core/base/error.h"
#include "core/base/numbers.h"
#include "core/base/text.h"
#include "core/pairing/takes.h"
#include "core/workspace/workspace.h"

namespace ghostboard {
namespace {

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
  ImageSet set{.findings = CheckPairing(pairing, where), .cameras = pairing.cameras};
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

ImageSet PairOf(const ImageSet& set, CameraPair two) {
  const auto of_two = [&](const std::vector<ImagePair>& pairs) {
    std::vector<ImagePair> kept;
    for (const ImagePair& pair : pairs) {
      if (pair.files[two[0]].empty() || pair.files[two[1]].empty()) continue;
      kept.push_back({.name = pair.name,
                      .files = {pair.files[two[0]], pair.files[two[1]]},
                      .recordings = {pair.recordings[two[0]], pair.recordings[two[1]]},
                      .frames = {pair.frames[two[0]], pair.frames[two[1]]}});
    }
    return kept;
  };
  return {.pairs = of_two(set.pairs),
          .side_by_side = set.side_by_side,
          .findings = set.findings,
          .takes = of_two(set.takes)};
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
  const bool is_workspace = IsWorkspace(folder);
  const Listing listing = ListFolder(is_workspace ? folder / kPairsFolder : folder, /*cameras=*/2);
  const auto of_camera_0 = [](const Path& name) { return name.stem() == CameraStem(0, 1); };
  if (is_workspace && std::ranges::all_of(listing.names, of_camera_0))
    return ImagesOfCameras({listing.root.string()});
  NamePairing pairing = PairNames(listing.names, expected_cameras);
  // Two recordings are a pair, whatever their names.
  if (listing.recorded && Count(listing.names) == 2 && pairing.CompleteCount() == 0)
    pairing = {.pairs = {PerCamera<std::string>{listing.names[0], listing.names[1]}},
               .unplaced = {},
               .cameras_guessed = true};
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
    // Where more than this share of the names pair up, they are not all one camera's.
    constexpr double kMostPairedShare = 0.75;
    std::vector<std::string> names(set.pairs.size());
    std::ranges::transform(set.pairs, names.begin(), &ImagePair::name);
    const NamePairing pairing = PairNames(names);
    if (pairing.CompleteCount() > 1 &&
        pairing.cameras * pairing.CompleteCount() > kMostPairedShare * Count(names) &&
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
  const Listing listing = is_pattern || std::filesystem::exists(folder, error)
                              ? ListSource(folder.string())
                              : ListFolder(folder);
  ImageSet set{.side_by_side = true};
  for (const std::string& name : listing.names)
    set.pairs.push_back({.name = name, .files = {listing.root / name, listing.root / name}});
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
