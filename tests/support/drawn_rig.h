#pragma once

#include <opencv2/core/mat.hpp>

#include "core/pairing/image_set.h"
#include "tests/support/fixtures.h"

// Targets that the virtual camera cannot print, drawn and warped by OpenCV.

namespace ghostboard {

/// Two pinhole cameras of 800x600 and f = 1600, 200 mm apart and aimed at a point 600 mm away.
Rig DrawnRig();
RigPreset DrawnRigWith(const std::string& spec);

class Drawing {
 public:
  /// A blank plate. Places are in mm from its middle, and greys from 0 to 255.
  explicit Drawing(const Vector2d& size_mm, int paper = 220);

  void Disc(const Vector2d& centre, double radius, int grey);
  void Polygon(const std::vector<Vector2d>& corners, int grey);
  void Box(const Vector2d& centre, double side, int grey);
  /// Returns the centre of the first.
  Vector2d Dots(int columns, int rows, double pitch, double radius, int grey);

  /// In that many poses round the aimed-at point, up to `spread_mm` from it along each axis.
  [[nodiscard]] std::vector<Stereo<cv::Mat>> Photographs(int count, const Vector3d& spread_mm = {
                                                                        60, 55, 50}) const;

 private:
  [[nodiscard]] cv::Point Fixed(const Vector2d& place) const;

  cv::Mat1b texture_;
  int paper_;
};

/// Calibrates from a folder, with the findings of the reading among the result's.
Calibration CalibrateImages(const ImageSet& images, const std::string& spec);
Calibration CalibratePictures(const std::vector<Stereo<cv::Mat>>& pictures,
                              const std::string& spec);

}  // namespace ghostboard
