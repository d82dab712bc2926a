#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "core/geometry/camera.h"

namespace ghostboard {

/// Camera 0 is called left and camera 1 right, wherever they are mounted.
inline constexpr int kLeft = 0;
inline constexpr int kRight = 1;
inline constexpr std::array kSides = {kLeft, kRight};

template <typename Value>
using Stereo = std::array<Value, 2>;

constexpr std::string_view SideName(int side) { return side == kLeft ? "left" : "right"; }

struct StereoRig {
  Stereo<Camera> cameras;
  Pose right_from_left;

  [[nodiscard]] Pose CameraFromLeft(int side) const {
    return side == kLeft ? Pose() : right_from_left;
  }
  /// A camera's centre of projection, in the left camera's frame.
  [[nodiscard]] Vector3d Position(int side) const {
    return CameraFromLeft(side).Inverse().translation;
  }
  [[nodiscard]] double BaselineMm() const { return right_from_left.translation.norm(); }
};

/// The parameters that all pairs share: the relative pose (rotation vector, translation), then the
/// left camera's intrinsics, then the right's.
inline constexpr int kRelativePoseCount = 6;
inline constexpr int kRigParameterCount = kRelativePoseCount + 2 * kIntrinsicCount;
using RigVector = Eigen::Matrix<double, kRigParameterCount, 1>;
using RigMatrix = Eigen::Matrix<double, kRigParameterCount, kRigParameterCount>;

constexpr int IntrinsicsOffset(int side) { return kRelativePoseCount + side * kIntrinsicCount; }

RigVector RigParameters(const StereoRig& rig);
StereoRig WithParameters(StereoRig rig, const RigVector& parameters);

enum class IntrinsicsAre { kEstimated, kFixed };

/// The indices of the rig parameters that a calibration estimates, in rising order.
std::vector<int> FreeParameters(const StereoRig& rig, IntrinsicsAre intrinsics);

/// Near enough to tell what is in view, and several times quicker to project through.
StereoRig WithoutFields(StereoRig rig);

/// The angle between the optical axes.
double StereoAngleDeg(const StereoRig& rig);

/// The unit direction from midway between the cameras' lines of sight towards a point.
Vector3d MeanLineOfSight(const StereoRig& rig, const Vector3d& point_in_left);

/// The point, in the left camera, with the least reprojection error. Empty if the rays do not meet
/// in front of the cameras.
std::optional<Vector3d> Triangulate(const StereoRig& rig, const Stereo<Vector2d>& pixels);

/// The signed distance of the right pixel from the left pixel's epipolar curve.
std::optional<double> EpipolarDistancePx(const StereoRig& rig, const Stereo<Vector2d>& pixels);

}  // namespace ghostboard
