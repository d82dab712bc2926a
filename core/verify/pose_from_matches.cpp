#include "core/verify/pose_from_matches.h"

#include <complex>

#include "core/base/parallel.h"
#include "core/geometry/linear_algebra.h"
#include "core/verify/turn_fit.h"

namespace ghostboard {
namespace {

/// Cameras that both look at the middle of the matches, from many directions.
std::vector<Pose> StartingPoses(const std::vector<Camera>& cameras,
                                const std::vector<PixelPair>& matches) {
  Stereo<std::vector<Vector3d>> rays;
  for (const PixelPair& match : matches) {
    const std::optional<Vector3d> left = Unproject(cameras[kLeft], match[kLeft]);
    const std::optional<Vector3d> right = Unproject(cameras[kRight], match[kRight]);
    if (!left || !right) continue;
    rays[kLeft].push_back(*left);
    rays[kRight].push_back(*right);
  }
  constexpr int kFewestRays = 8;
  if (Count(rays[kLeft]) < kFewestRays) return {};
  const Stereo<Matrix3d> facing = {RotationBetween(Centroid(rays[kLeft]), Vector3d::UnitZ()),
                                   RotationBetween(Centroid(rays[kRight]), Vector3d::UnitZ())};
  // As complex numbers, right = c left by least squares, with c = likeness / spread. Its argument
  // is the roll from one image to the other, and its modulus the magnification.
  std::complex<double> likeness = 0;
  double spread = 0;
  for (int i = 0; i < Count(rays[kLeft]); ++i) {
    const Vector3d left = facing[kLeft] * rays[kLeft][i];
    const Vector3d right = facing[kRight] * rays[kRight][i];
    likeness += std::complex(right.x(), right.y()) * std::complex(left.x(), -left.y());
    spread += left.head<2>().squaredNorm();
  }
  std::vector<Pose> poses;
  constexpr std::array kStereoAnglesDeg = {6, 20, 45};
  for (const double angle_deg : kStereoAnglesDeg) {
    for (int eighth = 0; eighth < 8; ++eighth) {
      const Vector3d axis(std::cos(eighth * kPi / 4), std::sin(eighth * kPi / 4), 0);
      const Matrix3d rotation = RotationFromVector({0, 0, std::arg(likeness)}) *
                                RotationFromVector(Radians(angle_deg) * axis);
      const Vector3d shift = spread / std::abs(likeness) * Vector3d::UnitZ() - rotation.col(2);
      poses.push_back({facing[kRight].transpose() * rotation * facing[kLeft],
                       facing[kRight].transpose() * shift.normalized()});
    }
  }
  return poses;
}

MatchedPose Settled(Rig rig, const std::vector<PixelPair>& matches) {
  // All the ways to turn but that of both cameras about the baseline, which changes nothing.
  const Vector3d baseline = rig.Position(kRight).normalized();
  Eigen::MatrixXd directions = Eigen::MatrixXd::Zero(6, 5);
  directions.col(0).head<3>() = baseline.unitOrthogonal();
  directions.col(1).head<3>() = baseline.cross(baseline.unitOrthogonal());
  directions.bottomRightCorner<3, 3>().setIdentity();
  const TurnFit fit(rig, matches);
  const Vector6d rotations = fit.Best(directions);
  rig.RightFromLeft() = Turned(rig.RightFromLeft(), rotations);
  const Eigen::VectorXd errors = fit.Errors(rotations).cwiseAbs();
  if (!errors.allFinite()) return {rig, std::numeric_limits<double>::infinity()};
  return {rig, std::sqrt(Count(errors)) * Median({errors.begin(), errors.end()})};
}

/// More than nine in ten of them.
bool SeesInFront(const Rig& rig, const std::vector<PixelPair>& matches) {
  const auto in_front = [&](const PixelPair& match) {
    const std::optional<Vector3d> point = Triangulate(rig, match);
    return point && point->z() > 0 && (rig.RightFromLeft() * *point).z() > 0;
  };
  return 10 * std::ranges::count_if(matches, in_front) > 9 * std::ssize(matches);
}

void KeepDistinct(std::vector<MatchedPose>& poses) {
  constexpr double kAlikeDeg = 2;
  std::ranges::stable_sort(poses, {}, &MatchedPose::error_px);
  std::vector<MatchedPose> distinct;
  for (MatchedPose& pose : poses) {
    const auto alike = [&](const MatchedPose& other) {
      return PoseDifferenceDeg(pose.rig.RightFromLeft(), other.rig.RightFromLeft()) < kAlikeDeg;
    };
    if (std::isfinite(pose.error_px) && std::ranges::none_of(distinct, alike))
      distinct.push_back(std::move(pose));
  }
  poses = std::move(distinct);
}

}  // namespace

std::vector<MatchedPose> PosesFromMatches(const std::vector<Camera>& cameras,
                                          const std::vector<PixelPair>& matches) {
  constexpr int kFew = 150;
  constexpr int kMostKept = 4;
  const std::vector<PixelPair> few = Thinned(matches, kFew);
  const std::vector<Pose> starts = StartingPoses(cameras, few);
  std::vector<MatchedPose> poses(starts.size());
  ParallelFor(Count(starts), [&](int index) {
    MatchedPose& pose = poses[index] = Settled({cameras, starts[index]}, few);
    // The epipolar error is the same with the baseline reversed.
    if (!SeesInFront(pose.rig, few)) pose.rig.RightFromLeft().translation *= -1;
    if (!SeesInFront(pose.rig, few)) pose.error_px = std::numeric_limits<double>::infinity();
  });
  KeepDistinct(poses);
  poses.resize(std::min(Count(poses), kMostKept));
  ParallelFor(Count(poses), [&](int index) { poses[index] = Settled(poses[index].rig, matches); });
  std::erase_if(poses, [&](const MatchedPose& pose) { return !SeesInFront(pose.rig, few); });
  KeepDistinct(poses);
  return poses;
}

double PoseDifferenceDeg(const Pose& a, const Pose& b) {
  return Degrees(
      std::max(RotationAngle(a.rotation, b.rotation), AngleBetween(a.translation, b.translation)));
}

}  // namespace ghostboard
