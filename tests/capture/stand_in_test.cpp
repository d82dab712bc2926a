// The real program, with the real V4L2 and GenICam code, on stand-in cameras.

#include <arv.h>
#include <linux/videodev2.h>
#include <opencv2/imgproc.hpp>

#include <csignal>

#include "core/capture/camera_choice.h"
#include "core/capture/linux/usb_vision.h"
#include "core/capture/webcam_formats.h"
#include "core/image/image_file.h"
#include "tests/support/stand_ins.h"

namespace ghostboard {
namespace {

using stand_in::Model;
using testing::ContainsRegex;
using testing::Not;

std::vector<std::string> Industrial(std::vector<std::string> more = {}) {
  more.insert(more.end(), {"--left", "genicam:Stand-in-1", "--right", "genicam:Stand-in-2"});
  return more;
}

}  // namespace

TEST(StandInWebcams, TakeMjpgWhenUncompressedIsSlowLacksTheSizeOrWillNotStart) {
  StandIns rig({Model::kC920, Model::kC920, Model::kCheap});
  const std::string best = rig.Test({}).out;
  EXPECT_THAT(best, HasSubstr("Right: HD Pro Webcam C920, 1920x1080 MJPG at 30 Hz"));
  EXPECT_THAT(best, ContainsRegex("Left automatic modes +exposure and focus +doubtful"));
  EXPECT_THAT(rig.Test({"--left", "4", "--resolution", "1920x1080", "--rate", "15"}).out,
              HasSubstr("MJPG at 15 Hz"));
  EXPECT_THAT(rig.Test({"--left", "0", "--right", "2"}).out,
              AllOf(HasSubstr("Left: HD Pro Webcam C920, 640x480 MJPG"),
                    HasSubstr("It has 1920x1080 at 30 Hz")));
  rig.WebcamAt(1).controller = 1;
  EXPECT_THAT(rig.Test({"--left", "0", "--right", "2"}).out,
              HasSubstr("Right: HD Pro Webcam C920, 640x480 YUYV"));
  rig.WebcamAt(1).controller = 0;
  const Outcome crowded = rig.Test({"--left", "0", "--right", "2", "--resolution", "2304x1536"});
  EXPECT_THAT(crowded.out, HasSubstr("no room on its USB controller"));
  EXPECT_EQ(crowded.exit_code, 1);
  EXPECT_TRUE(rig.AreAsMarked());
}

TEST(StandInWebcams, AreLeftAsTheyWereAfterAnExitAnErrorOrASignalOrSayWhatIsNot) {
  StandIns rig({Model::kC920, Model::kC920});
  EXPECT_THAT(rig.Test({"--exposure", "5ms"}).out, ContainsRegex("Right automatic modes +focus "));
  EXPECT_TRUE(rig.AreAsMarked());
  EXPECT_THAT(rig.Test({"--left", "0", "--right", "1", "--exposure", "5ms"}).out,
              HasSubstr("gives no pictures"));
  EXPECT_TRUE(rig.AreAsMarked());
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, 0}) {
    Process program(rig.Command({"cameras", "--test", "--seconds", "100", "--exposure", "5ms"}));
    // The exposure is set once the stream runs.
    ASSERT_TRUE(Eventually([&] {
      return rig.WebcamAt(1).bandwidth_percent > 0 && rig.WebcamAt(1).settings.exposure == 50;
    }));
    rig.WebcamAt(1).unplugged = signal == 0;
    for (int twice = 0; twice < 2; ++twice) program.Signal(signal == 0 ? SIGINT : signal);
    const std::string said = program.Wait().err;
    EXPECT_EQ(rig.AreAsMarked(), signal != 0);
    EXPECT_EQ(said.find("Exposure Time at 250; Auto Exposure at 3") != std::string::npos,
              signal == 0)
        << said;
  }
}

