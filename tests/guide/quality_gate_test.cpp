#include "core/guide/feed_tracker.h"
#include "core/target/target_spec.h"
#include "tests/support/guide_bench.h"

namespace ghostboard {
namespace {

/// A guide that is waiting for the target at its home pose.
struct WaitingGuide : GuideBench {
  WaitingGuide() : GuideBench(PresetNamed("low")) { Answer(Asked(), ghost); }
  void ShowFor(int frames) {
    for (int frame = 0; frame < frames; ++frame) Show(ghost);
  }
  Pose ghost = HomePose(preset);
};

Flaw FlawIn(const char* spec, const ImagingOptions& imaging, double scale = 1) {
  RigPreset preset = SmallRig();
  preset.target = ParseTargetSpec(spec);
  FramePair frames{AsCameras(Photographs(preset, {HomePose(preset)}, imaging)[0])};
  for (cv::Mat& image : frames.images) image.convertTo(image, -1, scale);
  const Sighting sighting = FeedTracker(preset.target, 2).Track(frames, 640).sighting;
  EXPECT_TRUE(sighting.Seers() == SetOf(kSides)) << spec;
  return QualityGate().Judge(sighting, SetOf(kSides), nullptr).flaw;
}

}  // namespace

TEST(QualityGate, FindsBlurAndClippingInImagesOfEveryKindOfTarget) {
  for (const char* spec :
       {"chess:9x6:20mm", "circles:7x5:28mm", "dots:7x6:28mm:origin=1,1:arms=4,3",
        "charuco:6x5:42mm:marker=30mm:dict=4x4_50"}) {
    EXPECT_EQ(FlawIn(spec, {}), Flaw::kNone) << spec;
    EXPECT_EQ(FlawIn(spec, {.exposure = 0.3, .sixteen_bit = true}), Flaw::kNone) << spec;
    EXPECT_EQ(FlawIn(spec, {.exposure = 1.7}), Flaw::kSaturated) << spec;
    // Twelve bits inside sixteen.
    EXPECT_EQ(FlawIn(spec, {.exposure = 1.7, .sixteen_bit = true}, 4095 / 65535.0),
              Flaw::kSaturated)
        << spec;
  }
  EXPECT_EQ(FlawIn("chess:9x6:20mm", {.blur_px = 3.6}), Flaw::kBlurred);
}

TEST(QualityGate, SaysWhatIsWrongAndCapturesOnceItIsMended) {
  for (const auto& [quality, cue] : {std::pair(ViewQuality{2.3, 70, 0}, CueKind::kBlurred),
                                     std::pair(ViewQuality{1, 70, 0.8}, CueKind::kTooBright)}) {
    WaitingGuide bench;
    bench.quality[kRight] = quality;
    bench.ShowFor(40);
    EXPECT_EQ(bench.guide.State().cue.kind, cue);
    EXPECT_THAT(FlawText(bench.guide.State().verdict, 2), HasSubstr("the right image"));
    EXPECT_EQ(bench.Stores(), 0);
    bench.quality = {};
    bench.ShowFor(15);
    EXPECT_EQ(bench.Stores(), 1);
  }
}

TEST(QualityGate, OnlyARecordingsSlowFramesCountAsMotionless) {
  const RigPreset preset = SmallRig();
  Random random(1);
  for (const bool live : {false, true}) {
    QualityGate gate;
    Verdict verdict;
    for (int second = 0; second < 4; ++second) {
      const PerCamera<View> views =
          ProjectPoints(preset.rig, TargetPoints(preset.target),
                        Shifted(HomePose(preset), {2.0 * second, 0, 0}), 0, random);
      verdict = gate.Judge({.time_s = 1.0 * second,
                            .detections = {Detection{views[kLeft], preset.target},
                                           Detection{views[kRight], preset.target}},
                            .delays_s = {0, 0.3},
                            .live = live},
                           SetOf(kSides), nullptr);
    }
    EXPECT_EQ(verdict.flaw, live ? Flaw::kSkewed : Flaw::kNone);
  }
}

TEST(QualityGate, TakesTheStillestFrameOfAHandThatIsNeverStill) {
  GuideBench bench(PresetNamed("low"), Taking::kOffers);
  const Pose ghost = HomePose(bench.preset);
  bench.Answer(bench.Asked(), ghost);
  // Too slow for a shift, and 30 ms apart.
  bench.skew_s = 0.03;
  int kept = -1;
  double place_mm = 0;
  for (int frame = 0; bench.guide.State().stage == Stage::kAlign; ++frame) {
    ASSERT_LT(bench.time_s, 2.5);
    place_mm += (frame % 2 == 0 ? 1 : -1) * (frame == 4 ? 1 : 3);
    bench.time_s += 0.2 - kFrameS;
    bench.Show(Shifted(ghost, {place_mm, 0, 0}));
    for (const Request& request : bench.guide.TakeRequests()) {
      if (std::holds_alternative<KeepRequest>(request)) kept = frame;
    }
    if (frame == 6) EXPECT_EQ(bench.guide.State().cue.kind, CueKind::kHoldStiller);
  }
  EXPECT_EQ(kept, 4);
}

TEST(QualityGate, KeepsTheSharpestFrameOfTheHold) {
  WaitingGuide bench;
  // Long enough for the cameras to be found in step.
  for (int frame = 0; frame < 30; ++frame) bench.Show(Shifted(bench.ghost, {40, 0, 0}));
  int kept = -1;
  for (int frame = 0; bench.guide.State().stage == Stage::kAlign; ++frame) {
    bench.quality[kLeft] = {frame == 4 ? 1.0 : 1.6, 70, 0};
    bench.Show(bench.ghost);
    for (const Request& request : bench.guide.TakeRequests()) {
      if (std::holds_alternative<KeepRequest>(request)) kept = frame;
      if (const auto* store = std::get_if<StoreRequest>(&request))
        EXPECT_EQ(Count(store->picks), 1);
    }
  }
  EXPECT_EQ(kept, 4);
}

TEST(QualityGate, AKeyCapturesAMovingTargetOnlyWhenPressedTwice) {
  WaitingGuide bench;
  bench.ShowFor(1);
  bench.Show(Shifted(bench.ghost, {10, 0, 0}));
  bench.guide.OnCommand(Command::kCapture);
  EXPECT_THAT(bench.guide.State().notice.text, HasSubstr("Not captured: the target is moving"));
  EXPECT_EQ(bench.Stores(), 0);
  bench.guide.OnCommand(Command::kCapture);
  EXPECT_EQ(bench.Stores(), 1);
}

TEST(RigWatch, AResumedRunTakesNothingFromCamerasThatDoNotFit) {
  WaitingGuide bench;
  const Rig stored = bench.preset.rig;
  bench.preset.rig.RightFromLeft().rotation =
      RotationFromVector({Radians(0.1), 0, 0}) * stored.RightFromLeft().rotation;
  bench.ShowFor(40);
  bench.guide.OnCommand(Command::kCapture);
  EXPECT_THAT(bench.guide.State().disturbance, HasSubstr("another rig"));
  EXPECT_EQ(bench.Stores(), 0);
  bench.preset.rig = stored;
  bench.ShowFor(20);
  EXPECT_EQ(bench.guide.State().disturbance, "");
  EXPECT_EQ(bench.Stores(), 1);
}

}  // namespace ghostboard
