#include "core/solve/coverage.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ghostboard {

double Coverage(const Calibration& calibration, int side) {
  // The outline is the convex hull, taken as its extent in many directions.
  constexpr int kDirections = 24;
  Eigen::Matrix<double, kDirections, 2> directions;
  for (int i = 0; i < kDirections; ++i)
    directions.row(i) << std::cos(2 * kPi * i / kDirections), std::sin(2 * kPi * i / kDirections);
  Eigen::Matrix<double, kDirections, 1> extent;
  extent.setConstant(std::numeric_limits<double>::lowest());
  for (const PairResult& pair : calibration.pairs) {
    for (const PointResult& point : pair.points[side]) {
      if (point.kept) extent = extent.cwiseMax(directions * point.pixel);
    }
  }
  const Rig& rig = calibration.rig;
  std::vector<SeenPoint> volume = SampleSeen(rig, calibration.volume);
  std::erase_if(volume, [&](const SeenPoint& seen) { return !seen.cameras[side]; });
  const auto inside = std::ranges::count_if(volume, [&](const SeenPoint& seen) {
    return (directions * Project(rig.cameras[side], rig.camera_from_rig[side] * seen.point) -
            extent)
               .maxCoeff() <= 0;
  });
  return volume.empty() ? 1 : static_cast<double>(inside) / Count(volume);
}

double LeastCoverage(const Calibration& calibration) {
  double least = 1;
  for (const int side : calibration.rig.Sides())
    least = std::min(least, Coverage(calibration, side));
  return least;
}

}  // namespace ghostboard
