#include <fmt/core.h>

#include "core/exchange/export.h"
#include "core/exchange/import.h"
#include "core/exchange/syntax.h"
#include "tests/support/process.h"

// Calibrations as people save them from their own scripts, and what other programs make of ours.

namespace ghostboard {
namespace {

LoadedRig ImportSaved(const std::string& text, const ImportOptions& options = {}) {
  const Scratch scratch;
  ReplaceFile(scratch / "saved", text);
  return Import(scratch / "saved", options);
}

/// `layout` has {0} to {5} for the left camera's matrix and terms, the right's, R and T.
std::string SmallRigAs(const std::string& layout, double unit_mm = 1) {
  const Rig rig = SmallRig().rig;
  const auto list = [](const Eigen::MatrixXd& values) { return "[" + Reals(values) + "]"; };
  return fmt::format(fmt::runtime(layout), list(CameraMatrix(rig.cameras[kLeft])),
                     list(Terms(rig.cameras[kLeft], 5)), list(CameraMatrix(rig.cameras[kRight])),
                     list(Terms(rig.cameras[kRight], 5)), list(rig.RightFromLeft().rotation),
                     list(rig.RightFromLeft().translation / unit_mm));
}

std::string ExportedText(const char* format) {
  return MakeExport({SmallRig().rig}, ExportTargetNamed(format)).files[0].text;
}

}  // namespace

TEST(AsSaved, FindsTheArraysWhateverTheirKeys) {
  for (const char* layout :
       {R"({{"K1": {0}, "D1": {1}, "K2": {2}, "D2": {3}, "R": {4}, "T": {5}}})",
        "mtx_r: {2}\ndist_r: {3}\nmtx_l: {0}\ndist_l: {1}\nrot: {4}\ntrans: {5}\n",
        "K0: {0}\nD0: {1}\nK1: {2}\nD1: {3}\nR: {4}\nt: {5}\n",
        "KL: {0}\nDL: {1}\nKR: {2}\nDR: {3}\nR: {4}\nT: {5}\n",
        R"({{left: {{K: {0}, D: {1}, R: [1,0,0,0,1,0,0,0,1], roi: [0,0,9,9]}},
             right: {{K: {2}, D: {3}, R: [1,0,0,0,1,0,0,0,1], roi: [0,0,9,9]}},
             stereo: {{rotation: {4}, translation: {5}}}}})",
        R"({{"leftCameraMatrix": {0}, "leftDistCoeffs": {1}, "rightCameraMatrix": {2},
             "rightDistCoeffs": {3}, "newLeftMatrix": {2}, "newRightMatrix": {0},
             "rotationMatrix": {4}, "translationVector": {5}}})"})
    EXPECT_LT(WorstDifferencePx(SmallRig().rig, ImportSaved(SmallRigAs(layout)).rig), 1e-8)
        << layout;
  const std::string free = "mtx_l: {0}\ndist_l: {1}\nmtx_r: {2}\ndist_r: {3}\nR: {4}\nT: {5}\n";
  EXPECT_THAT(FindingText(ImportSaved(SmallRigAs(free)).findings, FindingCode::kImported),
              HasSubstr("mtx_l and dist_l were taken for the left"));
  EXPECT_THAT(ErrorOf([&] { ImportSaved(SmallRigAs(free + "old_l: {0}\nold_r: {2}\n")); }),
              HasSubstr("mtx_l and old_l could each be"));
}

