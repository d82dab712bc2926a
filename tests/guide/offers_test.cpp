// What a guide that takes offers does with a target that moves, stops, or is lost.

#include "core/guide/alignment.h"
#include "tests/support/guide_bench.h"

namespace ghostboard {
namespace {

struct OfferBench : GuideBench {
  OfferBench() : GuideBench(PresetNamed("low"), Taking::kOffers) { Answer(Asked(), ghost); }

  /// In a straight line at 50 mm a second, from that far to the ghost's left, until it gets there.
  void Slide(double from_mm, double to_mm) {
    const int frames = static_cast<int>(std::abs(from_mm - to_mm) / 50 / kFrameS);
    for (int frame = 0; frame <= frames && guide.State().stage == Stage::kAlign; ++frame)
      Show(LeftOfGhost(Interval{from_mm, to_mm}.At(1.0 * frame / frames)));
  }
  /// Returns the seconds until the guide asks for something else, or all of them.
  double Rest(double left_mm, double seconds) {
    const double start_s = time_s;
    while (time_s < start_s + seconds && guide.State().stage == Stage::kAlign)
      Show(LeftOfGhost(left_mm));
    return time_s - start_s;
  }
  [[nodiscard]] Pose LeftOfGhost(double mm) const {
    return Shifted(ghost, -mm * ghost.rotation.col(0));
  }
  template <typename Kind>
  Kind Last() {
    return std::get<Kind>(guide.TakeRequests().back());
  }
  KnownBench Known(const SolveRequest& request) const {
    return request.survey->Known(GuideOptionsFor(preset), *calibration,
                                 ghost * TargetCentre(preset.target));
  }

