#pragma once

#include "app/ui/shell.h"
#include "core/io/settings.h"

namespace ghostboard {

/// The list of lessons, until the trainee leaves it.
void Train(Shell& shell, Settings& settings);

}  // namespace ghostboard
