#include "core/pairing/folder_watch.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/pairing/image_set.h"
#include "core/pairing/name_tokens.h"

namespace ghostboard {
namespace {

constexpr std::string_view kDigits = "0123456789";

/// "Cal-0003_1.tif" taken apart.
struct VendorName {
  std::string series;         ///< "Cal-".
  std::size_t camera_at = 0;  ///< The index of the last digit.
};

std::optional<VendorName> AsVendorName(const std::string& name) {
  // A longer number is a date.
  constexpr Interval kFrameDigits{3, 6};
  const std::size_t dot = name.rfind('.');
  if (dot == std::string::npos || dot < 3 || name[dot - 2] != '_' ||
      kDigits.find(name[dot - 1]) == std::string::npos)
    return std::nullopt;
  const std::size_t frame_at = name.find_last_not_of(kDigits, dot - 3) + 1;
  if (!kFrameDigits.Contains(static_cast<double>(dot - 2 - frame_at))) return std::nullopt;
  return VendorName{.series = name.substr(0, frame_at), .camera_at = dot - 1};
}

/// While only one camera's images have come, their numbers look like those of two cameras.
bool AreOfOneCamera(const Stereo<std::string>& names) {
  const std::optional<VendorName> left = AsVendorName(names[kLeft]);
  const std::optional<VendorName> right = AsVendorName(names[kRight]);
  if (left && right && left->series == right->series) return true;
  return std::ranges::any_of(std::array{"left", "right"}, [&](const char* word) {
    return std::ranges::all_of(names, [&](const std::string& name) {
      const Tokens tokens = NameTokens(name);
      return std::ranges::count(tokens, word, &Token::text) > 0 &&
             std::ranges::count(tokens, "left", &Token::text) +
                     std::ranges::count(tokens, "right", &Token::text) ==
                 1;
    });
  });
}

/// Empty if the file has just gone. Throws InputError for any other failure.
std::optional<FileStamp> StampOf(const Path& path) {
  std::error_code error;
  const auto [bytes, changed] = VersionOf(path, error);
  if (error == std::errc::no_such_file_or_directory) return std::nullopt;
  if (error) {
    throw InputError(fmt::format("Cannot read {}: {}.", path.string(), error.message()),
                     "Check its disk or its network share.");
  }
  return FileStamp{.path = path,
                   .version = fmt::format("{} {}", bytes, changed.time_since_epoch().count())};
}

}  // namespace

std::string SeriesOfName(const std::string& name) {
  if (const std::optional<VendorName> parts = AsVendorName(name)) return parts->series;
  std::string file = Path(name).filename().string();
  std::erase_if(file, [](char letter) { return kDigits.find(letter) != std::string::npos; });
  return Path(name).replace_filename(file).generic_string();
}

std::vector<Stereo<std::string>> PairSavedNames(const std::vector<std::string>& names) {
  std::map<std::string, char> left_cameras;
  std::vector<std::string> numbered;
  std::vector<std::string> others;
  for (const std::string& name : names) {
    const std::optional<VendorName> parts = AsVendorName(name);
    (parts ? numbered : others).push_back(name);
    if (!parts) continue;
    char& lowest = left_cameras.emplace(parts->series, '9').first->second;
    lowest = std::min(lowest, name[parts->camera_at]);
  }
  const std::set<std::string> all(numbered.begin(), numbered.end());
  SortNaturally(numbered);
  std::vector<Stereo<std::string>> pairs;
  for (const std::string& name : numbered) {
    const VendorName parts = *AsVendorName(name);
    std::string partner = name;
    ++partner[parts.camera_at];
    if (name[parts.camera_at] == left_cameras[parts.series] && all.contains(partner))
      pairs.push_back({name, partner});
  }
  // The digit was no camera's, as in "left/x0001_1.tif" and "right/x0001_1.tif".
  if (pairs.empty()) others = names;
  const NamePairing pairing = PairNames(others);
  for (const PerCamera<std::string>& all_names : pairing.pairs) {
    const Stereo<std::string> pair = {all_names[kLeft], all_names[kRight]};
    if (pairing.cameras == 2 && pairing.IsComplete(all_names) && !AreOfOneCamera(pair))
      pairs.push_back(pair);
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
