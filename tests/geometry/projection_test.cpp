#include <opencv2/calib3d.hpp>

#include "core/geometry/point_jacobian.h"
#include "core/geometry/pose_fit.h"
#include "tests/support/fixtures.h"

namespace ghostboard {
namespace {

Vector3d RandomVector(Random& random, double size) {
  Vector3d vector;
  for (double& value : vector) value = random.Uniform(-size, size);
  return vector;
}

}  // namespace

TEST(Projection, EqualsOpenCvs) {
  Random random(1);
  for (const LensModel lens : kLensModels) {
    const Camera camera = DistortingCamera(lens);
    const cv::Matx33d matrix(camera.fx, 0, camera.cx, 0, camera.fy, camera.cy, 0, 0, 1);
    const std::vector<double> terms(camera.distortion.begin(),
                                    camera.distortion.begin() + DistortionLength(lens));
    for (int trial = 0; trial < 50; ++trial) {
      const Vector3d point = RandomVector(random, 300) + Vector3d(0, 0, 800);
      const std::vector<cv::Point3d> in = {{point.x(), point.y(), point.z()}};
      std::vector<cv::Point2d> out;
      if (lens == LensModel::kFisheye)
        cv::fisheye::projectPoints(in, out, cv::Vec3d(), cv::Vec3d(), matrix, terms);
      else
        cv::projectPoints(in, cv::Vec3d(), cv::Vec3d(), matrix, terms, out);
      EXPECT_LT((Project(camera, point) - Vector2d(out[0].x, out[0].y)).norm(), 1e-9)
          << LensName(lens);
    }
  }
}

TEST(Projection, ShearsByTheSkewAndSoDoItsDerivatives) {
  for (const LensModel lens : {LensModel::kRational, LensModel::kFisheye}) {
    Camera camera = DistortingCamera(lens);
    const Vector3d point(120, -200, 700);
    const Vector2d plain = Project(camera, point);
    camera.skew = 6;
    const Projection at = ProjectWithJacobian(camera, point);
    EXPECT_LT((at.pixel - plain - Vector2d(6 * (plain.y() - camera.cy) / camera.fy, 0)).norm(),
              1e-10);
    for (int i = 0; i < 3; ++i) {
      const Vector3d step = 1e-3 * Vector3d::Unit(i);
      EXPECT_LT(((Project(camera, point + step) - Project(camera, point - step)) / 2e-3 -
                 at.d_point.col(i))
                    .norm(),
                1e-7);
    }
    for (const int index : UsedIntrinsics(lens)) {
      std::vector<Camera> moved = {camera, camera};
      moved[0].SetParameters(camera.Parameters() + 1e-5 * Intrinsics::Unit(index));
      moved[1].SetParameters(camera.Parameters() - 1e-5 * Intrinsics::Unit(index));
      EXPECT_LT(((Project(moved[0], point) - Project(moved[1], point)) / 2e-5 -
                 at.d_intrinsics.col(index))
                    .norm(),
                1e-6);
    }
  }
}

TEST(Projection, IsUndoneByUnprojection) {
  Random random(2);
  for (const LensModel lens : kLensModels) {
    const Camera camera = DistortingCamera(lens);
    for (int trial = 0; trial < 100; ++trial) {
      const Vector2d pixel = camera.size.At(random.Uniform(0, 1), random.Uniform(0, 1));
      const std::optional<Vector3d> ray = Unproject(camera, pixel);
      ASSERT_TRUE(ray) << LensName(lens);
      EXPECT_LT((Project(camera, *ray) - pixel).norm(), 1e-8);
    }
  }
}

TEST(Jacobians, EqualCentralDifferences) {
  // All that a pixel depends on: the rig, then the target's pose, then the point.
  constexpr int kRigParameterCount = 6 + 2 * kIntrinsicCount;
  using All = Eigen::Matrix<double, kRigParameterCount + 9, 1>;
  Random random(3);
  for (const LensModel lens : kLensModels) {
    for (int trial = 0; trial < 12; ++trial) {
      const int side = trial % 2;
      // Turns of zero and of nearly half a circle are the awkward ones.
      const Vector3d turn =
          trial < 2 ? Vector3d::Zero()
                    : Vector3d(RandomVector(random, 0.4) + Vector3d(0, 0, trial < 6 ? 2.6 : 0));
      const Rig rig{{DistortingCamera(lens), DistortingCamera(lens)},
                    {RotationFromVector(turn / 2), RandomVector(random, 100)}};
      All all;
      all << RigParameters(rig), turn, RandomVector(random, 100) + Vector3d(0, 0, 800),
          RandomVector(random, 100);
      const auto pixel = [&](const All& at) {
        const Rig moved = WithParameters(rig, at.head<kRigParameterCount>());
        const Pose pose = PoseFromParameters(at.segment<6>(kRigParameterCount));
        return Project(moved.cameras[side],
                       moved.camera_from_rig[side] * (pose * Vector3d(at.tail<3>())));
      };

      const PointJacobian jacobian =
          ViewProjector(rig, side, PoseFromParameters(all.segment<6>(kRigParameterCount)))
              .Linearise(all.tail<3>());
      Eigen::Matrix<double, 2, All::RowsAtCompileTime> analytic;
      analytic.setZero();
      analytic.leftCols<6>() = jacobian.d_relative_pose;
      analytic.middleCols<kIntrinsicCount>(IntrinsicsOffset(rig, side)) = jacobian.d_intrinsics;
      analytic.rightCols<9>() << jacobian.d_target_pose, jacobian.d_point;
      for (int i = 0; i < all.size(); ++i) {
        const All step = 1e-5 * All::Unit(i);
        const Vector2d numeric = (pixel(all + step) - pixel(all - step)) / 2e-5;
        EXPECT_LT((analytic.col(i) - numeric).norm(), 1e-6 * (1 + numeric.norm()))
            << LensName(lens) << ", parameter " << i;
      }
    }
  }
}

TEST(FieldOfView, StopsAtTheFoldOfALensModel) {
  Camera camera = IdealCamera({800, 600}, LensModel::kRadial1, 600);
  camera.distortion[0] = -0.3;
  const FieldOfView field(camera);
  // r (1 - 0.3 r^2) peaks at r^2 = 1 / 0.9, and is back at zero at r^2 = 1 / 0.3.
  EXPECT_NEAR(std::tan(field.LimitRad()), std::sqrt(1 / 0.9), 0.01);
  EXPECT_TRUE(field.FoldsInsideImage());
  EXPECT_FALSE(field.See({std::sqrt(1 / 0.3), 0, 1}));
  EXPECT_FALSE(field.See({0, 0, -1}));
  EXPECT_TRUE(field.See({0.3, 0, 1}));
  EXPECT_FALSE(FieldOfView(DistortingCamera(LensModel::kBrown4)).FoldsInsideImage());
}

TEST(StereoGeometry, RecoversPosesAndPointsFromExactPixels) {
  for (const RigPreset& preset : RigPresets()) {
    Random random(4);
    const std::vector<Vector3d> points = TargetPoints(preset.target);
    for (const Pose& pose : RandomPoses(preset, 10, random)) {
      const PerCamera<View> views = ProjectPoints(preset.rig, points, pose, 0, random);
      const std::optional<PoseFit> fit =
          FitViewPose(preset.rig.cameras[kLeft], points, views[kLeft]);
      ASSERT_TRUE(fit);
      EXPECT_LT(RotationAngle(fit->pose.rotation, pose.rotation), 1e-7);
      const Match match = Matches(views)[7];
      EXPECT_LT((Triangulate(preset.rig, match.pixels).value() - pose * points[7]).norm(), 1e-6);
      EXPECT_NEAR(EpipolarDistancePx(preset.rig, match.pixels).value(), 0, 1e-7);
      // These rigs' epipolar lines run nearly along the rows.
      EXPECT_NEAR(std::abs(EpipolarDistancePx(preset.rig, {match.pixels[kLeft],
                                                           match.pixels[kRight] + Vector2d(0, 1)})
                               .value()),
                  1, 0.02);
    }
  }
}

}  // namespace ghostboard
