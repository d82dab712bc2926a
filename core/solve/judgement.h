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

Judgement Judge(const Calibration& calibration, std::optional<double> accuracy_um);

}  // namespace ghostboard
