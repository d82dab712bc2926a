#include "core/plan/planner.h"

#include "core/plan/planning_problem.h"
#include "core/plan/pose_space.h"
#include "core/solve/assessment.h"
#include "tests/support/fixtures.h"

namespace ghostboard {
namespace {

Calibration FlatFit(const RigPreset& preset, const Observations& observations,
                    bool known_intrinsics) {
  CalibrateOptions options{.models = {.lens = LensModel::kBrown4, .shape = ShapeModel::kFlat},
                           .volume_depth_mm = preset.volume_depth_mm,
                           .hold_out = false};
  if (known_intrinsics) options.intrinsics = {preset.rig.cameras};
  return Calibrate(observations, options);
}

PlanOptions PlanningFor(const RigPreset& preset, Criterion criterion) {
  return {.criterion = criterion, .reach = {.depth_mm = preset.depth_mm}};
}

/// At a noise of one pixel, so that its own estimate of the noise does not enter.
double PoseTrace(const Calibration& calibration) {
  return Covariance(calibration).topLeftCorner<6, 6>().trace() / Square(calibration.noise_px);
}

/// At a noise of one pixel.
PairInformation PlainInformation(const Calibration& calibration) {
  Bundle plain = AsPlainFit(*calibration.reported);
  plain.noise_px = 1;
  return {plain, [](int, const Pose&, const Vector3d&) { return 1.0; }};
}

}  // namespace

TEST(PairInformation, SumsToTheSolversInformationForAPlainFit) {
  const RigPreset& preset = PresetNamed("tele");
  const Calibration calibration = FlatFit(preset, RandomObservations(preset, 5, 0.002, 1), false);
  const std::vector<int> free = FreeParameters(calibration.rig, calibration.intrinsics);
  const Eigen::MatrixXd solvers = calibration.information(free, free);
  const Eigen::VectorXd scale = solvers.diagonal().cwiseSqrt();
  const PairInformation view = PlainInformation(calibration);
  Eigen::MatrixXd difference = solvers;
  for (const PairResult& pair : calibration.pairs)
    difference -= Gram(view.RootAt(pair.left_from_target, CamerasWith(pair.points)));
  EXPECT_LT(difference.cwiseQuotient(scale * scale.transpose()).cwiseAbs().maxCoeff(), 0.06);
}

TEST(PairInformation, ValuesAPoseAsTheWholeModelDoes) {
  for (const double pitch_mm : {17.0, 34.0}) {
    RigPreset preset = PresetNamed("lab");
    preset.target.pitch_mm = pitch_mm;
    const Calibration calibration =
        Calibrate(LabObservations(TrueRig(preset, 2), 8, 2), {.hold_out = false});
    const PlanningProblem problem(calibration, {});
    const WeightedTrace criterion = problem.CriterionAt(problem.Known());
    Random random(3);
    std::vector<double> ratios;
    for (const Pose& pose : RandomPoses(preset, 5, random)) {
      const ShapeErrors after = ForecastErrors(calibration, std::array{pose});
      const double fall_um2 = Square(calibration.shape_error_um) - Square(after.ordinary_um) +
                              Square(calibration.corrected_shape_error_um) -
                              Square(after.corrected_um);
      ratios.push_back(1e6 * criterion.Fall(problem.Actual(pose)) / fall_um2);
    }
    // It leaves out what a pair tells of the finest detail, so it may fall short, but not exceed.
    EXPECT_THAT(ratios, testing::Each(AllOf(testing::Gt(0.4), testing::Lt(1.2)))) << pitch_mm;
    EXPECT_GT(Median(ratios), 0.7) << pitch_mm;
  }
}

TEST(Planner, ForecastsTheNextPairsGainAlsoForATargetThatFillsTheView) {
  for (const double pitch_mm : {17.0, 36.0}) {
    RigPreset preset = PresetNamed("lab");
    preset.target.pitch_mm = pitch_mm;
    const CalibrateOptions options{.volume_depth_mm = preset.volume_depth_mm, .hold_out = false};
    std::vector<double> misses;
    for (int seed = 0; seed < 5; ++seed) {
      const TrueRig truth(preset, seed);
      Observations observations = LabObservations(truth, 14, seed);
      const Calibration before = Calibrate(observations, options);
      const Plan plan = PlanPoses(before, {.reach = {.depth_mm = preset.depth_mm}, .quick = true});
      Random random(seed);
      observations.pairs.push_back({"", truth.Observe(plan.left_from_target, 0.02, random), {}});
      misses.push_back(std::abs(Calibrate(observations, options).corrected_shape_error_um -
                                plan.corrected_error_after_um) /
                       before.corrected_shape_error_um);
    }
    // After random pairs the gain is 20 to 50 %, several times what it is in a guided run.
    EXPECT_LT(Median(misses), 0.08) << pitch_mm;
  }
}

TEST(Planner, ForecastsThatAPairLowersAPlainFitsOwnNoise) {
  const CalibrateOptions options{.models = {.lens = LensModel::kBrown5}, .hold_out = false};
  std::vector<double> ratios;
  for (int seed = 0; seed < 9; ++seed) {
    const TrueRig truth = LabRig("none", seed);
    Observations observations = LabObservations(truth, 5, seed);
    const Calibration before = Calibrate(observations, options);
    const Plan plan = PlanPoses(before, {.reach = ReachOf(before), .quick = true});
    Random random(seed);
    observations.pairs.push_back({"", truth.Observe(plan.left_from_target, 0.02, random), {}});
    ratios.push_back(plan.shape_errors_um[0] /
                     JudgedIn(Calibrate(observations, options), before.volume).shape_error_um);
  }
  EXPECT_NEAR(Median(ratios), 1, 0.3);
}

TEST(Planner, GoesWhereTheSpecimenIs) {
  const TrueRig truth = LabRig("lens,print,flex", 1);
  Calibration calibration = Calibrate(LabObservations(truth, 6, 1), {.hold_out = false});
  for (const Region& region : {Region{{500, 500}, 400, 100}, Region{{500, 500}, 1600, 1450}}) {
    SetVolume(calibration, {truth.Preset().volume_depth_mm, region});
    const Pose pose =
        PlanPoses(calibration, PlanningFor(truth.Preset(), Criterion::kShape)).left_from_target;
    const Vector2d pixel =
        Project(calibration.rig.cameras[kLeft], pose * TargetCentre(calibration.target));
    EXPECT_LT((pixel - Vector2d(region.x, region.y) - region.size.Centre()).norm(), 500);
  }
}

TEST(Planner, KeepsWithinEveryLimit) {
  for (const RigPreset& preset : RigPresets()) {
    for (const Criterion criterion : {Criterion::kShape, Criterion::kTrace}) {
      const Calibration calibration =
          FlatFit(preset, RandomObservations(preset, 4, 0.05, 2), false);
      PlanOptions options = PlanningFor(preset, criterion);
      options.reach.max_tilt_deg = 33;
      options.reach.max_roll_deg = 20;
      const Pose pose = PlanPoses(calibration, options).left_from_target;
      const Vector3d centre = pose * TargetCentre(preset.target);
      const Rig rig = WithoutFields(calibration.corrected);
      EXPECT_TRUE(preset.depth_mm.Contains(centre.z()));
      EXPECT_LE(std::abs(Degrees(RollRad(pose.rotation))), 20);
      for (const int side : kSides) {
        EXPECT_LE(Degrees(AngleBetween(centre - rig.Position(side), pose.rotation.col(2))), 33);
        const FieldOfView field(rig.cameras[side]);
        for (const Vector3d& point : Outline(PatternBounds(preset.target), 20)) {
          EXPECT_TRUE(field.See(rig.camera_from_rig[side] * (pose * point), 2)) << preset.name;
        }
      }
    }
  }
}

TEST(Planner, BeatsThousandsOfRandomPosesAndPredictsItsGain) {
  const RigPreset& preset = PresetNamed("low");
  Observations observations = RandomObservations(preset, 4, 0.05, 3);
  const Calibration calibration = FlatFit(preset, observations, true);
  const Plan plan = PlanPoses(calibration, PlanningFor(preset, Criterion::kTrace));
  const double planned = plan.criterion_after / Square(calibration.noise_px);

  Random random(4);
  const PairInformation view = PlainInformation(calibration);
  for (const Pose& pose : RandomPoses(preset, 3000, random)) {
    const Matrix6d information = calibration.information.topLeftCorner<6, 6>() +
                                 Gram(view.RootAt(pose, calibration.rig.All()));
    ASSERT_LT(planned, information.inverse().trace());
  }
  observations.pairs.push_back(
      {"",
       ProjectPoints(preset.rig, TargetPoints(preset.target), plan.left_from_target, 0.05, random),
       {}});
  EXPECT_NEAR(PoseTrace(FlatFit(preset, observations, true)) / planned, 1, 0.01);
}

TEST(Planner, TwoFreeAndSixPlannedPairsBeatTwentyRandomOnes) {
  const RigPreset& preset = PresetNamed("low");
  std::vector<double> guided;
  std::vector<double> unguided;
  for (int seed = 0; seed < 11; ++seed) {
    Observations observations = RandomObservations(preset, 20, 0.1, seed);
    unguided.push_back(PoseTrace(FlatFit(preset, observations, true)));
    observations.pairs.resize(2);
    Random random(seed + 100);
    while (observations.pairs.size() < 8) {
      const Plan plan =
          PlanPoses(FlatFit(preset, observations, true), PlanningFor(preset, Criterion::kTrace));
      observations.pairs.push_back({"",
                                    ProjectPoints(preset.rig, TargetPoints(preset.target),
                                                  plan.left_from_target, 0.1, random),
                                    {}});
    }
    guided.push_back(PoseTrace(FlatFit(preset, observations, true)));
  }
  std::cout << "Median trace at 1 px: " << Median(guided) << " guided, " << Median(unguided)
            << " random\n";
  EXPECT_LT(Median(guided), Median(unguided));
}

TEST(Planner, PosesPlannedTogetherFromTwoPairsMatchPosesPlannedAfterEachPair) {
  const RigPreset& preset = PresetNamed("low");
  double gain = 0;
  for (const int seed : {1, 2, 3}) {
    Observations observations = RandomObservations(preset, 2, 0.05, seed);
    PlanOptions options = PlanningFor(preset, Criterion::kShape);
    options.pose_count = 6;
    const auto solved = [&] {
      return Calibrate(observations,
                       {.volume_depth_mm = preset.volume_depth_mm, .hold_out = false});
    };
    const Calibration start = solved();
    const Plan together = PlanPoses(start, options);
    EXPECT_NEAR(together.share_of_gain(together.left_from_target), 1, 1e-9);
    EXPECT_LT(together.share_of_gain(HomePose(preset)), 0.5);
    Random random(seed);
    std::vector<Pose> one_by_one;
    while (observations.pairs.size() < 8) {
      const Plan plan = PlanPoses(solved(), PlanningFor(preset, Criterion::kShape));
      one_by_one.push_back(plan.left_from_target);
      observations.pairs.push_back({"",
                                    ProjectPoints(preset.rig, TargetPoints(preset.target),
                                                  plan.left_from_target, 0.05, random),
                                    {}});
    }
    gain += ForecastErrors(start, one_by_one).ordinary_um / together.shape_errors_um.at(5) / 3;
  }
  EXPECT_GT(gain, 0.97);
}

TEST(Planner, StaysWithinTheDepthOfFieldThatTheBlurShows) {
  const RigPreset& preset = PresetNamed("low");
  Calibration calibration = FlatFit(preset, RandomObservations(preset, 10, 0.05, 6), false);
  const auto farthest_from_focus = [&] {
    PlanOptions options = PlanningFor(preset, Criterion::kShape);
    options.reach.depth_mm = {800, 1700};
    return std::abs(
        (PlanPoses(calibration, options).left_from_target * TargetCentre(preset.target)).z() -
        1400);
  };
  EXPECT_GT(farthest_from_focus(), 150);
  for (PairResult& pair : calibration.pairs) {
    for (const int side : kSides) {
      const double depth_mm =
          (preset.rig.camera_from_rig[side] * (pair.left_from_target * TargetCentre(preset.target)))
              .z();
      pair.blur_px[side] = std::hypot(0.8, 25 * (1400 / depth_mm - 1));
    }
  }
  EXPECT_LT(farthest_from_focus(), 120);
}

TEST(Planner, KeepsAwayFromASkippedPoseAndSaysWhenNothingIsInReach) {
  const RigPreset& preset = PresetNamed("low");
  const Calibration calibration = FlatFit(preset, RandomObservations(preset, 4, 0.05, 5), false);
  PlanOptions options = PlanningFor(preset, Criterion::kShape);
  options.avoid = {PlanPoses(calibration, options).left_from_target};
  const Pose other = PlanPoses(calibration, options).left_from_target;
  const Vector3d centre = TargetCentre(preset.target);
  EXPECT_TRUE(AngleBetween(other.rotation.col(2), options.avoid[0].rotation.col(2)) > 0.5 ||
              (other * centre - options.avoid[0] * centre).norm() > 150);

  options.reach.depth_mm = {100, 200};
  EXPECT_THAT(ErrorOf([&] { PlanPoses(calibration, options); }),
              HasSubstr("No pose between 100 and 200 mm"));
}

}  // namespace ghostboard
