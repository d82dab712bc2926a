#pragma once

#include <opencv2/core/mat.hpp>

#include <optional>

#include "core/target/target.h"

namespace ghostboard {

class Pyramid;

enum class Effort {
  kLive,     ///< Quick, on a reduced image, to a few tenths of a pixel: enough to guide by.
  kPrecise,  ///< Searches every scale and fits each point at full size and bit depth.
};

struct Detection {
  View view;  ///< Empty if the target was not found.
  /// The target as this image shows it, by which `view` is numbered. It differs from the one asked
  /// for in what is read from images: a dot target's layout, a ChArUco board's layout, the size of
  /// dots. SettleTarget makes one target of many detections.
  Target seen;
  /// The standard deviation of the edges' blur. Only a precise detection measures it.
  double blur_px = 0;
  /// A target that was seen instead of the one asked for.
  std::optional<Target> other_target;
  /// With an odd number of squares to a row, the two ChArUco layouts are one square apart, and only
  /// a marker in the first or the last column tells which it is.
  bool layout_in_doubt = false;
  /// It was followed from earlier frames, but too much is hidden for it to be found in this one.
  bool partial = false;
};

/// Finds the target in an image of any depth, grey or colour. Where the target looks the same when
/// turned, its rows are numbered as nearly left to right as can be; the solver settles the rest.
/// A dot's pixel is the centre of its image, which the solver corrects to the image of its centre.
Detection DetectTarget(const cv::Mat& image, const Target& target, Effort effort);
Detection DetectTarget(Pyramid& pyramid, const Target& target, Effort effort);

}  // namespace ghostboard
