#include "core/solve/judgement.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/text.h"

namespace ghostboard {

Judgement Judge(const Calibration& calibration, std::optional<double> accuracy_um) {
  const auto warnings = static_cast<int>(std::ranges::count_if(calibration.findings, IsWarning));
  if (warnings > 0) {
    return {Grade::kDoubtful, "Do not trust this calibration yet",
            fmt::format("Deal with the {} below first.",
                        warnings == 1 ? "warning" : Counted(warnings, "warning"))};
  }
  const std::string error =
      fmt::format("From {}. It adds about {} µm to a measured shape.",
                  Counted(calibration.pairs_used, "pair"), Figures(calibration.shape_error_um, 2));
  if (accuracy_um && calibration.shape_error_um > *accuracy_um)
    return {Grade::kMarginal,
            fmt::format("Calibrated, but short of the goal of {:g} µm", *accuracy_um), error};
  return {Grade::kSound, "Calibrated and ready to measure", error};
}

}  // namespace ghostboard
