// What a moving target costs, as measured from points with no rendering in between.

#include "core/geometry/pose_fit.h"
#include "core/guide/motion_meter.h"
#include "core/guide/trail.h"
#include "core/sim/hand.h"
#include "tests/support/fixtures.h"

namespace ghostboard {
namespace {

struct Timing {
  double lag_s = 0;
  double exposure_s = 0;
  double readout_s = 0;  ///< From the top row to the bottom.
};

/// A hand that rests, or moves in starts and stops, before two cameras at 15 frames a second.
struct Film {
  explicit Film(const Shake& shake = {}) : hand(preset, shake, HomePose(preset), random) {}

  Sighting Next(const Timing& timing, bool moves) {
    constexpr double kPxPerMm = 12.8;
    Vector6d velocity = Vector6d::Zero();
    if (moves) velocity.head<2>().setConstant(std::array{0, 9, 0, -9}[frames / 15 % 4]);
    hand.Carry(velocity, 1.0 / 15);
    Sighting sighting{++frames / 15.0, {}};
    for (const int side : kSides) {
      View& view = sighting.detections[side].view;
      sighting.detections[side].seen = preset.target;
      for (int id = 0; id < preset.target.PointCount(); ++id) {
        const auto pixel_at = [&](double ahead_s) {
          return Project(preset.rig.cameras[side], preset.rig.camera_from_rig[side] *
                                                       hand.TargetPose(ahead_s) *
                                                       TargetPoint(preset.target, id));
        };
        const double row_s = timing.readout_s > 0 ? timing.readout_s * pixel_at(0).y() / 1024 : 0;
        view.push_back({id, pixel_at(side * timing.lag_s + row_s) +
                                Vector2d(random.Normal(0.01), random.Normal(0.01))});
      }
      const double streak_px = velocity.norm() * kPxPerMm * timing.exposure_s;
      sighting.quality[side].blur_px = std::sqrt(1 + Square(streak_px) / 24) + random.Normal(0.01);
    }
    return sighting;
  }

  RigPreset preset = PresetNamed("triggered");
  Random random{1};
  Hand hand;
  int frames = 0;
};

MotionCosts CostsOf(const Timing& timing, const Shake& shake = {}) {
  Film film(shake);
  MotionMeter meter;
  // The calibration is a pixel or so off.
  Rig rig = film.preset.rig;
  rig.cameras[kRight].fy *= 1.001;
  rig.cameras[kRight].cy += 1;
  for (int frame = 0; frame < 150; ++frame)
    meter.Add(film.Next(timing, true), kSides, rig, film.preset.target);
  return meter.Costs().value();
}

}  // namespace

TEST(MotionMeter, FindsALagAnExposureAndARollingShutterThatNothingTellsOf) {
  const MotionCosts ideal = CostsOf({});
  EXPECT_LT(ideal.lag_s, 0.0002);
  EXPECT_LT(ideal.jitter_px, 0.01);
  EXPECT_LT(ideal.exposure_s, 0.005);
  EXPECT_LT(ideal.warp_s, 0.0002);
  EXPECT_THAT(CostsOf({.lag_s = -0.002}).lag_s, AllOf(testing::Gt(0.0016), testing::Lt(0.004)));
  EXPECT_GT(CostsOf({.lag_s = 0.025}).jitter_px, 0.5);
  EXPECT_THAT(CostsOf({.exposure_s = 0.03}).exposure_s,
              AllOf(testing::Gt(0.018), testing::Lt(0.033)));
  // In a view this small, a tremor would warp the target as much at rest.
  EXPECT_GT(CostsOf({.readout_s = 0.03}, {.tremor_mm = 0.02}).warp_s, 0.0005);
}

TEST(Trail, BringsTheViewsOfFreeRunningCamerasToOneInstant) {
  constexpr double kLagS = -0.025;
  Film film;
  Trail trail;
  std::vector<Sighting> sightings;
  double before = 0;
  double after = 0;
  for (int frame = 0; frame < 80; ++frame) {
    sightings.push_back(film.Next({.lag_s = kLagS}, false));
    sightings.back().delays_s[kRight] = kLagS;
    trail.Add(sightings.back(), SetOf(kSides));
    EXPECT_FALSE(trail.ShiftAt(sightings.back().time_s)) << "It needs the frames that follow.";
    if (frame < 20) continue;
    const Sighting& middle = sightings[frame - 10];
    const auto misfit = [&](const PairShift& shift) {
      return FitPairPose(film.preset.rig, TargetPoints(film.preset.target),
                         {shift[kLeft].Applied(middle.detections[kLeft].view),
                          shift[kRight].Applied(middle.detections[kRight].view)})
          ->rms_px;
    };
    before += misfit({}) / 60;
    after += misfit(trail.ShiftAt(middle.time_s).value()) / 60;
  }
  EXPECT_GT(before, 0.5);
  EXPECT_LT(after, 0.06);
}

}  // namespace ghostboard
