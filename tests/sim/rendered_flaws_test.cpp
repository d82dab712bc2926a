#include <opencv2/core.hpp>

#include "core/detect/detector.h"
#include "core/sim/tile_blur.h"
#include "tests/support/fixtures.h"

namespace ghostboard {
namespace {

/// Nearer than the plane of focus, tilted, moving and flexed.
HeldTarget InAHand(const TrueRig& truth) {
  const RigPreset& preset = truth.Preset();
  const Pose centre{.translation = TargetCentre(preset.target)};
  const Pose moved{.rotation = RotationFromVector({0.45, 0.2, 0.15}), .translation = {10, 5, -45}};
  return {.left_from_target = HomePose(preset) * centre * moved * centre.Inverse(),
          .velocity = Vector6d{{70, -40, 30, 0.1, 0.1, 0.2}},
          .flex_mm = truth.Print().FlexMm() * Vector3d(1, -1, 2)};
}

cv::Mat CleanImage(const TrueRig& truth, int side, const HeldTarget& held) {
  const ImagingOptions clean{
      .noise = 0, .lighting_ratio = 1, .backdrop = Backdrop::kPlain, .sixteen_bit = true};
  return VirtualCamera(truth, side, clean, 1).Photograph(truth.ShotOf(side, held));
}

/// The RMS distance from each point to the nearest of the other view, whatever their numbering.
double ApartPx(const View& view, const View& other) {
  double squared = 0;
  for (const ImagePoint& point : view) {
    double least = std::numeric_limits<double>::infinity();
    for (const ImagePoint& candidate : other)
      least = std::min(least, (candidate.pixel - point.pixel).squaredNorm());
    squared += least;
  }
  return std::sqrt(squared / Count(view));
}

/// The image of a point of light.
cv::Mat1f Spread(const BlurKernel& kernel) {
  cv::Mat1f image(41, 41, 0.0F);
  image(20, 20) = 1;
  BlurTiles(image, kLargestTilePx, [&](cv::Point) { return &kernel; });
  return image;
}

}  // namespace

TEST(TileBlur, SpreadsAPointIntoAnEvenDiscOrAStreakAboutItself) {
  const cv::Mat1f disc = Spread(BlurKernel::Disc(6));
  const cv::Mat1f streak = Spread(BlurKernel::Streak({12, -12}));
  for (const cv::Mat1f& image : {disc, streak}) {
    cv::Mat1f turned;
    cv::flip(image, turned, -1);
    EXPECT_NEAR(cv::sum(image)[0], 1, 1e-6);
    EXPECT_EQ(cv::norm(image, turned), 0);
  }
  for (const int x : {20, 22, 24}) EXPECT_NEAR(disc(21, x) * kPi * 36, 1, 0.05);
  EXPECT_EQ(disc(20, 28), 0);
  EXPECT_NEAR(streak(16, 24) / streak(20, 20), 1, 0.1);
  EXPECT_EQ(streak(24, 24), 0);
}

TEST(RenderedFlaws, PutTheCornersWhereTheyAreObserved) {
  const TrueRig truth(PresetNamed("lab"), 3);
  const HeldTarget held = InAHand(truth);
  Random random(1);
  const PerCamera<View> observed = truth.Observe(held, 0, random);
  for (const int side : kSides) {
    const View detected =
        DetectTarget(CleanImage(truth, side, held), truth.Preset().target, Effort::kPrecise).view;
    ASSERT_EQ(Count(detected), truth.Preset().target.PointCount());
    EXPECT_LT(ApartPx(detected, observed[side]), 0.01) << SideName(side);
  }
}

TEST(RenderedFlaws, EachAloneMovesTheCornersOrBlursThem) {
  struct Effect {
    const char* flaw;
    bool moves;
    bool blurs;
  };
  // Larger than by default, to stand clear of the detector's own error on a small image.
  const Flaws large{.lens_px = 0.3,
                    .bow_um = 400,
                    .point_um = 50,
                    .flex_um = 300,
                    .defocus_px = 2,
                    .exposure_ms = 25,
                    .lag_ms = 3};
  Detection ideal;
  for (const auto& [flaw, moves, blurs] :
       {Effect{"none", false, false}, Effect{"lens", true, false}, Effect{"print", true, false},
        Effect{"flex", true, false}, Effect{"lag", true, false}, Effect{"defocus", false, true},
        Effect{"motion", false, true}}) {
    SCOPED_TRACE(flaw);
    RigPreset preset = SmallRig();
    for (const FlawSize& size : kFlawSizes) {
      if (size.flaw == flaw) preset.flaws.*size.value = large.*size.value;
    }
    const TrueRig truth(preset, 1);
    const HeldTarget held = InAHand(truth);
    const Detection seen =
        DetectTarget(CleanImage(truth, kRight, held), preset.target, Effort::kPrecise);
    ASSERT_FALSE(seen.view.empty());
    if (ideal.view.empty()) ideal = seen;
    Random random(1);
    EXPECT_LT(ApartPx(seen.view, truth.Observe(held, 0, random)[kRight]), 0.02);
    EXPECT_EQ(ApartPx(seen.view, ideal.view) > 0.05, moves);
    EXPECT_EQ(seen.blur_px > 1.1 * ideal.blur_px, blurs);
  }
}

TEST(RenderedFlaws, DefocusFollowsTheDepthOfEachPartOfTheTarget) {
  RigPreset preset = SmallRig();
  const auto image = [&](double defocus_px, const HeldTarget& held) {
    preset.flaws.defocus_px = defocus_px;
    return CleanImage(TrueRig(preset, 1), kLeft, held);
  };
  // Tilted about its first row, which stays in focus.
  const Pose tilted = HomePose(preset) * Pose{.rotation = RotationFromVector({0.8, 0, 0})};
  const cv::Mat sharp = image(0, {.left_from_target = tilted});
  const cv::Mat blurred = image(3, {.left_from_target = tilted});
  const auto change_at = [&](int id) {
    const Vector2d pixel =
        Project(preset.rig.cameras[kLeft], tilted * TargetPoint(preset.target, id));
    const cv::Rect patch(static_cast<int>(pixel.x()) - 5, static_cast<int>(pixel.y()) - 5, 11, 11);
    return cv::norm(sharp(patch), blurred(patch));
  };
  EXPECT_GT(change_at(49), 4 * change_at(4));
}

}  // namespace ghostboard
