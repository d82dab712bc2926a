#pragma once

#include <string>
#include <vector>

#include "core/sim/virtual_operator.h"

namespace ghostboard {

/// How a guided run went at a virtual bench, with no key pressed.
struct BenchRun {
  bool finished = false;
  double moving_s = 0;  ///< Simulated.
  /// On this machine's clock: storing, solving and planning, all of which the operator waits for.
  double solving_s = 0;
  int poses = 0;
  int pairs = 0;
  /// Of the ordinary cameras. The true one is over the preset's volume.
  double true_error_um = 0;
  double stated_error_um = 0;
  double stated_over_true = 0;    ///< Both over the volume that it is stated for.
  double corrected_error_um = 0;  ///< The true one of the full model.
  double slip_um = 0;             ///< The size of the pairs' slip, as the solver has learnt it.
  double blocked_s = 0;           ///< Pushing against solids, in all.
  int contacts = 0;               ///< As the guide reported them, rightly or not.
  /// The longest at one ghost: on it if it was captured, or within 1.5 tolerances or lost from
  /// there if it was given up.
  double in_vain_s = 0;
  /// From the fourth pose on, the most by which the announced number of poses was wrong.
  int forecast_miss = 0;
  std::vector<std::string> warnings;  ///< All that the screen or the result warned of.

  [[nodiscard]] double Seconds() const { return moving_s + solving_s; }
};

/// Through rendered images and every thread. It gives up after four simulated minutes.
BenchRun RunAtBench(const RigPreset& preset, const OperatorModel& model, std::uint64_t seed);

}  // namespace ghostboard
