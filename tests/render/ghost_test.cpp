#include <opencv2/core.hpp>

#include "app/ui/window/window.h"
#include "core/detect/detector.h"
#include "core/geometry/correction_field.h"
#include "render/ghost_renderer.h"
#include "tests/support/process.h"

namespace ghostboard {

TEST(WindowGhost, CornersLieWhereTheCpuProjectsThemUnderStrongDistortion) {
  const VirtualDisplay display;
  const Window window("test");
  const Target target = SmallRig().target;
  GhostRenderer renderer;
  for (const LensModel lens : {LensModel::kBrown4, LensModel::kRational, LensModel::kFisheye}) {
    for (const bool mirrored : {false, true}) {
      Camera camera = DistortingCamera(lens);
      camera.skew = mirrored ? 8 : 0;
      if (mirrored) {
        camera.field.setZero(kFieldTerms, 2);
        camera.field.row(3) << 1.5, 0;
        camera.field.row(13) << 0, -2;
      }
      const Pose pose{RotationFromVector({0.3, -0.4, 0.1}),
                      {-120, -75, lens == LensModel::kFisheye ? 120.0 : 200.0}};
      ClearCanvas(window.FramebufferSize(), Colour(1));
      // A pane for each dark square makes a chessboard to detect.
      for (int square = 0; square < 70; ++square) {
        const Eigen::Vector2i place(square % 10, square / 10);
        const Vector2d corner = target.pitch_mm * place.cast<double>();
        if (!IsDarkSquare(target, place.x(), place.y())) continue;
        renderer.DrawGhost({0, 0, 800, 600, camera.size, {0, mirrored}}, camera,
                           {corner - Vector2d::Constant(target.pitch_mm), corner}, pose,
                           {{0, 0, 0, 1}, {0, 0, 0, 1}, Colour(0)});
      }
      std::vector<std::uint8_t> pixels = ReadCanvas(camera.size);
      cv::Mat image(600, 800, CV_8UC3, pixels.data());
      if (mirrored) cv::flip(image, image, 1);

      const View view = DetectTarget(image, target, Effort::kPrecise).view;
      ASSERT_EQ(Count(view), 54) << LensName(lens);
      const std::vector<Vector3d> points = TargetPoints(target);
      for (const ImagePoint& corner : view)
        EXPECT_LT((corner.pixel - Project(camera, pose * points[corner.id])).norm(), 0.5)
            << LensName(lens);
      Camera undistorted = camera;
      undistorted.lens = LensModel::kRadial1;
      undistorted.distortion = {};
      EXPECT_GT((view[0].pixel - Project(undistorted, pose * points[0])).norm(), 20);
    }
  }
}

}  // namespace ghostboard
