// Whole runs at benches that can fail them. ./run bench operator has every bench and more seeds.

#include "core/sim/bench_run.h"
#include "tests/support/fixtures.h"

namespace ghostboard {
namespace {

BenchRun FinishedRun(const char* bench, const OperatorModel& model) {
  BenchRun run = RunAtBench(PresetNamed(bench), model, 1);
  EXPECT_TRUE(run.finished);
  EXPECT_THAT(run.warnings, testing::IsEmpty());
  EXPECT_LE(run.moving_s, model.follows_ghost ? 45 : 75);
  EXPECT_LE(run.blocked_s, 10);
  EXPECT_LE(run.in_vain_s, 5);
  EXPECT_LE(run.forecast_miss, 2);
  EXPECT_LE(run.pairs, MostGuidedPairs(PresetNamed(bench).rig.CameraCount()) + 2);
  EXPECT_THAT(run.true_error_um / run.stated_error_um, AllOf(testing::Gt(0.5), testing::Lt(2)));
  return run;
}

}  // namespace

TEST(Bench, WordsAloneLeadBetweenGripsAndClearOfAPost) {
  const BenchRun run = FinishedRun("grips", {});
  EXPECT_GT(run.blocked_s, 0);
  EXPECT_GT(run.pairs, run.poses);
}

TEST(Bench, TheGhostLeadsRoundATestFrame) {
  EXPECT_GT(FinishedRun("frame", {.follows_ghost = true}).contacts, 0);
}

TEST(Bench, GlareAndThumbsHoldNoGhostUp) {
  EXPECT_EQ(FinishedRun("glossy", kPractised).contacts, 0);
}

TEST(Bench, FreeRunningCamerasFinishWithLittleSlipLeft) {
  // The hand slips by about 100 µm between the two exposures.
  EXPECT_LT(FinishedRun("free-running", kPractised).slip_um, 10);
}

TEST(Bench, TheGhostLeadsToTheRaysOfOneCamera) {
  EXPECT_GE(FinishedRun("single", {.follows_ghost = true}).pairs, kPlannedPairs);
}

TEST(Bench, ATwoSidedBoardJoinsAPairOnEitherSide) {
  EXPECT_NEAR(FinishedRun("back-to-back", kPractised).stated_over_true, 1.05, 0.35);
}

TEST(Bench, FourCamerasInAnArcAreEachShownTheTarget) {
  EXPECT_NEAR(FinishedRun("four", kPractised).stated_over_true, 1.05, 0.35);
}

}  // namespace ghostboard
