#include <nlohmann/json.hpp>

#include "core/exchange/import.h"
#include "core/image/image_file.h"
#include "core/sim/virtual_points.h"
#include "tests/support/process.h"

namespace ghostboard {

TEST(Commands, VerifyCorrectsABumpedRigWhichThenExportsAndReports) {
  const Scratch scratch;
  RigPreset preset = SmallRig();
  const Calibration calibration = Calibrate(RandomObservations(preset, 25, 0.02, 1));
  ReplaceFile(scratch / "c.json", CalibrationJson(calibration));
  preset.rig.RightFromLeft() =
      Pose{RotationFromVector({5e-4, 0, 0}), Vector3d::Zero()} * preset.rig.RightFromLeft();
  WritePairs(scratch / "speckle", SpecimenPhotographs(preset, {{}, {}}));

  const Outcome before =
      RunGhostboard({"verify", scratch / "c.json", scratch / "speckle", "--json", "--correct",
                     scratch / "new.json", "--report", scratch / "check.html", "--note", "a < b"});
  ASSERT_EQ(before.exit_code, 0) << before.err;
  const nlohmann::json json = nlohmann::json::parse(before.out);
  EXPECT_GT(json["matches"], 500);
  EXPECT_NEAR(json["epipolar_rms_px"], 0.45, 0.03);
  EXPECT_NEAR(json["epipolar_mean_px"], 0.45, 0.03);
  EXPECT_EQ(json["verdict"], "fail");
  EXPECT_EQ(json["speckle"][1]["histogram"].size(), 256);
  EXPECT_EQ(json["noise_floor_um"].size(), 3);
  EXPECT_THAT(ReadTextFile(scratch / "check.html"),
              AllOf(HasSubstr("does not hold"), HasSubstr("a &#60; b")));

  const Outcome after = RunGhostboard({"verify", scratch / "new.json", scratch / "speckle"});
  EXPECT_THAT(after.out,
              AllOf(HasSubstr("The calibration holds"), HasSubstr("Mean intensity gradient")));
  const Calibration mended = ReadCalibration(scratch / "new.json");
  EXPECT_GT(mended.budget_um[Source::kBump], 0);
  EXPECT_GT(mended.shape_error_um, calibration.shape_error_um);
  EXPECT_LT(ShapeDifferenceUm(mended.corrected, mended.rig, mended.volume),
            calibration.shape_error_um);
  EXPECT_NEAR(JudgedIn(mended, mended.volume).shape_error_um / mended.shape_error_um, 1, 0.01);
  EXPECT_EQ(RunGhostboard({"plan", scratch / "new.json"}).exit_code, 0);
  ASSERT_EQ(RunGhostboard({"report", scratch / "new.json", "-o", scratch / "r.html"}).exit_code, 0);
  EXPECT_THAT(ReadTextFile(scratch / "r.html"), HasSubstr("pose-corrected"));

  const Outcome exported =
      RunGhostboard({"export", scratch / "new.json", "--to", "dice", "--undistort",
                     scratch / "speckle", "-o", scratch / "for/dice"});
  ASSERT_EQ(exported.exit_code, 0) << exported.err;
  EXPECT_EQ(Import(scratch / "for/dice").rig.cameras[kLeft].distortion[0], 0);
  EXPECT_THAT(RunGhostboard({"verify", scratch / "for/dice/cal.xml", scratch / "for/dice"}).out,
              HasSubstr("The calibration holds"));

  EXPECT_THAT(RunGhostboard({"export", scratch / "c.json", "--to", "dice", "--undistort",
                             scratch / "speckle", "-o", scratch / "for/dice"})
                  .err,
              HasSubstr("may be an original"));

  const std::string original = ReadTextFile(scratch / "c.json");
  EXPECT_EQ(RunGhostboard({"verify", scratch / "c.json", scratch / "speckle", "--correct",
                           scratch / "c.json"})
                .exit_code,
            1);
  EXPECT_EQ(RunGhostboard({"report", scratch / "c.json", "-o", scratch / "c.json"}).exit_code, 1);
  EXPECT_EQ(
      RunGhostboard({"export", scratch / "c.json", "--to", "vic", "-o", scratch / "x"}).exit_code,
      2);
  EXPECT_EQ(ReadTextFile(scratch / "c.json"), original);
}

TEST(Commands, CalibrateHoldsImportedIntrinsicsWithTheirSkew) {
  const Scratch scratch;
  RigPreset preset = SmallRig();
  preset.rig.cameras[kRight].skew = 3;
  Random random(1);
  WritePairs(scratch / "images", Photographs(preset, RandomPoses(preset, 5, random)));
  ReplaceFile(scratch / "rig.json", LoadedRigJson({preset.rig}));
  ASSERT_EQ(RunGhostboard({"export", scratch / "rig.json", "--to", "matchid", "-o", scratch / "m"})
                .exit_code,
            0);
  const Outcome calibrated =
      RunGhostboard({"calibrate", scratch / "images", "--target", "chess:9x6:20mm", "--intrinsics",
                     scratch / "m/calibration.caldat", "-o", scratch / "c.json"});
  ASSERT_EQ(calibrated.exit_code, 0) << calibrated.err;
  EXPECT_THAT(calibrated.err, HasSubstr("skew"));
  EXPECT_LT(WorstDifferencePx(preset.rig, ReadCalibration(scratch / "c.json").rig), 0.05);
  EXPECT_THAT(RunGhostboard({"plan", scratch / "m/calibration.caldat"}).err,
              HasSubstr("--intrinsics"));
}

TEST(WindowResult, ChecksTheSpecimenLiveExportsAndReports) {
  const VirtualDisplay display;
  const Path workspace = display.Home() / "w";
  Process demo(Ghostboard({"demo", "--rig", "paper", "--workspace", workspace}));
  ASSERT_TRUE(Eventually([&] { return exists(workspace / "pairs/0006"); }));
  VirtualDisplay::Press("Return");
  ASSERT_TRUE(VirtualDisplay::Shows("Calibrated"));
  VirtualDisplay::Press("k");
  ASSERT_TRUE(VirtualDisplay::Shows("The calibration "));
  VirtualDisplay::Press("Escape");
  ASSERT_TRUE(VirtualDisplay::Shows("Calibrated"));
  VirtualDisplay::Press("x");
  ASSERT_TRUE(VirtualDisplay::Shows("Export for which"));
  VirtualDisplay::Press("1");
  ASSERT_TRUE(VirtualDisplay::Shows("Exported for DICe"));
  EXPECT_LT(WorstDifferencePx(ReadCalibration(workspace / "calibration.json").rig,
                              Import(workspace / "cal.xml").rig),
            1e-6);
  VirtualDisplay::Press("Return");
  ASSERT_TRUE(VirtualDisplay::Shows("Calibrated"));
  VirtualDisplay::Press("p");
  ASSERT_TRUE(VirtualDisplay::Shows("A note"));
  VirtualDisplay::Type("Beam 4");
  VirtualDisplay::Press("Return");
  ASSERT_TRUE(VirtualDisplay::Shows("The report is saved"));
  EXPECT_THAT(ReadTextFile(workspace / "report.html"), HasSubstr("<td>Beam 4</td>"));
}

}  // namespace ghostboard
