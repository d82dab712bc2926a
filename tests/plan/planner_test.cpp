#include "core/plan/planner.h"

#include "core/plan/pose_space.h"
#include "tests/support/fixtures.h"

namespace ghostboard {
namespace {

Calibration FlatFit(const RigPreset& preset, const Observations& observations,
                    bool known_intrinsics) {
  return Calibrate(observations,
                   {known_intrinsics ? std::optional(preset.rig.cameras) : std::nullopt,
                    {LensModel::kBrown4, ShapeModel::kFlat},
                    preset.volume_depth_mm,
                    {}});
}

PlanOptions PlanningFor(const RigPreset& preset, Criterion criterion) {
  return {criterion, {.depth_mm = preset.depth_mm}};
}

/// At a noise of one pixel, so that its own estimate of the noise does not enter.
double PoseTrace(const Calibration& calibration) {
  return Covariance(calibration).topLeftCorner<6, 6>().trace() / Square(calibration.noise_px);
}

}  // namespace

TEST(ViewInformation, SumsToTheSolversInformation) {
  const RigPreset& preset = PresetNamed("tele");
  const Calibration calibration = FlatFit(preset, RandomObservations(preset, 5, 0, 1), false);
  const std::vector<int> free = FreeParameters(calibration.rig, calibration.intrinsics);
  const Eigen::MatrixXd solvers = calibration.information(free, free);
  const Eigen::VectorXd scale = solvers.diagonal().cwiseSqrt();
  for (const auto& [points, tolerance] : {std::pair(AllPoints(preset.target), 1e-6),
                                          std::pair(QuadraturePoints(preset.target), 0.03)}) {
    const ViewInformation view(calibration.rig, calibration.intrinsics, points);
    Eigen::MatrixXd difference = solvers;
    for (const PairResult& pair : calibration.pairs) difference -= view.At(pair.left_from_target);
    EXPECT_LT(difference.cwiseQuotient(scale * scale.transpose()).cwiseAbs().maxCoeff(), tolerance);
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
      EXPECT_TRUE(preset.depth_mm.Contains(centre.z()));
      EXPECT_LE(std::abs(Degrees(RollRad(pose.rotation))), 20);
      for (const int side : kSides) {
        EXPECT_LE(
            Degrees(AngleBetween(centre - calibration.rig.Position(side), pose.rotation.col(2))),
            33);
        const FieldOfView field(calibration.rig.cameras[side]);
        for (const Vector3d& point : Outline(PatternBounds(preset.target), 20)) {
          EXPECT_TRUE(field.See(calibration.rig.CameraFromLeft(side) * (pose * point), 2))
              << preset.name;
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
  const ViewInformation view(calibration.rig, IntrinsicsAre::kFixed, AllPoints(preset.target));
  for (const Pose& pose : RandomPoses(preset, 3000, random)) {
    const Matrix6d information = calibration.information.topLeftCorner<6, 6>() + view.At(pose);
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
  for (int seed = 0; seed < 21; ++seed) {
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

TEST(Planner, PosesPlannedTogetherBeatPosesPlannedOneByOne) {
  const RigPreset& preset = PresetNamed("low");
  double gain = 0;
  for (const int seed : {1, 2, 3}) {
    Observations observations = RandomObservations(preset, 2, 0.05, seed);
    PlanOptions options = PlanningFor(preset, Criterion::kShape);
    options.pose_count = 6;
    const Calibration start = FlatFit(preset, observations, false);
    const Plan together = PlanPoses(start, options);
    EXPECT_NEAR(together.share_of_gain(together.left_from_target), 1, 1e-9);
    EXPECT_LT(together.share_of_gain(HomePose(preset)), 0.5);
    Random random(seed);
    while (observations.pairs.size() < 8) {
      const Plan plan =
          PlanPoses(FlatFit(preset, observations, false), PlanningFor(preset, Criterion::kShape));
      observations.pairs.push_back({"",
                                    ProjectPoints(preset.rig, TargetPoints(preset.target),
                                                  plan.left_from_target, 0.05, random),
                                    {}});
    }
    const Calibration greedy = FlatFit(preset, observations, false);
    gain += greedy.shape_error_um / greedy.noise_px /
            (together.shape_errors_um.at(5) / start.noise_px) / 3;
  }
  EXPECT_GT(gain, 1.02);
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
          (preset.rig.CameraFromLeft(side) * (pair.left_from_target * TargetCentre(preset.target)))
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
