// Guidance at benches that can fail it, through rendered images and every thread.
//
//   ./run bench operator [BENCH|all [words|ghost|both [SEEDS [FIRST_SEED]]]]

#include <fmt/core.h>

#include <functional>

#include "bench/benchmarks.h"
#include "core/base/text.h"
#include "core/sim/bench_presets.h"
#include "core/sim/bench_run.h"

namespace ghostboard::operator_bench {
namespace {

template <typename Figure>
std::vector<double> Each(const std::vector<BenchRun>& runs, Figure figure) {
  std::vector<double> values;
  values.reserve(runs.size());
  for (const BenchRun& run : runs) values.push_back(static_cast<double>(std::invoke(figure, run)));
  return values;
}

void PrintRow(const RigPreset& preset, bool follows_ghost, int first_seed, int seeds) {
  std::vector<BenchRun> runs;
  for (int seed = first_seed; seed < first_seed + seeds; ++seed) {
    const BenchRun& run =
        runs.emplace_back(RunAtBench(preset, {.follows_ghost = follows_ghost}, seed));
    fmt::print(stderr, "  seed {}: {:.0f} s, {:.1f} of them solving; {} poses, {} pairs; {:.3g} µm",
               seed, run.Seconds(), run.solving_s, run.poses, run.pairs, run.true_error_um);
    fmt::print(stderr, " ({:.3g} stated); {:.1f} s blocked; forecast off by {}\n",
               run.stated_error_um, run.blocked_s, run.forecast_miss);
    for (const std::string& warning : run.warnings) fmt::print(stderr, "    {}\n", warning);
  }
  const auto most = [&](auto figure) { return std::ranges::max(Each(runs, figure)); };
  const auto median = [&](auto figure) { return Median(Each(runs, figure)); };
  fmt::print(
      "| `{}` | {} | {} | {:.0f} | {:.0f} | {:.0f} | {:.0f}, {:.0f} | {}, {} | {:.0f} | {:.1f} | "
      "{:.1f} | "
      "{} | "
      "{} |\n",
      preset.name, follows_ghost ? "ghost" : "words",
      std::ranges::count(runs, true, &BenchRun::finished), median(&BenchRun::Seconds),
      most(&BenchRun::Seconds), median(&BenchRun::solving_s), median(&BenchRun::poses),
      median(&BenchRun::pairs), Figures(median(&BenchRun::true_error_um), 2),
      Figures(median(&BenchRun::corrected_error_um), 2), most(&BenchRun::contacts),
      most(&BenchRun::blocked_s), most(&BenchRun::in_vain_s),
      std::ranges::count_if(runs, [](const BenchRun& run) { return run.forecast_miss <= 2; }),
      std::ranges::count_if(runs, [](const BenchRun& run) { return !run.warnings.empty(); }));
  std::fflush(stdout);
}

}  // namespace

void Main(const Arguments& given) {
  const auto argument = [&](int index, const char* usual) {
    return index < Count(given) ? given[index] : usual;
  };
  const int seeds = std::max(ParseInteger(argument(2, "5")).value_or(5), 1);
  const int first_seed = ParseInteger(argument(3, "1")).value_or(1);
  fmt::print(
      "| Bench | Operator | Finished | Median s | Longest s | Solving s | Poses, pairs | True "
      "error "
      "µm: ordinary, full | Most obstacles reported | Most s against a solid | Most s on a ghost "
      "in vain | Forecast within 2 "
      "| Warned |\n"
      "|---|---|---|---|---|---|---|---|---|---|---|---|---|\n");
  for (const RigPreset& preset :
       argument(0, "all") == "all" ? BenchPresets() : std::vector{PresetNamed(argument(0, ""))}) {
    if (argument(1, "both") != "ghost") PrintRow(preset, false, first_seed, seeds);
    if (argument(1, "both") != "words") PrintRow(preset, true, first_seed, seeds);
  }
}

}  // namespace ghostboard::operator_bench
