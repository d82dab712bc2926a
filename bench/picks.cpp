// Eight of the real dot target's pairs, picked by the planner or by chance, against all of them.

#include <fmt/core.h>

#include <algorithm>

#include "bench/experiments/photographs.h"
#include "bench/experiments/trial.h"
#include "core/base/text.h"
#include "core/geometry/pose_fit.h"
#include "core/geometry/shape_error.h"
#include "core/plan/planning_problem.h"
#include "core/solve/calibrate.h"

namespace ghostboard {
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

void RunPicks(const Observations& all) {
  const Calibration reference = Calibrate(all, {.hold_out = false});
  const CalibrateOptions options{.volume_depth_mm = reference.volume.depth_mm, .hold_out = false};
  fmt::print("{}",
             Header({"8 pairs picked", "Full model, µm", "Stated, µm", "Ordinary lens model, µm"}));
  for (const int at_random : {kPicks, 2}) {
    const std::vector<double> medians = Medians(kSeeds, [&](int seed) {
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
      const Calibration result = Calibrate(picked, options);
      return std::vector{ShapeDifferenceUm(result.corrected, reference.corrected, reference.volume),
                         result.corrected_shape_error_um,
                         ShapeDifferenceUm(result.rig, reference.corrected, reference.volume)};
    });
    fmt::print("{}", Row({at_random == kPicks ? "At random" : "2 at random, 6 by the planner",
                          Figures(medians[0], 3), Figures(medians[1], 3), Figures(medians[2], 3)}));
  }
}

}  // namespace
}  // namespace ghostboard

int main() {  // NOLINT(bugprone-exception-escape)
  if (const auto all = ghostboard::ObservePhotographs("dic-dots")) ghostboard::RunPicks(*all);
}
