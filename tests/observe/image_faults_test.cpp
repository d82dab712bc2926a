#include <fmt/core.h>
#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>

#include "core/exchange/undistortion.h"
#include "core/observe/image_observations.h"
#include "core/result/calibration_file.h"
#include "core/target/target_spec.h"
#include "tests/support/drawn_rig.h"
#include "tests/support/process.h"

// Folders of images as people really have them, and the right response to each.

namespace ghostboard {
namespace {

using Pictures = std::vector<Stereo<cv::Mat>>;

Pictures SomePictures(const RigPreset& preset = SmallRig(), const ImagingOptions& imaging = {}) {
  Random random(1);
  return Photographs(preset, RandomPoses(preset, 7, random), imaging);
}

/// `name` is given the side and the number, from 1.
void Save(const Pictures& pictures, const Path& folder,
          const std::function<std::string(int, int)>& name) {
  for (int index = 0; index < Count(pictures); ++index) {
    for (const int side : kSides) {
      const Path path = folder / name(side, index + 1);
      CreateFolder(path.parent_path());
      ASSERT_TRUE(cv::imwrite(path, pictures[index][side]));
    }
  }
}

void Save(const Pictures& pictures, const Path& folder, const std::string& extension = ".png") {
  Save(pictures, folder, [&](int side, int number) {
    return fmt::format("{}{}{}", SideName(side), number, extension);
  });
}

Pictures Changed(Pictures pictures, const std::function<void(const cv::Mat&, cv::Mat&)>& change) {
  for (Stereo<cv::Mat>& pair : pictures) {
    for (cv::Mat& image : pair) change(std::exchange(image, cv::Mat()), image);
  }
  return pictures;
}

Calibration FromFolder(const Path& folder, const std::string& spec = "chess:9x6:20mm") {
  return CalibrateImages(ImagesInFolder(folder), spec);
}

Calibration FromPictures(const Pictures& pictures, const std::string& spec = "chess:9x6:20mm",
                         const std::string& extension = ".png") {
  const Scratch scratch;
  Save(pictures, scratch.Folder(), extension);
  return FromFolder(scratch.Folder(), spec);
}

void ExpectSame(const Calibration& result, const Calibration& clean) {
  EXPECT_EQ(result.pairs_used, clean.pairs_used);
  EXPECT_NEAR(result.rig.BaselineMm(), clean.rig.BaselineMm(), 0.005);
  EXPECT_NEAR(result.rig.cameras[kRight].cx, clean.rig.cameras[kRight].cx, 0.05);
  EXPECT_NEAR(result.errors.rms_px, clean.errors.rms_px, 0.001);
}

void ExpectTrue(const Calibration& result, const RigPreset& preset, int pairs = 7) {
  EXPECT_EQ(result.pairs_used, pairs);
  EXPECT_NEAR(result.rig.BaselineMm(), preset.rig.BaselineMm(), 0.1);
  for (const int side : kSides)
    EXPECT_NEAR(result.rig.cameras[side].fx / preset.rig.cameras[side].fx, 1, 0.001);
}

RigPreset RigWith(const std::string& spec) {
  RigPreset preset = SmallRig();
  preset.target = ParseTargetSpec(spec);
  for (Camera& camera : preset.rig.cameras)
    camera = {{1100, 900}, LensModel::kBrown4, 1600, 1600, 560, 440, {-0.15, 0.1}};
  return preset;
}

}  // namespace

TEST(ImageFaults, NamesAndStrayFilesChangeNothing) {
  const Pictures pictures = SomePictures();
  const Calibration clean = FromPictures(pictures);
  ExpectTrue(clean, SmallRig());
  const std::vector<std::function<std::string(int, int)>> schemes = {
      [](int side, int number) { return fmt::format("x-{:04}_{}.tif", number, side); },
      [](int side, int number) {
        return fmt::format("{}/Prüfung [a] ({}).PNG", side == kLeft ? "left" : "RIGHT", 3 * number);
      },
      [](int side, int number) { return fmt::format("pair {}/cam{}.TIFF", number, side); }};
  for (const auto& scheme : schemes) {
    const Scratch scratch;
    Save(pictures, scratch.Folder(), scheme);
    for (const char* stray : {"Thumbs.db", "._x-0001_0.jpg", "notes.txt"})
      ReplaceFile(scratch / stray, "stray");
    ExpectSame(FromFolder(scratch.Folder()), clean);
  }
}

TEST(ImageFaults, AMissingFileIsListedAndShiftsNothing) {
  const Scratch scratch;
  Save(SomePictures(), scratch.Folder(), [](int side, int number) {
    return side == kLeft ? fmt::format("L_{}.png", number + 5)
                         : fmt::format("R_{:02}.png", number + 5);
  });
  remove(scratch / "R_08.png");
  const Calibration calibration = FromFolder(scratch.Folder());
  ExpectTrue(calibration, SmallRig(), 6);
  EXPECT_THAT(FindingText(calibration.findings, FindingCode::kUnpairedImages),
              HasSubstr("L_8.png"));
}

TEST(ImageFaults, EveryPixelFormatGivesTheSameResult) {
  const Pictures pictures = SomePictures();
  const Calibration clean = FromPictures(pictures);
  for (const char* extension : {".bmp", ".pgm", ".tif"})
    ExpectSame(FromPictures(pictures, "chess:9x6:20mm", extension), clean);
  for (const double gain : {4, 16, 257}) {
    const Pictures deep = Changed(
        pictures, [&](const cv::Mat& in, cv::Mat& out) { in.convertTo(out, CV_16U, gain); });
    for (const char* extension : {".png", ".tif"})
      ExpectSame(FromPictures(deep, "chess:9x6:20mm", extension), clean);
  }
  for (const int code : {cv::COLOR_GRAY2BGR, cv::COLOR_GRAY2BGRA}) {
    ExpectSame(FromPictures(Changed(pictures, [&](const cv::Mat& in,
                                                  cv::Mat& out) { cv::cvtColor(in, out, code); })),
               clean);
  }

  const Scratch scratch;
  for (int index = 0; index < Count(pictures); ++index) {
    cv::Mat both;
    cv::hconcat(pictures[index][kLeft], pictures[index][kRight], both);
    cv::imwrite(scratch / fmt::format("{}.png", index), both);
  }
  ExpectSame(CalibrateImages(SideBySideImagesInFolder(scratch.Folder()), "chess:9x6:20mm"), clean);
}

TEST(ImageFaults, SixteenBitsAreAllUsed) {
  // So dim that its top eight bits hold five grey levels.
  const Calibration calibration = FromPictures(
      SomePictures(SmallRig(), {.noise = 0.002, .exposure = 0.02, .sixteen_bit = true}));
  ExpectTrue(calibration, SmallRig());
  EXPECT_LT(calibration.errors.rms_px, 0.006);
}

TEST(ImageFaults, AnExifOrientationIsIgnored) {
  const Scratch scratch;
  Save(SomePictures(), scratch.Folder(), ".jpg");
  const Calibration clean = FromFolder(scratch.Folder());
  for (const auto& [name, orientation] :
       {std::pair("left2.jpg", '\3'), std::pair("right2.jpg", '\3'),
        std::pair("right5.jpg", '\6')}) {
    using namespace std::string_literals;
    std::string bytes = ReadFile(scratch / name, 1 << 20);
    bytes.insert(2, "\xFF\xE1\0\x22"s + "Exif\0\0II*\0\x08\0\0\0\1\0\x12\1\3\0\1\0\0\0"s +
                        orientation + "\0\0\0\0\0\0\0"s);
    const cv::Mat upright = cv::imread(scratch / name);
    ReplaceFile(scratch / name, bytes);
    const cv::Mat turned = cv::imread(scratch / name);
    ASSERT_TRUE(turned.size() != upright.size() || cv::norm(turned, upright) > 0);
  }
  EXPECT_EQ(RigParameters(FromFolder(scratch.Folder()).rig), RigParameters(clean.rig));
}

TEST(ImageFaults, CamerasMayDifferInResolutionAndBrightness) {
  RigPreset preset = SmallRig();
  preset.rig.cameras[kRight] = RigWith("chess:9x6:20mm").rig.cameras[kRight];
  Pictures pictures = SomePictures(preset, {.lighting_ratio = 3});
  for (Stereo<cv::Mat>& pair : pictures) pair[kRight] *= 0.4;
  ExpectTrue(FromPictures(pictures), preset);
}

TEST(ImageFaults, BadFilesAreSkippedAndNamed) {
  const Scratch scratch;
  Pictures pictures = SomePictures();
  pictures.insert(pictures.end(), 4, pictures[0]);
  pictures[7][kLeft] = pictures[7][kLeft].colRange(0, 600);
  Save(pictures, scratch.Folder(), [](int side, int number) {
    return fmt::format("{}{}.{}", SideName(side), number, number == 9 ? "jpg" : "png");
  });
  for (const char* name : {"left9.jpg", "left10.png"})
    resize_file(scratch / name, file_size(scratch / name) * 9 / 10);
  ReplaceFile(scratch / "left11.png", "not an image");
  const Calibration calibration = FromFolder(scratch.Folder());
  ExpectTrue(calibration, SmallRig());
  EXPECT_THAT(FindingText(calibration.findings, FindingCode::kSkippedImages),
              AllOf(HasSubstr("left8.png is 600x480"), HasSubstr("left9.jpg is cut short"),
                    HasSubstr("left10.png is damaged"), HasSubstr("left11.png is unreadable")));
}

TEST(ImageFaults, InputPastTheLimitsIsRefusedFromItsHeaders) {
  const Scratch scratch;
  // These have no pixels at all, so nothing can have been decoded.
  for (const char* name : {"left1.pgm", "right1.pgm"})
    ReplaceFile(scratch / name, "P5\n20000 10001\n255\n");
  EXPECT_THAT(ErrorOf([&] { FromFolder(scratch.Folder()); }),
              HasSubstr("20000x10001, which is past the limit of 200 megapixels"));
  for (int number = 2; number <= 5001; ++number) {
    for (const int side : kSides)
      create_hard_link(scratch / "left1.pgm",
                       scratch / fmt::format("{}{}.pgm", SideName(side), number));
  }
  EXPECT_THAT(ErrorOf([&] { FromFolder(scratch.Folder()); }), HasSubstr("limit of 10000 images"));
  EXPECT_THAT(ErrorOf([&] {
                ImagesOfCameras({(scratch / "left*").string(), (scratch / "right*").string()});
              }),
              HasSubstr("limit of 5000 pairs"));
}

TEST(ImageFaults, AFolderThatLiesTooDeepIsNamed) {
  const Scratch scratch;
  CreateFolder(scratch / "a/b/c/d/e");
  ReplaceFile(scratch / "a/b/c/d/e/left1.pgm", "P5\n1 1\n255\n0");
  EXPECT_THAT(ErrorOf([&] { FromFolder(scratch.Folder()); }),
              HasSubstr("a/b/c/d/e was not looked into"));
}

TEST(ImageFaults, DeletedImagesAreNotTaken) {
  const Scratch scratch;
  const Pictures pictures(2, {cv::Mat1b::zeros(48, 64), cv::Mat1b::zeros(48, 64)});
  Save(pictures, scratch.Folder());
  Save(pictures, scratch / "$RECYCLE.BIN");
  EXPECT_EQ(ImagesInFolder(scratch.Folder()).pairs.size(), 2);
}

TEST(ImageFaults, ACameraWithNoImageLeftIsNamed) {
  const Scratch scratch;
  Save(Pictures(2, {cv::Mat1b::zeros(48, 64), cv::Mat1b::zeros(48, 64)}), scratch.Folder());
  ImageSet set = ImagesInFolder(scratch.Folder());
  set.cameras = 3;
  EXPECT_THAT(ErrorOf([&] { UsualImageSizes(set); }), HasSubstr("None of camera 2's images"));
}

TEST(ImageFaults, ImagesGivenByAPatternAreUndistortedIntoTheirFolder) {
  const Scratch scratch;
  const Camera camera = SmallRig().rig.cameras[kLeft];
  const cv::Mat image = cv::Mat1b::zeros(camera.size.height, camera.size.width);
  Save(Pictures(2, {image, image}), scratch / "in");
  UndistortFolder(scratch / "in/left*.png", {Rig({camera})}, scratch / "out");
  EXPECT_TRUE(exists(scratch / "out/left1.tif"));
  EXPECT_FALSE(exists(scratch / "left1.tif"));
}

TEST(ImageFaults, ABlurredPairIsNamed) {
  Pictures pictures = SomePictures();
  for (cv::Mat& image : pictures[3]) cv::GaussianBlur(image, image, {}, 2.5);
  const Calibration calibration = FromPictures(pictures);
  EXPECT_THAT(FindingText(calibration.findings, FindingCode::kBlurredPair), HasSubstr("left4.png"));
  EXPECT_EQ(FindingText(calibration.findings, FindingCode::kBowedTarget), "");
}

TEST(TargetFaults, SwappedColumnsAndRowsGiveTheSameResult) {
  for (const auto& [spec, swapped] : {std::pair("chess:9x6:20mm", "chess:6X9:2,0cm"),
                                      std::pair("circles:9x6:20mm", "circles:6×9:20mm"),
                                      std::pair("charuco:9x7:24mm:marker=17mm:dict=4x4_50",
                                                "charuco:7x9:24mm:marker=17mm:dict=4x4_50")}) {
    const Pictures pictures = SomePictures(RigWith(spec));
    const Calibration clean = FromPictures(pictures, spec);
    ExpectTrue(clean, RigWith(spec));
    ExpectSame(FromPictures(pictures, swapped), clean);
  }
}

TEST(TargetFaults, MiscountedArmsAreReadFromTheImages) {
  const RigPreset preset = RigWith("dots:12x9:16mm:origin=2,2:arms=7,4");
  const Pictures pictures = SomePictures(preset);
  const Calibration clean = FromPictures(pictures, TargetSpec(preset.target));
  ExpectTrue(clean, preset);
  EXPECT_EQ(FindingText(clean.findings, FindingCode::kTargetLayout), "");
  for (const char* spec : {"dots:16mm", "dots:12x9:16mm:origin=2,2:arms=8,5"}) {
    const Calibration calibration = FromPictures(pictures, spec);
    ExpectSame(calibration, clean);
    EXPECT_THAT(FindingText(calibration.findings, FindingCode::kTargetLayout),
                HasSubstr("show the target dots:12x9:16mm:origin=2,2:arms=7,4"));
  }
}

TEST(TargetFaults, AGlassTargetMayBeSeenFromBehind) {
  // From behind, this is the target above.
  const RigPreset preset = RigWith("dots:9x12:16mm:origin=2,2:arms=4,7");
  const Calibration calibration =
      FromPictures(SomePictures(preset), "dots:12x9:16mm:origin=2,2:arms=7,4");
  ExpectTrue(calibration, preset);
  EXPECT_THAT(FindingText(calibration.findings, FindingCode::kTargetLayout),
              HasSubstr("seen from behind"));
}

TEST(TargetFaults, EitherCharucoLayoutWorksAndAWrongDictionaryOrSizeIsNamed) {
  const RigPreset preset = RigWith("charuco:8x6:26mm:marker=19mm:dict=5x5_50:layout=old");
  const Pictures pictures = SomePictures(preset);
  ExpectTrue(FromPictures(pictures, "charuco:8x6:26mm:marker=19mm:dict=5x5_50"), preset);
  for (const char* spec :
       {"charuco:8x6:26mm:marker=19mm:dict=4x4_50", "charuco:7x5:26mm:marker=19mm:dict=5x5_50"}) {
    EXPECT_THAT(ErrorOf([&] { FromPictures(pictures, spec); }),
                HasSubstr("Did you mean charuco:8x6:26mm:marker=19mm:dict=5x5_50:layout=old?"));
  }
}

TEST(TargetFaults, AWrongPitchIsMendedByAMeasuredLength) {
  const Scratch scratch;
  Save(SomePictures(), scratch.Folder());
  for (const std::string& measured :
       {std::string("--measured-row=16cm"),
        fmt::format("--measured-baseline={}mm", SmallRig().rig.BaselineMm())}) {
    const Outcome outcome = RunGhostboard({"calibrate", scratch.Folder(), "--target",
                                           "chess:9x6:25mm", measured, "-o", scratch / "c.json"});
    ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
    const Calibration calibration = ReadCalibration(scratch / "c.json");
    EXPECT_NEAR(calibration.target.pitch_mm, 20, 0.01);
    ExpectTrue(calibration, SmallRig());
  }
}

}  // namespace ghostboard
