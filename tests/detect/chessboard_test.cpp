#include <opencv2/imgproc.hpp>

#include "core/detect/detector.h"
#include "core/target/target_spec.h"
#include "tests/support/fixtures.h"

namespace ghostboard {

TEST(Chessboard, IsFoundToHundredthsOfAPixelOnEveryBackdrop) {
  const RigPreset preset = SmallRig();
  Random random(1);
  for (const Backdrop backdrop : {Backdrop::kPlain, Backdrop::kClutter, Backdrop::kSpeckle}) {
    VirtualCamera camera(preset.rig.cameras[kLeft], preset.target, {.backdrop = backdrop}, 1);
    EXPECT_TRUE(DetectTarget(camera.Photograph(std::nullopt), preset.target, Effort::kPrecise)
                    .view.empty());
    for (const Pose& pose : RandomPoses(preset, 8, random)) {
      const cv::Mat image = camera.Photograph(pose);
      for (const auto& [effort, limit_px] :
           {std::pair(Effort::kPrecise, 0.025), std::pair(Effort::kLive, 0.2)}) {
        const View view = DetectTarget(image, preset.target, effort).view;
        ASSERT_EQ(Count(view), 54);
        EXPECT_LT(ViewError(view, preset.rig.cameras[kLeft], preset.target, pose), limit_px);
      }
    }
  }
}

TEST(Chessboard, IsNumberedByItsColoursHoweverItIsTurned) {
  const RigPreset preset = SmallRig();
  const Camera& lens = preset.rig.cameras[kLeft];
  VirtualCamera camera(lens, preset.target, {}, 1);
  for (int degrees = 0; degrees < 360; degrees += 45) {
    const Matrix3d rotation =
        RotationFromVector({0.3, 0, 0}) * RotationFromVector({0, 0, Radians(degrees)});
    const Pose pose{rotation, Vector3d(0, 0, 600) - rotation * TargetCentre(preset.target)};
    const View view = DetectTarget(camera.Photograph(pose), preset.target, Effort::kPrecise).view;
    ASSERT_EQ(Count(view), 54) << degrees;
    EXPECT_LT((view[0].pixel - Project(lens, pose.translation)).norm(), 0.1) << degrees;
  }
}

TEST(Chessboard, OfAnotherSizeIsReportedAndNeverFittedInPart) {
  const RigPreset preset = SmallRig();
  const cv::Mat image = Photographs(preset, {HomePose(preset)})[0][kLeft];
  for (const char* spec : {"chess:10x7:20mm", "chess:8x5:20mm", "chess:9x5:20mm"}) {
    const Detection detection = DetectTarget(image, ParseTargetSpec(spec), Effort::kPrecise);
    EXPECT_TRUE(detection.view.empty()) << spec;
    EXPECT_EQ(detection.other_target, preset.target) << spec;
  }
  EXPECT_EQ(Count(DetectTarget(image, ParseTargetSpec("chess:6x9:20mm"), Effort::kPrecise).view),
            54);
}

TEST(Chessboard, IsPreferredToItsPictureOnAMonitor) {
  const RigPreset preset = SmallRig();
  const Pose pose = HomePose(preset);
  cv::Mat image = Photographs(preset, {pose})[0][kLeft];
  cv::Mat picture;
  cv::resize(image, picture, {160, 120}, 0, 0, cv::INTER_AREA);
  picture.copyTo(image(cv::Rect(0, 0, 160, 120)));
  ASSERT_EQ(Count(DetectTarget(picture, preset.target, Effort::kPrecise).view), 54);
  EXPECT_LT(ViewError(DetectTarget(image, preset.target, Effort::kPrecise).view,
                      preset.rig.cameras[kLeft], preset.target, pose),
            0.03);
}

TEST(Chessboard, LosesOnlyTheCornersUnderAFinger) {
  const RigPreset preset = SmallRig();
  const Pose pose = HomePose(preset);
  cv::Mat image = Photographs(preset, {pose})[0][kLeft];
  const Vector2d covered =
      Project(preset.rig.cameras[kLeft], pose * TargetPoints(preset.target)[21]);
  cv::circle(image, cv::Point2d(covered.x() + 3, covered.y()), 11, 120, cv::FILLED);
  const View view = DetectTarget(image, preset.target, Effort::kPrecise).view;
  EXPECT_GE(Count(view), 50);
  EXPECT_EQ(std::ranges::count(view, 21, &ImagePoint::id), 0);
  EXPECT_LT(ViewError(view, preset.rig.cameras[kLeft], preset.target, pose), 0.03);
}

}  // namespace ghostboard
