#pragma once

#include "core/verify/speckle_field.h"
#include "core/verify/verification.h"

namespace ghostboard {

struct MatchingOptions {
  std::optional<int> subset_px{};  ///< A subset's side; by default from the speckles' size.
  int most_subsets = 8000;
};

/// Checks a rig on a speckled specimen: on a first pair, and on later ones against that.
class SpecimenChecker {
 public:
  /// The images must have the cameras' sizes. `hints` are another checker's Hints(), which save the
  /// search if little has moved. Throws InputError if the views do not match.
  SpecimenChecker(const LoadedRig& loaded, const std::string& name, const Stereo<cv::Mat>& images,
                  const MatchingOptions& options = {}, const std::vector<Seed>& hints = {});

  /// Throws InputError if the specimen is not found again.
  PairCheck Follow(const std::string& name, const Stereo<cv::Mat>& images);

  /// Of the first pair alone.
  [[nodiscard]] const Verification& Result() const { return result_; }
  [[nodiscard]] std::vector<Seed> Hints() const { return SeedsOf(grid_, stereo_); }

 private:
  /// From the hints if they find most of what they did, and else after a search. It lays the grid
  /// out if there is none yet.
  SpeckleField Find(const SpeckleImage& image, const std::vector<Seed>& hints);

  SpeckleField LayOutAndGrow(const SpeckleImage& image, const std::vector<Seed>& seeds);

  MatchingOptions options_;
  SpeckleImage reference_;  ///< The first left image.
  SubsetGrid grid_;
  SpeckleField stereo_;
  Stereo<std::vector<Seed>> last_seen_;
  Verification result_;
};

}  // namespace ghostboard
