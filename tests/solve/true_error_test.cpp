// The stated errors against the true ones, on a rig whose flaws share no model with the solver.
// `./run bench true_error` is the long version.

#include "core/guide/solve_job.h"
#include "core/sim/virtual_rig.h"
#include "core/solve/comparison.h"
#include "core/solve/judgement.h"
#include "core/solve/provisional.h"
#include "tests/support/fixtures.h"

namespace ghostboard {
namespace {

constexpr const char* kUsualFlaws = "lens,print,flex";

ShapeErrors ActualErrors(const TrueRig& truth, const Calibration& calibration) {
  const Volume volume = calibration.volume;
  return {truth.ShapeErrorUm(calibration.rig, volume),
          truth.ShapeErrorUm(calibration.corrected, volume)};
}

/// Medians over seeds: the two actual errors, and stated over actual for each.
std::array<double, 4> OverSeeds(const char* flaws, int seeds,
                                const std::function<Calibration(const TrueRig&, int)>& calibrate) {
  std::array<std::vector<double>, 4> figures;
  for (int seed = 0; seed < seeds; ++seed) {
    const TrueRig truth = LabRig(flaws, seed);
    const Calibration calibration = calibrate(truth, seed);
    const ShapeErrors actual = ActualErrors(truth, calibration);
    const std::array now = {actual.ordinary_um, actual.corrected_um,
                            calibration.shape_error_um / actual.ordinary_um,
                            calibration.corrected_shape_error_um / actual.corrected_um};
    for (int i = 0; i < Count(now); ++i) figures[i].push_back(now[i]);
  }
  return {Median(figures[0]), Median(figures[1]), Median(figures[2]), Median(figures[3])};
}

auto IsHonest() { return AllOf(testing::Gt(0.75), testing::Lt(1.33)); }

Calibration FromRandomPairs(const TrueRig& truth, int pairs, int seed,
                            CalibrateOptions options = {}) {
  options.hold_out = false;
  return Calibrate(LabObservations(truth, pairs, seed), options);
}

}  // namespace

TEST(TrueError, OfTenGuidedPairsIsSmallAndAsStated) {
  const auto [ordinary_um, corrected_um, ordinary_ratio, corrected_ratio] =
      OverSeeds(kUsualFlaws, 7, [](const TrueRig& truth, int seed) {
        const GuideOptions options = GuideOptionsFor(truth.Preset());
        SolveRequest request{.observations = LabObservations(truth, 1, seed)};
        Random random(seed);
        request.carry_on = true;
        while (request.observations.pairs.size() < 10) {
          const SolveAnswer answer = SolveAndPlan(options, request, {});
          EXPECT_EQ(answer.provisional, request.observations.pairs.size() > 6);
          request.earlier = answer.provisional ? std::make_shared<const Calibration>(
                                                     SolveGuided(options, request.observations, {}))
                                               : answer.calibration;
          const Plan& plan = answer.plan.value();
          request.planned_later = plan.later;
          request.observations.pairs.push_back(
              {"", truth.Observe(plan.left_from_target, 0.02, random), {}});
        }
        return SolveGuided(options, request.observations, {});
      });
  // The median of so few seeds scatters by 2 µm about the benchmark's. A plain fit has 20.
  EXPECT_LT(ordinary_um, 16.5);
  EXPECT_LT(corrected_um, 9);
  EXPECT_THAT(ordinary_ratio, IsHonest());
  EXPECT_THAT(corrected_ratio, IsHonest());
}

TEST(TrueError, IsAsStatedWithTheDefaultOptions) {
  for (const char* flaws : {"none", "all"}) {
    const std::array figures = OverSeeds(
        flaws, 21, [](const TrueRig& truth, int seed) { return FromRandomPairs(truth, 16, seed); });
    EXPECT_THAT(figures[2], IsHonest()) << flaws;
    EXPECT_THAT(figures[3], IsHonest()) << flaws;
  }
}

TEST(TrueError, OfAPlainFitIsLargerAndAsStated) {
  const auto fitted = [](const ModelOptions& models) {
    return OverSeeds(kUsualFlaws, 7, [&](const TrueRig& truth, int seed) {
      return FromRandomPairs(truth, 24, seed, {.models = models});
    });
  };
  const std::array plain = fitted({LensModel::kBrown4, ShapeModel::kFlat});
  EXPECT_THAT(plain[2], IsHonest());
  EXPECT_GT(plain[0], 1.5 * fitted({})[0]);
}

TEST(TrueError, CountsTheErrorOfGivenIntrinsicsWithOrWithoutTheirCovariance) {
  for (const bool with_covariance : {true, false}) {
    const std::array figures = OverSeeds(kUsualFlaws, 7, [&](const TrueRig& truth, int seed) {
      const Calibration earlier = FromRandomPairs(truth, 6, 100 + seed);
      GivenIntrinsics given{earlier.rig.cameras};
      if (with_covariance) given.belief = std::make_shared<const LensBelief>(BeliefOf(earlier));
      Calibration calibration = FromRandomPairs(truth, 12, seed, {.intrinsics = given});
      EXPECT_EQ(calibration.rig.cameras[kLeft].Parameters(), given.cameras[kLeft].Parameters());
      EXPECT_GT(calibration.budget_um[Source::kGivenIntrinsics], 0.7 * calibration.shape_error_um);
      return calibration;
    });
    EXPECT_THAT(figures[2], IsHonest()) << with_covariance;
  }
}

TEST(TrueError, OfAnIdealRigIsNoLargerThanThatOfAPlainFitOfFiveTerms) {
  const auto fitted = [](const ModelOptions& models) {
    return OverSeeds("none", 15, [&](const TrueRig& truth, int seed) {
      return FromRandomPairs(truth, 12, seed, {.models = models});
    })[0];
  };
  EXPECT_LT(fitted({}), fitted({LensModel::kBrown5, ShapeModel::kFlat}));
}

TEST(ErrorBudget, AddsUpAndNamesTheSourceThatWasMadeLarge) {
  const auto largest = [](const Calibration& calibration) {
    double squares = 0;
    for (const double error_um : calibration.budget_um.values) squares += Square(error_um);
    EXPECT_NEAR(std::sqrt(squares) / calibration.shape_error_um, 1, 1e-6);
    return std::ranges::max(
               kSources, {},
               [&](const SourceFacts& facts) { return calibration.budget_um[facts.source]; })
        .source;
  };
  EXPECT_EQ(largest(FromRandomPairs(LabRig("none", 1), 30, 1)), Source::kNoise);
  EXPECT_EQ(largest(FromRandomPairs(LabRig("lens", 1), 30, 1)), Source::kLens);
  EXPECT_EQ(
      largest(FromRandomPairs(LabRig("print", 1), 30, 1, {.models = {.shape = ShapeModel::kFlat}})),
      Source::kTarget);
  RigPreset shaky = LabRig("lag", 1).Preset();
  shaky.flaws.lag_ms = 4;
  EXPECT_GT(FromRandomPairs(TrueRig(shaky, 1), 12, 1).budget_um[Source::kPairs],
            3 * FromRandomPairs(LabRig("none", 1), 12, 1).budget_um[Source::kPairs]);
  RigPreset limp = LabRig("flex", 1).Preset();
  limp.flaws.flex_um *= 100;
  const Calibration flexed = FromRandomPairs(TrueRig(limp, 1), 12, 1);
  EXPECT_GT(flexed.budget_um[Source::kPairs], 0.3 * flexed.shape_error_um);
}

TEST(Findings, NameViewsThatDisagreeThoughEachPairsSlipExplainsThem) {
  RigPreset shaky = LabRig("lag", 1).Preset();
  shaky.flaws.lag_ms = 200;
  const Calibration calibration = FromRandomPairs(TrueRig(shaky, 1), 12, 1);
  EXPECT_LT(calibration.errors.rms_px, 0.1);
  EXPECT_NE(FindingIn(calibration, FindingCode::kHighResidual), nullptr)
      << calibration.errors.epipolar_rms_px;
}

TEST(Region, IsWhereTheCamerasAreFittedAndJudged) {
  const TrueRig truth = LabRig(kUsualFlaws, 2);
  const Calibration whole = FromRandomPairs(truth, 30, 2);
  const Volume middle{whole.volume.depth_mm, Region{{700, 600}, 900, 700}};
  Calibration narrowed = whole;
  SetVolume(narrowed, middle);
  EXPECT_LT(narrowed.shape_error_um, 0.5 * whole.shape_error_um);
  EXPECT_LT(ActualErrors(truth, narrowed).ordinary_um,
            ActualErrors(truth, JudgedIn(whole, middle)).ordinary_um);
  EXPECT_THAT(Judge(narrowed, std::nullopt).reason, HasSubstr("in the region 700x600+900+700"));
  EXPECT_THAT(ErrorOf([&] {
                FromRandomPairs(truth, 4, 1, {.region = Region{{700, 600}, 2000, 0}});
              }),
              HasSubstr("does not lie in camera 0's image of 2448x2048"));
}

TEST(Verdict, WeighsTheErrorAgainstTheImageScale) {
  Calibration calibration = FromRandomPairs(LabRig("none", 1), 20, 1);
  const double pixel_um = 1000 * MeasureRig(calibration).mm_per_px;
  for (const auto& [pixels, grade] :
       {std::pair(0.1, Grade::kSound), {1.0, Grade::kMarginal}, {10.0, Grade::kDoubtful}}) {
    calibration.shape_error_um = pixels * pixel_um;
    EXPECT_EQ(Judge(calibration, std::nullopt).grade, grade);
  }
}

TEST(Compare, TellsAnotherCalibrationOfTheSameRigFromOneOfARigThatMoved) {
  const TrueRig truth = LabRig(kUsualFlaws, 4);
  RigPreset moved = truth.Preset();
  moved.rig.cameras[kRight].fx *= 1.001;
  const auto compared = [](const TrueRig& of, int seed) {
    const Calibration calibration = FromRandomPairs(of, 20, seed);
    return Compared{calibration.rig, calibration};
  };
  const Compared first = compared(truth, 1);
  const Volume& volume = first.calibration->volume;
  std::vector<double> ratios;
  for (int seed = 2; seed < 7; ++seed) {
    const Comparison same = Compare(first, compared(truth, seed), volume);
    EXPECT_EQ(same.Agree(), true);
    ratios.push_back(same.ordinary.difference_um / same.ordinary.expected_um.value());
  }
  EXPECT_THAT(Median(ratios), AllOf(testing::Gt(0.5), testing::Lt(1.5)));
  EXPECT_EQ(Compare(first, compared(TrueRig(moved, 4), 2), volume).Agree(), false);
  EXPECT_EQ(Compare({first.rig}, {moved.rig}, volume).Agree(), std::nullopt);
}

TEST(Provisional, CountsAPairThatFitsAsTheWholeSolutionDoesAndRefusesOneThatDoesNot) {
  Observations observations = LabObservations(LabRig(kUsualFlaws, 5), 21, 5);
  const CalibrateOptions options{.volume_depth_mm = Interval{650, 750}, .hold_out = false};
  Observations earlier = observations;
  earlier.pairs.pop_back();
  const Calibration before = Calibrate(earlier, options);
  View& view = observations.pairs.back().views[kRight];
  view = Renumbered(view, RotationalSymmetries(observations.target)[1]);
  const Calibration quick = WithOneMorePair(before, observations).value();
  EXPECT_EQ(quick.reported->pairs.size(), quick.pairs.size());
  EXPECT_EQ(quick.model->bundle.pairs.size(), quick.pairs.size());
  EXPECT_EQ(quick.pairs_used, 21);
  EXPECT_LT(quick.corrected_shape_error_um, before.corrected_shape_error_um);
  EXPECT_NEAR(
      quick.corrected_shape_error_um / Calibrate(observations, options).corrected_shape_error_um, 1,
      0.08);

  EXPECT_FALSE(WithOneMorePair(before, earlier));
  for (ImagePoint& point : view) point.pixel.y() += 0.6;
  EXPECT_FALSE(WithOneMorePair(before, observations));
}

}  // namespace ghostboard