TEST(AsSaved, TakesNoOtherArraysForTheRig) {
  const std::string cameras = "K1: {0}\nD1: {1}\nK2: {2}\nD2: {3}\n";
  for (const char* pose :
       {"rvec: [0, 0.1, 0]\ntvec: {5}", "R_right_to_left: {4}\nT_right_to_left: {5}",
        "R_r2l: {4}\nT_r2l: {5}", "R_10: {4}\nT_10: {5}",
        "R_cam2_to_cam1: {4}\nT_cam2_to_cam1: {5}",
        "R_left_from_right: {4}\nT_left_from_right: {5}", "rotation_deg: [0, 1.5, 0]\nT: {5}"})
    EXPECT_THAT(ErrorOf([&] { ImportSaved(SmallRigAs(cameras + pose)); }),
                HasSubstr("not where they stand"));
  for (const char* pose :
       {"R_l2r: {4}\nT_l2r: {5}", "R_right_from_left: {4}\nT_right_from_left: {5}"})
    EXPECT_LT(WorstDifferencePx(SmallRig().rig, ImportSaved(SmallRigAs(cameras + pose)).rig), 1e-8);
  std::string chain = ExportedText("kalibr");
  chain += "cam2" + chain.substr(chain.find("cam1:") + 4);
  EXPECT_LT(WorstDifferencePx(SmallRig().rig, ImportSaved(chain).rig), 1e-8);
}

TEST(AsSaved, DoubtsFourTermsThatMayBeAFisheyesUnlessTheModelIsNamed) {
  const std::string text =
      SmallRigAs("K1: {0}\nK2: {2}\nR: {4}\nT: {5}\n") +
      "D1: [-0.0075, 0.043, -0.04, 0.0074]\nD2: [-0.0075, 0.043, -0.04, 0.0074]\n";
  EXPECT_THAT(FindingText(ImportSaved(text).findings, FindingCode::kLensInDoubt),
              HasSubstr("cv::fisheye"));
  EXPECT_EQ(ImportSaved(text + "distortion_model: equidistant\n").rig.cameras[kRight].lens,
            LensModel::kFisheye);
}

TEST(AsSaved, WritesTheNamesThatTheAldicProgramsLookFor) {
  EXPECT_THAT(ExportedText("opencv"),
              AllOf(HasSubstr("cameraMatrix1:"), HasSubstr("distCoeffs2:")));
  EXPECT_THAT(ExportedText("matlab"), HasSubstr("save('stereo_parameters.mat', 'stereoParams'"));
}

TEST(AsSaved, ReadsWhatNumPyWrites) {
  const Scratch scratch;
  const std::string arrays = SmallRigAs(
      "dict(mtxL=n.reshape({0}, (3, 3)), distL=[{1}], mtxR=n.asfortranarray(n.reshape({2}, (3, "
      "3))),"
      " distR={3}, R=n.reshape({4}, (3, 3)), T={5}, map=n.zeros((99, 99)), note='x',"
      " image_size=(640, 480))");
  for (const char* save : {"savez", "savez_compressed"}) {
    const std::string script =
        fmt::format("import sys, numpy as n; n.{}(sys.argv[1], **{})", save, arrays);
    ASSERT_EQ(Process({"/usr/bin/python3", "-c", script, scratch / "a.npz"}).Wait().err, "");
    const Rig rig = Import(scratch / "a.npz").rig;
    EXPECT_LT(WorstDifferencePx(SmallRig().rig, rig), 1e-8);
    EXPECT_EQ(rig.cameras[kRight].size, (ImageSize{640, 480}));
  }
  std::string bytes = ReadFile(scratch / "a.npz", 1 << 20);
  EXPECT_THAT(ErrorOf([&] { ImportSaved(bytes.substr(0, 300)); }), HasSubstr("damaged"));
  bytes[100] ^= 1;
  EXPECT_THAT(ErrorOf([&] { ImportSaved(bytes); }), HasSubstr("damaged"));
}

