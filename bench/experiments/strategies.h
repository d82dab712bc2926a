#pragma once

#include "bench/experiments/trial.h"
#include "core/guide/solve_job.h"

namespace ghostboard {

/// What `ghostboard guide` does after each pair from live cameras. `watch`, if any, is given each
/// whole solution and the answer that placed the ghost.
Strategy GuidedRun(const GuideOptions& options,
                   const std::function<void(const Calibration&, const SolveAnswer&)>& watch);
/// The same with the rig's usual options, and that criterion.
StrategyMaker Guided(Criterion criterion);

/// One pose at a time by the trace, with the exact Jacobian: the paper's method as it was meant.
Strategy OneAtATime(const Setup& setup);
/// The same with Equation 7 as printed, which puts both cameras' residuals on the same rows.
Strategy Equation7AsPrinted(const Setup& setup);
/// The best of 500 random candidates by the trace, as in Algorithm 1, with the exact Jacobian.
Strategy BestOf500(const Setup& setup);
/// Draws each pose evenly over the planner's own reach, most of them at its limits of tilt and
/// view.
Strategy RandomAtTheLimits(const Setup& setup);

/// A routine that can be taught in a sentence: the corners, the edges and the middle, each at the
/// largest tilt in a new direction, near and far and rolled left and right in turn.
Strategy GridRoutine(const Setup& setup);

/// The strongest fixed routine: the poses that guidance chose for another rig of the same make,
/// followed blindly.
StrategyMaker BorrowedRoutine(const Setup& setup);

/// What laboratories are taught: a quarter each of tilts left and right, tilts up and down, moves
/// to and fro, and free poses, up to 30°. All are spread over the whole common view.
std::vector<Pose> PractisedPoses(const RigPreset& preset, int count, Random& random);

/// Random poses under all three of the paper's rules: as RandomPoses, and redrawn one by one until
/// their outline holds 90 % of the common view, or 2,000 draws have not got it there.
std::vector<Pose> CoveringRandomPoses(const RigPreset& preset, int count, Random& random);

}  // namespace ghostboard
