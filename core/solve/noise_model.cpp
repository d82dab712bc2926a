#include "core/solve/noise_model.h"

#include <algorithm>
#include <cmath>

#include "core/solve/block_equations.h"

// Half the squared length of a 2D Gaussian error is exponential about the variance. So the model is
// a generalised linear one with a logarithmic link, in which each point has a Fisher information of
// 1 (McCullagh and Nelder, "Generalized Linear Models", chapter 8).

namespace ghostboard {
namespace {

/// No point counts as more than 4.5 times as noisy or as sharp as the usual one.
constexpr double kMostLogVariance = 3;
/// The priors, in the logarithm of the variance.
constexpr double kSlopeSigma = 0.5;
constexpr double kViewSigma = 0.2;

struct ViewNoise {
  View* view = nullptr;
  Eigen::MatrixXd traits;     ///< A column for each point, less the usual.
  Eigen::VectorXd variances;  ///< As each residual shows it, over the mean of all.
  Eigen::VectorXd kept;       ///< 1 or 0.
  double own = 0;             ///< The logarithm of the view's own factor.
};

std::vector<ViewNoise> Gather(Bundle& bundle, NoiseModel& model) {
  const std::vector<Vector3d> points = bundle.shape.Points();
  const double count = KeptPointCount(bundle);
  std::vector<ViewNoise> views;
  double mean_variance = Square(kLeastNoisePx);
  for (PosedPair& pair : bundle.pairs) {
    for (const int side : bundle.rig.Sides()) {
      const std::vector<double> errors = ViewErrors(bundle, points, pair, side);
      const int size = Count(errors);
      ViewNoise& noise =
          views.emplace_back(ViewNoise{.view = &pair.views[side],
                                       .traits = Eigen::MatrixXd(NoiseModel::kTraitCount, size),
                                       .variances = Eigen::VectorXd(size),
                                       .kept = Eigen::VectorXd(size)});
      for (int i = 0; i < size; ++i) {
        const ImagePoint& seen = pair.views[side][i];
        noise.traits.col(i) =
            model.TraitsOf(bundle.rig, side, pair.left_from_target, points[seen.id]);
        noise.variances[i] = Square(errors[i]);
        noise.kept[i] = seen.kept ? 1 : 0;
      }
      model.usual += Times(noise.traits, noise.kept) / count;
      mean_variance += noise.variances.dot(noise.kept) / count;
    }
  }
  for (ViewNoise& noise : views) {
    noise.traits.colwise() -= model.usual;
    noise.variances = (noise.variances.array() + Square(kLeastNoisePx)) / mean_variance;
  }
  return views;
}

Eigen::VectorXd LogVariances(const ViewNoise& noise, const NoiseModel& model) {
  return (TransposeTimes(noise.traits, model.slopes).array() + noise.own)
      .min(kMostLogVariance)
      .max(-kMostLogVariance);
}

/// One step of Fisher's scoring. A point with traits t has the score v / expected - 1 and the
/// information 1 along (1, t), in its view's own factor and the slopes.
void Score(std::vector<ViewNoise>& views, double level, NoiseModel& model) {
  // A residual that is far too large would overshoot, as the link is a logarithm.
  constexpr double kLargestScore = 6;
  const Span slopes{.first = Count(views), .count = NoiseModel::kTraitCount};
  BlockEquations equations(slopes.End(), /*eliminated=*/Count(views), /*block_size=*/1);
  for (int index = slopes.first; index < slopes.End(); ++index)
    equations.AddToDiagonal(index, 1 / Square(kSlopeSigma));
  equations.gradient.tail(slopes.count) = -model.slopes / Square(kSlopeSigma);
  for (int index = 0; index < Count(views); ++index) {
    const ViewNoise& noise = views[index];
    const Eigen::VectorXd scores =
        (noise.variances.array() / (level * LogVariances(noise, model).array().exp()) - 1)
            .min(kLargestScore) *
        noise.kept.array();
    equations.AddToDiagonal(index, noise.kept.sum() + 1 / Square(kViewSigma));
    equations.Add(slopes, {.first = index, .count = 1}, Times(noise.traits, noise.kept));
    equations.Add(slopes, slopes, Gram(noise.traits * noise.kept.asDiagonal()));
    equations.gradient[index] = scores.sum() - noise.own / Square(kViewSigma);
    equations.gradient.tail(slopes.count) += Times(noise.traits, scores);
  }
  const std::optional<BlockFactor> factor = BlockFactor::Of(equations);
  if (!factor) return;
  const Eigen::VectorXd step = factor->Solve(equations.gradient);
  model.slopes += step.tail(slopes.count);
  for (int index = 0; index < Count(views); ++index) views[index].own += step[index];
}

/// The variance at weight 1, over the mean of all.
double Level(const std::vector<ViewNoise>& views, const NoiseModel& model) {
  double sum = 0;
  double count = 0;
  for (const ViewNoise& noise : views) {
    const Eigen::VectorXd weighted =
        noise.variances.array() / LogVariances(noise, model).array().exp();
    sum += weighted.dot(noise.kept);
    count += noise.kept.sum();
  }
  return sum / count;
}

}  // namespace

NoiseModel::Traits NoiseModel::TraitsOf(const Rig& rig, int side, const Pose& left_from_target,
                                        const Vector3d& point) const {
  // Depths are counted in tenths, which is about what a depth of field is.
  constexpr double kDepthUnit = 0.1;
  constexpr double kLeastCosine = 0.1;
  const Pose camera_from_target = rig.camera_from_rig[side] * left_from_target;
  const Vector3d in_camera = camera_from_target * point;
  const double range_mm = in_camera.norm();
  const double cosine = std::abs(camera_from_target.rotation.col(2).dot(in_camera)) / range_mm;
  const double nearness =
      std::tanh(usual_depth_mm / std::max(in_camera.z(), range_mm / 2) - 1) / kDepthUnit;
  Traits traits;
  traits << std::min(side, 1), -2 * std::log(std::max(cosine, kLeastCosine)),
      2 * std::log(range_mm / usual_depth_mm), nearness, Square(nearness);
  return traits;
}

double NoiseModel::Weight(const Traits& traits) const {
  return std::exp(-std::clamp(slopes.dot(traits - usual), -kMostLogVariance, kMostLogVariance) / 2);
}

NoiseModel LearnWeights(Bundle& bundle) {
  constexpr int kIterations = 5;
  NoiseModel model;
  std::vector<double> depths_mm;
  depths_mm.reserve(bundle.pairs.size());
  for (const PosedPair& pair : bundle.pairs)
    depths_mm.push_back((pair.left_from_target * bundle.shape.modes->Centre()).norm());
  model.usual_depth_mm = Median(std::move(depths_mm));

  std::vector<ViewNoise> views = Gather(bundle, model);
  for (int iteration = 0; iteration < kIterations; ++iteration)
    Score(views, Level(views, model), model);
  for (const ViewNoise& noise : views) {
    const Eigen::VectorXd log_variances = LogVariances(noise, model);
    for (int i = 0; i < Count(*noise.view); ++i)
      (*noise.view)[i].weight *= std::exp(-log_variances[i] / 2);
  }
  bundle.noise_px *= std::sqrt(Level(views, model));
  return model;
}

}  // namespace ghostboard
