#pragma once

#include <string>

#include "core/io/files.h"
#include "core/plan/planner.h"
#include "core/solve/calibration.h"
#include "core/solve/comparison.h"

// Ghostboard's own JSON, as docs/formats.md describes it. The readers throw InputError.

namespace ghostboard {

std::string CalibrationJson(const Calibration& calibration);
Calibration ReadCalibration(const Path& path);

/// What a file gives, which may be much less than a whole calibration.
struct LoadedRig {
  StereoRig rig;  ///< An image size may be unknown.
  bool has_pose = true;
  std::optional<Calibration> calibration{};  ///< If Ghostboard fitted it.
  std::string format = "Ghostboard";
  std::vector<Path> files{};
  std::vector<Finding> findings{};  ///< On how it was read or changed.
  /// What is known of the lenses' errors, when only the cameras were asked for.
  std::shared_ptr<const LensBelief> belief{};

  /// With everything that is known of the lenses.
  [[nodiscard]] const StereoRig& Fullest() const {
    return calibration ? calibration->corrected : rig;
  }
};

enum class Need { kCameras, kRig };

/// Only `cameras` has to be in the text, and for a rig `right_from_left`.
LoadedRig RigFromJsonText(const std::string& text, const Path& path, Need need);
/// The whole calibration, or else the rig and its findings.
std::string LoadedRigJson(const LoadedRig& loaded);

std::string ComparisonJson(const Comparison& comparison);

std::string PlanJson(const Calibration& calibration, const PlanOptions& options, const Plan& plan);

}  // namespace ghostboard
