#pragma once

#include "app/ui/result/saving.h"
#include "core/guide/pipeline.h"

// Checking a calibration on the specimen, until the user leaves.
namespace ghostboard {

/// On the pipeline's frames, again and again.
void CheckLive(Shell& shell, const Pipeline& pipeline, const Calibration& calibration,
               const SavePlace& place);

/// On a folder of pairs that the user chooses.
void CheckStoredPairs(Shell& shell, const Calibration& calibration, const SavePlace& place);

}  // namespace ghostboard
