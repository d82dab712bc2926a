#include "core/observe/image_observations.h"
#include "core/result/calibration_file.h"
#include "core/target/target_spec.h"
#include "tests/support/process.h"

// The references are those of OpenCV 4.6 and of each set's authors; docs/figures.md has the table.

namespace ghostboard {
namespace {

Calibration CalibrateByCommand(std::vector<std::string> arguments) {
  const Scratch scratch;
  arguments.insert(arguments.begin(), {"calibrate", "-o", scratch / "c.json"});
  const Outcome outcome = RunGhostboard(arguments);
  EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
  return ReadCalibration(scratch / "c.json");
}

}  // namespace

TEST(RealPhotographs, OpenCvsThirteenPairs) {
  const Path folder = OpenCvPairs()[0][kLeft].parent_path();
  const Calibration calibration =
      CalibrateByCommand({"--left", folder / "left[01]*.jpg", "--right", folder / "right[01]*.jpg",
                          "--target", "chess:9x6:25mm"});
  EXPECT_EQ(calibration.pairs_used, 13);
  EXPECT_LT(calibration.errors.rms_px, 0.191);
  EXPECT_LT(calibration.points_rejected, 14);
  EXPECT_NEAR(calibration.rig.BaselineMm(), 83.2, 0.5);
  EXPECT_NEAR(calibration.rig.cameras[kLeft].fx, 533.7, 2);
  EXPECT_NEAR(calibration.rig.cameras[kRight].fx, 537.0, 2);
}

TEST(RealPhotographs, ChessEven) {
  const Path folder = SharedData("chess-even");
  SKIP_WITHOUT(folder);
  // The references take the target to be flat, so they are met most closely when we do too.
  for (const auto& [shape, tolerance] : {std::pair("flat", 0.001), std::pair("auto", 0.004)}) {
    const Calibration calibration =
        CalibrateByCommand({folder, "--target", "chess:4x6:30mm", "--target-shape", shape});
    EXPECT_EQ(calibration.pairs_used, 11);
    EXPECT_LT(calibration.errors.rms_px, 0.084);
    EXPECT_NEAR(calibration.rig.BaselineMm() / 120.21, 1, tolerance);
    EXPECT_NEAR(calibration.rig.cameras[kLeft].fx / 524.6, 1, 2 * tolerance);
    EXPECT_NEAR(calibration.rig.cameras[kRight].fx / 526.4, 1, 2 * tolerance);
  }
}

TEST(RealPhotographs, ChessWideAngle) {
  const Path folder = SharedData("chess-wide-angle");
  SKIP_WITHOUT(folder);
  const Calibration flat = CalibrateByCommand(
      {folder, "--target", "chess:11x7:8mm", "--target-shape", "flat", "--lens", "brown5"});
  EXPECT_NEAR(flat.rig.cameras[kLeft].fx, 1192.7, 3);
  EXPECT_NEAR(flat.rig.cameras[kRight].fx, 1187.2, 3);
  const Calibration chosen = CalibrateByCommand({folder, "--target", "chess:11x7:8mm"});
  for (const Calibration& calibration : {flat, chosen}) {
    EXPECT_EQ(calibration.pairs_used, 20);
    EXPECT_LT(calibration.errors.rms_px, 0.107);
    EXPECT_NEAR(Degrees(RotationVector(calibration.rig.RightFromLeft().rotation).norm()), 52.4,
                0.4);
  }
  // This print is sheared. Allowing for it predicts other pairs far better, and makes the pixels
  // square.
  EXPECT_LT(chosen.held_out_rms_px.value(), 0.6 * flat.held_out_rms_px.value());
  for (const Camera& camera : chosen.rig.cameras) EXPECT_NEAR(camera.fx / camera.fy, 1, 0.002);
}

TEST(RealPhotographs, DicDotsMatchVic3d) {
  const Path folder = SharedData("dic-dots");
  SKIP_WITHOUT(folder);
  const Calibration calibration = CalibrateByCommand({folder, "--target", "dots:7mm"});
  EXPECT_GE(calibration.pairs_used, 65);
  EXPECT_LT(calibration.points_rejected, 0.01 * calibration.points_used);
  EXPECT_LE(calibration.held_out_rms_px.value(), 0.019);
  EXPECT_NEAR(calibration.rig.BaselineMm() / 123.21, 1, 0.002);
  EXPECT_NEAR(calibration.rig.cameras[kLeft].fx / 6636.0, 1, 0.002);
  EXPECT_NEAR(calibration.rig.cameras[kRight].fx / 6609.8, 1, 0.002);
  EXPECT_THAT(FindingText(calibration.findings, FindingCode::kTargetLayout),
              HasSubstr("dots:14x10:7mm:origin=2,2:arms=9,5"));
}

TEST(RealPhotographs, CharucoWide) {
  const Path folder = SharedData("charuco-wide");
  SKIP_WITHOUT(folder);
  const std::string target = "--target=charuco:31x16:49.33mm:marker=38.46mm:dict=4x4_250";
  const Calibration calibration = CalibrateByCommand({folder, target});
  EXPECT_EQ(calibration.pairs_used, 13);
  EXPECT_GT(calibration.points_used, 10'000);
  EXPECT_LT(calibration.errors.rms_px, 0.346);
  EXPECT_NEAR(calibration.rig.BaselineMm(), 75.03, 0.4);
  EXPECT_NEAR(calibration.rig.cameras[kLeft].fx / 575.3, 1, 0.005);
  // The reference takes the target to be flat, which accounts for the difference.
  const Calibration flat =
      CalibrateByCommand({folder, target, "--lens=rational", "--target-shape=flat"});
  EXPECT_NEAR(flat.rig.cameras[kLeft].fx, 575.3, 1);
}

TEST(RealPhotographs, CharucoWideGetsTheSameModelsInAnyOrder) {
  const Path folder = SharedData("charuco-wide");
  SKIP_WITHOUT(folder);
  Observations observations =
      ObserveImages(ImagesInFolder(folder),
                    ParseTargetSpec("charuco:31x16:49.33mm:marker=38.46mm:dict=4x4_250"))
          .observations;
  std::ranges::sort(observations.pairs, {}, &ObservedPair::name);
  for (int order = 0; order < 3; ++order) {
    const Calibration calibration = Calibrate(observations);
    EXPECT_EQ(calibration.shape, ShapeModel::kFree);
    EXPECT_EQ(calibration.rig.cameras[kLeft].lens, LensModel::kRational);
    EXPECT_LT(calibration.errors.rms_px, 0.11);
    std::shuffle(observations.pairs.begin(), observations.pairs.end(), std::mt19937(order));
  }
}

}  // namespace ghostboard
