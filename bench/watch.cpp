// Guidance through another program's live views and saved pairs, against direct guidance.

#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>

#include "bench/benchmarks.h"
#include "core/base/text.h"
#include "core/files/new_folders.h"
#include "core/result/calibration_file.h"
#include "core/sim/bench_run.h"
#include "core/target/target_spec.h"
#include "tests/support/camera_program.h"

namespace ghostboard::watch_bench {
namespace {

void RunToItsEnd(std::vector<std::string> command) {
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& argument : command) arguments.push_back(argument.data());
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
  pid_t child = 0;
  if (posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ) == 0)
    waitpid(child, nullptr, 0);
  posix_spawn_file_actions_destroy(&actions);
}

void CompareWithDirect(const RigPreset& preset, int seed) {
  const TemporaryFolder saved;
  const TemporaryFolder workspace;
  std::optional<CameraProgram> program(std::in_place, preset, seed, saved.Folder());
  const double start_s = SteadySeconds();
  RunToItsEnd({"timeout", "300", GHOSTBOARD_PROGRAM, "guide", "--watch", saved.Folder(), "--target",
               TargetSpec(preset.target), "--live-views", CameraProgram::kLiveViews, "--workspace",
               workspace.Folder(), "--exit-when-done"});
  const double seconds = SteadySeconds() - start_s;
  const Calibration result = ReadCalibration(Workspace::CalibrationIn(workspace.Folder()));
  const Volume volume = {preset.volume_depth_mm, {}};
  const double error_um = program->Truth().ShapeErrorUm(result.rig, volume);
  const double full_um = program->Truth().ShapeErrorUm(result.corrected, volume);
  program.reset();
  const BenchRun direct = RunAtBench(preset, {}, seed);
  fmt::print("| `{}` | {} | {:.0f} | {} | {}, {} | {} | {}, {} | {:.2f}, {:.2f} |\n", preset.name,
             seed, seconds, result.pairs_used, Figures(error_um, 2), Figures(full_um, 2),
             direct.pairs, Figures(direct.true_error_um, 2), Figures(direct.corrected_error_um, 2),
             error_um / direct.true_error_um, full_um / direct.corrected_error_um);
  std::fflush(stdout);
}

}  // namespace

void Main(const Arguments& given) {
  fmt::print(
      "| Bench | Seed | Seconds | Pairs | True error µm: ordinary, full | Direct: pairs | Direct: "
      "true error µm | Ratios |\n"
      "|---|---|---|---|---|---|---|---|\n");
  const RigPreset& preset = PresetNamed(!given.empty() ? given[0] : "glossy");
  for (int seed = 1; seed <= ParseInteger(given.size() > 1 ? given[1] : "").value_or(3); ++seed)
    CompareWithDirect(preset, seed);
}

}  // namespace ghostboard::watch_bench
