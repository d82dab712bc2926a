#include <fmt/core.h>

#include "app/cli/calibration_text.h"
#include "app/cli/commands.h"
#include "core/report/report.h"

namespace ghostboard {

void RunReport(const ReportArguments& arguments) {
  RequireWritable(arguments.output);
  const LoadedRig loaded = Import(arguments.calibration, arguments.import);
  PrintFindings(loaded.findings);
  RequireNotSource(arguments.output, loaded);
  const ReportHeader header{{{"Calibration", arguments.calibration}}, arguments.notes};
  ReplaceFile(arguments.output, CalibrationReport(loaded, header, arguments.accuracy_um));
  fmt::print(stderr, "Saved {}\n", arguments.output.string());
}

}  // namespace ghostboard
