#include "core/sim/virtual_rig.h"
#include "core/solve/error_map.h"
#include "core/train/score_book.h"
#include "tests/support/process.h"

namespace ghostboard {
namespace {

/// The virtual operator takes a lesson. With `fidget`, it is jogged whenever a hold is half done.
Score TakeLesson(Lesson lesson, bool fidget = false) {
  const Scratch scratch;
  const RigPreset preset = TrainingRig();
  VirtualRig rig(preset, 1);
  Workspace workspace(scratch / "w", {preset.target, rig.Sizes(), ""});
  Examiner examiner(lesson);
  PipelineOptions options = LessonPipeline(lesson, GuideOptionsFor(preset));
  options.real_time = false;
  int jogs = 0;
  options.on_snapshot = [&](const Snapshot& snapshot) {
    if (fidget && snapshot.guide.pairs > 0 && snapshot.guide.hold > 0.5 && jogs < 6)
      rig.Push(Vector6d::Unit(0) * (++jogs % 2 == 0 ? 0.008 : -0.008));
    rig.Watch(snapshot);
    examiner.Watch(snapshot);
  };
  const Pipeline pipeline(rig, workspace, options);
  EXPECT_TRUE(Eventually([&] { return examiner.IsOver(); }));
  return examiner.Mark(&rig.Truth(), std::nullopt);
}

}  // namespace

TEST(Lessons, ArePassedByFollowingTheCues) {
  for (const LessonPlan& plan : std::span(kLessons).first(5)) {
    const Score score = TakeLesson(plan.lesson);
    EXPECT_TRUE(score.passed) << plan.name << ": " << score.advice;
    EXPECT_GE(score.points, 60) << plan.name << ": " << score.advice;
    EXPECT_EQ(score.true_error_um.has_value(), plan.lesson == Lesson::kCalibration);
  }
}

TEST(Lessons, HaveTheirExerciseAfterAFirstPairAtTheEdgeOfTheView) {
  const RigPreset preset = TrainingRig();
  Pose low = HomePose(preset);
  const Vector3d corner = RequiredBounds(preset.target).max().homogeneous() - Vector3d::UnitZ();
  while (Project(preset.rig.cameras[kLeft], low * corner).y() < 880) low.translation.y() += 1;
  Random random(1);
  const PipelineOptions options = LessonPipeline(Lesson::kHoldStill, GuideOptionsFor(preset));
  const SolveAnswer answer = options.solve(
      options.guide,
      {.observations = ObservePoses(preset.rig, preset.target, std::vector{low}, 0.02, random)},
      {});
  EXPECT_LT(Degrees(RotationAngle(answer.plan.value().left_from_target.rotation, low.rotation)), 3);
}

TEST(Lessons, HoldingStillIsFailedByFidgeting) {
  const Score score = TakeLesson(Lesson::kHoldStill, true);
  EXPECT_FALSE(score.passed);
  EXPECT_THAT(score.advice, HasSubstr("moved while the ring was filling"));
}

TEST(Lessons, AnUnguidedAttemptHasNoGhostAndIsMarkedAgainstTheGuidedOne) {
  const RigPreset preset = TrainingRig();
  const PipelineOptions options = LessonPipeline(Lesson::kUnguided, GuideOptionsFor(preset));
  SolveRequest request;
  request.observations = RandomObservations(preset, kPlannedPairs, 0.05, 2);
  const SolveAnswer answer = options.solve(options.guide, request, {});
  EXPECT_FALSE(answer.plan);
  Snapshot snapshot;
  snapshot.guide.pairs = kPlannedPairs;
  snapshot.guide.calibration = answer.calibration;
  Examiner examiner(Lesson::kUnguided);
  examiner.Watch(snapshot);
  EXPECT_TRUE(examiner.IsOver());
  const TrueRig truth(preset, 1);
  EXPECT_EQ(examiner.Mark(&truth, answer.calibration->shape_error_um / 4).points, 25);
}

TEST(ScoreBook, OfVersion1IsKeptWhenAScoreIsAddedAndADamagedOneIsLeftAlone) {
  const Scratch scratch;
  copy(StoredFile("scores-v1.json"), scratch / "s.json");
  AddScore(scratch / "s.json", {});
  const std::vector<Score> scores = ReadScores(scratch / "s.json");
  ASSERT_EQ(Count(scores), 2);
  EXPECT_THAT(
      ScoresCsv(scores),
      HasSubstr(
          R"("' +""x"", y","2026-01-02 03:04",hold-still,real,yes,88,21.5,1,0.50,,3.00,"Wait.")"));
  ReplaceFile(scratch / "s.json", "{");
  EXPECT_THAT(ErrorOf([&] { AddScore(scratch / "s.json", {}); }), HasSubstr("s.json"));
  EXPECT_EQ(ReadTextFile(scratch / "s.json"), "{");
}

}  // namespace ghostboard
