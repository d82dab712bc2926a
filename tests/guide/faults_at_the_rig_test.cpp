#include <opencv2/core.hpp>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "core/guide/camera_feed.h"
#include "core/image/image_file.h"
#include "core/result/calibration_file.h"
#include "tests/support/fake_rig.h"
#include "tests/support/process.h"
#include "tests/support/slideshow.h"

namespace ghostboard {
namespace {

/// A guided run through two fake GenICam cameras.
struct RunAtFakeRig {
  explicit RunAtFakeRig(const CameraSettings& settings)
      : rig(preset),
        source(rig.Open(settings)),
        workspace(scratch / "w", IdentityOf(preset.target, *source)),
        pipeline(*source, workspace,
                 {GuideOptionsFor(preset), true, SolveAndPlan,
                  [this](const Snapshot& snapshot) { rig.Watch(snapshot); }}) {}

  bool Until(const std::function<bool(const Snapshot&)>& condition) const {
    return Eventually([&] { return condition(*pipeline.Latest()); });
  }
  [[nodiscard]] bool UntilPairs(int pairs) const {
    return Until([&](const Snapshot& snapshot) { return snapshot.guide.pairs >= pairs; });
  }

  Scratch scratch;
  RigPreset preset = SmallRig();
  FakeRig rig;
  std::unique_ptr<FrameSource> source;
  Workspace workspace;
  Pipeline pipeline;
};

void ExpectWholeRun(const char* format, const char* trigger, int depth) {
  const RunAtFakeRig run(
      {.size = {}, .pixel_format = ParsePixelFormat(format), .trigger = ParseTrigger(trigger)});
  for (int pairs = 1; pairs <= kPlannedPairs; ++pairs) ASSERT_TRUE(run.UntilPairs(pairs));
  ASSERT_TRUE(
      run.Until([](const Snapshot& snapshot) { return snapshot.guide.stage == Stage::kDone; }));
  const Calibration saved = ReadCalibration(run.workspace.CalibrationPath());
  const RelativePoseError error =
      CompareRelativePose(saved.rig.RightFromLeft(), run.preset.rig.RightFromLeft());
  EXPECT_LT(error.rotation_deg, 0.05);
  EXPECT_LT(error.translation_percent, 0.1);
  EXPECT_EQ(run.workspace.LoadPair(1)[kRight].depth(), depth);
}

/// The virtual rig, until it is swapped for another of the same size.
class ChangingRig final : public FrameSource {
 public:
  explicit ChangingRig(const RigPreset& preset)
      : preset_(preset), operator_(preset, kPractised, HomePose(preset), 1) {
    Change(preset.rig);
  }
  [[nodiscard]] std::vector<ImageSize> Sizes() const override { return {{640, 480}, {640, 480}}; }
  [[nodiscard]] bool IsLive() const override { return false; }

  void Change(const Rig& rig) {
    preset_.rig = rig;
    cameras_ = {PresetCamera(preset_, kLeft, 1), PresetCamera(preset_, kRight, 1)};
  }

  std::optional<FramePair> Next(const std::stop_token& stop) override {
    std::shared_ptr<const Snapshot> seen;
    while (!stop.stop_requested() &&
           !((seen = pipeline.load() != nullptr ? pipeline.load()->Latest() : nullptr) &&
             seen->frames_tracked == frames_ && !seen->guide.IsBusy()))
      std::this_thread::sleep_for(std::chrono::microseconds(200));
    if (stop.stop_requested()) return std::nullopt;
    if (later && seen->guide.pairs >= 5) {
      first_changed = seen->guide.pairs + 1;
      Change(*std::exchange(later, std::nullopt));
    }
    operator_.Step(Glance(seen->guide), 1.0 / 15);
    FramePair frames{{}, frames_++ / 15.0};
    for (const int side : kSides)
      frames.images[side] = cameras_[side].Photograph(preset_.rig.camera_from_rig[side] *
                                                      operator_.Holding().TargetPose());
    return frames;
  }

  std::optional<Rig> later;  ///< What it becomes after five pairs or six.
  int first_changed = 0;
  std::atomic<const Pipeline*> pipeline = nullptr;

