#include "core/io/calibration_file.h"
#include "core/io/image_observations.h"
#include "core/sim/virtual_rig.h"
#include "tests/support/process.h"

namespace ghostboard {
namespace {

/// Guides a virtual rig to the end, through real images and every thread.
std::shared_ptr<const Snapshot> GuideToTheEnd(const RigPreset& preset, const Path& folder,
                                              std::uint64_t seed) {
  VirtualRig rig(preset, seed);
  Workspace workspace(folder, {preset.target, rig.Sizes(), preset.name});
  PipelineOptions options{GuideOptionsFor(preset), false, SolveAndPlan,
                          [&](const Snapshot& snapshot) {
                            rig.Watch(snapshot);
                            EXPECT_GE(Count(workspace.PairNumbers()), snapshot.guide.pairs)
                                << "The screen is ahead of the disk.";
                          }};
  Pipeline pipeline(rig, workspace, options);
  EXPECT_TRUE(Eventually([&] { return pipeline.Latest()->guide.stage == Stage::kDone; }));
  return pipeline.Latest();
}

}  // namespace

TEST(Pipeline, GuidesToAResultThatASeedRepeatsAndTheWorkspaceReproduces) {
  const Scratch scratch;
  const RigPreset& preset = PresetNamed("paper");
  const GuideState first = GuideToTheEnd(preset, scratch / "a", 3)->guide;
  ASSERT_TRUE(first.saved);
  EXPECT_THAT(first.pairs, AllOf(testing::Ge(8), testing::Le(15)));
  const Calibration saved = ReadCalibration(scratch / "a/calibration.json");
  EXPECT_LT(CompareRelativePose(saved.rig.right_from_left, preset.rig.right_from_left).rotation_deg,
            0.05);

  GuideToTheEnd(preset, scratch / "b", 3);
  EXPECT_EQ(ReadTextFile(scratch / "a/calibration.json"),
            ReadTextFile(scratch / "b/calibration.json"));

  const Calibration offline =
      Calibrate(ObserveImages(ImagesInFolder(scratch / "a/pairs"), preset.target).observations);
  EXPECT_NEAR(offline.rig.BaselineMm(), saved.rig.BaselineMm(), 1e-6);

  const GuideState resumed = GuideToTheEnd(preset, scratch / "a", 4)->guide;
  EXPECT_EQ(resumed.pairs, first.pairs);
}

}  // namespace ghostboard
