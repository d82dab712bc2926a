#include "core/exchange/export.h"

#include <opencv2/calib3d.hpp>

#include <sstream>

#include "core/exchange/dice_limits.h"
#include "core/exchange/import.h"
#include "core/exchange/syntax.h"
#include "core/exchange/undistortion.h"
#include "core/geometry/common_view.h"
#include "core/verify/specimen_checker.h"
#include "tests/support/process.h"

namespace ghostboard {
namespace {

/// Any way up, side by side or one above the other, with camera 0 on either side.
Rig RandomRig(Random& random, LensModel lens, bool skew) {
  Rig rig;
  for (Camera& camera : rig.cameras) {
    camera = DistortingCamera(lens);
    Intrinsics values = camera.Parameters();
    for (double& value : values) value *= random.Uniform(0.9, 1.1);
    values[6] *= std::pow(10, -random.Index(8));
    camera.SetParameters(values);
    camera.size.width += random.Index(50);
    camera.skew = skew ? random.Normal(2) : 0;
  }
  const double round = random.Uniform(-kPi, kPi);
  const Vector3d place(200 * std::cos(round), 200 * std::sin(round), random.Normal(20));
  const Matrix3d aim =
      RotationBetween(Vector3d::UnitZ(), Vector3d(0, 0, random.Uniform(400, 1500)) - place);
  rig.RightFromLeft() =
      Pose{aim * RotationFromVector({0, 0, random.Uniform(-kPi, kPi)}), place}.Inverse();
  return rig;
}

bool Holds(const ExportTarget& target, LensModel lens) {
  return lens == LensModel::kFisheye ? target.limit.fisheye : Includes(target.limit.largest, lens);
}

Export ExportInto(const Path& folder, const LoadedRig& loaded, std::string_view format) {
  Export made = MakeExport(loaded, ExportTargetNamed(format));
  SaveExport(loaded, made, folder);
  return made;
}

}  // namespace

TEST(Export, EveryImportableFormatRoundTrips) {
  Random random(1);
  for (const ExportTarget& target : kExportTargets) {
    if (target.format == ExportFormat::kMatlab || target.format == ExportFormat::kAnipose) continue;
    for (int trial = 0; trial < 4 * Count(kLensModels); ++trial) {
      const LensModel lens = kLensModels[trial % Count(kLensModels)];
      const bool exact_beside =
          target.format == ExportFormat::kOpenCv && lens == LensModel::kFisheye;
      if (!Holds(target, lens) && !exact_beside) continue;
      const Rig rig = RandomRig(random, lens, target.limit.skew);
      const Scratch scratch;
      ExportInto(scratch.Folder(), {rig}, target.name);
      const Rig back = Import(scratch.Folder()).rig;
      EXPECT_LT(WorstDifferencePx(rig, back), 1e-8) << target.name << " " << LensName(lens);
      EXPECT_EQ(back.cameras[kRight].lens, lens) << target.name;
      if (target.needs_image_size) {
        EXPECT_EQ(back.cameras[kRight].size, rig.cameras[kRight].size) << target.name;
      }
    }
  }
}

TEST(Export, TheToolsOwnReadersProjectTheSamePixels) {
  Random random(2);
  for (const char* format : {"opencv", "ros", "kalibr", "mrcal"}) {
    for (const LensModel lens : {LensModel::kRadial2, LensModel::kBrown4, LensModel::kBrown5,
                                 LensModel::kRational, LensModel::kFisheye}) {
      if (!Holds(ExportTargetNamed(format), lens)) continue;
      const Rig rig = RandomRig(random, lens, false);
      const Scratch scratch;
      EXPECT_THAT(ExportInto(scratch.Folder(), {rig}, format).warnings, testing::IsEmpty());
      const std::vector<Vector3d> points = CommonViewAtDepth(rig, 700, 6);
      ASSERT_GT(Count(points), 10);
      std::string text;
      for (const Vector3d& point : points) text += Reals(point, " ") + "\n";
      ReplaceFile(scratch / "points", text);
      const Outcome read =
          Process({"/usr/bin/python3", Path(GHOSTBOARD_SOURCE_DIR) / "tests/exchange/read_back.py",
                   format, scratch.Folder(), scratch / "points"})
              .Wait();
      ASSERT_EQ(read.exit_code, 0) << format << ": " << read.err;
      std::istringstream pixels(read.out);
      for (const Vector3d& point : points) {
        for (const int side : kSides) {
          Vector2d theirs;
          ASSERT_TRUE(pixels >> theirs.x() >> theirs.y());
          EXPECT_LT((theirs - Project(rig.cameras[side], rig.camera_from_rig[side] * point)).norm(),
                    1e-6)
              << format << " " << LensName(lens);
        }
      }
    }
  }
}

TEST(Export, RefitsALensThatTheFormatCannotHoldAndSaysWhatThatCosts) {
  RigPreset preset = SmallRig();
  for (Camera& camera : preset.rig.cameras) {
    camera.lens = LensModel::kBrown5;
    camera.distortion[4] = -0.8;
  }
  const Calibration calibration =
      Calibrate(RandomObservations(preset, 20, 0.02, 1), {{}, {LensModel::kBrown5}});
  const Scratch scratch;
  const Export made = ExportInto(scratch.Folder(), {calibration.rig, true, calibration}, "kalibr");
  ASSERT_EQ(Count(made.warnings), 1);
  EXPECT_THAT(made.warnings[0],
              AllOf(HasSubstr("brown5 lens"), HasSubstr("refitted as brown4"), HasSubstr("µm RMS"),
                    HasSubstr("reprojection RMS from 0.02")));
  Rig dropped = calibration.rig;
  for (Camera& camera : dropped.cameras) camera.distortion[4] = 0;
  EXPECT_LT(WorstDifferencePx(calibration.rig, Import(scratch.Folder()).rig),
            WorstDifferencePx(calibration.rig, dropped) / 2);
}

TEST(Export, NeverLosesATermWithoutAWord) {
  Random random(3);
  for (const ExportTarget& target : kExportTargets) {
    for (const LensModel lens : kLensModels) {
      for (const bool skew : {false, true}) {
        const Export made = MakeExport({RandomRig(random, lens, skew)}, target);
        EXPECT_EQ(!made.warnings.empty() && made.warnings[0].starts_with("This format cannot hold"),
                  !Holds(target, lens) || (skew && !target.limit.skew))
            << target.name << " " << LensName(lens);
      }
    }
  }
}

TEST(Export, MatlabCountsPixelsFromOne) {
  const std::string script =
      MakeExport({SmallRig().rig}, ExportTargetNamed("matlab")).files[0].text;
  EXPECT_THAT(script, AllOf(HasSubstr("K1 = [900.0, 0.0, 326.0; ...\n    0.0, 902.0, 237.0;"),
                            HasSubstr("'ImageSize', [480, 640]"), HasSubstr("[-0.15, 0.1, 0.0]"),
                            HasSubstr("t = [-150.0, 2.0, 20.0]")));
}

TEST(Export, AsksForAnImageSizeThatItLacksAndSparesItsSource) {
  const Scratch scratch;
  ExportInto(scratch.Folder(), {SmallRig().rig}, "pyvale");
  const LoadedRig loaded = Import(scratch / "pyvale.txt");
  EXPECT_THAT(ErrorOf([&] { ExportInto(scratch.Folder(), loaded, "ros"); }),
              HasSubstr("--image-size"));
  EXPECT_THAT(ErrorOf([&] { ExportInto(scratch.Folder(), loaded, "pyvale"); }),
              HasSubstr("overwritten"));
}

TEST(Dice, TheFalseStrainThatItIsWarnedOfIsThereAndUndistortingRemovesIt) {
  const RigPreset preset = SmallRig();
  const std::vector<Stereo<cv::Mat>> raw = SpecimenPhotographs(
      preset, {{}, {Matrix3d::Identity(), {21, 0, 0}}}, {.noise = 0.3, .sixteen_bit = true});
  std::vector<Stereo<cv::Mat>> straight = raw;
  for (Stereo<cv::Mat>& pair : straight) {
    for (const int side : kSides) pair[side] = UndistortImage(pair[side], preset.rig.cameras[side]);
  }
  const auto strain_ue = [&](const std::vector<Stereo<cv::Mat>>& pairs) {
    SpecimenChecker checker(WithoutDistortion({preset.rig}), "1", pairs[0]);
    return checker.Follow("2", pairs[1]).motion->deformation.strain_ue;
  };
  EXPECT_NEAR(strain_ue(raw) / StrainThroughPinhole(preset.rig, 600, 21)->strain_ue, 1, 0.3);
  EXPECT_LT(strain_ue(straight), 30);
  const Export made = MakeExport({preset.rig}, ExportTargetNamed("dice"));
  EXPECT_TRUE(made.wants_undistorted);
  EXPECT_THAT(made.warnings[0], HasSubstr("false strain of"));
  EXPECT_THAT(MakeExport(WithoutDistortion({preset.rig}), ExportTargetNamed("dice")).warnings,
              testing::IsEmpty());
}

}  // namespace ghostboard