 private:
  RigPreset preset_;
  std::vector<VirtualCamera> cameras_;
  VirtualOperator operator_;
  int frames_ = 0;
};

PipelineOptions ByHand(const RigPreset& preset) {
  PipelineOptions options{GuideOptionsFor(preset)};
  options.guide.automatic = false;
  return options;
}

/// Captures as fast as it can until it is killed, and reports each count that the screen shows.
[[noreturn]] void CaptureUntilKilled(Slideshow& source, const Path& folder, int report) {
  const RigPreset preset = SmallRig();
  Workspace workspace(folder, {preset.target, source.Sizes(), ""});
  PipelineOptions options = ByHand(preset);
  options.real_time = false;
  options.on_snapshot = [&, last = -1](const Snapshot& snapshot) mutable {
    const auto pairs = static_cast<char>(snapshot.guide.pairs);
    if (std::exchange(last, pairs) != pairs && write(report, &pairs, 1) != 1) _exit(1);
  };
  Pipeline pipeline(source, workspace, options);
  while (true) {
    if (!pipeline.Latest()->guide.IsBusy()) pipeline.Post(Command::kCapture);
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
}

}  // namespace

TEST(Pipeline, GuidesThroughTwoGenicamCamerasInMono8) {
  ExpectWholeRun("Mono8", "software", CV_8U);
}
TEST(Pipeline, GuidesThroughTwoGenicamCamerasInMono16) {
  ExpectWholeRun("Mono16", "Line0", CV_16U);
}

TEST(Pipeline, ShowsAStalledOrUnpluggedCameraOnItsFeedAndCarriesOn) {
  RunAtFakeRig run({.size = {}, .pixel_format = ParsePixelFormat("BayerRG8")});
  ASSERT_TRUE(run.UntilPairs(1));
  EXPECT_EQ(run.workspace.LoadPair(1)[kLeft].channels(), 3);
  for (const bool unplug : {false, true}) {
    const int side = unplug ? kLeft : kRight;
    FakeRig::Socket& socket = run.rig.sockets[side];
    socket.stalled = !unplug;
    socket.plugged_in = !unplug;
    ASSERT_TRUE(run.Until([&](const Snapshot& snapshot) {
      return snapshot.camera_faults[side].find(unplug ? "not plugged in" : "stalled") !=
                 std::string::npos &&
             snapshot.camera_faults[1 - side].empty() && !snapshot.guide.IsBusy();
    }));
    // The other feed goes on, and nothing can be captured.
    const std::shared_ptr<const Snapshot> before = run.pipeline.Latest();
    run.pipeline.Post(Command::kCapture);
    EXPECT_TRUE(run.Until([&](const Snapshot& snapshot) {
      return snapshot.previews[1 - side].pixels.data != before->previews[1 - side].pixels.data &&
             snapshot.guide.notice.text.starts_with("Not captured");
    }));
    socket.stalled = false;
    socket.plugged_in = true;
    EXPECT_TRUE(run.UntilPairs(before->guide.pairs + 1));
  }
  EXPECT_GT(run.rig.sockets[kLeft].connections, 1);
}

TEST(Pipeline, NoticesABumpOrARefocusAndCalibratesTheRigAsItNowIs) {
  const RigPreset preset = SmallRig();
  for (const bool refocus : {false, true}) {
    Rig changed = preset.rig;
    if (refocus)
      changed.cameras[kRight].fy = changed.cameras[kRight].fx *= 1.03;
    else
      changed.RightFromLeft() = Pose{RotationFromVector({Radians(0.3), 0, 0}), Vector3d::Zero()} *
                                changed.RightFromLeft();
    const Scratch scratch;
    ChangingRig rig(preset);
    rig.later = changed;
    Workspace workspace(scratch / "w", {preset.target, rig.Sizes(), ""});
    std::string said;
    Pipeline pipeline(rig, workspace,
                      {GuideOptionsFor(preset), false, SolveAndPlan, [&](const Snapshot& snapshot) {
                         for (const std::string& text :
                              {snapshot.guide.notice.text, snapshot.guide.disturbance}) {
                           if (said.find(text) == std::string::npos) said += text + "\n";
                         }
                       }});
    rig.pipeline = &pipeline;
    EXPECT_TRUE(Eventually([&] { return pipeline.Latest()->guide.stage == Stage::kDone; }));
    pipeline.Close();
    EXPECT_THAT(said,
                AllOf(HasSubstr("no longer agree"),
                      HasSubstr((refocus ? "right lens was refocused or zoomed just before pair "
                                         : "just before pair ") +
                                Workspace::PairName(rig.first_changed))));
    const Rig& found = pipeline.Latest()->guide.calibration->rig;
    EXPECT_LT(CompareRelativePose(found.RightFromLeft(), changed.RightFromLeft()).rotation_deg,
              0.05)
        << said;
  }
}

/// While it lives, the writing of any large file fails part of the way through.
class NoRoomForImages {
 public:
  NoRoomForImages() : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &usual_);
    const rlimit small{.rlim_cur = 4096, .rlim_max = usual_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &small);
  }
  NoRoomForImages(const NoRoomForImages&) = delete;
  NoRoomForImages& operator=(const NoRoomForImages&) = delete;
  ~NoRoomForImages() {
    setrlimit(RLIMIT_FSIZE, &usual_);
    static_cast<void>(std::signal(SIGXFSZ, handler_));
  }

