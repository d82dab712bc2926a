#include "core/detect/target_consensus.h"
#include "core/guide/guide.h"
#include "core/guide/stored_pairs.h"
#include "core/plan/planning_problem.h"
#include "core/sim/virtual_rig.h"
#include "tests/support/fixtures.h"
#include "tests/support/many_cameras.h"

namespace ghostboard {
namespace {

std::vector<ObservedPair> PairsSeenBy(const std::vector<CameraSet>& seers) {
  std::vector<ObservedPair> pairs(seers.size());
  for (int index = 0; index < Count(seers); ++index) {
    for (const int side : Members(seers[index])) pairs[index].views[side].resize(1);
  }
  return pairs;
}

}  // namespace

TEST(FreePair, TiesInTheMissingCamerasAndThenGoesToThoseThatHaveSeenLeast) {
  EXPECT_EQ(CamerasForFreePair(1, {}, 0), 0b1);
  EXPECT_EQ(CamerasForFreePair(2, PairsSeenBy({0b11}), 0b01), 0b11);
  EXPECT_EQ(CamerasForFreePair(4, {}, 0b1100), 0b1100);
  const std::vector<ObservedPair> front = PairsSeenBy({0b0011});
  // Neither the same cameras again nor the others among themselves would tie anything.
  for (const CameraSet seers : {0b0000, 0b0011, 0b1100})
    EXPECT_EQ(CamerasForFreePair(4, front, seers), 0b0110);
  EXPECT_EQ(CamerasForFreePair(4, front, 0b1001), 0b1001);
  EXPECT_EQ(CamerasForFreePair(4, PairsSeenBy({0b0011, 0b0111, 0b1100}), 0b0011), 0b1100);
}

TEST(Guide, NamesTheCamerasThatAreStillToBeTiedIn) {
  const RigPreset& preset = PresetNamed("four");
  Guide guide(GuideOptionsFor(preset));
  Random random(1);
  const PerCamera<View> views =
      ProjectPoints(preset.rig, TargetPoints(preset.target), HomePose(preset), 0.02, random);
  guide.ExpectStoredPairs();
  guide.OnStored({{1, {Detection{views[0], preset.target}, Detection{views[1], preset.target}}}});
  const SolveAnswer answer = SolveAndPlan(GuideOptionsFor(preset),
                                          std::get<SolveRequest>(guide.TakeRequests().back()), {});
  EXPECT_EQ(answer.problem, "");
  guide.OnAnswer(answer);
  EXPECT_EQ(guide.State().Words(), "Show the target to cameras 1 and 2");
  guide.OnCommand(Command::kFinish);
  EXPECT_THAT(guide.State().notice.text,
              HasSubstr("cameras 2 and 3 together with one of the others"));
}

TEST(Planner, GoesToTheCameraThatNeedsItAllRoundARing) {
  const Rig rig = RingRig({0, 45, 90, 135, 180});
  for (const int neglected : {0, 4}) {
    Observations observations = ObserveWith(rig, "chess:9x6:18mm", 50, 1);
    int kept = 0;
    for (ObservedPair& pair : observations.pairs) {
      if (!pair.views[neglected].empty() && (CamerasWith(pair.views).count() < 2 || ++kept > 2))
        pair.views[neglected].clear();
    }
    const Calibration calibration = Calibrate(observations, {.hold_out = false});
    const Plan plan = PlanPoses(calibration, {.reach = ReachOf(calibration), .quick = true});
    EXPECT_TRUE(plan.cameras[neglected] && plan.cameras.count() >= 2) << plan.cameras;
    EXPECT_LT(plan.shape_errors_um[0], 0.9 * calibration.shape_error_um);
    for (const int side : Members(plan.cameras)) {
      const Pose pose = rig.camera_from_rig[side] * plan.left_from_target;
      EXPECT_LT(
          Degrees(AngleBetween(pose * TargetCentre(calibration.target), pose.rotation.col(2))), 46);
      // Upright, however far round it has been carried.
      EXPECT_GT(std::abs(pose.rotation(1, 1)), 0.4);
    }
  }
}

TEST(Planner, ForetellsWhatAPoseGainsWithAnyNumberOfCameras) {
  for (const char* name : {"single", "three", "back-to-back"}) {
    const RigPreset& preset = PresetNamed(name);
    const TrueRig truth(preset, 1);
    Random random(1);
    Observations observations{preset.target, ImageSizes(preset.rig), {}};
    for (const Pose& pose : RandomPoses(preset, 6, random))
      observations.pairs.push_back(
          {std::to_string(observations.pairs.size()), truth.Observe(pose, 0.02, random)});
    const Calibration calibration = Calibrate(observations, {.hold_out = false});
    EXPECT_EQ(FindingText(calibration.findings, FindingCode::kBowedTarget), "") << name;
    PlanOptions options{.reach = ReachOf(calibration), .quick = true};
    options.reach.depth_mm = {590, 610};
    options.reach.depth_binds_all = true;
    const Plan plan = PlanPoses(calibration, options);
    EXPECT_NEAR((plan.left_from_target * TargetCentre(preset.target)).z(), 600, 10.01) << name;
    // The search's short form of the information, against the whole model's.
    const PlanningProblem problem(calibration, options);
    const auto whole = [](double ordinary_um, double corrected_um) {
      return Square(ordinary_um / 1000) + Square(corrected_um / 1000);
    };
    const double fall = whole(calibration.shape_error_um, calibration.corrected_shape_error_um) -
                        whole(plan.shape_errors_um[0], plan.corrected_error_after_um);
    EXPECT_NEAR(
        problem.CriterionAt(problem.Known()).Fall(problem.Actual(plan.left_from_target)) / fall, 1,
        0.2)
        << name;
  }
}

TEST(TwoSidedBoard, IsFoundWhereItIsFromEitherSideAndMayBeHeldEitherWayRound) {
  RigPreset preset = PresetNamed("back-to-back");
  preset.flaws = ParseFlaws("print");
  const TrueRig truth(preset, 1);
  const Pose pose = HomePose(preset);
  PerCamera<Detection> seen;
  for (const int side : {0, 2}) {
    seen[side] =
        DetectTarget(VirtualCamera(truth, side, {}, 1).Photograph(truth.ShotOf(side, {pose})),
                     preset.target, Effort::kPrecise);
  }
  const ObservedPair pair = Observed("", seen, SettleTarget(preset.target, seen));
  const std::vector<Vector3d> points = truth.Print().Points();
  for (const int side : {0, 2}) {
    EXPECT_EQ(Count(pair.views[side]), preset.target.PointCount());
    for (const ImagePoint& point : pair.views[side]) {
      EXPECT_EQ(point.id >= preset.target.PointCount(), side == 2);
      EXPECT_LT((point.pixel - truth.PixelOf(side, pose * points[point.id])).norm(), 0.1);
    }
  }
  const Pose turned_over = WithFrontTo(-Vector3d::UnitZ(), preset.target, pose);
  EXPECT_NEAR(RotationAngle(turned_over.rotation, pose.rotation), kPi, 1e-6);
  EXPECT_LT(Misalign(preset.rig, preset.target, turned_over,
                     NearestEquivalent(preset.target, pose, turned_over))
                .Worst(),
            1e-6);
}

TEST(Guide, WordsLeadToTheGhostAlsoWhenTheBoardsBackIsToCameraZero) {
  const RigPreset& preset = PresetNamed("back-to-back");
  const Pose home = HomePose(preset);
  const Vector3d centre = TargetCentre(preset.target);
  const Matrix3d turned = RotationFromVector({0.4, -0.3, 0.5}) * home.rotation;
  const Pose ghost{turned, home * centre + Vector3d(30, -20, 25) - turned * centre};
  VirtualOperator person(preset, {}, WithFrontTo(-Vector3d::UnitZ(), preset.target, home), 1);
  const auto left = [&] {
    const Pose live = person.Holding().TargetPose();
    return Misalign(preset.rig, preset.target, live, NearestEquivalent(preset.target, ghost, live));
  };
  for (int step = 0; step < 400 && left().Worst() > 1; ++step) {
    int axis = 0;
    left().relative.cwiseAbs().maxCoeff(&axis);
    Glance glance;
    glance.words =
        CueWords(MotionCue({axis, left().amount[axis]}, 0, Standing::kBehindCameras).kind);
    person.Step(glance, 0.05);
  }
  EXPECT_LE(left().Worst(), 1);
}

}  // namespace ghostboard
