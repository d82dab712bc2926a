#include <opencv2/aruco/charuco.hpp>
#include <opencv2/calib3d.hpp>

#include "core/detect/target_consensus.h"
#include "core/solve/dot_bias.h"
#include "core/target/target_spec.h"
#include "tests/support/fixtures.h"

namespace ghostboard {
namespace {

const Camera kTargetCamera{{1000, 800}, LensModel::kBrown4, 1300, 1300, 500, 400, {-0.2, 0.1}};
constexpr const char* kDotSpec = "dots:12x9:20mm:origin=2,1:arms=7,5";

Pose InFront(const Target& target, const Vector3d& turn, const Vector3d& centre = {0, 0, 600}) {
  const Matrix3d rotation = RotationFromVector(turn);
  return {rotation, centre - rotation * TargetCentre(target)};
}

cv::Mat Picture(const Target& target, const Pose& pose, const ImagingOptions& imaging = {}) {
  return VirtualCamera(kTargetCamera, target, imaging, 1).Photograph(pose);
}

}  // namespace

TEST(Targets, EveryKindIsFoundAndNumberedAtAnyRoll) {
  for (const char* spec : {kDotSpec, "circles:9x7:24mm", "acircles:4x11:20mm", "acircles:5x8:20mm",
                           "charuco:9x6:28mm:marker=20mm:dict=4x4_50",
                           "charuco:8x6:28mm:marker=20mm:dict=5x5_100:layout=old"}) {
    const Target target = ParseTargetSpec(spec);
    EXPECT_EQ(TargetSpec(target), spec);
    VirtualCamera camera(kTargetCamera, target, {}, 1);
    for (const Vector3d& turn : {Vector3d(0.5, 0.2, 0), Vector3d(-0.2, 0.6, 1.2),
                                 Vector3d(0.4, -0.3, 3), Vector3d(0.3, 0.5, -2)}) {
      const Pose pose = InFront(target, turn);
      const cv::Mat image = camera.Photograph(pose);
      for (const auto& [effort, limit_px] :
           {std::pair(Effort::kPrecise, 0.06), std::pair(Effort::kLive, 1.2)}) {
        const View view = ViewOf(DetectTarget(image, target, effort), target);
        ASSERT_GE(Count(view), target.PointCount() * (effort == Effort::kLive ? 0.7 : 1))
            << spec << " at " << turn.transpose();
        EXPECT_LT(ViewError(view, kTargetCamera, target, pose), limit_px)
            << spec << " at " << turn.transpose();
      }
    }
  }
}

TEST(Targets, AreDrawnAsOpenCvHasThem) {
  const Target circles = ParseTargetSpec("acircles:4x11:20mm");
  const Pose pose = InFront(circles, {0.2, 0.1, 0});
  std::vector<cv::Point2f> centres;
  ASSERT_TRUE(cv::findCirclesGrid(Picture(circles, pose, {.backdrop = Backdrop::kPlain}), {4, 11},
                                  centres, cv::CALIB_CB_ASYMMETRIC_GRID));
  for (const int id : {0, 5, 43}) {
    EXPECT_LT((Project(kTargetCamera, pose * TargetPoint(circles, id)) -
               Vector2d(centres[id].x, centres[id].y))
                  .norm(),
              0.3);
  }

  // OpenCV's own drawing has its corners exactly between pixels.
  cv::Mat drawing;
  const auto dictionary = cv::aruco::getPredefinedDictionary(cv::aruco::DICT_6X6_250);
#if CV_VERSION_MAJOR == 4 && CV_VERSION_MINOR < 7
  cv::aruco::CharucoBoard::create(7, 5, 30, 21, dictionary)->draw({780, 580}, drawing, 40);
#else
  cv::aruco::CharucoBoard({7, 5}, 30, 21, dictionary).generateImage({780, 580}, drawing, 40);
#endif
  const Detection detection = DetectTarget(
      drawing, ParseTargetSpec("charuco:7x5:30mm:marker=21mm:dict=DICT_6X6_250"), Effort::kPrecise);
  ASSERT_EQ(Count(detection.view), 24);
  for (const ImagePoint& point : detection.view) {
    const int row = point.id / 6;
    EXPECT_LT((point.pixel - Vector2d(139.5 + 100 * (point.id % 6), 139.5 + 100 * row)).norm(),
              0.02);
  }
}

TEST(DotTargets, AreFoundUnderHardConditions) {
  const Target target = ParseTargetSpec(kDotSpec);
  const Pose pose = InFront(target, {0.4, -0.3, 0.3});
  cv::Mat glared = Picture(target, pose);
  const Vector2d glint = Project(kTargetCamera, pose * TargetPoint(target, 41));
  for (int row = 0; row < glared.rows; ++row) {
    for (int column = 0; column < glared.cols; ++column) {
      auto& value = glared.at<std::uint8_t>(row, column);
      value = cv::saturate_cast<std::uint8_t>(
          value + 260 * std::exp(-(Vector2d(column, row) - glint).squaredNorm() / (2 * 35 * 35)));
    }
  }
  const std::vector<std::pair<cv::Mat, int>> cases = {
      {Picture(target, pose, {.exposure = 0.4}), 108},
      {Picture(target, pose, {.lighting_ratio = 9}), 108},
      {Picture(target, pose, {.ink = 0.88, .paper = 0.08}), 108},
      {Picture(target, pose, {.backdrop = Backdrop::kSpeckle}), 108},
      {glared, 96}};
  for (int index = 0; index < Count(cases); ++index) {
    const View view = ViewOf(DetectTarget(cases[index].first, target, Effort::kPrecise), target);
    ASSERT_GE(Count(view), cases[index].second) << index;
    EXPECT_LT(ViewError(view, kTargetCamera, target, pose), cases[index].second < 108 ? 0.2 : 0.08)
        << index;
  }
}

TEST(DotTargets, HugeDotsAreFoundAndTheirBiasIsPredicted) {
  const Camera camera = IdealCamera({6000, 4000}, LensModel::kRadial1, 9000);
  const Target target = ParseTargetSpec(std::string(kDotSpec) + ":dot=8.5mm");
  const Pose pose = InFront(target, {0.5, 0.3, 0.1}, {0, 0, 500});
  const View view =
      ViewOf(DetectTarget(VirtualCamera(camera, target, {.blur_px = 3}, 1).Photograph(pose), target,
                          Effort::kPrecise),
             target);
  ASSERT_EQ(Count(view), 108);
  EXPECT_GT(ViewError(view, camera, target, pose), 0.25);
  for (const ImagePoint& point : view) {
    const Vector3d centre = TargetPoint(target, point.id);
    EXPECT_LT(
        (point.pixel - DotBias(camera, pose, centre, 8.5) - Project(camera, pose * centre)).norm(),
        0.02);
  }
}

TEST(DotTargets, TheLayoutIsPiecedTogetherFromViewsThatRunOffTheImage) {
  const Target target = ParseTargetSpec(kDotSpec);
  const Target unknown = ParseTargetSpec("dots:20mm");
  std::vector<Pose> poses;
  std::vector<Detection> detections;
  for (const double x : {-30, 30}) {
    for (const double y : {-35, 25}) {
      poses.push_back(InFront(target, {0.1, 0.1, 0}, {x, y, 310}));
      detections.push_back(DetectTarget(Picture(target, poses.back()), unknown, Effort::kPrecise));
      EXPECT_LT(Count(detections.back().view), 100);
    }
  }
  Target settled = SettleTarget(unknown, detections);
  EXPECT_NEAR(std::exchange(settled.dot_mm, 0), 8.4, 0.1);
  EXPECT_EQ(TargetSpec(settled), kDotSpec);
  for (int i = 0; i < 4; ++i)
    EXPECT_LT(ViewError(ViewOf(detections[i], settled), kTargetCamera, target, poses[i]), 0.15);
}

TEST(CharucoBoards, APartThatFitsBothLayoutsFollowsTheOtherViews) {
  const Target truth = ParseTargetSpec("charuco:13x8:20mm:marker=15mm:dict=4x4_100:layout=old");
  const Target told = ParseTargetSpec("charuco:13x8:20mm:marker=15mm:dict=4x4_100");
  const Pose close_up = InFront(truth, {0.1, 0, 0}, {0, 0, 220});
  const std::vector<Detection> detections = {
      DetectTarget(Picture(truth, close_up), told, Effort::kPrecise),
      DetectTarget(Picture(truth, InFront(truth, {0.1, 0, 0}, {0, 0, 450})), told,
                   Effort::kPrecise)};
  EXPECT_TRUE(detections[0].layout_ambiguous);
  EXPECT_EQ(SettleTarget(told, detections), truth);
  const View view = ViewOf(detections[0], truth);
  EXPECT_GE(Count(view), 30);
  EXPECT_LT(ViewError(view, kTargetCamera, truth, close_up), 0.05);
}

}  // namespace ghostboard
