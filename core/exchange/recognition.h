#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/io/files.h"

namespace ghostboard {

enum class ImportFormat {
  kGhostboard,
  kOpenCv,
  kRos,
  kKalibr,
  kMrcal,
  kDice,
  kVic3d,
  kMatchId,
  kOpenCorr,
  kPyvale,
};

std::string_view ImportTitle(ImportFormat format);

/// By its content alone.
std::optional<ImportFormat> RecogniseFormat(std::string_view text);

/// Throws InputError for a text that was not recognised, saying what it is if that can be told.
[[noreturn]] void RejectUnknownFormat(std::string_view text, const Path& path);

/// The file of the one calibration in a folder, or the first of its two. Throws InputError if there
/// is none, or several.
Path CalibrationInFolder(const Path& folder);

/// A file and the one that completes it, left camera first: the one with the corresponding name
/// (left and right, 0 and 1, intrinsics and extrinsics), or else the only other of that format
/// beside it. The file alone if there is none.
std::vector<Path> WithPartner(const Path& path, ImportFormat format);

}  // namespace ghostboard
