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
  return static_cast<int>(
      std::max(probe.directions[kLeft].cols(), probe.directions[kRight].cols()));
}

std::vector<Probe> PositionProbes(const StereoRig& reference, std::span<const Vector3d> points) {
  std::vector<Probe> probes;
  probes.reserve(points.size());
  for (const Vector3d& point : points) probes.push_back(PositionProbe(reference, point));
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

Probe PositionProbe(const StereoRig& reference, const Vector3d& point) {
  Probe probe{point, {}, {}};
  Stereo<Eigen::Matrix<double, 2, 3>> slopes;
  Matrix3d normal_matrix = Matrix3d::Zero();
  for (const int side : kSides) {
    const Pose camera_from_left = reference.CameraFromLeft(side);
    const Projection at = ProjectWithJacobian(reference.cameras[side], camera_from_left * point);
    probe.pixels[side] = at.pixel;
    slopes[side] = at.d_point * camera_from_left.rotation;
    normal_matrix += slopes[side].transpose() * slopes[side];
  }
  const Matrix3d inverse = normal_matrix.inverse();
  for (const int side : kSides) probe.directions[side] = -slopes[side] * inverse;
  return probe;
}

Readings Read(std::span<const Probe> probes, const StereoRig& rig, const RigLayout& layout) {
  const Stereo<ViewProjector> projectors = {ViewProjector(rig, kLeft, {}),
                                            ViewProjector(rig, kRight, {})};
  int total = 0;
  for (const Probe& probe : probes) total += MeasureCount(probe);
  Readings readings{Eigen::VectorXd::Zero(total), Eigen::MatrixXd::Zero(layout.count, total)};
  int first = 0;
  for (const Probe& probe : probes) {
    const int count = MeasureCount(probe);
    for (const int side : kSides) {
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

ShapeGauge::ShapeGauge(StereoRig reference, const Volume& volume)
    : reference_(std::move(reference)),
      points_(SampleVolume(reference_, volume)),
      probes_(PositionProbes(reference_, points_)) {
  if (points_.size() < 4) RejectVolume(volume);
  const Eigen::MatrixXd motions = RigidMotions(points_);
  const std::optional<Eigen::MatrixXd> fit =
      SolvePositiveDefinite(TransposeTimes(motions, motions), motions.transpose());
  if (!fit) RejectVolume(volume);
  motion_from_errors_ = fit->transpose();
}

Eigen::MatrixXd ShapeGauge::RigidMotions(std::span<const Vector3d> points) const {
  const Vector3d centre = Centroid(points_);
  Eigen::MatrixXd motions(3 * Count(points), 6);
  for (Eigen::Index i = 0; i < Count(points); ++i) {
    motions.block<3, 3>(3 * i, 0) = -Skew(points[i] - centre);
    motions.block<3, 3>(3 * i, 3).setIdentity();
  }
  return motions;
}

Readings ShapeGauge::Of(const StereoRig& rig, const RigLayout& layout) const {
  Readings errors = Read(probes_, rig, layout);
  Subtract(errors, motion_from_errors_, RigidMotions(points_), errors);
  const double to_mean = 1 / std::sqrt(Count(points_));
  errors.values *= to_mean;
  errors.slopes *= to_mean;
  return errors;
}

Readings ShapeGauge::At(std::span<const Vector3d> points, const StereoRig& rig,
                        const RigLayout& layout) const {
  Readings errors = Read(PositionProbes(reference_, points), rig, layout);
  Subtract(Read(probes_, rig, layout), motion_from_errors_, RigidMotions(points), errors);
  return errors;
}

std::optional<std::vector<Vector3d>> MeasuredBy(const StereoRig& estimate, const StereoRig& truth,
                                                std::span<const Vector3d> points) {
  std::vector<Vector3d> measured;
  for (const Vector3d& point : points) {
    const std::optional<Vector3d> found =
        Triangulate(estimate, {Project(truth.cameras[kLeft], point),
                               Project(truth.cameras[kRight], truth.right_from_left * point)});
    if (!found) return std::nullopt;
    measured.push_back(*found);
  }
  return measured;
}

double ShapeDifferenceUm(const StereoRig& estimate, const StereoRig& truth, const Volume& volume) {
  const std::vector<Vector3d> points = SampleVolume(truth, volume);
  const std::optional<std::vector<Vector3d>> measured = MeasuredBy(estimate, truth, points);
  if (points.empty() || !measured) return std::numeric_limits<double>::infinity();
  const Pose best_fit = FitRigidMotion(*measured, points);
  double squared_mm = 0;
  for (int i = 0; i < Count(points); ++i)
    squared_mm += (best_fit * (*measured)[i] - points[i]).squaredNorm();
  return 1000 * std::sqrt(squared_mm / Count(points));
}

}  // namespace ghostboard
