#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/files/files.h"
#include "core/sim/true_rig.h"

// A workspace's truth.json, which docs/formats.md describes.

namespace ghostboard {

std::string TruthJson(const TrueRig& truth);

/// Writes the truth of a new workspace, with the preset's flaws unless others are `asked`. A
/// workspace that has a truth keeps its flaws and their seed, since its pairs were taken with them.
/// Throws InputError if those are not the flaws asked for, or if the file is damaged.
TrueRig SettleTruth(const Path& workspace, RigPreset preset, const std::optional<Flaws>& asked,
                    std::uint64_t seed);

}  // namespace ghostboard
