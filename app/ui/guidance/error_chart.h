#pragma once

#include <optional>
#include <span>
#include <vector>

#include "app/ui/widgets/widgets.h"

namespace ghostboard {

/// The shape error after 1, 2, ... pairs; 0 where there is none.
struct ErrorCurve {
  std::string name;
  std::vector<double> errors_um;
  int measured = 0;  ///< The pairs after these are a forecast, and drawn hollow.
  Colour colour = palette::kAligned;
  bool squares = false;  ///< Instead of discs, so that curves differ in more than colour.
};

/// On a panel, with a logarithmic scale. `noun` is what the user calls a pair.
void DrawErrorChart(const Theme& theme, const Box& box, std::span<const ErrorCurve> curves,
                    std::optional<double> goal_um, const std::string& noun);

}  // namespace ghostboard
