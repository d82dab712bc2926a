#pragma once

#include <mutex>
#include <thread>

#include "core/sim/true_rig.h"

namespace ghostboard {

/// Calibrates a virtual rig from random poses in the background, through rendered images and the
/// same detector and solver as a guided run.
class RandomRival {
 public:
  static constexpr int kPairs = 24;

  RandomRival(const TrueRig& truth, std::uint64_t seed);

  /// The shape error after 1, 2, ... pairs, as far as it has got. 0 where there was no result.
  [[nodiscard]] std::vector<double> ShapeErrorsUm() const;

 private:
  void Run(const TrueRig& truth, std::uint64_t seed, const std::stop_token& stop);

  mutable std::mutex mutex_;
  std::vector<double> errors_um_;
  std::jthread worker_;
};

}  // namespace ghostboard
