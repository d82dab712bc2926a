#pragma once

#include <array>
#include <bitset>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/numbers.h"
#include "core/geometry/camera.h"

namespace ghostboard {

inline constexpr int kMostCameras = 8;

/// A value for each camera of a rig. Those past its last camera keep the default: an empty view, no
/// file, zero.
template <typename Value>
using PerCamera = std::array<Value, kMostCameras>;

using CameraSet = std::bitset<kMostCameras>;

/// A camera's index is its `side`. These are 0 to count - 1.
std::span<const int> Sides(int count);
std::vector<int> Members(CameraSet cameras);
inline CameraSet AllCameras(int count) { return {(1U << count) - 1}; }
inline bool Includes(CameraSet cameras, CameraSet part) { return (cameras & part) == part; }

/// Those whose value is not empty.
template <typename Value>
CameraSet CamerasWith(const PerCamera<Value>& values) {
  CameraSet cameras;
  for (const int side : Sides(kMostCameras)) cameras[side] = !values[side].empty();
  return cameras;
}

/// From the least of those cameras' values to the greatest.
double Spread(const PerCamera<double>& values, CameraSet cameras);

/// Of two cameras, camera 0 is called left and camera 1 right, wherever they are mounted.
inline constexpr int kLeft = 0;
inline constexpr int kRight = 1;
inline constexpr std::array kSides = {kLeft, kRight};

template <typename Value>
using Stereo = std::array<Value, 2>;
/// A camera that is alone stands twice.
using CameraPair = Stereo<int>;
inline CameraSet SetOf(CameraPair pair) { return CameraSet().set(pair[0]).set(pair[1]); }
/// The two lowest of some cameras.
CameraPair FirstPairOf(CameraSet cameras);

template <typename Value>
std::vector<Value> AsList(const Stereo<Value>& both) {
  return {both.begin(), both.end()};
}

template <typename Value>
Stereo<Value> OfPair(const PerCamera<Value>& values, CameraPair pair = kSides) {
  return {values[pair[0]], values[pair[1]]};
}

constexpr std::string_view SideName(int side) { return side == kLeft ? "left" : "right"; }

/// For the middle of a sentence: "the camera", "the left camera" or "camera 2", by their count.
std::string CameraName(int side, int count);
/// Likewise: "the image", "the left image" or "camera 2's image".
std::string CameraThing(int side, int count, std::string_view thing);
/// For a heading: "Camera", "Left camera" or "Camera 2".
std::string CameraTitle(int side, int count);
/// "the camera", "both cameras" or "two cameras": as many as it takes to measure.
std::string EnoughCamerasText(int count);
/// "camera 2", "cameras 0 and 1".
std::string CameraNames(CameraSet cameras);
/// For the names of files: "left" or "cam2".
std::string CameraStem(int side, int count);

/// Each two of them, the lower first.
std::vector<CameraPair> PairsAmong(CameraSet cameras);

/// Whether so many of a rig's cameras can measure: two, or the only one.
inline bool AreEnough(CameraSet cameras, int count) {
  return static_cast<int>(cameras.count()) >= std::min(count, 2);
}

/// One to kMostCameras cameras. Its frame is camera 0's, which names call "left" too.
struct Rig {
  Rig() : cameras(2) {}
  explicit Rig(std::vector<Camera> list) : cameras(std::move(list)) {}
  Rig(std::vector<Camera> list, const Pose& right_from_left) : cameras(std::move(list)) {
    RightFromLeft() = right_from_left;
  }

  [[nodiscard]] int CameraCount() const { return Count(cameras); }
  [[nodiscard]] std::span<const int> Sides() const { return ghostboard::Sides(CameraCount()); }
  [[nodiscard]] CameraSet All() const { return AllCameras(CameraCount()); }
  [[nodiscard]] std::string NameOf(int side) const { return CameraName(side, CameraCount()); }

  [[nodiscard]] const Pose& RightFromLeft() const { return camera_from_rig[kRight]; }
  Pose& RightFromLeft() { return camera_from_rig[kRight]; }
  [[nodiscard]] Pose SecondFromFirst(CameraPair pair) const {
    return camera_from_rig[pair[1]] * camera_from_rig[pair[0]].Inverse();
  }
  /// A camera's centre of projection.
  [[nodiscard]] Vector3d Position(int side) const {
    return camera_from_rig[side].Inverse().translation;
  }
  [[nodiscard]] double BaselineMm(CameraPair pair = kSides) const {
    return SecondFromFirst(pair).translation.norm();
  }

  std::vector<Camera> cameras;
  PerCamera<Pose> camera_from_rig{};
};

/// What the user calls the images of one instant. The code says "pair" for any number.
inline std::string_view PairNoun(int count) {
  return count == 1 ? "image" : count == 2 ? "pair" : "pose";
}
inline std::string_view PairNoun(const Rig& rig) { return PairNoun(rig.CameraCount()); }

/// What its error is of. One camera measures no shapes.
inline std::string ErrorNoun(const Rig& rig) {
  return rig.CameraCount() == 1 ? "ray error" : "shape error";
}

std::vector<ImageSize> ImageSizes(const Rig& rig);
/// Two of its cameras, as a rig in the first one's frame.
Rig PairOf(const Rig& rig, CameraPair pair);
/// The same poses.
Rig WithCameras(Rig rig, std::vector<Camera> cameras);

/// The parameters that all pairs share: each camera's pose but the first's (rotation vector,
/// translation), and then each camera's intrinsics.
inline constexpr int kRelativePoseCount = 6;
constexpr int PoseOffset(int side) { return kRelativePoseCount * (side - 1); }
inline int IntrinsicsOffset(const Rig& rig, int side) {
  return PoseOffset(rig.CameraCount()) + side * kIntrinsicCount;
}
inline int ParameterCount(const Rig& rig) { return IntrinsicsOffset(rig, rig.CameraCount()); }

Eigen::VectorXd RigParameters(const Rig& rig);
Rig WithParameters(Rig rig, const Eigen::VectorXd& parameters);

enum class IntrinsicsAre { kEstimated, kFixed };

/// The indices of the rig parameters that a calibration estimates, in rising order.
std::vector<int> FreeParameters(const Rig& rig, IntrinsicsAre intrinsics);

/// Near enough to tell what is in view, and several times quicker to project through.
Rig WithoutFields(Rig rig);

/// The angle between the optical axes.
double StereoAngleDeg(const Rig& rig, CameraPair pair = kSides);

/// The unit direction midway between those cameras' lines of sight to a point.
Vector3d MeanLineOfSight(const Rig& rig, const Vector3d& point, CameraSet cameras);
/// Of the cameras on camera 0's side of the specimen.
Vector3d MeanLineOfSight(const Rig& rig, const Vector3d& point);

/// The point with the least reprojection error in those cameras. Empty if their rays do not meet in
/// front of them.
std::optional<Vector3d> Triangulate(const Rig& rig, const PerCamera<Vector2d>& pixels,
                                    CameraSet cameras);
std::optional<Vector3d> Triangulate(const Rig& rig, const Stereo<Vector2d>& pixels,
                                    CameraPair pair = kSides);

/// The signed distance of the second pixel from the first one's epipolar curve.
std::optional<double> EpipolarDistancePx(const Rig& rig, const Stereo<Vector2d>& pixels,
                                         CameraPair pair = kSides);

}  // namespace ghostboard
