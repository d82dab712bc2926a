#pragma once

#include "app/ui/window/shell.h"

namespace ghostboard {

/// Asks for a target, and writes it as a PDF.
void OfferToPrintTarget(Shell& shell);

}  // namespace ghostboard
