#include <fmt/core.h>

#include <cmath>

#include "bench/experiments/experiments.h"
#include "bench/experiments/strategies.h"
#include "core/geometry/linear_algebra.h"
#include "core/plan/pair_information.h"

namespace ghostboard {
namespace {

constexpr int kSeeds = 20;
constexpr int kMostRandom = 100;

/// The trace of the relative pose's covariance after each of these poses on the true rig, from the
/// third.
std::vector<double> Traces(const RigPreset& preset, std::span<const Pose> poses) {
  const Bundle plain{.rig = preset.rig,
                     .intrinsics = IntrinsicsAre::kFixed,
                     .shape = TargetShape(preset.target),
                     .pairs = {{{}, poses[0]}}};
  const PairInformation pair(plain, [](int, const Pose&, const Vector3d&) { return 1.0; });
  Eigen::MatrixXd sum =
      Gram(pair.RootAt(poses[0], SetOf(kSides))) + Gram(pair.RootAt(poses[1], SetOf(kSides)));
  std::vector<double> traces;
  for (const Pose& pose : poses.subspan(2))
    traces.push_back(
        InvertPositiveDefinite(sum += Gram(pair.RootAt(pose, SetOf(kSides)))).value().trace());
  return traces;
}

std::string RandomPairsToMatch(const Setup& setup, const StrategyMaker& make) {
  const double value = Medians(kSeeds, [&](int seed) {
    return std::vector{Traces(setup.preset, RunTrial(setup, make, seed).poses).back()};
  })[0];
  const std::vector<double> curve = Medians(4 * kSeeds, [&](int seed) {
    Random random(1000 + seed);
    return Traces(setup.preset, RandomPoses(setup.preset, kMostRandom, random));
  });
  for (int i = 1; i < Count(curve); ++i) {
    if (curve[i] <= value)
      return fmt::format(
          "{:.1f}", 2 + i + std::log(curve[i - 1] / value) / std::log(curve[i - 1] / curve[i]));
  }
  return fmt::format("over {}", kMostRandom);
}

}  // namespace

std::string Worth(const Path& /*folder*/) {
  const std::vector<std::pair<std::string, StrategyMaker>> planners = {
      {"Equation 7 as printed", Equation7AsPrinted},
      {"Best of 500 random candidates", BestOf500},
      {"One pose at a time", OneAtATime},
      {"**Ghostboard**", Guided(Criterion::kTrace)}};
  std::string table = Header({"Planner", "`low`", "`high`"});
  for (const auto& [name, make] : planners) {
    table += Row({name, RandomPairsToMatch(PapersSetup("low", 0.1), make),
                  RandomPairsToMatch(PapersSetup("high", 0.1), make)});
  }
  return table;
}

}  // namespace ghostboard
