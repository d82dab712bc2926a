#include <fmt/core.h>
#include <opencv2/imgcodecs.hpp>

#include "core/detect/pixels/grey_image.h"
#include "core/exchange/undistortion.h"
#include "core/image/image_file.h"
#include "core/report/html.h"
#include "core/solve/judgement.h"
#include "core/target/target_spec.h"
#include "core/verify/verify_images.h"
#include "core/workspace/output_guard.h"
#include "tests/support/corner_table.h"
#include "tests/support/drawn_rig.h"
#include "tests/support/process.h"

// Input that could end in a confident wrong answer, or in a lost file.

namespace ghostboard {
namespace {

/// Of a print whose columns are longer than drawn by that factor.
Observations OfStretchedPrint(const RigPreset& preset, double factor) {
  std::vector<Vector3d> points = TargetPoints(preset.target);
  const double middle = TargetCentre(preset.target).y();
  for (Vector3d& point : points) point.y() = middle + factor * (point.y() - middle);
  Observations observations = RandomObservations(preset, 14, 0, 1);
  Random random(1);
  const std::vector<Pose> poses = RandomPoses(preset, 14, random);
  for (int i = 0; i < Count(poses); ++i)
    observations.pairs[i].views = ProjectPoints(preset.rig, points, poses[i], 0.03, random);
  std::erase_if(observations.pairs, [&](const ObservedPair& pair) {
    return std::min(pair.views[kLeft].size(), pair.views[kRight].size()) < points.size();
  });
  return observations;
}

Outcome CalibrateTable(const Path& table, const RigPreset& preset,
                       const std::vector<std::string>& more) {
  const ImageSize size = preset.rig.cameras[kLeft].size;
  std::vector<std::string> arguments = {"calibrate",
                                        "--points",
                                        table,
                                        "--target",
                                        TargetSpec(preset.target),
                                        "--image-size",
                                        fmt::format("{}x{}", size.width, size.height)};
  std::ranges::copy(more, std::back_inserter(arguments));
  return RunGhostboard(arguments);
}

}  // namespace

TEST(Outputs, NeverReplaceAnInputAnImageOrAReadOnlyFile) {
  const Scratch scratch;
  const RigPreset preset = SmallRig();
  const Path table = scratch / "corners.vnl";
  const Path known = scratch / "known.json";
  const Path image = scratch / "photograph.png";
  const Path locked = scratch / "locked.json";
  WriteCornerTable(table, RandomObservations(preset, 6, 0.05, 1));
  ASSERT_EQ(CalibrateTable(table, preset, {"-o", known}).exit_code, 0);
  WriteLosslessImage(image, cv::Mat1b::zeros(8, 8));
  ReplaceFile(locked, "kept");
  std::filesystem::permissions(locked, std::filesystem::perms::owner_read);
  std::filesystem::create_hard_link(table, scratch / "link");
  CreateFolder(scratch / "w");
  ReplaceFile(scratch / "w/workspace.json", "{}");
  ReplaceFile(scratch / "video.mp4", "frames");

  const auto expect_kept = [](const Path& file, const char* cause, const auto& run) {
    const std::string before = ReadFile(file, 1 << 24);
    const Outcome outcome = run();
    EXPECT_EQ(outcome.exit_code, 1) << file;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
    EXPECT_EQ(ReadFile(file, 1 << 24), before);
  };
  for (const auto& entry : {std::pair(table, "being read"), std::pair(known, "being read"),
                            std::pair(scratch / "link", "being read"), std::pair(image, "an image"),
                            std::pair(locked, "read-only"),
                            std::pair(scratch / "w/workspace.json", "part of a workspace")}) {
    expect_kept(entry.first, entry.second, [&] {
      return CalibrateTable(table, preset, {"--intrinsics", known, "-o", entry.first});
    });
  }
  WritePairs(scratch / "test", {{cv::Mat1b::zeros(8, 8), cv::Mat1b::zeros(8, 8)}});
  const Path read = scratch / "test/0001_0.png";
  expect_kept(read, "an image", [&] {
    return RunGhostboard({"verify", known, scratch / "test", "--report", read});
  });
  const Path video = scratch / "video.mp4";
  expect_kept(video, "being read", [&] {
    return RunGhostboard(
        {"guide", "--left", video, "--target", "chess:9x6:20mm", "--record", video});
  });
  EXPECT_THAT(ErrorOf([&] { ReplaceFile(locked, "new"); }), HasSubstr("read-only"));
  EXPECT_THAT(ErrorOf([&] {
                GuardOutputs({scratch / "new", scratch / "./new"});
              }),
              HasSubstr("same file"));
}

TEST(StretchedPrint, GivesBothPitchesAndAMeasuredRowOrColumnFixesTheScale) {
  const RigPreset preset = SmallRig();
  const Target& target = preset.target;
  for (const double factor : {1.005, 1.09}) {
    const Observations observations = OfStretchedPrint(preset, factor);
    const Calibration unmeasured = Calibrate(observations, {.hold_out = false});
    const std::string said =
        FindingText(unmeasured.findings,
                    factor > 1.01 ? FindingCode::kScaleInDoubt : FindingCode::kStretchedTarget);
    ASSERT_THAT(said, AllOf(HasSubstr("along the rows"), HasSubstr("--measured-row")));
    const auto pitch_after = [&](const std::string& words) {
      return std::stod(said.substr(said.find(words) + words.size()));
    };
    EXPECT_NEAR(pitch_after("rows and ") / pitch_after("comes out at "), factor, 5e-4);
    const Scratch scratch;
    WriteCornerTable(scratch / "corners.vnl", observations);
    for (const std::string& measured :
         {fmt::format("--measured-row={}mm", (target.columns - 1) * target.pitch_mm),
          fmt::format("--measured-column={}mm", factor * (target.rows - 1) * target.pitch_mm)}) {
      const Outcome outcome =
          CalibrateTable(scratch / "corners.vnl", preset, {measured, "-o", scratch / "c.json"});
      ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
      const Calibration calibration = ReadCalibration(scratch / "c.json");
      EXPECT_NEAR(calibration.rig.BaselineMm() / preset.rig.BaselineMm(), 1, 5e-4) << measured;
      EXPECT_EQ(FindingIn(calibration, FindingCode::kScaleInDoubt), nullptr);
    }
  }
}

TEST(Telecentric, IsNamedAndNeverReadyToMeasure) {
  const RigPreset preset = SmallRig();
  Random random(1);
  const std::vector<Pose> poses = RandomPoses(preset, 14, random);
  Observations observations = ObservePoses(preset.rig, preset.target, poses, 0, random);
  const Vector3d middle = HomePose(preset) * TargetCentre(preset.target);
  for (int i = 0; i < Count(poses); ++i) {
    for (const int side : kSides) {
      const Camera& camera = preset.rig.cameras[side];
      const Pose camera_from_left = preset.rig.camera_from_rig[side];
      for (ImagePoint& point : observations.pairs[i].views[side]) {
        const Vector3d at = camera_from_left * (poses[i] * TargetPoint(preset.target, point.id));
        point.pixel = camera.size.At(0.5, 0.5) + 0.8 * camera.fx / middle.z() * at.head<2>() +
                      Vector2d(random.Normal(0.03), random.Normal(0.03));
      }
    }
  }
  const Calibration calibration = Calibrate(observations, {.hold_out = false});
  EXPECT_THAT(FindingText(calibration.findings, FindingCode::kNoPerspective),
              HasSubstr("telecentric"));
  EXPECT_EQ(Judge(calibration, std::nullopt).grade, Grade::kDoubtful);
}

TEST(Telecentric, IsNamedAlsoWhereNoRigIsFound) {
  const Rig rig = DrawnRig();
  for (int seed = 1; seed <= 3; ++seed) {
    Random random(seed);
    Observations observations{ParseTargetSpec("chess:9x6:15mm"), {{800, 600}, {800, 600}}, {}};
    const std::vector<Vector3d> points = TargetPoints(observations.target);
    for (int i = 0; i < 14; ++i) {
      const Pose pose{
          RotationFromVector(
              {random.Uniform(-0.5, 0.5), random.Uniform(-0.6, 0.3), random.Uniform(-0.3, 0.3)}),
          {random.Uniform(-110, -10), random.Uniform(-70, 0), random.Uniform(560, 640)}};
      ObservedPair& pair = observations.pairs.emplace_back();
      for (int id = 0; id < 2 * Count(points); ++id) {
        const Vector3d at = rig.camera_from_rig[id % 2] * (pose * points[id / 2]);
        pair.views[id % 2].push_back(
            {id / 2, at.head<2>() / 0.375 +
                         Vector2d{400 + random.Normal(0.01), 300 + random.Normal(0.01)}});
      }
    }
    std::string said;
    const std::string error = ErrorOf([&] {
      said = FindingText(Calibrate(observations, {.hold_out = false}).findings,
                         FindingCode::kNoPerspective);
    });
    EXPECT_THAT(said + error, HasSubstr("telecentric")) << seed;
  }
}

TEST(MixedFolder, IsCheckedOnItsSpecimenWhichShowsALaterBump) {
  const RigPreset preset = SmallRig();
  RigPreset bumped = preset;
  bumped.rig.RightFromLeft() = Pose{RotationFromVector({Radians(0.05), 0, 0}), Vector3d::Zero()} *
                               preset.rig.RightFromLeft();
  Random random(1);
  const Scratch scratch;
  const auto save = [&](const char* series, const std::vector<Stereo<cv::Mat>>& pairs) {
    for (int i = 0; i < 2 * Count(pairs); ++i)
      WriteLosslessImage(scratch / fmt::format("{}-{:04}_{}.tif", series, i / 2, i % 2),
                         pairs[i / 2][i % 2]);
  };
  save("run1", Photographs(preset, RandomPoses(preset, 5, random)));
  save("run2", SpecimenPhotographs(bumped, {{}}));
  const Verification result = VerifyImages({preset.rig}, ImagesInFolder(scratch.Folder()));
  EXPECT_FALSE(result.target);
  EXPECT_EQ(Judge(result).grade, Grade::kDoubtful);
  EXPECT_THAT(result.notes, testing::Contains(HasSubstr("5 pairs of a target")));
  // One pair of images outweighs a film of the test.
  for (const auto& file : std::filesystem::directory_iterator(scratch.Folder())) {
    if (file.path().filename().string().starts_with("run1")) remove(file.path());
  }
  ReplaceFile(scratch / "film.mp4", "a film");
  EXPECT_THAT(VerifyImages({preset.rig}, ImagesInFolder(scratch.Folder())).notes,
              testing::Contains(HasSubstr("not film.mp4")));
  EXPECT_THAT(ErrorOf([&] { GuardOutputs({scratch / "film.mp4"}); }), HasSubstr("is a recording"));
}

TEST(OddImages, KeepTheirPolarityAndScale) {
  const Scratch scratch;
  WriteLosslessImage(scratch / "a.tif", cv::Mat1w(8, 8, 1000));
  std::string bytes = ReadFile(scratch / "a.tif", 1 << 20);
  // The tag 262, one short, which says that 0 is black.
  const std::size_t entry = bytes.find(std::string("\x06\x01\x03\0\x01\0\0\0\x01", 9));
  ASSERT_NE(entry, std::string::npos);
  EXPECT_EQ(ReadImage(scratch / "a.tif").at<std::uint16_t>(3, 3), 1000);
  bytes[entry + 8] = 0;
  ReplaceFile(scratch / "b.tif", bytes);
  EXPECT_EQ(ReadImage(scratch / "b.tif").at<std::uint16_t>(3, 3), 64535);
  // The tag 284 becomes 274, which says that the first row is the lowest.
  WriteLosslessImage(scratch / "d.tif", cv::Mat1b({2, 1}, {1, 2}));
  bytes = ReadFile(scratch / "d.tif", 1 << 20);
  bytes.replace(bytes.find(std::string("\x1C\x01\x03\0", 4)), 9,
                std::string("\x12\x01\x03\0\x01\0\0\0\x04", 9));
  ReplaceFile(scratch / "d.tif", bytes);
  EXPECT_EQ(ReadImage(scratch / "d.tif").at<std::uint8_t>(0, 0), 2);

  const Camera camera = SmallRig().rig.cameras[kLeft];
  cv::Mat1f frame(camera.size.height, camera.size.width, 0.25F);
  frame(0, 0) = std::numeric_limits<float>::infinity();
  EXPECT_EQ(ToGrey(frame).at<std::uint16_t>(200, 200), 65535);
  WriteLosslessImage(scratch / "c.tif", UndistortImage(frame, camera));
  EXPECT_NEAR(ReadImage(scratch / "c.tif").at<float>(200, 200), 0.25, 1e-5);
  // A brighter pixel elsewhere in the next frame changes nothing here.
  frame(400, 500) = 7;
  EXPECT_NEAR(UndistortImage(frame, camera).at<float>(200, 200), 0.25, 1e-5);
}

TEST(RightCause, IsNamedForFoldersAndForTooManyFreePoints) {
  const Scratch scratch;
  const std::vector<Stereo<cv::Mat>> pairs(1, {cv::Mat1b::zeros(8, 8), cv::Mat1b::zeros(8, 8)});
  const Path deep = scratch / "run [2]/b/c/d/e/f";
  CreateFolder(deep);
  WritePairs(deep, pairs);
  EXPECT_THAT(ErrorOf([&] { ImagesInFolder(scratch.Folder()); }), HasSubstr("within 4 folders"));
  EXPECT_EQ(Count(ImagesOfCameras({deep / "*_0.png", deep / "*_1.png"}).pairs), 1);

  Observations observations = RandomObservations(SmallRig(), 3, 0.05, 1);
  observations.target.columns = observations.target.rows = 100;
  EXPECT_THAT(ErrorOf([&] { Calibrate(observations, {.models = {.shape = ShapeModel::kFree}}); }),
              HasSubstr("10000 points"));
  EXPECT_EQ(Escaped("20 \xB5m, 3 \xC2\xB5m, \xE2\x82"), "20 &#181;m, 3 \xC2\xB5m, &#226;&#130;");
}

}  // namespace ghostboard
