#pragma once

#include <optional>

#include "core/result/calibration_file.h"
#include "core/solve/calibrate.h"

// Reading a calibration, ours or another program's. Each function throws InputError.
namespace ghostboard {

struct ImportOptions {
  Need need = Need::kRig;
  std::optional<double> unit_mm{};       ///< Of a format that names none; 1 by default.
  std::vector<ImageSize> image_sizes{};  ///< Of a format that holds none; one serves all.
};

/// `path` is a file, either file of a format that has two, both with a comma between, or a folder
/// that holds one calibration. Where only the cameras are needed, it may be several of our own
/// files with commas between. The format is recognised by content.
LoadedRig Import(const Path& path, const ImportOptions& options = {});

/// Only the cameras are needed.
inline LoadedRig ImportIntrinsics(const Path& path) {
  return Import(path, {.need = Need::kCameras});
}
/// What that gives a calibration.
inline GivenIntrinsics GivenBy(const LoadedRig& loaded) {
  return {.cameras = loaded.rig.cameras, .belief = loaded.belief};
}

}  // namespace ghostboard
