#include <opencv2/imgcodecs.hpp>
#include <opencv2/videoio.hpp>

#include <csignal>

#include "core/exchange/import.h"
#include "core/train/marking.h"
#include "tests/support/process.h"

namespace ghostboard {

TEST(WindowDemo, GuidesTheLowRigToTheEnd) {
  const VirtualDisplay display;
  const Scratch scratch;
  const Outcome outcome = RunGhostboard({"demo", "--rig", "low", "--workspace", scratch / "w",
                                         "--record", scratch / "demo.mp4", "--exit-when-done"});
  ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("Against the virtual rig's truth"));
  const Calibration calibration = ReadCalibration(scratch / "w/calibration.json");
  const Pose truth = Import(scratch / "w/truth.json").rig.RightFromLeft();
  EXPECT_LE(calibration.pairs_used, 15);
  EXPECT_LT(CompareRelativePose(calibration.rig.RightFromLeft(), truth).rotation_deg, 0.05);
  // The ordinary cameras give up some of the translation to stand in for flawed lenses, so it is
  // their shape that counts. The pipeline's tests hold the translation on an ideal rig.
  EXPECT_LT(TrueErrorUm(TrueRig(PresetNamed("low"), 1), calibration),
            1.5 * calibration.shape_error_um);
  EXPECT_GT(cv::VideoCapture(scratch / "demo.mp4").get(cv::CAP_PROP_FRAME_COUNT), 300);
}

TEST(WindowGuide, CalibratesFromRealVideosCapturedByHand) {
  const VirtualDisplay display;
  const Scratch scratch;
  const Stereo<Path> videos = {scratch / "left.mkv", scratch / "right.mkv"};
  for (const int side : kSides) {
    cv::VideoWriter writer(videos[side], cv::CAP_FFMPEG,
                           cv::VideoWriter::fourcc('F', 'F', 'V', '1'), 0.5, {640, 480});
    for (const Stereo<Path>& pair : OpenCvPairs()) writer.write(cv::imread(pair[side]));
  }
  Process guide(Ghostboard({"guide", "--left", videos[kLeft], "--right", videos[kRight], "--target",
                            "chess:9x6:25mm", "--workspace", scratch / "w"}));
  // Each frame can be captured only once, however often the key is pressed.
  ASSERT_TRUE(Eventually([&] {
    VirtualDisplay::Press("space");
    return exists(scratch / "w/pairs/0013");
  }));
  VirtualDisplay::Press("Return");
  VirtualDisplay::Press("q");
  const Outcome outcome = guide.Wait();
  ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
  const Calibration calibration = ReadCalibration(scratch / "w/calibration.json");
  EXPECT_EQ(calibration.pairs_used, 13);
  EXPECT_LT(calibration.errors.rms_px, 0.205);
  EXPECT_NEAR(calibration.rig.BaselineMm(), 83.2, 0.5);
}

TEST(WindowGuide, CalibratesOneRealCamera) {
  const VirtualDisplay display;
  const Scratch scratch;
  {
    cv::VideoWriter writer(scratch / "one.mkv", cv::CAP_FFMPEG,
                           cv::VideoWriter::fourcc('F', 'F', 'V', '1'), 1, {640, 480});
    for (const Stereo<Path>& pair : OpenCvPairs()) writer.write(cv::imread(pair[kLeft]));
  }
  Process guide(Ghostboard({"guide", "--camera", scratch / "one.mkv", "--target", "chess:9x6:25mm",
                            "--workspace", scratch / "w"}));
  ASSERT_TRUE(Eventually([&] {
    VirtualDisplay::Press("space");
    return exists(scratch / "w/pairs/0007/cam0.png");
  }));
  VirtualDisplay::Press("q");
  const Outcome outcome = guide.Wait();
  ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
  const Rig rig = ReadCalibration(scratch / "w/calibration.json").rig;
  ASSERT_EQ(rig.CameraCount(), 1);
  EXPECT_NEAR(rig.cameras[0].fx, 534, 3);
}

TEST(WindowDemo, ObeysFullscreenResizeUndoAndInterrupt) {
  const VirtualDisplay display;
  const Scratch scratch;
  Process demo(Ghostboard({"demo", "--rig", "paper", "--workspace", scratch / "w"}));
  ASSERT_TRUE(Eventually([&] { return exists(scratch / "w/pairs/0004"); }));
  const std::string windowed = VirtualDisplay::WindowSize();
  EXPECT_NE(windowed, "1280x720");
  VirtualDisplay::Press("f");
  EXPECT_TRUE(Eventually([] { return VirtualDisplay::WindowSize() == "1280x720"; }));
  VirtualDisplay::Press("Escape");
  EXPECT_TRUE(Eventually([&] { return VirtualDisplay::WindowSize() == windowed; }));
  VirtualDisplay::Resize(600, 700);
  EXPECT_TRUE(Eventually([] { return VirtualDisplay::WindowSize() == "600x700"; }));
  VirtualDisplay::Press("u");
  EXPECT_TRUE(Eventually([&] { return exists(scratch / "w/undone"); }));
  demo.Signal(SIGINT);
  EXPECT_EQ(demo.Wait().exit_code, 0);
  EXPECT_EQ(ReadCalibration(scratch / "w/calibration.json").pairs_used,
            std::distance(std::filesystem::directory_iterator(scratch / "w/pairs"), {}));
}

TEST(WindowDemo, SaysWhenThereIsNoOpenGl) {
  const VirtualDisplay display({"-extension", "GLX"});
  const Scratch scratch;
  const Outcome outcome = RunGhostboard({"demo", "--workspace", scratch / "w"});
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("OpenGL 3.3"), HasSubstr("driver")));
  EXPECT_FALSE(exists(scratch / "w"));
}

}  // namespace ghostboard
