#include <opencv2/videoio.hpp>

#include <csignal>

#include "app/ui/guidance/steering.h"
#include "core/exchange/import.h"
#include "core/guide/settings.h"
#include "core/result/calibration_file.h"
#include "core/target/target_spec.h"
#include "core/train/score_book.h"
#include "tests/support/process.h"

namespace ghostboard {
namespace {

using Screen = VirtualDisplay;

/// Seven poses of the small rig, for a second each.
void WriteVideos(const Stereo<Path>& videos) {
  Random random(3);
  const std::vector<Stereo<cv::Mat>> pairs =
      Photographs(SmallRig(), RandomPoses(SmallRig(), 7, random));
  for (const int side : kSides) {
    cv::VideoWriter writer(videos[side], cv::CAP_FFMPEG,
                           cv::VideoWriter::fourcc('F', 'F', 'V', '1'), 0.8, {640, 480}, false);
    for (const Stereo<cv::Mat>& pair : pairs) writer.write(pair[side]);
  }
}

/// Presses the key for the cue in the window's title, as a trainee would, until the lesson ends.
bool FollowCues() {
  const std::array keys = {"Right", "Left", "Down", "Up", "minus",  "equal",
                           "i",     "k",    "l",    "j",  "period", "comma"};
  return Eventually([&] {
    const std::string title = Screen::Title();
    for (int cue = 0; cue < Count(keys); ++cue) {
      if (title.find(CueWords(static_cast<CueKind>(cue))) != std::string::npos)
        Screen::Press(keys[cue]);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(80));
    return title.find("assed") != std::string::npos;
  });
}

}  // namespace

TEST(WindowApp, SetsUpOneCameraOrThreeAndRemembersThem) {
  const Screen display;
  const Scratch& home = display.Home();
  WriteVideos({home / "a.mkv", home / "b.mkv"});
  copy(home / "a.mkv", home / "c.mkv");
  const Path file = home / ".config/ghostboard/settings.json";
  for (const int count : {1, 3}) {
    Settings settings = ReadSettings(file);
    settings.source = {{home / "a.mkv", home / "b.mkv", home / "c.mkv"}, count};
    settings.target = SmallRig().target;
    WriteSettings(file, settings);
    Process app(Ghostboard({}));
    ASSERT_TRUE(Screen::Shows("Ghostboard"));
    Screen::Press("1");
    ASSERT_TRUE(Eventually([] {
      if (Screen::Title().find("of 3") != std::string::npos) Screen::Press("Return");
      std::this_thread::sleep_for(std::chrono::milliseconds(400));
      return Screen::Title().find("Guidance") != std::string::npos;
    }));
    EXPECT_EQ(ReadSettings(file).source.count, count);
    EXPECT_EQ(Count(ReadWorkspaceIdentity(ReadSettings(file).last_workspace).image_sizes), count);
    app.Signal(SIGTERM);
    EXPECT_EQ(app.Wait().exit_code, 0);
  }
}

TEST(WindowApp, OrientsByTwoMarksThatAreClicked) {
  const Screen display({"-screen", "0", "1920x1080x24"});
  const Scratch& home = display.Home();
  const RigPreset preset = SmallRig();
  WritePairs(home / "specimen", SpecimenPhotographs(preset, {{}}));
  ReplaceFile(home / "rig.json", LoadedRigJson({preset.rig}));
  const auto orient = [&](std::vector<std::string> more) {
    more.insert(more.begin(), {"orient", home / "rig.json", home / "specimen",
                               "--measured-distance=100mm", "-o"});
    return Ghostboard(more);
  };
  Process app(orient({home / "clicked.json"}));
  ASSERT_TRUE(Screen::Shows("first mark"));
  Screen::Click(550, 560);
  ASSERT_TRUE(Screen::Shows("second mark"));
  Screen::Click(900, 560);
  ASSERT_TRUE(Screen::Shows("Both marks"));
  Screen::Press("Return");
  const Outcome outcome = app.Wait();
  ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
  // It tells how to do the same without a window.
  const std::string marks = outcome.err.substr(outcome.err.find("--marks ") + 8);
  ASSERT_EQ(Process(orient({home / "typed.json", "--marks", marks.substr(0, marks.find('\n'))}))
                .Wait()
                .exit_code,
            0);
  const Rig clicked = Import(home / "clicked.json").rig;
  EXPECT_NEAR(clicked.BaselineMm() / Import(home / "typed.json").rig.BaselineMm(), 1, 1e-4);
  const double apart_px = 350.0 / 846 * 480;
  EXPECT_NEAR(clicked.BaselineMm() / preset.rig.BaselineMm() * apart_px *
                  HomePose(preset).translation.z() / preset.rig.cameras[0].fx,
              100, 8);
}

TEST(WindowApp, LeadsFromTheStartScreenThroughSetUpToASavedCalibration) {
  const Screen display;
  const Scratch& home = display.Home();
  WriteVideos({home / "a.mkv", home / "b.mkv"});
  Process app(Ghostboard({}));
  ASSERT_TRUE(Screen::Shows("Ghostboard"));
  Screen::Click(400, 500);
  ASSERT_TRUE(Screen::Shows("1 of 3"));
  // They are typed the wrong way round, and swapped.
  for (const auto& [x, file] : {std::pair(400, "b.mkv"), std::pair(1400, "a.mkv")}) {
    Screen::Click(x, 893);
    Screen::Type(home / file);
    Screen::Press("Return");
  }
  Screen::Click(1800, 835);  // Mirror.
  Screen::Press("s");
  // Enter leads on once both pictures are there.
  ASSERT_TRUE(Eventually([] {
    Screen::Press("Return");
    std::this_thread::sleep_for(std::chrono::milliseconds(500));
    return Screen::Title().find("3 of 3") != std::string::npos;
  }));
  // The board is recognised, and only its pitch is asked.
  ASSERT_TRUE(Eventually([] {
    Screen::Type("20");
    Screen::Press("Return");
    std::this_thread::sleep_for(std::chrono::seconds(1));
    return Screen::Title().find("3 of 3") == std::string::npos;
  }));
  ASSERT_TRUE(Screen::Shows("Guidance"));
  const Settings settings = ReadSettings(home / ".config/ghostboard/settings.json");
  EXPECT_EQ(settings.source.names[kLeft], home / "a.mkv");
  EXPECT_TRUE(settings.orientations[kLeft].mirrored);
  EXPECT_EQ(TargetSpec(settings.target.value()), "chess:9x6:20mm");

  // A presenter's key does the rest.
  ASSERT_TRUE(Eventually([] {
    Screen::Press("Next");
    return Screen::Title().find("recording has ended") != std::string::npos;
  }));
  Screen::Press("Return");
  ASSERT_TRUE(Screen::Shows("alibrat"));
  const Path saved = Workspace::CalibrationIn(settings.last_workspace);
  const int pairs = ReadCalibration(saved).pairs_used;
  EXPECT_GE(pairs, 5);
  Screen::Press("Delete");
  EXPECT_TRUE(Eventually([&] { return ReadCalibration(saved).pairs_used == pairs - 1; }));
  ASSERT_TRUE(Screen::Shows("alibrat"));
  Screen::Press("s");
  ASSERT_TRUE(Screen::Shows("Save the calibration"));
  Screen::Type(home / "copy.json");
  Screen::Press("Return");
  ASSERT_TRUE(Eventually([&] { return exists(home / "copy.json"); }));
  EXPECT_NEAR(ReadCalibration(home / "copy.json").rig.BaselineMm(), SmallRig().rig.BaselineMm(),
              0.1);

  ASSERT_TRUE(Screen::Shows("alibrat"));
  Screen::Press("q");
  ASSERT_TRUE(Screen::Shows("Ghostboard\n"));
  Screen::Press("2");
  ASSERT_TRUE(Screen::Shows("resume"));
  Screen::Type("");
  Screen::Press("Return");
  ASSERT_TRUE(Screen::Shows("Guidance"));
  app.Signal(SIGTERM);
  EXPECT_EQ(app.Wait().exit_code, 0);
}

TEST(WindowApp, CalibratesAFolderOfRealImagesGivenOnlyThePitch) {
  const Screen display;
  const Path folder = display.Home() / "images";
  CreateFolder(folder);
  for (const Stereo<Path>& pair : OpenCvPairs()) {
    for (const Path& file : pair) copy(file, folder);
  }
  Process app(Ghostboard({}));
  ASSERT_TRUE(Screen::Shows("Ghostboard"));
  Screen::Press("3");
  for (const auto& [page, typed] :
       {std::pair<std::string, std::string>("Which folder", folder), {"Which target", "25"}}) {
    ASSERT_TRUE(Screen::Shows(page));
    Screen::Type(typed);
    Screen::Press("Return");
  }
  ASSERT_TRUE(Screen::Shows("alibrated"));
  Screen::Drag(1150, 680, 1380, 850);  // A box in the left camera's map.
  Screen::Press("s");
  ASSERT_TRUE(Screen::Shows("Save"));
  Screen::Type("");
  Screen::Press("Return");
  ASSERT_TRUE(Eventually([&] { return exists(folder / "calibration.json"); }));
  EXPECT_TRUE(ReadCalibration(folder / "calibration.json").volume.region);
  EXPECT_NEAR(ReadCalibration(folder / "calibration.json").rig.BaselineMm(), 83.3, 0.3);

  ASSERT_TRUE(Screen::Shows("alibrated"));
  Screen::Press("x");
  ASSERT_TRUE(Screen::Shows("Export for which"));
  Screen::Press("1");
  for (const auto& [page, typed] :
       {std::pair<std::string, std::string>("Export into", display.Home() / "new"),
        {"Exported for DICe", ""},
        {"test's images", folder},
        {"Undistorted", ""}}) {
    ASSERT_TRUE(Screen::Shows(page));
    if (!typed.empty()) Screen::Type(typed);
    Screen::Press("Return");
  }
  EXPECT_TRUE(exists(display.Home() / "new/cal.xml"));
  EXPECT_TRUE(exists(display.Home() / "images-undistorted/left01.tif"));
  ASSERT_TRUE(Screen::Shows("alibrated"));
}

TEST(WindowTraining, ALessonIsPassedByGoodMovesAndFailedByBadOnes) {
  const Screen display;
  Process app(Ghostboard({"train"}));
  ASSERT_TRUE(Screen::Shows("Training"));
  Screen::Click(300, 185);
  Screen::Type("=A");
  Screen::Click(300, 400);
  ASSERT_TRUE(Screen::Shows("Position"));
  Screen::Press("Return");
  ASSERT_TRUE(FollowCues());
  EXPECT_THAT(Screen::Title(), HasSubstr("Passed"));

  Screen::Press("r");
  ASSERT_TRUE(Screen::Shows("Position"));
  Screen::Press("Return");
  ASSERT_TRUE(Screen::Shows("Move right"));
  Screen::Drag(500, 500, 420, 500);
  ASSERT_TRUE(Eventually([] {
    if (Screen::Title().find("Move") != std::string::npos) Screen::Press("space");
    return Screen::Title().find("Not passed") != std::string::npos;
  }));
  Screen::Press("Escape");
  ASSERT_TRUE(Screen::Shows("Training"));
  Screen::Press("x");
  ASSERT_TRUE(Screen::Shows("Export"));
  Screen::Type("");
  Screen::Press("Return");
  ASSERT_TRUE(Eventually([&] { return exists(display.Home() / "scores.csv"); }));
  EXPECT_THAT(ReadTextFile(display.Home() / "scores.csv"),
              AllOf(HasSubstr("\"'=A\","), HasSubstr(",position,virtual,yes,"),
                    HasSubstr(",position,virtual,no,"), HasSubstr("far from the ghost")));
  const std::vector<Score> scores =
      ReadScores(display.Home() / ".local/share/ghostboard/scores.json");
  ASSERT_EQ(Count(scores), 2);
  EXPECT_GT(scores[0].points, scores[1].points + 30);
}

TEST(WindowDemo, LetsAVisitorTakeOverResumesWhenLeftAloneAndLoops) {
  const Screen display;
  const Path workspace = display.Home() / "w";
  Process demo(Ghostboard({"demo", "--rig", "paper", "--workspace", workspace}));
  ASSERT_TRUE(Eventually([&] { return exists(workspace / "pairs/0002"); }));
  // Far enough to take the target out of view, which the virtual operator would never do.
  Screen::Drag(900, 300, 20, 300);
  ASSERT_TRUE(Screen::Shows("Your turn: Show the target"));
  ASSERT_TRUE(Screen::Shows("Demonstration, rig 'paper'"));
  ASSERT_TRUE(Screen::Shows("Finished"));
  ASSERT_TRUE(Screen::Shows("Calibrated"));
  const std::string first_result = ReadTextFile(workspace / "calibration.json");
  ASSERT_TRUE(Screen::Shows("Demonstration, rig 'paper'"));
  Screen::Press("r");
  ASSERT_TRUE(Screen::Shows("rig 'low'"));
  Screen::Press("q");
  const Outcome outcome = demo.Wait();
  EXPECT_EQ(outcome.exit_code, 0);
  EXPECT_THAT(outcome.out, HasSubstr("Against the virtual rig's truth"));
  EXPECT_EQ(ReadTextFile(workspace / "calibration.json"), first_result);
}

TEST(Steering, AGamepadMovesAsTheKeysDoAndRestsInItsDeadZone) {
  EXPECT_TRUE(GamepadVelocity({{0.1, -0.1}, {0.1, 0.05}, {0, 0.1}, 0}).isZero());
  // Right, up, closer, top edge closer, left edge closer, clockwise.
  const Vector6d velocity = GamepadVelocity({{1, -1}, {-1, -1}, {0, 1}, 1});
  EXPECT_EQ(velocity.cwiseSign(), (Vector6d() << 1, -1, -1, 1, -1, 1).finished());
}

}  // namespace ghostboard
