#pragma once

#include <vector>

#include "core/geometry/field_of_view.h"
#include "core/target/target.h"

namespace ghostboard {

/// A matrix over the free rig parameters. It lives on the stack: a search makes thousands.
using Information = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor,
                                  kRigParameterCount, kRigParameterCount>;

/// A point of the target that stands for `weight` of its points.
struct WeightedPoint {
  Vector3d point;
  double weight = 1;
};

std::vector<WeightedPoint> AllPoints(const Target& target);

/// A few points that give nearly the same information as all of them: a 4x4 Gauss-Legendre rule,
/// or, for a target that may run off the image, an even 7x7 grid that leaves it bit by bit.
std::vector<WeightedPoint> QuadraturePoints(const Target& target);

/// What one more pair would tell about the rig.
class ViewInformation {
 public:
  ViewInformation(const StereoRig& rig, IntrinsicsAre intrinsics,
                  std::vector<WeightedPoint> points);

  /// A - C B^-1 C^T at a noise of one pixel, over FreeParameters(rig, intrinsics): the pair's
  /// information with its own pose eliminated. Points outside an image add nothing.
  [[nodiscard]] Information At(const Pose& left_from_target) const;

 private:
  StereoRig rig_;
  Vector6d relative_pose_;
  Stereo<std::span<const int>> lens_terms_;
  std::vector<WeightedPoint> points_;
  Stereo<FieldOfView> fields_;
};

}  // namespace ghostboard
