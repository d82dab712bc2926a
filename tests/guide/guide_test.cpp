#include "core/guide/alignment.h"
#include "core/plan/pose_space.h"
#include "tests/support/guide_bench.h"

namespace ghostboard {

TEST(Guide, CuesAloneBringTheOperatorToTheGhostFrom100Starts) {
  std::vector<double> seconds;
  for (int seed = 0; seed < 100; ++seed) {
    const RigPreset preset = WithoutSolids(RigPresets()[seed % 4]);
    const Standing standing = seed % 8 < 4 ? Standing::kBehindCameras : Standing::kFacingCameras;
    Random random(seed);
    const PoseSpace space(preset.rig, preset.target, {.depth_mm = preset.depth_mm, .margin = 0.03});
    std::vector<Pose> poses;  // On the boundary of the reach, where planned poses are.
    while (poses.size() < 2) {
      Placement placement = space.RandomPlacement(random);
      if (const std::optional<Pose> pose = space.Realise(placement)) poses.push_back(*pose);
    }
    GuideBench bench(preset, Taking::kOffers, standing);
    bench.Answer(bench.Asked(), poses[0]);
    VirtualOperator person(preset, {}, poses[1], seed);
    const std::string said = bench.Follow(person);
    EXPECT_EQ(bench.guide.State().stage, Stage::kStoring) << "seed " << seed << ": " << said;
    const Pose held = person.Holding().TargetPose();
    const Pose ghost = NearestEquivalent(preset.target, poses[0], held);
    EXPECT_LT(Misalign(preset.rig, preset.target, held, ghost, {}, Tolerance::kLoose).Worst(), 1.5)
        << "seed " << seed;
    seconds.push_back(bench.time_s);
  }
  std::cout << "Simulated seconds a pose: median " << Median(seconds) << ", longest "
            << std::ranges::max(seconds) << "\n";
}

TEST(Guide, WordsSayWhatTheTargetHasToDo) {
  const RigPreset& preset = PresetNamed("low");
  const Pose ghost = HomePose(preset);
  const Vector3d centre = TargetCentre(preset.target);
  const auto words = [&](const Pose& live, Standing standing) {
    GuideBench bench(preset, Taking::kOnePairAPose, standing);
    bench.Answer(bench.Asked(), ghost);
    bench.Show(live);
    return CueWords(bench.guide.State().cue.kind) + " " + CueAmount(bench.guide.State().cue);
  };
  const auto turned = [&](const Vector3d& degrees) {
    const Matrix3d rotation = RotationFromVector(Radians(1) * degrees);
    return ghost * Pose{rotation, centre - rotation * centre};
  };
  const Pose to_the_left = Shifted(ghost, -60 * ghost.rotation.col(0));
  EXPECT_EQ(words(to_the_left, Standing::kBehindCameras), "Move right 60 mm");
  EXPECT_EQ(words(to_the_left, Standing::kFacingCameras), "Move left 60 mm");
  EXPECT_EQ(words(Shifted(ghost, {0, 50, 0}), Standing::kFacingCameras), "Move up 50 mm");
  EXPECT_EQ(words(Shifted(ghost, 100 * ghost.rotation.col(2)), Standing::kBehindCameras),
            "Move closer to the cameras 100 mm");
  // The first point is on the top edge and on the left edge.
  ASSERT_GT(turned({-20, 0, 0}).translation.z(), ghost.translation.z());
  EXPECT_EQ(words(turned({-20, 0, 0}), Standing::kBehindCameras),
            "Tilt the top edge to the cameras 20°");
  ASSERT_GT(turned({0, 20, 0}).translation.z(), ghost.translation.z());
  EXPECT_EQ(words(turned({0, 20, 0}), Standing::kBehindCameras),
            "Turn the left edge to the cameras 20°");
  EXPECT_EQ(words(turned({0, 20, 0}), Standing::kFacingCameras),
            "Turn the right edge to the cameras 20°");
  EXPECT_EQ(words(turned({0, 0, 15}), Standing::kBehindCameras), "Rotate anticlockwise 15°");
  EXPECT_EQ(words(turned({0, 0, 180}), Standing::kBehindCameras), "Hold still ");
}

TEST(Guide, TheCueDoesNotFlickerBetweenNearEqualErrors) {
  GuideBench bench(PresetNamed("low"));
  const Pose ghost = HomePose(bench.preset);
  bench.Answer(bench.Asked(), ghost);
  for (int frame = 0; frame < 20; ++frame) {
    bench.Show(Shifted(ghost, frame % 2 == 0 ? Vector3d(-56, -50, 0) : Vector3d(-50, -56, 0)));
    EXPECT_EQ(bench.guide.State().cue.kind, CueKind::kMoveRight);
  }
}

TEST(Guide, CapturesOnlyWhenAlignedAndStill) {
  GuideBench bench(PresetNamed("low"));
  const Pose ghost = HomePose(bench.preset);
  bench.Answer(bench.Asked(), ghost);
  for (int frame = 0; frame < 40; ++frame) bench.Show(Shifted(ghost, {40, 0, 0}));
  for (int frame = 0; frame < 40; ++frame)
    bench.Show(Shifted(ghost, {frame % 2 == 0 ? 3.0 : -3.0, 0, 0}));
  EXPECT_EQ(bench.guide.State().stage, Stage::kAlign);
  for (int frame = 0; frame < 15; ++frame) bench.Show(ghost);
  EXPECT_EQ(bench.guide.State().stage, Stage::kStoring);
  EXPECT_EQ(bench.Stores(), 1);
  // Nothing counts as captured until the disk has it.
  bench.guide.OnNotStored("The disk is full.");
  EXPECT_EQ(bench.guide.State().pairs, 4);
  EXPECT_EQ(bench.guide.State().notice.text, "Not captured. The disk is full.");
}

TEST(Guide, AcceptsAPoseThatGivesMostOfThePlannedGain) {
  for (const double share : {0.8, 0.95}) {
    GuideBench bench(PresetNamed("low"));
    bench.share_of_gain = [&](const Pose&) { return share; };
    const Pose ghost = HomePose(bench.preset);
    bench.Answer(bench.Asked(), ghost);
    for (int frame = 0; frame < 20; ++frame) bench.Show(Shifted(ghost, {80, 0, 0}));
    EXPECT_EQ(bench.guide.State().stage, Stage::kAlign);
    for (int frame = 0; frame < 20; ++frame) bench.Show(Shifted(ghost, {25, 0, 0}));
    EXPECT_EQ(bench.guide.State().stage, share > 0.9 ? Stage::kStoring : Stage::kAlign);
  }
}

TEST(Guide, GivesUpAPoseAtWhichTheTargetIsNotDetected) {
  GuideBench bench(PresetNamed("low"));
  const Pose ghost = HomePose(bench.preset);
  bench.Answer(bench.Asked(), ghost);
  bench.Show(Shifted(ghost, {20, 0, 0}));
  for (int frame = 0; frame < 100; ++frame) bench.guide.OnFrame({bench.time_s += kFrameS, {}});
  const std::vector<Request> requests = bench.guide.TakeRequests();
  ASSERT_EQ(Count(requests), 1);
  EXPECT_EQ(std::get<SolveRequest>(requests[0]).avoid.at(0).translation, ghost.translation);
}

TEST(Guide, DoesNotAskAgainForAPoseWhosePairWasDropped) {
  GuideBench bench(PresetNamed("low"));
  const Pose ghost = HomePose(bench.preset);
  bench.Answer(bench.Asked(), ghost);
  for (int frame = 0; frame < 30; ++frame) bench.Show(ghost);
  bench.guide.OnStored({{9, {}}});
  Calibration without = *bench.calibration;
  without.dropped_pairs = {{"0009", "blurred"}};
  bench.calibration = std::make_shared<const Calibration>(without);
  bench.Answer(bench.Asked(), ghost);
  EXPECT_FALSE(bench.guide.State().ghost);
  EXPECT_EQ(Count(std::get<SolveRequest>(bench.guide.TakeRequests().at(0)).avoid), 1);
}

TEST(Guide, StartsAfreshWhenEveryPoseHasBeenSkipped) {
  GuideBench bench(PresetNamed("low"));
  bench.Answer(bench.Asked(), HomePose(bench.preset));
  bench.guide.OnCommand(Command::kSkip);
  bench.guide.OnAnswer(
      {bench.Asked(), bench.calibration, std::nullopt, {{1.0}, {}}, "No pose.", true});
  EXPECT_TRUE(std::get<SolveRequest>(bench.guide.TakeRequests().at(0)).avoid.empty());
}

TEST(Guide, NeverShowsAStalePlan) {
  GuideBench bench(PresetNamed("low"));
  const Pose stale = HomePose(bench.preset);
  const Pose fresh = Shifted(stale, {50, 0, 0});
  int revision = bench.Asked();
  bench.Answer(revision, stale);
  for (const Command command : {Command::kSkip, Command::kUndo, Command::kCapture}) {
    for (int frame = 0; frame < 2; ++frame) bench.Show(Shifted(stale, {0, 80, 0}));
    ASSERT_TRUE(bench.guide.State().ghost);
    bench.guide.OnCommand(command);
    EXPECT_FALSE(bench.guide.State().ghost);
    if (command == Command::kCapture) bench.guide.OnStored({{9, {}}});
    const int old_revision = std::exchange(revision, bench.Asked());
    bench.Answer(old_revision, stale);
    bench.Show(stale);
    EXPECT_FALSE(bench.guide.State().ghost);
    EXPECT_EQ(bench.guide.State().stage, Stage::kSolving);
    bench.Answer(revision, fresh);
    EXPECT_LT((bench.guide.State().ghost.value().translation - fresh.translation).norm(), 1e-9);
  }
}

TEST(Guide, AnUndoDuringACaptureUndoesThatCapture) {
  GuideBench bench(PresetNamed("low"));
  bench.Answer(bench.Asked(), HomePose(bench.preset));
  bench.Show(HomePose(bench.preset));
  bench.guide.OnCommand(Command::kCapture);
  bench.guide.OnCommand(Command::kUndo);
  bench.guide.OnStored({{9, {}}});
  EXPECT_EQ(bench.guide.State().pairs, 4);
  const std::vector<Request> requests = bench.guide.TakeRequests();
  EXPECT_EQ(std::get<RetractRequest>(requests[requests.size() - 2]).number, 9);
  EXPECT_EQ(Count(std::get<SolveRequest>(requests.back()).observations.pairs), 4);
}

TEST(Guide, TellsATiltFromAMoveWithNothingKnownOfTheCameras) {
  const RigPreset& preset = PresetNamed("low");
  Random random(1);
  const auto views = [&](const Pose& pose) {
    return ProjectPoints(preset.rig, TargetPoints(preset.target), pose, 0.1, random);
  };
  const Pose home = HomePose(preset);
  EXPECT_LT(TiltDifferenceDeg(preset.target, views(home),
                              views(Shifted(home, {80, -60, 100}) *
                                    Pose{RotationFromVector({0, 0, 0.4}), Vector3d::Zero()})),
            6);
  EXPECT_NEAR(TiltDifferenceDeg(
                  preset.target, views(home),
                  views(home * Pose{RotationFromVector({Radians(30), 0, 0}), Vector3d::Zero()})),
              30, 3);
}

}  // namespace ghostboard
