#include <opencv2/imgproc.hpp>

#include "core/base/text.h"
#include "core/exchange/import.h"
#include "core/geometry/shape_error.h"
#include "core/sim/virtual_points.h"
#include "core/verify/live_check.h"
#include "core/verify/verify_images.h"
#include "tests/support/fixtures.h"

namespace ghostboard {
namespace {

/// A DIC rig of a megapixel, with 25° between its cameras.
RigPreset SpecimenRig() {
  RigPreset preset = SmallRig();
  const Camera camera{{1200, 900}, LensModel::kBrown4,       2600, 2602, 610,
                      440,         {-0.12, 0.2, 3e-4, -2e-4}};
  preset.rig = {{camera, camera}, {RotationFromVector({0.01, 0.436, -0.01}), {-255, 2, 58}}};
  return preset;
}

/// The right camera turned about its own centre.
Rig Bumped(Rig rig, const Vector3d& turn_deg) {
  rig.RightFromLeft() =
      Pose{RotationFromVector(Radians(1) * turn_deg), Vector3d::Zero()} * rig.RightFromLeft();
  return rig;
}

Verification Checked(const Rig& rig, const std::vector<Stereo<cv::Mat>>& pairs) {
  SpecimenChecker checker({rig}, "0", pairs[0]);
  Verification result = checker.Result();
  for (int i = 1; i < Count(pairs); ++i)
    result.pairs.push_back(checker.Follow(std::to_string(i), pairs[i]));
  return result;
}

}  // namespace

TEST(SplineImage, GoesThroughThePixelsAndFollowsAFineWaveBetweenThem) {
  const auto wave = [](const Vector2d& at) { return 100 * std::sin(1.1 * at.x() - 0.7 * at.y()); };
  cv::Mat1f image(60, 70);
  image.forEach([&](float& value, const int* at) {
    value = static_cast<float>(wave({at[1], at[0]}));
  });
  const SplineImage spline(image);
  EXPECT_NEAR(spline.At({0, 0}), image(0, 0), 1e-3);
  EXPECT_NEAR(spline.At({69, 59}), image(59, 69), 1e-3);
  EXPECT_NEAR(spline.At({30.3, 28.6}), wave({30.3, 28.6}), 0.02);
  EXPECT_NEAR(spline.Gradient(30, 28).y(), -70 * std::cos(33 - 19.6), 0.05);
}

TEST(Specimen, InRigidMotionTheTrueRigShowsNoStrainAndSpoiledOnesAreFlagged) {
  const RigPreset preset = SpecimenRig();
  const std::vector<Stereo<cv::Mat>> pairs =
      SpecimenPhotographs(preset, {{},
                                   {},
                                   {Matrix3d::Identity(), {10, 0, 0}},
                                   {Matrix3d::Identity(), {0, 0, 20}},
                                   {RotationFromVector({0.05, -0.1, 0.5}), {-5, 4, -10}}});
  const Verification truth = Checked(preset.rig, pairs);
  EXPECT_GT(Count(truth.First().matches), 2000);
  EXPECT_LT(truth.First().rms_px, 0.02);
  EXPECT_EQ(Judge(truth).grade, Grade::kSound);
  EXPECT_THAT(Judge(truth).reason, AllOf(HasSubstr("a small change of the stereo angle"),
                                         HasSubstr("A rigid motion of ")));
  EXPECT_EQ(truth.pairs[1].motion->state, SpecimenState::kAtRest);
  for (int i = 1; i < Count(pairs); ++i) {
    EXPECT_LT(truth.pairs[i].motion->deformation.strain_ue, 30) << i;
    RecordProperty("strain_ue_" + std::to_string(i),
                   Figures(truth.pairs[i].motion->deformation.strain_ue, 2));
  }
  EXPECT_NEAR(truth.pairs[3].motion->shift_mm, 20, 0.001);
  // Depth is noisier than the other two by 1 / tan(12.5°), and x shares in it.
  EXPECT_NEAR(truth.NoiseFloorMm()->z() / truth.NoiseFloorMm()->y(), 4.5, 1.2);

  Rig zoomed = preset.rig;
  for (Camera& camera : zoomed.cameras) {
    camera.fx *= 1.005;
    camera.fy *= 1.005;
  }
  for (const Rig& spoiled : {Bumped(preset.rig, {0, 0.2, 0}), zoomed}) {
    const Verification result = Checked(spoiled, {pairs[0], pairs[4]});
    EXPECT_TRUE(result.pairs[1].motion->ShowsFalseStrain())
        << result.pairs[1].motion->deformation.strain_ue;
    EXPECT_EQ(Judge(result).grade, Grade::kDoubtful);
  }
}

TEST(Specimen, ALoadedOneIsNotBlamedOnTheCalibration) {
  const RigPreset preset = SmallRig();
  const Pose stretch{Vector3d(1.002, 0.9994, 1).asDiagonal(), Vector3d::Zero()};
  const Verification result = Checked(preset.rig, SpecimenPhotographs(preset, {{}, stretch}));
  EXPECT_EQ(result.pairs[1].motion->state, SpecimenState::kDeformed);
  EXPECT_NEAR(result.pairs[1].motion->deformation.strain_ue, 2002, 40);
  EXPECT_EQ(Judge(result).grade, Grade::kSound);
}

TEST(Specimen, ABumpIsFoundAndCorrectedAtTheSameBaseline) {
  const RigPreset preset = SpecimenRig();
  const std::vector<Stereo<cv::Mat>> pairs = SpecimenPhotographs(preset, {{}});
  for (const double size : {0.01, 0.3}) {
    const Rig stale = Bumped(preset.rig, size * Vector3d(1, 0, -0.7));
    const Verification result = Checked(stale, pairs);
    EXPECT_EQ(Judge(result).grade, Grade::kDoubtful);
    const Rig corrected = Corrected({stale}, result).rig;
    EXPECT_LT(result.correction.after.systematic_px, 0.015);
    EXPECT_NEAR(corrected.BaselineMm(), stale.BaselineMm(), 1e-10);
    EXPECT_LT(ShapeDifferenceUm(corrected, preset.rig, {preset.volume_depth_mm}),
              ShapeDifferenceUm(stale, preset.rig, {preset.volume_depth_mm}) / 10);
  }
  EXPECT_THAT(ErrorOf([&] {
                Corrected({preset.rig}, Checked(Bumped(preset.rig, {3, 0, 0}), pairs));
              }),
              HasSubstr("more than a slight bump"));
}

TEST(Specimen, ABumpAfterTheFirstPairFailsAndIsNotCorrectedAway) {
  RigPreset preset = SmallRig();
  const Stereo<cv::Mat> first = SpecimenPhotographs(preset, {{}})[0];
  const Rig rig = std::exchange(preset.rig, Bumped(preset.rig, {0.05, 0, 0}));
  const Verification result = Checked(rig, {first, SpecimenPhotographs(preset, {{}})[0]});
  EXPECT_EQ(Judge(result).grade, Grade::kDoubtful);
  EXPECT_THAT(Judge(result).reason, HasSubstr("In pair 1,"));
  EXPECT_THAT(ErrorOf([&] { Corrected({rig}, result); }), HasSubstr("would not mend"));
}

TEST(Specimen, AStrayPairOfTheTargetIsPassedOver) {
  const RigPreset preset = SmallRig();
  std::vector<Stereo<cv::Mat>> pairs = SpecimenPhotographs(preset, {{}, {}});
  pairs.insert(pairs.begin(), Photographs(preset, {HomePose(preset)})[0]);
  const Scratch scratch;
  WritePairs(scratch.Folder(), pairs);
  const Verification result = VerifyImages({preset.rig}, ImagesInFolder(scratch.Folder()));
  EXPECT_FALSE(result.target);
  EXPECT_EQ(Count(result.pairs), 2);
}

TEST(Specimen, IsMatchedWithACameraUpsideDownOfAnotherSizeAndDepth) {
  RigPreset preset = SmallRig();
  preset.rig.cameras[kRight] = {{1024, 768}, LensModel::kRadial1, 1400, 1400, 500, 390, {-0.1}};
  preset.rig = Bumped(preset.rig, {0, 0, 180});
  Stereo<cv::Mat> pair = SpecimenPhotographs(preset, {{}}, {.lighting_ratio = 3})[0];
  pair[kRight].convertTo(pair[kRight], CV_16U, 0.4 * 16);
  const Verification result = Checked(preset.rig, {pair});
  EXPECT_GT(Count(result.First().matches), 1000);
  EXPECT_LT(result.First().rms_px, 0.04);
}

TEST(Specimen, ExchangedCamerasAndPlainViewsAreNamed) {
  const RigPreset preset = SmallRig();
  const Stereo<cv::Mat> pair = SpecimenPhotographs(preset, {{}})[0];
  EXPECT_THAT(ErrorOf([&] {
                Checked(preset.rig, {{pair[kRight], pair[kLeft]}});
              }),
              HasSubstr("other way round"));
  const cv::Mat plain(pair[kLeft].size(), CV_8U, cv::Scalar(90));
  EXPECT_THAT(ErrorOf([&] {
                Checked(preset.rig, {{pair[kLeft], plain}});
              }),
              HasSubstr("No speckle"));
  EXPECT_THAT(ErrorOf([&] {
                Checked(preset.rig, {pair, {plain, plain}});
              }),
              HasSubstr("found again"));
  EXPECT_THAT(ErrorOf([&] {
                Checked(preset.rig, {{pair[kLeft], pair[kLeft]}});
              }),
              HasSubstr("same image"));
}

TEST(Specimen, ALiveCheckFollowsItFromAReference) {
  const RigPreset preset = SmallRig();
  const std::vector<Stereo<cv::Mat>> pairs =
      SpecimenPhotographs(preset, {{}, {}, {}, {Matrix3d::Identity(), {0, 30, 0}}});
  LiveCheck check;
  const int found = Count(check.Check({preset.rig}, pairs[0]).First().matches);
  EXPECT_NEAR(Count(check.Check({preset.rig}, pairs[1]).First().matches), found, 0.05 * found);
  check.Compare(pairs[2]);
  const Verification result = check.Compare(pairs[3]);
  EXPECT_TRUE(result.NoiseFloorMm());
  EXPECT_NEAR(result.MostStrained(SpecimenState::kMoved)->shift_mm, 30, 0.01);
}

TEST(SpeckleMeasures, AgreeWithOpenCvAtAnyBitDepth) {
  cv::Mat1b image(101, 101);
  cv::RNG(1).fill(image, cv::RNG::UNIFORM, 0, 256);
  const cv::Rect inner(10, 10, 81, 81);
  Stereo<cv::Mat> slopes;
  for (const int x : {0, 1}) cv::Sobel(image, slopes[x], CV_64F, x, 1 - x, 1, 0.5);
  cv::magnitude(slopes[0], slopes[1], slopes[0]);
  cv::Mat deep;
  image.convertTo(deep, CV_16U, 4095.0 / 255);
  for (const cv::Mat& grey : {cv::Mat(image), deep}) {
    const SpeckleMeasures measures = MeasureSpeckle(grey, std::array{Vector2d(50, 50)}, 40);
    EXPECT_NEAR(measures.mean_intensity, cv::mean(image(inner))[0], 0.01);
    EXPECT_NEAR(measures.mean_gradient, cv::mean(slopes[0](inner))[0], 0.01);
    EXPECT_NEAR(measures.saturated, cv::mean(image(inner) == 255)[0] / 255, 1e-9);
    EXPECT_NEAR(measures.histogram[7], cv::mean(image(inner) == 7)[0] / 255, 1e-9);
  }
}

TEST(TargetCheck, MeasuresAWrongScaleOrElseThePitch) {
  const RigPreset preset = SmallRig();
  Random random(1);
  const Scratch scratch;
  WritePairs(scratch.Folder(), Photographs(preset, RandomPoses(preset, 4, random)));
  const ImageSet set = ImagesInFolder(scratch.Folder());
  const Verification truth = VerifyImages({preset.rig}, set, {preset.target});
  EXPECT_EQ(Judge(truth).grade, Grade::kSound);
  EXPECT_NEAR(truth.TypicalLength()->scale_error, 0, 2e-4);
  EXPECT_LT(truth.TypicalLength()->length_rms_mm, 0.05);

  Rig large = preset.rig;
  large.RightFromLeft().translation *= 1.01;
  const Verification wrong = VerifyImages({large}, set, {preset.target});
  EXPECT_NEAR(wrong.TypicalLength()->scale_error, 0.01, 2e-4);
  EXPECT_THAT(Judge(wrong).reason, HasSubstr("too long"));

  const Verification untold = VerifyImages({preset.rig}, set);
  EXPECT_FALSE(untold.pitch_known);
  EXPECT_NEAR(untold.target->pitch_mm, 20, 0.005);
}

TEST(RealSpecimen, ShowsTheRigsShiftWhichACorrectionRemoves) {
  const Path folder = SharedData("dic-speckle");
  SKIP_WITHOUT(folder);
  SKIP_WITHOUT(SharedData("dic-dots"));
  const LoadedRig vic = Import(folder / "vic3d.xml");
  const Verification result = VerifyImages(vic, ImagesInFolder(folder));
  EXPECT_GT(Count(result.First().matches), 500);
  EXPECT_NEAR(result.First().rms_px, 0.105, 0.005);
  EXPECT_EQ(result.pairs[1].motion->state, SpecimenState::kAtRest);
  EXPECT_EQ(result.pairs[3].motion->state, SpecimenState::kDeformed);
  const Rig corrected = Corrected(vic, result).rig;
  EXPECT_LT(CheckEpipolar(corrected, result.First().matches).rms_px, 0.03);
  EXPECT_NEAR(StereoAngleDeg(corrected), StereoAngleDeg(vic.rig), 1e-3);

  const Calibration ours = Calibrate(ObserveImages(ImagesInFolder(SharedData("dic-dots")),
                                                   {.kind = TargetKind::kDots, .pitch_mm = 7})
                                         .observations);
  EXPECT_LE(CheckEpipolar(ours.rig, result.First().matches).scatter_px, result.First().scatter_px);
}

}  // namespace ghostboard
