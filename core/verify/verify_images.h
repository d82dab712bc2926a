#pragma once

#include "core/observe/image_observations.h"
#include "core/verify/specimen_checker.h"

namespace ghostboard {

struct VerifyOptions {
  std::optional<Target> target{};  ///< By default the calibration's own, if the images show it.
  MatchingOptions matching{};
  /// Of a specimen. Of more, half are taken from the start and the rest evenly to the end.
  int most_pairs = 12;
};

/// Up to `most`, taken in that way.
std::vector<ImagePair> SomePairs(const std::vector<ImagePair>& pairs, int most);

/// Checks a calibration on stored pairs of a speckled specimen or of a target, whichever they show:
/// on the specimen if there is a series of each. Throws InputError if none can be used.
Verification VerifyImages(LoadedRig loaded, const ImageSet& set, const VerifyOptions& options = {},
                          const Progress& progress = {});

}  // namespace ghostboard
