#include "tests/support/fixtures.h"

#include <fmt/core.h>

#include "core/geometry/common_view.h"
#include "core/image/image_file.h"
#include "core/sim/speckle_plate.h"

namespace ghostboard {

std::string ErrorOf(const std::function<void()>& call) {
  try {
    call();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

std::string FindingText(const std::vector<Finding>& findings, FindingCode code) {
  std::string text;
  for (const Finding& finding : findings) {
    if (finding.code == code) text += finding.message;
  }
  return text;
}

Camera DistortingCamera(LensModel lens) {
  Intrinsics all;
  all << 620, 615, 410, 290, -0.28, 0.09, 0.002, -0.003, -0.004, 0.05, 0.02, 0.003;
  if (lens == LensModel::kFisheye) all.head<8>() << 330, 332, 410, 290, -0.03, 0.01, -0.004, 0.001;
  if (lens == LensModel::kRadial1) all[4] = -0.12;
  Intrinsics used = Intrinsics::Zero();
  for (const int index : UsedIntrinsics(lens)) used[index] = all[index];
  Camera camera = IdealCamera({800, 600}, lens, 1);
  camera.SetParameters(used);
  return camera;
}

RigPreset SmallRig() {
  const Camera camera{{640, 480}, LensModel::kBrown4, 900, 902, 325, 236, {-0.15, 0.1}};
  return {"small",
          {{camera, camera}, {RotationFromVector({0.01, 0.25, -0.01}), {-150, 2, 20}}},
          {.kind = TargetKind::kChessboard, .columns = 9, .rows = 6, .pitch_mm = 20},
          {500, 700},
          {560, 640}};
}

Observations RandomObservations(const RigPreset& preset, int pairs, double noise_px,
                                std::uint64_t seed) {
  Random random(seed);
  return ObservePoses(preset.rig, preset.target, RandomPoses(preset, pairs, random), noise_px,
                      random);
}

TrueRig LabRig(std::string_view flaws, std::uint64_t seed) {
  RigPreset preset = PresetNamed("lab");
  preset.flaws = ParseFlaws(flaws);
  return {preset, seed};
}

Observations LabObservations(const TrueRig& truth, int pairs, std::uint64_t seed) {
  Random random(seed);
  Observations observations = RandomObservations(truth.Preset(), 0, 0, 0);
  for (const Pose& pose : RandomPoses(truth.Preset(), pairs, random)) {
    observations.pairs.push_back(
        {std::to_string(observations.pairs.size() + 1), truth.Observe(pose, 0.02, random), {}});
  }
  return observations;
}

Path StoredFile(const std::string& name) {
  return Path(GHOSTBOARD_SOURCE_DIR) / "tests/stored" / name;
}

std::vector<Stereo<cv::Mat>> Photographs(const RigPreset& preset, const std::vector<Pose>& poses,
                                         const ImagingOptions& imaging) {
  std::vector<Stereo<cv::Mat>> pairs(poses.size());
  for (const int side : kSides) {
    VirtualCamera camera(preset.rig.cameras[side], preset.target, imaging, side);
    for (int i = 0; i < Count(poses); ++i)
      pairs[i][side] = camera.Photograph(preset.rig.camera_from_rig[side] * poses[i]);
  }
  return pairs;
}

std::vector<Stereo<cv::Mat>> SpecimenPhotographs(const RigPreset& preset,
                                                 const std::vector<Pose>& motions,
                                                 const ImagingOptions& imaging) {
  const SpecklePlate plate(preset, 1);
  std::vector<Stereo<cv::Mat>> pairs(motions.size());
  for (const int side : kSides) {
    VirtualCamera camera(preset.rig.cameras[side], preset.target, imaging, side);
    const VirtualCamera empty = camera;
    for (int i = 0; i < Count(motions); ++i) {
      camera.SetBackdrop(
          empty.WithSpecimen(plate, preset.rig.camera_from_rig[side] * plate.Home() * motions[i]));
      pairs[i][side] = camera.Photograph(std::nullopt);
    }
  }
  return pairs;
}

void WritePairs(const Path& folder, const std::vector<Stereo<cv::Mat>>& pairs) {
  CreateFolder(folder);
  for (int i = 0; i < Count(pairs); ++i) {
    for (const int side : kSides)
      WriteLosslessImage(folder / fmt::format("{:04}_{}.png", i + 1, side), pairs[i][side]);
  }
}

double WorstDifferencePx(const Rig& rig, const Rig& other) {
  double worst = -1;
  for (const Vector3d& point : CommonViewAtDepth(rig, ConvergenceDepthMm(rig), 15)) {
    for (const int side : kSides) {
      worst = std::max(worst, (Project(rig.cameras[side], rig.camera_from_rig[side] * point) -
                               Project(other.cameras[side], other.camera_from_rig[side] * point))
                                  .norm());
    }
  }
  EXPECT_GE(worst, 0) << "The rig has no common view";
  return worst;
}

double ViewError(const View& view, const Camera& camera, const Target& target,
                 const Pose& camera_from_target) {
  const std::vector<Vector3d> points = TargetPoints(target);
  double least = 1e9;
  for (const Symmetry& turn : RotationalSymmetries(target)) {
    double sum = 0;
    for (const ImagePoint& point : Renumbered(view, turn))
      sum += (Project(camera, camera_from_target * points[point.id]) - point.pixel).squaredNorm();
    least = std::min(least, std::sqrt(sum / Count(view)));
  }
  return least;
}

std::vector<Stereo<Path>> OpenCvPairs() {
  const Path folder = "/usr/share/doc/opencv-doc/examples/data";
  std::vector<Stereo<Path>> pairs;
  for (const int number : {1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 12, 13, 14}) {
    pairs.push_back({folder / fmt::format("left{:02}.jpg", number),
                     folder / fmt::format("right{:02}.jpg", number)});
  }
  return pairs;
}

Path SharedData(const std::string& name) {
  return Path(GHOSTBOARD_SOURCE_DIR).parent_path() / "shared" / "data" / name;
}

}  // namespace ghostboard
