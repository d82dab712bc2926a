#include "core/report/report.h"

#include "core/exchange/export.h"
#include "core/solve/convergence.h"
#include "tests/support/fixtures.h"

namespace ghostboard {

TEST(Report, HoldsEverySectionLoadsNothingAndKeepsNamesAsText) {
  const std::string name = "<script>alert('{0}')</script>\"&";
  Observations observations = RandomObservations(SmallRig(), 8, 0.05, 1);
  observations.pairs[2].name = name;
  Calibration calibration = Calibrate(observations, {{}, {{}, ShapeModel::kFree}});
  calibration.findings.push_back({FindingCode::kLowTilt, name});
  calibration.dropped_pairs.push_back({name, name});
  const LoadedRig loaded{calibration.rig, true, calibration};
  const std::string html = CalibrationReport(loaded, {{{"Calibration", name}}, {name}});

  for (const char* heading :
       {"Rig and fit", "Error budget", "Findings", "Parameters", "Uncertainty", "Coverage",
        "Convergence", "Residuals", "Poses", "The target&#39;s shape", "Pairs", "Definitions"})
    EXPECT_THAT(html, HasSubstr(std::string("<h2>") + heading + "</h2>"));
  EXPECT_THAT(html,
              AllOf(HasSubstr("Do not trust"), HasSubstr("3. &#60;script&#62;alert(&#39;{0}&#39;)"),
                    HasSubstr(WithSigma(calibration.rig.cameras[kLeft].fx, calibration.sigma[6]))));
  for (const char* absent : {"<script", "src=", "href=", "url(", "nan\"", "Mnan", "Minf"})
    EXPECT_EQ(html.find(absent), std::string::npos) << absent;
  for (const ExportTarget& target : kExportTargets) {
    for (const ExportedFile& file : MakeExport(loaded, target).files)
      EXPECT_EQ(file.text.find("alert"), std::string::npos) << target.name;
  }
}

TEST(Report, OfARigAloneJudgesNothing) {
  EXPECT_THAT(
      CalibrationReport({SmallRig().rig}, {}),
      AllOf(HasSubstr("Not judged"), HasSubstr("151.341 mm"), testing::Not(HasSubstr("µm"))));
}

TEST(Convergence, IsWhatTheFirstPairsAloneGive) {
  Observations observations = RandomObservations(SmallRig(), 12, 0.05, 1);
  const CalibrateOptions options{.volume_depth_mm = Interval{560, 640}, .hold_out = false};
  const std::vector<ConvergenceStep> steps = Convergence(Calibrate(observations, options));
  ASSERT_EQ(Count(steps), 10);
  // Fewer pairs would have learnt somewhat other sizes.
  for (const int pairs : {10, 6}) {
    observations.pairs.resize(pairs);
    EXPECT_EQ(steps[pairs - 2].pairs, pairs);
    EXPECT_NEAR(steps[pairs - 2].shape_error_um / Calibrate(observations, options).shape_error_um,
                1, 0.15);
  }
}

}  // namespace ghostboard
