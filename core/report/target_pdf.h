#pragma once

#include <string>

#include "core/target/target.h"

namespace ghostboard {

struct PrintedTarget {
  Target target;      ///< With a dot target's layout filled in, if it was left out.
  std::string paper;  ///< Such as "A4".
  std::string pdf;
};

/// The target at its true size, with its spec and two rulers, on the smallest sheet that holds it.
/// Throws InputError if it cannot be drawn.
PrintedTarget PrintTarget(Target target);

}  // namespace ghostboard
