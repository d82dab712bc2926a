#pragma once

#include "app/ui/window/shell.h"
#include "core/guide/settings.h"
#include "core/sim/flaws.h"

namespace ghostboard {

/// The list of lessons, until the trainee leaves it. The flaws are the virtual rig's.
void Train(Shell& shell, Settings& settings, const Flaws& flaws);

}  // namespace ghostboard
