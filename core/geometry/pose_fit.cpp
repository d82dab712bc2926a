#include "core/geometry/pose_fit.h"

#include <Eigen/Cholesky>

#include <cmath>
#include <limits>

#include "core/base/numbers.h"
#include "core/geometry/levenberg_marquardt.h"
#include "core/geometry/linear_algebra.h"
#include "core/geometry/point_jacobian.h"

namespace ghostboard {
namespace {

struct PoseEquations {
  Matrix6d information = Matrix6d::Zero();
  Vector6d gradient = Vector6d::Zero();
  double squared_error = 0;
};

PoseEquations LinearisePose(const Rig& rig, std::span<const Vector3d> points,
                            const PerCamera<View>& views, const Vector6d& pose) {
  PoseEquations equations;
  for (const int side : rig.Sides()) {
    if (views[side].empty()) continue;
    const ViewProjector projector(rig.cameras[side], side,
                                  PoseParameters(rig.camera_from_rig[side]), pose);
    for (const ImagePoint& point : views[side]) {
      const PointJacobian at = projector.Linearise(points[point.id]);
      const Vector2d residual = point.WeightInFit() * (at.pixel - point.pixel);
      const Eigen::Matrix<double, 6, 2> slope = point.WeightInFit() * at.d_target_pose.transpose();
      equations.information.noalias() += slope * slope.transpose();
      equations.gradient += slope * residual;
      equations.squared_error += residual.squaredNorm();
    }
  }
  return equations;
}

/// The two poses that agree with the view's homography to first order at its middle (Collins and
/// Bartoli's infinitesimal plane-based pose).
std::optional<std::array<Pose, 2>> PlanarPoses(const Camera& camera,
                                               std::span<const Vector3d> points, const View& view) {
  std::vector<Vector3d> rays;
  std::vector<Vector3d> seen;
  for (const ImagePoint& point : view) {
    if (const std::optional<Vector3d> ray = Unproject(camera, point.pixel)) {
      rays.push_back(*ray);
      seen.push_back(points[point.id]);
    }
  }
  if (rays.size() < 4) return std::nullopt;

  // A camera turned to face the target keeps even a fisheye's rays on a finite image plane.
  constexpr double kLeastCosine = 0.2;
  const Vector3d middle = Centroid(seen);
  const Matrix3d facing = RotationBetween(Centroid(rays), Vector3d::UnitZ());
  std::vector<Vector2d> from;
  std::vector<Vector2d> to;
  for (int i = 0; i < Count(rays); ++i) {
    const Vector3d ray = facing * rays[i];
    if (ray.z() < kLeastCosine) continue;
    from.emplace_back((seen[i] - middle).head<2>());
    to.emplace_back(ray.hnormalized());
  }
  const std::optional<Matrix3d> homography = FitHomography(from, to);
  if (!homography) return std::nullopt;

  // Turn once more, so that the middle is on the axis; the slope there is a scaled 2x2 block of R.
  const Matrix3d centring =
      RotationBetween(homography->col(2) / (*homography)(2, 2), Vector3d::UnitZ());
  const Matrix3d centred = centring * *homography;
  const Eigen::Matrix2d slope = centred.topLeftCorner<2, 2>() / centred(2, 2);
  // So slope = R_2x2 / distance. R's first two columns are orthonormal, which makes 1 / distance
  // the slope's larger singular value, and gives their third row b, up to its sign, by
  // b b^T = I - distance^2 slope^T slope.
  const Eigen::Matrix2d gram = slope.transpose() * slope;
  const double largest = gram.trace() / 2 + std::hypot((gram(0, 0) - gram(1, 1)) / 2, gram(0, 1));
  const double distance = 1 / std::sqrt(largest);
  const Eigen::Matrix2d rest = Eigen::Matrix2d::Identity() - gram / largest;
  const Vector2d third_row(std::sqrt(std::max(rest(0, 0), 0.0)),
                           std::copysign(std::sqrt(std::max(rest(1, 1), 0.0)), rest(0, 1)));

  const Matrix3d camera_from_centred = (centring * facing).transpose();
  std::array<Pose, 2> poses;
  for (const int reading : {0, 1}) {
    Matrix3d rotation;
    rotation.topLeftCorner<2, 2>() = distance * slope;
    rotation.bottomLeftCorner<1, 2>() = (reading == 0 ? 1 : -1) * third_row.transpose();
    rotation.col(2) = rotation.col(0).cross(rotation.col(1));
    rotation = camera_from_centred * rotation;
    poses[reading] = {rotation, distance * camera_from_centred.col(2) - rotation * middle};
  }
  return poses;
}

void KeepBetter(const PoseFit& fit, std::optional<PoseFit>& best) {
  if (fit.rms_px < (best ? best->rms_px : std::numeric_limits<double>::infinity())) best = fit;
}

}  // namespace

std::optional<Matrix3d> ViewHomography(std::span<const Vector3d> points, const View& view) {
  std::vector<Vector2d> from;
  std::vector<Vector2d> to;
  for (const ImagePoint& point : view) {
    from.emplace_back(points[point.id].head<2>());
    to.push_back(point.pixel);
  }
  return FitHomography(from, to);
}

PoseFit RefinePairPose(const Rig& rig, std::span<const Vector3d> points,
                       const PerCamera<View>& views, const Pose& start) {
  constexpr DampingSchedule kSchedule{.most_trials = 30,
                                      .first = 1e-6,
                                      .after_success = 0.1,
                                      .after_failure = 30,
                                      .least_after_failure = 1e-4};
  constexpr double kTolerance = 1e-7;  // The share of the squared error that a step must promise.
  const auto linearise = [&](const Vector6d& pose) {
    return LinearisePose(rig, points, views, pose);
  };
  const auto propose = [](const Vector6d& pose, const PoseEquations& at,
                          double damping) -> std::optional<Vector6d> {
    Matrix6d damped = at.information;
    damped.diagonal() *= 1 + damping;
    const Vector6d step = -damped.llt().solve(at.gradient);
    if (!(-step.dot(at.gradient) > kTolerance * at.squared_error + 1e-20)) return std::nullopt;
    return Vector6d(pose + step);
  };
  const auto [best, squared_error] =
      LevenbergMarquardt(PoseParameters(start), linearise, propose, kSchedule);
  return {.pose = PoseFromParameters(best), .rms_px = std::sqrt(squared_error / PointCount(views))};
}

std::optional<PoseFit> FitViewPose(const Camera& camera, std::span<const Vector3d> points,
                                   const View& view) {
  return FitPairPose(Rig({camera}), points, {view});
}

std::optional<PoseFit> FitPairPose(const Rig& rig, std::span<const Vector3d> points,
                                   const PerCamera<View>& views) {
  std::optional<PoseFit> best;
  // Two views' starts are enough to find it from.
  std::vector<int> sides = Members(CamerasWith(views));
  std::ranges::stable_sort(sides, std::greater(), [&](int side) { return views[side].size(); });
  sides.resize(std::min(Count(sides), 2));
  for (const int side : sides) {
    const std::optional<std::array<Pose, 2>> starts =
        PlanarPoses(rig.cameras[side], points, views[side]);
    if (!starts) continue;
    for (const Pose& start : *starts) {
      KeepBetter(RefinePairPose(rig, points, views, rig.camera_from_rig[side].Inverse() * start),
                 best);
    }
  }
  return best;
}

}  // namespace ghostboard
