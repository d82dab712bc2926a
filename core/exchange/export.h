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
    {ExportFormat::kDice,
     "dice",
     "DICe",
     "Also for pyALDIC-3D",
     {LensModel::kRational, false, true},
     true},
    {ExportFormat::kMatchId,
     "matchid",
     "MatchID",
     "A .caldat file",
     {LensModel::kBrown5, false, true},
     false},
    {ExportFormat::kOpenCorr,
     "opencorr",
     "OpenCorr",
     "Its CSV, in radians",
     {LensModel::kRational, false, true},
     false},
    {ExportFormat::kPyvale,
     "pyvale",
     "pyvale",
     "For its stereo DIC",
     {LensModel::kBrown5, false, true},
     false},
    {ExportFormat::kMatlab,
     "matlab",
     "MATLAB",
     "A script for stereoParameters, DuoDIC and Stereo-ALDIC",
     {LensModel::kBrown5, false, true},
     false,
     RigSizes::kOneOrTwo},
    {ExportFormat::kOpenCv,
     "opencv",
     "OpenCV",
     "intrinsics.yml and extrinsics.yml",
     {LensModel::kRational, false, false},
     false,
     RigSizes::kOneOrTwo},
    {ExportFormat::kRos,
     "ros",
     "ROS",
     "camera_info files, in metres",
     {LensModel::kRational, true, false},
     true,
     RigSizes::kAny},
    {ExportFormat::kKalibr,
     "kalibr",
     "Kalibr",
     "A camchain, in metres",
     {LensModel::kBrown4, true, false},
     true,
     RigSizes::kAny},
    {ExportFormat::kMrcal,
     "mrcal",
     "mrcal",
     "Camera models",
     {LensModel::kRational, false, false},
     true,
     RigSizes::kAny},
    {ExportFormat::kVic3d,
     "vic3d",
     "VIC-3D",
     "A project's XML. VIC-3D has never been tried on it",
     {LensModel::kRadial3, false, true},
     false},
    {ExportFormat::kAnipose,
     "anipose",
     "Anipose",
     "calibration.toml, in mm",
     {LensModel::kBrown5, true, false},
     true,
     RigSizes::kAny},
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
