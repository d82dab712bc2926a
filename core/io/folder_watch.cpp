#include "core/io/folder_watch.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/io/image_set.h"

namespace ghostboard {
namespace {

/// The place of the camera's digit in "...0003_1.tif".
std::optional<std::size_t> CameraDigitIn(const std::string& name) {
  constexpr std::string_view kEnd = "000_0";
  const std::size_t dot = name.rfind('.');
  if (dot == std::string::npos || dot < kEnd.size()) return std::nullopt;
  const bool fits =
      std::ranges::equal(std::string_view(name).substr(dot - kEnd.size(), kEnd.size()), kEnd,
                         [](char given, char wanted) {
                           return wanted == '0' ? given >= '0' && given <= '9' : given == wanted;
                         });
  return fits ? std::optional(dot - 1) : std::nullopt;
}

/// Empty if the file has just gone.
std::optional<FileStamp> StampOf(const Path& path) {
  std::error_code error;
  const std::uintmax_t bytes = std::filesystem::file_size(path, error);
  if (error) return std::nullopt;
  const auto changed = std::filesystem::last_write_time(path, error).time_since_epoch().count();
  return FileStamp{path, fmt::format("{} {}", bytes, changed)};
}

}  // namespace

std::vector<Stereo<std::string>> PairSavedNames(const std::vector<std::string>& names) {
  std::set<char> cameras;
  std::vector<std::string> numbered;
  std::vector<std::string> others;
  for (const std::string& name : names) {
    const std::optional<std::size_t> at = CameraDigitIn(name);
    if (at) cameras.insert(name[*at]);
    (at ? numbered : others).push_back(name);
  }
  const std::set<std::string> all(numbered.begin(), numbered.end());
  const char left = cameras.empty() ? '0' : *cameras.begin();
  SortNaturally(numbered);
  std::vector<Stereo<std::string>> pairs;
  for (const std::string& name : numbered) {
    std::string partner = name;
    char& camera = partner[*CameraDigitIn(name)];
    if (camera++ == left && all.contains(partner)) pairs.push_back({name, partner});
  }
  // The digit was no camera's, as in "left/x0001_1.tif" and "right/x0001_1.tif".
  if (pairs.empty()) others = names;
  for (const Stereo<std::string>& pair : PairNames(others).pairs) {
    const bool one_camera =
        CameraDigitIn(pair[kLeft]) && cameras.size() == 1 &&
        std::ranges::equal(pair[kLeft], pair[kRight],
                           [](char a, char b) { return a == b || (a >= '0' && a <= '9'); }) &&
        Path(pair[kLeft]).parent_path() == Path(pair[kRight]).parent_path();
    if (!pair[kLeft].empty() && !pair[kRight].empty() && !one_camera) pairs.push_back(pair);
  }
  return pairs;
}

FolderWatch::Listing FolderWatch::Poll() {
  std::vector<std::string> names = ListImages(folder_, kMostImages + 1);
  if (Count(names) > kMostImages) {
    throw InputError(fmt::format("{} holds more than {} images.", folder_.string(), kMostImages),
                     "Have the calibration saved in a folder of its own.");
  }
  std::ranges::sort(names);
  if (names != names_) pairs_ = PairSavedNames(names);
  names_ = std::move(names);
  Listing listing;
  for (const Stereo<std::string>& pair : pairs_) {
    const std::optional<FileStamp> left = StampOf(folder_ / pair[kLeft]);
    const std::optional<FileStamp> right = StampOf(folder_ / pair[kRight]);
    if (!left || !right) continue;
    const PairOrigin origin{*left, *right};
    listing.present.insert(origin);
    if (last_.contains(origin)) listing.settled.push_back(origin);
  }
  last_ = listing.present;
  return listing;
}

}  // namespace ghostboard
