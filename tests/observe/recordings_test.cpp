#include <opencv2/imgproc.hpp>

#include "core/exchange/undistortion.h"
#include "core/image/raw_recording.h"
#include "core/target/target_spec.h"
#include "core/verify/verify_images.h"
#include "tests/support/containers.h"
#include "tests/support/drawn_rig.h"
#include "tests/support/process.h"

namespace ghostboard {
namespace {

Frames NoiseFrames(int count, int bits) {
  Frames frames;
  cv::RNG random(bits);
  for (int i = 0; i < count; ++i)
    random.fill(frames.emplace_back(12, 20, bits == 8 ? CV_8U : CV_16U), cv::RNG::UNIFORM, 0,
                1 << bits);
  return frames;
}

void ExpectFrames(const Path& path, const Frames& frames) {
  const std::shared_ptr<Recording> recording = OpenRecording(path);
  ASSERT_EQ(recording->Facts().frame_count, Count(frames)) << path;
  for (const int index : {1, Count(frames) - 1, 0, 0})
    EXPECT_EQ(cv::norm(recording->Frame(index), frames[index]), 0) << path;
}

/// Each pose is held for three frames, and smeared in two more on the way to the next.
Stereo<Frames> HeldAndBlurred(const std::vector<Stereo<cv::Mat>>& poses) {
  Stereo<Frames> films;
  for (const Stereo<cv::Mat>& pose : poses) {
    for (const int side : kSides) {
      films[side].insert(films[side].end(), 3, pose[side]);
      for (const cv::Size smear : {cv::Size(9, 3), cv::Size(5, 15)})
        cv::blur(pose[side], films[side].emplace_back(), smear);
    }
  }
  return films;
}

std::vector<int> PickedFrames(const Calibration& calibration) {
  std::vector<int> frames;
  frames.reserve(calibration.pairs.size());
  for (const PairResult& pair : calibration.pairs)
    frames.push_back(std::stoi(pair.name.substr(pair.name.rfind(' '))) - 1);
  return frames;
}

}  // namespace

TEST(Recordings, OfRealCamerasGiveTheirKnownValues) {
  const Path folder = SharedData("high-speed");
  SKIP_WITHOUT(folder);
  for (const auto& [name, frames, first, sum] :
       std::vector<std::tuple<std::string, int, int, double>>{
           {"phantom_v1610.cine", 6, 110, 3682882},
           {"phantom_v1610_16bpp.cine", 6, 1760, 59171928},
           {"packed_12bpp.cine", 6, 424, 11394521},
           {"cine_781.cine", 15, 2864, 176860542},
           {"cine_legacy.cine", 97, 0, 4484258},
           {"beam.mraw", 4, 76, 62998095},
           {"ball_12bit.cihx", 15, 4095, 515377976}}) {
    const RawLayout layout = (name.ends_with("cine") ? CineLayout : PhotronLayout)(folder / name);
    const cv::Mat stored = StoredFrame(layout, 0);
    EXPECT_EQ(layout.facts.frame_count, frames) << name;
    EXPECT_EQ(cv::sum(stored(cv::Rect(0, 0, 1, 1)))[0], first) << name;
    EXPECT_EQ(cv::sum(stored)[0], sum) << name;
    EXPECT_EQ(layout.facts.remarks.empty(), name != "cine_781.cine") << name;
  }
  // 424 is 0.379 of the way up the curve, which is 0.157 of the light.
  EXPECT_EQ(OpenRecording(folder / "packed_12bpp.cine")->Frame(0).at<std::uint16_t>(0, 0), 693);
  // FFmpeg agrees on which way up a plain frame is.
  cv::Mat theirs;
  ASSERT_TRUE(cv::VideoCapture(folder / "phantom_v1610.cine", cv::CAP_FFMPEG).read(theirs));
  cv::extractChannel(theirs, theirs, 0);
  EXPECT_EQ(cv::norm(OpenRecording(folder / "phantom_v1610.cine")->Frame(0), theirs), 0);
  EXPECT_THAT(ErrorOf([&] { OpenRecording(folder / "sample_60k_16bit.cih"); }),
              HasSubstr("no .mraw file"));
}

TEST(Recordings, KeepEveryBitOfEveryContainer) {
  const Scratch scratch;
  for (const int bits : {8, 12, 16}) {
    const Frames frames = NoiseFrames(5, bits);
    ReplaceFile(scratch / "a.cine", CineBytes(frames, bits));
    WriteMraw(scratch / "b.cih", frames, bits);
    WriteMraw(scratch / "c.cihx", frames, bits);
    cv::imwritemulti(scratch / "d.tif", frames);
    std::string video = fmt::format("YUV4MPEG2 W20 H12 F25:1 Ip A1:1 Cmono{}\n",
                                    bits == 8 ? "" : std::to_string(bits));
    for (const cv::Mat& frame : frames) video += "FRAME\n" + PixelBytes(frame, bits == 8 ? 8 : 16);
    ReplaceFile(scratch / "e.y4m", video);
    for (const char* name : {"a.cine", "b.mraw", "c.cihx", "d.tif", "e.y4m"})
      ExpectFrames(scratch / name, frames);
  }
}

TEST(Recordings, ThatAreCutShortGiveTheirWholeFramesAndSaySo) {
  const Scratch scratch;
  Frames frames = NoiseFrames(9, 12);
  const std::string bytes = CineBytes(frames, 12);
  ReplaceFile(scratch / "a.cine", bytes.substr(0, bytes.size() - 400));
  frames.resize(7);
  ExpectFrames(scratch / "a.cine", frames);
  EXPECT_THAT(OpenRecording(scratch / "a.cine")->Facts().remarks,
              testing::ElementsAre(HasSubstr("7 of its 9 frames")));
}

TEST(Recordings, ThatDroppedFramesKeepTheOthersInTheirPlaces) {
  const Scratch scratch;
  Frames frames = NoiseFrames(30, 8);
  std::string bytes;
  for (const cv::Mat& frame : frames) bytes += PixelBytes(frame, 8);
  ReplaceFile(scratch / "raw", bytes);
  frames[8] = frames[9] = frames[7];
  frames[20] = frames[19];
  for (const char* name : {"a.mkv", "b.avi"}) {
    ASSERT_EQ(Process({"ffmpeg",
                       "-v",
                       "error",
                       "-f",
                       "rawvideo",
                       "-pix_fmt",
                       "gray",
                       "-s",
                       "20x12",
                       "-r",
                       "30",
                       "-i",
                       scratch / "raw",
                       "-vf",
                       "select='not(eq(n,8)+eq(n,9)+eq(n,20))'",
                       "-fps_mode",
                       "passthrough",
                       "-c:v",
                       "ffv1",
                       scratch / name})
                  .Wait()
                  .err,
              "");
    const std::shared_ptr<Recording> video = OpenRecording(scratch / name);
    ASSERT_EQ(video->Facts().frame_count, 30) << name;
    for (int i = 0; i < 30; ++i) EXPECT_EQ(cv::norm(video->Frame(i), frames[i]), 0) << name << i;
    EXPECT_THAT(video->Facts().remarks, testing::ElementsAre(HasSubstr("lacks 3 frames")));
  }
}

TEST(Recordings, PastTheirLimitsAreRefusedInLittleMemory) {
  const Scratch scratch;
  const auto cine_with = [&](const char* name, std::size_t at, std::uint64_t value) {
    std::string bytes = CineBytes(NoiseFrames(3, 8), 8);
    PutNumber(bytes, at, value);
    ReplaceFile(scratch / name, bytes);
  };
  cine_with("wide.cine", 48, 2'000'000'000);
  cine_with("large.cine", 48, 8'000'000);
  cine_with("long.cine", 20, 4'000'000'000);
  cine_with("jpeg.cine", 4, 0x10001);
  ReplaceFile(scratch / "wide.cih",
              "Total Frame : 1\nImage Width : 90000\nImage Height : 90000\nColor Bit : 16\n");
  ReplaceFile(scratch / "wide.mraw", "pixels");
  ReplaceFile(scratch / "wide.y4m", "YUV4MPEG2 W12000 H12000 F25:1 Ip A1:1 Cmono\nFRAME\n");
  ReplaceFile(scratch / "list.mp4", "ffconcat version 1.0\nfile wide.y4m\n");
  for (const auto& [name, cause] :
       {std::pair("wide.cine", "limit of 100 megapixels"),
        std::pair("large.cine", "no whole frame"),
        std::pair("long.cine", "limit of 1000000 frames"), std::pair("jpeg.cine", "is compressed"),
        std::pair("wide.mraw", "limit of 100 megapixels"),
        std::pair("wide.y4m", "limit of 100 megapixels"), std::pair("list.mp4", "not a video")}) {
    std::vector<std::string> command =
        Ghostboard({"calibrate", "--left", scratch / name, "--target", "chess:9x6:20mm"});
#ifdef __SANITIZE_ADDRESS__
    // Its shadow memory alone is past any such limit.
    command.insert(command.begin(), {"env", "ASAN_OPTIONS=max_allocation_size_mb=120"});
#else
    command.insert(command.begin(), {"prlimit", "--data=120000000"});
#endif
    const Outcome outcome = Process(command).Wait();
    EXPECT_EQ(outcome.exit_code, 1) << name;
    EXPECT_THAT(outcome.err, HasSubstr(cause)) << name;
  }
}

TEST(Recordings, GiveTheRigOfTheirSharpFramesThoughOneStartsLate) {
  const RigPreset preset = SmallRig();
  Random random(1);
  Stereo<Frames> films = HeldAndBlurred(Photographs(preset, RandomPoses(preset, 9, random)));
  films[kRight].erase(films[kRight].begin(), films[kRight].begin() + 9);
  for (const std::string extension : {".cine", ".cihx", ".tif", ".avi", ".mkv"}) {
    const Scratch scratch;
    for (const int side : kSides)
      WriteRecording(scratch / (fmt::format("cam_{}", side) + extension), films[side]);
    const Calibration calibration =
        CalibrateImages(ImagesInFolder(scratch.Folder()), TargetSpec(preset.target));
    EXPECT_NEAR(calibration.rig.BaselineMm() / preset.rig.BaselineMm(), 1, 0.001) << extension;
    EXPECT_EQ(calibration.pairs_used, 7) << extension;
    for (const int frame : PickedFrames(calibration)) EXPECT_LT(frame % 5, 3) << extension;
    EXPECT_THAT(FindingText(calibration.findings, FindingCode::kSequenceOffset),
                HasSubstr("starts 9 frames after"));
    EXPECT_THAT(FindingText(calibration.findings, FindingCode::kFramesPicked),
                HasSubstr("Picked, counting from 1: 1"));
  }
}

TEST(Recordings, OfFreeRunningCamerasArePairedBetweenFrames) {
  const RigPreset preset = DrawnRigWith("chess:9x6:15mm");
  Stereo<Frames> films;
  for (const int side : kSides) {
    VirtualCamera camera(preset.rig.cameras[side], preset.target, {.backdrop = Backdrop::kPlain},
                         side);
    for (int frame = 0; frame < 150; ++frame) {
      const double time = (frame + 5.4 * side) / 30;
      const Matrix3d turn =
          RotationFromVector({0.4 * std::sin(1.7 * time), 0.4 * std::cos(1.2 * time) - 0.16, 0});
      const Vector3d centre(55 * std::sin(0.9 * time + 2), 45 * std::cos(time),
                            608 + 30 * std::sin(time));
      films[side].push_back(
          camera.Photograph(preset.rig.camera_from_rig[side] *
                            Pose{turn, centre - turn * TargetCentre(preset.target)}));
    }
  }
  const Scratch scratch;
  WriteRecording(scratch / "one.cine", films[kLeft]);
  WriteRecording(scratch / "two.cine", films[kRight]);
  const Calibration calibration = CalibrateImages(
      ImagesOfCameras({scratch / "one.cine", scratch / "two.cine"}), "chess:9x6:15mm");
  EXPECT_THAT(FindingText(calibration.findings, FindingCode::kSequenceOffset),
              HasSubstr("starts 5.4 frames after"));
  EXPECT_LT(calibration.errors.epipolar_rms_px, 0.08);
  EXPECT_NEAR(calibration.rig.BaselineMm(), 200, 0.1);
  EXPECT_LT(calibration.pairs_used, 73);
}

TEST(Recordings, SideBySideAreOneFileThatNoResultReplaces) {
  const RigPreset preset = SmallRig();
  Random random(1);
  Frames frames;
  for (const Stereo<cv::Mat>& pair : Photographs(preset, RandomPoses(preset, 7, random)))
    cv::hconcat(pair[kLeft], pair[kRight], frames.emplace_back());
  const Scratch scratch;
  const Path video = scratch / "both.mkv";
  WriteRecording(video, frames);
  const std::string target = "--target=" + TargetSpec(preset.target);
  EXPECT_THAT(RunGhostboard({"calibrate", "--left", video, target}).out, HasSubstr("7 pairs"));
  EXPECT_THAT(RunGhostboard({"calibrate", video, "--side-by-side", target, "-o", video}).err,
              HasSubstr("being read"));
}

TEST(Recordings, OfASpecimenAreAlignedByTheTriggerToBeVerifiedAndUndistorted) {
  const RigPreset preset = SmallRig();
  const std::vector<Stereo<cv::Mat>> pairs =
      SpecimenPhotographs(preset, {Pose{Matrix3d::Identity(), {0, 3, 0}}, Pose(), Pose(),
                                   Pose{Matrix3d::Identity(), {0, 1, 0}}});
  const Scratch scratch;
  CreateFolder(scratch / "test");
  for (const int side : kSides) {
    Frames frames;
    for (int index = side; index < Count(pairs); ++index) frames.push_back(pairs[index][side]);
    ReplaceFile(scratch / fmt::format("test/{}.cine", SideName(side)),
                CineBytes(frames, 8, side - 20));
  }
  const Verification before = VerifyImages({preset.rig}, ImagesInFolder(scratch / "test"));
  ASSERT_EQ(Count(before.pairs), 3);
  EXPECT_EQ(before.pairs[0].name, "left.cine frame 2");
  EXPECT_LT(before.First().rms_px, 0.05);

  UndistortFolder(scratch / "test", {preset.rig}, scratch / "straight");
  const Verification after =
      VerifyImages(WithoutDistortion({preset.rig}), ImagesInFolder(scratch / "straight"));
  ASSERT_EQ(Count(after.pairs), 3);
  EXPECT_EQ(after.pairs[0].name, "left/000002.tif");
  EXPECT_LT(after.First().rms_px, 0.05);
}

}  // namespace ghostboard
