#include "core/solve/summary.h"

#include <cmath>
#include <set>

#include "core/geometry/linear_algebra.h"
#include "core/solve/cross_validation.h"

namespace ghostboard {
namespace {

struct ErrorSums {
  double reprojection = 0;
  double epipolar = 0;
  double triangulation = 0;
  int points = 0;
  int matches = 0;

  void Add(const StereoRig& rig, const std::vector<Vector3d>& target_points,
           const PosedPair& pair) {
    for (const int side : kSides) {
      for (const Vector2d& residual : ViewResiduals(rig, target_points, pair, side)) {
        reprojection += residual.squaredNorm();
        ++points;
      }
    }
    for (const Match& match : Matches(pair.views)) {
      const std::optional<double> distance_px = EpipolarDistancePx(rig, match.pixels);
      const std::optional<Vector3d> point = Triangulate(rig, match.pixels);
      if (!distance_px || !point) continue;
      epipolar += Square(*distance_px);
      triangulation += (*point - pair.left_from_target * target_points[match.id]).norm();
      ++matches;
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
    return {std::sqrt(reprojection / points), std::sqrt(epipolar / stereo), triangulation / stereo};
  }
};

std::vector<PointResult> PointResults(const StereoRig& rig, const std::vector<Vector3d>& points,
                                      const PosedPair& all, const View& kept, int side) {
  std::set<int> kept_ids;
  for (const ImagePoint& point : kept) kept_ids.insert(point.id);
  const std::vector<Vector2d> residuals = ViewResiduals(rig, points, all, side);
  std::vector<PointResult> results;
  for (int i = 0; i < Count(residuals); ++i) {
    const ImagePoint& point = all.views[side][i];
    results.push_back({point.id, point.pixel, residuals[i], kept_ids.contains(point.id)});
  }
  return results;
}

double WeightedSquaredError(const Bundle& bundle) {
  const std::vector<Vector3d> points = bundle.shape.Points();
  double sum = 0;
  for (const PosedPair& pair : bundle.pairs) {
    for (const double error : PairErrors(bundle.rig, points, pair)) sum += Square(error);
  }
  return sum;
}

/// The noise that the residuals show, allowing for what the fit has absorbed.
double ResidualNoisePx(const Bundle& bundle) {
  const double squared_error = WeightedSquaredError(bundle);
  constexpr int kSimilarityCount = 7;
  const int shape_count = bundle.shape.Model() == ShapeModel::kFree
                              ? 3 * Count(SeenIds(bundle)) - kSimilarityCount
                              : Count(bundle.shape.Parameters());
  const int unknowns =
      Count(FreeParameters(bundle.rig, bundle.intrinsics)) + 6 * Count(bundle.pairs) + shape_count;
  return std::sqrt(squared_error / std::max(2 * ImagePointCount(bundle) - unknowns, 1));
}

/// The noise that the pairs' disagreement shows. Errors that the points of a pair share (a target
/// that flexed, a lag between the cameras, a glancing light) do not average away as noise does;
/// they make pairs pull the parameters harder than the residuals account for. This compares the
/// pull, sum g' H^-1 g, with its expectation under independent noise of one pixel. It is the
/// rougher estimate, so `residual_px` stands unless it is clearly the larger.
double NoiseAllowingForPairs(const Bundle& bundle, double residual_px) {
  const std::vector<int> free = FreeParameters(bundle.rig, bundle.intrinsics);
  std::vector<Quadratic> pairs;
  Quadratic all = PriorEquations(bundle, ShapeIs::kHeld);
  for (int index = 0; index < Count(bundle.pairs); ++index) {
    all += pairs.emplace_back(PairEquations(bundle, std::array{index}, ShapeIs::kHeld));
  }
  const std::optional<Eigen::MatrixXd> inverse =
      InvertPositiveDefinite(all.information(free, free));
  if (!inverse) return residual_px;
  double pull = 0;
  double expected = 0;
  double variance = 0;
  for (const Quadratic& pair : pairs) {
    const Eigen::VectorXd gradient = pair.gradient(free);
    const Eigen::MatrixXd information = pair.information(free, free);
    const Eigen::MatrixXd leverage = *inverse * information;
    pull += gradient.dot(*inverse * gradient);
    const Eigen::MatrixXd share = leverage - leverage * leverage;
    expected += share.trace();
    // Twice a chi-square's, because the pulls of few pairs are tied to each other.
    variance += 4 * share.cwiseProduct(share.transpose()).sum();
  }
  const double by_chance = std::max(Square(1.3) * expected, expected + 3 * std::sqrt(variance));
  return expected > 0.01 && pull > by_chance * Square(residual_px) ? std::sqrt(pull / expected)
                                                                   : residual_px;
}

}  // namespace

Calibration Summarise(const Bundle& fitted, const Bundle& all) {
  Calibration calibration;
  calibration.rig = fitted.rig;
  calibration.intrinsics = fitted.intrinsics;
  calibration.target = fitted.shape.Drawing();
  calibration.shape = fitted.shape.Model();
  calibration.target_points = fitted.shape.Points();

  ErrorSums total;
  for (int index = 0; index < Count(fitted.pairs); ++index) {
    const PosedPair& pair = fitted.pairs[index];
    ErrorSums sums;
    sums.Add(fitted.rig, calibration.target_points, pair);
    total.Add(sums);
    PairResult result{pair.name, pair.left_from_target, {}, sums.Errors(), pair.blur_px};
    for (const int side : kSides) {
      result.points[side] = PointResults(fitted.rig, calibration.target_points, all.pairs[index],
                                         pair.views[side], side);
    }
    calibration.pairs.push_back(std::move(result));
  }
  calibration.errors = total.Errors();
  calibration.pairs_used = StereoPairCount(fitted);
  calibration.points_used = total.points;
  calibration.points_rejected = ImagePointCount(all) - total.points;

  const CrossValidation validation(fitted);
  if (const std::optional<Prediction> prediction = validation.Predict();
      prediction && validation.HoldsPairsOut()) {
    // The prediction is of weighted errors, so it is carried over as a ratio.
    const double fitted_error = WeightedSquaredError(fitted);
    calibration.held_out_rms_px =
        fitted_error > 0 ? calibration.errors.rms_px * std::sqrt(prediction->Total() / fitted_error)
                         : 0;
  }
  calibration.information = validation.AllPairs().value_or(Quadratic()).information;

  calibration.noise_px = NoiseAllowingForPairs(fitted, std::max(ResidualNoisePx(fitted), 1e-9));
  calibration.sigma = Covariance(calibration).diagonal().cwiseSqrt();
  return calibration;
}

}  // namespace ghostboard
