#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace ghostboard {

/// One of OpenCV's predefined sets of markers.
struct ArucoDictionary {
  std::string_view name;  ///< As in a target spec, such as "4x4_250".
  int opencv_id = 0;
  int bits = 0;  ///< Across a marker, without its black border.
  int size = 0;
  std::string_view family;  ///< The largest dictionary that begins with the same markers.

  bool operator==(const ArucoDictionary&) const = default;
};

/// Those of one family are next to each other, from the smallest; each is the start of the next.
std::span<const ArucoDictionary> ArucoDictionaries();

/// The name must be in lower case, and may have OpenCV's "dict_" before it.
std::optional<ArucoDictionary> FindDictionary(std::string_view name);

/// The smallest of its family that holds that many markers, or else the largest.
ArucoDictionary SmallestHolding(const ArucoDictionary& relative, int count);

/// Which cells of a marker are black, row by row, its border included.
std::vector<bool> MarkerCells(const ArucoDictionary& dictionary, int id);

}  // namespace ghostboard
