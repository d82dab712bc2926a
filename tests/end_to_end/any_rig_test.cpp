#include "core/exchange/export.h"
#include "core/exchange/import.h"
#include "core/geometry/shape_error.h"
#include "core/sim/virtual_rig.h"
#include "core/solve/calibrate.h"
#include "core/workspace/workspace.h"
#include "tests/support/containers.h"
#include "tests/support/drawn_rig.h"
#include "tests/support/fixtures.h"
#include "tests/support/many_cameras.h"
#include "tests/support/process.h"

// The commands, on rigs of other than two cameras.

namespace ghostboard {
namespace {

/// Prints the pixel of (10, 20, 600) in each camera of each export, by that program's own
/// conventions.
constexpr const char* kReadMany = R"(
import sys, tomllib, cv2, mrcal, numpy as np, yaml
folder, point = sys.argv[1], np.array([10., 20, 600])
def show(r, t, k, d):
    print(*cv2.projectPoints(point, np.array(r), np.array(t), np.reshape(k, (3, 3)), np.array(d))[0].ravel())
for name, c in tomllib.load(open(folder + "/anipose/calibration.toml", "rb")).items():
    if name != "metadata": show(c["rotation"], c["translation"], c["matrix"], c["distortions"])
pose = np.eye(4)
for c in yaml.safe_load(open(folder + "/kalibr/camchain.yaml")).values():
    pose = np.array(c.get("T_cn_cnm1", np.eye(4))) @ pose
    fx, fy, cx, cy = c["intrinsics"]
    show(cv2.Rodrigues(pose[:3, :3])[0], 1000 * pose[:3, 3], [fx, 0, cx, 0, fy, cy, 0, 0, 1], c["distortion_coeffs"])
for i in range(4):
    m = mrcal.cameramodel(f"{folder}/mrcal/cam{i}.cameramodel")
    print(*mrcal.project(mrcal.transform_point_rt(m.extrinsics_rt_fromref(), point), *m.intrinsics()))
for i, row in enumerate(np.loadtxt(folder + "/matchid/transforms.csv", delimiter=",", skiprows=1)):
    c, r = yaml.safe_load(open(f"{folder}/ros/cam{i}.yaml")), row[1:10].reshape(3, 3).T
    show(cv2.Rodrigues(r)[0], -r @ row[10:], c["camera_matrix"]["data"], c["distortion_coefficients"]["data"])
)";

}  // namespace

TEST(AnyRig, IsExportedWholeOrByItsOverlappingPairs) {
  const Rig rig = RingRig({0, 20, 180, 200});
  const Scratch scratch;
  ReplaceFile(scratch / "rig.json", LoadedRigJson({rig}));
  for (const ExportTarget& target : kExportTargets)
    ASSERT_EQ(RunGhostboard({"export", scratch / "rig.json", "--to", target.name, "-o",
                             scratch / target.name})
                  .exit_code,
              0)
        << target.name;
  const Outcome read = Process({"/usr/bin/python3", "-c", kReadMany, scratch.Folder()}).Wait();
  ASSERT_EQ(read.exit_code, 0) << read.err;
  std::istringstream pixels(read.out);
  for (int i = 0; i < 16; ++i) {
    Vector2d theirs;
    ASSERT_TRUE(pixels >> theirs.x() >> theirs.y());
    EXPECT_LT(
        (theirs - Project(rig.cameras[i % 4], rig.camera_from_rig[i % 4] * Vector3d(10, 20, 600)))
            .norm(),
        1e-5)
        << i;
  }
  for (const char* format : {"dice", "opencorr", "matchid", "opencv"}) {
    EXPECT_LT(WorstDifferencePx(PairOf(rig, {2, 3}), Import(scratch / format / "cam2-cam3").rig),
              1e-5)
        << format;
    EXPECT_FALSE(std::filesystem::exists(scratch / format / "cam0-cam2"));
  }
}

