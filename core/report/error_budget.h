#pragma once

#include <string>
#include <vector>

#include "core/base/text.h"
#include "core/solve/calibration.h"

// What a calibration's error is made of, in words for the screen, the terminal and the report
// alike.

namespace ghostboard {

struct BudgetLine {
  std::string title;
  double error_um = 0;
  double share = 0;  ///< Of the squared shape error.
  bool largest = false;
};
/// Given intrinsics and a bump are left out where there are none.
std::vector<BudgetLine> BudgetLines(const Calibration& calibration);

/// Those lines with their total, the full model's and the scale's, under a heading.
TextRows BudgetRows(const Calibration& calibration);

/// Which line is largest, and what would lower it.
std::string BudgetAdvice(const Calibration& calibration);
/// How uncertain the scale is, and what would lower that.
std::string ScaleAdvice(const Calibration& calibration);

}  // namespace ghostboard
