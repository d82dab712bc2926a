#pragma once

#include "core/solve/bundle.h"

namespace ghostboard {

/// The centre of a circle's image minus the image of its centre. Perspective and distortion part
/// the two, by a tenth of a pixel and more for large dots.
Vector2d DotBias(const Camera& camera, const Pose& camera_from_target, const Vector3d& centre,
                 double diameter_mm);

/// Takes that bias out of every point, as the bundle now predicts it. It may be called again as the
/// estimate improves. Does nothing unless the target has dots of a known size.
void CorrectDotBias(Bundle& bundle);

}  // namespace ghostboard
