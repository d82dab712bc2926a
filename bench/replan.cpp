// The time from a pair's points to the next ghost, beside OpenCV's calibration of the same points.

#include <fmt/core.h>

#include <chrono>

#include "bench/experiments/other_solvers.h"
#include "bench/experiments/trial.h"
#include "core/base/parallel.h"
#include "core/guide/solve_job.h"
#include "core/sim/virtual_points.h"
#include "core/sim/virtual_rig.h"

namespace ghostboard {
namespace {

constexpr int kSeeds = 11;

double Milliseconds(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
      .count();
}

/// To the ghost, to the whole solution after it, and OpenCV's by default and at its quickest.
std::array<double, 4> TimesAt(int pairs, int seed) {
  const Setup setup = FlawedSetup("lab", Flaws());
  const GuideOptions options = GuideOptionsFor(setup.preset);
  Random random(seed);
  SolveRequest request{
      .observations = Observe(TrueRig(setup.preset, seed), RandomPoses(setup.preset, pairs, random),
                              setup.noise_px, random),
      .carry_on = true};
  SolveRequest one_fewer = request;
  one_fewer.observations.pairs.pop_back();
  const SolveAnswer before = SolveAndPlan(options, one_fewer, {});
  request.earlier = before.calibration;
  if (before.plan) request.planned_later = before.plan->later;

  SolveAnswer answer;
  return {Milliseconds([&] { answer = SolveAndPlan(options, request, {}); }),
          Milliseconds([&] { Refined(options, request, answer, {}); }),
          Milliseconds([&] { SolveWithOpenCv(request.observations, OpenCvWay::kUsual); }),
          Milliseconds([&] { SolveWithOpenCv(request.observations, OpenCvWay::kQuickest); })};
}

void Run() {
  KeepFreedMemory();
  fmt::print("{}", Header({"Pairs", "To the ghost, ms", "Then in the background, ms", "OpenCV, ms",
                           "With `CALIB_USE_LU`, ms"}));
  for (const int pairs : {3, 5, 8, 20}) {
    std::array<std::vector<double>, 4> columns;
    for (int seed = 0; seed < kSeeds; ++seed) {
      const std::array<double, 4> times = TimesAt(pairs, seed);
      for (int i = 0; i < Count(times); ++i) columns[i].push_back(times[i]);
    }
    fmt::print("| {} | {:.0f} | {:.0f} | {:.0f} | {:.0f} |\n", pairs, Median(columns[0]),
               Median(columns[1]), Median(columns[2]), Median(columns[3]));
  }
}

}  // namespace
}  // namespace ghostboard

int main() { ghostboard::Run(); }  // NOLINT(bugprone-exception-escape)
