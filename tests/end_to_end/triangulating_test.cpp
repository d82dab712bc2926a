#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <opencv2/core.hpp>

#include "core/base/text.h"
#include "core/exchange/undistortion.h"
#include "core/result/calibration_file.h"
#include "core/result/match_table.h"
#include "tests/support/corner_table.h"
#include "tests/support/process.h"

namespace ghostboard {
namespace {

std::vector<MatchRow> MatchesIn(const std::string& text) {
  const Scratch scratch;
  ReplaceFile(scratch / "m.csv", text);
  return ReadMatchTable(scratch / "m.csv");
}

}  // namespace

TEST(MatchTable, IsReadTheSameHoweverItWasSaved) {
  for (const char* text :
       {"1.5,2,3,4\n5,6,,\n", "u0,v0,u1,v1\r\n1.5, 2, 3, 4\r\n\r\n5,6,NaN,NaN",
        "Test 3\nU0;V0;U1;V1\n1,5;2;3;4\n5;6;;\n", "# u0 v0 u1 v1\n1.5  2 3 4\n5 6 nan nan\n",
        "1,5\t2\t3\t4\n5\t6\t\t\n", "id,u1,v1,u0,v0\na,3,4,\"1,5\",2\nb,,,5,6\n",
        "x left,y left,x right,y right\n1.5,2,3,4,\n5,6,,,\n",
        "Run 7,2026\nu0,v0,u1,v1,note\n1.5,2,3,4,a;b\n5,6,NA,NA,\n",
        "1.5,\t2,\t3,\t4\n# lost\n5,\t6,\t#N/A,\t#DIV/0!\n"}) {
    EXPECT_THAT(MatchesIn(text), testing::ElementsAre(MatchRow{Vector2d(1.5, 2), Vector2d(3, 4)},
                                                      MatchRow{Vector2d(5, 6), std::nullopt}))
        << text;
  }
}

TEST(MatchTable, KeepsARowForEveryMatchThatWasLost) {
  EXPECT_THAT(MatchesIn("NA,NA,NA,NA\n#N/A,#N/A,3,4\n1,2,3,4\n"),
              testing::ElementsAre(MatchRow{}, MatchRow{std::nullopt, Vector2d(3, 4)},
                                   MatchRow{Vector2d(1, 2), Vector2d(3, 4)}));
}

TEST(MatchTable, CountsMatchesThatTheRigCannotHaveMade) {
  const Rig& rig = PresetNamed("lab").rig;
  const Vector3d point(10, 20, 700);
  const Vector2d left = Project(rig.cameras[kLeft], point);
  const Vector2d right = Project(rig.cameras[kRight], rig.RightFromLeft() * point);
  EXPECT_EQ(TriangulateTable(rig, {{left, right}, {left, right + Vector2d(0, 9)}}).mismatched, 1);
}

TEST(MatchTable, FaultsAreNamedByTheirLine) {
  for (const auto& [text, words] : {std::pair("1,2,3,4\n1,2,3\n", "Line 2"),
                                    {"1,5,2,5,3,5,4,5\n", "8 cells, not 4"},
                                    {"1,2,3,4\n1,x,3,4\n", "v0 is 'x'"},
                                    {"1,,3,4\n", "v0 is ''"},
                                    {"", "holds no matches"},
                                    {"1px,2px,3px,4px\n", "u0 is '1px'"},
                                    {"u0,u1,v0,v_1\n", "only three"},
                                    {"u0,v0,u1,v1,u2,v2\n", "third camera"}}) {
    EXPECT_THAT(ErrorOf([text = text] { MatchesIn(text); }), HasSubstr(words));
  }
}

TEST(Commands, TriangulateMeasuresAsWellAsCalibrateStatesAndCompareAgrees) {
  const Scratch scratch;
  const TrueRig truth = LabRig("lens,print,flex", 1);
  const auto calibrate = [&](const std::string& name, int seed, std::vector<std::string> more) {
    WriteCornerTable(scratch / "c.vnl", LabObservations(truth, 30, seed));
    more.insert(more.begin(), {"calibrate", "--points", scratch / "c.vnl", "--image-size",
                               "2448x2048", "--target", "chess:10x7:17mm", "-o", scratch / name});
    return RunGhostboard(more);
  };
  EXPECT_THAT(
      calibrate("a.json", 1, {"--pitch-tolerance", "0,05%"}).out,
      AllOf(HasSubstr("Error budget"), HasSubstr("The lenses limit it"), HasSubstr("0.050 %")));
  const Calibration calibration = ReadCalibration(scratch / "a.json");
  EXPECT_DOUBLE_EQ(calibration.scale_sigma, 5e-4);

  const std::vector<Vector3d> points = SampleVolume(truth.Preset().rig, calibration.volume);
  std::string matches = "u0,v0,u1,v1\n";
  for (const Vector3d& point : points) {
    const Stereo<Vector2d> pixels = {truth.PixelOf(kLeft, point), truth.PixelOf(kRight, point)};
    matches +=
        fmt::format("{},{},{},{}\n", pixels[0].x(), pixels[0].y(), pixels[1].x(), pixels[1].y());
  }
  ReplaceFile(scratch / "m.csv", matches + "5,5,,\n");
  const Outcome outcome = RunGhostboard({"triangulate", scratch / "a.json", scratch / "m.csv"});
  const std::vector<std::string_view> lines = Split(Trim(outcome.out), "\n");
  ASSERT_EQ(lines.size(), points.size() + 2) << outcome.err;
  EXPECT_THAT(lines.front(), testing::StartsWith("x_mm,y_mm,z_mm"));
  EXPECT_EQ(lines.back(), ",,,");
  int line = 0;
  const double error_um = truth.ShapeErrorUm(
      [&](const PerCamera<Vector2d>& /*pixels*/, CameraSet /*cameras*/) {
        const std::vector<std::string_view> cells = Split(lines[++line], ",");
        return Vector3d(*ParseNumber(cells[0]), *ParseNumber(cells[1]), *ParseNumber(cells[2]));
      },
      calibration.volume);
  EXPECT_LT(error_um, 1.6 * calibration.corrected_shape_error_um);
  EXPECT_LT(error_um, 0.8 * truth.ShapeErrorUm(calibration.rig, calibration.volume));

  const auto compared = [&] {
    return nlohmann::json::parse(
        RunGhostboard({"compare", scratch / "a.json", scratch / "b.json", "--json"}).out);
  };
  calibrate("b.json", 2, {});
  EXPECT_EQ(compared()["agree"], true);
  // A row is 153 mm as drawn and a column 102.
  calibrate("b.json", 2, {"--measured-row", "154.53mm", "--measured-column", "103.02mm"});
  const nlohmann::json rescaled = compared();
  EXPECT_NEAR(rescaled["scale_difference"], 0.01, 1e-4);
  EXPECT_GT(rescaled["shape_difference_um"], 5 * rescaled["expected_um"].get<double>());
  EXPECT_THAT(calibrate("c.json", 2, {"--measured-row", "102mm", "--measured-column", "153mm"}).err,
              HasSubstr("swapped"));
  for (const char* wrong : {"--region=100x100", "--region=100x100+-1+0", "--pitch-tolerance=0.05"})
    EXPECT_EQ(calibrate("c.json", 1, {wrong}).exit_code, 2) << wrong;
}

TEST(Undistorting, TakesTheCorrectionFieldOutToo) {
  const TrueRig truth = LabRig("lens", 1);
  const Calibration calibration = Calibrate(LabObservations(truth, 40, 1), {.hold_out = false});
  const LoadedRig loaded{calibration.rig, true, calibration};
  const Camera pinhole = WithoutDistortion(loaded).rig.cameras[kLeft];
  const Camera& full = calibration.corrected.cameras[kLeft];
  // A ramp's value is the column that it was taken from.
  cv::Mat1f ramp(full.size.height, full.size.width);
  for (int column = 0; column < ramp.cols; ++column) ramp.col(column) = column;
  cv::Mat image;
  ramp.convertTo(image, CV_16U, 25);
  const cv::Mat straight = UndistortImage(image, loaded.Fullest().cameras[kLeft]);
  Camera shifted = full;
  shifted.field(0, 0) += 1;
  for (const auto& [column, row] : {std::pair(300, 400), {1200, 1000}, {2100, 1700}}) {
    const Vector3d ray = Unproject(pinhole, Vector2d(column, row)).value();
    EXPECT_NEAR(straight.at<std::uint16_t>(row, column) / 25.0, Project(full, ray).x(), 0.021);
  }
  EXPECT_NEAR(cv::mean(UndistortImage(image, shifted))[0] - cv::mean(straight)[0], 25, 0.5);
}

}  // namespace ghostboard