TEST(AnyRig, TriangulatesByTheCamerasThatSeeEachPoint) {
  const Rig rig = RingRig({0, 20, -20});
  const Scratch scratch;
  ReplaceFile(scratch / "rig.json", LoadedRigJson({rig}));
  std::string table = "u0,v0,u1,v1,u2,v2\n";
  for (const CameraSet seers : {0b111, 0b110, 0b010}) {
    for (const int side : rig.Sides()) {
      const Vector2d pixel =
          Project(rig.cameras[side], rig.camera_from_rig[side] * Vector3d(10, 20, 590));
      table += (seers[side] ? fmt::format("{},{}", pixel.x(), pixel.y()) : ",") +
               (side < 2 ? "," : "\n");
    }
  }
  ReplaceFile(scratch / "matches.csv", table);
  EXPECT_THAT(RunGhostboard({"triangulate", scratch / "rig.json", scratch / "matches.csv"}).out,
              testing::ContainsRegex("\n(10.0000000,20.0000000,590.0000000,-?0.00000\n){2},,,\n"));
}

TEST(AnyRig, SingleCamerasServeAsTheIntrinsicsOfALaterRig) {
  const Rig truth = RingRig({0, 20});
  const Scratch scratch;
  for (const int side : kSides) {
    ReplaceFile(scratch / fmt::format("{}.json", side),
                CalibrationJson(
                    Calibrate(ObserveWith(Rig({truth.cameras[side]}), "chess:9x6:18mm", 40, side),
                              {.hold_out = false})));
  }
  const LoadedRig given =
      ImportIntrinsics((scratch / "0.json").string() + "," + (scratch / "1.json").string());
  ASSERT_TRUE(given.belief);
  const Calibration rig =
      Calibrate(ObserveWith(truth, "chess:9x6:18mm", 4, 5), {.intrinsics = GivenBy(given)});
  EXPECT_TRUE(std::ranges::none_of(rig.findings, IsWarning));
  EXPECT_EQ(rig.rig.cameras[kRight].fx, Import(scratch / "1.json").rig.cameras[0].fx);
  EXPECT_LT(ShapeDifferenceUm(rig.rig, truth, rig.volume), 2 * rig.shape_error_um);
  EXPECT_GT(rig.budget_um[Source::kGivenIntrinsics], 0.3 * rig.shape_error_um);
}

TEST(AnyRig, OneRealCameraIsCalibratedCheckedComparedAndExported) {
  const Scratch scratch;
  for (int i = 0; i < Count(OpenCvPairs()); ++i) {
    const Path half = scratch / (i % 2 == 0 ? "even" : "odd");
    CreateFolder(half);
    std::filesystem::copy(OpenCvPairs()[i][kLeft], half);
  }
  for (const std::string half : {"even", "odd"}) {
    EXPECT_THAT(RunGhostboard({"calibrate", "--camera", scratch / half, "--target=chess:9x6:25mm",
                               "-o", scratch / (half + ".json")})
                    .out,
                AllOf(testing::ContainsRegex("fx +53[2-6]"), HasSubstr("Ray error")));
  }
  const Path even = scratch / "even.json";
  EXPECT_THAT(RunGhostboard({"verify", even, scratch / "odd"}).out,
              HasSubstr("The calibration holds"));
  EXPECT_THAT(RunGhostboard({"compare", even, scratch / "odd.json"}).out, HasSubstr("They agree"));
  EXPECT_EQ(RunGhostboard({"report", even, "-o", scratch / "a.html"}).exit_code, 0);
  for (const ExportTarget& target : kExportTargets) {
    const Outcome outcome =
        RunGhostboard({"export", even, "--to", target.name, "-o", scratch / target.name});
    EXPECT_EQ(outcome.exit_code, target.holds == RigSizes::kTwo ? 1 : 0) << outcome.err;
  }
  for (const Stereo<Path>& pair : OpenCvPairs()) {
    CreateFolder(scratch / "both");
    for (const Path& file : pair) std::filesystem::copy(file, scratch / "both");
  }
  EXPECT_THAT(RunGhostboard({"verify", even, scratch / "both"}).err,
              HasSubstr("are of 2 cameras, and not of 1"));
  EXPECT_THAT(RunGhostboard({"triangulate", even, even}).err,
              HasSubstr("One camera cannot triangulate"));
}

