#pragma once

#include <string>
#include <vector>

#include "core/base/text.h"
#include "core/verify/camera_check.h"
#include "core/verify/verification.h"

// A verification in words and as JSON, for the terminal, the window and the report alike.
namespace ghostboard {

/// Each row is a figure's name and its value.
TextRows FigureRows(const Verification& verification);
/// A heading, and a row for each pair.
TextRows PairRows(const Verification& verification);
/// What was left out, and what is wrong with the speckle or its lighting.
std::vector<std::string> Remarks(const Verification& verification);

/// As docs/formats.md describes it.
std::string VerificationJson(const Verification& verification);
/// The first cameras' figures under the verdict on all, and then each two under `camera_pairs`.
std::string VerificationJson(const std::map<CameraPair, Verification>& verifications,
                             CameraSet all);
std::string VerificationJson(const CameraCheck& check);

inline std::string_view StateName(SpecimenState state) {
  return state == SpecimenState::kAtRest  ? "at rest"
         : state == SpecimenState::kMoved ? "moved"
                                          : "deformed";
}

}  // namespace ghostboard
