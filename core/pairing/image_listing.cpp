#include "core/pairing/image_listing.h"

#include <fmt/core.h>

#include <functional>
#include <optional>

#include "core/base/error.h"
#include "core/base/numbers.h"
#include "core/base/text.h"
#include "core/files/limits.h"
#include "core/image/image_file.h"
#include "core/image/recording.h"
#include "core/pairing/name_pairing.h"
#include "core/system/folders.h"
#include "core/system/wildcards.h"

namespace ghostboard {
namespace {

namespace fs = std::filesystem;

constexpr int kDeepest = 4;

/// Hidden folders, and those in which macOS's archives keep attributes and Windows deleted files.
bool IsPassedOver(const Path& folder) {
  const std::string name = ToLower(folder.filename().string());
  return IsHidden(folder) || name == "__macosx" || name == "$recycle.bin";
}

struct FoundFiles {
  std::vector<std::string> names;
  /// Why there may be more: a folder was forbidden, or lay too deep.
  std::optional<InputError> unseen;
};

FoundFiles ListFiles(const Path& root, int most, bool (*is_wanted)(const Path&)) {
  FoundFiles found;
  std::vector<std::pair<Path, int>> unread = {{Path(), 0}};
  while (!unread.empty() && Count(found.names) < most) {
    const auto [inner, depth] = unread.back();
    unread.pop_back();
    const Path folder = depth == 0 ? root : root / inner;
    if (depth > kDeepest) {
      if (found.unseen) continue;
      found.unseen.emplace(
          fmt::format("There are no images within {} folders below {}, and {} was not looked into.",
                      kDeepest, root.string(), folder.string()),
          "Give the folder that holds the images.");
      continue;
    }
    std::error_code error;
    for (const auto& [name, is_folder] : ReadFolder(folder, error)) {
      if (is_folder && !IsPassedOver(name)) unread.emplace_back(inner / name, depth + 1);
      if (!is_folder && Count(found.names) < most && is_wanted(folder / name))
        found.names.push_back((inner / name).generic_string());
    }
    if (!error) continue;
    const std::string cause =
        fmt::format("Cannot read the folder {}: {}.", folder.string(), error.message());
    if (error != std::errc::permission_denied) {
      throw InputError(cause, depth == 0
                                  ? "Give the folder that holds the images."
                                  : "Check its disk or its network share, and any links in it.");
    }
    found.unseen.emplace(cause, "Check its permissions.");
  }
  return found;
}

[[noreturn]] void RejectTooMany(const std::string& where, const std::string& limit) {
  throw InputError(fmt::format("{} holds more than the limit of {}.", where, limit),
                   "Choose a part of them: 20 to 100 well-spread poses are plenty.");
}

bool IsImageOrRecording(const Path& path) {
  return LooksLikeImage(path) || LooksLikeRecording(path);
}

std::vector<std::string> FilesMatching(const std::string& pattern) {
  std::vector<std::string> names = PathsMatching(pattern);
  std::erase_if(names, std::not_fn(IsImageOrRecording));
  if (names.empty()) {
    throw InputError(
        fmt::format("No image matches {}.", pattern),
        "Give a folder, a recording, or a pattern in quotes such as \"images/left*.png\".");
  }
  return names;
}

/// A camera program saves a few stills beside its recordings, and a folder of images may hold a
/// film.
Listing OfOneKind(const Path& root, const std::vector<std::string>& names, int cameras) {
  constexpr int kFewestStillsOfCamera = 3;
  const int fewest_stills = kFewestStillsOfCamera * cameras;
  std::vector<std::string> stills;
  std::vector<std::string> recordings;
  for (const std::string& name : names) {
    // Opening every TIFF of a large folder would be slow, and would not change the choice.
    const bool recorded =
        LooksLikeRecording(name) || (Count(stills) < fewest_stills && IsTiffStack(root / name));
    (recorded ? recordings : stills).push_back(name);
  }
  Listing chosen{.root = root,
                 .names = {},
                 .recorded = stills.empty() ||
                             (Count(stills) < fewest_stills && Count(recordings) >= cameras)};
  for (const std::string& name : names) {
    const bool fits =
        chosen.recorded ? std::ranges::count(recordings, name) > 0 : LooksLikeImage(name);
    (fits ? chosen.names : chosen.of_other_kind).push_back(name);
  }
  SortNaturally(chosen.names);
  SortNaturally(chosen.of_other_kind);
  return chosen;
}

}  // namespace

void RequireWithinLimit(int pair_count, const std::string& where) {
  if (pair_count > kMostPairs) RejectTooMany(where, Counted(kMostPairs, "pair"));
}

Listing ListFolder(const Path& folder, int cameras) {
  const auto [names, unseen] = ListFiles(folder, kMostImagesInFolder + 1, IsImageOrRecording);
  if (Count(names) > kMostImagesInFolder)
    RejectTooMany(folder.string(), Counted(kMostImagesInFolder, "image"));
  if (names.empty()) {
    throw unseen.value_or(
        InputError(fmt::format("There are no images in {}.", folder.string()),
                   "Give a folder of PNG, TIFF, JPEG, BMP or PGM files, or of two recordings."));
  }
  return OfOneKind(folder, names, cameras);
}

Listing ListSource(const std::string& source) {
  std::error_code error;
  if (IsFolder(source)) return ListFolder(source);
  if (!fs::is_regular_file(source, error)) return OfOneKind({}, FilesMatching(source), 1);
  return {
      .root = {}, .names = {source}, .recorded = !LooksLikeImage(source) || IsTiffStack(source)};
}

std::vector<std::string> ListImages(const Path& folder, int most) {
  return ListFiles(folder, most, LooksLikeImage).names;
}

}  // namespace ghostboard
