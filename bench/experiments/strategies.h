#pragma once

#include "bench/experiments/trial.h"

namespace ghostboard {

/// Exactly what `ghostboard guide` does after each pair, with that criterion.
StrategyMaker Guided(Criterion criterion);

/// One pose at a time by the trace, with the exact Jacobian: the paper's method as it was meant.
Strategy OneAtATime(const Setup& setup);
/// The same with Equation 7 as printed, which puts both cameras' residuals on the same rows.
Strategy Equation7AsPrinted(const Setup& setup);
/// The best of 500 random candidates by the trace, as in Algorithm 1, with the exact Jacobian.
Strategy BestOf500(const Setup& setup);
/// Eight close-ups at the largest tilt: four in the middle, and one in each corner.
Strategy ExpertRoutine(const Setup& setup);

/// Random poses under all three of the paper's rules: as RandomPoses, and redrawn one by one until
/// their outline holds 90 % of the common view, or 2,000 draws have not got it there.
std::vector<Pose> CoveringRandomPoses(const RigPreset& preset, int count, Random& random);

}  // namespace ghostboard