  Pose ghost = HomePose(preset);
};

}  // namespace

TEST(Offers, AFrameOnTheWayIsStoredWithThePosesIfItAddsEnough) {
  for (const double gain : {0.01, 0.1}) {
    OfferBench bench;
    bench.extra_gain = [&](const Pose&) { return gain; };
    bench.guide.OnCommand(Command::kSkip);
    bench.Answer(bench.Asked(), bench.ghost);
    // Up and down, which shows that the cameras are in step.
    for (int frame = 0; frame < 30; ++frame)
      bench.Show(Shifted(bench.LeftOfGhost(140), {0, 2.0 * std::abs(frame % 10 - 5), 0}));
    bench.Slide(140, -20);
    const StoreRequest store = bench.Last<StoreRequest>();
    EXPECT_EQ(Count(store.picks), gain > 0.05 ? 2 : 1);
    EXPECT_EQ(store.picks.back().slot, Slot::kForPose);
  }
}

TEST(Offers, ATargetThatStopsFollowingHasMetAWallUntilItIsSeenBeyond) {
  OfferBench bench;
  bench.Slide(140, 70);
  EXPECT_LT(bench.Rest(70, 10), 3);
  const KnownBench known = bench.Known(bench.Last<SolveRequest>());
  EXPECT_FALSE(known.Admits(bench.ghost));
  EXPECT_FALSE(known.Admits(Shifted(bench.ghost, {0, 100, 50})));
  EXPECT_TRUE(known.Admits(bench.LeftOfGhost(100)));

  for (int step = 70; step > -60; step -= 4) bench.Show(bench.LeftOfGhost(step));
  bench.guide.OnCommand(Command::kUndo);
  EXPECT_TRUE(bench.Known(bench.Last<SolveRequest>()).Admits(bench.ghost));
}

TEST(Offers, AnOperatorWhoHasOnlyStoppedLeavesNoWalls) {
  OfferBench bench;
  bench.Slide(140, 70);
  for (int wall = 0; wall < StallWatch::kMostInARow; ++wall) {
    EXPECT_LT(bench.Rest(70, 10), 3);
    const SolveRequest request = bench.Last<SolveRequest>();
    EXPECT_EQ(request.wedged, wall == 1);
    bench.guide.OnRegion(std::nullopt);
    const SolveRequest next = bench.Last<SolveRequest>();
    EXPECT_FALSE(next.wedged);
    bench.Answer(next.revision, bench.ghost);
  }
  // The ghost then stays, until an easier one is due.
  EXPECT_GT(bench.Rest(70, 30), 19);
  EXPECT_TRUE(bench.Known(bench.Last<SolveRequest>()).Admits(bench.ghost));
}

TEST(Offers, SomeoneWhoMakesAnotherMotionFirstHasMetNothing) {
  OfferBench bench;
  bench.Slide(140, 130);
  for (int frame = 0; frame < 50; ++frame)
    bench.Show(Shifted(bench.LeftOfGhost(130), {0, 125 - 2.4 * frame, 0}));
  EXPECT_EQ(bench.guide.State().cue.kind, CueKind::kMoveRight);
  EXPECT_EQ(bench.guide.State().contacts, 0);
}

TEST(Offers, TheGhostGivesWayToATargetThatSlidesAlongSomething) {
  OfferBench bench;
  const Vector3d centre = TargetCentre(bench.preset.target);
  const double short_mm = 0.04 * ViewWidthMm(bench.preset.rig, bench.ghost * centre);
  for (int frame = 0; frame < 25; ++frame) {
    const Pose turn{RotationFromVector({0, Radians(35 - frame), 0}), centre};
    bench.Show(
        Shifted(bench.LeftOfGhost(140 - 3.5 * frame) * turn * Pose{Matrix3d::Identity(), -centre},
                {0, short_mm, 0}));
  }
  EXPECT_NEAR((bench.guide.State().ghost.value() * centre - bench.ghost * centre).y(), short_mm, 1);
  EXPECT_EQ(bench.guide.State().contacts, 0);
}

TEST(Offers, AnUndoDuringAStoreThatFailsSparesTheEarlierPairs) {
  OfferBench bench;
  bench.share_of_gain = [](const Pose&) { return 0.7; };
  bench.guide.OnCommand(Command::kSkip);
  bench.Answer(bench.Asked(), bench.ghost);
  bench.Slide(140, 50);
  bench.Rest(50, 10);
  ASSERT_EQ(bench.guide.State().stage, Stage::kStoring);
  ASSERT_EQ(bench.guide.State().poses_given_up, 1);
  bench.guide.OnCommand(Command::kUndo);
  bench.guide.OnNotDetected("");
  EXPECT_EQ(bench.guide.State().pairs, 4);
}

TEST(Offers, AFrameThatFliesThroughTheGhostIsNotTaken) {
  OfferBench bench;
  bench.skew_s = 0.02;
  for (const double left_mm : {120, 60, 0, -60}) bench.Show(bench.LeftOfGhost(left_mm));
  bench.Rest(-120, 3);
  EXPECT_EQ(bench.Stores(), 0);
}

TEST(Offers, GhostsKeepToTheRoomThatWasToldOfAndLearntLimitsGiveWayIfTheyLeaveNone) {
  OfferBench bench;
  bench.Show(bench.ghost);
  bench.guide.OnCommand(Command::kUndo);
  SolveRequest request = bench.Last<SolveRequest>();
  Survey swept = *request.survey;
  swept.EndSweep();  // Of one place only.
  request.survey = std::make_shared<const Survey>(swept);
  GuideOptions options = GuideOptionsFor(bench.preset);
  options.clearance = {200, 10};
  options.depth_mm = {700, 1350};
  const SolveAnswer answer = SolveAndPlan(options, request, {});
  const Vector3d first =
      answer.calibration->pairs[0].left_from_target * TargetCentre(options.target);
  for (const Vector3d& point : TargetPoints(options.target)) {
    EXPECT_LT(MeanLineOfSight(bench.preset.rig, first)
                  .dot(answer.plan.value().left_from_target * point - first),
              10);
  }
}

TEST(Offers, ALostTargetIsCuedBackTheWayItCame) {
  OfferBench bench;
  bench.Slide(140, 100);
  std::vector<CueKind> cues;
  for (int frame = 0; frame < 30; ++frame) {
    bench.guide.OnFrame({bench.time_s += kFrameS, {}});
    if (cues.empty() || cues.back() != bench.guide.State().cue.kind)
      cues.push_back(bench.guide.State().cue.kind);
  }
  EXPECT_THAT(cues,
              testing::ElementsAre(CueKind::kMoveRight, CueKind::kMoveLeft, CueKind::kShowTarget));
}

TEST(Offers, AGhostWhoseImageIsBlurredGoesAndNoLikeOneComes) {
  OfferBench bench;
  bench.Slide(140, 60);
  bench.quality[kRight] = {2.4, 70, 0};
  bench.Slide(60, 10);
  EXPECT_LT(bench.Rest(10, 10), 1);
  EXPECT_THAT(bench.guide.State().notice.text, HasSubstr("the right image is blurred"));
  const KnownBench known = bench.Known(bench.Last<SolveRequest>());
  EXPECT_FALSE(known.Admits(bench.ghost));
  EXPECT_TRUE(known.Admits(bench.LeftOfGhost(100)));
}

TEST(Offers, ABlurredFirstPairIsCuedOneWayAndThenTheOther) {
  const RigPreset& preset = PresetNamed("low");
  Guide guide(GuideOptionsFor(preset));
  Random random(1);
  const PerCamera<View> views =
      ProjectPoints(preset.rig, TargetPoints(preset.target), HomePose(preset), 0.01, random);
  double blur_px = 9;  // Moving away cures it.
  for (int frame = 0; frame < 150 && guide.State().stage == Stage::kFree; ++frame) {
    const CueKind cue = guide.State().cue.kind;
    ASSERT_NE(cue, CueKind::kBlurred);
    blur_px += cue == CueKind::kMoveCloser ? 0.1 : cue == CueKind::kMoveAway ? -0.1 : 0;
    guide.OnFrame(
        {frame * kFrameS,
         {Detection{views[kLeft], preset.target}, Detection{views[kRight], preset.target}},
         {ViewQuality{blur_px, 70, 0}, ViewQuality{blur_px, 70, 0}}});
  }
  EXPECT_EQ(guide.State().stage, Stage::kStoring);
}

TEST(Offers, ATiltWithNoGhostAndNoRoomBacksOffFirst) {
  const RigPreset& preset = PresetNamed("frame");
  GuideBench bench(preset);
  bench.guide = Guide(GuideOptionsFor(preset));
  const Pose start = HomePose(preset) * Pose{Matrix3d::Identity(), {0, 0, 17}};
  bench.Show(start);
  bench.guide.OnCommand(Command::kCapture);
  bench.guide.OnStored({{1, bench.AsDetected(bench.guide.State().views)}});
  SolveAnswer no_ghost;
  no_ghost.revision = bench.Asked();
  bench.guide.OnAnswer(no_ghost);
  VirtualOperator person(preset, {}, start, 1);
  EXPECT_THAT(bench.Follow(person), HasSubstr("Move closer"));
  EXPECT_EQ(bench.guide.State().stage, Stage::kStoring);
  EXPECT_LT(person.Holding().BlockedS(), 4);
}

TEST(Offers, GhostsStayInsideWhatWasSwept) {
  GuideBench bench(PresetNamed("low"));
  GuideOptions options = GuideOptionsFor(bench.preset);
  options.sweep = true;
  bench.guide = Guide(options);
  const Pose home = HomePose(bench.preset);
  // Holding still at first does not end the sweep.
  for (int frame = 0; frame < 60; ++frame) bench.Show(home);
  for (int frame = 0; frame < 120; ++frame) {
    const double phase = 2 * kPi * frame / 120;
    bench.Show(Shifted(home, {80 * std::sin(phase), 80 * std::sin(2 * phase), 0}));
    ASSERT_EQ(bench.guide.State().cue.kind, CueKind::kSweep);
  }
  for (int frame = 0; frame < 50; ++frame) bench.Show(home);
  ASSERT_EQ(bench.Stores(), 1);
  bench.guide.OnStored({{1, {}}});
  const KnownBench known =
      std::get<SolveRequest>(bench.guide.TakeRequests().back())
          .survey->Known(options, *bench.calibration, home * TargetCentre(bench.preset.target));
  EXPECT_TRUE(known.Admits(Shifted(home, {40, 40, 0})));
  EXPECT_FALSE(known.Admits(Shifted(home, {0, 110, 0})));
  EXPECT_FALSE(known.Admits(Shifted(home, {0, 0, 40})));
}

}  // namespace ghostboard
