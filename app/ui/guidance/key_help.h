#pragma once

#include "app/ui/widgets/ui.h"

namespace ghostboard {

/// The guidance screen's keys, over everything else, with a paragraph below them. `noun` is what
/// the user calls a pair.
void DrawKeyHelp(const Ui& ui, const std::string& noun, const std::string& more);

}  // namespace ghostboard
