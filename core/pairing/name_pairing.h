#pragma once

#include <string>
#include <vector>

#include "core/geometry/rig.h"

// Which images were taken together, from their names. Names pair by the numbers in them,
// never by their place in a sorted list, so a missing file shifts nothing. Time stamps pair with
// their nearest.

namespace ghostboard {

struct NamePairing {
  /// In the order of their numbers. A name is empty where a camera has no image.
  std::vector<PerCamera<std::string>> pairs;
  /// Names that belong to neither camera, or that share their number with another.
  std::vector<std::string> unplaced;
  bool cameras_guessed = false;  ///< From the alphabetical order of their names.
  bool by_time = false;
  int cameras = 2;

  /// Whether it has two images or more, or the only camera's.
  [[nodiscard]] bool IsComplete(const PerCamera<std::string>& pair) const {
    return AreEnough(CamerasWith(pair), cameras);
  }
  [[nodiscard]] int CompleteCount() const;
};

/// Pairs relative paths that say which camera they are from: with left and right, L and R, A and B,
/// cam0 and cam1, or a number that takes two values, in the file's name or a folder's; failing
/// those, with any two sets of words. More than two cameras must be told by a number.
/// `cameras` is how many are expected, if that is known.
NamePairing PairNames(const std::vector<std::string>& names,
                      std::optional<int> cameras = std::nullopt);

/// Pairs names whose camera is already known.
NamePairing PairNamesOfCameras(const std::vector<std::vector<std::string>>& names);

/// Sorts with the numbers in names compared as numbers.
void SortNaturally(std::vector<std::string>& names);

}  // namespace ghostboard
