#include <opencv2/core.hpp>
#include <opencv2/videoio.hpp>

#include "core/capture/open_source.h"
#include "core/capture/stream_pairing.h"
#include "tests/support/fixtures.h"

namespace ghostboard {
namespace {

/// Each frame's one pixel is its time in milliseconds.
class ScriptedStream final : public Stream {
 public:
  explicit ScriptedStream(std::vector<int> times_ms, TriggerMode mode = TriggerMode::kFreeRunning)
      : times_ms_(std::move(times_ms)), mode_(mode) {}
  [[nodiscard]] CameraState State() const override { return {.trigger = {mode_}}; }
  [[nodiscard]] ImageSize Size() const override { return {1, 1}; }
  [[nodiscard]] bool IsLive() const override { return true; }
  std::optional<Frame> Read(const std::stop_token& /*stop*/) override {
    if (next_ == times_ms_.size()) return std::nullopt;
    const int time_ms = times_ms_[next_++];
    return Frame{cv::Mat1i(1, 1, time_ms), time_ms / 1000.0, Mosaic::kNone,
                 static_cast<std::int64_t>(next_)};
  }

 private:
  std::vector<int> times_ms_;
  TriggerMode mode_;
  std::size_t next_ = 0;
};

using TimePairs = std::vector<std::pair<int, int>>;

TimePairs PairedTimes(const std::vector<int>& left, const std::vector<int>& right,
                      TriggerMode mode = TriggerMode::kFreeRunning) {
  std::vector<std::unique_ptr<Stream>> streams;
  streams.push_back(std::make_unique<ScriptedStream>(left));
  streams.push_back(std::make_unique<ScriptedStream>(right, mode));
  const auto source = PairStreams(std::move(streams));
  TimePairs pairs;
  while (const auto frames = source->Next({}))
    pairs.emplace_back(frames->images[kLeft].at<int>(0), frames->images[kRight].at<int>(0));
  return pairs;
}

/// Two seconds in which the left half brightens by 100 grey levels a second and the right is white.
void WriteRamp(const Path& path, int rate) {
  cv::VideoWriter writer(path.string(), cv::CAP_FFMPEG, cv::VideoWriter::fourcc('F', 'F', 'V', '1'),
                         rate, {64, 32}, false);
  for (int frame = 0; frame < 2 * rate; ++frame) {
    cv::Mat1b image(32, 64, 255);
    image.colRange(0, 32) = 100.0 * frame / rate;
    writer.write(image);
  }
}

}  // namespace

TEST(FramePairing, GoesByTimeNotByCount) {
  EXPECT_EQ(PairedTimes({0, 33, 66, 100}, {10, 43, 76, 110}),
            (TimePairs{{0, 10}, {33, 43}, {66, 76}, {100, 110}}));
  EXPECT_EQ(PairedTimes({0, 33, 66, 100, 133}, {1, 34, 101, 134}),
            (TimePairs{{0, 1}, {33, 34}, {100, 101}, {133, 134}}));
  EXPECT_EQ(PairedTimes({0, 33, 66, 100}, {68, 102}), (TimePairs{{66, 68}, {100, 102}}));
  EXPECT_EQ(PairedTimes({0, 20, 40, 60, 80}, {0, 40, 80}), (TimePairs{{0, 0}, {40, 40}, {80, 80}}));
}

TEST(FramePairing, JoinsOneToEightFreeCamerasWhoseExposuresAreEvenlySpread) {
  constexpr int kPeriodMs = 32;
  for (const int count : {1, 3, 4, 8}) {
    std::vector<std::unique_ptr<Stream>> streams;
    for (const int side : Sides(count)) {
      std::vector<int> times_ms(10);
      for (int frame = 0; frame < 10; ++frame)
        times_ms[frame] = kPeriodMs * frame + kPeriodMs * side / count;
      // The last camera is two frames late to start.
      if (side > 0 && side == count - 1) times_ms.erase(times_ms.begin(), times_ms.begin() + 2);
      streams.push_back(std::make_unique<ScriptedStream>(times_ms));
    }
    const auto source = PairStreams(std::move(streams));
    int pairs = 0;
    for (; const std::optional<FramePair> frames = source->Next({}); ++pairs) {
      EXPECT_EQ(CamerasWith(frames->images), AllCameras(count));
      EXPECT_LT(1000 * Spread(frames->delays_s, AllCameras(count)), kPeriodMs);
      EXPECT_NEAR(1000 * (frames->time_s + frames->delays_s[count - 1]),
                  frames->images[count - 1].at<int>(0), 1e-9);
    }
    EXPECT_GE(pairs, 8) << count;
  }
}

TEST(FramePairing, TakesTheClosestFramesOfSeveralFreeCameras) {
  std::vector<std::unique_ptr<Stream>> streams;
  for (const int first_ms : {0, 1, 25, 26})
    streams.push_back(
        std::make_unique<ScriptedStream>(std::vector{first_ms, first_ms + 33, first_ms + 66}));
  EXPECT_NEAR(PairStreams(std::move(streams))->Next({})->arrival_gap_s, 0.009, 1e-9);
  EXPECT_THAT(ErrorOf([] {
                OpenSource({{"a.mkv", "b.mkv", "a.mkv"}, 3});
              }),
              HasSubstr("given for cameras 0 and 2"));
}

TEST(FramePairing, WithEitherCameraOnALineGoesByNumberUntilAPulseIsMissed) {
  // The third frame on the right is so late that by its time it would belong to the fourth pulse.
  EXPECT_EQ(PairedTimes({0, 40, 80, 120, 160}, {2, 42, 106, 122, 162}, TriggerMode::kHardware),
            (TimePairs{{0, 2}, {40, 42}, {80, 106}, {120, 122}, {160, 162}}));
  EXPECT_EQ(PairedTimes({0, 40, 80, 120, 160}, {2, 42, 122, 162}, TriggerMode::kHardware),
            (TimePairs{{0, 2}, {40, 42}, {120, 122}, {160, 162}}));
}

TEST(Sources, APipelineThatIsMeantToEndIsNotStartedAgain) {
  const auto source =
      OpenSource({{"videotestsrc is-live=true num-buffers=3 ! video/x-raw,width=64,height=48"}});
  int frames = 0;
  EXPECT_THAT(ErrorOf([&] {
                while (source->Next({}) && ++frames < 50) continue;
              }),
              testing::AnyOf(HasSubstr("stopped giving frames"), "no error"));
  EXPECT_LE(frames, 3);
}

TEST(Sources, VideosOfDifferentRatesPairByTimestamp) {
  const Scratch scratch;
  WriteRamp(scratch / "slow.mkv", 10);
  WriteRamp(scratch / "fast.mkv", 20);
  const auto source = OpenSource({{scratch / "slow.mkv", scratch / "fast.mkv"}});
  EXPECT_FALSE(source->IsLive());
  int count = 0;
  for (; const auto frames = source->Next({}); ++count) {
    EXPECT_NEAR(frames->time_s, 0.1 * count, 1e-6);
    EXPECT_EQ(cv::norm(frames->images[kLeft], frames->images[kRight]), 0);
  }
  EXPECT_EQ(count, 20);
}

TEST(Sources, OneSideBySideVideoIsSplit) {
  const Scratch scratch;
  WriteRamp(scratch / "both.mkv", 10);
  const auto source = OpenSource({{scratch / "both.mkv", ""}});
  EXPECT_EQ(source->Sizes()[kRight], (ImageSize{32, 32}));
  const FramePair frames = source->Next({}).value();
  EXPECT_EQ(cv::mean(frames.images[kLeft])[0], 0);
  EXPECT_EQ(cv::mean(frames.images[kRight])[0], 255);
}

TEST(Sources, LiveGStreamerPipelinesArePaired) {
  const std::string caps =
      " is-live=true ! video/x-raw,format=GRAY8,width=64,height=48,framerate=30/1";
  const auto source = OpenSource(
      {{"videotestsrc pattern=black" + caps, "videotestsrc pattern=white" + caps + " ! appsink"}});
  EXPECT_TRUE(source->IsLive());
  EXPECT_EQ(source->Sizes()[kLeft], (ImageSize{64, 48}));
  double last_s = 0;
  for (int i = 0; i < 5; ++i) {
    const FramePair frames = source->Next({}).value();
    EXPECT_GT(frames.time_s, std::exchange(last_s, frames.time_s));
    EXPECT_GT(cv::mean(frames.images[kRight])[0], cv::mean(frames.images[kLeft])[0] + 200);
  }
}

TEST(Sources, APipelineWithItsOwnAppsinkGivesPicturesInAnyFormat) {
  for (const std::string end : {"format=YUY2", "format=I420", "format=I420 ! jpegenc"}) {
    const auto stream =
        OpenStream("videotestsrc pattern=white is-live=true ! video/x-raw,width=64,height=48," +
                       end + " ! appsink",
                   {});
    const cv::Mat image = stream->Read({}).value().image;
    EXPECT_EQ(image.size(), cv::Size(64, 48)) << end;
    EXPECT_NE(image.channels(), 2) << end;
    EXPECT_GT(cv::mean(image)[0], 230) << end;
  }
}

TEST(Sources, ThatCannotOpenSayWhy) {
  const Scratch scratch;
  ReplaceFile(scratch / "notes.mp4", "not a video");
  EXPECT_THAT(ErrorOf([] {
                OpenSource({{"997", "998"}});
              }),
              HasSubstr("no camera at /dev/video997"));
  EXPECT_THAT(ErrorOf([&] {
                OpenSource({{scratch / "gone.mp4", ""}});
              }),
              AllOf(HasSubstr("gone.mp4"), HasSubstr("No such file")));
  EXPECT_THAT(ErrorOf([&] {
                OpenSource({{scratch / "notes.mp4", ""}});
              }),
              HasSubstr("not a video"));
  EXPECT_THAT(ErrorOf([] {
                OpenSource({{"nosuchelement ! appsink", ""}});
              }),
              HasSubstr("gst-launch"));
}

}  // namespace ghostboard
