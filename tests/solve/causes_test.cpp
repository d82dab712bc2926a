#include <fmt/core.h>
#include <unistd.h>

#include "core/observe/corner_table.h"
#include "core/solve/judgement.h"
#include "core/target/target_spec.h"
#include "tests/support/corner_table.h"
#include "tests/support/drawn_rig.h"

// Input that is easily refused by mistake, or blamed on something else.

namespace ghostboard {

TEST(Causes, OneMirroredCameraIsNamed) {
  for (const char* spec : {"chess:9x6:20mm", "dots:12x9:14mm:origin=2,1:arms=7,5"}) {
    RigPreset preset = SmallRig();
    preset.target = ParseTargetSpec(spec);
    for (const int side : kSides) {
      Observations observations = RandomObservations(preset, 10, 0.05, 1);
      for (ObservedPair& pair : observations.pairs) {
        for (ImagePoint& point : pair.views[side])
          point.pixel.x() = observations.image_sizes[side].width - 1 - point.pixel.x();
      }
      EXPECT_THAT(ErrorOf([&] { Calibrate(observations); }),
                  HasSubstr("mirrored against the other's"))
          << spec;
      // A wrong lens makes the views fit worse by themselves, as noise would.
      std::vector<Camera> wrong = preset.rig.cameras;
      for (Camera& camera : wrong) {
        camera.fx *= 1.3;
        camera.fy *= 1.3;
      }
      EXPECT_THAT(ErrorOf([&] { Calibrate(observations, {.intrinsics = {{wrong}}}); }),
                  HasSubstr("mirrored against the other's"))
          << spec;
    }
  }
}

TEST(Causes, ImagesThatWereNotTakenTogetherAreNamedAmongAnyNumberOfSingleOnes) {
  Observations observations = RandomObservations(SmallRig(), 26, 0.05, 1);
  const Observations other = RandomObservations(SmallRig(), 26, 0.05, 2);
  for (int i = 0; i < 26; ++i) {
    observations.pairs[i].views[kRight] = i < 10 ? other.pairs[i].views[kRight] : View();
    if (i >= 10) observations.pairs.push_back({"extra", {View(), other.pairs[i].views[kRight]}});
  }
  EXPECT_THAT(ErrorOf([&] { Calibrate(observations); }),
              HasSubstr("not taken together: in the 10 pairs"));
}

TEST(Causes, NoiseOnASmallTargetIsNotTakenForUnrelatedImages) {
  RigPreset preset = PresetNamed("paper");
  preset.target.pitch_mm = 5;
  const Calibration calibration = Calibrate(RandomObservations(preset, 20, 2, 1),
                                            {.intrinsics = GivenIntrinsics{preset.rig.cameras},
                                             .models = {LensModel::kBrown4, ShapeModel::kFlat},
                                             .hold_out = false});
  EXPECT_LT(
      CompareRelativePose(calibration.rig.RightFromLeft(), preset.rig.RightFromLeft()).rotation_deg,
      1);
}

TEST(Causes, ATableThatIsNumberedDownTheColumnsIsReadThatWay) {
  const RigPreset preset = SmallRig();
  const Target& target = preset.target;
  Observations observations = RandomObservations(preset, 8, 0.05, 1);
  const Calibration clean = Calibrate(observations);
  for (const int index : {1, 4, 5}) {
    View& view = observations.pairs[index].views[index % 2];
    for (ImagePoint& point : view)
      point.id = point.id % target.columns * target.rows + point.id / target.columns;
    std::ranges::sort(view, {}, &ImagePoint::id);
  }
  const Scratch scratch;
  WriteCornerTable(scratch / "corners.vnl", observations);
  const Reading reading =
      ReadCornerTable(scratch / "corners.vnl", target, observations.image_sizes);
  EXPECT_THAT(FindingText(reading.findings, FindingCode::kTargetLayout),
              HasSubstr("numbered down the columns"));
  EXPECT_NEAR(Calibrate(reading.observations).rig.BaselineMm(), clean.rig.BaselineMm(), 0.002);
}

TEST(Causes, AFolderThatMayNotBeReadIsNamed) {
  const Scratch scratch;
  CreateFolder(scratch / "locked");
  std::filesystem::permissions(scratch.Folder(), std::filesystem::perms::all);
  std::filesystem::permissions(scratch / "locked", std::filesystem::perms::none);
  // Permissions do not bind the superuser.
  constexpr uid_t kNobody = 65534;
  const uid_t user = geteuid();
  ASSERT_EQ(seteuid(user == 0 ? kNobody : user), 0);
  const std::string error = ErrorOf([&] { ImagesInFolder(scratch.Folder()); });
  ASSERT_EQ(seteuid(user), 0);
  std::filesystem::permissions(scratch / "locked", std::filesystem::perms::all);
  EXPECT_THAT(error, HasSubstr("Permission denied"));
}

TEST(OrdinaryInput, PixelsThatAreFarFromSquareGiveTheRig) {
  for (int seed = 1; seed <= 8; ++seed) {
    const RigPreset preset = SmallRig();
    const int axis = seed % 2;
    Observations observations = RandomObservations(preset, 10, 0.05, seed);
    for (ImageSize& size : observations.image_sizes) (axis == 0 ? size.width : size.height) /= 2;
    for (ObservedPair& pair : observations.pairs) {
      for (View& view : pair.views) {
        for (ImagePoint& point : view) point.pixel[axis] = (point.pixel[axis] - 0.5) / 2;
      }
    }
    const Rig rig = Calibrate(observations, {.hold_out = false}).rig;
    EXPECT_NEAR(rig.BaselineMm() / preset.rig.BaselineMm(), 1, 0.003) << seed;
    EXPECT_NEAR(rig.cameras[kLeft].fy / rig.cameras[kLeft].fx, axis == 0 ? 2 : 0.5, 0.01) << seed;
  }
}

TEST(OrdinaryInput, PairsInWhichTheTargetMovedStillCountForTheIntrinsics) {
  const RigPreset preset = SmallRig();
  Observations observations = RandomObservations(preset, 12, 0.05, 1);
  const Observations later = RandomObservations(preset, 12, 0.05, 2);
  Observations without = observations;
  for (const int index : {9, 6, 2}) {
    observations.pairs[index].views[kRight] = later.pairs[index].views[kRight];
    without.pairs.erase(without.pairs.begin() + index);
  }
  const Calibration calibration = Calibrate(observations);
  EXPECT_EQ(calibration.pairs_used, 9);
  EXPECT_EQ(Count(calibration.dropped_pairs), 3);
  EXPECT_EQ(Count(calibration.pairs), 15);
  EXPECT_THAT(FindingText(calibration.findings, FindingCode::kPairDropped),
              HasSubstr("still count for the intrinsics"));
  EXPECT_LT(calibration.shape_error_um, Calibrate(without).shape_error_um);
}

TEST(OrdinaryInput, NamesPairByAnyTwoWordsAndByTime) {
  const auto paired = [](const std::function<std::string(int, int)>& name) {
    std::vector<std::string> names;
    for (int i = 0; i < 24; ++i) {
      if (i != 7) names.push_back(name(i % 2, i / 2));
    }
    NamePairing pairing = PairNames(names);
    EXPECT_EQ(pairing.CompleteCount(), 11) << names[0];
    for (int i = 0; i < std::min(Count(pairing.pairs), 12); ++i)
      EXPECT_EQ(pairing.pairs[i], (PerCamera<std::string>{name(0, i), i == 3 ? "" : name(1, i)}));
    return pairing;
  };
  EXPECT_TRUE(paired([](int side, int i) {
                return fmt::format("{0}_images/{0}_{1:02}.png", side == 0 ? "thermal" : "visible",
                                   i);
              }).cameras_guessed);
  paired([](int side, int i) {
    return fmt::format("cam{}/{}.png", side,
                       1'700'000'000'000'000'000 + i * 1'000'000'000LL + side * 412'000LL);
  });
  paired([](int side, int i) {
    return fmt::format("{}/1700000{:03}.{:06}.png", SideName(side), 2 * i,
                       99'000 + side * 3000 + i);
  });
  paired([](int side, int i) {
    return fmt::format("{}_2024-05-01_12-30-{:02}.jpg", SideName(side), 5 * i + side * (i % 2));
  });
}

TEST(RealPhotographs, ThatLeaveTheCornersUncoveredSayWhereTheyHold) {
  SKIP_WITHOUT(SharedData("chess-fisheye"));
  const Calibration calibration =
      CalibrateImages(ImagesInFolder(SharedData("chess-fisheye")), "chess:9x6:25mm");
  const Judgement judgement = Judge(calibration, std::nullopt);
  EXPECT_NE(judgement.grade, Grade::kSound);
  EXPECT_THAT(
      judgement.reason,
      testing::ContainsRegex("In the region 4[0-9]+x3[0-9]+.* it is about [123][0-9][0-9] µm"));
}

TEST(RealPhotographs, OfARigThatChangedNameThePair) {
  const Path folder = SharedData("charuco-three-cameras");
  SKIP_WITHOUT(folder);
  for (const char* other : {"2", "3"}) {
    const Calibration calibration = CalibrateImages(ImagesOfCameras({folder / "1", folder / other}),
                                                    "charuco:20x20:4mm:marker=3.2mm:dict=4x4_1000");
    EXPECT_THAT(FindingText(calibration.findings, FindingCode::kRigBumped),
                HasSubstr("before pair cal13.jpg"));
  }
}

}  // namespace ghostboard
