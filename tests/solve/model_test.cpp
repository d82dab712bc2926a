// The statistical model's arithmetic, against central differences and dense inverses.

#include <Eigen/LU>

#include "core/geometry/correction_field.h"
#include "core/solve/normal_equations.h"
#include "core/solve/smooth_noise.h"
#include "tests/support/fixtures.h"

namespace ghostboard {
namespace {

/// With every effect, and few enough points or pairs that either family is the one eliminated.
Bundle SmallFullModel(int pairs) {
  RigPreset preset = PresetNamed("lab");
  preset.target = {.kind = TargetKind::kChessboard, .columns = 6, .rows = 5, .pitch_mm = 30};
  return Calibrate(LabObservations(TrueRig(preset, 1), pairs, 1), {.hold_out = false})
      .model->bundle;
}

Eigen::MatrixXd Whole(const BlockEquations& equations) {
  const Eigen::Index split = equations.blocks.cols();
  const Eigen::Index size = equations.blocks.rows();
  Eigen::MatrixXd whole =
      Eigen::MatrixXd::Zero(equations.gradient.size(), equations.gradient.size());
  for (Eigen::Index first = 0; first < split; first += size)
    whole.block(first, first, size, size) = equations.blocks.middleCols(first, size);
  whole.bottomLeftCorner(equations.dense.rows(), split) = equations.coupling;
  whole.bottomRightCorner(equations.dense.rows(), equations.dense.rows()) = equations.dense;
  Symmetrise(whole);
  return whole;
}

Eigen::VectorXd WeightedResiduals(Bundle bundle, const BundleLayout& layout,
                                  const Eigen::VectorXd& step) {
  Apply(step, layout, bundle);
  std::vector<double> values;
  for (const PosedPair& pair : bundle.pairs) {
    for (const int side : kSides) {
      const std::vector<Vector2d> residuals =
          ViewResiduals(bundle, bundle.shape.Points(), pair, side);
      for (int i = 0; i < Count(residuals); ++i) {
        for (const double value : residuals[i])
          values.push_back(pair.views[side][i].WeightInFit() * value);
      }
    }
  }
  return Eigen::Map<Eigen::VectorXd>(values.data(), Count(values));
}

}  // namespace

TEST(NormalEquations, AreThoseOfCentralDifferencesWhicheverFamilyIsEliminated) {
  for (const int pairs : {4, 7}) {
    const Bundle bundle = SmallFullModel(pairs);
    const BundleLayout layout(bundle);
    ASSERT_EQ(layout.block_size, pairs == 4 ? 3 : 15);
    const BlockEquations equations = Linearise(bundle, layout);
    const Eigen::MatrixXd ours = Whole(equations);
    const Eigen::VectorXd scale = ours.diagonal().cwiseSqrt().cwiseMax(1e-3);
    const Eigen::VectorXd residuals = WeightedResiduals(bundle, layout, 0 * scale);
    Eigen::MatrixXd slopes(layout.count, residuals.size());
    for (int i = 0; i < layout.count; ++i) {
      const Eigen::VectorXd step = Eigen::VectorXd::Unit(layout.count, i) * 1e-2 / scale[i];
      slopes.row(i) =
          (WeightedResiduals(bundle, layout, step) - WeightedResiduals(bundle, layout, -step)) /
          (2 * step[i]);
    }
    EXPECT_LT((Gram(slopes) - ours).cwiseQuotient(Gram(scale)).cwiseAbs().maxCoeff(), 1e-6);
    EXPECT_LT(
        (Times(slopes, residuals) - equations.gradient).cwiseQuotient(scale).cwiseAbs().maxCoeff(),
        1e-6);
    EXPECT_NEAR(equations.value, residuals.squaredNorm(), 1e-9);
  }
}

TEST(BlockFactor, SolvesAndInvertsAsADenseMatrixDoes) {
  for (const int pairs : {4, 7}) {
    const Bundle bundle = SmallFullModel(pairs);
    const BundleLayout layout(bundle);
    BlockEquations equations = Linearise(bundle, layout);
    Prior(bundle, layout).AddTo(equations, bundle.noise_px);
    const Eigen::MatrixXd whole = Whole(equations);
    const Eigen::MatrixXd unit = Gram(whole.diagonal().cwiseSqrt());
    const Eigen::MatrixXd inverse =
        Eigen::MatrixXd(whole.cwiseQuotient(unit).inverse()).cwiseQuotient(unit);
    const Eigen::MatrixXd scale = Gram(inverse.diagonal().cwiseSqrt());
    const auto worst = [&](const Eigen::MatrixXd& part, Span span) {
      const auto [first, count] = span;
      return (part - inverse.block(first, first, count, count))
          .cwiseQuotient(scale.block(first, first, count, count))
          .cwiseAbs()
          .maxCoeff();
    };
    const BlockFactor factor = BlockFactor::Of(equations).value();
    const BlockFactor::Inverse parts = factor.Invert();
    EXPECT_LT(worst(factor.Solve(Eigen::MatrixXd::Identity(layout.count, layout.count)),
                    {0, layout.count}),
              1e-5);
    EXPECT_LT(worst(parts.Square(layout.rig), layout.rig), 1e-5);
    EXPECT_LT(worst(factor.InverseOfLast(layout.modes.count), layout.modes), 1e-5);
    EXPECT_LT((parts.diagonal.cwiseQuotient(inverse.diagonal()).array() - 1).abs().maxCoeff(),
              1e-5);
  }
}

TEST(CorrectionField, HasTheCovarianceOfItsKernelAndCanBeUndone) {
  Camera camera = DistortingCamera(LensModel::kBrown4);
  const Eigen::MatrixXd covariance = FieldCovariance(camera.size, 200);
  Random random(1);
  camera.field.resize(kFieldTerms, 2);
  for (Eigen::Index i = 0; i < camera.field.size(); ++i) camera.field(i) = random.Normal(0.05);
  for (int i = 0; i < 20; ++i) {
    const Vector2d a = camera.size.At(random.Uniform(0.1, 0.9), random.Uniform(0.1, 0.9));
    const Vector2d b = camera.size.At(random.Uniform(0.1, 0.9), random.Uniform(0.1, 0.9));
    EXPECT_NEAR(Inner(FieldBasis(camera.size, a), Times(covariance, FieldBasis(camera.size, b))),
                std::exp(-(a - b).squaredNorm() / (2 * Square(200))), 0.002);
    EXPECT_LT((Project(camera, Unproject(camera, a).value()) - a).norm(), 1e-8);
  }
}

TEST(Learning, FindsTheSizeOfEachFlawAndNoneOnAnIdealRig) {
  const auto learnt = [](const char* flaws) {
    return Calibrate(LabObservations(LabRig(flaws, 3), 24, 3), {.hold_out = false}).model->bundle;
  };
  const Bundle flawed = learnt("lens,print,flex");
  EXPECT_NEAR(flawed.noise_px, 0.02, 0.002);
  EXPECT_NEAR(flawed.sizes[Effect::kMisprint], 0.005, 0.001);
  EXPECT_NEAR(flawed.sizes[Effect::kRoughness], 0.005, 0.0015);
  EXPECT_NEAR(flawed.sizes[Effect::kMiddleField], 0.04, 0.02);
  const Bundle ideal = learnt("none");
  EXPECT_LT(ideal.sizes[Effect::kMisprint], 0.001);
  EXPECT_LT(ideal.sizes[Effect::kMiddleField], 0.005);
  EXPECT_GT(flawed.sizes[Effect::kFlex], 2 * ideal.sizes[Effect::kFlex]);
  EXPECT_GT(learnt("lag").sizes[Effect::kSlip], 3 * ideal.sizes[Effect::kSlip]);
}

TEST(Learning, WeighsPointsByTheNoiseThatTheirDepthAndTheirViewShow) {
  RigPreset preset = LabRig("defocus", 1).Preset();
  preset.flaws.defocus_px = 8;
  std::shared_ptr<const FullModel> model =
      Calibrate(LabObservations(TrueRig(preset, 1), 16, 1), {.hold_out = false}).model;
  const auto weight_at = [&](double shift_mm) {
    Pose pose = HomePose(preset);
    pose.translation.z() += shift_mm;
    return model->noise.Weight(
        model->noise.TraitsOf(preset.rig, kLeft, pose, TargetCentre(preset.target)));
  };
  EXPECT_GT(weight_at(0), 1.3 * weight_at(-90));

  Observations observations = LabObservations(LabRig("none", 1), 16, 1);
  Random random(1);
  for (ImagePoint& point : observations.pairs[5].views[kRight])
    point.pixel += Vector2d(random.Normal(0.04), random.Normal(0.04));
  model = Calibrate(observations, {.hold_out = false}).model;
  const PerCamera<View>& views = model->bundle.pairs[5].views;
  EXPECT_LT(views[kRight][30].weight, 0.65 * views[kLeft][30].weight);
}

TEST(SmoothNoise, IsTheNoiseIfErrorsAreIndependentAndMoreIfNeighboursShareThem) {
  const TrueRig truth = LabRig("none", 1);
  Observations observations = LabObservations(truth, 20, 1);
  const Calibration independent = Calibrate(observations, {.hold_out = false});
  EXPECT_NEAR(SmoothNoisePx(independent.model->bundle), 0.02, 0.002);
  for (int index = 0; index < Count(observations.pairs); ++index) {
    for (const int side : kSides) {
      const WaveField haze(0.02, 150, Random(2 * index + side));
      for (ImagePoint& point : observations.pairs[index].views[side])
        point.pixel += haze.At(point.pixel);
    }
  }
  const Calibration hazy = Calibrate(observations, {.hold_out = false});
  EXPECT_LT(hazy.errors.rms_px, 1.3 * independent.errors.rms_px);
  EXPECT_GT(hazy.corrected_shape_error_um, 1.7 * independent.corrected_shape_error_um);
}

}  // namespace ghostboard
