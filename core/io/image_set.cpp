#include "core/io/image_set.h"

#include <fmt/core.h>
#include <glob.h>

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
                   "Give a folder of PNG, TIFF, JPEG, BMP or PGM files.");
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

std::vector<std::string> ImageNamesIn(const Path& folder) {
  std::vector<std::string> names = ListImages(folder, 2 * kMostPairs + 1);
  RequireWithinLimit((Count(names) + 1) / 2, folder.string());
  if (names.empty()) RejectEmptyFolder(folder);
  SortNaturally(names);
  return names;
}

std::vector<std::string> ImagesMatching(const std::string& pattern) {
  glob_t matches{};
  std::vector<std::string> names;
  if (glob(WithLiteralFolders(pattern).c_str(), GLOB_TILDE | GLOB_BRACE, nullptr, &matches) == 0) {
    std::copy_if(matches.gl_pathv, matches.gl_pathv + matches.gl_pathc, std::back_inserter(names),
                 LooksLikeImage);
  }
  globfree(&matches);
  if (names.empty()) {
    throw InputError(fmt::format("No image matches {}.", pattern),
                     "Give a folder, or a pattern in quotes such as 'images/left*.png'.");
  }
  return names;
}

ImageSet FromPairing(const NamePairing& pairing, const Stereo<Path>& roots,
                     const std::string& where) {
  ImageSet set{{}, false, CheckPairing(pairing, where)};
  for (const Stereo<std::string>& names : pairing.pairs) {
    ImagePair& pair = set.pairs.emplace_back();
    pair.name = names[names[kLeft].empty() ? kRight : kLeft];
    for (const int side : kSides) {
      if (!names[side].empty()) pair.files[side] = roots[side] / names[side];
    }
  }
  return set;
}

}  // namespace

std::vector<std::string> ListImages(const Path& folder, int most) {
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
    if (std::error_code unused; LooksLikeImage(entry->path()) && !entry->is_directory(unused)) {
      names.push_back(entry->path().lexically_relative(folder).string());
    }
  }
  if (error) {
    throw InputError(fmt::format("Cannot read all of {}: {}.", folder.string(), error.message()),
                     "Check its disk or its network share, and any links in it.");
  }
  return names;
}

std::vector<Finding> CheckPairing(const NamePairing& pairing, const std::string& where) {
  RequireWithinLimit(Count(pairing.pairs), where);
  if (pairing.CompleteCount() == 0) {
    throw InputError(fmt::format("The image names in {} do not form left and right pairs.", where),
                     "Number them alike, as in left01.png and right01.png or x-01_0.tif and "
                     "x-01_1.tif; or give --left and --right; "
                     "or --side-by-side if each image holds both views.");
  }
  std::vector<std::string> alone;
  for (const Stereo<std::string>& pair : pairing.pairs) {
    if (pair[kLeft].empty() || pair[kRight].empty()) alone.push_back(pair[kLeft] + pair[kRight]);
  }
  std::vector<Finding> findings;
  if (!alone.empty()) {
    findings.push_back(
        {FindingCode::kUnpairedImages, fmt::format("No partner was found for {}. Such an image "
                                                   "counts for its own camera's intrinsics only.",
                                                   Listed(alone))});
  }
  if (!pairing.unplaced.empty()) {
    findings.push_back(
        {FindingCode::kUnpairedImages,
         fmt::format("Left out, because the name gives no camera or no number of its own: {}.",
                     Listed(pairing.unplaced))});
  }
  return findings;
}

ImageSet ImagesInFolder(const Path& folder) {
  const Path root = IsWorkspace(folder) ? folder / "pairs" : folder;
  return FromPairing(PairNames(ImageNamesIn(root)), {root, root}, root.string());
}

ImageSet SideBySideImagesInFolder(const Path& folder) {
  ImageSet set{{}, true, {}};
  for (const std::string& name : ImageNamesIn(folder))
    set.pairs.push_back({name, {folder / name, folder / name}});
  RequireWithinLimit(Count(set.pairs), folder.string());
  return set;
}

ImageSet ImagesOfCameras(const Stereo<std::string>& folders_or_patterns) {
  Stereo<Path> roots;
  Stereo<std::vector<std::string>> names;
  for (const int side : kSides) {
    const std::string& given = folders_or_patterns[side];
    std::error_code error;
    if (fs::is_directory(given, error)) roots[side] = given;
    names[side] = roots[side].empty() ? ImagesMatching(given) : ImageNamesIn(given);
  }
  return FromPairing(PairNames(names), roots,
                     folders_or_patterns[kLeft] + " and " + folders_or_patterns[kRight]);
}

}  // namespace ghostboard
