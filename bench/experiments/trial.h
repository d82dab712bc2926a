#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/plan/criterion.h"
#include "core/sim/true_rig.h"
#include "core/sim/virtual_points.h"
#include "core/solve/assessment.h"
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
};

/// The paper's simulations: a rig without flaws, whose intrinsics are known.
Setup PapersSetup(const char* rig, double noise_px);

/// The rig of that name with these flaws, a noise of 0.02 px, unknown intrinsics, one free pair and
/// ten in all.
Setup FlawedSetup(const char* rig, const Flaws& flaws);

/// A lens field, a misprint and flex, at their usual sizes.
inline Flaws UsualFlaws() { return ParseFlaws("lens,print,flex"); }

/// Gives the next pose to ask for, or nothing to have a free one. It keeps its own state.
using Strategy = std::function<std::optional<Pose>(const Observations&, Random&)>;
using StrategyMaker = std::function<Strategy(const Setup&)>;

struct Trial {
  TrueRig truth;
  std::vector<Pose> poses;  ///< The true ones.
  Observations observations;
};

/// A pair for each pose.
Observations Observe(const TrueRig& truth, std::span<const Pose> poses, double noise_px,
                     Random& random);

Trial RunTrial(const Setup& setup, const StrategyMaker& make, std::uint64_t seed);

/// The first `pairs` pairs, solved with the paper's lens model and a flat target.
Calibration SolveFirst(const Setup& setup, Observations observations, int pairs);

/// The true errors of a calibration in its preset's volume: through its ordinary rig, and in full.
ShapeErrors TrueErrors(const TrueRig& truth, const Calibration& calibration);

/// Runs `measure` for each seed, on all cores, and gives the median of each figure.
std::vector<double> Medians(int seeds, const std::function<std::vector<double>(int)>& measure);

/// A row of a Markdown table.
std::string Row(const std::vector<std::string>& cells);
std::string Header(const std::vector<std::string>& cells);

}  // namespace ghostboard
