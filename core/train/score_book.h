#pragma once

#include <span>

#include "core/files/files.h"
#include "core/train/marking.h"

// Every trainee's scores, oldest first. Each function throws InputError.

namespace ghostboard {

Path ScoresPath();

/// None if there is no such file.
std::vector<Score> ReadScores(const Path& path);

/// A file that cannot be read is left as it is.
void AddScore(const Path& path, const Score& score);

/// No name becomes a formula in a spreadsheet.
std::string ScoresCsv(std::span<const Score> scores);

}  // namespace ghostboard
