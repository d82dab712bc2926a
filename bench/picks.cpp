// Eight of the real dot target's pairs, picked by the planner or by chance, against all of them.

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "bench/benchmarks.h"
#include "bench/experiments/photographs.h"
#include "bench/experiments/trial.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/geometry/pose_fit.h"
#include "core/geometry/shape_error.h"
#include "core/plan/planning_problem.h"
#include "core/solve/assessment.h"
#include "core/solve/calibrate.h"

namespace ghostboard::picks_bench {
namespace {

constexpr int kSeeds = 21;
constexpr int kPicks = 8;

/// The pair whose pose, as the pairs picked so far estimate it, the planner values most.
int BestOfRest(const Calibration& now, const std::vector<ObservedPair>& rest) {
  const PlanningProblem problem(now, {});
  const WeightedTrace criterion = problem.CriterionAt(problem.Known());
  std::vector<double> costs(rest.size());
  std::ranges::transform(rest, costs.begin(), [&](const ObservedPair& pair) {
    return problem.Cost(criterion,
                        FitPairPose(now.corrected, now.target_points, pair.views).value().pose);
  });
  return static_cast<int>(std::ranges::min_element(costs) - costs.begin());
}

/// The eight with the least error under the model of all pairs, by exchanging one at a time.
std::vector<ObservedPair> BestByExchange(const Observations& all, const Calibration& reference) {
  constexpr int kSweeps = 2;
  std::vector<PosedPair> pairs = reference.model->bundle.pairs;
  std::erase_if(pairs, [](const PosedPair& pair) { return !SeenBy(SetOf(kSides), pair.views); });
  for (int step = 0; step < kSweeps * kPicks; ++step) {
    const int place = step % kPicks;
    std::vector<double> errors_um(pairs.size(), std::numeric_limits<double>::infinity());
    ParallelFor(Count(pairs), [&](int other) {
      if (other < kPicks && other != place) return;
      std::vector<PosedPair> tried(pairs.begin(), pairs.begin() + kPicks);
      tried[place] = pairs[other];
      errors_um[other] = ErrorsWith(reference, std::move(tried)).corrected_um;
    });
    std::swap(pairs[place], pairs[std::ranges::min_element(errors_um) - errors_um.begin()]);
  }
  pairs.resize(kPicks);
  std::vector<ObservedPair> best = all.pairs;
  std::erase_if(best, [&](const ObservedPair& pair) {
    return std::ranges::count(pairs, pair.name, &ObservedPair::name) == 0;
  });
  return best;
}

void RunPicks(const Observations& all) {
  const Calibration reference = Calibrate(all, {.hold_out = false});
  const CalibrateOptions options{.volume_depth_mm = reference.volume.depth_mm, .hold_out = false};
  const auto figures = [&](const Observations& picked) {
    const Calibration result = Calibrate(picked, options);
    return std::vector{ShapeDifferenceUm(result.corrected, reference.corrected, reference.volume),
                       result.corrected_shape_error_um,
                       ShapeDifferenceUm(result.rig, reference.corrected, reference.volume)};
  };
  const auto print = [](const std::string& name, const std::vector<double>& um) {
    fmt::print("{}", Row({name, Figures(um[0], 3), Figures(um[1], 3), Figures(um[2], 3)}));
    std::fflush(stdout);
  };
  fmt::print("{}",
             Header({"8 pairs picked", "Full model, µm", "Stated, µm", "Ordinary lens model, µm"}));
  print("The best found, knowing all pairs",
        figures({all.target, all.image_sizes, BestByExchange(all, reference)}));
  for (const int at_random : {2, kPicks}) {
    print(at_random == kPicks ? "At random" : "2 at random, 6 by the planner",
          Medians(kSeeds, [&](int seed) {
            Random random(seed);
            Observations picked{all.target, all.image_sizes, {}};
            std::vector<ObservedPair> rest = all.pairs;
            while (Count(picked.pairs) < kPicks) {
              const auto next = rest.begin() + (Count(picked.pairs) < at_random
                                                    ? random.Index(Count(rest))
                                                    : BestOfRest(Calibrate(picked, options), rest));
              picked.pairs.push_back(*next);
              rest.erase(next);
            }
            return figures(picked);
          }));
  }
}

}  // namespace

void Main(const Arguments& /*given*/) {
  if (const auto all = ObservePhotographs("dic-dots")) RunPicks(*all);
}

}  // namespace ghostboard::picks_bench
