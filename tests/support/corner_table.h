#pragma once

#include <fmt/core.h>

#include "core/files/files.h"
#include "core/solve/observations.h"

namespace ghostboard {

/// For `calibrate --points`. Every view must be whole.
inline void WriteCornerTable(const Path& path, const Observations& observations) {
  std::string text = "# filename x y level\n";
  for (const ObservedPair& pair : observations.pairs) {
    for (const int side : kSides) {
      for (const ImagePoint& point : pair.views[side])
        text += fmt::format("frame{}-cam{}.png {} {} 0\n", pair.name, side, point.pixel.x(),
                            point.pixel.y());
    }
  }
  ReplaceFile(path, text);
}

}  // namespace ghostboard
