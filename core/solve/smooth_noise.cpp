#include "core/solve/smooth_noise.h"

#include <cmath>

#include "core/base/random.h"
#include "core/solve/normal_equations.h"
#include "core/solve/prior.h"

namespace ghostboard {
namespace {

/// Orthonormal rows over a view's weighted points, which span those moments. A pose absorbs the
/// lower ones.
Eigen::MatrixXd MomentsOf(const TargetModes& target, const View& view) {
  constexpr int kDegree = 3;
  constexpr int kLower = 3;  // The monomials up to the first degree.
  constexpr int kAll = 10;   // And up to kDegree.
  Eigen::MatrixXd moments(kAll, Count(view));
  for (int i = 0; i < Count(view); ++i)
    moments.col(i) =
        view[i].WeightInFit() * target.Monomials(target.Nominal()[view[i].id], kDegree);
  if (Count(view) < 2 * kAll || !OrthonormaliseRows(moments))
    return Eigen::MatrixXd(0, Count(view));
  return moments.bottomRows(kAll - kLower);
}

}  // namespace

double SmoothNoisePx(const Bundle& bundle) {
  // The fit absorbs trace(Q J H^-1 J^T Q^T) of the moments Q. Hutchinson's estimate of that takes
  // one solve: it is g^T H^-1 g, where g is the gradient if each of the residuals' moments is 1 or
  // -1 at random.
  const std::vector<Vector3d> points = bundle.shape.Points();
  Bundle probed = bundle;
  Random random(1);
  double squares = 0;
  double count = 0;
  for (PosedPair& pair : probed.pairs) {
    for (const int side : bundle.rig.Sides()) {
      View& view = pair.views[side];
      const std::vector<Vector2d> residuals = ViewResiduals(bundle, points, pair, side);
      const Eigen::MatrixXd moments = MomentsOf(*bundle.shape.modes, view);
      Eigen::MatrixXd signs(moments.rows(), 2);
      for (Eigen::Index i = 0; i < signs.size(); ++i) signs(i) = 2 * random.Index(2) - 1;
      const Eigen::MatrixXd wanted = TransposeTimes(moments, signs);
      Eigen::MatrixXd weighted = Eigen::MatrixXd::Zero(Count(view), 2);
      for (int i = 0; i < Count(view); ++i) {
        if (!view[i].kept) continue;
        weighted.row(i) = view[i].weight * residuals[i];
        view[i].pixel += residuals[i] - Vector2d(wanted.row(i)) / view[i].weight;
      }
      squares += Times(moments, weighted).squaredNorm();
      count += static_cast<double>(signs.size());
    }
  }
  const BundleLayout layout(probed);
  BlockEquations equations = Linearise(probed, layout);
  const Eigen::VectorXd gradient = equations.gradient;
  Prior(probed, layout).AddTo(equations, bundle.noise_px);
  const std::optional<BlockFactor> factor = BlockFactor::Of(equations);
  if (!factor) return bundle.noise_px;
  // A few more moments, which show just the usual noise, keep a handful from deciding.
  constexpr double kUsualMoments = 10;
  const double left = std::max(count - Inner(gradient, factor->Solve(gradient)), 0.0);
  return std::sqrt((squares + kUsualMoments * Square(bundle.noise_px)) / (left + kUsualMoments));
}

}  // namespace ghostboard