TEST(AsSaved, ReadsRosOlderTextAsRosWritesIt) {
  const Scratch scratch;
  SaveExport({}, MakeExport({SmallRig().rig}, ExportTargetNamed("ros")), scratch.Folder());
  const char* script =
      "import sys, yaml\n"
      "for name in sys.argv[1:]:\n"
      "  y = yaml.safe_load(open(name))\n"
      "  print('# oST version 5.0 parameters\\n[image]\\nwidth', y['image_width'], 'height',\n"
      "        y['image_height'], '[narrow_stereo/' + y['camera_name'] + ']', sep='\\n')\n"
      "  for title, key in (('camera matrix', 'camera_matrix'),\n"
      "      ('distortion', 'distortion_coefficients'), ('rectification', "
      "'rectification_matrix'),\n"
      "      ('projection', 'projection_matrix')):\n"
      "    print('\\n' + title + '\\n' + ' '.join('%.6f' % v for v in y[key]['data']))\n";
  const std::string text =
      Process({"/usr/bin/python3", "-c", script, scratch / "left.yaml", scratch / "right.yaml"})
          .Wait()
          .out;
  EXPECT_LT(WorstDifferencePx(SmallRig().rig, ImportSaved(text).rig), 0.01);
  EXPECT_THAT(ErrorOf([&] { ImportSaved(text.substr(0, text.rfind("# oST"))); }),
              HasSubstr("holds one camera"));
}

TEST(AsSaved, DoubtsALengthOrAnAngleWhoseUnitIsNotNamed) {
  const std::string metres =
      SmallRigAs("K1: {0}\nD1: {1}\nK2: {2}\nD2: {3}\nR: {4}\nT: {5}\n", 1000);
  const auto doubt = [](const LoadedRig& loaded) {
    return FindingText(loaded.findings, FindingCode::kUnitInDoubt);
  };
  EXPECT_THAT(doubt(ImportSaved(metres)), HasSubstr("--length-unit"));
  EXPECT_EQ(doubt(ImportSaved(metres, {.unit_mm = 1000})), "");
  EXPECT_EQ(doubt(ImportSaved(metres, {Need::kCameras})), "");
  EXPECT_EQ(doubt(ImportSaved(ExportedText("opencorr"))), "");
}

TEST(AsSaved, GivesTheRigOfEachPublicLayout) {
  const Path folder = SharedData("../cases/imports");
  SKIP_WITHOUT(folder);
  for (const char* name : {"plain_lists.json", "numpy.npz", "keys_mtx_l.yml", "vec4d.yml",
                           "size_as_matrix.yml", "kalibr_imu_only.yaml", "matchid_input.m3inp",
                           "fisheye_as_M1_D1.yml", "fisheye_renamed_as_told.yml"}) {
    const Rig rig = Import(folder / name).rig;
    EXPECT_NEAR(rig.BaselineMm(), 120.62, 0.01) << name;
    EXPECT_NEAR(StereoAngleDeg(rig), 11.5, 0.06) << name;
    EXPECT_EQ(rig.cameras[kRight].cy, 410) << name;
    EXPECT_EQ(rig.cameras[kRight].lens == LensModel::kFisheye, name[0] == 'f') << name;
  }
  EXPECT_EQ(Import(folder / "size_as_matrix.yml").rig.cameras[kLeft].size, (ImageSize{1280, 800}));
  EXPECT_EQ(Import(folder / "matchid_input.m3inp").rig.cameras[kLeft].distortion[4], 0.01);
  EXPECT_NEAR(Import(folder / "no_units.caldat").rig.BaselineMm(), 264.864, 0.001);
  EXPECT_THAT(ErrorOf([&] { Import(folder / "kalibr_one_camera.yaml"); }), HasSubstr("one camera"));
  EXPECT_THAT(ErrorOf([&] { Import(folder / "dice_22_numbers.txt"); }), HasSubstr("DICe's old"));
  EXPECT_THAT(FindingText(Import(folder / "aldic_degrees_near_parallel.csv").findings,
                          FindingCode::kUnitInDoubt),
              HasSubstr("about 0.6°"));

  const auto warnings = [&](const char* name, const char* format) {
    return MakeExport(Import(folder / name), ExportTargetNamed(format)).warnings;
  };
  EXPECT_THAT(warnings("rig_wide.json", "opencorr"),
              testing::Contains(HasSubstr("setUndistortion")));
  EXPECT_THAT(warnings("rig_skew.json", "opencorr"), testing::IsEmpty());
  EXPECT_THAT(warnings("rig_skew.json", "matchid"), testing::Contains(HasSubstr("skew")));
}

}  // namespace ghostboard
