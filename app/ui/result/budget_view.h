#pragma once

#include <string>
#include <vector>

#include "app/ui/widgets/theme.h"
#include "core/report/error_budget.h"

namespace ghostboard {

/// A calibration's error budget as bars, with what would lower the largest.
class BudgetView {
 public:
  BudgetView() = default;
  explicit BudgetView(const Calibration& calibration)
      : lines_(BudgetLines(calibration)),
        advice_(BudgetAdvice(calibration)),
        scale_advice_(ScaleAdvice(calibration)) {}

  /// Inside a panel.
  void Draw(const Theme& theme) const;

 private:
  std::vector<BudgetLine> lines_;
  std::string advice_;
  std::string scale_advice_;
};

}  // namespace ghostboard
