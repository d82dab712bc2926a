#include "core/geometry/camera.h"

#include <cmath>

#include "core/geometry/correction_field.h"

namespace ghostboard {
namespace {

// Both lens functions give the distorted point on the plane z = 1 and, when asked, its derivatives
// by the point and by the distortion terms. ProjectThrough scales those to pixels.

/// With (x, y) = (X, Y) / Z and r^2 = x^2 + y^2, the distorted point is
///
///   (x, y) (1 + k1 r^2 + k2 r^4 + k3 r^6) / (1 + k4 r^2 + k5 r^4 + k6 r^6)
///     + p1 (2 x y, r^2 + 2 y^2) + p2 (r^2 + 2 x^2, 2 x y).
template <bool kWithJacobian>
void DistortRational(const Camera& camera, const Vector3d& point, Projection& out) {
  const auto [k1, k2, p1, p2, k3, k4, k5, k6] = camera.distortion;
  const double inverse_z = 1 / point.z();
  const double x = point.x() * inverse_z;
  const double y = point.y() * inverse_z;
  const double r2 = x * x + y * y;
  const double inverse_below = 1 / (1 + r2 * (k4 + r2 * (k5 + r2 * k6)));
  const double gain = (1 + r2 * (k1 + r2 * (k2 + r2 * k3))) * inverse_below;
  const Vector2d d_p1(2 * x * y, r2 + 2 * y * y);
  const Vector2d d_p2(r2 + 2 * x * x, 2 * x * y);
  out.pixel = gain * Vector2d(x, y) + p1 * d_p1 + p2 * d_p2;
  if constexpr (kWithJacobian) {
    const double d_gain =
        (k1 + r2 * (2 * k2 + 3 * k3 * r2) - gain * (k4 + r2 * (2 * k5 + 3 * k6 * r2))) *
        inverse_below;
    const double mixed = 2 * (x * y * d_gain + p1 * x + p2 * y);
    const Vector2d d_x(gain + 2 * x * x * d_gain + 2 * p1 * y + 6 * p2 * x, mixed);
    const Vector2d d_y(mixed, gain + 2 * y * y * d_gain + 6 * p1 * y + 2 * p2 * x);
    out.d_point.col(0) = d_x * inverse_z;
    out.d_point.col(1) = d_y * inverse_z;
    out.d_point.col(2) = -(x * d_x + y * d_y) * inverse_z;
    out.d_intrinsics.col(intrinsic::kP1) = d_p1;
    out.d_intrinsics.col(intrinsic::kP2) = d_p2;
    constexpr std::array kAbove = {intrinsic::kK1, intrinsic::kK2, intrinsic::kK3};
    constexpr std::array kBelow = {intrinsic::kK4, intrinsic::kK5, intrinsic::kK6};
    Vector2d d_term = Vector2d(x, y) * inverse_below;
    for (int order = 0; order < 3; ++order) {
      d_term *= r2;
      out.d_intrinsics.col(kAbove[order]) = d_term;
      out.d_intrinsics.col(kBelow[order]) = -gain * d_term;
    }
  }
}

/// A ray at the angle a from the axis lands at the radius a (1 + k1 a^2 + ... + k4 a^8).
template <bool kWithJacobian>
void DistortFisheye(const Camera& camera, const Vector3d& point, Projection& out) {
  const std::array<double, kDistortionCount>& k = camera.distortion;
  // On the axis any direction serves, and a tiny radius gives the right limits.
  const double radius = std::max(point.head<2>().norm(), 1e-12 * std::abs(point.z()));
  const Vector2d direction = point.head<2>() / radius;
  const double angle = std::atan2(radius, point.z());
  const double a2 = angle * angle;
  const double distorted = angle * (1 + a2 * (k[0] + a2 * (k[1] + a2 * (k[2] + a2 * k[3]))));
  out.pixel = distorted * direction;
  if constexpr (kWithJacobian) {
    const double slope = 1 + a2 * (3 * k[0] + a2 * (5 * k[1] + a2 * (7 * k[2] + a2 * 9 * k[3])));
    const double along = slope / point.squaredNorm();
    const Eigen::Matrix2d radial = direction * direction.transpose();
    out.d_point.leftCols<2>() =
        along * point.z() * radial + distorted / radius * (Eigen::Matrix2d::Identity() - radial);
    out.d_point.col(2) = -along * radius * direction;
    Vector2d d_term = angle * direction;
    for (int order = 0; order < 4; ++order) {
      d_term *= a2;
      out.d_intrinsics.col(kPinholeCount + order) = d_term;
    }
    out.d_intrinsics.rightCols<4>().setZero();
  }
}

template <bool kWithJacobian>
Projection ProjectThrough(const Camera& camera, const Vector3d& point) {
  Projection out;
  if (camera.lens == LensModel::kFisheye) {
    DistortFisheye<kWithJacobian>(camera, point, out);
  } else {
    DistortRational<kWithJacobian>(camera, point, out);
  }
  const Vector2d focal(camera.fx, camera.fy);
  if constexpr (kWithJacobian) {
    out.d_point.array().colwise() *= focal.array();
    out.d_intrinsics.rightCols<kDistortionCount>().array().colwise() *= focal.array();
    out.d_intrinsics.leftCols<kPinholeCount>() << out.pixel.x(), 0, 1, 0, 0, out.pixel.y(), 0, 1;
  }
  if (camera.skew != 0) {
    if constexpr (kWithJacobian) {
      const double shear = camera.skew / camera.fy;
      auto d_terms = out.d_intrinsics.rightCols<kDistortionCount>();
      out.d_point.row(0) += shear * out.d_point.row(1);
      d_terms.row(0) += shear * d_terms.row(1);
    }
    out.pixel.x() += camera.skew / camera.fx * out.pixel.y();
  }
  out.pixel = out.pixel.cwiseProduct(focal) + Vector2d(camera.cx, camera.cy);
  out.lens_pixel = out.pixel;
  if (camera.field.size() > 0) {
    const FieldShift field = ShiftAt(camera, out.pixel);
    out.pixel += field.shift_px;
    if constexpr (kWithJacobian) {
      out.d_point += (field.slope * out.d_point).eval();
      out.d_intrinsics += field.slope.lazyProduct(out.d_intrinsics).eval();
    }
  }
  return out;
}

}  // namespace

Intrinsics Camera::Parameters() const {
  Intrinsics parameters;
  parameters.head<kPinholeCount>() << fx, fy, cx, cy;
  std::ranges::copy(distortion, parameters.data() + kPinholeCount);
  return parameters;
}

void Camera::SetParameters(const Intrinsics& parameters) {
  fx = parameters[0];
  fy = parameters[1];
  cx = parameters[2];
  cy = parameters[3];
  std::copy_n(parameters.data() + kPinholeCount, kDistortionCount, distortion.begin());
}

Camera IdealCamera(ImageSize size, LensModel lens, double focal_px) {
  return {.size = size,
          .lens = lens,
          .fx = focal_px,
          .fy = focal_px,
          .cx = size.Centre().x(),
          .cy = size.Centre().y()};
}

Vector2d Project(const Camera& camera, const Vector3d& point) {
  return ProjectThrough<false>(camera, point).pixel;
}

bool IsPastPole(const Camera& camera, const Vector3d& point) {
  if (camera.lens != LensModel::kRational) return false;
  const auto [k1, k2, p1, p2, k3, k4, k5, k6] = camera.distortion;
  const double r2 = point.hnormalized().squaredNorm();
  return 1 + r2 * (k4 + r2 * (k5 + r2 * k6)) <= 0;
}

Projection ProjectWithJacobian(const Camera& camera, const Vector3d& point) {
  return ProjectThrough<true>(camera, point);
}

std::optional<Vector3d> Unproject(const Camera& camera, const Vector2d& pixel) {
  // Newton's method over the sphere, outwards from the axis in steps too short to jump a fold.
  constexpr double kLongestStepRad = 0.25;
  constexpr int kMostIterations = 50;
  Vector3d ray = Vector3d::UnitZ();
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    if (ray.z() <= 0 && camera.lens != LensModel::kFisheye) break;
    const Projection at = ProjectWithJacobian(camera, ray);
    const Vector2d miss = pixel - at.pixel;
    if (miss.squaredNorm() < 1e-18) return ray;
    Eigen::Matrix<double, 3, 2> tangent;
    tangent.col(0) = ray.unitOrthogonal();
    tangent.col(1) = ray.cross(tangent.col(0));
    const Eigen::Matrix2d slope = at.d_point * tangent;
    if (!(slope.determinant() > 0)) break;
    const Vector2d step = slope.inverse() * miss;
    ray = (ray + tangent * step * std::min(1.0, kLongestStepRad / step.norm())).normalized();
  }
  return std::nullopt;
}

}  // namespace ghostboard
