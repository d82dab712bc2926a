#pragma once

#include "core/report/html.h"
#include "core/verify/verification.h"

// Self-contained HTML pages for a test record.
namespace ghostboard {

/// Of a file that holds a rig alone, it shows that much and says what is missing.
std::string CalibrationReport(const LoadedRig& loaded, const ReportHeader& header,
                              std::optional<double> accuracy_um = std::nullopt);

std::string VerificationReport(const Verification& verification, const ReportHeader& header);

}  // namespace ghostboard
