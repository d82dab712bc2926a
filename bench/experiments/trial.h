#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/plan/criterion.h"
#include "core/sim/virtual_points.h"
#include "core/solve/calibration.h"

// Simulated calibrations on points. Poses are planned from estimates; the truth only makes the
// points and scores the result.

namespace ghostboard {

struct Setup {
  RigPreset preset;
  IntrinsicsAre intrinsics = IntrinsicsAre::kFixed;
  double noise_px = 0.1;
  int free_pairs = 2;  ///< Constrained random poses, before any is planned.
  int pairs = 8;
  bool sloppy = false;  ///< Each planned pose is missed by 3° and 2 % of its distance.
};

/// Gives the next pose to ask for, or nothing to have a free one. It keeps its own state.
using Strategy = std::function<std::optional<Pose>(const Observations&, Random&)>;
using StrategyMaker = std::function<Strategy(const Setup&)>;

struct Trial {
  std::vector<Pose> poses;  ///< The true ones.
  Observations observations;
};

Trial RunTrial(const Setup& setup, const StrategyMaker& make, std::uint64_t seed);

/// The first `pairs` pairs, solved with the paper's lens model and a flat target.
Calibration SolveFirst(const Setup& setup, Observations observations, int pairs);

/// The criterion that these poses give on the true rig, at a noise of one pixel.
double TrueCriterion(const Setup& setup, Criterion criterion, std::span<const Pose> poses);

/// Runs `measure` for each seed, on all cores, and gives the median of each figure.
std::vector<double> Medians(int seeds, const std::function<std::vector<double>(int)>& measure);

/// A row of a Markdown table.
std::string Row(const std::vector<std::string>& cells);
std::string Header(const std::vector<std::string>& cells);

}  // namespace ghostboard
