#pragma once

#include <string>

#include "core/files/files.h"
#include "core/solve/calibration.h"
#include "core/solve/comparison.h"

// Ghostboard's own JSON, as docs/formats.md describes it. The readers throw InputError.

namespace ghostboard {

std::string CalibrationJson(const Calibration& calibration);
Calibration ReadCalibration(const Path& path);

/// What a file gives, which may be much less than a whole calibration.
struct LoadedRig {
  Rig rig;  ///< An image size may be unknown.
  bool has_pose = true;
  std::optional<Calibration> calibration{};  ///< If Ghostboard fitted it.
  std::string format = "Ghostboard";
  std::vector<Path> files{};
  std::vector<Finding> findings{};  ///< On how it was read or changed.
  /// What is known of the lenses' errors, when only the cameras were asked for.
  std::shared_ptr<const LensBelief> belief{};
  std::optional<Digest> digest{};  ///< Instead of a calibration.

  /// With everything that is known of the lenses.
  [[nodiscard]] const Rig& Fullest() const {
    return calibration ? calibration->corrected : digest ? digest->corrected : rig;
  }
};

/// Two of its cameras, to be exported or checked. Their calibration has its points and its figures,
/// but no fit, model or covariance, so it cannot be assessed.
LoadedRig PairOf(const LoadedRig& loaded, CameraPair two);

enum class Need { kCameras, kRig };

/// Only `cameras` has to be in the text, and for a rig their poses.
LoadedRig RigFromJsonText(const std::string& text, const Path& path, Need need);
/// The whole calibration, or else the rig and its findings.
std::string LoadedRigJson(const LoadedRig& loaded);

std::string ComparisonJson(const Comparison& comparison);

}  // namespace ghostboard
