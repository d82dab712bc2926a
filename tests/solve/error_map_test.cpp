#include "core/solve/error_map.h"

#include "tests/support/fixtures.h"

namespace ghostboard {

TEST(ErrorMap, AveragesToTheShapeErrorAndRisesTowardsTheCorners) {
  const Calibration calibration = Calibrate(RandomObservations(SmallRig(), 10, 0.05, 1));
  const ErrorMap map = MapShapeErrors(calibration, 32)[kLeft];
  double squared = 0;
  int count = 0;
  for (const std::optional<double>& error_um : map.errors_um) {
    squared += Square(error_um.value_or(0));
    count += error_um ? 1 : 0;
  }
  EXPECT_NEAR(std::sqrt(squared / count) / calibration.shape_error_um, 1, 0.15);
  EXPECT_GT(map.range_um.max, 2 * map.errors_um[12 * 32 + 16].value());
}

}  // namespace ghostboard
