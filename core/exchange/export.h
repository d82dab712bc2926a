#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/exchange/formats.h"
#include "core/exchange/refit.h"

namespace ghostboard {

enum class ExportFormat {
  kDice,
  kMatchId,
  kOpenCorr,
  kPyvale,
  kMatlab,
  kOpenCv,
  kRos,
  kKalibr,
  kMrcal,
  kVic3d,
  kAnipose
};

/// The rigs that one export can hold. Of more cameras, each two that overlap get their own.
enum class RigSizes { kTwo, kOneOrTwo, kAny };

struct ExportTarget {
  ExportFormat format;
  const char* name;  ///< As it is typed.
  const char* title;
  const char* summary;
  LensLimit limit;
  bool needs_image_size;
  RigSizes holds = RigSizes::kTwo;
};

inline constexpr auto kExportTargets = std::to_array<ExportTarget>({
    {.format = ExportFormat::kDice,
     .name = "dice",
     .title = "DICe",
     .summary = "Also for pyALDIC-3D",
     .limit = {.largest = LensModel::kRational, .skew = true},
     .needs_image_size = true},
    {.format = ExportFormat::kMatchId,
     .name = "matchid",
     .title = "MatchID",
     .summary = "A .caldat file",
     .limit = {.largest = LensModel::kBrown5, .skew = true},
     .needs_image_size = false},
    {.format = ExportFormat::kOpenCorr,
     .name = "opencorr",
     .title = "OpenCorr",
     .summary = "Its CSV, in radians",
     .limit = {.largest = LensModel::kRational, .skew = true},
     .needs_image_size = false},
    {.format = ExportFormat::kPyvale,
     .name = "pyvale",
     .title = "pyvale",
     .summary = "For its stereo DIC",
     .limit = {.largest = LensModel::kBrown5, .skew = true},
     .needs_image_size = false},
    {.format = ExportFormat::kMatlab,
     .name = "matlab",
     .title = "MATLAB",
     .summary = "A script for stereoParameters, DuoDIC and Stereo-ALDIC",
     .limit = {.largest = LensModel::kBrown5, .skew = true},
     .needs_image_size = false,
     .holds = RigSizes::kOneOrTwo},
    {.format = ExportFormat::kOpenCv,
     .name = "opencv",
     .title = "OpenCV",
     .summary = "intrinsics.yml and extrinsics.yml",
     .limit = {.largest = LensModel::kRational},
     .needs_image_size = false,
     .holds = RigSizes::kOneOrTwo},
    {.format = ExportFormat::kRos,
     .name = "ros",
     .title = "ROS",
     .summary = "camera_info files, in metres",
     .limit = {.largest = LensModel::kRational, .fisheye = true},
     .needs_image_size = true,
     .holds = RigSizes::kAny},
    {.format = ExportFormat::kKalibr,
     .name = "kalibr",
     .title = "Kalibr",
     .summary = "A camchain, in metres",
     .limit = {.largest = LensModel::kBrown4, .fisheye = true},
     .needs_image_size = true,
     .holds = RigSizes::kAny},
    {.format = ExportFormat::kMrcal,
     .name = "mrcal",
     .title = "mrcal",
     .summary = "Camera models",
     .limit = {.largest = LensModel::kRational},
     .needs_image_size = true,
     .holds = RigSizes::kAny},
    {.format = ExportFormat::kVic3d,
     .name = "vic3d",
     .title = "VIC-3D",
     .summary = "A project's XML. VIC-3D has never been tried on it",
     .limit = {.largest = LensModel::kRadial3, .skew = true},
     .needs_image_size = false},
    {.format = ExportFormat::kAnipose,
     .name = "anipose",
     .title = "Anipose",
     .summary = "calibration.toml, in mm",
     .limit = {.largest = LensModel::kBrown5, .fisheye = true},
     .needs_image_size = true,
     .holds = RigSizes::kAny},
});

/// Throws InputError, naming them all.
const ExportTarget& ExportTargetNamed(std::string_view name);
std::string ExportNames();

struct Export {
  ExportedFiles files;
  std::vector<std::string> warnings;  ///< What the user has to know before relying on them.
  /// The program that reads the files would measure better from undistorted images.
  bool wants_undistorted = false;
};

/// Throws InputError if the format needs an image size that is not known, or more cameras.
Export MakeExport(const LoadedRig& loaded, const ExportTarget& target);

std::vector<Path> ExportPaths(const Export& made, const Path& folder);

/// Makes the folder if need be, and returns the files' paths. Nothing is written unless all can be,
/// and never over the files that `loaded` is from. Throws InputError.
std::vector<Path> SaveExport(const LoadedRig& loaded, const Export& made, const Path& folder);

}  // namespace ghostboard
