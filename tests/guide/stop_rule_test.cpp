#include "core/guide/solve_job.h"
#include "core/plan/view_corners.h"
#include "core/sim/virtual_rig.h"
#include "tests/support/fixtures.h"

namespace ghostboard {
namespace {

/// Every answer of a run on points, in which the operator hits each ghost.
std::vector<SolveAnswer> AnswersToTheEnd(const RigPreset& preset, std::optional<double> accuracy_um,
                                         std::vector<Pose> first_poses) {
  GuideOptions options = GuideOptionsFor(preset);
  options.accuracy_um = accuracy_um;
  Random random(1);
  SolveRequest request{
      0, ObservePoses(preset.rig, preset.target, first_poses, 0.05, random), {}, {}, nullptr};
  std::vector<SolveAnswer> answers;
  while (answers.size() < 50) {
    const SolveAnswer& answer = answers.emplace_back(SolveAndPlan(options, request, {}));
    if (answer.outlook.shape_errors_um.empty()) break;
    request.planned_later = answer.plan.value().later;
    request.observations.pairs.push_back(
        {"",
         ProjectPoints(preset.rig, TargetPoints(preset.target), answer.plan->left_from_target, 0.05,
                       random),
         {}});
  }
  return answers;
}

}  // namespace

TEST(StopRule, ByDefaultEndsIn8To15PairsWithTheCornersTested) {
  double mean_ratio = 0;
  for (const RigPreset& preset : RigPresets()) {
    Random random(2);
    const std::vector<SolveAnswer> answers =
        AnswersToTheEnd(preset, std::nullopt, RandomPoses(preset, 1, random));
    const Calibration& last = *answers.back().calibration;
    EXPECT_THAT(last.pairs_used, AllOf(testing::Ge(8), testing::Le(15))) << preset.name;
    EXPECT_TRUE(UntestedCorners(last).empty()) << preset.name;
    // After five pairs, the forecast for the eighth is about right. The sizes of the effects are
    // still being learnt, which moves a single run's error either way.
    const double ratio =
        answers[4].outlook.shape_errors_um.at(2) / answers[7].calibration->shape_error_um;
    EXPECT_NEAR(ratio, 1, 0.5) << preset.name;
    mean_ratio += ratio / Count(RigPresets());
  }
  EXPECT_NEAR(mean_ratio, 1, 0.25);
}

TEST(StopRule, RunsUntilAnAccuracyIsMet) {
  const RigPreset preset = SmallRig();
  Random random(3);
  const std::vector<Pose> first = RandomPoses(preset, 1, random);
  const Calibration usual = *AnswersToTheEnd(preset, std::nullopt, first).back().calibration;
  const double goal_um = 0.8 * usual.shape_error_um;
  const std::vector<SolveAnswer> answers = AnswersToTheEnd(preset, goal_um, first);
  EXPECT_LE(answers.back().calibration->shape_error_um, goal_um);
  EXPECT_GT(answers[answers.size() - 2].calibration->shape_error_um, goal_um);

  const std::vector<SolveAnswer> hopeless =
      AnswersToTheEnd(preset, usual.shape_error_um / 10, first);
  EXPECT_THAT(hopeless[3].outlook.limit_um.value_or(0) / usual.shape_error_um,
              AllOf(testing::Gt(0.25), testing::Lt(0.7)));
  EXPECT_LE(hopeless.back().calibration->pairs_used, 15);
}

TEST(StopRule, AnEasyAccuracyStillWaitsForTheCorners) {
  const RigPreset& preset = PresetNamed("low");
  Random random(4);
  std::vector<Pose> poses = RandomPoses(preset, 9, random);
  for (Pose& pose : poses)
    pose.translation = (HomePose(preset) * TargetCentre(preset.target) +
                        2 * (pose * TargetCentre(preset.target))) /
                           3 -
                       pose.rotation * TargetCentre(preset.target);
  const std::vector<SolveAnswer> answers = AnswersToTheEnd(preset, 1000, poses);
  EXPECT_FALSE(UntestedCorners(*answers.front().calibration).empty());
  EXPECT_TRUE(UntestedCorners(*answers.back().calibration).empty());
}

}  // namespace ghostboard
