#include "app/ui/widgets/layout.h"
#include "core/guide/alignment.h"
#include "core/plan/pose_space.h"
#include "tests/support/guide_bench.h"

namespace ghostboard {
namespace {

/// A camera that is rolled clockwise by a quarter turn, as seen from behind, gives a picture that
/// needs turning clockwise too.
Pose RolledFromUpright(int quarter_turns) {
  return {RotationFromVector({0, 0, -kPi / 2 * quarter_turns}), Vector3d::Zero()};
}

}  // namespace

TEST(Guide, CuesBringTheOperatorToTheGhostUnderEveryRotationMirrorAndStanding) {
  // The operator knows only the room, which is that of the upright rig.
  const RigPreset room = WithoutSolids(PresetNamed("low"));
  const PoseSpace space(room.rig, room.target, {.depth_mm = room.depth_mm, .margin = 0.02});
  for (int combination = 0; combination < 128; ++combination) {
    const PerCamera<Orientation> orientations = {{{combination % 4, (combination & 16) != 0},
                                                  {combination / 4 % 4, (combination & 32) != 0}}};
    const Standing standing =
        combination < 64 ? Standing::kBehindCameras : Standing::kFacingCameras;
    const Pose left_from_room = RolledFromUpright(orientations[kLeft].quarter_turns);
    RigPreset mounted = room;
    mounted.rig.RightFromLeft() = RolledFromUpright(orientations[kRight].quarter_turns) *
                                  room.rig.RightFromLeft() * left_from_room.Inverse();
    Random random(combination);
    std::vector<Pose> poses;
    while (poses.size() < 2) {
      Placement placement = space.RandomPlacement(random);
      if (const std::optional<Pose> pose = space.Realise(placement)) poses.push_back(*pose);
    }
    GuideBench bench(mounted, Taking::kOffers, standing, orientations);
    bench.Answer(bench.Asked(), left_from_room * poses[0]);
    VirtualOperator person(room, {.top_speed = 0.15, .top_turn_deg_s = 20}, poses[1], combination);
    const std::string said = bench.Follow(person, left_from_room);
    EXPECT_EQ(bench.guide.State().stage, Stage::kStoring) << combination << ": " << said;

    // In each feed a step to the operator's right and down goes that way, unless it is mirrored.
    const std::vector<ImagePlace> feeds = PlaceFeeds(
        {0, 0, 1900, 900}, 10, {GuideOptionsFor(room).image_sizes, orientations, standing});
    const Vector3d middle = HomePose(room) * TargetCentre(room.target);
    const Vector3d step(standing == Standing::kFacingCameras ? -50 : 50, 50, 0);
    for (const int side : kSides) {
      const auto on_screen = [&](const Vector3d& point) {
        return feeds[side].OnScreen(Project(
            mounted.rig.cameras[side], mounted.rig.camera_from_rig[side] * left_from_room * point));
      };
      EXPECT_GT((on_screen(middle + step).x - on_screen(middle).x) *
                    (orientations[side].mirrored ? -1 : 1),
                50)
          << combination;
      EXPECT_GT(on_screen(middle + step).y - on_screen(middle).y, 50) << combination;
    }
  }
}

TEST(Guide, OffersAnEasierPoseToAStuckOperatorAndThenGivesIt) {
  GuideBench bench(PresetNamed("low"));
  const Pose ghost = HomePose(bench.preset);
  bench.Answer(bench.Asked(), ghost);
  const auto stay_away_until = [&](double time_s) {
    while (bench.time_s < time_s) bench.Show(Shifted(ghost, {60, 0, 0}));
  };
  stay_away_until(10);
  EXPECT_FALSE(bench.guide.State().easier_in_s);
  stay_away_until(15);
  EXPECT_NEAR(bench.guide.State().easier_in_s.value(), 5, 0.3);
  stay_away_until(21);
  const SolveRequest request = std::get<SolveRequest>(bench.guide.TakeRequests().back());
  EXPECT_EQ(request.ease, 1);

  const auto tilt_deg = [&](int ease) {
    SolveRequest eased = request;
    eased.ease = ease;
    const Pose pose =
        SolveAndPlan(GuideOptionsFor(bench.preset), eased, {}).plan.value().left_from_target;
    return Degrees(
        AngleBetween(pose.rotation.col(2),
                     MeanLineOfSight(bench.preset.rig, pose * TargetCentre(bench.preset.target))));
  };
  EXPECT_LT(tilt_deg(1), 32);
  EXPECT_LT(tilt_deg(2), 22);
}

}  // namespace ghostboard
