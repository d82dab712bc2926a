#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "core/detect/detector.h"
#include "core/image/image_file.h"
#include "core/target/target_spec.h"
#include "tests/support/drawn_rig.h"
#include "tests/support/process.h"

// Targets that are not quite what their description says, or that do not fit the view.

namespace ghostboard {
namespace {

using Pairs = std::vector<Stereo<cv::Mat>>;
constexpr const char* kBoardSpec = "charuco:8x6:20mm:marker=15mm:dict=4x4_250";

std::vector<Pose> PosesAt(const Target& target, double depth_mm, int count) {
  std::vector<Pose> poses;
  for (int i = 0; i < count; ++i) {
    const Matrix3d turn = RotationFromVector(
        {0.4 * std::cos(2.4 * i), 0.4 * std::sin(2.4 * i) - 0.16, 0.1 * (i % 3 - 1)});
    poses.push_back(
        {turn, Vector3d(55 * std::cos(i), 45 * std::sin(i), depth_mm + 20 * (i % 3 - 1)) -
                   turn * TargetCentre(target)});
  }
  return poses;
}

Pairs BoardPairs(const std::string& spec, const ImagingOptions& imaging = {}) {
  const RigPreset preset = DrawnRigWith(spec);
  return Photographs(preset, PosesAt(preset.target, 608, 8), imaging);
}

void ExpectDrawnRig(const Calibration& calibration, int pairs, double tolerance_mm = 0.1) {
  EXPECT_EQ(calibration.pairs_used, pairs);
  EXPECT_NEAR(calibration.rig.BaselineMm(), 200, tolerance_mm);
}

std::string LayoutNote(const Calibration& calibration) {
  return FindingText(calibration.findings, FindingCode::kTargetLayout);
}

}  // namespace

TEST(CharucoBoards, AreReadAsTheyArePrinted) {
  const Pairs plain = BoardPairs(kBoardSpec);
  const auto expect = [](const Pairs& pairs, const std::string& told, const std::string& found,
                         const char* note) {
    const Calibration calibration = CalibratePictures(pairs, told);
    ExpectDrawnRig(calibration, 8);
    EXPECT_GE(calibration.points_used, 550);
    EXPECT_EQ(TargetSpec(calibration.target), found);
    EXPECT_THAT(LayoutNote(calibration), HasSubstr(note));
  };
  const std::string spec = kBoardSpec;
  expect(plain, "charuco:8x6:20mm:marker=10mm:dict=4x4_250", spec, "marker=15mm");
  expect(BoardPairs(spec, {.ink = 0.88, .paper = 0.08}), spec, spec, "inverted");
  expect(BoardPairs(spec + ":first=24"), spec, spec + ":first=24", "first=24");
  Pairs mirrored = BoardPairs(spec);
  for (Stereo<cv::Mat>& pair : mirrored) {
    for (cv::Mat& image : pair) cv::flip(image, image, 1);
  }
  expect(mirrored, spec, spec + ":print=mirrored", "mirrored");
  Pairs two_sided = plain;
  std::copy_n(BoardPairs(spec + ":print=mirrored").begin(), 3, two_sided.begin());
  expect(two_sided, spec, spec, "In 6 images the board is seen from its other side");
  const Calibration thick = CalibratePictures(two_sided, spec + ":thickness=3mm");
  ExpectDrawnRig(thick, 8);
  EXPECT_GE(thick.pairs[0].points[kLeft][0].id, 35);
  EXPECT_LT(thick.pairs[3].points[kLeft].back().id, 35);
}

TEST(CharucoBoards, WithAnotherFirstMarkerAreSettledFromPartsOfThem) {
  for (const char* size : {"16x12", "15x12"}) {
    const std::string spec = std::string("charuco:") + size + ":20mm:marker=15mm:dict=5x5_250";
    const Calibration calibration = CalibratePictures(BoardPairs(spec + ":first=13"), spec);
    ExpectDrawnRig(calibration, 8);
    EXPECT_EQ(calibration.target.first_marker, 13) << size;
  }
}

TEST(CharucoBoards, OfWhichOnlyTheFirstRowsShowKeepTheirWidth) {
  const RigPreset preset = DrawnRigWith("charuco:9x6:26mm:marker=19mm:dict=4x4_50");
  const Pose pose{Matrix3d::Identity(), {-91, 81, 640}};
  const Detection detection =
      DetectTarget(Photographs(preset, {pose})[0][kLeft], preset.target, Effort::kLive);
  EXPECT_EQ(detection.seen, preset.target);
  EXPECT_EQ(Count(detection.view), 16);
}

TEST(CharucoBoards, ThatABarPartsAreFoundOnBothSides) {
  const RigPreset preset = DrawnRigWith("charuco:12x7:20mm:marker=15mm:dict=4x4_250");
  const Pose pose{Matrix3d::Identity(), Vector3d(0, 0, 640) - TargetCentre(preset.target)};
  cv::Mat image = Photographs(preset, {pose})[0][kLeft];
  image.colRange(370, 430) = 90;
  const View view = DetectTarget(image, preset.target, Effort::kPrecise).view;
  EXPECT_GE(Count(view), 56);
  EXPECT_LT(ViewError(view, preset.rig.cameras[kLeft], preset.target, pose), 0.3);
}

TEST(CharucoBoards, WhoseMarkersNearlyFillTheirSquaresAreFoundUnderBlur) {
  const std::string spec = "charuco:8x6:20mm:marker=17.5mm:dict=4x4_250";
  Pairs pairs = BoardPairs(spec);
  for (Stereo<cv::Mat>& pair : pairs) {
    for (cv::Mat& image : pair) cv::GaussianBlur(image, image, {}, 2);
  }
  ExpectDrawnRig(CalibratePictures(pairs, spec), 8, 1);
}

TEST(CharucoBoards, OfEveryFamilyAreFound) {
  for (const ArucoDictionary& dictionary : ArucoDictionaries()) {
    if (dictionary.name != dictionary.family) continue;
    const RigPreset preset =
        DrawnRigWith("charuco:7x5:30mm:marker=21mm:dict=" + std::string(dictionary.name));
    const Pose pose = PosesAt(preset.target, 700, 1)[0];
    const Detection detection =
        DetectTarget(Photographs(preset, {pose})[0][kLeft], preset.target, Effort::kPrecise);
    EXPECT_EQ(detection.seen, preset.target) << dictionary.name;
    ASSERT_EQ(Count(detection.view), 24) << dictionary.name;
    EXPECT_LT(ViewError(detection.view, preset.rig.cameras[kLeft], preset.target, pose), 0.06);
  }
}

TEST(CircleGrids, OfDotsThreePixelsWideAreAllFound) {
  for (const int paper : {25, 220}) {
    Drawing drawing({80, 70}, paper);
    drawing.Dots(11, 9, 5, 0.58, 245 - paper);
    const Calibration calibration =
        CalibratePictures(drawing.Photographs(10, {90, 70, 20}), "circles:11x9:5mm");
    ExpectDrawnRig(calibration, 10, 0.6);
    EXPECT_GE(calibration.points_used, 1900);
  }
}

TEST(CircleGrids, HalconsPlateIsOneInItsFrame) {
  Drawing drawing({150, 150});
  drawing.Box({0, 0}, 120, 25);
  drawing.Box({0, 0}, 112.5, 220);
  drawing.Polygon({{-60, -60}, {-45, -60}, {-60, -45}}, 25);
  drawing.Dots(7, 7, 15, 3.75, 25);
  const Calibration calibration =
      CalibratePictures(drawing.Photographs(8, {60, 45, 50}), "circles:7x7:15mm");
  ExpectDrawnRig(calibration, 8);
  EXPECT_GE(calibration.points_used, 775);
}

TEST(OverfillingGrids, AreNumberedByTheirLargeDotsOrElseSaidToOverfill) {
  Drawing drawing({400, 290});
  const Vector2d first = drawing.Dots(25, 18, 15, 2.5, 25);
  EXPECT_THAT(ErrorOf([&] { CalibratePictures(drawing.Photographs(6), "circles:25x18:15mm"); }),
              AllOf(HasSubstr("overfills the view"), testing::Not(HasSubstr("Did you mean"))));

  for (const Vector2d& place : {Vector2d(7, 5), Vector2d(16, 5), Vector2d(7, 12), Vector2d(16, 12)})
    drawing.Disc(first + 15 * place, 5.5, 25);
  Pairs pairs = drawing.Photographs(6);
  // The marks look the same when turned, so only the rig's geometry tells that this camera is.
  for (Stereo<cv::Mat>& pair : pairs) cv::rotate(pair[kRight], pair[kRight], cv::ROTATE_180);
  const Calibration calibration = CalibratePictures(pairs, "circles:25x18:15mm");
  ExpectDrawnRig(calibration, 6, 0.03);
  EXPECT_THAT(LayoutNote(calibration), HasSubstr("its 4 marks numbered it"));

  // They are off centre, so a column is lost, which the measured row still spans.
  const Scratch scratch;
  WritePairs(scratch.Folder(), pairs);
  EXPECT_THAT(RunGhostboard({"calibrate", scratch.Folder(), "--target=circles:25x18:15mm",
                             "--measured-row=360mm"})
                  .out,
              testing::ContainsRegex("Baseline +(199.9|200.0)"));
}

TEST(OverfillingGrids, OneThatIsTooWideIsOfferedNoOtherSize) {
  Drawing drawing({480, 120});
  drawing.Dots(31, 7, 15, 3, 25);
  EXPECT_THAT(ErrorOf([&] {
                CalibratePictures(drawing.Photographs(6, {15, 40, 12}), "circles:31x7:15mm");
              }),
              AllOf(HasSubstr("overfills the view"), testing::Not(HasSubstr("Did you mean"))));
}

TEST(OverfillingGrids, MarksThatAreOffCentreCropNoWholeViews) {
  Drawing drawing({180, 130});
  const Vector2d first = drawing.Dots(11, 7, 15, 2.5, 25);
  for (const int column : {1, 3}) drawing.Disc(first + 15 * Vector2d(column, 1), 5.5, 25);
  Pairs pairs = drawing.Photographs(6, {20, 20, 20});
  cv::Mat& cut_off = pairs[0][kLeft];
  cv::warpAffine(cut_off.clone(), cut_off, cv::Matx23d(1, 0, 330, 0, 1, 0), cut_off.size(),
                 cv::INTER_NEAREST, cv::BORDER_REPLICATE);
  const Calibration calibration = CalibratePictures(pairs, "circles:11x7:15mm");
  ExpectDrawnRig(calibration, 5);
  // Each view lacks the two marks, and the six dots that they cut off from the lattice.
  EXPECT_EQ(calibration.points_used, 11 * (77 - 8));
}

TEST(OverfillingGrids, AChessboardIsNumberedByItsThreeDiscs) {
  Drawing drawing({440, 328});
  const auto middle = [](int column, int row) {
    return Vector2d(16 * (column - 12), 16 * (row - 8.5));
  };
  for (int row = 0; row < 18; ++row) {
    for (int column = row % 2; column < 25; column += 2) drawing.Box(middle(column, row), 16, 25);
  }
  for (const auto& [column, row] : {std::pair(12, 8), std::pair(12, 9), std::pair(11, 9)})
    drawing.Disc(middle(column, row), 0.17 * 16, (column + row) % 2 == 0 ? 220 : 25);
  const Calibration calibration = CalibratePictures(drawing.Photographs(6), "chess:24x17:16mm");
  ExpectDrawnRig(calibration, 6, 0.03);
  EXPECT_EQ(TargetSpec(calibration.target), "chess:24x17:16mm");
  EXPECT_THAT(LayoutNote(calibration), HasSubstr("its 3 marks numbered it"));
}

TEST(DotTargets, AMiscountedOriginAddsNoDotsThatAreNotThere) {
  const std::string spec = "dots:12x9:12mm:origin=2,1:arms=7,5";
  Target found = CalibratePictures(BoardPairs(spec), "dots:12x9:12mm:origin=3,2:arms=7,5").target;
  found.dot_mm = 0;
  EXPECT_EQ(TargetSpec(found), spec);
}

TEST(RawMosaics, UnderRedLightGiveTheSameRig) {
  Pairs pairs = BoardPairs("chess:9x6:15mm");
  const cv::Mat filter = cv::repeat(cv::Mat1f({2, 2}, {1, 0.2F, 0.2F, 0.05F}), 300, 400);
  for (Stereo<cv::Mat>& pair : pairs) {
    for (cv::Mat& image : pair) cv::multiply(image, filter, image, 1, CV_8U);
  }
  ExpectDrawnRig(CalibratePictures(pairs, "chess:9x6:15mm"), 8, 0.2);
}

TEST(FloatImages, WithWildPixelsGiveTheSameRig) {
  Pairs pairs = BoardPairs("chess:9x6:15mm");
  const Scratch scratch;
  for (int i = 0; i < Count(pairs); ++i) {
    for (const int side : kSides) {
      cv::Mat1f image;
      pairs[i][side].convertTo(image, CV_32F, 1.0 / 255);
      image(3, 3) = i % 2 == 0 ? std::numeric_limits<float>::infinity() : 1e30F;
      WriteLosslessImage(scratch / fmt::format("{}{}.tif", SideName(side), i), image);
    }
  }
  ExpectDrawnRig(CalibrateImages(ImagesInFolder(scratch.Folder()), "chess:9x6:15mm"), 8);
}

TEST(MirroredImages, OfOneCameraAreNamed) {
  for (const char* spec : {"chess:9x6:15mm", "dots:12x9:12mm:origin=2,1:arms=7,5"}) {
    Pairs pairs = BoardPairs(spec);
    for (Stereo<cv::Mat>& pair : pairs) cv::flip(pair[kRight], pair[kRight], 1);
    EXPECT_THAT(ErrorOf([&] { CalibratePictures(pairs, spec); }),
                HasSubstr("mirrored against the other's"))
        << spec;
  }
}

TEST(Calibrate, WithoutATargetSaysWhatItSeesAndAsksOnlyForThePitch) {
  const Scratch scratch;
  WritePairs(scratch.Folder(), BoardPairs(std::string(kBoardSpec) + ":first=24"));
  const Outcome asked = RunGhostboard({"calibrate", scratch.Folder()});
  EXPECT_EQ(asked.exit_code, 2);
  EXPECT_THAT(asked.err,
              AllOf(HasSubstr("a ChArUco board of 8 × 6 squares"), HasSubstr("--pitch")));
  const Outcome told = RunGhostboard({"calibrate", scratch.Folder(), "--pitch", "20mm"});
  EXPECT_EQ(told.exit_code, 0);
  EXPECT_THAT(told.err, HasSubstr("--target charuco:8x6:20mm:marker=15mm:dict=4x4_50:first=24"));
  EXPECT_THAT(told.out, testing::ContainsRegex("Baseline +(199.9|200.0)"));
  EXPECT_THAT(RunGhostboard({"calibrate", scratch.Folder(), "--target", "circles:7x5:20mm"}).err,
              HasSubstr("Did you mean charuco:8x6:20mm:"));
}

}  // namespace ghostboard
