#pragma once

#include <functional>
#include <span>

#include "core/plan/depth_of_field.h"
#include "core/solve/assessment.h"

namespace ghostboard {

/// The weight that a point of the target will have in a camera.
using PointWeight =
    std::function<double(int side, const Pose& left_from_target, const Vector3d& point)>;

/// From the noise of the points so far, and from the blur of their images unless the focus is
/// already known.
PointWeight ExpectedWeights(const Calibration& calibration, const NoiseModel& noise,
                            PerCamera<DepthOfField> focus = {});

/// The errors that an assessed calibration is expected to have after pairs in these poses. It takes
/// every point and the whole model, as the solver will.
ShapeErrors ForecastErrors(const Calibration& calibration, std::span<const Pose> poses);

}  // namespace ghostboard
