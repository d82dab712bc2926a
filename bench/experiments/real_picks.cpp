#include <algorithm>
#include <cmath>

#include "bench/experiments/experiments.h"
#include "bench/experiments/trial.h"
#include "core/base/text.h"
#include "core/geometry/pose_fit.h"
#include "core/geometry/shape_error.h"
#include "core/io/image_observations.h"
#include "core/plan/planning_problem.h"
#include "core/solve/calibrate.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

/// Pairs that have been picked, and the rest.
struct Picks {
  Observations picked;
  std::vector<ObservedPair> rest;

  void Take(int index) {
    picked.pairs.push_back(rest[index]);
    rest.erase(rest.begin() + index);
  }
};

/// The pair whose pose, as the pairs picked so far estimate it, lowers the shape error most.
int BestOfRest(const Picks& picks, Interval volume_depth_mm) {
  const Calibration now =
      Calibrate(picks.picked, {{}, {LensModel::kBrown4, ShapeModel::kFlat}, volume_depth_mm, {}});
  const PlanningProblem problem(now, {});
  std::vector<double> costs(picks.rest.size());
  std::ranges::transform(picks.rest, costs.begin(), [&](const ObservedPair& pair) {
    return problem.Cost(problem.Known(),
                        FitPairPose(now.rig, now.target_points, pair.views).value().pose);
  });
  return static_cast<int>(std::ranges::min_element(costs) - costs.begin());
}

}  // namespace

std::string RealPicks(const Path& /*folder*/) {
  const Path images = Path(GHOSTBOARD_SOURCE_DIR).parent_path() / "shared/data/dic-dots";
  if (!exists(images)) return "Skipped: there is no " + images.string() + '\n';
  Observations all =
      ObserveImages(ImagesInFolder(images), ParseTargetSpec("dots:7mm")).observations;
  std::erase_if(all.pairs, [](const ObservedPair& pair) { return !SeenByBoth(pair.views); });
  const Calibration reference = Calibrate(all);
  const Interval volume = reference.volume_depth_mm;

  std::string table = Header({"8 pairs picked", "Reprojection on the rest, px",
                              "Epipolar on the rest, px", "3D difference from all pairs, µm"});
  for (const bool planned : {false, true}) {
    const std::vector<double> medians = Medians(21, [&](int seed) {
      Random random(seed);
      Picks picks{{all.target, all.image_sizes, {}}, all.pairs};
      while (picks.picked.pairs.size() < 8) {
        picks.Take(planned && picks.picked.pairs.size() >= 2 ? BestOfRest(picks, volume)
                                                             : random.Index(Count(picks.rest)));
      }
      const Calibration result = Calibrate(picks.picked);
      double reprojection = 0;
      double epipolar = 0;
      for (const ObservedPair& pair : picks.rest) {
        reprojection +=
            Square(FitPairPose(result.rig, result.target_points, pair.views).value().rms_px);
        const std::vector<Match> matches = Matches(pair.views);
        for (const Match& match : matches)
          epipolar += Square(EpipolarDistancePx(result.rig, match.pixels).value()) / Count(matches);
      }
      return std::vector{std::sqrt(reprojection / Count(picks.rest)),
                         std::sqrt(epipolar / Count(picks.rest)),
                         ShapeDifferenceUm(result.rig, reference.rig, volume)};
    });
    table += Row({planned ? "2 at random, 6 by the planner" : "At random", Figures(medians[0], 3),
                  Figures(medians[1], 3), Figures(medians[2], 2)});
  }
  return table;
}

}  // namespace ghostboard