TEST(AnyRig, IsCalibratedFromRecordingsThatStartApart) {
  const RigPreset preset = SmallRig();
  Random random(1);
  std::array<Frames, 3> films;
  RigPreset other = preset;
  other.rig.RightFromLeft().translation.y() += 30;
  const std::vector<Pose> poses = RandomPoses(preset, 10, random);
  const std::array pairs = {Photographs(preset, poses), Photographs(other, poses)};
  const Scratch scratch;
  for (const int side : {0, 1, 2}) {
    for (const Stereo<cv::Mat>& pair : pairs[side / 2])
      films[side].insert(films[side].end(), 2, pair[std::min(side, 1)]);
    films[side].erase(films[side].begin(), films[side].begin() + (side == 2 ? 4 : 0));
    WriteRecording(scratch / fmt::format("cam{}.cine", side), films[side]);
  }
  const auto calibrate = [&](const std::vector<std::string>& sources) {
    return CalibrateImages(ImagesOfCameras(sources), TargetSpec(preset.target));
  };
  const Calibration all =
      calibrate({scratch / "cam0.cine", scratch / "cam1.cine", scratch / "cam2.cine"});
  EXPECT_NEAR(all.rig.BaselineMm({1, 2}), 30, 0.5);
  EXPECT_THAT(FindingText(all.findings, FindingCode::kSequenceOffset),
              HasSubstr("cam2.cine starts 4 frames after"));
  EXPECT_NEAR(calibrate({scratch / "cam0.cine"}).rig.cameras[0].fx, preset.rig.cameras[0].fx, 2);
}

TEST(AnyRig, KeepsItsWorkspaceWhichIsCalibratedPlannedAndHandedOver) {
  for (const int count : {1, 3}) {
    const Scratch scratch;
    const RigPreset preset = SmallRig();
    RigPreset other = preset;
    other.rig.RightFromLeft().translation.y() += 30;
    Random random(1);
    const std::vector<Pose> poses = RandomPoses(preset, 5, random);
    const std::array pairs = {Photographs(preset, poses), Photographs(other, poses)};
    const WorkspaceIdentity identity{preset.target, std::vector(count, preset.rig.cameras[0].size),
                                     ""};
    {
      Workspace workspace(scratch / "w", identity);
      PairShift shift;
      for (ImageShift& own : shift) own.terms(0, 0) = 20;
      for (int index = 0; index < Count(poses); ++index)
        workspace.StorePair({pairs[0][index][0], pairs[0][index][1], pairs[1][index][1]}, shift);
      workspace.RetractPair(5);
    }
    EXPECT_EQ(CamerasWith(Workspace(scratch / "w", identity).LoadPair(1)), AllCameras(count));
    EXPECT_THAT(ErrorOf([&] {
                  Workspace(scratch / "w", {preset.target, ImageSizes(preset.rig), ""});
                }),
                HasSubstr("another folder"));
    const Path result = scratch / "rig.json";
    const Outcome outcome = RunGhostboard(
        {"calibrate", scratch / "w", "--target", TargetSpec(preset.target), "-o", result});
    ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
    const Calibration calibration = ReadCalibration(result);
    EXPECT_EQ(calibration.rig.CameraCount(), count);
    EXPECT_EQ(calibration.pairs_used, 4);
    EXPECT_NEAR(calibration.rig.cameras.back().cx, preset.rig.cameras[count / 2].cx + 20, 4);
    for (const char* criterion : {"shape", "trace"})
      EXPECT_THAT(RunGhostboard({"plan", result, "--criterion", criterion}).out,
                  HasSubstr(count == 1 ? "Ray error: " : "Shape error: "));
    EXPECT_EQ(
        RunGhostboard({"export", scratch / "w", "--to", "images", "-o", scratch / "out"}).exit_code,
        0);
    EXPECT_EQ(Count(ListImages(scratch / "out", 100)), 4 * count);
  }
}

TEST(AnyRig, OptionsForEachCameraHaveToBeAsManyAsTheCameras) {
  for (const auto& [option, words] : {std::pair("--rotate=90,0", "2 values for 3 cameras"),
                                      {"--trigger=free,free", "2 values for 3 cameras"},
                                      {"--mirror=3", "numbered 0 to 2"},
                                      {"--left=d", "excludes"}}) {
    const Outcome outcome = RunGhostboard(
        {"guide", "--camera=a", "--camera=b", "--camera=c", "--target=chess:9x6:25mm", option});
    EXPECT_EQ(outcome.exit_code, 2);
    EXPECT_THAT(outcome.err, HasSubstr(words));
  }
}

}  // namespace ghostboard
