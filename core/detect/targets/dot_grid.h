#pragma once

#include "core/detect/detector.h"

namespace ghostboard {

/// Finds a grid of dark or light dots. A DIC target may run off the image as long as its three
/// hollow dots are in it; a plain circle grid has to be there whole, or is reported as `cut_off`.
Detection DetectDotGrid(Pyramid& pyramid, const Target& target, Effort effort);

}  // namespace ghostboard
