#pragma once

#include <string>
#include <string_view>

#include "core/target/target.h"

namespace ghostboard {

/// Reads a spec such as "chess:9x6:25mm" or "dots:7mm". Throws InputError.
Target ParseTargetSpec(std::string_view spec);

/// The spec that ParseTargetSpec reads back as the same target, its dots' size to three figures.
std::string TargetSpec(const Target& target);

/// Throws InputError if the target's layout is left to be read from images, which `user` cannot do.
void RequireLayout(const Target& target, std::string_view user);

/// In words, such as "a 9x6 board".
std::string DescribeTarget(const Target& target);

/// For someone who does not know the kinds: "a chessboard with 9 × 6 inner corners".
std::string InWords(const Target& target);

/// What to ask of someone who has the target before them.
const char* PitchQuestion(TargetKind kind);

/// A sentence on what a spec of this kind counts.
std::string_view CountingRule(TargetKind kind);

}  // namespace ghostboard
