// Ten guided pairs beside other ways to calibrate the flawed rig, scored against its truth.
//
//   ./run bench rivals [FLAWS [RIG [SEEDS]]]
//
// The flaws are as `demo --flaws` takes them. Other solvers are tried on two cameras only.

#include <fmt/core.h>
#include <opencv2/core/utility.hpp>

#include "bench/benchmarks.h"
#include "bench/experiments/other_solvers.h"
#include "bench/experiments/strategies.h"
#include "core/base/text.h"

namespace ghostboard::rivals_bench {
namespace {

constexpr int kPractisedPairs = 50;

void PrintRival(const std::string& poses, const std::string& solver,
                const std::vector<double>& errors_um) {
  fmt::print("{}", Row({poses, solver, Figures(errors_um[0], 3),
                        errors_um.size() > 1 ? Figures(errors_um[1], 3) : ""}));
  std::fflush(stdout);
}

std::vector<double> OurErrors(const TrueRig& truth, const Observations& observations) {
  const ShapeErrors errors = TrueErrors(
      truth, Calibrate(observations,
                       {.volume_depth_mm = truth.Preset().volume_depth_mm, .hold_out = false}));
  return {errors.ordinary_um, errors.corrected_um};
}

void ComparePoses(const Setup& setup, int seeds) {
  const auto rival = [&](const std::string& name, const Setup& of, const StrategyMaker& make) {
    PrintRival(fmt::format("{} {}", of.pairs, name), "Ghostboard", Medians(seeds, [&](int seed) {
                 const Trial trial = RunTrial(of, make, seed);
                 return OurErrors(trial.truth, trial.observations);
               }));
  };
  rival("guided", setup, Guided(Criterion::kShape));
  Setup unguided = setup;
  unguided.free_pairs = 0;
  if (setup.preset.rig.CameraCount() == 2) {
    rival("of another rig's guided run", unguided, BorrowedRoutine(setup));
    rival("on a grid", unguided, GridRoutine);
  }
  for (const int pairs : {10, 20}) {
    unguided.pairs = pairs;
    rival("random, at the planner's limits", unguided, RandomAtTheLimits);
  }
  unguided.free_pairs = unguided.pairs;
  rival("random, at up to 30°", unguided, RandomAtTheLimits);
}

void CompareSolvers(const Setup& setup, int seeds) {
  using Solver = std::function<std::vector<double>(const TrueRig&, const Observations&)>;
  const auto practised = [&](const std::string& name, const Solver& solve) {
    PrintRival(fmt::format("{} as taught", kPractisedPairs), name, Medians(seeds, [&](int seed) {
                 const TrueRig truth(setup.preset, seed);
                 Random random(seed);
                 const std::vector<Pose> poses =
                     PractisedPoses(setup.preset, kPractisedPairs, random);
                 return solve(truth, Observe(truth, poses, setup.noise_px, random));
               }));
  };
  const Volume volume = {setup.preset.volume_depth_mm};
  practised("Ghostboard", OurErrors);
  for (const auto& [name, way] :
       {std::pair("OpenCV, five terms", OpenCvWay::kJoint),
        std::pair("OpenCV, four terms", OpenCvWay::kJointWithoutK3),
        std::pair("OpenCV, four terms, target freed", OpenCvWay::kTargetFreed)}) {
    practised(name, [&, way = way](const TrueRig& truth, const Observations& observations) {
      return std::vector{truth.ShapeErrorUm(SolveWithOpenCv(observations, way), volume)};
    });
  }
  practised("mrcal, four terms", [&](const TrueRig& truth, const Observations& observations) {
    return std::vector{truth.ShapeErrorUm(
        SolveWithMrcal(observations, "LENSMODEL_OPENCV4", setup.preset.rig.cameras[kLeft].fx),
        volume)};
  });
}

}  // namespace

void Main(const Arguments& given) {
  cv::setNumThreads(1);
  const Setup setup = FlawedSetup(given.size() > 1 ? given[1].c_str() : "lab",
                                  !given.empty() ? ParseFlaws(given[0]) : UsualFlaws());
  fmt::print("{}", Header({"Pairs", "Solver", "Ordinary lens model, µm", "Full model, µm"}));
  const int seeds = std::max(given.size() > 2 ? ParseInteger(given[2]).value_or(1) : 30, 1);
  ComparePoses(setup, seeds);
  if (setup.preset.rig.CameraCount() == 2) CompareSolvers(setup, seeds);
}

}  // namespace ghostboard::rivals_bench
