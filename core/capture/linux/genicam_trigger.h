#pragma once

#include <string>

#include "core/capture/camera_settings.h"
#include "core/capture/linux/aravis.h"

namespace ghostboard {

/// What starts each of the camera's frames now.
Trigger PresentTrigger(ArvCamera* camera);

/// Throws InputError, beginning with `name`, if the camera has no such trigger or output.
void ApplyTrigger(ArvCamera* camera, const std::string& name, const Trigger& trigger);

}  // namespace ghostboard
