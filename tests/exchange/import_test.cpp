#include "core/exchange/import.h"

#include <fmt/core.h>
#include <opencv2/calib3d.hpp>

#include <regex>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/exchange/export.h"
#include "core/exchange/syntax.h"
#include "tests/support/fixtures.h"

namespace ghostboard {
namespace {

Path FormatSamples() { return SharedData("../format-samples"); }

std::string Replaced(const std::string& text, const char* pattern, const char* by) {
  return std::regex_replace(text, std::regex(pattern), by);
}

/// Exports the small rig, changes each file's text, and imports it.
LoadedRig ImportChanged(std::string_view format,
                        const std::function<std::string(const std::string&)>& change) {
  const Scratch scratch;
  const Export made = MakeExport({SmallRig().rig}, ExportTargetNamed(format));
  for (const ExportedFile& file : made.files) ReplaceFile(scratch / file.name, change(file.text));
  return Import(scratch / made.files.back().name);
}

LoadedRig ImportText(const std::string& text) {
  const Scratch scratch;
  ReplaceFile(scratch / "no-extension", text);
  return Import(scratch / "no-extension");
}

constexpr std::array kImportable = {"opencv", "ros",      "kalibr",  "mrcal",
                                    "dice",   "opencorr", "matchid", "pyvale"};

}  // namespace

TEST(Import, LoadsEverySample) {
  SKIP_WITHOUT(FormatSamples());
  const std::vector<std::tuple<std::string, std::string, double, double>> samples = {
      {"dice-xml/euler_form.xml", "DICe", 6607.61, 123.527},
      {"dice-xml/matrix_form.xml", "DICe", 4731.03, 182.372},
      {"kalibr/camchain-equidistant.yaml", "Kalibr", 459.68, 110.066},
      {"kalibr/camchain-radtan.yaml", "Kalibr", 837.73, 119.232},
      {"matchid-caldat", "MatchID", 4347.83, 104},
      {"mrcal/cam1.opencv8.cameramodel", "mrcal", 1761, 0},
      {"opencorr/RECONSTRUCTED_gt4.csv", "OpenCorr", 6607.62, 123.527},
      {"opencv/extrinsics.yml", "OpenCV", 637.35, 7.138},
      {"opencv/intrinsics.yml", "OpenCV", 637.35, 7.138},
      {"pyvale/dic_chal_calibration.txt", "pyvale", 10752.76, 303.866},
      {"pyvale/render_calibration.yaml", "MatchID", 4347.83, 107.180},
      {"ros-camera-info/side_x_side/right.yaml", "ROS", 290.04, 60.832},
      {"ros-camera-info/zed", "ROS", 697.56, 516.187},
      {"vic3d/cal_a.xml", "VIC-3D", 2377.11, 131.874},
      {"vic3d/cal_b.xml", "VIC-3D", 2479.9, 0}};
  for (const auto& [name, format, right_fx, baseline_mm] : samples) {
    const LoadedRig loaded = Import(FormatSamples() / name);
    EXPECT_EQ(loaded.format, format);
    EXPECT_NEAR(loaded.rig.cameras[kRight].fx, right_fx, 0.01) << name;
    if (baseline_mm > 0) {
      EXPECT_NEAR(loaded.rig.BaselineMm(), baseline_mm, 0.001) << name;
    }
  }
  const Camera opencv = Import(FormatSamples() / "opencv").rig.cameras[kLeft];
  EXPECT_EQ(opencv.lens, LensModel::kRational);
  EXPECT_NEAR(opencv.distortion[7], -0.92566, 1e-5);
  EXPECT_EQ(Import(FormatSamples() / "vic3d/cal_b.xml").rig.cameras[kLeft].size,
            (ImageSize{1280, 800}));
  EXPECT_THAT(ErrorOf([] { Import(FormatSamples() / "dice-txt/cal_a.txt"); }),
              HasSubstr("DICe's old text"));
  EXPECT_THAT(ErrorOf([] { Import(FormatSamples() / "kalibr"); }),
              HasSubstr("several calibrations"));
}

TEST(Import, GivesTheKnownAnswers) {
  const Vector3d angles(0.13068954, -19.0676936, 0.281404038);
  const Vector3d vector(0.00307711, -0.33278773, 0.00524556);
  EXPECT_LT((RotationVector(RotationFromZyxDeg(angles)) - vector).cwiseAbs().maxCoeff(), 1e-7);
  const Matrix3d square_on = RotationFromZyxDeg({10, 90, 30});
  EXPECT_LT(RotationAngle(RotationFromZyxDeg(ZyxDeg(square_on)), square_on), 1e-12);

  SKIP_WITHOUT(FormatSamples());
  const auto pose = [](const char* name) {
    return Import(FormatSamples() / name).rig.RightFromLeft();
  };
  EXPECT_LT(RotationAngle(pose("dice-xml/euler_form.xml").rotation, pose("opencorr").rotation),
            2e-7);
  const Pose vic = pose("vic3d/cal_a.xml");
  EXPECT_LT((ZyxDeg(vic.rotation) - Vector3d(0.090080, -18.030234, -0.087663)).norm(), 1e-6);
  EXPECT_LT((vic.translation - Vector3d(130.75485, -0.610487, 17.13290)).norm(), 1e-5);
  const Pose pyvale = pose("pyvale/dic_chal_calibration.txt");
  EXPECT_LT((pyvale.rotation.row(0) - Eigen::RowVector3d(0.9016788, 0.0023569, 0.4324001)).norm(),
            1e-7);
  EXPECT_LT((pyvale.Inverse().translation - Vector3d(297.34925, 1.56466, 62.57215)).norm(), 1e-5);
  EXPECT_NEAR(pyvale.translation.norm(), 303.86559, 1e-5);
}

TEST(Import, ReadsVic3dInBothLayoutsWhateverItsRigFrame) {
  Random random(1);
  for (int trial = 0; trial < 20; ++trial) {
    Rig rig = SmallRig().rig;
    const Pose left_from_rig{
        RotationFromZyxDeg({180 + random.Normal(1), random.Normal(20), random.Normal(5)}),
        {random.Normal(90), 1, 20}};
    std::string text = "<project><calibration>";
    for (const int side : kSides) {
      Camera& camera = rig.cameras[side];
      camera.skew = random.Normal(1);
      camera.distortion[4] = random.Normal(0.1);
      const Pose pose = rig.camera_from_rig[side] * left_from_rig;
      text += fmt::format(
          fmt::runtime(
              trial % 2 == 0
                  ? "<camera id=\"{}\">{} {}<orientation>{} {}</orientation></camera>"
                  : "<camera id=\"{}\"><intrinsics>{}</intrinsics><distortion>{}</distortion>"
                    "<orientation>{} {}</orientation></camera>"),
          side,
          Reals(Eigen::Vector<double, 5>(camera.cx, camera.cy, camera.fx, camera.fy, camera.skew),
                " "),
          Reals(Vector3d(camera.distortion[0], camera.distortion[1], camera.distortion[4]), " "),
          Reals(ZyxDeg(pose.rotation), " "), Reals(pose.translation, " "));
    }
    text += "</calibration></project>";
    EXPECT_LT(WorstDifferencePx(rig, ImportText(text).rig), 1e-8);
    EXPECT_LT(WorstDifferencePx(rig, ImportText(Replaced(text, "\\.", ",")).rig), 1e-8);
  }
}

TEST(Import, ReadsFilesAsPeopleSaveThem) {
  const auto utf16 = [](const std::string& text) {
    std::string wide = "\xFF\xFE";
    for (const char c : Replaced(text, "\n", "\r\n")) wide += {c, '\0'};
    return wide;
  };
  const auto marked = [](const std::string& text) {
    return "\xEF\xBB\xBF" + Replaced(text, "\n", "\r\n");
  };
  const auto commas = [](const std::string& text) {
    return Replaced(text, "(\\d)\\.(\\d)", "$1,$2");
  };
  for (const std::string format : kImportable) {
    EXPECT_LT(WorstDifferencePx(SmallRig().rig, ImportChanged(format, utf16).rig), 1e-8) << format;
    EXPECT_LT(WorstDifferencePx(SmallRig().rig, ImportChanged(format, marked).rig), 1e-8) << format;
    if (format == "dice" || format == "matchid" || format == "pyvale")
      EXPECT_LT(WorstDifferencePx(SmallRig().rig, ImportChanged(format, commas).rig), 1e-8)
          << format;
    else
      EXPECT_THAT(ErrorOf([&] { ImportChanged(format, commas); }), HasSubstr("decimal comma"))
          << format;
  }
  const auto spreadsheet = [&](const std::string& text) {
    return commas(Replaced(text, ",", ";"));
  };
  for (const char* format : {"opencorr", "pyvale"})
    EXPECT_LT(WorstDifferencePx(SmallRig().rig, ImportChanged(format, spreadsheet).rig), 1e-8)
        << format;
}

TEST(Import, ReadsWhatOpenCvWritesAndApproximatesPrismAndTiltAloud) {
  const cv::Matx33d matrix(900, 0, 325, 0, 902, 236, 0, 0, 1);
  const std::vector<double> terms = {-0.15, 0.1,   0, 0,      0, 0,     0,
                                     0,     0.002, 0, -0.001, 0, 0.002, -0.001};
  for (const char* name : {"one.yml", "one.xml", "one.json"}) {
    const Scratch scratch;
    cv::FileStorage file(scratch / name, cv::FileStorage::WRITE);
    file << "cameraMatrix1" << cv::Mat(matrix) << "distCoeffs1" << cv::Mat(terms) << "cameraMatrix2"
         << cv::Mat(matrix) << "distCoeffs2" << cv::Mat(terms).rowRange(0, 5) << "imageSize"
         << cv::Size(640, 480) << "R" << cv::Mat(cv::Matx33d::eye()) << "T"
         << cv::Mat(cv::Vec3d(-0.15, 0, 0));
    file.release();
    const LoadedRig loaded = Import(scratch / name, {.unit_mm = 1000});
    EXPECT_DOUBLE_EQ(loaded.rig.BaselineMm(), 150);
    EXPECT_EQ(loaded.rig.cameras[kLeft].size, (ImageSize{640, 480}));

    double worst_px = 0;
    for (const Vector2d& corner :
         {Vector2d(0, 0), Vector2d(639, 0), Vector2d(0, 479), Vector2d(639, 479)}) {
      const Vector3d ray = Unproject(loaded.rig.cameras[kRight], corner).value();
      std::vector<cv::Point2d> theirs;
      cv::projectPoints(std::vector{cv::Point3d(ray.x(), ray.y(), ray.z())}, cv::Vec3d(),
                        cv::Vec3d(), matrix, terms, theirs);
      worst_px = std::max(
          worst_px,
          (Project(loaded.rig.cameras[kLeft], ray) - Vector2d(theirs[0].x, theirs[0].y)).norm());
    }
    EXPECT_THAT(FindingText(loaded.findings, FindingCode::kTermsRefitted),
                AllOf(HasSubstr("thin-prism"), HasSubstr("sensor tilt"),
                      HasSubstr(Figures(worst_px, 2) + " px at most")));
  }
}

TEST(Import, NamesWhatItCannotRepresentOrLeavesOut) {
  const auto with = [](const char* format, const char* pattern, const char* by) {
    return ImportChanged(format,
                         [&](const std::string& text) { return Replaced(text, pattern, by); });
  };
  EXPECT_THAT(ErrorOf([&] { with("kalibr", "pinhole", "omni"); }), HasSubstr("'omni'"));
  EXPECT_THAT(ErrorOf([&] { with("mrcal", "OPENCV4", "CAHVOR"); }), HasSubstr("LENSMODEL_CAHVOR"));
  EXPECT_THAT(ErrorOf([&] { with("matchid", "Tx \\[mm\\]", "Tx [m]"); }),
              HasSubstr("tx[mm] is missing"));
  EXPECT_THAT(FindingText(with("matchid", "Cam0_P1", "Cam0_Kappa 4;0.1\nCam0_P1").findings,
                          FindingCode::kImported),
              HasSubstr("cam0_kappa4"));
  EXPECT_THAT(FindingText(with("dice", "OPENCV_LENS_DISTORTION", "K1R2_K2R4_K3R6").findings,
                          FindingCode::kTermsRefitted),
              HasSubstr("K1R2_K2R4_K3R6"));
  const LoadedRig unused = with("dice", "OPENCV_LENS_DISTORTION", "NO_LENS_DISTORTION");
  EXPECT_EQ(unused.rig.cameras[kLeft].distortion[0], 0);
  EXPECT_THAT(FindingText(unused.findings, FindingCode::kImported), HasSubstr("does not use"));
}

TEST(Import, FindsAFilesPartnerOrSaysThatItIsMissing) {
  const Scratch scratch;
  const Rig rig = SmallRig().rig;
  const ExportedFiles files = MakeExport({rig}, ExportTargetNamed("mrcal")).files;
  ReplaceFile(scratch / "run1-camera-0.cameramodel", files[kLeft].text);
  EXPECT_THAT(ErrorOf([&] { Import(scratch / "run1-camera-0.cameramodel"); }),
              HasSubstr("holds one camera"));
  ReplaceFile(scratch / "run1-camera-1.cameramodel", files[kRight].text);
  // Another run's, whose name also differs by one digit.
  ReplaceFile(scratch / "run0-camera-0.cameramodel", files[kRight].text);
  ReplaceFile(scratch / "run0-camera-1.cameramodel", files[kLeft].text);
  for (const Path& path :
       {scratch / "run1-camera-0.cameramodel", scratch / "run1-camera-1.cameramodel",
        (scratch / "run0-camera-1.cameramodel").concat(",") +=
        scratch / "run0-camera-0.cameramodel"})
    EXPECT_LT(WorstDifferencePx(rig, Import(path).rig), 1e-8) << path;

  ReplaceFile(scratch / "intrinsics.yml",
              MakeExport({rig}, ExportTargetNamed("opencv")).files[0].text);
  EXPECT_EQ(ImportIntrinsics(scratch / "intrinsics.yml").rig.cameras[kRight].fy, 902);
  EXPECT_THAT(ErrorOf([&] { Import(scratch / "intrinsics.yml"); }), HasSubstr("extrinsics.yml"));
}

TEST(Import, NeverPairsTheFilesOfTwoCalibrations) {
  const Rig rig = SmallRig().rig;
  Rig other = rig;
  other.cameras[kLeft].fy = other.cameras[kRight].fy = 950;
  const auto import = [&](const char* format, const std::vector<std::string>& names) {
    const Scratch scratch;
    for (int i = 0; i < Count(names); ++i) {
      if (!names[i].empty())
        ReplaceFile(scratch / names[i],
                    MakeExport({i < 2 ? rig : other}, ExportTargetNamed(format)).files[i % 2].text);
    }
    return Import(scratch / names[0]).rig;
  };
  for (const std::vector<std::string>& names : std::vector<std::vector<std::string>>{
           {"test1_L.y", "test1_R.y", "test2_L.y", "test2_R.y"},
           {"rig0_cam1.y", "rig0_cam2.y", "rig1_cam1.y", "rig1_cam2.y"},
           {"cam0_run1.y", "cam1_run1.y", "cam0_run2.y", "cam1_run2.y"},
           {"master.y", "aux.y"}}) {
    for (const char* format : {"ros", "mrcal"})
      EXPECT_LT(WorstDifferencePx(rig, import(format, names)), 1e-8) << names[0];
  }
  EXPECT_THAT(ErrorOf([&] {
                import("mrcal", {"a0_0.y", "a0_1.y", "a1_0.y", "a1_1.y"});
              }),
              HasSubstr("Several files"));
  EXPECT_THAT(ErrorOf([&] {
                import("mrcal", {"t1_L.y", "", "t2_L.y"});
              }),
              HasSubstr("holds one camera"));
  EXPECT_THAT(ErrorOf([&] {
                import("ros", {"left.y", "", "", "right.y"});
              }),
              HasSubstr("one stereo calibration"));
  EXPECT_THAT(ErrorOf([&] {
                import("opencv", {"intrinsics_A.yml", "", "", "extrinsics_B.yml"});
              }),
              HasSubstr("not where they stand"));
}

TEST(Import, RefusesOversizedAndDeeplyNestedFiles) {
  const auto repeated = [](const std::string& text, int count) {
    std::string all;
    for (int i = 0; i < count; ++i) all += text;
    return all;
  };
  for (const std::string& text :
       {"cam0: " + repeated("[", 100'000), "cam0:\n" + repeated("- ", 100'000),
        std::string("cam0: &a [*a]"), "{'lensmodel': " + repeated("[", 100'000),
        "<ParameterList>" + repeated("<a>", 100'000) + repeated("</a>", 100'000) +
            "</ParameterList>",
        repeated("[", 100'000)})
    EXPECT_THAT(ErrorOf([&] { ImportText(text); }), HasSubstr("nested too deeply"))
        << text.substr(0, 20);
  EXPECT_THAT(ErrorOf([&] { ImportText("cam0:\n" + repeated("#\n", 1 << 20)); }),
              HasSubstr("limit of 1 MB"));
  std::string doubling = "cam0: &a0 [1, 1]\n";
  for (int i = 1; i < 28; ++i) doubling += fmt::format("k{0}: &a{0} [*a{1}, *a{1}]\n", i, i - 1);
  EXPECT_THAT(ErrorOf([&] { ImportText(doubling); }), HasSubstr("far more values"));
}

TEST(Import, AFileThatLacksLinesIsRefusedUnlessTheyDoNotMatter) {
  for (const char* format : kImportable) {
    for (int percent = 0; percent < 100; percent += 3) {
      try {
        const LoadedRig loaded = ImportChanged(format, [&](const std::string& text) {
          return text.substr(0, text.rfind('\n', text.size() * percent / 100) + 1);
        });
        EXPECT_LT(WorstDifferencePx(SmallRig().rig, loaded.rig), 1e-3)
            << format << " at " << percent;
      } catch (const InputError&) {
        continue;
      }
    }
  }
}

}  // namespace ghostboard
