#include "core/solve/lens_prior.h"

#include <cmath>

#include "core/base/numbers.h"

namespace ghostboard {

LensPrior PriorFor(const Camera& camera, double stiffness) {
  const double focal = (camera.fx + camera.fy) / 2;
  const Camera ideal = IdealCamera(camera.size, camera.lens, focal);
  const double corner = camera.size.Centre().norm() / focal;
  // The share of its radius by which one term may move the image corner. Wide lenses distort more.
  const double radial = std::max(0.1, std::min(Square(corner), 1.0));
  constexpr double kTangential = 0.02;

  Intrinsics sigma;
  sigma.head<kPinholeCount>() << 2 * focal, 0.1 * focal, 0.3 * camera.size.Longest(),
      0.3 * camera.size.Longest();
  for (int index = kPinholeCount; index < kIntrinsicCount; ++index) {
    const std::string_view name = IntrinsicName(camera.lens, index);
    const int number = name[1] - '0';
    const int order = camera.lens == LensModel::kFisheye ? number : (number - 1) % 3 + 1;
    sigma[index] = name[0] == 'p'
                       ? kTangential / corner
                       : radial / std::pow(corner, 2 * order) / (number > 1 ? stiffness : 1);
  }
  LensPrior prior{sigma.cwiseInverse().asDiagonal(), ideal.Parameters()};
  // The second row is on fy - fx.
  prior.root_information(1, 0) = -prior.root_information(1, 1);
  return prior;
}

}  // namespace ghostboard
