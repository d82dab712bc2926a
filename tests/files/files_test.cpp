#include <fmt/core.h>
#include <opencv2/core.hpp>

#include <atomic>
#include <thread>

#include "core/exchange/import.h"
#include "core/observe/corner_table.h"
#include "core/target/target_spec.h"
#include "core/workspace/workspace.h"
#include "tests/support/fixtures.h"

namespace ghostboard {
namespace {

std::string Replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = text.find(from); at != std::string::npos;
       at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

/// An ASCII text as editors on other systems save it.
std::vector<std::string> Encodings(const std::string& text) {
  std::string little = "\xFF\xFE";
  std::string big;
  for (const char c : text) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  return {
      text, "\xEF\xBB\xBF" + text, Replaced(text, "\n", "\r\n"), Replaced(text, "\n", "\r"), little,
      big};
}

std::string SmallTable() {
  std::string text = "## made by a test\n# filename x y level\n";
  for (const char* name : {"my left 1.png", "my right 1.png"}) {
    for (int id = 0; id < 9; ++id)
      text += fmt::format("{} {}.5 {} {}\n", name, 10 * (id % 3), 10 * (id / 3),
                          id == 4   ? "-"
                          : id == 5 ? "1"
                                    : "0");
  }
  return text + "my left 2.png - - -\n";
}

Reading ReadTable(const std::string& text) {
  const Scratch scratch;
  ReplaceFile(scratch / "corners.vnl", text);
  return ReadCornerTable(scratch / "corners.vnl", ParseTargetSpec("chess:3x3:1mm"),
                         {{{64, 48}, {64, 48}}});
}

}  // namespace

TEST(CalibrationFile, RoundTripsInAnyEncoding) {
  const Scratch scratch;
  Observations observations = RandomObservations(SmallRig(), 12, 0.1, 1);
  observations.pairs[0].name = R"(a "quoted" {} %s \ name)";
  observations.pairs[1].views[kLeft].clear();
  const Calibration written = Calibrate(observations);
  for (const std::string& text : Encodings(CalibrationJson(written))) {
    ReplaceFile(scratch / "c.json", text);
    const Calibration read = ReadCalibration(scratch / "c.json");
    EXPECT_LT((RigParameters(read.rig) - RigParameters(written.rig)).norm(), 1e-12);
    EXPECT_EQ(read.information, written.information);
    EXPECT_EQ(read.sigma, written.sigma);
    EXPECT_EQ(read.target, written.target);
    EXPECT_EQ(read.held_out_rms_px, written.held_out_rms_px);
    EXPECT_EQ(read.pairs[0].name, observations.pairs[0].name);
    EXPECT_FALSE(read.Uses(read.pairs[1]));
    EXPECT_LT((read.pairs[2].points[kRight][5].residual_px -
               written.pairs[2].points[kRight][5].residual_px)
                  .norm(),
              1e-5);
  }
}

TEST(CalibrationFile, FaultsAreNamedByTheirPlace) {
  const Scratch scratch;
  const std::string cameras = LoadedRigJson({SmallRig().rig});
  const auto error = [&](const std::string& text) {
    ReplaceFile(scratch / "c.json", text);
    return ErrorOf([&] { ImportIntrinsics(scratch / "c.json"); });
  };
  EXPECT_EQ(error(cameras), "no error");
  EXPECT_THAT(error(Replaced(cameras, "900.0", "-900.0")),
              AllOf(HasSubstr("cameras[0].fx"), HasSubstr("above zero")));
  EXPECT_THAT(error(Replaced(cameras, "brown4", "radial1")),
              HasSubstr("radial1 model does not use"));
  EXPECT_THAT(error(Replaced(cameras, "\"cy\"", "\"cz\"")), HasSubstr("no \"cy\" in cameras[0]"));
  EXPECT_THAT(error(Replaced(cameras, "900.0", "900,0")),
              AllOf(HasSubstr("line"), HasSubstr("decimal point")));
  EXPECT_THAT(error(std::string(100000, '[')), HasSubstr("nested too deeply"));
  EXPECT_THAT(error(R"({"format": "ghostboard-calibration", "version": 3})"),
              HasSubstr("newer Ghostboard"));
}

TEST(CornerTable, IsReadTheSameHoweverItWasSaved) {
  std::vector<std::string> texts = Encodings(SmallTable());
  texts.push_back(Replaced(SmallTable(), ".5 ", ",5\t"));
  for (const std::string& text : texts) {
    const Reading reading = ReadTable(text);
    ASSERT_EQ(Count(reading.observations.pairs), 2);
    const View& view = reading.observations.pairs[0].views[kRight];
    ASSERT_EQ(Count(view), 8);
    EXPECT_EQ(view[4].id, 5);
    EXPECT_EQ(view[4].pixel, Vector2d(20.5, 10));
    EXPECT_EQ(view[4].weight, 0.5);
    EXPECT_THAT(FindingText(reading.findings, FindingCode::kUnpairedImages),
                HasSubstr("my left 2.png"));
  }
}

TEST(CornerTable, FaultsAreNamedByTheirLine) {
  EXPECT_THAT(ErrorOf([] { ReadTable(Replaced(SmallTable(), "10.5 0 ", "ten 0 ")); }),
              HasSubstr("line 4: 'ten' is not a number"));
  EXPECT_THAT(ErrorOf([] { ReadTable(SmallTable() + "my left 1.png 1 1 0\n"); }),
              AllOf(HasSubstr("10 rows"), HasSubstr("9 points")));
  EXPECT_THAT(ErrorOf([] { ReadTable(Replaced(SmallTable(), "20.5", "200.5")); }),
              HasSubstr("outside a 64x48 image"));
  EXPECT_THAT(ErrorOf([] { ReadTable("a.png 1 2 0\n"); }), HasSubstr("# filename x y level"));
  EXPECT_THAT(ErrorOf([] { ReadTable(""); }), HasSubstr("no points"));
}

TEST(Workspace, KeepsPairsLosslesslyAndLosesNoneThatIsUndone) {
  const Scratch scratch;
  const WorkspaceIdentity identity{SmallRig().target, {{{64, 48}, {64, 48}}}, ""};
  PerCamera<cv::Mat> images = {cv::Mat(48, 64, CV_16UC1), cv::Mat(48, 64, CV_8UC3)};
  cv::randu(images[kLeft], cv::Scalar::all(0), cv::Scalar::all(65536));
  cv::randu(images[kRight], cv::Scalar::all(0), cv::Scalar::all(256));
  {
    Workspace workspace(scratch / "w", identity);
    EXPECT_EQ(workspace.StorePair(images), 1);
    workspace.RetractPair(workspace.StorePair(images));
    EXPECT_THAT(ErrorOf([&] { Workspace(scratch / "w", identity); }),
                HasSubstr("Another Ghostboard"));
  }
  Workspace workspace(scratch / "w", identity);
  EXPECT_EQ(workspace.PairNumbers(), std::vector{1});
  for (const int side : kSides) EXPECT_EQ(cv::norm(workspace.LoadPair(1)[side], images[side]), 0);
  EXPECT_TRUE(exists(scratch / "w/undone/0002/left.png"));
  CreateFolder(scratch / "w/.incoming");
  ReplaceFile(scratch / "w/.incoming/pair-shift.json", "of a pair that failed");
  ReplaceFile(scratch / "w/.incoming/half.tmp", "of a file that was being replaced");
  EXPECT_EQ(workspace.StorePair(images), 3);
  for (const char* name : {"pair-shift.json", "half.tmp"})
    EXPECT_FALSE(exists(scratch / "w/pairs/0003" / name)) << name;
}

TEST(Workspace, NeverTakesOverAnothersFolder) {
  const Scratch scratch;
  WorkspaceIdentity identity{SmallRig().target, {{{64, 48}, {64, 48}}}, ""};
  Workspace(scratch / "w", identity).StorePair({cv::Mat1b(48, 64, 1), cv::Mat1b(48, 64, 1)});
  identity.target.pitch_mm = 21;
  EXPECT_THAT(ErrorOf([&] { Workspace(scratch / "w", identity); }),
              AllOf(HasSubstr("20mm"), HasSubstr("21mm")));
  ReplaceFile(scratch / "calibration.json", "mine");
  EXPECT_THAT(ErrorOf([&] { Workspace(scratch.Folder(), identity); }),
              HasSubstr("not a workspace"));
  EXPECT_EQ(ReadTextFile(scratch / "calibration.json"), "mine");
  { const Workspace unused(scratch / "unused", identity); }
  EXPECT_FALSE(exists(scratch / "unused"));
}

TEST(Files, NameAFullDiskAndItsRemedy) {
  EXPECT_THAT(ErrorOf([] { WriteFileDurably("/dev/full", "a pair"); }),
              AllOf(HasSubstr("No space left"), HasSubstr("Free some space")));
}

TEST(Files, AreReplacedWholeUnderAReadersFeet) {
  const Scratch scratch;
  const std::string first(200000, 'a');
  const std::string second(100000, 'b');
  ReplaceFile(scratch / "f", first);
  std::atomic<bool> finished = false;
  const std::jthread writer([&] {
    for (int i = 0; i < 40; ++i) ReplaceFile(scratch / "f", i % 2 == 0 ? second : first);
    finished = true;
  });
  while (!finished) {
    const std::string text = ReadTextFile(scratch / "f");
    ASSERT_TRUE(text == first || text == second);
  }
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(scratch.Folder()), {}), 1);
}

}  // namespace ghostboard
