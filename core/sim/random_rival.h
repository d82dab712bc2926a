#pragma once

#include <functional>
#include <mutex>
#include <thread>

#include "core/sim/true_rig.h"
#include "core/solve/observations.h"

namespace ghostboard {

/// Photographs random poses in the virtual operator's hand, and finds the target with a guided
/// run's detector. Each time that enough cameras have found it, `on_pair` gets all pairs so far,
/// until there are `count`. Throws Cancelled, or InputError if the target leaves no room for random
/// poses.
void TakeRandomPairs(const TrueRig& truth, int count, std::uint64_t seed,
                     const std::stop_token& stop,
                     const std::function<void(const Observations&)>& on_pair);

/// Calibrates a virtual rig from those in the background.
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
