#pragma once

#include "app/ui/window/shell.h"

namespace ghostboard {

/// The start screen and all that it leads to, until the user quits.
void RunFromStartScreen(Shell& shell);

}  // namespace ghostboard
