#include "core/base/cancel.h"
#include "core/geometry/shape_error.h"
#include "core/solve/judgement.h"
#include "core/target/target_spec.h"
#include "tests/support/fixtures.h"

namespace ghostboard {
namespace {

/// Two such cameras that converge on a target which fills about half of their view.
RigPreset ConvergingRig(const Camera& camera, double angle_deg) {
  constexpr double kDistanceMm = 1000;
  const Matrix3d rotation = RotationFromVector({0, Radians(angle_deg), 0});
  const Vector3d meeting(0, 0, kDistanceMm);
  const double view_mm = kDistanceMm * camera.size.height / camera.fy;
  const double depth_mm = std::min(0.15 * view_mm, 300.0);
  return {"",
          {{camera, camera}, {rotation, meeting - rotation * meeting}},
          {.kind = TargetKind::kChessboard, .columns = 9, .rows = 6, .pitch_mm = view_mm / 18},
          {kDistanceMm - depth_mm, kDistanceMm + depth_mm},
          {kDistanceMm - depth_mm / 2, kDistanceMm + depth_mm / 2}};
}

}  // namespace

TEST(Calibrate, RecoversEveryReferenceRigExactlyFromExactPoints) {
  for (const RigPreset& preset : RigPresets()) {
    const Calibration calibration = Calibrate(RandomObservations(preset, 10, 0, 1));
    EXPECT_LT(calibration.errors.rms_px, 1e-4) << preset.name;
    EXPECT_EQ(calibration.pairs_used, 10);
    EXPECT_EQ(calibration.points_rejected, 0);
    EXPECT_LT(ShapeDifferenceUm(calibration.rig, preset.rig, {preset.volume_depth_mm}), 0.1)
        << preset.name;
  }
}

TEST(Calibrate, HoldsGivenIntrinsicsAndNeedsOnlyTwoPairs) {
  const RigPreset& preset = PresetNamed("low");
  const Calibration calibration =
      Calibrate(RandomObservations(preset, 2, 0.1, 2), {.intrinsics = {{preset.rig.cameras}}});
  EXPECT_EQ(calibration.rig.cameras[kRight].Parameters(), preset.rig.cameras[kRight].Parameters());
  EXPECT_EQ(calibration.sigma.tail<24>().norm(), 0);
  EXPECT_LT(
      CompareRelativePose(calibration.rig.RightFromLeft(), preset.rig.RightFromLeft()).rotation_deg,
      0.03);
}

TEST(Calibrate, StartsSoundlyFromFisheyeToTelephotoAndUpTo60Degrees) {
  const Camera tele{{2048, 1536}, LensModel::kRadial1, 10000, 10010, 1100, 700, {0.3}};
  for (const Camera& camera :
       {DistortingCamera(LensModel::kFisheye), DistortingCamera(LensModel::kBrown5), tele}) {
    for (const double angle_deg : {5, 30, 60}) {
      for (const int seed : {1, 2, 3}) {
        const RigPreset preset = ConvergingRig(camera, angle_deg);
        const Calibration calibration = Calibrate(RandomObservations(preset, 12, 0.1, seed));
        SCOPED_TRACE(testing::Message()
                     << camera.fx << " px, " << angle_deg << " degrees, seed " << seed);
        EXPECT_EQ(calibration.pairs_used, 12);
        EXPECT_LT(calibration.errors.rms_px, 0.15);
        EXPECT_NEAR(calibration.rig.cameras[kLeft].fx / camera.fx, 1, 0.01);
        EXPECT_NEAR(calibration.rig.BaselineMm() / preset.rig.BaselineMm(), 1, 0.01);
      }
    }
  }
}

TEST(Calibrate, PicksTheSmallestLensModelThatTheDataNeed) {
  for (const LensModel lens :
       {LensModel::kRadial1, LensModel::kRadial2, LensModel::kBrown4, LensModel::kFisheye}) {
    Camera camera = DistortingCamera(lens);
    if (lens == LensModel::kFisheye) camera.fx = camera.fy = 240;
    RigPreset preset = ConvergingRig(camera, 10);
    preset.depth_mm.min = 500;
    const Calibration calibration = Calibrate(RandomObservations(preset, 25, 0.03, 1));
    // The full model has a k2 that is nearly zero, which the ordinary one may follow.
    EXPECT_THAT(calibration.rig.cameras[kLeft].lens,
                testing::AnyOf(lens, lens == LensModel::kRadial1 ? LensModel::kRadial2 : lens));
    EXPECT_EQ(calibration.shape, ShapeModel::kFlat);
    EXPECT_NEAR(calibration.held_out_rms_px.value() / calibration.errors.rms_px, 1.02, 0.02);
  }
}

TEST(Calibrate, MeasuresTheTargetsTrueShapeAndKeepsTheScale) {
  const RigPreset preset = SmallRig();
  for (const ShapeModel model : {ShapeModel::kBowed, ShapeModel::kFree}) {
    Random random(3);
    TargetShape truth(preset.target);
    if (model == ShapeModel::kBowed) truth.amplitudes_mm.head<3>().setConstant(0.15);
    for (double& offset : truth.offsets_mm)
      offset = model == ShapeModel::kFree ? random.Normal(0.05) : 0;
    Observations observations = RandomObservations(preset, 0, 0, 0);
    const Symmetry half_turn = RotationalSymmetries(preset.target)[1];
    for (const Pose& pose : RandomPoses(preset, 16, random)) {
      PerCamera<View> views = ProjectPoints(preset.rig, truth.Points(), pose, 0.02, random);
      // The flaws have to be found although some pairs are numbered from the other end.
      if (observations.pairs.size() % 3 == 2)
        views = {Renumbered(views[kLeft], half_turn), Renumbered(views[kRight], half_turn)};
      observations.pairs.push_back({"", views, {}});
    }
    const Calibration calibration = Calibrate(observations);
    EXPECT_EQ(ShapeName(calibration.shape), ShapeName(model));
    EXPECT_LT(calibration.errors.rms_px, 0.03);
    EXPECT_NEAR(calibration.rig.BaselineMm(), preset.rig.BaselineMm(), 0.05);
    for (int id = 0; id < 54; ++id)
      EXPECT_LT((calibration.target_points[id] - truth.Points()[id]).norm(), 0.06) << id;
    EXPECT_EQ(FindingText(calibration.findings, FindingCode::kBowedTarget).empty(),
              model == ShapeModel::kFree);
  }
}

TEST(Calibrate, CountsAViewSeenByOneCameraForItsIntrinsics) {
  Observations observations = RandomObservations(SmallRig(), 20, 0.1, 4);
  for (int i = 4; i < 20; ++i) observations.pairs[i].views[kLeft].clear();
  const CalibrateOptions options{.models = {LensModel::kBrown4, ShapeModel::kFlat}};
  const Calibration with = Calibrate(observations, options);
  observations.pairs.resize(4);
  const Calibration without = Calibrate(observations, options);
  EXPECT_EQ(with.pairs_used, 4);
  EXPECT_EQ(with.points_used, 24 * 54);
  EXPECT_LT(with.sigma[IntrinsicsOffset(with.rig, kRight)],
            0.6 * without.sigma[IntrinsicsOffset(with.rig, kRight)]);
}

TEST(Calibrate, RejectsAndCountsBadPoints) {
  const RigPreset preset = SmallRig();
  Observations observations = RandomObservations(preset, 10, 0.05, 5);
  for (int i = 0; i < 10; ++i)
    observations.pairs[i].views[i % 2][i + 7].pixel += Vector2d(1 + 4 * i, -1);
  const Calibration calibration = Calibrate(observations);
  EXPECT_EQ(calibration.points_rejected, 10);
  EXPECT_FALSE(calibration.pairs[3].points[kRight][10].kept);
  EXPECT_LT(calibration.errors.rms_px, 0.075);
}

TEST(Calibrate, SaysWhyPairsCannotGiveAResult) {
  Observations observations = RandomObservations(SmallRig(), 6, 0.1, 6);
  EXPECT_THAT(
      ErrorOf([&] { Calibrate(observations, {.intrinsics = {{PresetNamed("low").rig.cameras}}}); }),
      AllOf(HasSubstr("2048x2048"), HasSubstr("640x480")));
  for (ObservedPair& pair : observations.pairs) pair.views[kRight] = pair.views[kLeft];
  EXPECT_THAT(ErrorOf([&] { Calibrate(observations); }), HasSubstr("same place"));
  for (int i = 1; i < 6; ++i) observations.pairs[i].views[kRight].clear();
  EXPECT_THAT(ErrorOf([&] { Calibrate(observations); }),
              AllOf(HasSubstr("1 of 6"), HasSubstr("Capture")));
}

TEST(Calibrate, ReportsTheSameWhateverTheScaleOfTheWeights) {
  Observations observations = RandomObservations(SmallRig(), 8, 0.1, 8);
  const Calibration plain = Calibrate(observations);
  for (ObservedPair& pair : observations.pairs) {
    for (View& view : pair.views) {
      for (ImagePoint& point : view)
        point.weight = &pair == observations.pairs.data() ? 0.125 : 0.25;
    }
  }
  const Calibration weighted = Calibrate(observations);
  EXPECT_NEAR(weighted.held_out_rms_px.value() / plain.held_out_rms_px.value(), 1, 0.02);
  EXPECT_NEAR(weighted.noise_px / plain.noise_px, 1, 0.1);
}

TEST(Calibrate, SaysWhenAFitHasNotConverged) {
  const Observations observations = LabObservations(LabRig("all", 1), 8, 1);
  CalibrateOptions options{.models = {.lens = LensModel::kBrown4}, .hold_out = false};
  EXPECT_EQ(FindingIn(Calibrate(observations, options), FindingCode::kNotConverged), nullptr);
  options.max_iterations = 0;
  const Calibration cut_short = Calibrate(observations, options);
  EXPECT_THAT(FindingText(cut_short.findings, FindingCode::kNotConverged),
              HasSubstr("did not converge"));
  EXPECT_EQ(Judge(cut_short, std::nullopt).grade, Grade::kDoubtful);
}

TEST(Calibrate, StopsWhenAsked) {
  std::stop_source source;
  source.request_stop();
  EXPECT_THROW(Calibrate(RandomObservations(SmallRig(), 6, 0.1, 7), {.stop = source.get_token()}),
               Cancelled);
}

}  // namespace ghostboard
