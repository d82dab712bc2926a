#pragma once

#include "app/ui/window/shell.h"
#include "core/guide/settings.h"
#include "core/train/marking.h"

namespace ghostboard {

/// One lesson at the virtual rig with these flaws, or at the cameras of `real`. Empty if the
/// trainee left before its end. `guided_um` is what an unguided attempt is set against. Throws
/// InputError.
std::optional<Score> GiveLesson(Shell& shell, Lesson lesson, const Settings* real,
                                const Flaws& flaws, std::optional<double> guided_um);

}  // namespace ghostboard
