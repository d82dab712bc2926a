#include "app/ui/guidance/guide_screen.h"

#include <opencv2/core.hpp>

#include "core/base/cancel.h"
#include "core/sim/virtual_rig.h"
#include "tests/support/process.h"
#include "tests/support/slideshow.h"

namespace ghostboard {

TEST(WindowScreen, KeepsDrawingAndObeyingWhileASolveIsHeldUp) {
  const Scratch scratch;
  const VirtualDisplay display({"-fbdir", scratch.Folder()});
  const RigPreset preset = SmallRig();
  Slideshow source(preset);
  Workspace workspace(scratch / "w",
                      {.target = preset.target, .image_sizes = source.Sizes(), .virtual_rig = ""});
  std::atomic<bool> held = true;
  std::atomic<int> solves_begun = 0;
  PipelineOptions options;
  options.guide = GuideOptionsFor(preset);
  options.guide.automatic = false;
  options.solve = [&](const GuideOptions& guide, const SolveRequest& request,
                      const std::stop_token& stop) {
    ++solves_begun;
    Eventually([&] { return !held || stop.stop_requested(); });
    ThrowIfCancelled(stop);
    return SolveAndPlan(guide, request, stop);
  };
  Shell shell({});
  Pipeline pipeline(source, workspace, options);
  Companion nobody;
  GuideScreen screen(shell, pipeline, nobody);
  const auto draw_until = [&](const std::function<bool(const Snapshot&)>& condition) {
    return Eventually([&] {
      shell.WaitForEvents();
      return screen.Step() && condition(*pipeline.Latest());
    });
  };
  // Rows across the feeds, as the X server has them.
  const auto feed_pixels = [&] {
    return ReadFile(scratch / "Xvfb_screen0", 1 << 23).substr(1'200'000, 500'000);
  };

  // Each capture supersedes the solve before it.
  for (int pair = 1; pair <= 4; ++pair) {
    const int frame = pipeline.Latest()->frames_tracked;
    ASSERT_TRUE(
        draw_until([&](const Snapshot& snapshot) { return snapshot.frames_tracked > frame; }));
    VirtualDisplay::Press("space");
    ASSERT_TRUE(draw_until([&](const Snapshot& snapshot) {
      return snapshot.guide.pairs == pair && solves_begun == pair;
    }));
  }
  int changes = 0;
  std::string last = feed_pixels();
  EXPECT_TRUE(draw_until([&](const Snapshot& snapshot) {
    EXPECT_EQ(snapshot.guide.stage, Stage::kSolving);
    EXPECT_FALSE(snapshot.guide.ghost);
    const std::string before = std::exchange(last, feed_pixels());
    return before != last && ++changes == 15;
  }));

  // Closing in mid-solve still saves.
  VirtualDisplay::Press("q");
  EXPECT_TRUE(Eventually([&] {
    shell.WaitForEvents();
    return !screen.Step();
  }));
  EXPECT_FALSE(exists(workspace.CalibrationPath()));
  held = false;
  pipeline.Close();
  EXPECT_TRUE(exists(workspace.CalibrationPath()));
}

}  // namespace ghostboard
