#include "app/cli/calibration_text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>

#include "core/report/calibration_tables.h"
#include "core/report/error_budget.h"
#include "core/solve/judgement.h"
#include "core/system/process.h"

namespace ghostboard {

void PrintFindings(const std::vector<Finding>& findings) {
  std::fflush(stdout);
  for (const Finding& finding : findings) {
    fmt::print(stderr, "{} [{}]: {}\n", IsWarning(finding) ? "Warning" : "Note",
               FindingName(finding.code), finding.message);
  }
}

void PrintCaveats(const Calibration& calibration) {
  std::vector<Finding> caveats = calibration.findings;
  std::erase_if(caveats, [](const Finding& finding) {
    return !IsWarning(finding) && finding.code != FindingCode::kEdited;
  });
  PrintFindings(caveats);
}

void PrintSaved(const Path& file) { fmt::print(stderr, "Saved {}\n", file.string()); }

void PrintCalibration(const Calibration& calibration) {
  fmt::print("{}\n{}{}{}{}\n{}\n{}\n", InColumns(PairRows(calibration), Align::kRight),
             InColumns(CameraRows(calibration.rig, calibration.sigma), Align::kLeft),
             calibration.intrinsics == IntrinsicsAre::kFixed ? "These were held fixed.\n" : "",
             calibration.rig.CameraCount() > 1 ? "\n" : "",
             InColumns(PoseRows(calibration.rig, calibration.sigma), Align::kLeft),
             InColumns(FitRows(calibration), Align::kLeft),
             InColumns(RigRows(calibration), Align::kLeft));
  const Judgement judgement = Judge(calibration, std::nullopt);
  fmt::print("{}\n{}\n", InColumns(BudgetRows(calibration), Align::kRight),
             BudgetAdvice(calibration));
  if (calibration.rig.CameraCount() > 1)
    fmt::print(
        "{}\nCheck the baseline and the stand-off with a ruler: a wrong pitch shows nowhere "
        "else.\n",
        ScaleAdvice(calibration));
  fmt::print("\n{}. {}\n", judgement.headline, judgement.reason);
  PrintFindings(calibration.findings);
}

void PrintProgress(std::string_view activity, int done, int total) {
  if (!IsTerminal(stderr)) {
    constexpr int kLines = 4;
    if (kLines * done / total > kLines * (done - 1) / total)
      fmt::print(stderr, "{}: {} of {} images\n", activity, done, total);
    return;
  }
  constexpr int kWidth = 30;
  fmt::print(stderr, "\r{} [{:<{}}] {} of {} images{}", activity,
             std::string(kWidth * done / total, '#'), kWidth, done, total,
             done == total ? "\n" : "");
}

}  // namespace ghostboard
