#include "core/verify/length_check.h"

#include "core/geometry/linear_algebra.h"
#include "core/geometry/pose_fit.h"
#include "core/geometry/strain.h"
#include "core/solve/dot_bias.h"
#include "core/solve/rig_start.h"

namespace ghostboard {
namespace {

LengthCheck CompareLengths(const std::vector<Vector3d>& drawn,
                           const std::vector<Vector3d>& measured, double spacing_mm) {
  Eigen::Array2d products = Eigen::Array2d::Zero();  // Drawn times measured, and times itself.
  Eigen::Array2d errors = Eigen::Array2d::Zero();    // Their count, and the sum of their squares.
  std::vector<double> spacings;
  for (int i = 0; i < Count(drawn); ++i) {
    for (int j = 0; j < i; ++j) {
      const double nominal = (drawn[i] - drawn[j]).norm();
      const double length = (measured[i] - measured[j]).norm();
      products += nominal * Eigen::Array2d(length, nominal);
      errors += Eigen::Array2d(1, Square(length - nominal));
      if (nominal < 1.01 * spacing_mm) spacings.push_back(length);
    }
  }
  LengthCheck check{products[0] / products[1] - 1, std::sqrt(errors[1] / errors[0])};
  if (!spacings.empty()) {
    const Eigen::ArrayXd values = Eigen::ArrayXd::Map(spacings.data(), Count(spacings));
    check.spacing_mm = values.mean();
    check.spacing_sigma_mm = std::sqrt((values - values.mean()).square().mean());
  }
  const Vector3d normal = PrincipalAxes(measured).row(2);
  const Vector3d centre = Centroid(measured);
  for (const Vector3d& point : measured) check.flatness_mm += Square(normal.dot(point - centre));
  check.flatness_mm = std::sqrt(check.flatness_mm / Count(measured));
  return check;
}

}  // namespace

std::optional<TargetCheck> CheckTarget(const Rig& rig, const Target& target,
                                       PerCamera<View> views) {
  constexpr int kFewestPoints = 8;
  const std::vector<Vector3d> points = TargetPoints(target);
  Stereo<Pose> poses;
  for (const int side : kSides) {
    const Camera& camera = rig.cameras[side];
    const std::optional<PoseFit> fit = FitViewPose(camera, points, views[side]);
    if (!fit) return std::nullopt;
    poses[side] = fit->pose;
    for (ImagePoint& point : views[side]) {
      if (target.dot_mm > 0)
        point.pixel -= DotBias(camera, fit->pose, points[point.id], target.dot_mm);
    }
  }
  const std::vector<Symmetry> turns = RotationalSymmetries(target);
  views[kRight] =
      Renumbered(views[kRight], turns[RightViewTurn(turns, rig.RightFromLeft(), poses)]);

  std::vector<PixelPair> matches;
  std::vector<Vector3d> drawn;
  std::vector<Vector3d> measured;
  for (const Match& match : Matches(views)) {
    const std::optional<Vector3d> point = Triangulate(rig, match.pixels);
    if (!point) continue;
    matches.push_back(match.pixels);
    drawn.push_back(points[match.id]);
    measured.push_back(*point);
  }
  if (Count(matches) < kFewestPoints) return std::nullopt;
  return TargetCheck{CheckEpipolar(rig, matches),
                     CompareLengths(drawn, measured, PointSpacingMm(target))};
}

}  // namespace ghostboard
