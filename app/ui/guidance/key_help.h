#pragma once

#include "app/ui/widgets/ui.h"

namespace ghostboard {

/// The guidance screen's keys, over everything else, with a paragraph below them.
void DrawKeyHelp(const Ui& ui, const std::string& more);

}  // namespace ghostboard
