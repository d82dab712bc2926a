#include "core/verify/length_check.h"

#include "core/geometry/pose_fit.h"
#include "core/geometry/strain.h"
#include "core/solve/dot_bias.h"
#include "core/solve/rig_start.h"

namespace ghostboard {
namespace {

LengthCheck CompareLengths(const std::vector<Vector3d>& drawn,
                           const std::vector<Vector3d>& measured, double spacing_mm) {
  // The least-squares scale is sum(nominal length) / sum(nominal^2), over each two points.
  double nominal_by_length = 0;
  double nominal_squared = 0;
  double squared_error = 0;
  int count = 0;
  std::vector<double> spacings;
  for (int i = 0; i < Count(drawn); ++i) {
    for (int j = 0; j < i; ++j) {
      const double nominal = (drawn[i] - drawn[j]).norm();
      const double length = (measured[i] - measured[j]).norm();
      nominal_by_length += nominal * length;
      nominal_squared += Square(nominal);
      squared_error += Square(length - nominal);
      ++count;
      if (nominal < 1.01 * spacing_mm) spacings.push_back(length);
    }
  }
  LengthCheck check{.scale_error = nominal_by_length / nominal_squared - 1,
                    .length_rms_mm = std::sqrt(squared_error / count),
                    .flatness_mm = RmsFromPlane(measured)};
  if (!spacings.empty()) {
    const Eigen::ArrayXd values = Eigen::ArrayXd::Map(spacings.data(), Count(spacings));
    check.spacing_mm = values.mean();
    check.spacing_sigma_mm = std::sqrt((values - values.mean()).square().mean());
  }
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
  const std::vector<Symmetry> symmetries = RotationalSymmetries(target);
  views[kRight] = Renumbered(views[kRight],
                             symmetries[RightViewSymmetry(symmetries, rig.RightFromLeft(), poses)]);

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