TEST(StandInWebcams, SpoiltFramesAreDroppedAndOnlyPicturesAreListed) {
  StandIns rig({Model::kThermal, Model::kDepth, Model::kCheap});
  rig.WebcamAt(0).spoil_every = 2;
  rig.WebcamAt(2).forbidden = true;
  EXPECT_THAT(rig.Test({"--left", "0"}).out,
              AllOf(HasSubstr("Y16"), ContainsRegex("Left dropped frames +[0-9]+ of [0-9]+ +bad")));
  const Outcome listed = Process(rig.Command({"cameras"})).Wait();
  EXPECT_THAT(listed.out, AllOf(HasSubstr("/dev/video0"), Not(HasSubstr("/dev/video1")),
                                Not(HasSubstr("Depth"))));
  EXPECT_THAT(listed.err, HasSubstr("group 'video'"));

  std::vector<std::uint8_t> bytes = {0x34, 0x12, 0, 0, 0xFF, 0x0F, 0, 0};
  const cv::Mat image = DecodeWebcamFrame(V4L2_PIX_FMT_Y16, bytes, {1, 2}, 4).image;
  EXPECT_THAT(std::vector<std::uint16_t>(image), testing::ElementsAre(0x1234, 0xFFF));
  EXPECT_TRUE(DecodeWebcamFrame(V4L2_PIX_FMT_Y16, bytes, {3, 2}, 0).image.empty());
}

TEST(StandInWebcams, TheLikelyRigIsNeverALaptopsOwnTwo) {
  for (const auto& [models, chosen] : std::vector<std::pair<std::vector<Model>, std::string>>{
           {{Model::kLaptop, Model::kInfrared, Model::kC920, Model::kC920},
            "/dev/video4 and /dev/video6"},
           {{Model::kLaptop, Model::kInfrared, Model::kZed}, "halves of /dev/video4"},
           {{Model::kLaptop, Model::kInfrared, Model::kCheap, Model::kC920},
            "/dev/video4 and /dev/video6"},
           {{Model::kLaptop, Model::kInfrared}, "halves of /dev/video0"}})
    EXPECT_THAT(StandIns(models).Test({}).err, HasSubstr(chosen));
  EXPECT_THAT(StandIns({Model::kC920}).Test({}).out,
              ContainsRegex("Two views +the halves show different scenes +bad"));
}

TEST(StandInGenicam, IsUsedAsItIsAndLeftAsItWas) {
  StandIns rig({});
  rig.PlugInIndustrial();
  // As a DIC program leaves them: one drives the other, which is also cropped, binned and flipped.
  stand_in::Industrial& first = rig.IndustrialAt(0);
  stand_in::Industrial& second = rig.IndustrialAt(1);
  first[stand_in::kLineMode + 4] = first[stand_in::kLineSource + 4] = 1;
  second[ARV_FAKE_CAMERA_REGISTER_TRIGGER_MODE] = second[stand_in::kReverseX] = 1;
  second[ARV_FAKE_CAMERA_REGISTER_BINNING_HORIZONTAL] =
      second[ARV_FAKE_CAMERA_REGISTER_BINNING_VERTICAL] = 2;
  second[ARV_FAKE_CAMERA_REGISTER_X_OFFSET] = 16;
  second[ARV_FAKE_CAMERA_REGISTER_ACQUISITION_MODE] = 2;
  rig.Mark();
  EXPECT_THAT(rig.Test({}).out,
              AllOf(HasSubstr("trigger Line0, offset 16,0, binning 2x2, decimation 1x1, ReverseX"),
                    ContainsRegex("Right rate +[0-9.]+ frames"), HasSubstr("exposure and gain")));
  EXPECT_TRUE(rig.AreAsMarked());
  EXPECT_THAT(
      rig.Test(Industrial({"--trigger", "free", "--resolution", "1024x1024", "--pixel-format",
                           "Mono16", "--exposure", "2ms", "--gain", "3", "--rate", "10"}))
          .out,
      AllOf(HasSubstr("1024x1024 Mono16 at 10 Hz, trigger free, offset 0,0, binning 2x2"),
            ContainsRegex("Right automatic modes +none")));
  EXPECT_TRUE(rig.AreAsMarked());
  EXPECT_THAT(rig.Test(Industrial({"--trigger", "software", "--resolution", "2048x2048"})).out,
              HasSubstr("it has up to 1024x1024"));
  EXPECT_TRUE(rig.AreAsMarked());

  const int frames = second.frames;
  Process interrupted(rig.Command(
      {"cameras", "--test", "--seconds", "100", "--trigger", "free", "--exposure", "1ms"}));
  ASSERT_TRUE(Eventually([&] { return second.frames > frames + 30; }));
  EXPECT_FALSE(rig.AreAsMarked());
  interrupted.Signal(SIGINT);
  interrupted.Wait();
  EXPECT_TRUE(rig.AreAsMarked());
  EXPECT_FALSE(first.buffer_was_reused || second.buffer_was_reused);
}

