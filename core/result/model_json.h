#pragma once

#include "core/files/json.h"
#include "core/solve/calibration.h"

// What a calibration's file holds beyond its ordinary cameras and their fit. docs/formats.md
// describes the fields.

namespace ghostboard {

/// Its errors and where they are judged.
void AddErrorBudget(const Calibration& calibration, Json& json);
/// Those of a file from before them are its shape error, which was the noise's alone.
void ReadErrorBudget(const JsonField& root, Calibration& calibration);

/// Adds nothing if it has no full model.
void AddFullModel(const Calibration& calibration, Json& json);
/// Once the rest of the calibration has been read. A model is passed over, with a finding, if the
/// ordinary cameras have been edited since it was written.
void ReadFullModel(const JsonField& root, Calibration& calibration);

void AddDigest(const Rig& rig, const Digest& digest, Json& json);
/// Empty if the file has none, or if its rig has been edited, of which a finding tells.
std::optional<Digest> ReadDigest(const JsonField& root, const Rig& rig,
                                 std::vector<Finding>& findings);

}  // namespace ghostboard
