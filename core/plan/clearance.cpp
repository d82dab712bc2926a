#include "core/plan/clearance.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/text.h"

namespace ghostboard {

Clearance ParseClearance(std::string_view text) {
  const std::vector<std::string_view> fields = Split(text, ":");
  const Clearance clearance =
      fields.size() == 2 ? Clearance{ParseMm(fields[0]), ParseMm(fields[1])} : Clearance();
  if (!(clearance.before_mm >= 0 && clearance.behind_mm >= 0 &&
        clearance.before_mm + clearance.behind_mm > 0)) {
    throw InputError(fmt::format("'{}' does not say how much room there is.", Excerpt(text)),
                     "Give the free mm before the specimen and behind it, as in 80:15.");
  }
  return clearance;
}

}  // namespace ghostboard
