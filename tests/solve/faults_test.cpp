#include "tests/support/fixtures.h"

// Mistakes that people make with a rig, and the right response to each.

namespace ghostboard {
namespace {

void ExpectSameRig(const Calibration& a, const Calibration& b) {
  EXPECT_EQ(a.pairs_used, b.pairs_used);
  EXPECT_NEAR(a.errors.rms_px, b.errors.rms_px, 1e-5);
  const RelativePoseError error = CompareRelativePose(a.rig.RightFromLeft(), b.rig.RightFromLeft());
  EXPECT_LT(error.rotation_deg, 1e-3);
  EXPECT_LT(error.translation_percent, 1e-3);
}

void ExpectTrueRig(const Calibration& calibration, const Rig& truth) {
  const RelativePoseError error =
      CompareRelativePose(calibration.rig.RightFromLeft(), truth.RightFromLeft());
  EXPECT_LT(error.rotation_deg, 0.15);
  EXPECT_LT(error.translation_percent, 0.5);
  EXPECT_LT(calibration.errors.rms_px, 0.08);
}

Calibration FromPoses(const RigPreset& preset, const std::vector<Pose>& poses) {
  Random random(1);
  return Calibrate(ObservePoses(preset.rig, preset.target, poses, 0.05, random));
}

}  // namespace

TEST(Faults, ASoundSetHasNoFindings) {
  for (const int seed : {1, 2, 3, 4}) {
    const Calibration calibration = Calibrate(RandomObservations(SmallRig(), 16, 0.05, seed));
    for (const Finding& finding : calibration.findings) ADD_FAILURE() << finding.message;
  }
}

TEST(Faults, ViewsNumberedFromDifferentCornersGiveTheSameResult) {
  for (const int columns : {9, 6}) {
    RigPreset preset = SmallRig();
    preset.target.columns = columns;
    Observations observations = RandomObservations(preset, 10, 0.05, 1);
    // A flawless target cannot show which way round it was, so its fitted shape would differ.
    const CalibrateOptions flat{.models = {LensModel::kBrown4, ShapeModel::kFlat}};
    const Calibration clean = Calibrate(observations, flat);
    const std::vector<Symmetry> turns = RotationalSymmetries(preset.target);
    ASSERT_EQ(Count(turns), columns == 6 ? 4 : 2);
    Random random(2);
    for (ObservedPair& pair : observations.pairs) {
      for (View& view : pair.views) view = Renumbered(view, turns[random.Index(Count(turns))]);
    }
    observations.pairs[4].views[kRight] =
        Renumbered(observations.pairs[4].views[kRight], TargetFlip(preset.target).value());
    ExpectSameRig(Calibrate(observations, flat), clean);
  }
}

TEST(Faults, ACameraOnItsSideOrUpsideDownIsCalibratedAsItIs) {
  for (const double roll_deg : {90, 180}) {
    RigPreset preset = SmallRig();
    preset.rig.RightFromLeft() =
        Pose{RotationFromVector({0, 0, Radians(roll_deg)}), Vector3d::Zero()} *
        preset.rig.RightFromLeft();
    Observations observations = RandomObservations(preset, 10, 0.05, 3);
    // As a detector that always starts at the top left would number them.
    for (ObservedPair& pair : observations.pairs) {
      View& view = pair.views[kRight];
      if (view.front().pixel.sum() > view.back().pixel.sum())
        view = Renumbered(view, RotationalSymmetries(preset.target)[1]);
    }
    const Calibration calibration = Calibrate(observations);
    ExpectTrueRig(calibration, preset.rig);
    EXPECT_THAT(FindingText(calibration.findings, FindingCode::kCameraTurned), HasSubstr("turned"));
  }
}

TEST(Faults, Camera0OnTheRightIsCalibratedWithANotice) {
  const RigPreset& preset = PresetNamed("paper");
  const Calibration calibration = Calibrate(RandomObservations(preset, 12, 0.05, 4));
  ExpectTrueRig(calibration, preset.rig);
  EXPECT_THAT(FindingText(calibration.findings, FindingCode::kCamerasSwapped),
              HasSubstr("on the right"));
}

TEST(Faults, APairWhoseTargetMovedBetweenExposuresIsDroppedAndNamed) {
  const RigPreset preset = SmallRig();
  for (const double move_mm : {1.0, 40.0}) {
    Random random(5);
    std::vector<Pose> poses = RandomPoses(preset, 12, random);
    Observations observations = ObservePoses(preset.rig, preset.target, poses, 0.05, random);
    poses[6].translation.y() += move_mm;
    observations.pairs[6].views[kRight] =
        ProjectPoints(preset.rig, TargetPoints(preset.target), poses[6], 0.05, random)[kRight];
    const Calibration calibration = Calibrate(observations);
    EXPECT_EQ(calibration.pairs_used, 11);
    EXPECT_THAT(FindingText(calibration.findings, FindingCode::kPairDropped),
                AllOf(HasSubstr("Pair 7 "), HasSubstr("moved")));
    ExpectTrueRig(calibration, preset.rig);
  }
}

TEST(Faults, ASequenceOffByOneIsNamedAndMended) {
  const RigPreset preset = SmallRig();
  Observations observations = RandomObservations(preset, 13, 0.05, 6);
  for (int i = 12; i > 0; --i)
    observations.pairs[i].views[kRight] = observations.pairs[i - 1].views[kRight];
  observations.pairs.erase(observations.pairs.begin());
  const Calibration calibration = Calibrate(observations);
  EXPECT_THAT(FindingText(calibration.findings, FindingCode::kSequenceOffset),
              AllOf(HasSubstr("off by 1"), HasSubstr("after")));
  EXPECT_EQ(calibration.pairs_used, 11);
  ExpectTrueRig(calibration, preset.rig);
}

TEST(Faults, ABumpedRigIsNamedAtItsPairAndCalibratedAsItNowIs) {
  // The last is no larger than what a lens's field could leave, but here it is all that is wrong.
  for (const auto& [first_after, bump_deg, noise_px] :
       {std::tuple(8, 0.05, 0.05), std::tuple(8, 2.0, 0.05), std::tuple(11, 0.3, 0.05),
        std::tuple(4, 0.3, 0.05), std::tuple(8, 0.01, 0.01)}) {
    const RigPreset before = SmallRig();
    RigPreset after = before;
    after.rig.RightFromLeft() =
        Pose{RotationFromVector(Radians(bump_deg) * Vector3d(0.8, 0.6, 0)), Vector3d::Zero()} *
        before.rig.RightFromLeft();
    Observations observations = RandomObservations(before, 16, noise_px, 7);
    const Observations later = RandomObservations(after, 16, noise_px, 8);
    std::copy(later.pairs.begin() + first_after, later.pairs.end(),
              observations.pairs.begin() + first_after);
    const Calibration calibration = Calibrate(observations);
    EXPECT_THAT(FindingText(calibration.findings, FindingCode::kRigBumped),
                HasSubstr("pair " + std::to_string(first_after + 1) + "."))
        << bump_deg;
    EXPECT_EQ(calibration.pairs_used, 16 - first_after);
    ExpectTrueRig(calibration, after.rig);
  }
}

TEST(Faults, ARefocusedLensIsNamedAtItsPairAndCalibratedAsItNowIs) {
  for (const auto& [side, change] :
       {std::pair(kLeft, 0.01), std::pair(kRight, -0.01), std::pair(kRight, 0.03)}) {
    RigPreset after = SmallRig();
    after.rig.cameras[side].fx *= 1 + change;
    after.rig.cameras[side].fy *= 1 + change;
    Observations observations = RandomObservations(SmallRig(), 16, 0.03, 7);
    const Observations later = RandomObservations(after, 16, 0.03, 8);
    std::copy(later.pairs.begin() + 7, later.pairs.end(), observations.pairs.begin() + 7);
    const Calibration calibration = Calibrate(observations);
    EXPECT_THAT(FindingText(calibration.findings, FindingCode::kLensChanged),
                AllOf(HasSubstr("pair 8."), HasSubstr(std::string(SideName(side)) + " lens")))
        << change;
    EXPECT_NEAR(calibration.rig.cameras[side].fx, after.rig.cameras[side].fx, 1);
  }
}

TEST(Faults, ViewsAllAtOneAngleAskForTilt) {
  const RigPreset preset = SmallRig();
  std::vector<Pose> poses(9, HomePose(preset));
  for (int i = 0; i < 9; ++i)
    poses[i].translation += Vector3d(70 * (i % 3 - 1), i < 3 ? -70 : i < 6 ? 0 : 70, 5 * i);
  EXPECT_THAT(FindingText(FromPoses(preset, poses).findings, FindingCode::kLowTilt),
              HasSubstr("tilted by 20°"));
}

TEST(Faults, OneViewRepeatedAsksForOthers) {
  const RigPreset preset = SmallRig();
  Random random(9);
  const Calibration calibration =
      FromPoses(preset, std::vector<Pose>(10, RandomPoses(preset, 1, random)[0]));
  EXPECT_THAT(FindingText(calibration.findings, FindingCode::kRepeatedView),
              HasSubstr("only 1 different pose"));
}

TEST(Faults, ATargetOnlyInTheMiddleAsksForTheCorners) {
  const RigPreset& preset = PresetNamed("low");
  Random random(10);
  std::vector<Pose> poses = RandomPoses(preset, 10, random);
  const Vector3d centre = TargetCentre(preset.target);
  for (Pose& pose : poses) pose.translation = HomePose(preset) * centre - pose.rotation * centre;
  EXPECT_THAT(FindingText(FromPoses(preset, poses).findings, FindingCode::kLowCoverage),
              HasSubstr("corners"));
}

TEST(Faults, ALensModelThatFoldsIsPassedOverOrElseReported) {
  RigPreset preset = SmallRig();
  for (Camera& camera : preset.rig.cameras)
    camera = {{1100, 800}, LensModel::kRadial1, 900, 900, 550, 400, {-0.3}};
  const Observations observations = RandomObservations(preset, 12, 0.05, 11);
  const Calibration forced = Calibrate(observations, {.models = {LensModel::kRadial1}});
  EXPECT_THAT(FindingText(forced.findings, FindingCode::kLensFolds), HasSubstr("radial1"));
  const Calibration chosen = Calibrate(observations);
  EXPECT_NE(FieldOfView(chosen.rig.cameras[kLeft]).FoldsInsideImage() ||
                FieldOfView(chosen.rig.cameras[kRight]).FoldsInsideImage(),
            FindingText(chosen.findings, FindingCode::kLensFolds).empty());
  EXPECT_LT(chosen.errors.rms_px, 0.15);
}

TEST(Faults, IntrinsicsThatDoNotFitAreToldFromOnesThatDo) {
  const RigPreset preset = SmallRig();
  const Observations observations = RandomObservations(preset, 10, 0.05, 12);
  std::vector<Camera> cameras = preset.rig.cameras;
  EXPECT_EQ(FindingText(Calibrate(observations, {.intrinsics = {{cameras}}}).findings,
                        FindingCode::kIntrinsicsMismatch),
            "");
  cameras[kRight].fx *= 1.02;
  cameras[kRight].fy *= 1.02;
  const Calibration calibration = Calibrate(observations, {.intrinsics = {{cameras}}});
  EXPECT_THAT(FindingText(calibration.findings, FindingCode::kIntrinsicsMismatch),
              HasSubstr("do not fit"));
  EXPECT_EQ(FindingText(calibration.findings, FindingCode::kBowedTarget), "");
}

}  // namespace ghostboard
