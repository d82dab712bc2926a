#pragma once

#include <string>
#include <vector>

#include "core/base/numbers.h"
#include "core/target/target.h"

namespace ghostboard {

/// The target as the cameras saw it at one instant, however many they are. Any view may be empty.
struct ObservedPair {
  std::string name;
  PerCamera<View> views;
  PerCamera<double> blur_px{};  ///< 0 where it was not measured.
};

/// The median over the pairs in which a camera's blur was measured, or 0.
template <typename Pair>
double UsualBlurPx(const std::vector<Pair>& pairs, int side) {
  std::vector<double> blurs;
  for (const Pair& pair : pairs) {
    if (pair.blur_px[side] > 0) blurs.push_back(pair.blur_px[side]);
  }
  return blurs.empty() ? 0 : Median(std::move(blurs));
}

/// Where blur begins to stand out: at twice the usual, and at least a pixel more.
inline double UnusualBlurPx(double usual_px) { return std::max(2 * usual_px, usual_px + 1); }

struct Observations {
  Target target;
  std::vector<ImageSize> image_sizes;  ///< One for each camera.
  std::vector<ObservedPair> pairs;     ///< In the order in which they were taken.
};

}  // namespace ghostboard