TEST(StandInGenicam, OneTriggersTheOtherAndATriggerThatNeverComesIsSetAside) {
  StandIns rig({});
  rig.PlugInIndustrial();
  EXPECT_THAT(rig.Test(Industrial({"--trigger", "Line0,out:Line1"})).out,
              AllOf(ContainsRegex("Left rate +[0-9.]+ frames"), HasSubstr("on a trigger line")));
  EXPECT_THAT(rig.Test(Industrial({"--trigger", "out:Line3,Line0"})).out,
              HasSubstr("among Line0 and Line1"));
  EXPECT_TRUE(rig.AreAsMarked());

  rig.IndustrialAt(0)[stand_in::kLineMode + 4] = rig.IndustrialAt(0)[stand_in::kLineSource + 4] = 1;
  EXPECT_THAT(rig.Test(Industrial({"--trigger", "software,Line0"})).out,
              ContainsRegex("Right rate +[0-9.]+ frames"));
  for (const int index : {0, 1}) rig.IndustrialAt(index)[ARV_FAKE_CAMERA_REGISTER_TRIGGER_MODE] = 1;
  rig.IndustrialAt(0)[stand_in::kLineMode + 4] = 0;
  rig.Mark();
  EXPECT_THAT(rig.Test({}).out, AllOf(ContainsRegex("Left trigger +no pulses came +bad"),
                                      ContainsRegex("Right rate +[0-9.]+ frames")));
  EXPECT_TRUE(rig.AreAsMarked());
}

TEST(Cameras, AUsb3VisionCameraThatMayNotBeOpenedIsNamed) {
  const Scratch root;
  const auto write = [&](const std::string& name, const std::string& text) {
    CreateFolder((root / name).parent_path());
    ReplaceFile(root / name, text + "\n");
  };
  for (const auto& [name, text] :
       std::map<std::string, std::string>{{"2-1:1.0/bInterfaceClass", "ef"},
                                          {"2-1:1.0/bInterfaceSubClass", "05"},
                                          {"2-1:1.0/bInterfaceProtocol", "00"},
                                          {"2-1/busnum", "2"},
                                          {"2-1/devnum", "7"},
                                          {"2-1/product", "Area 5M"},
                                          {"1-1:1.0/bInterfaceClass", "0e"}})
    write("sys/bus/usb/devices/" + name, text);
  const std::vector<CameraEntry> cameras = ListForbiddenUsbCameras(root.Folder());
  ASSERT_EQ(cameras.size(), 1);
  EXPECT_THAT(cameras[0].problem,
              AllOf(HasSubstr("Area 5M"), HasSubstr("usb/002/007"), HasSubstr("udev")));
  write("dev/bus/usb/002/007", "");
  EXPECT_THAT(ListForbiddenUsbCameras(root.Folder()), testing::IsEmpty());
}

TEST(Cameras, OneRealPhotographIsNotTakenForTwoViews) {
  int recognised = 0;
  for (const Stereo<Path>& files : OpenCvPairs()) {
    const Stereo<cv::Mat> images = {ReadImage(files[kLeft]), ReadImage(files[kRight])};
    for (const cv::Mat& image : images) EXPECT_FALSE(LooksSideBySide(image)) << files[kLeft];
    cv::Mat both;
    cv::hconcat(images[kLeft], images[kRight], both);
    EXPECT_TRUE(LooksSideBySide(both));
    cv::resize(both, both, {1280, 720});
    recognised += LooksSideBySide(both) ? 1 : 0;
  }
  // Squeezed into an ordinary shape, only the scene tells.
  EXPECT_GE(recognised, 7);
}

}  // namespace ghostboard
