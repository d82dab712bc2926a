#pragma once

#include <span>
#include <vector>

#include "core/geometry/common_view.h"
#include "core/geometry/least_squares.h"
#include "core/geometry/rig_layout.h"

// How far one rig's measurements lie from another's. A shape error is the RMS 3D error of points
// across the measurement volume, less the rigid motion that fits it best, since moving a whole
// measurement does not deform it. One camera measures only rays: its error is theirs where they
// cross the volume, less the turn of the camera that fits it best.

namespace ghostboard {

/// Some linear measures of how far a rig's pixels of one point lie from a reference rig's.
struct Probe {
  Vector3d point;
  PerCamera<Vector2d> pixels;  ///< The reference's.
  /// Measure i is the sum over the cameras of column i times the pixel's difference. A camera that
  /// does not see the point has no columns.
  PerCamera<Eigen::Matrix<double, 2, Eigen::Dynamic, Eigen::ColMajor, 2, 3>> directions;
};

/// Measures the error of the triangulated point, in x, y and z. One camera's is the error across
/// its ray.
Probe PositionProbe(const Rig& reference, const SeenPoint& seen);

/// Measures the part of two pixels' errors that no move of the point explains, as a distance from
/// the epipolar line.
Probe EpipolarProbe(const Rig& reference, const Vector3d& point, CameraPair pair = kSides);

Readings Read(std::span<const Probe> probes, const Rig& rig, const RigLayout& layout);

/// The shape error of any rig against a reference rig, to first order in their pixels' difference.
class ShapeGauge {
 public:
  /// Throws InputError if the cameras have no common view in the volume.
  ShapeGauge(Rig reference, const Volume& volume);

  [[nodiscard]] const std::vector<SeenPoint>& Points() const { return points_; }

  /// The length of the values is the shape error in mm. With S the slopes, W = S S^T turns the
  /// parameters' covariance into the mean squared shape error, trace(W Sigma).
  [[nodiscard]] Readings Of(const Rig& rig, const RigLayout& layout) const;

  /// The errors in mm at other points, three for each, less the rigid motion of the volume.
  [[nodiscard]] Readings At(std::span<const SeenPoint> points, const Rig& rig,
                            const RigLayout& layout) const;

 private:
  /// A row for each coordinate, and a column for each way of moving rigidly.
  [[nodiscard]] Eigen::MatrixXd RigidMotions(std::span<const SeenPoint> points) const;

  Rig reference_;
  std::vector<SeenPoint> points_;
  std::vector<Probe> probes_;
  Eigen::MatrixXd motion_from_errors_;  ///< The least-squares fit, transposed.
};

/// Where one rig puts some points when another sees them. Empty if it cannot triangulate them all.
std::optional<std::vector<Vector3d>> MeasuredBy(const Rig& estimate, const Rig& truth,
                                                std::span<const SeenPoint> points);

/// The RMS distance of measured points from the true ones, after the rigid motion that fits best.
/// One camera measures directions only, so its points are only rotated. Infinite for no points.
double ShapeMisfitUm(std::span<const Vector3d> measured, std::span<const Vector3d> truth,
                     int camera_count);

/// The shape error when the true rig sees the volume and the estimated rig triangulates it, without
/// linearising. Infinite if it cannot.
double ShapeDifferenceUm(const Rig& estimate, const Rig& truth, const Volume& volume);

}  // namespace ghostboard
