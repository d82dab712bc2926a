#pragma once

#include <memory>

#include "core/solve/calibration.h"
#include "core/solve/posterior.h"

// A calibration's errors in its volume, from the posterior of its full model.
//
// Whatever rig is used for measuring, the truth lies about the full model as the posterior says. So
// that rig's mean squared error is the full model's own, trace(W Sigma), plus its squared distance
// from the full model. This holds for an ordinary lens model, a plain fit and given intrinsics
// alike.

namespace ghostboard {

struct Assessment {
  std::shared_ptr<const Posterior> posterior;
  /// W, and the part of it for errors that the ordinary lens model can follow. Only that part of
  /// what a pair teaches reaches a DIC program.
  Eigen::MatrixXd weight{};
  Eigen::MatrixXd ordinary_weight{};
};

/// Sets the volume and the errors in it and, unless they are a least-squares fit, the ordinary
/// cameras that suit it. Throws InputError if the cameras have no common view there.
void SetVolume(Calibration& calibration, const Volume& volume);

/// The same cameras, judged in another volume.
Calibration JudgedIn(Calibration calibration, const Volume& volume);

/// Just the shape error that they would have there. The calibration must have its assessment.
double ShapeErrorInUm(const Calibration& calibration, const Volume& volume);

/// With the assessment, which a file does not hold. A file from before the full model has that
/// fitted to its points, and gets the errors that it shows.
Calibration Assessed(Calibration calibration);

/// The ordinary rig as it was when the pairs were taken, before any correction of a bump.
Rig RigAtPairs(const Calibration& calibration);

/// Gives an assessed calibration the model and the errors that it is expected to have with these
/// pairs instead of its own, under the same sizes. The pairs' pixels do not matter.
void ExpectPairs(Calibration& calibration, std::vector<PosedPair> pairs);

struct ShapeErrors {
  double ordinary_um = 0;
  double corrected_um = 0;
};
/// Just those errors.
ShapeErrors ErrorsWith(const Calibration& calibration, std::vector<PosedPair> pairs);

/// What the calibration knows of its lenses, for another to start from.
LensBelief BeliefOf(const Calibration& calibration);

}  // namespace ghostboard
