// A ghost does not wait for the whole solution, and a result does.

#include "tests/support/guide_bench.h"

namespace ghostboard {
namespace {

SolveAnswer AnswerOf(const GuideBench& bench, int revision, bool provisional) {
  SolveAnswer answer;
  answer.revision = revision;
  answer.calibration = std::make_shared<const Calibration>(*bench.calibration);
  answer.saved = !provisional;
  answer.provisional = provisional;
  if (!provisional) return answer;
  answer.plan.emplace().left_from_target = HomePose(bench.preset);
  answer.outlook.shape_errors_um = {1};
  return answer;
}

}  // namespace

TEST(Refining, KeepsTheGhostAndHoldsBackAFinishUntilItIsSaved) {
  GuideBench bench(SmallRig());
  const int revision = bench.Asked();
  bench.guide.OnAnswer(AnswerOf(bench, revision, true));
  EXPECT_EQ(bench.guide.State().stage, Stage::kAlign);
  bench.guide.OnCommand(Command::kFinish);
  EXPECT_EQ(bench.guide.State().stage, Stage::kSolving);
  const SolveAnswer refined = AnswerOf(bench, revision, false);
  bench.guide.OnRefined(refined);
  EXPECT_EQ(bench.guide.State().stage, Stage::kDone);
  EXPECT_TRUE(bench.guide.State().saved);
  EXPECT_EQ(bench.guide.State().calibration, refined.calibration);
  EXPECT_EQ(bench.Asked(), -1);
}

TEST(Refining, PlansAgainIfThePairWasLeftOutAfterAll) {
  GuideBench bench(SmallRig());
  const int revision = bench.Asked();
  bench.guide.OnAnswer(AnswerOf(bench, revision, true));
  Calibration fewer = *bench.calibration;
  --fewer.pairs_used;
  fewer.dropped_pairs.push_back({"0004", "it moved"});
  SolveAnswer refined = AnswerOf(bench, revision, false);
  refined.calibration = std::make_shared<const Calibration>(fewer);
  bench.guide.OnRefined(refined);
  EXPECT_THAT(bench.guide.State().notice.text, HasSubstr("Pair 0004 does not count"));
  EXPECT_FALSE(bench.guide.State().ghost);
  EXPECT_EQ(bench.Asked(), revision + 1);
}

TEST(Refining, ARegionIsSolvedForUnlessTheRightCameraDoesNotSeeIt) {
  RigPreset preset = SmallRig();
  preset.rig.cameras[kRight].cx -= 200;
  GuideBench bench(preset);
  bench.Answer(bench.Asked(), HomePose(preset));
  bench.guide.OnRegion(Region{{60, 60}, 0, 200});
  EXPECT_THAT(bench.guide.State().notice.text, HasSubstr("Too little of that region"));
  EXPECT_EQ(bench.Asked(), -1);
  const Region seen{{150, 150}, 350, 150};
  bench.guide.OnRegion(seen);
  EXPECT_EQ(std::get<SolveRequest>(bench.guide.TakeRequests().at(0)).region, seen);
}

}  // namespace ghostboard
