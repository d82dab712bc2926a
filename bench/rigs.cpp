// Guidance with other than two cameras, through rendered images and every thread. With odd seeds
// the operator follows the ghost, and with even ones only the words.
//
//   ./run bench rigs [RIG|all [SEEDS [FIRST_SEED]]]

#include <fmt/core.h>

#include "bench/benchmarks.h"
#include "core/base/text.h"
#include "core/sim/bench_presets.h"
#include "core/sim/bench_run.h"
#include "core/sim/random_rival.h"
#include "core/solve/assessment.h"
#include "core/solve/calibrate.h"

namespace ghostboard::rigs_bench {
namespace {

ShapeErrors RandomErrors(const RigPreset& preset, int count, int seed) {
  const TrueRig truth(preset, seed);
  const Volume volume{preset.volume_depth_mm};
  Observations all;
  TakeRandomPairs(truth, count, seed, {}, [&](const Observations& so_far) { all = so_far; });
  const Calibration result =
      Calibrate(all, {.volume_depth_mm = volume.depth_mm, .hold_out = false});
  return {truth.ShapeErrorUm(result.rig, volume), truth.ShapeErrorUm(result.corrected, volume)};
}

void PrintRow(const RigPreset& preset, int first_seed, int seeds) {
  std::vector<double> seconds;
  std::vector<double> solving_s;
  std::vector<double> pairs;
  std::vector<double> ratios;
  std::vector<double> guided_um;
  std::vector<double> random_um;
  std::vector<double> guided_full_um;
  std::vector<double> random_full_um;
  int finished = 0;
  int warned = 0;
  int won = 0;
  for (int seed = first_seed; seed < first_seed + seeds; ++seed) {
    const BenchRun run = RunAtBench(preset, {.follows_ghost = seed % 2 == 1}, seed);
    finished += run.finished ? 1 : 0;
    warned += run.warnings.empty() ? 0 : 1;
    seconds.push_back(run.Seconds());
    solving_s.push_back(run.solving_s);
    pairs.push_back(run.pairs);
    ratios.push_back(run.stated_over_true);
    guided_um.push_back(run.true_error_um);
    guided_full_um.push_back(run.corrected_error_um);
    const ShapeErrors rival = RandomErrors(preset, 2 * std::max(run.pairs, kPlannedPairs), seed);
    random_um.push_back(rival.ordinary_um);
    random_full_um.push_back(rival.corrected_um);
    won += guided_um.back() < random_um.back() ? 1 : 0;
    fmt::print(stderr,
               "  seed {}: {:.0f} s, {:.0f} of them solving; {} poses, {} pairs; {:.3g} and {:.3g} "
               "µm, stated "
               "{:.2f} times; random {:.3g} and {:.3g} µm\n",
               seed, run.Seconds(), run.solving_s, run.poses, run.pairs, run.true_error_um,
               run.corrected_error_um, run.stated_over_true, rival.ordinary_um, rival.corrected_um);
    for (const std::string& warning : run.warnings) fmt::print(stderr, "    {}\n", warning);
  }
  fmt::print(
      "| `{}` | {} | {} | {:.0f}, {:.0f} | {:.0f} | {:.2f} ({:.2f} to {:.2f}) | {} | {} | {} |\n",
      preset.name, finished, warned, Median(seconds), Median(solving_s), Median(pairs),
      Median(ratios), std::ranges::min(ratios), std::ranges::max(ratios),
      Figures(Median(guided_um), 2) + ", " + Figures(Median(guided_full_um), 2),
      Figures(Median(random_um), 2) + ", " + Figures(Median(random_full_um), 2), won);
  std::fflush(stdout);
}

}  // namespace

void Main(const Arguments& given) {
  const auto argument = [&](int index, const char* usual) {
    return index < Count(given) ? given[index] : usual;
  };
  fmt::print(
      "| Rig | Finished | Warned | Seconds: all, solving | Poses stored | Stated over true error | "
      "True error µm: ordinary, full | Of twice as many random poses | Guidance ahead "
      "|\n|---|---|---|---|---|---|---|---|---|\n");
  for (const RigPreset& preset :
       argument(0, "all") == "all" ? RigsOfAnyCount() : std::vector{PresetNamed(argument(0, ""))})
    PrintRow(preset, ParseInteger(argument(2, "1")).value_or(1),
             std::max(ParseInteger(argument(1, "6")).value_or(6), 1));
}

}  // namespace ghostboard::rigs_bench
