#pragma once

#include "core/pairing/image_set.h"

namespace ghostboard {

// A take is a recording from each camera, made at one time.

/// Makes a set's pairs of recordings its takes, and a sample of their frames its pairs. Throws
/// InputError.
ImageSet Opened(ImageSet set);

/// How many of a camera's frames there are to one of camera 0's. It is 1 where a rate is not
/// known, or the two are absurdly unlike.
double RateRatio(const ImagePair& take, int side);

/// A take at these frames.
ImagePair FramesOf(ImagePair take, const PerCamera<double>& frames);

}  // namespace ghostboard
