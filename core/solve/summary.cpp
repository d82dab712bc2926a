#include "core/solve/summary.h"

#include <algorithm>
#include <cmath>

#include "core/base/parallel.h"
#include "core/geometry/linear_algebra.h"
#include "core/geometry/shape_error.h"
#include "core/solve/normal_equations.h"
#include "core/solve/posterior.h"

namespace ghostboard {
namespace {

struct ErrorSums {
  double reprojection = 0;
  double epipolar = 0;
  double triangulation = 0;
  int points = 0;
  int matches = 0;

  void Add(const Rig& rig, const std::vector<Vector3d>& target_points, const PairResult& pair) {
    PerCamera<View> kept;
    for (const int side : rig.Sides()) {
      for (const PointResult& point : pair.points[side]) {
        if (!point.kept) continue;
        kept[side].push_back({point.id, point.pixel});
        reprojection += point.residual_px.squaredNorm();
        ++points;
      }
    }
    for (const CameraPair two : PairsAmong(CamerasWith(kept))) {
      for (const Match& match : Matches(kept, two)) {
        const std::optional<double> distance_px = EpipolarDistancePx(rig, match.pixels, two);
        const std::optional<Vector3d> point = Triangulate(rig, match.pixels, two);
        if (!distance_px || !point) continue;
        epipolar += Square(*distance_px);
        triangulation += (*point - pair.left_from_target * target_points[match.id]).norm();
        ++matches;
      }
    }
  }

  void Add(const ErrorSums& other) {
    reprojection += other.reprojection;
    epipolar += other.epipolar;
    triangulation += other.triangulation;
    points += other.points;
    matches += other.matches;
  }

  [[nodiscard]] FitErrors Errors() const {
    const int stereo = std::max(matches, 1);
    return {.rms_px = std::sqrt(reprojection / points),
            .epipolar_rms_px = std::sqrt(epipolar / stereo),
            .triangulation_mm = triangulation / stereo};
  }
};

/// The noise that the residuals show, allowing for what the fit has absorbed.
double ResidualNoisePx(const Bundle& bundle) {
  const BundleLayout layout(bundle);
  // Beside the offsets, the modes add no freedom.
  const int unknowns = layout.count - (layout.offsets.count > 0 ? layout.modes.count : 0);
  return std::sqrt(ReprojectionLoss(bundle, std::nullopt) /
                   std::max(2 * KeptPointCount(bundle) - unknowns, KeptPointCount(bundle) / 2));
}

}  // namespace

void Summarise(std::shared_ptr<const Bundle> reported, Calibration& calibration) {
  calibration.reported = std::move(reported);
  const Bundle& fitted = *calibration.reported;
  calibration.target = fitted.shape.Drawing();
  calibration.target_points = fitted.shape.Points();
  calibration.pairs.resize(fitted.pairs.size());
  std::vector<ErrorSums> sums(fitted.pairs.size());
  ParallelFor(Count(sums), [&](int index) {
    PerCamera<std::vector<Vector2d>> residuals_px;
    for (const int side : fitted.rig.Sides())
      residuals_px[side] =
          ViewResiduals(fitted, calibration.target_points, fitted.pairs[index], side);
    PairResult& pair = calibration.pairs[index];
    pair = ResultOf(fitted.pairs[index], residuals_px);
    sums[index].Add(fitted.rig, calibration.target_points, pair);
    pair.errors = sums[index].Errors();
  });
  ErrorSums total;
  int all_points = 0;
  for (int index = 0; index < Count(sums); ++index) {
    total.Add(sums[index]);
    for (const View& view : fitted.pairs[index].views) all_points += Count(view);
  }
  calibration.errors = total.Errors();
  calibration.pairs_used = UsedPairCount(fitted);
  calibration.points_used = total.points;
  calibration.points_rejected = all_points - total.points;
}

void SetPlainCovariance(const Bundle& plain, Calibration& calibration) {
  const Posterior posterior(plain);
  const Eigen::MatrixXd unit_covariance = posterior.RigCovariance() / Square(plain.noise_px);
  const Eigen::MatrixXd weight =
      Gram(ShapeGauge(plain.rig, calibration.volume).Of(plain.rig, posterior.InRig()).slopes);
  // Noise alone takes the distance from the full model this far in one fit of ten or so.
  constexpr double kByChance = 1.3;
  const double explaining_px =
      calibration.shape_error_um / 1000 / std::sqrt(Inner(weight, unit_covariance));
  constexpr double kAboveZeroPx = 1e-9;
  const double residual_px = std::max(ResidualNoisePx(plain), kAboveZeroPx);
  // Beyond chance, it rises twice as fast as the noise that explains the error, until it meets it.
  calibration.noise_px = std::clamp(residual_px + 2 * (explaining_px - kByChance * residual_px),
                                    residual_px, std::max(explaining_px, residual_px));
  SetCovariance(Square(calibration.noise_px) * unit_covariance, calibration);
}

}  // namespace ghostboard
