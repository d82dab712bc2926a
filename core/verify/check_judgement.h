#pragma once

#include <string>
#include <utility>

#include "core/solve/judgement.h"

namespace ghostboard {

/// An error above its limit is marginal, and one above this many times its limit fails.
inline constexpr double kFailingMultiple = 2;

/// A check's judgement, under the headline for its grade.
inline Judgement CheckJudgement(Grade grade, std::string reason) {
  return {.grade = grade,
          .headline = grade == Grade::kSound      ? "The calibration holds"
                      : grade == Grade::kMarginal ? "The calibration is marginal"
                                                  : "The calibration does not hold",
          .reason = std::move(reason)};
}

}  // namespace ghostboard
