#pragma once

#include "core/solve/bundle.h"

namespace ghostboard {

/// The noise of one coordinate as the rig's parameters feel it, for a bundle that is fitted.
///
/// Real errors are not independent from point to point: lighting, defocus and a rolling shutter
/// shift neighbours alike. The rig is found from each view's smooth part, where such errors do not
/// average away. So this is the noise that the second and third moments of the views' residuals
/// show. Of independent errors it is their own size.
double SmoothNoisePx(const Bundle& bundle);

}  // namespace ghostboard
