#pragma once

#include <string>
#include <string_view>

#include "core/target/target.h"

namespace ghostboard {

/// Reads a spec such as "chess:9x6:25mm". Throws InputError.
Target ParseTargetSpec(std::string_view spec);

/// The spec that ParseTargetSpec reads back as the same target.
std::string TargetSpec(const Target& target);

/// In words, such as "a 9x6 board".
std::string DescribeTarget(const Target& target);

/// A sentence on what a spec of this kind counts.
std::string_view CountingRule(TargetKind kind);

}  // namespace ghostboard
