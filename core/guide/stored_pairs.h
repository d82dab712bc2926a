#pragma once

#include "core/detect/detector.h"
#include "core/solve/observations.h"

namespace ghostboard {

struct StoredPair {
  int number = 0;
  PerCamera<Detection> detections;
};

/// Numbered by the settled target.
ObservedPair Observed(std::string name, const PerCamera<Detection>& detections,
                      const Target& settled);

/// The pairs of a run, and the one target that they show.
class StoredPairs {
 public:
  StoredPairs(const Target& given, std::vector<ImageSize> sizes)
      : given_(given), observations_{given, std::move(sizes), {}} {}

  void Add(std::vector<StoredPair> pairs);
  /// Returns whether there was such a pair.
  bool Remove(int number);

  [[nodiscard]] const Observations& All() const { return observations_; }
  [[nodiscard]] int Size() const { return Count(pairs_); }
  [[nodiscard]] bool IsEmpty() const { return pairs_.empty(); }
  [[nodiscard]] int LastNumber() const { return pairs_.back().number; }

 private:
  void Settle();

  Target given_;
  std::vector<StoredPair> pairs_;
  Observations observations_;
};

}  // namespace ghostboard
