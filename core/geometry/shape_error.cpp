#include "core/geometry/shape_error.h"

#include <fmt/core.h>

#include <limits>

#include "core/base/error.h"
#include "core/geometry/linear_algebra.h"

namespace ghostboard {
namespace {

[[noreturn]] void RejectVolume(const Volume& volume) {
  throw InputError(
      fmt::format("The cameras have no common view between {:.4g} and {:.4g} mm{}.",
                  volume.depth_mm.min, volume.depth_mm.max, volume.region ? " in the region" : ""),
      volume.region ? "Give a region that both cameras see, and a volume at the specimen's depth."
                    : "Give a volume at the depth of the target, and check that the images are "
                      "paired rightly.");
}

int MeasureCount(const Probe& probe) {
  Eigen::Index count = 0;
  for (const auto& directions : probe.directions) count = std::max(count, directions.cols());
  return static_cast<int>(count);
}

std::vector<Probe> PositionProbes(const Rig& reference, std::span<const SeenPoint> points) {
  std::vector<Probe> probes;
  probes.reserve(points.size());
  for (const SeenPoint& seen : points) probes.push_back(PositionProbe(reference, seen));
  return probes;
}

/// Takes from `errors` the rigid motion that fits those of the volume.
void Subtract(const Readings& in_volume, const Eigen::MatrixXd& motion_from_errors,
              const Eigen::MatrixXd& motions, Readings& errors) {
  const Eigen::VectorXd motion = TransposeTimes(motion_from_errors, in_volume.values);
  const Eigen::MatrixXd motion_slopes = Times(in_volume.slopes, motion_from_errors);
  errors.values -= Times(motions, motion);
  errors.slopes -= TimesTranspose(motion_slopes, motions);
}

}  // namespace

Probe PositionProbe(const Rig& reference, const SeenPoint& seen) {
  Probe probe{.point = seen.point, .pixels = {}, .directions = {}};
  // With J a camera's derivative of the pixel by the point, errors e of the calibrated pixels move
  // the triangulated point by -(sum of J^T J)^-1 (sum of J^T e).
  PerCamera<Eigen::Matrix<double, 2, 3>> slopes;
  Matrix3d normal_matrix = Matrix3d::Zero();
  const std::vector<int> sides = Members(seen.cameras);
  for (const int side : sides) {
    const Pose& camera_from_rig = reference.camera_from_rig[side];
    const Projection at =
        ProjectWithJacobian(reference.cameras[side], camera_from_rig * seen.point);
    probe.pixels[side] = at.pixel;
    slopes[side] = at.d_point * camera_from_rig.rotation;
    normal_matrix += slopes[side].transpose() * slopes[side];
  }
  if (sides.size() == 1) {
    // One camera says nothing along its ray. This makes the matrix regular, and changes nothing
    // across the ray.
    const Vector3d ray = seen.point.normalized();
    normal_matrix += normal_matrix.trace() * ray * ray.transpose();
  }
  const Matrix3d inverse = normal_matrix.inverse();
  for (const int side : sides) probe.directions[side] = -slopes[side] * inverse;
  return probe;
}

Probe EpipolarProbe(const Rig& reference, const Vector3d& point, CameraPair pair) {
  Probe probe{.point = point, .pixels = {}, .directions = {}};
  const Vector3d first = reference.Position(pair[0]);
  const Vector3d across = (point - first).cross(reference.Position(pair[1]) - first);
  for (const int side : pair) {
    const Pose& camera_from_rig = reference.camera_from_rig[side];
    const Projection at = ProjectWithJacobian(reference.cameras[side], camera_from_rig * point);
    // The epipolar plane's image runs along the line, and the direction is scaled so that a move
    // out of that plane counts the same in both cameras.
    const Eigen::Matrix<double, 2, 3> slope = at.d_point * camera_from_rig.rotation;
    const Vector2d along = slope * across.cross(point - reference.Position(side));
    const Vector2d normal(-along.y(), along.x());
    probe.pixels[side] = at.pixel;
    probe.directions[side] = (side == pair[0] ? -1 : 1) * normal / normal.dot(slope * across);
  }
  const double length = probe.directions[pair[1]].norm();
  for (const int side : pair) probe.directions[side] /= length;
  return probe;
}

Readings Read(std::span<const Probe> probes, const Rig& rig, const RigLayout& layout) {
  std::vector<ViewProjector> projectors;
  projectors.reserve(rig.cameras.size());
  for (const int side : rig.Sides()) projectors.emplace_back(rig, side, Pose());
  int total = 0;
  for (const Probe& probe : probes) total += MeasureCount(probe);
  Readings readings{.values = Eigen::VectorXd::Zero(total),
                    .slopes = Eigen::MatrixXd::Zero(layout.count, total)};
  int first = 0;
  for (const Probe& probe : probes) {
    const int count = MeasureCount(probe);
    for (const int side : rig.Sides()) {
      const auto& directions = probe.directions[side];
      if (directions.cols() == 0) continue;
      const PointJacobian at = projectors[side].Linearise(probe.point);
      for (int i = 0; i < count; ++i)
        readings.values[first + i] += directions.col(i).dot(at.pixel - probe.pixels[side]);
      AddRigSlope(rig, layout, side, at, directions, readings.slopes.middleCols(first, count));
    }
    first += count;
  }
  return readings;
}

ShapeGauge::ShapeGauge(Rig reference, const Volume& volume)
    : reference_(std::move(reference)),
      points_(SampleSeen(reference_, volume)),
      probes_(PositionProbes(reference_, points_)) {
  if (points_.size() < 4) RejectVolume(volume);
  const Eigen::MatrixXd motions = RigidMotions(points_);
  const std::optional<Eigen::MatrixXd> fit =
      SolvePositiveDefinite(TransposeTimes(motions, motions), motions.transpose());
  if (!fit) RejectVolume(volume);
  motion_from_errors_ = fit->transpose();
}

Eigen::MatrixXd ShapeGauge::RigidMotions(std::span<const SeenPoint> points) const {
  const bool shifts = reference_.CameraCount() > 1;
  Vector3d centre = Vector3d::Zero();
  for (const SeenPoint& seen : points_)
    centre += (shifts ? 1.0 : 0.0) / Count(points_) * seen.point;
  Eigen::MatrixXd motions(3 * Count(points), shifts ? 6 : 3);
  for (Eigen::Index i = 0; i < Count(points); ++i) {
    motions.block<3, 3>(3 * i, 0) = -Skew(points[i].point - centre);
    if (shifts) motions.block<3, 3>(3 * i, 3).setIdentity();
  }
  return motions;
}

Readings ShapeGauge::Of(const Rig& rig, const RigLayout& layout) const {
  Readings errors = Read(probes_, rig, layout);
  Subtract(errors, motion_from_errors_, RigidMotions(points_), errors);
  const double to_mean = 1 / std::sqrt(Count(points_));
  errors.values *= to_mean;
  errors.slopes *= to_mean;
  return errors;
}

Readings ShapeGauge::At(std::span<const SeenPoint> points, const Rig& rig,
                        const RigLayout& layout) const {
  Readings errors = Read(PositionProbes(reference_, points), rig, layout);
  Subtract(Read(probes_, rig, layout), motion_from_errors_, RigidMotions(points), errors);
  return errors;
}

std::optional<std::vector<Vector3d>> MeasuredBy(const Rig& estimate, const Rig& truth,
                                                std::span<const SeenPoint> points) {
  std::vector<Vector3d> measured;
  PerCamera<Vector2d> pixels;
  pixels.fill(Vector2d::Zero());
  for (const auto& [point, cameras] : points) {
    for (const int side : Members(cameras))
      pixels[side] = Project(truth.cameras[side], truth.camera_from_rig[side] * point);
    const bool alone = cameras.count() == 1;
    const std::optional<Vector3d> found =
        alone ? Unproject(estimate.cameras[0], pixels[0]) : Triangulate(estimate, pixels, cameras);
    if (!found) return std::nullopt;
    measured.emplace_back((alone ? point.norm() : 1) * *found);
  }
  return measured;
}

double ShapeMisfitUm(std::span<const Vector3d> measured, std::span<const Vector3d> truth,
                     int camera_count) {
  if (truth.empty()) return std::numeric_limits<double>::infinity();
  Matrix3d moment = Matrix3d::Zero();
  for (int i = 0; i < Count(truth); ++i) moment += truth[i] * measured[i].transpose();
  const Pose best_fit =
      camera_count > 1 ? FitRigidMotion(measured, truth) : Pose{NearestRotation(moment)};
  double squared_mm = 0;
  for (int i = 0; i < Count(truth); ++i)
    squared_mm += (best_fit * measured[i] - truth[i]).squaredNorm();
  return 1000 * std::sqrt(squared_mm / Count(truth));
}

double ShapeDifferenceUm(const Rig& estimate, const Rig& truth, const Volume& volume) {
  const std::vector<SeenPoint> seen = SampleSeen(truth, volume);
  const std::optional<std::vector<Vector3d>> measured = MeasuredBy(estimate, truth, seen);
  if (!measured) return std::numeric_limits<double>::infinity();
  return ShapeMisfitUm(*measured, PointsOf(seen), truth.CameraCount());
}

}  // namespace ghostboard
