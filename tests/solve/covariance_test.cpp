#include <ceres/autodiff_cost_function.h>
#include <ceres/covariance.h>
#include <ceres/problem.h>
#include <ceres/rotation.h>

#include "tests/support/fixtures.h"

namespace ghostboard {
namespace {

/// The paper's model written out again, for Ceres to differentiate.
struct AutoReprojection {
  template <typename T>
  bool operator()(const T* pose, const T* relative, const T* lens, T* residual) const {
    std::array<T, 3> p;
    for (int i = 0; i < 3; ++i) p[i] = static_cast<T>(point[i]);
    for (const T* motion : {pose, relative}) {
      const std::array<T, 3> before = p;
      ceres::AngleAxisRotatePoint(motion, before.data(), p.data());
      for (int i = 0; i < 3; ++i) p[i] += motion[3 + i];
    }
    const T x = p[0] / p[2];
    const T y = p[1] / p[2];
    const T r2 = x * x + y * y;
    const T gain = 1.0 + lens[4] * r2 + lens[5] * r2 * r2;
    residual[0] = lens[0] * (gain * x + 2.0 * lens[6] * x * y + lens[7] * (r2 + 2.0 * x * x)) +
                  lens[2] - pixel.x();
    residual[1] = lens[1] * (gain * y + lens[6] * (r2 + 2.0 * y * y) + 2.0 * lens[7] * x * y) +
                  lens[3] - pixel.y();
    return true;
  }
  Vector3d point;
  Vector2d pixel;
};

/// Of the free rig parameters, from the whole Jacobian with nothing eliminated.
Eigen::MatrixXd CeresCovariance(const Calibration& calibration) {
  Eigen::VectorXd rig = RigParameters(calibration.rig);
  Vector6d no_motion = Vector6d::Zero();
  std::vector<Vector6d> poses(calibration.pairs.size());
  ceres::Problem problem;
  for (int index = 0; index < Count(poses); ++index) {
    poses[index] = PoseParameters(calibration.pairs[index].left_from_target);
    for (const int side : kSides) {
      for (const PointResult& point : calibration.pairs[index].points[side]) {
        if (!point.kept) continue;
        problem.AddResidualBlock(
            new ceres::AutoDiffCostFunction<AutoReprojection, 2, 6, 6, 8>(
                new AutoReprojection{calibration.target_points[point.id], point.pixel}),
            nullptr, poses[index].data(), side == kLeft ? no_motion.data() : rig.data(),
            &rig[IntrinsicsOffset(calibration.rig, side)]);
      }
    }
  }
  problem.SetParameterBlockConstant(no_motion.data());
  std::vector<const double*> blocks = {rig.data()};
  for (const int side : kSides) {
    if (calibration.intrinsics == IntrinsicsAre::kFixed)
      problem.SetParameterBlockConstant(&rig[IntrinsicsOffset(calibration.rig, side)]);
    else
      blocks.push_back(&rig[IntrinsicsOffset(calibration.rig, side)]);
  }
  ceres::Covariance covariance({});
  EXPECT_TRUE(covariance.Compute(blocks, &problem));
  const int size = 6 + 8 * (Count(blocks) - 1);
  Eigen::MatrixXd matrix(size, size);
  covariance.GetCovarianceMatrix(blocks, matrix.data());
  return Square(calibration.noise_px) * matrix;
}

}  // namespace

TEST(Covariance, ByTheSchurComplementEqualsCeress) {
  const RigPreset& preset = PresetNamed("low");
  // The noise is small so that the priors, which Ceres's problem lacks, weigh nothing.
  const Observations observations = RandomObservations(preset, 8, 0.002, 1);
  for (const bool fixed : {true, false}) {
    CalibrateOptions options;
    options.models = {LensModel::kBrown4, ShapeModel::kFlat};
    if (fixed) options.intrinsics = {preset.rig.cameras};
    const Calibration calibration = Calibrate(observations, options);
    const std::vector<int> free = FreeParameters(calibration.rig, calibration.intrinsics);
    const Eigen::MatrixXd ours = Covariance(calibration)(free, free);
    const Eigen::MatrixXd theirs = CeresCovariance(calibration);
    const Eigen::VectorXd sigma = theirs.diagonal().cwiseSqrt();
    EXPECT_LT((ours - theirs).cwiseQuotient(sigma * sigma.transpose()).cwiseAbs().maxCoeff(),
              fixed ? 1e-7 : 1e-5);
  }
}

TEST(Covariance, PredictsTheScatterOfRepeatedCalibrations) {
  const RigPreset preset = SmallRig();
  Random random(5);
  const std::vector<Pose> poses = RandomPoses(preset, 8, random);
  for (const ShapeModel shape : {ShapeModel::kFlat, ShapeModel::kFree}) {
    constexpr int kTrials = 80;
    Eigen::VectorXd squared_error = Eigen::VectorXd::Zero(ParameterCount(Rig()));
    Eigen::VectorXd predicted = Eigen::VectorXd::Zero(ParameterCount(Rig()));
    Vector2d shape_um2 = Vector2d::Zero();
    for (int trial = 0; trial < kTrials; ++trial) {
      const Calibration calibration =
          Calibrate(ObservePoses(preset.rig, preset.target, poses, 0.05, random),
                    {.models = {LensModel::kBrown4, shape},
                     .volume_depth_mm = preset.volume_depth_mm,
                     .hold_out = false});
      squared_error += (RigParameters(calibration.rig) - RigParameters(preset.rig)).cwiseAbs2();
      predicted += calibration.sigma.cwiseAbs2();
      shape_um2 +=
          Vector2d(ShapeDifferenceUm(calibration.rig, preset.rig, {preset.volume_depth_mm}),
                   calibration.shape_error_um)
              .cwiseAbs2();
    }
    // Eight pairs cannot rule out every flaw, so on an ideal rig the stated errors are on the safe
    // side.
    const auto is_as_stated = AllOf(testing::Gt(2.0 / 3), testing::Lt(1.1));
    for (const int index : FreeParameters(preset.rig, IntrinsicsAre::kEstimated)) {
      EXPECT_THAT(std::sqrt(squared_error[index] / predicted[index]), is_as_stated)
          << ShapeName(shape) << ", parameter " << index;
    }
    EXPECT_THAT(std::sqrt(shape_um2[0] / shape_um2[1]), is_as_stated) << ShapeName(shape);
  }
}

}  // namespace ghostboard
