#pragma once

#include <string>
#include <vector>

#include "core/target/target.h"

namespace ghostboard {

/// The target as the two cameras saw it at one instant. Either view may be empty.
struct ObservedPair {
  std::string name;
  Stereo<View> views;
  Stereo<double> blur_px{};  ///< 0 where it was not measured.
};

struct Observations {
  Target target;
  Stereo<ImageSize> image_sizes;
  std::vector<ObservedPair> pairs;  ///< In the order in which they were taken.
};

}  // namespace ghostboard
