#pragma once

#include "core/solve/bundle.h"

namespace ghostboard {

/// Numbers all pairs of a symmetric target alike, going by its points' small offsets from the
/// drawing: a freed point has to be the same physical point in every pair. A pair keeps its
/// numbering unless the evidence against it is clear.
void AlignSymmetriesByOffsets(Bundle& bundle);

}  // namespace ghostboard
