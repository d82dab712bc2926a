#pragma once

#include <span>

#include "core/detect/detector.h"

namespace ghostboard {

/// The one target that the detections show: the given one, with what the images know better filled
/// in or corrected. With no detection it is the given one.
Target SettleTarget(const Target& given, std::span<const Detection> detections);

/// A detection's view numbered by the settled target. Empty if it shows another layout.
View ViewOf(const Detection& detection, const Target& settled);

}  // namespace ghostboard
