#pragma once

#include "core/geometry/common_view.h"
#include "core/pairing/image_set.h"

namespace ghostboard {

struct FoundCrop {
  ImageSet images;  ///< Just the cropped ones.
  std::vector<Region> windows;
  std::string note;  ///< How they were found.
};

/// If at least half of the pairs are smaller than the rig's images: where they lie on the sensors.
/// A recording may say so. Otherwise they are looked for in a pair of the full size, which is one
/// of `images` or of `whole`. Empty if there is nothing to go by. Throws InputError if they are not
/// found.
std::optional<FoundCrop> FindCrop(const Rig& rig, const ImageSet& images, const ImageSet& whole);

}  // namespace ghostboard
