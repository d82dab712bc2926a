#include <opencv2/imgproc.hpp>

#include "core/exchange/import.h"
#include "core/geometry/dense.h"
#include "core/geometry/shape_error.h"
#include "core/image/image_file.h"
#include "core/solve/calibrate.h"
#include "core/verify/cropping.h"
#include "core/verify/orientation.h"
#include "tests/support/drawn_rig.h"
#include "tests/support/fixtures.h"
#include "tests/support/many_cameras.h"
#include "tests/support/process.h"

// Calibrations that follow the test: cropped sensors, and the pose from the specimen.

namespace ghostboard {
namespace {

/// A speckled ball, or at an endless radius a plate, with its nearest point at that depth.
cv::Mat SpeckledBall(const Rig& rig, int side, double radius_mm, double depth_mm = 540) {
  constexpr double kTexelsPerMm = 4;
  cv::Mat1f texture(1800, 2200);
  cv::RNG(1).fill(texture, cv::RNG::NORMAL, 128, 330);
  cv::GaussianBlur(texture, texture, {}, 2.6);
  const Camera& camera = rig.cameras[side];
  const Pose rig_from_camera = rig.camera_from_rig[side].Inverse();
  const Vector3d to_centre = Vector3d(0, 0, depth_mm + radius_mm) - rig_from_camera.translation;
  cv::Mat2f places(camera.size.height, camera.size.width, cv::Vec2f(-9, -9));
  places.forEach([&](cv::Vec2f& place, const int* at) {
    const Vector3d ray = rig_from_camera.rotation * *Unproject(camera, Vector2d(at[1], at[0]));
    const double along = ray.dot(to_centre);
    const double inside = Square(radius_mm) - to_centre.squaredNorm() + Square(along);
    if (inside < 0) return;
    const Vector3d point =
        kTexelsPerMm * (rig_from_camera.translation + (along - std::sqrt(inside)) * ray);
    place = cv::Vec2d(point.x() + texture.cols / 2.0, point.y() + texture.rows / 2.0);
  });
  cv::Mat image;
  cv::remap(texture, image, places, {}, cv::INTER_CUBIC);
  cv::Mat1f noise(image.size());
  cv::RNG(side + 2).fill(noise, cv::RNG::NORMAL, 0, 1.5);
  return cv::Mat1b(image + noise);
}

void WriteBall(const Path& folder, const Rig& rig, double radius_mm) {
  CreateFolder(folder);
  for (const int side : rig.Sides())
    WriteLosslessImage(folder / fmt::format("ball-0001_{}.png", side),
                       SpeckledBall(rig, side, radius_mm));
}

}  // namespace

TEST(Crop, MovesNoPointOfARealSpecimenAndIsFoundInItsImages) {
  const Path folder = SharedData("dic-speckle");
  SKIP_WITHOUT(folder);
  SKIP_WITHOUT(SharedData("dic-dots"));
  ImageSet dots = ImagesInFolder(SharedData("dic-dots"));
  dots.pairs = Thinned(dots.pairs, 12);
  const Scratch scratch;
  ReplaceFile(scratch / "whole.json", CalibrationJson(CalibrateImages(dots, "dots:7mm")));
  const std::vector<Region> windows = {{{800, 400}, 560, 380}, {{720, 480}, 601, 333}};
  ASSERT_EQ(RunGhostboard({"crop", scratch / "whole.json", "--to", WindowsText(windows), "-o",
                           scratch / "part.json"})
                .exit_code,
            0);
  const LoadedRig whole = Import(scratch / "whole.json");
  const LoadedRig part = Import(scratch / "part.json");
  EXPECT_LT(part.digest->shape_error_um, whole.calibration->shape_error_um);

  EXPECT_THAT(ErrorOf([&] {
                Cropped(part, {{{40, 40}, 0, 0}, {{40, 40}, 680, 440}});
              }),
              HasSubstr("share no view"));
  // It knows as much of its lenses as the whole one does.
  const auto doubt_px = [](const Path& file, const Vector2d& pixel) {
    const std::shared_ptr<const LensBelief> belief = ImportIntrinsics(file).belief;
    const Rig rig(belief->cameras);
    const RigLayout layout(rig, IntrinsicsAre::kEstimated);
    const std::array probes = {PositionProbe(rig, {*Unproject(rig.cameras[0], pixel), 1})};
    const Eigen::MatrixXd slopes = Read(probes, rig, layout).slopes.bottomRows(layout.optics.count);
    return rig.cameras[0].fx * std::sqrt(Inner(Gram(slopes), belief->covariance));
  };
  EXPECT_NEAR(
      doubt_px(scratch / "part.json", {100, 50}) / doubt_px(scratch / "whole.json", {660, 430}), 1,
      1e-4);

  ImageSet first = ImagesInFolder(folder);
  first.pairs.resize(1);
  const Verification checked = VerifyImages(whole, first);
  int inside = 0;
  for (const PixelPair& match : checked.First().matches) {
    PixelPair moved = match;
    bool seen = true;
    for (const int side : kSides) {
      moved[side] -= Vector2d(windows[side].x, windows[side].y);
      seen &= moved[side].cwiseMin(windows[side].size.At(1, 1) - moved[side]).minCoeff() >= 0;
    }
    if (!seen) continue;
    ++inside;
    EXPECT_LT((*Triangulate(part.Fullest(), moved) - *Triangulate(whole.Fullest(), match)).norm(),
              1e-6);
    EXPECT_LT((*Triangulate(part.rig, moved) - *Triangulate(whole.rig, match)).norm(), 1e-6);
  }
  EXPECT_GT(inside, 300);

  CreateFolder(scratch / "test");
  for (const int side : kSides) {
    const auto& [size, x, y] = windows[side];
    std::filesystem::copy(first.pairs[0].files[side], scratch / "test");
    WriteLosslessImage(scratch / fmt::format("test/GT4-0001_{}.tif", side),
                       ReadImage(folder / fmt::format("GT4-0001_{}.tif", side))(
                           cv::Rect(x, y, size.width, size.height))
                           .clone());
  }
  const Outcome found = RunGhostboard({"verify", scratch / "whole.json", scratch / "test"});
  EXPECT_EQ(found.exit_code, 0);
  EXPECT_THAT(found.err, HasSubstr("--to " + WindowsText(windows)));
}

TEST(Crop, BinsAboutThePixelsCentresAndRefusesAWindowOffTheSensor) {
  const Camera camera = DistortingCamera(LensModel::kBrown5);
  const Camera binned = Cropped(camera, {{300, 200}, 11, 20}, 2);
  EXPECT_EQ(binned.size, (ImageSize{150, 100}));
  EXPECT_LT((Project(binned, *Unproject(camera, {11.5, 22.5})) - Vector2d(0, 1)).norm(), 1e-6);
  EXPECT_THAT(ErrorOf([] {
                Cropped({RingRig({0, 20, 40})}, {{{800, 600}, 500, 0}});
              }),
              HasSubstr("800x600+500+0 does not lie in camera 0's image of 1280x960"));
}

TEST(Orient, FindsThePoseFromACurvedSpecimenAndTheScaleFromEitherLength) {
  const Rig truth = RingRig({0, 22});
  const Scratch scratch;
  WriteBall(scratch / "ball", truth, 230);
  const LoadedRig intrinsics{Rig(truth.cameras), false};
  const Oriented by_baseline =
      Orient(intrinsics, ImagesInFolder(scratch / "ball"), {.length_mm = truth.BaselineMm()});
  const Rig& rig = by_baseline.loaded.rig;
  EXPECT_LT(Degrees(RotationAngle(rig.RightFromLeft().rotation, truth.RightFromLeft().rotation)),
            0.05);
  EXPECT_NEAR(rig.BaselineMm(), truth.BaselineMm(), 1e-4);
  EXPECT_NEAR(StereoAngleDeg(rig), StereoAngleDeg(truth), 2 * by_baseline.stereo_angle_sigma_deg);
  EXPECT_LT(ShapeDifferenceUm(rig, truth, by_baseline.loaded.digest->volume),
            2 * by_baseline.loaded.digest->shape_error_um);
  EXPECT_TRUE(std::ranges::none_of(by_baseline.loaded.findings, IsWarning));

  const auto mark = [&](double x_mm) {
    return Project(truth.cameras[kLeft], {x_mm, 0, 770 - std::sqrt(Square(230) - Square(x_mm))});
  };
  const Oriented by_marks = OrientByMatches(intrinsics, {by_baseline.epipolar.matches},
                                            {.length_mm = 160, .marks = {{mark(-80), mark(80)}}});
  EXPECT_NEAR(by_marks.loaded.rig.BaselineMm() / truth.BaselineMm(), 1, 0.001);
}

TEST(Orient, GivesARealRigsAngleWithinItsSigma) {
  const Path folder = SharedData("dic-speckle");
  SKIP_WITHOUT(folder);
  const Scratch scratch;
  const Outcome outcome = RunGhostboard({"orient", folder / "vic3d.xml", folder, "--pairs=1",
                                         "--measured-baseline=123.2mm", "-o", scratch / "a.json"});
  EXPECT_THAT(outcome.out, testing::ContainsRegex("Stereo angle +18\\.[89][0-9]+ ± 0\\.0[3-9]"));
  EXPECT_NEAR(Import(scratch / "a.json").rig.BaselineMm(), 123.2, 1e-3);
}

TEST(Orient, SaysWhatToAddToASmallFlatSpecimenAndThatHelps) {
  const Rig truth = RingRig({0, 22});
  Random random(1);
  const auto plate = [&](const Vector3d& centre) {
    std::vector<PixelPair> matches(500);
    for (PixelPair& match : matches) {
      const Vector3d point = centre + Vector3d{random.Uniform(-20, 20), random.Uniform(-20, 20), 0};
      for (const int side : kSides)
        match[side] = Project(truth.cameras[side], truth.camera_from_rig[side] * point) +
                      Vector2d{random.Normal(0.02), random.Normal(0.02)};
    }
    return matches;
  };
  const auto orient = [&](const std::vector<std::vector<PixelPair>>& pairs) {
    return OrientByMatches({Rig(truth.cameras), false}, pairs, {.length_mm = truth.BaselineMm()})
        .loaded;
  };
  EXPECT_THAT(FindingText(orient({plate({0, 0, 600})}).findings, FindingCode::kAngleInDoubt),
              AllOf(HasSubstr("cannot tell"), HasSubstr("flat, and fills a narrow angle"),
                    HasSubstr("Add pairs")));
  const LoadedRig moved =
      orient({plate({0, 0, 600}), plate({-110, 90, 540}), plate({100, -100, 670}),
              plate({90, 90, 560}), plate({-110, -100, 640})});
  EXPECT_EQ(FindingText(moved.findings, FindingCode::kAngleInDoubt), "");
  EXPECT_NEAR(StereoAngleDeg(moved.rig), StereoAngleDeg(truth), 0.05);
}

TEST(Verify, NamesTheOneOfThreeCamerasThatMoved) {
  Rig rig = RingRig({0, 16, -16});
  for (Camera& camera : rig.cameras) camera = Cropped(camera, {camera.size}, 2);
  const Scratch scratch;
  ReplaceFile(scratch / "rig.json", LoadedRigJson({rig}));
  rig.camera_from_rig[2] = Pose{RotationFromVector({0.001, 0, 0})} * rig.camera_from_rig[2];
  WriteBall(scratch / "ball", rig, 600);
  EXPECT_THAT(
      RunGhostboard({"verify", scratch / "rig.json", scratch / "ball"}).out,
      HasSubstr("The whole rig: the calibration does not hold. All that disagrees is camera 2"));
  WriteLosslessImage(scratch / "ball/ball-0001_2.png", cv::Mat1b::zeros(480, 640));
  EXPECT_THAT(RunGhostboard({"verify", scratch / "rig.json", scratch / "ball", "--json"}).out,
              AllOf(HasSubstr("marginal"), HasSubstr("Nothing could be checked of camera 2.")));
}

}  // namespace ghostboard
