#include <fmt/core.h>

#include "app/cli/commands.h"
#include "app/cli/windowed/guided_run.h"
#include "app/flows/demonstration.h"
#include "core/base/error.h"
#include "core/target/target_spec.h"

namespace ghostboard {

void RunDemo(const DemoArguments& arguments) {
  RigPreset preset = arguments.preset;
  preset.target = arguments.target.value_or(preset.target);
  RequireLayout(preset.target, "The virtual rig");
  if (!TargetSuitsRig(preset)) {
    throw InputError(fmt::format("{} is too large or too fine for the rig '{}'.",
                                 TargetSpec(preset.target), preset.name),
                     "Change its pitch.");
  }
  const RunArguments& run = arguments.run;
  Shell shell(run.window);
  const Path workspace = WorkspaceFolder(run.workspace, "ghostboard-demo");
  const DemonstrationRun first = Demonstrate(shell, {.preset = preset,
                                                     .flaws = arguments.flaws,
                                                     .seed = arguments.seed,
                                                     .workspace = workspace,
                                                     .once = run.exit_when_done});
  if (ConcludeRun(shell, run.window, *first.last, workspace))
    fmt::print("\n{}\n", ScoreAgainstTruth(first.truth, *first.last->guide.calibration));
}

}  // namespace ghostboard
