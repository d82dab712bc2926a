#include "core/sim/true_rig.h"

#include "core/geometry/common_view.h"
#include "core/result/rig_json.h"
#include "core/sim/truth_file.h"
#include "tests/support/fixtures.h"

namespace ghostboard {
namespace {

RigPreset LabWith(std::string_view flaws) {
  RigPreset preset = PresetNamed("lab");
  preset.flaws = ParseFlaws(flaws);
  return preset;
}

/// The RMS, on each coordinate, of what a rig observes less what an ideal one does, over many
/// pairs at one pose.
Stereo<double> DeparturePx(const RigPreset& preset, const Pose& pose, double noise_px) {
  constexpr int kRigs = 60;
  Random random(1);
  const PerCamera<View> ideal =
      ProjectPoints(preset.rig, TargetPoints(preset.target), pose, 0, random);
  Stereo<double> squared{};
  for (int seed = 0; seed < kRigs; ++seed) {
    const PerCamera<View> views = TrueRig(preset, seed).Observe(pose, noise_px, random);
    for (const int side : kSides) {
      for (int i = 0; i < Count(ideal[side]); ++i)
        squared[side] += (views[side].at(i).pixel - ideal[side][i].pixel).squaredNorm();
    }
  }
  for (double& value : squared) value = std::sqrt(value / (2 * kRigs * preset.target.PointCount()));
  return squared;
}

}  // namespace

TEST(FlawList, NamesFlawsToHaveOrToLeaveOut) {
  EXPECT_EQ(ParseFlaws("all"), Flaws());
  EXPECT_EQ(ParseFlaws("none"), Flaws::None());
  EXPECT_THAT(FlawNames(ParseFlaws("Lag, print")), testing::ElementsAre("print", "lag"));
  EXPECT_THAT(FlawNames(ParseFlaws("no-print,no-lag")),
              testing::ElementsAre("lens", "flex", "defocus", "motion"));
  EXPECT_EQ(ParseFlaws("all,no-flex"), ParseFlaws("no-flex"));
  for (const char* text : {"", "lens,", "no-", "no-all", "blur"})
    EXPECT_THAT(ErrorOf([&] { ParseFlaws(text); }), HasSubstr("no flaw called")) << text;
}

TEST(FlawList, IsWholeInPresetsAndEmptyInARigMadeByHand) {
  for (const RigPreset& preset : RigPresets()) EXPECT_EQ(preset.flaws, Flaws()) << preset.name;
  EXPECT_EQ(SmallRig().flaws, Flaws::None());
}

TEST(WaveField, HasTheStatedCovariance) {
  constexpr int kFields = 2000;
  Vector3d products = Vector3d::Zero();
  for (int seed = 0; seed < kFields; ++seed) {
    const WaveField field(2, 100, Random(seed));
    const Vector2d here = field.At({500, 300});
    products += Vector3d(here.squaredNorm() / 2, here.dot(field.At({560, 380})) / 2, here.prod());
  }
  EXPECT_NEAR(products[0] / kFields, 4, 0.3);
  EXPECT_NEAR(products[1] / kFields, 4 * std::exp(-0.5), 0.3);
  EXPECT_NEAR(products[2] / kFields, 0, 0.3);
}

TEST(TrueTarget, HasTheStatedSizesInProportionToItsOwn) {
  for (const double size : {1.0, 3.0}) {
    const Target target = Scaled(PresetNamed("lab").target, size);
    const std::vector<Vector3d> drawn = TargetPoints(target);
    const TrueTarget bent(target, {.point_um = 0}, Random(1));
    const std::vector<Vector3d> points = bent.Points();
    const auto [low, high] =
        std::ranges::minmax(points, {}, [](const Vector3d& p) { return p.z(); });
    EXPECT_NEAR(high.z() - low.z(), 0.04 * size, 1e-9);
    EXPECT_NEAR((points[9].x() - points[0].x()) / drawn[9].x(), 1.0003, 1e-9);
    // The rows hold 99 of the 147 parts of the points' variance.
    EXPECT_NEAR(bent.Scale(), 1 + 0.0003 * 99 / 147, 1e-7);
    EXPECT_NEAR(bent.FlexMm(), 0.004 * size, 1e-9);

    const std::vector<Vector3d> rough = TrueTarget(target, {}, Random(1)).Points();
    double squared = 0;
    for (int id = 0; id < Count(points); ++id) squared += (rough[id] - points[id]).squaredNorm();
    EXPECT_NEAR(std::sqrt(squared / (3 * Count(points))), 0.005 * size, 0.001 * size);
  }
}

TEST(TrueRig, EachFlawAloneMovesThePointsThatItShould) {
  const Pose home = HomePose(PresetNamed("lab"));
  const auto departure = [&](const char* flaw) { return DeparturePx(LabWith(flaw), home, 0); };
  for (const char* flaw : {"none", "defocus", "motion"})
    EXPECT_THAT(departure(flaw), testing::Each(testing::Lt(1e-9))) << flaw;
  EXPECT_THAT(departure("lens"), testing::Each(testing::DoubleNear(0.06 / std::sqrt(2), 0.007)));
  // A millimetre is 4.4 px across the view, and 0.9 px along the target's normal.
  EXPECT_THAT(departure("print"), testing::Each(testing::DoubleNear(0.05, 0.01)));
  EXPECT_THAT(departure("flex"), testing::Each(testing::DoubleNear(0.003, 0.001)));
  EXPECT_THAT(departure("lag"),
              testing::ElementsAre(testing::Lt(1e-9), testing::DoubleNear(0.01, 0.003)));
}

TEST(TrueRig, NoiseGrowsAwayFromThePlaneOfFocus) {
  const Pose home = HomePose(PresetNamed("lab"));
  const Pose near{.rotation = home.rotation, .translation = home.translation - Vector3d(0, 0, 100)};
  EXPECT_NEAR(DeparturePx(LabWith("defocus"), home, 1)[kLeft], 1, 0.03);
  EXPECT_NEAR(DeparturePx(LabWith("defocus"), near, 1)[kLeft], 1.22, 0.04);
  EXPECT_NEAR(DeparturePx(LabWith("none"), near, 1)[kLeft], 1, 0.03);
}

TEST(TrueRig, LiveFlexIsSmoothAndOfTheStatedSize) {
  constexpr int kFrames = 6000;
  const TrueRig truth(PresetNamed("lab"), 1);
  double squared = 0;
  for (int frame = 0; frame < kFrames; ++frame) {
    const Vector3d flex = truth.FlexAt(frame / 15.0);
    squared += flex.squaredNorm() / 3;
    ASSERT_LT((truth.FlexAt((frame + 1) / 15.0) - flex).norm(), 0.004);
  }
  EXPECT_NEAR(std::sqrt(squared / kFrames), 0.004, 0.0005);
}

TEST(TrueRig, ShapeErrorCountsTheFieldButNotThePrintsScale) {
  const RigPreset& lab = PresetNamed("lab");
  const Volume volume = {lab.volume_depth_mm};
  EXPECT_LT(TrueRig(LabWith("none"), 1).ShapeErrorUm(lab.rig, volume), 1e-3);
  EXPECT_GT(TrueRig(LabWith("lens"), 1).ShapeErrorUm(lab.rig, volume), 15);

  const TrueRig misprinted(LabWith("print"), 1);
  Rig at_drawn_size = lab.rig;
  at_drawn_size.RightFromLeft().translation /= misprinted.Print().Scale();
  EXPECT_LT(misprinted.ShapeErrorUm(at_drawn_size, volume), 1e-3);
  EXPECT_TRUE(std::isinf(misprinted.ShapeErrorUm(lab.rig, {{1, 2}})));
}

TEST(TruthFile, HoldsEnoughToProjectTheTruePoints) {
  const TrueRig truth(PresetNamed("lab"), 5);
  const Json json = ParseJson(TruthJson(truth), "truth");
  const JsonField root(json, "truth");
  const Rig rig = RigFromJson(root);
  const Pose pose = HomePose(truth.Preset());
  const Vector3d point = root["target_points_mm"].Items(70)[13].Numbers(3);
  const Vector2d ideal = Project(rig.cameras[kRight], rig.RightFromLeft() * (pose * point));
  Vector2d pixel = ideal;
  for (const JsonField& field : root["lens_fields"].Items(2)[kRight].Items()) {
    const Vector6d wave = field.Numbers(6);
    const double phase = wave.head<2>().dot(ideal);
    pixel += wave.segment<2>(2) * std::cos(phase) + wave.tail<2>() * std::sin(phase);
  }
  Random random(1);
  const PerCamera<View> views = truth.Observe(HeldTarget{.left_from_target = pose}, 0, random);
  EXPECT_LT((views[kRight][13].pixel - pixel).norm(), 1e-6);
}

TEST(TruthFile, GivesAResumedWorkspaceItsFlawsAgain) {
  const Scratch scratch;
  const RigPreset& lab = PresetNamed("lab");
  const std::string first = TruthJson(SettleTruth(scratch.Folder(), lab, ParseFlaws("no-lag"), -1));
  EXPECT_EQ(TruthJson(SettleTruth(scratch.Folder(), lab, std::nullopt, 2)), first);
  EXPECT_THAT(ErrorOf([&] { SettleTruth(scratch.Folder(), lab, Flaws(), 2); }),
              HasSubstr("other flaws: lens, print, flex, defocus and motion"));
  EXPECT_EQ(ReadTextFile(scratch / "truth.json"), first);

  ReplaceFile(scratch / "truth.json", JsonText(RigToJson(lab.rig)));
  EXPECT_EQ(SettleTruth(scratch.Folder(), lab, std::nullopt, 2).Preset().flaws, Flaws::None());
  ReplaceFile(scratch / "truth.json", R"({"flaw_sizes": {"lens_px": -1}})");
  EXPECT_THAT(ErrorOf([&] { SettleTruth(scratch.Folder(), lab, std::nullopt, 2); }),
              HasSubstr("lens_px"));
}

}  // namespace ghostboard
