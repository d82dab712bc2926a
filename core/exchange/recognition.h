#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/files/files.h"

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
  kMatchIdInput,
};

std::string_view ImportTitle(ImportFormat format);

/// A text as ReadTextFile gives it, or the bytes of an archive.
std::string ReadCalibrationSource(const Path& path);

/// By its content alone.
std::optional<ImportFormat> RecogniseFormat(std::string_view text);

/// Throws InputError for a text that was not recognised, saying what it is if that can be told.
[[noreturn]] void RejectUnknownFormat(std::string_view text, const Path& path);

/// The file of the one calibration in a folder, or the first of its two. Throws InputError if there
/// is none, or several.
Path CalibrationInFolder(const Path& folder);

struct Partners {
  std::vector<Path> files;  ///< The file alone if it has none.
  bool in_order = false;    ///< Their names say which is the left camera's.
};

/// A file and the one that completes it: that with the corresponding name (left and right, L and R,
/// 0 and 1, intrinsics and extrinsics), or for a name with none of those, the only other of its
/// format beside it. Throws InputError if several correspond.
Partners WithPartner(const Path& path, ImportFormat format);

}  // namespace ghostboard
