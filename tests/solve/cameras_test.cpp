#include "core/geometry/shape_error.h"
#include "core/result/calibration_file.h"
#include "core/solve/assessment.h"
#include "core/solve/calibrate.h"
#include "core/solve/comparison.h"
#include "core/solve/judgement.h"
#include "tests/support/drawn_rig.h"
#include "tests/support/fixtures.h"
#include "tests/support/many_cameras.h"

namespace ghostboard {
namespace {

constexpr const char* kRingBoard = "chess:9x6:18mm";

void ExpectRing(const Calibration& calibration, const Rig& truth) {
  ASSERT_EQ(calibration.rig.CameraCount(), truth.CameraCount());
  for (const int side : truth.Sides()) {
    EXPECT_LT((calibration.rig.Position(side) - truth.Position(side)).norm(), 1.5) << side;
    EXPECT_NEAR(calibration.rig.cameras[side].fx, truth.cameras[side].fx, 3) << side;
  }
  // As `compare` allows for one calibration.
  EXPECT_LT(ShapeDifferenceUm(calibration.rig, truth, calibration.volume),
            Comparison::kMostRatio * calibration.shape_error_um);
}

}  // namespace

TEST(Cameras, OneToEightCalibrateAsOneRigAndAreStored) {
  for (const std::vector<double>& angles :
       std::vector<std::vector<double>>{{0}, {0, 25, -25}, {0, 45, 90, 135, 180, 225, 270, 315}}) {
    const Rig truth = RingRig(angles);
    const Calibration calibration = Calibrate(
        ObserveWith(truth, kRingBoard, 10 + 5 * Count(angles), 1), {.hold_out = angles.size() < 4});
    ExpectRing(calibration, truth);
    EXPECT_EQ(Judge(calibration, std::nullopt).grade, Grade::kSound)
        << Judge(calibration, std::nullopt).reason;
    EXPECT_NEAR(calibration.errors.rms_px, 0.03 * std::sqrt(2), 0.004);

    const Scratch scratch;
    const std::string text = CalibrationJson(calibration);
    EXPECT_THAT(text,
                AllOf(HasSubstr("\"version\": 2"), testing::Not(HasSubstr("right_from_left"))));
    ReplaceFile(scratch / "a.json", text);
    const Calibration read = ReadCalibration(scratch / "a.json");
    EXPECT_LT(ShapeDifferenceUm(read.corrected, calibration.corrected, read.volume), 1e-3);
    EXPECT_LT((read.sigma - calibration.sigma).norm(), 1e-6);
    EXPECT_NEAR(JudgedIn(read, read.volume).shape_error_um / calibration.shape_error_um, 1, 0.02);
  }
}

TEST(Cameras, InPiecesAreNamed) {
  EXPECT_THAT(
      ErrorOf([] {
        Calibrate(ObserveWith(RingRig({0, 20, 180, 200}), kRingBoard, 24, 1));
      }),
      HasSubstr("Cameras 2 and 3 never saw the target at the same time as cameras 0 and 1."));
}

TEST(Cameras, ThatFaceEachOtherAreJoinedByATwoSidedBoard) {
  const Rig truth = RingRig({0, 20, 180, 200});
  Observations observations =
      ObserveWith(truth, "charuco:10x7:18mm:marker=13mm:dict=4x4_50:thickness=6mm", 16, 1);
  const Calibration calibration = Calibrate(observations);
  ExpectRing(calibration, truth);
  EXPECT_THAT(OverlappingPairs(calibration.rig, calibration.volume),
              testing::ElementsAre(CameraPair{0, 1}, CameraPair{2, 3}));
  // A wall that is measured from both sides is as thick as it is.
  const std::array<SeenPoint, 2> faces = {{{{0, 0, 599}, 0b0011}, {{0, 0, 601}, 0b1100}}};
  const std::vector<Vector3d> measured = *MeasuredBy(calibration.rig, truth, faces);
  EXPECT_NEAR((measured[1] - measured[0]).norm(), 2, 0.01);
}

TEST(Cameras, ABumpIsTracedToTheOneThatMoved) {
  for (const int moved : {0, 1, 2}) {
    const auto rig_at = [&](int pose) {
      Rig rig = RingRig({0, 20, -20});
      if (pose >= 9)
        rig.camera_from_rig[moved] =
            Pose{RotationFromVector({0.002, 0.001, 0})} * rig.camera_from_rig[moved];
      return rig;
    };
    const Calibration calibration =
        Calibrate(ObserveWith(rig_at, kRingBoard, 18, 2), {.hold_out = false});
    EXPECT_THAT(FindingText(calibration.findings, FindingCode::kRigBumped),
                HasSubstr(fmt::format(
                    "Camera {} moved against the others by about 0.13° just before 10.", moved)));
    EXPECT_LT(calibration.errors.epipolar_rms_px, 0.05);
  }
}

TEST(Cameras, AnotherPrintOfTheTargetIsNotBlamedOnOne) {
  const auto rig_at = [](int pose) {
    Rig rig = RingRig({0, 20, -20});
    for (Pose& camera : rig.camera_from_rig) camera.translation *= pose < 9 ? 1 : 1.003;
    return rig;
  };
  EXPECT_THAT(
      FindingText(Calibrate(ObserveWith(rig_at, kRingBoard, 18, 2), {.hold_out = false}).findings,
                  FindingCode::kRigBumped),
      HasSubstr("Just before pair 10, the distances between the cameras grew by 0.3 %"));
}

TEST(Cameras, OneLateImageCostsItsPoseNoOther) {
  const Rig truth = RingRig({0, 15, -15});
  Observations observations =
      ObserveWith(truth, "charuco:10x7:18mm:marker=13mm:dict=4x4_50", 14, 3);
  for (ImagePoint& point : observations.pairs[6].views[1]) point.pixel.y() += 3;
  const Calibration calibration = Calibrate(observations, {.hold_out = false});
  ExpectRing(calibration, truth);
  EXPECT_EQ(calibration.pairs_used, 14);
  EXPECT_THAT(FindingText(calibration.findings, FindingCode::kPairDropped),
              HasSubstr("camera 1's image disagrees"));
}

TEST(RealPhotographs, OfThreeCamerasAreOneRig) {
  const Path folder = SharedData("charuco-three-cameras");
  SKIP_WITHOUT(folder);
  const Calibration calibration =
      CalibrateImages(ImagesInFolder(folder), "charuco:20x20:4mm:marker=3.2mm:dict=4x4_1000");
  EXPECT_EQ(calibration.rig.CameraCount(), 3);
  EXPECT_THAT(FindingText(calibration.findings, FindingCode::kRigBumped),
              HasSubstr("cal13.jpg, the distances between the cameras shrank"));
}

}  // namespace ghostboard
