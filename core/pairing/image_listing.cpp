#include "core/pairing/image_listing.h"

#include <fmt/core.h>

#include <functional>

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

/// Throws InputError with the reason why a folder that shows no image may hold some.
void RequireSeenWhole(const Path& root, const Path& folder, int depth) {
  std::error_code error;
  const std::vector<FolderEntry> entries = ReadFolder(folder, error);
  if (error) {
    throw InputError(
        fmt::format("Cannot read the folder {}: {}.", folder.string(), error.message()),
        "Check its permissions.");
  }
  if (depth > kDeepest) {
    throw InputError(
        fmt::format("There are no images within {} folders below {}, and {} was not looked into.",
                    kDeepest, root.string(), folder.string()),
        "Give the folder that holds the images.");
  }
  for (const auto& [name, is_folder] : entries) {
    if (is_folder && !IsPassedOver(name)) RequireSeenWhole(root, folder / name, depth + 1);
  }
}

[[noreturn]] void RejectEmptyFolder(const Path& folder) {
  RequireSeenWhole(folder, folder, 0);
  throw InputError(fmt::format("There are no images in {}.", folder.string()),
                   "Give a folder of PNG, TIFF, JPEG, BMP or PGM files, or of two recordings.");
}

/// Forbidden folders are passed over.
std::vector<std::string> ListFiles(const Path& root, int most, bool (*is_wanted)(const Path&)) {
  std::vector<std::string> names;
  std::vector<std::pair<Path, int>> unread = {{Path(), 0}};
  while (!unread.empty() && Count(names) < most) {
    const auto [inner, depth] = unread.back();
    unread.pop_back();
    std::error_code error;
    for (const auto& [name, is_folder] : ReadFolder(root / inner, error)) {
      if (is_folder && depth < kDeepest && !IsPassedOver(name))
        unread.emplace_back(inner / name, depth + 1);
      if (!is_folder && Count(names) < most && is_wanted(root / inner / name))
        names.push_back((inner / name).generic_string());
    }
    if (!error || error == std::errc::permission_denied) continue;
    if (depth == 0) {
      throw InputError(
          fmt::format("Cannot read the folder {}: {}.", root.string(), error.message()),
          "Give the folder that holds the images.");
    }
    throw InputError(fmt::format("Cannot read all of {}: {}.", root.string(), error.message()),
                     "Check its disk or its network share, and any links in it.");
  }
  return names;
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
  if (pair_count <= kMostPairs) return;
  throw InputError(fmt::format("{} holds more than the limit of {} pairs.", where, kMostPairs),
                   "Choose a part of them: 20 to 100 well-spread pairs are plenty.");
}

Listing ListFolder(const Path& folder, int cameras) {
  const std::vector<std::string> names = ListFiles(folder, 2 * kMostPairs + 1, IsImageOrRecording);
  RequireWithinLimit((Count(names) + 1) / 2, folder.string());
  if (names.empty()) RejectEmptyFolder(folder);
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
  return ListFiles(folder, most, LooksLikeImage);
}

}  // namespace ghostboard
