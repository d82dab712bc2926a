#pragma once

#include <string_view>

namespace ghostboard {

/// The free room along the line of sight, from where the target is first shown.
struct Clearance {
  double before_mm = 0;
  double behind_mm = 0;
};

/// "80:15", in mm or with units. Throws InputError.
Clearance ParseClearance(std::string_view text);

}  // namespace ghostboard
