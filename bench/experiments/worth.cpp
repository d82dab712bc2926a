#include <fmt/core.h>

#include <cmath>

#include "bench/experiments/experiments.h"
#include "bench/experiments/strategies.h"

namespace ghostboard {
namespace {

constexpr int kSeeds = 50;
constexpr int kMostRandom = 100;

/// The median criterion of 3, 4, ... constrained random pairs.
std::vector<double> RandomCurve(const Setup& setup, Criterion criterion) {
  const RigPreset& preset = setup.preset;
  const ViewInformation view(preset.rig, setup.intrinsics, AllPoints(preset.target));
  const WeightedTrace trace(criterion, preset.rig, setup.intrinsics, preset.volume_depth_mm);
  return Medians(4 * kSeeds, [&](int seed) {
    Random random(1000 + seed);
    const std::vector<Pose> poses = RandomPoses(preset, kMostRandom, random);
    Information sum = view.At(poses[0]) + view.At(poses[1]);
    std::vector<double> values;
    for (int i = 2; i < kMostRandom; ++i) values.push_back(trace.Of(sum += view.At(poses[i])));
    return values;
  });
}

std::string RandomPairsToMatch(const Setup& setup, Criterion criterion, const StrategyMaker& make) {
  const double value = Medians(kSeeds, [&](int seed) {
    return std::vector{TrueCriterion(setup, criterion, RunTrial(setup, make, seed).poses)};
  })[0];
  const std::vector<double> curve = RandomCurve(setup, criterion);
  for (int i = 1; i < Count(curve); ++i) {
    if (curve[i] <= value)
      return fmt::format(
          "{:.1f}", 2 + i + std::log(curve[i - 1] / value) / std::log(curve[i - 1] / curve[i]));
  }
  return fmt::format("over {}", kMostRandom);
}

}  // namespace

std::string Worth(const Path& /*folder*/) {
  struct Entry {
    std::string name;
    IntrinsicsAre intrinsics;
    int free_pairs;
    bool sloppy;
    StrategyMaker make;
  };
  constexpr IntrinsicsAre kKnown = IntrinsicsAre::kFixed;
  constexpr IntrinsicsAre kUnknown = IntrinsicsAre::kEstimated;
  const std::vector<Entry> entries = {
      {"Equation 7 as printed", kKnown, 2, false, Equation7AsPrinted},
      {"Best of 500 random candidates", kKnown, 2, false, BestOf500},
      {"One pose at a time", kKnown, 2, false, OneAtATime},
      {"**Ghostboard**", kKnown, 2, false, Guided(Criterion::kTrace)},
      {"One pose at a time, by the trace", kUnknown, 2, false, OneAtATime},
      {"An expert's tilted close-ups", kUnknown, 0, false, ExpertRoutine},
      {"**Ghostboard**", kUnknown, 1, false, Guided(Criterion::kShape)},
      {"**Ghostboard**, each pose missed by 3° and 2 %", kUnknown, 1, true,
       Guided(Criterion::kShape)},
  };
  std::string table = Header({"Intrinsics; scored by", "Planner", "Free pairs", "`low`", "`high`"});
  for (const Entry& entry : entries) {
    const bool known = entry.intrinsics == kKnown;
    std::vector<std::string> cells = {known ? "known; trace" : "unknown; shape error", entry.name,
                                      std::to_string(entry.free_pairs)};
    for (const char* rig : {"low", "high"}) {
      const Setup setup{PresetNamed(rig), entry.intrinsics, 0.1, entry.free_pairs, 8, entry.sloppy};
      cells.push_back(
          RandomPairsToMatch(setup, known ? Criterion::kTrace : Criterion::kShape, entry.make));
    }
    table += Row(cells);
  }
  return table;
}

}  // namespace ghostboard
