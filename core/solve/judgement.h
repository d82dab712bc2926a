#pragma once

#include <string>

#include "core/solve/calibration.h"

namespace ghostboard {

enum class Grade { kSound, kMarginal, kDoubtful };

/// What a calibration is good for, in plain words.
struct Judgement {
  Grade grade = Grade::kSound;
  std::string headline;
  std::string reason;
};

/// "depths of 650 to 750 mm", with the region if there is one.
std::string VolumeText(const Volume& volume);

/// Why the error cannot be judged in that region. Empty if it can, or if there is no calibration
/// yet.
std::string RegionProblem(const Calibration* calibration, const std::optional<Region>& region);

Judgement Judge(const Calibration& calibration, std::optional<double> accuracy_um);

}  // namespace ghostboard
