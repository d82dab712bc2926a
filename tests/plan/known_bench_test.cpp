#include "core/plan/known_bench.h"

#include "core/plan/clearance.h"
#include "core/plan/planner.h"
#include "core/plan/travel.h"
#include "tests/support/fixtures.h"

namespace ghostboard {
namespace {

/// At the bench "open", whose view is 300 mm wide.
struct Room {
  [[nodiscard]] Pose At(const Vector3d& place_mm, const Vector3d& turn_deg = {0, 0, 0}) const {
    return RoomPose(preset) * Pose{RotationFromVector(Radians(1) * turn_deg), place_mm} *
           Pose{Matrix3d::Identity(), -TargetCentre(preset.target)};
  }

  RigPreset preset = PresetNamed("open");
  KnownBench bench{{preset.target, RoomPose(preset).rotation, 300},
                   {preset.rig, preset.target, 300}};
};

}  // namespace

TEST(KnownBench, TakesATiltThatStopsForAWallBehind) {
  Room room;
  const Pose stopped = room.At({0, 0, 0}, {0, 20, 0});
  room.bench.space.AddVisit(stopped);
  Vector6d turning = Vector6d::Zero();
  turning.tail<3>() = RoomPose(room.preset).rotation.col(1);
  room.bench.space.AddContact(stopped, turning);
  EXPECT_FALSE(room.bench.Admits(room.At({0, 0, 0}, {-35, 0, 0})));
  EXPECT_FALSE(room.bench.Admits(room.At({30, 30, 30})));
  EXPECT_TRUE(room.bench.Admits(room.At({0, 0, -35}, {0, 35, 0})));
}

TEST(KnownBench, AdmitsNoPoseBehindAWallThatWasPassedRoundUntilTheWayIsClear) {
  Room room;
  FreeSpace& space = room.bench.space;
  const Pose beyond = room.At({0, -150, 70});
  const Pose stopped = room.At({0, 0, 0});
  for (const Pose& visit : {room.At({0, -130, 70}), stopped}) space.AddVisit(visit);
  Vector6d away = Vector6d::Zero();
  away.head<3>() = RoomPose(room.preset).rotation.col(2);
  space.AddContact(stopped, away);
  EXPECT_TRUE(space.Holds(beyond, 1));
  EXPECT_FALSE(space.IsOpenTo(beyond));
  space.AddVisit(room.At({0, -150, 0}));
  EXPECT_TRUE(space.IsOpenTo(beyond));
  space.CloseWalls(room.At({0, 0, -30}));
  EXPECT_FALSE(space.Holds(beyond, 1));
}

TEST(KnownBench, KeepsOutOfGlareBlindSpotsAndDefocus) {
  Room room;
  Visibility& visibility = room.bench.visibility;
  visibility.AddVisit(room.At({0, 0, 0}, {15, 0, 0}), Seeing::kGood);
  visibility.AddVisit(room.At({0, 0, 0}, {25, 0, 0}), Seeing::kGlaring);
  EXPECT_FALSE(room.bench.Admits(room.At({-40, 30, 0}, {30, 0, 0})));
  EXPECT_TRUE(room.bench.Admits(room.At({-40, 30, 0}, {17, 0, 0})));

  ASSERT_TRUE(room.bench.Admits(room.At({55, 0, 0})));
  for (const double row : {400, 500, 600}) visibility.AddBlindSpot(kRight, {1100, row});
  EXPECT_FALSE(room.bench.Admits(room.At({55, 0, 0})));
  EXPECT_TRUE(room.bench.Admits(room.At({0, 0, 0})));

  // Seen only from 585 to 615 mm, the blur is foreseen beyond.
  Random random(1);
  std::vector<BlurSample> samples(200);
  for (BlurSample& sample : samples) {
    sample.depth_mm = random.Uniform(585, 615);
    sample.blur_px = std::hypot(0.9, 30 * (600 / sample.depth_mm - 1)) + random.Normal(0.03);
  }
  const DepthOfField focus(samples);
  EXPECT_NEAR(focus.BlurPx(660), 2.87, 0.15);
  visibility.SetFocus(kLeft, focus, 1.6);
  EXPECT_FALSE(room.bench.Admits(room.At({0, 0, 40})));
  EXPECT_TRUE(room.bench.Admits(room.At({0, 0, 10})));
}

TEST(Planner, MakesAShorterRouteWhenTimeHasAPrice) {
  const RigPreset preset = SmallRig();
  const Calibration calibration =
      Calibrate(RandomObservations(preset, 4, 0.05, 1), {.hold_out = false});
  const Travel travel(calibration, calibration.pairs.back().left_from_target);
  const auto seconds = [&](double price_per_s) {
    PlanOptions options{Criterion::kShape, ReachOf(calibration)};
    options.price_per_s = price_per_s;
    return travel.LeastDetour({}, travel.PlaceOf(PlanPoses(calibration, options).left_from_target))
        .seconds;
  };
  EXPECT_LT(seconds(0.2), 0.7 * seconds(0));
}

TEST(WeightedTrace, NeverFallsByMoreThanItsValue) {
  const WeightedTrace criterion(Vector2d(1, -0.2).asDiagonal().toDenseMatrix(),
                                Eigen::MatrixXd::Identity(2, 2));
  EXPECT_THAT(criterion.Fall(Vector2d(100, 0)) / criterion.Value(),
              AllOf(testing::Gt(0.99), testing::Lt(1)));
}

TEST(Clearance, IsReadInAnyUnitAndRefusedWhenThereIsNone) {
  EXPECT_EQ(ParseClearance("8cm: 0").before_mm, 80);
  for (const char* text : {"15", "0:0", "-5:20", "1:2:3"})
    EXPECT_THAT(ErrorOf([&] { ParseClearance(text); }), HasSubstr("80:15")) << text;
}

}  // namespace ghostboard
