#include "core/target/target_spec.h"

#include <stdexcept>

#include "fuzz/harness.h"

/// What is read must be written in a form that is read again.
void ghostboard::Fuzz(std::string_view bytes) {
  const Target target = ParseTargetSpec(bytes);
  try {
    if (TargetPoints(ParseTargetSpec(TargetSpec(target))).size() != TargetPoints(target).size())
      throw std::logic_error("The points differ.");
  } catch (const InputError& error) {
    throw std::logic_error(error.what());
  }
}
