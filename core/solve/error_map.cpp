#include "core/solve/error_map.h"

#include <algorithm>
#include <cmath>

#include "core/base/parallel.h"
#include "core/geometry/field_of_view.h"
#include "core/geometry/shape_error.h"
#include "core/solve/assessment.h"

namespace ghostboard {

namespace {

ErrorMap MapShapeError(const Calibration& calibration, const ShapeGauge& gauge, int side,
                       int cells_on_longer_side) {
  const Rig& rig = calibration.model->bundle.rig;
  const Camera& camera = rig.cameras[side];
  ErrorMap map;
  map.cell_px = static_cast<double>(camera.size.Longest()) / cells_on_longer_side;
  const auto cells = [&](int pixels) {
    return static_cast<int>(std::ceil(pixels / map.cell_px - 1e-9));
  };
  map.cells = {cells(camera.size.width), cells(camera.size.height)};
  map.errors_um.resize(static_cast<std::size_t>(map.cells.width) * map.cells.height);

  const Pose left_from_camera = rig.camera_from_rig[side].Inverse();
  const Overlap overlap(rig);
  // Of two cameras, both maps are of one plane.
  const int square_to = rig.CameraCount() == 2 ? kLeft : side;
  const Pose plane_from_camera = rig.SecondFromFirst({side, square_to});
  const double depth_mm = DepthsIn(rig, calibration.volume, square_to).At(0.5);
  std::vector<SeenPoint> points;
  std::vector<int> places;
  for (int place = 0; place < Count(map.errors_um); ++place) {
    const int row = place / map.cells.width;
    const std::optional<Vector3d> ray =
        Unproject(camera, map.cell_px * Vector2d(place % map.cells.width + 0.5, row + 0.5));
    if (!ray) continue;
    const double range_mm =
        (depth_mm - plane_from_camera.translation.z()) / (plane_from_camera.rotation * *ray).z();
    const Vector3d point = left_from_camera * (range_mm * *ray);
    const CameraSet cameras = overlap.Beside(side, point);
    if (!(range_mm > 0) || !AreEnough(cameras, rig.CameraCount())) continue;
    points.push_back({point, cameras});
    places.push_back(place);
  }
  if (points.empty()) return map;

  const Posterior& posterior = *calibration.assessment->posterior;
  const Eigen::MatrixXd slopes = gauge.At(points, rig, posterior.InRig()).slopes;
  const Rig ordinary = RigAtPairs(calibration);
  // Of each coordinate: s^T Sigma s for its slopes s, plus the ordinary rig's squared misfit.
  const Eigen::VectorXd variances =
      Times(posterior.RigCovariance(), slopes).cwiseProduct(slopes).colwise().sum().transpose() +
      gauge.At(points, ordinary, RigLayout(ordinary, IntrinsicsAre::kFixed)).values.cwiseAbs2();
  std::vector<double> errors_um(points.size());
  for (int i = 0; i < Count(points); ++i)
    map.errors_um[places[i]] = errors_um[i] =
        std::hypot(1000 * std::sqrt(variances.segment<3>(Eigen::Index{3} * i).sum()),
                   calibration.budget_um[Source::kBump]);
  map.range_um = {std::ranges::min(errors_um), std::ranges::max(errors_um)};
  return map;
}

}  // namespace

std::vector<ErrorMap> MapShapeErrors(const Calibration& calibration, int cells_on_longer_side) {
  const ShapeGauge gauge(calibration.model->bundle.rig, calibration.volume);
  std::vector<ErrorMap> maps(calibration.rig.cameras.size());
  ParallelFor(Count(maps), [&](int side) {
    maps[side] = MapShapeError(calibration, gauge, side, cells_on_longer_side);
  });
  Interval range_um = maps[0].range_um;
  for (const ErrorMap& map : maps)
    range_um = {std::min(range_um.min, map.range_um.min), std::max(range_um.max, map.range_um.max)};
  for (ErrorMap& map : maps) map.range_um = range_um;
  return maps;
}

Vector3d HeatColour(double share) {
  const std::array<Vector3d, 4> stops = {Vector3d(0.08, 0.16, 0.36), Vector3d(0.20, 0.42, 0.62),
                                         Vector3d(0.72, 0.64, 0.42), Vector3d(1.0, 0.92, 0.35)};
  const double position = (Count(stops) - 1) * std::fmin(std::fmax(share, 0.0), 1.0);
  const int first = std::min(static_cast<int>(position), Count(stops) - 2);
  return stops[first] + (position - first) * (stops[first + 1] - stops[first]);
}

}  // namespace ghostboard
