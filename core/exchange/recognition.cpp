#include "core/exchange/recognition.h"

#include <fmt/core.h>

#include <algorithm>
#include <regex>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/exchange/formats.h"
#include "core/exchange/numpy_archive.h"
#include "core/exchange/syntax.h"
#include "core/files/limits.h"
#include "core/files/text_encoding.h"
#include "core/image/image_file.h"

namespace ghostboard {
namespace {

namespace fs = std::filesystem;

/// How much of a text is searched for the formats that are short lists of numbers.
constexpr std::size_t kSearchedBytes = 20'000;

std::optional<ImportFormat> FormatOfFile(const Path& path) {
  try {
    if (LooksLikeImage(path) || IsHidden(path)) return std::nullopt;
    if (std::error_code error; !fs::is_regular_file(path, error)) return std::nullopt;
    const std::string text = ReadCalibrationSource(path);
    const std::optional<ImportFormat> format = RecogniseFormat(text);
    if (format && IsZip(text) && !HasOpenCvArrays(ParseNumPyArchive(text, path.string())))
      return std::nullopt;
    // Any JSON passes for ours when it is named, but not when it merely lies in a folder.
    const bool other_json =
        format == ImportFormat::kGhostboard && text.find("\"distortion\"") == std::string::npos;
    return other_json ? std::nullopt : format;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// YAML or JSON that people have written from OpenCV's results, in a layout of their own.
bool IsPlainOpenCv(std::string_view text) {
  std::optional<Fields> fields;
  try {
    fields = ParseYaml(std::string(text), "");
    return HasOpenCvArrays(*fields);
  } catch (const InputError&) {
    // If it was parsed, it has too many such arrays, and reading it will say so.
    return fields.has_value();
  }
}

std::vector<Path> EntriesOf(const Path& folder) {
  std::vector<Path> paths;
  std::error_code error;
  for (const FolderEntry& entry : ReadFolder(folder.empty() ? "." : folder, error))
    paths.push_back(folder / entry.name);
  std::ranges::sort(paths);
  return paths;
}

using Words = std::vector<Stereo<std::string_view>>;

/// The pairs of names that differ in the words, at each place where `pattern` finds its group.
std::vector<Stereo<Path>> PairsByName(const Path& path, const char* pattern, const Words& words) {
  const std::string stem = path.stem().string();
  const std::regex finder(pattern);
  std::vector<Stereo<Path>> pairs;
  for (std::sregex_iterator match(stem.begin(), stem.end(), finder);
       match != std::sregex_iterator(); ++match) {
    for (const Stereo<std::string_view>& both : words) {
      for (const int side : kSides) {
        if (match->str(1) != both[side]) continue;
        pairs.push_back({path, path});
        pairs.back()[1 - side].replace_filename(
            std::string(stem).replace(match->position(1), match->length(1), both[1 - side]) +
            path.extension().string());
      }
    }
  }
  return pairs;
}

struct NamedPairs {
  std::vector<Stereo<Path>> pairs;
  bool binding = true;  ///< The name says what the partner's is, so no other file will do.
};

/// By the plainest mark that the name has.
NamedPairs PairsNamed(const Path& path, ImportFormat format) {
  const Words halves = {{"intr", "extr"}, {"Intr", "Extr"}, {"INTR", "EXTR"}};
  const Words sides = {
      {"left", "right"}, {"Left", "Right"}, {"LEFT", "RIGHT"}, {"L", "R"}, {"l", "r"}};
  const Words digits = {{"0", "1"}, {"1", "2"}};
  if (format == ImportFormat::kOpenCv) {
    const std::vector<Stereo<Path>> pairs =
        PairsByName(path, "([ie][nx]tr|[IE][nx]tr|[IE][NX]TR)", halves);
    return {.pairs = pairs, .binding = !pairs.empty()};
  }
  for (const auto& [pattern, words] :
       {std::pair("([Ll]eft|[Rr]ight|LEFT|RIGHT)", &sides),
        std::pair("(?:^|[^A-Z])([LR])(?![A-Za-z])", &sides),
        std::pair("(?:^|[^A-Za-z])([lr])(?![A-Za-z])", &sides),
        std::pair("[Cc]am(?:era)?[-_ ]?0*([012])(?![0-9])", &digits)}) {
    if (const std::vector<Stereo<Path>> pairs = PairsByName(path, pattern, *words); !pairs.empty())
      return {pairs};
  }
  return {.pairs = PairsByName(path, "([012])(?![0-9])", digits), .binding = false};
}

}  // namespace

std::string_view ImportTitle(ImportFormat format) {
  switch (format) {
    case ImportFormat::kGhostboard:
      return "Ghostboard";
    case ImportFormat::kOpenCv:
      return "OpenCV";
    case ImportFormat::kRos:
      return "ROS";
    case ImportFormat::kKalibr:
      return "Kalibr";
    case ImportFormat::kMrcal:
      return "mrcal";
    case ImportFormat::kDice:
      return "DICe";
    case ImportFormat::kVic3d:
      return "VIC-3D";
    case ImportFormat::kMatchId:
    case ImportFormat::kMatchIdInput:
      return "MatchID";
    case ImportFormat::kOpenCorr:
      return "OpenCorr";
    case ImportFormat::kPyvale:
      return "pyvale";
  }
  return {};
}

std::string ReadCalibrationSource(const Path& path) {
  std::string bytes = ReadFile(path, kMostTextBytes);
  return IsZip(bytes) ? bytes : DecodeText(std::move(bytes));
}

std::optional<ImportFormat> RecogniseFormat(std::string_view text) {
  text = Trim(text);
  const auto has = [&](std::string_view words) { return text.find(words) != std::string::npos; };
  if (IsZip(text))
    return IsNumPyArchive(text) ? std::optional(ImportFormat::kOpenCv) : std::nullopt;
  if (!text.starts_with('{') && has("<Camera$0$intrinsic>")) return ImportFormat::kMatchIdInput;
  if (text.starts_with('<')) {
    if (has("<opencv_storage")) return ImportFormat::kOpenCv;
    if (has("<ParameterList")) return ImportFormat::kDice;
    if (has("<camera") && has("<calibration")) return ImportFormat::kVic3d;
    return std::nullopt;
  }
  // Ours comes first, since it may hold any words in the names of its pairs.
  const bool is_json = text.starts_with('{') || text.starts_with('[') || text.starts_with('/');
  if (is_json && has("\"cameras\"")) return ImportFormat::kGhostboard;
  if (has("'lensmodel'") || has("\"lensmodel\"")) return ImportFormat::kMrcal;
  if (IsRosText(text)) return ImportFormat::kRos;
  const bool is_chain = has("cam0:") && has("intrinsics:");
  if (!is_chain && IsPlainOpenCv(text)) return ImportFormat::kOpenCv;
  if (has("distortion_coefficients:") && has("camera_matrix:")) return ImportFormat::kRos;
  if (has("opencv-matrix")) return ImportFormat::kOpenCv;
  if (has("cam0:")) return ImportFormat::kKalibr;
  if (is_json) return ImportFormat::kGhostboard;
  const std::string start = ToLower(text.substr(0, kSearchedBytes));
  if (start.find("cam0_fx_px") != std::string::npos) return ImportFormat::kPyvale;
  if (start.find("cam0_") != std::string::npos) return ImportFormat::kMatchId;
  if (LooksLikeOpenCorr(text)) return ImportFormat::kOpenCorr;
  return std::nullopt;
}

void RejectUnknownFormat(std::string_view text, const Path& path) {
  const std::string file = path.string();
  if (Trim(text).empty()) throw InputError(file + " is empty.", "Copy or export it again.");
  if (IsZip(text)) {
    throw InputError(file + " is a zip archive.",
                     "If it is a VIC-3D project, unzip it and give its project.xml.");
  }
  if (text.starts_with("MATLAB") || text.find("stereoParameters(") != std::string::npos) {
    throw InputError(file + " is for MATLAB, and cannot be read without it.",
                     "Convert it there with stereoParametersToOpenCV, or give its source.");
  }
  int numbers = 0;
  for (const std::string_view line : Split(text.substr(0, kSearchedBytes), "\n"))
    numbers += ParseNumber(line.substr(0, line.find('#'))) ? 1 : 0;
  if (numbers == 22 || numbers == 24 || numbers == 30) {
    throw InputError(
        file + " is in DICe's old text format, which does not say what its lens terms mean.",
        "Give DICe's XML, or the VIC-3D project that it was made from.");
  }
  throw InputError(file + " is not a calibration that Ghostboard recognises, or only part of one.",
                   "Give a whole file from Ghostboard, OpenCV, ROS, Kalibr, mrcal, DICe (XML), "
                   "VIC-3D (XML), MatchID, OpenCorr or pyvale.");
}

Path CalibrationInFolder(const Path& folder) {
  if (FormatOfFile(folder / "calibration.json")) return folder / "calibration.json";
  std::vector<Path> files = EntriesOf(folder);
  std::erase_if(files, [](const Path& file) { return !FormatOfFile(file); });
  if (files.empty())
    throw InputError(folder.string() + " is a folder with no calibration in it.", "Give a file.");
  const std::optional<ImportFormat> format = FormatOfFile(files[0]);
  const bool two_files = format == ImportFormat::kOpenCv || format == ImportFormat::kRos ||
                         format == ImportFormat::kMrcal;
  if (files.size() == 1 || (files.size() == 2 && two_files && FormatOfFile(files[1]) == format))
    return files[0];
  std::vector<std::string> names(files.size());
  std::ranges::transform(files, names.begin(),
                         [](const Path& file) { return file.filename().string(); });
  throw InputError(
      fmt::format("{} holds several calibrations: {}.", folder.string(), Listed(names)),
      "Give one of the files.");
}

Partners WithPartner(const Path& path, ImportFormat format) {
  auto [pairs, binding] = PairsNamed(path, format);
  std::erase_if(pairs, [&](const Stereo<Path>& pair) {
    return FormatOfFile(pair[pair[kLeft] == path ? kRight : kLeft]) != format;
  });
  if (pairs.size() > 1) {
    throw InputError(fmt::format("Several files beside {} could belong to it.", path.string()),
                     "Give the two with a comma between, camera 0's first.");
  }
  if (!pairs.empty()) return {.files = {pairs[0][kLeft], pairs[0][kRight]}, .in_order = true};
  if (binding) return {{path}};
  std::vector<Path> files = EntriesOf(path.parent_path());
  std::erase_if(files, [&](const Path& file) {
    return file.filename() != path.filename() &&
           (file.extension() != path.extension() || FormatOfFile(file) != format);
  });
  return {files.size() == 2 ? files : std::vector{path}};
}

}  // namespace ghostboard
