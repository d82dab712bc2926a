// How long the virtual operator takes, in simulated time, through rendered images and every thread.

#include <fmt/core.h>

#include <thread>

#include "core/io/user_folders.h"
#include "core/sim/virtual_rig.h"

namespace ghostboard {
namespace {

constexpr int kSeeds = 3;

/// The time from each capture to the next, the first from the operator's entrance.
std::vector<double> SecondsAPose(const RigPreset& preset, std::uint64_t seed) {
  const TemporaryFolder scratch;
  VirtualRig rig(preset, seed);
  Workspace workspace(scratch.Folder(), {preset.target, rig.Sizes(), preset.name});
  std::vector<double> seconds;
  double last_s = 0;
  Pipeline pipeline(
      rig, workspace,
      {GuideOptionsFor(preset), false, SolveAndPlan, [&](const Snapshot& snapshot) {
         if (snapshot.guide.pairs > Count(seconds))
           seconds.push_back(snapshot.time_s - std::exchange(last_s, snapshot.time_s));
         rig.Watch(snapshot);
       }});
  while (pipeline.Latest()->guide.stage != Stage::kDone)
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  pipeline.Close();
  return seconds;
}

}  // namespace
}  // namespace ghostboard

int main() {
  using namespace ghostboard;
  const OperatorModel model;
  fmt::print(
      "The operator reacts after {:g} s, closes a cued gap over {:g} s with an inertia of {:g} s, "
      "moves at up to {:g} "
      "views and {:g}° a second, misjudges each motion by up to {:g} %, and trembles by {:g} % of "
      "the view and {:g}° RMS.\n\n",
      model.reaction_s, model.approach_s, model.inertia_s, model.top_speed, model.top_turn_deg_s,
      100 * model.misjudgement, 100 * model.tremor, model.tremor_deg);
  fmt::print(
      "| Rig | Median pose s | Longest pose s | Median calibration s | Longest calibration s "
      "|\n|---|---|---|---|---|\n");
  for (const RigPreset& preset : RigPresets()) {
    std::vector<double> poses;
    std::vector<double> wholes(kSeeds);
    for (int seed = 0; seed < kSeeds; ++seed) {
      for (const double seconds : SecondsAPose(preset, seed + 1))
        wholes[seed] += poses.emplace_back(seconds);
    }
    fmt::print("| `{}` | {:.1f} | {:.1f} | {:.0f} | {:.0f} |\n", preset.name, Median(poses),
               std::ranges::max(poses), Median(wholes), std::ranges::max(wholes));
    std::fflush(stdout);
  }
}
