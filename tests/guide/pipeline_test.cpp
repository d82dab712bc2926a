#include "core/observe/image_observations.h"
#include "core/result/calibration_file.h"
#include "core/sim/virtual_rig.h"
#include "core/target/target_spec.h"
#include "tests/support/process.h"

namespace ghostboard {
namespace {

/// Guides a virtual rig to the end, through real images and every thread.
std::shared_ptr<const Snapshot> GuideToTheEnd(const RigPreset& preset, const Path& folder,
                                              std::uint64_t seed,
                                              const std::optional<Target>& told = std::nullopt) {
  VirtualRig rig(preset, seed);
  Workspace workspace(folder, {preset.target, rig.Sizes(), preset.name});
  PipelineOptions options{GuideOptionsFor(preset), false, SolveAndPlan,
                          [&](const Snapshot& snapshot) {
                            rig.Watch(snapshot);
                            EXPECT_EQ(snapshot.guide.disturbance, "");
                            EXPECT_GE(Count(workspace.PairNumbers()), snapshot.guide.pairs)
                                << "The screen is ahead of the disk.";
                          }};
  options.guide.target = told.value_or(preset.target);
  Pipeline pipeline(rig, workspace, options);
  EXPECT_TRUE(Eventually([&] { return pipeline.Latest()->guide.stage == Stage::kDone; }));
  return pipeline.Latest();
}

}  // namespace

TEST(Pipeline, GuidesToAResultThatASeedRepeatsAndTheWorkspaceReproduces) {
  const Scratch scratch;
  RigPreset preset = PresetNamed("paper");
  preset.flaws = Flaws::None();
  const GuideState first = GuideToTheEnd(preset, scratch / "a", 3)->guide;
  ASSERT_TRUE(first.saved);
  EXPECT_THAT(first.pairs, AllOf(testing::Ge(8), testing::Le(15)));
  const Calibration saved = ReadCalibration(scratch / "a/calibration.json");
  EXPECT_LT(CompareRelativePose(saved.rig.RightFromLeft(), preset.rig.RightFromLeft()).rotation_deg,
            0.05);

  GuideToTheEnd(preset, scratch / "b", 3);
  EXPECT_EQ(ReadTextFile(scratch / "a/calibration.json"),
            ReadTextFile(scratch / "b/calibration.json"));

  const Calibration offline =
      Calibrate(ObserveImages(ImagesInFolder(scratch / "a/pairs"), preset.target).observations);
  EXPECT_NEAR(offline.corrected.BaselineMm(), saved.corrected.BaselineMm(), 1e-6);

  const GuideState resumed = GuideToTheEnd(preset, scratch / "a", 4)->guide;
  EXPECT_EQ(resumed.pairs, first.pairs);
}

TEST(Pipeline, GuidesWithEveryKindOfTarget) {
  const std::vector<Stereo<std::string>> drawn_and_told = {
      {"dots:11x9:24mm:origin=3,2:arms=5,4", "dots:24mm"},
      {"charuco:9x6:34mm:marker=25mm:dict=4x4_50:layout=old",
       "charuco:9x6:34mm:marker=25mm:dict=4x4_50"},
      {"acircles:4x9:17mm", "acircles:4x9:17mm"}};
  for (const auto& [drawn, told] : drawn_and_told) {
    const Scratch scratch;
    RigPreset preset = SmallRig();
    preset.target = ParseTargetSpec(drawn);
    const GuideState state = GuideToTheEnd(preset, scratch / "w", 1, ParseTargetSpec(told))->guide;
    ASSERT_EQ(state.stage, Stage::kDone)
        << drawn << ": " << state.pairs << " pairs, " << CueWords(state.cue.kind);
    EXPECT_THAT(TargetSpec(state.calibration->target), testing::StartsWith(drawn));
    EXPECT_LT(
        CompareRelativePose(state.calibration->rig.RightFromLeft(), preset.rig.RightFromLeft())
            .rotation_deg,
        0.05)
        << drawn;
  }
}

}  // namespace ghostboard