 private:
  sighandler_t handler_;
  rlimit usual_{};
};

TEST(Pipeline, CountsNothingWhileTheDiskIsFull) {
  const Scratch scratch;
  const RigPreset preset = SmallRig();
  Slideshow source(preset);
  Workspace workspace(scratch / "w", {preset.target, source.Sizes(), ""});
  Pipeline pipeline(source, workspace, ByHand(preset));
  const auto capture = [&] {
    const int frames = pipeline.Latest()->frames_tracked;
    Eventually([&] { return pipeline.Latest()->frames_tracked > frames; });
    pipeline.Post(Command::kCapture);
    Eventually([&] { return !pipeline.Latest()->guide.IsBusy(); });
    return pipeline.Latest()->guide;
  };
  const GuideState full = [&] {
    const NoRoomForImages no_room;
    return capture();
  }();
  EXPECT_THAT(full.notice.text, AllOf(HasSubstr("Not captured"), HasSubstr("Free some space")));
  EXPECT_EQ(full.pairs, 0);
  EXPECT_TRUE(is_empty(scratch / "w/pairs"));
  EXPECT_FALSE(exists(scratch / "w/.incoming"));
  EXPECT_EQ(capture().pairs, 1);
}

TEST(Workspace, KeepsEveryConfirmedPairWhenKilledAt50Moments) {
  cv::setNumThreads(0);  // A thread pool does not survive a fork.
  const Scratch scratch;
  const RigPreset preset = SmallRig();
  Slideshow source(preset);
  Random random(1);
  Path folder;
  int stored = 0;
  int resumed_runs = 0;
  for (int kill_count = 0; kill_count < 50; ++kill_count) {
    if (kill_count % 5 == 0) {
      folder = scratch / std::to_string(kill_count);
      stored = 0;
    }
    std::array<int, 2> ends{};
    ASSERT_EQ(pipe(ends.data()), 0);
    const pid_t child = fork();
    ASSERT_GE(child, 0);
    if (child == 0) CaptureUntilKilled(source, folder, ends[1]);
    close(ends[1]);
    // Most kills come once the run has resumed and added a pair, and the rest as it starts.
    char confirmed = 0;
    const bool late = random.Index(5) > 0;
    while (late && confirmed <= stored) ASSERT_EQ(read(ends[0], &confirmed, 1), 1);
    resumed_runs += late && stored > 0 ? 1 : 0;
    std::this_thread::sleep_for(std::chrono::microseconds(random.Index(late ? 250'000 : 20'000)));
    kill(child, SIGKILL);
    waitpid(child, nullptr, 0);
    while (read(ends[0], &confirmed, 1) == 1) continue;
    close(ends[0]);

    const Workspace workspace(folder, {preset.target, source.Sizes(), ""});
    const std::vector<int> numbers = workspace.PairNumbers();
    ASSERT_GE(Count(numbers), std::max<int>(confirmed, stored)) << "kill " << kill_count;
    stored = Count(numbers);
    for (const int number : numbers) EXPECT_TRUE(source.Shows(workspace.LoadPair(number)));
    if (exists(workspace.CalibrationPath()))
      EXPECT_LE(ReadCalibration(workspace.CalibrationPath()).pairs_used, stored);
  }
  EXPECT_GE(resumed_runs, 20);
}

TEST(Workspace, OfVersion1OpensAndRefusesOtherCameras) {
  const Scratch scratch;
  const Target target = SmallRig().target;
  const std::vector<ImageSize> sizes = {{640, 480}, {640, 480}};
  CreateFolder(scratch / "old/pairs/0001");
  ReplaceFile(scratch / "old/workspace.json", R"({"format": "ghostboard-workspace", "version": 1,
      "target": "chess:9x6:20mm", "image_sizes": [[640, 480], [640, 480]]})");
  EXPECT_THAT(Workspace(scratch / "old", {target, sizes, "", {"A 1", "A 2"}}).PairNumbers(),
              testing::ElementsAre(1));

  const cv::Mat image(480, 640, CV_8U, 7);
  Workspace(scratch / "new", {target, sizes, "", {"A 1", "A 2"}}).StorePair({image, image});
  const auto error_with = [&](const PerCamera<std::string>& cameras) {
    return ErrorOf([&] {
      const Workspace workspace(scratch / "new", {target, sizes, "", cameras});
    });
  };
  EXPECT_THAT(error_with({"A 1", "A 3"}),
              AllOf(HasSubstr("right camera"), HasSubstr("'A 2', not 'A 3'")));
  EXPECT_THAT(error_with({"A 2", "A 1"}), HasSubstr("Swap left and right"));
  EXPECT_EQ(error_with({"A 1", "A 2"}), "no error");
}

}  // namespace ghostboard
