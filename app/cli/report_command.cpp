#include "app/cli/calibration_text.h"
#include "app/cli/commands.h"
#include "core/report/report.h"
#include "core/workspace/output_guard.h"

namespace ghostboard {

void RunReport(const ReportArguments& arguments) {
  const LoadedRig loaded = Import(arguments.calibration, arguments.import);
  PrintFindings(loaded.findings);
  GuardOutputs({arguments.output}, loaded.files);
  const ReportHeader header{.sources = {{"Calibration", arguments.calibration.string()}},
                            .notes = arguments.notes};
  ReplaceFile(arguments.output, CalibrationReport(loaded, header, arguments.accuracy_um));
  PrintSaved(arguments.output);
}

}  // namespace ghostboard
