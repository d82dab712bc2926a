#include <fmt/core.h>

#include "app/cli/commands.h"
#include "app/cli/guided_run.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/calibration_file.h"
#include "core/plan/pose_space.h"
#include "core/sim/virtual_rig.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

std::string ScoreAgainstTruth(const StereoRig& truth, const Calibration& calibration) {
  const RelativePoseError error =
      CompareRelativePose(calibration.rig.right_from_left, truth.right_from_left);
  return fmt::format(
      "Against the virtual rig's truth: rotation error {}°, translation error {} %, shape error {} "
      "µm.",
      Figures(error.rotation_deg, 2), Figures(error.translation_percent, 2),
      Figures(TrueShapeErrorUm(calibration.rig, truth, calibration.volume_depth_mm), 2));
}

}  // namespace

void RunDemo(DemoArguments arguments) {
  RigPreset& preset = arguments.preset;
  preset.target = arguments.target.value_or(preset.target);
  RequireLayout(preset.target, "The virtual rig");
  if (!PoseSpace(preset.rig, preset.target,
                 {.depth_mm = preset.depth_mm, .min_pitch_px = LeastPitchPx(preset.target)})
           .Allows(HomePose(preset))) {
    throw InputError(fmt::format("{} is too large or too fine for the rig '{}'.",
                                 TargetSpec(preset.target), preset.name),
                     "Change its pitch.");
  }
  Window window("Ghostboard demonstration");
  VirtualRig rig(preset, arguments.seed);
  Workspace workspace(WorkspaceFolder(arguments.workspace, "ghostboard-demo"),
                      {preset.target, rig.Sizes(), preset.name});
  ReplaceFile(workspace.Folder() / "truth.json", RigJson(preset.rig));

  PipelineOptions options;
  options.guide = GuideOptionsFor(preset);
  options.on_snapshot = [&](const Snapshot& snapshot) { rig.Watch(snapshot); };
  arguments.screen.score = [&](const Calibration& calibration) {
    return ScoreAgainstTruth(preset.rig, calibration);
  };
  if (const auto calibration =
          RunGuided(window, rig, workspace, std::move(options), arguments.screen)) {
    fmt::print("\n{}\n", ScoreAgainstTruth(preset.rig, *calibration));
  }
}

}  // namespace ghostboard
