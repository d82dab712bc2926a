// Real cameras' first day, and guidance beside a vendor's program, in the real window.

#include <arv.h>
#include <linux/videodev2.h>
#include <xcb/screensaver.h>

#include <csignal>

#include "core/guide/settings.h"
#include "core/result/calibration_file.h"
#include "core/target/target_spec.h"
#include "tests/support/camera_program.h"
#include "tests/support/stand_ins.h"

namespace ghostboard {
namespace {

using Desk = VirtualDisplay;

RigPreset SmallRigAt(ImageSize size) {
  RigPreset preset = SmallRig();
  for (Camera& camera : preset.rig.cameras) {
    camera = IdealCamera(size, LensModel::kBrown4, camera.fx * size.height / camera.size.height);
    camera.distortion[0] = -0.1;
  }
  return preset;
}

/// Presses a key now and then, until the window's title has these words.
bool PressUntil(const std::string& key, const std::string& words) {
  return Eventually([&] {
    Desk::Press(key);
    std::this_thread::sleep_for(std::chrono::milliseconds(700));
    return Desk::Title().find(words) != std::string::npos;
  });
}

/// From the set-up's first page on. `while_guiding` is called once the first pair is there.
void CalibrateFromSetUp(const Desk& display, StandIns& rig, const RigPreset& preset,
                        const std::function<void()>& while_guiding) {
  Random random(3);
  const std::vector<Stereo<cv::Mat>> pairs = Photographs(preset, RandomPoses(preset, 4, random));
  rig.Show(pairs[0]);
  ASSERT_TRUE(PressUntil("Return", "3 of 3"));
  ASSERT_TRUE(Eventually([] {
    Desk::Type("20");
    Desk::Press("Return");
    std::this_thread::sleep_for(std::chrono::seconds(1));
    return Desk::Title().find("3 of 3") == std::string::npos;
  }));
  ASSERT_TRUE(Desk::Shows("Guidance"));
  const Path workspace =
      ReadSettings(display.Home() / ".config/ghostboard/settings.json").last_workspace;
  for (int number = 1; number <= Count(pairs); ++number) {
    rig.Show(pairs[number - 1]);
    // The first pair takes itself.
    ASSERT_TRUE(Eventually([&] {
      for (int wait = 0; wait < 15 && !exists(workspace / "pairs" / Workspace::PairName(number));
           ++wait)
        std::this_thread::sleep_for(std::chrono::milliseconds(100));
      if (exists(workspace / "pairs" / Workspace::PairName(number))) return true;
      if (number > 1) Desk::Press("space");
      return false;
    }));
    if (number == 1) while_guiding();
  }
  ASSERT_TRUE(PressUntil("Return", "alibrat"));
  const Rig found = ReadCalibration(Workspace::CalibrationIn(workspace)).rig;
  EXPECT_EQ(found.cameras[kLeft].size, preset.rig.cameras[kLeft].size);
  EXPECT_NEAR(found.BaselineMm(), preset.rig.BaselineMm(), 0.3);
}

bool IsScreenBlank() {
  const std::unique_ptr<xcb_connection_t, decltype(&xcb_disconnect)> server(
      xcb_connect(nullptr, nullptr), xcb_disconnect);
  const xcb_window_t root = xcb_setup_roots_iterator(xcb_get_setup(server.get())).data->root;
  xcb_set_screen_saver(server.get(), 2, 0, XCB_BLANKING_PREFERRED, XCB_EXPOSURES_ALLOWED);
  xcb_flush(server.get());
  std::this_thread::sleep_for(std::chrono::seconds(3));
  const std::unique_ptr<xcb_screensaver_query_info_reply_t, decltype(&std::free)> info(
      xcb_screensaver_query_info_reply(server.get(), xcb_screensaver_query_info(server.get(), root),
                                       nullptr),
      std::free);
  return info->state == XCB_SCREENSAVER_STATE_ON;
}

}  // namespace

TEST(WindowCameras, TwoWebcamsOnOneControllerCalibrateAt1080pFromTheStartScreen) {
  using stand_in::Model;
  const Desk display;
  StandIns rig({Model::kLaptop, Model::kInfrared, Model::kC920, Model::kC920});
  Process app(rig.Command({}));
  ASSERT_TRUE(Desk::Shows("Ghostboard"));
  Desk::Press("1");
  ASSERT_TRUE(Desk::Shows("1 of 3"));
  CalibrateFromSetUp(display, rig, SmallRigAt({1920, 1080}), [&] {
    const stand_in::WebcamSettings now = rig.WebcamAt(3).settings;
    EXPECT_EQ(std::tuple(now.format, now.width, now.rate_hz),
              std::tuple(V4L2_PIX_FMT_MJPEG, 1920, 30));
    EXPECT_EQ(std::tuple(now.auto_exposure, now.auto_focus), std::tuple(V4L2_EXPOSURE_MANUAL, 0));
  });
  app.Signal(SIGINT);
  EXPECT_EQ(app.Wait().exit_code, 0);
  EXPECT_TRUE(rig.AreAsMarked());

  // The autofocus has moved on since.
  rig.WebcamAt(3).settings.focus = 45;
  const Process resumed(rig.Command(
      {"guide", "--left", "4", "--right", "6", "--resolution", "1920x1080", "--target",
       "chess:9x6:20mm", "--workspace",
       ReadSettings(display.Home() / ".config/ghostboard/settings.json").last_workspace}));
  ASSERT_TRUE(Desk::Shows("Guidance"));
  EXPECT_EQ(rig.WebcamAt(3).settings.focus, 30);
}

TEST(WindowCameras, AGenicamCameraThatTriggersTheOtherCalibratesFromTheStartScreen) {
  const Desk display;
  StandIns rig({});
  rig.PlugInIndustrial();
  Process app(rig.Command({}));
  ASSERT_TRUE(Desk::Shows("Ghostboard"));
  Desk::Press("1");
  ASSERT_TRUE(Desk::Shows("1 of 3"));
  // "Triggers the other by Line1", and "Triggered on Line0".
  for (const auto& [x, y] : {std::pair(700, 893), {700, 747}, {1620, 893}, {1620, 530}})
    Desk::Click(x, y);
  Desk::Press("t");
  ASSERT_TRUE(Desk::Shows("Camera test: "));
  Desk::Press("s");
  ASSERT_TRUE(Desk::Shows("Save the camera test"));
  Desk::Type("");
  Desk::Press("Return");
  ASSERT_TRUE(Desk::Shows("Camera test: "));
  EXPECT_THAT(ReadTextFile(display.Home() / "camera-test.txt"), HasSubstr("on a trigger line"));
  CalibrateFromSetUp(display, rig, SmallRig(), [&] {
    EXPECT_EQ(rig.IndustrialAt(1)[ARV_FAKE_CAMERA_REGISTER_TRIGGER_MODE], 1);
    EXPECT_EQ(rig.IndustrialAt(1)[stand_in::kExposureAuto], 0);
    EXPECT_FALSE(IsScreenBlank());
  });
  Desk::Press("q");
  ASSERT_TRUE(Desk::Shows("Ghostboard\n"));
  EXPECT_TRUE(IsScreenBlank());
  EXPECT_TRUE(rig.AreAsMarked());

  rig.IndustrialAt(1)[stand_in::kReverseX] = 1;
  const Outcome resumed =
      Process(
          rig.Command(
              {"guide", "--left", "genicam:Stand-in-1", "--right", "genicam:Stand-in-2", "--target",
               "chess:9x6:20mm", "--workspace",
               ReadSettings(display.Home() / ".config/ghostboard/settings.json").last_workspace}))
          .Wait();
  EXPECT_THAT(resumed.err, HasSubstr("ReverseX. Set it back"));
}

TEST(WindowCameras, OneOrdinaryWebcamIsNotSplitUnasked) {
  const Desk display;
  StandIns rig({stand_in::Model::kC920});
  Process app(rig.Command(
      {"guide", "--left", "0", "--target", "chess:9x6:20mm", "--workspace", display.Home() / "w"}));
  ASSERT_TRUE(Desk::Shows("side-by-side"));
  Desk::Press("Escape");
  EXPECT_THAT(app.Wait().err, HasSubstr("Name a second camera"));
}

TEST(WindowWatch, GuidesByAnotherProgramsLiveViewsAndSaysWhenTheyAreCovered) {
  const Desk display({"-screen", "0", "1920x1080x24"});
  const Scratch saved;
  const RigPreset& preset = PresetNamed("glossy");
  CameraProgram program(preset, 1, saved.Folder());
  const Path workspace = display.Home() / "w";
  Process app(Ghostboard({"guide", "--watch", saved.Folder(), "--target", TargetSpec(preset.target),
                          "--workspace", workspace}));
  program.operator_rests = true;
  ASSERT_TRUE(Desk::Shows("First pair"));
  Desk::Press("l");
  ASSERT_TRUE(Desk::Shows("round the left"));
  Desk::Drag(215, 637, 628, 962);
  ASSERT_TRUE(Desk::Shows("round the right"));
  Desk::Drag(640, 637, 1050, 962);
  Desk::Press("Return");
  program.operator_rests = false;
  // The operator presses the other program's key only when told to, and so has reached two poses.
  ASSERT_TRUE(Eventually([&] { return exists(workspace / "pairs/0003"); }));
  program.operator_rests = true;
  const xcb_window_t cover = program.Open({700, 700, 200, 200});
  EXPECT_TRUE(Desk::Shows("Waiting for the right live view"));
  program.MoveBy({0, 30});
  program.Close(cover);
  EXPECT_TRUE(Eventually([] { return Desk::Title().find("Waiting") == std::string::npos; }));
  app.Signal(SIGINT);
  EXPECT_EQ(app.Wait().exit_code, 0);
  EXPECT_EQ(ReadCalibration(Workspace::CalibrationIn(workspace)).pairs_used, program.Saved());
}

}  // namespace ghostboard
