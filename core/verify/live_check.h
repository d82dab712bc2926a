#pragma once

#include "core/verify/specimen_checker.h"

namespace ghostboard {

/// Checks a rig on one live pair after another, with fewer subsets than a stored pair gets.
class LiveCheck {
 public:
  /// Each pair stands by itself. Throws InputError if its views do not match.
  Verification Check(const LoadedRig& loaded, const Stereo<cv::Mat>& images);

  /// Measures a pair against the last one that was checked by itself, of which there must be one.
  /// The result also holds the latest pairs at rest and in motion. Throws InputError.
  Verification Compare(const Stereo<cv::Mat>& images);

 private:
  std::optional<SpecimenChecker> checker_;
  std::vector<PairCheck> latest_;  ///< One for each state, the newest last.
  int compared_ = 0;
};

}  // namespace ghostboard
