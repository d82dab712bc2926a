#pragma once

#include <opencv2/core/mat.hpp>

#include <optional>
#include <set>

#include "core/detect/grid/lattice.h"
#include "core/target/target.h"

namespace ghostboard {

class Pyramid;

/// No target is looked for in an image with a shorter side.
inline constexpr int kSmallestImagePx = 16;

enum class Effort {
  kLive,     ///< Quick, on a reduced image, to a few tenths of a pixel: enough to guide by.
  kPrecise,  ///< Searches every scale and fits each point at full size and bit depth.
};

/// A plain grid's points, and the marks on it: discs in a chessboard's squares, or large or hollow
/// dots among circles. Marks lie at half steps: (1, 1) is the middle of the square at (0, 0).
struct MarkedGrid {
  Lattice points;
  std::vector<Cell> marks;
  std::set<Cell> unmarked;  ///< Places where a mark would have shown.
};

struct Detection {
  View view;  ///< Empty if the target was not found.
  /// The target as this image shows it, by which `view` is numbered. It differs from the one asked
  /// for in what is read from images: a dot target's layout, a ChArUco board's layout and
  /// markers, the size of dots. SettleTarget makes one target of many detections.
  Target seen;
  /// The standard deviation of the edges' blur. Only a precise detection measures it.
  double blur_px = 0;
  /// A whole target that was seen instead of the one asked for.
  std::optional<Target> other_target{};
  /// What was seen of a plain grid that runs off the image, and so cannot be numbered by itself.
  std::optional<Target> cut_off{};
  /// From a precise detection of a plain grid with marks, by which NumberByMarks can number it.
  std::optional<MarkedGrid> marked{};
  bool negative = false;  ///< A ChArUco board with light and dark exchanged.
  /// With an odd number of squares to a row, the two ChArUco layouts are one square apart, and only
  /// a marker in the first or the last column tells which it is.
  bool layout_ambiguous = false;
  /// It was followed from earlier frames, but too much is hidden for it to be found in this one.
  bool partial = false;
};

inline CameraSet CamerasWithTarget(const PerCamera<Detection>& detections) {
  CameraSet cameras;
  for (const int side : Sides(kMostCameras)) cameras[side] = !detections[side].view.empty();
  return cameras;
}

/// One level of the pyramid may show a part of what another shows whole.
inline void KeepLargerSighting(Detection& missed) {
  if (!missed.cut_off || !missed.other_target) return;
  if (missed.cut_off->PointCount() > missed.other_target->PointCount())
    missed.other_target.reset();
  else
    missed.cut_off.reset();
}

/// Finds the target in an image of any depth, grey or colour. Where the target looks the same when
/// turned, its rows are numbered as nearly left to right as can be; the solver settles the rest.
/// A dot's pixel is the centre of its image, which the solver corrects to the image of its centre.
Detection DetectTarget(const cv::Mat& image, const Target& target, Effort effort);
Detection DetectTarget(Pyramid& pyramid, const Target& target, Effort effort);

}  // namespace ghostboard
