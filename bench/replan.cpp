// The time from a pair's points to the next ghost, beside OpenCV's calibration of the same points.

#include <fmt/core.h>

#include <chrono>
#include <map>

#include "bench/benchmarks.h"
#include "bench/experiments/other_solvers.h"
#include "bench/experiments/trial.h"
#include "core/guide/solve_job.h"
#include "core/sim/virtual_rig.h"
#include "core/system/process.h"

namespace ghostboard::replan_bench {
namespace {

constexpr int kSeeds = 7;

double Milliseconds(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
      .count();
}

/// To the ghost, to the whole solution after it, and OpenCV's by default and at its quickest.
using Times = std::array<std::vector<double>, 4>;

/// Through one guided run that is carried on, at each count of pairs that `times` has.
void TimeRun(int seed, std::map<int, Times>& times) {
  Setup setup = FlawedSetup("lab", Flaws());
  setup.pairs = times.rbegin()->first + 1;
  const GuideOptions options = GuideOptionsFor(setup.preset);
  SolveRequest request{.observations = {}, .carry_on = true};
  const Strategy timed = [&](const Observations& observations,
                             Random& /*random*/) -> std::optional<Pose> {
    request.observations = observations;
    SolveAnswer answer;
    const double to_ghost = Milliseconds([&] { answer = SolveAndPlan(options, request, {}); });
    const double refining = Milliseconds([&] {
      request.earlier = answer.calibration ? Refined(options, request, answer, {}) : nullptr;
    });
    if (const auto at = times.find(Count(observations.pairs)); at != times.end()) {
      at->second[0].push_back(to_ghost);
      at->second[1].push_back(refining);
      at->second[2].push_back(
          Milliseconds([&] { SolveWithOpenCv(observations, OpenCvWay::kUsual); }));
      at->second[3].push_back(
          Milliseconds([&] { SolveWithOpenCv(observations, OpenCvWay::kQuickest); }));
    }
    if (!answer.plan) return std::nullopt;
    request.planned_later = answer.plan->later;
    return answer.plan->left_from_target;
  };
  RunTrial(
      setup, [&](const Setup&) { return Strategy(timed); }, seed);
}

void Run() {
  StartProcess(0, nullptr);
  std::map<int, Times> times = {{3, {}}, {5, {}}, {8, {}}, {20, {}}};
  for (int seed = 0; seed < kSeeds; ++seed) TimeRun(seed, times);
  fmt::print("{}", Header({"Pairs", "To the ghost, ms", "Then in the background, ms", "OpenCV, ms",
                           "With `CALIB_USE_LU`, ms"}));
  for (const auto& [pairs, columns] : times) {
    fmt::print("| {} | {:.0f} | {:.0f} | {:.0f} | {:.0f} |\n", pairs, Median(columns[0]),
               Median(columns[1]), Median(columns[2]), Median(columns[3]));
  }
}

}  // namespace

void Main(const Arguments& /*given*/) { Run(); }

}  // namespace ghostboard::replan_bench
