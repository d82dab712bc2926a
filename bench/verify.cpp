// The check on the specimen: on a real one with three calibrations, and on a rendered plate in
// rigid motion with a true and some spoiled ones.

#include <fmt/core.h>

#include "bench/benchmarks.h"
#include "core/base/text.h"
#include "core/exchange/import.h"
#include "core/geometry/common_view.h"
#include "core/sim/speckle_plate.h"
#include "core/sim/virtual_camera.h"
#include "core/solve/calibrate.h"
#include "core/verify/verify_images.h"

namespace ghostboard::verify_bench {
namespace {

void OnTheRealSpecimen(const Path& data) {
  const Calibration ours = Calibrate(
      ObserveImages(ImagesInFolder(data / "dic-dots"), {.kind = TargetKind::kDots, .pitch_mm = 7})
          .observations);
  fmt::print(
      "| Calibration | Matches | RMS px | Offset px | Scatter px | Corrected RMS px | Noise floor "
      "x, y, z µm |\n"
      "|---|---|---|---|---|---|---|\n");
  for (const LoadedRig& loaded : {Import(data / "dic-speckle/vic3d.xml"),
                                  Import(data / "dic-speckle/dice.xml"), LoadedRig{ours.rig}}) {
    const Verification result = VerifyImages(loaded, ImagesInFolder(data / "dic-speckle"));
    const EpipolarCheck& first = result.First();
    const Vector3d noise_um = 1000 * result.NoiseFloorMm().value();
    fmt::print("| {} | {} | {:.3f} | {:.3f} | {:.4f} | {:.3f} | {:.2f}, {:.2f}, {:.2f} |\n",
               loaded.format, first.matches.size(), first.rms_px, first.offset_px, first.scatter_px,
               result.correction.after.rms_px, noise_um.x(), noise_um.y(), noise_um.z());
  }
}

void OnARenderedPlate(const RigPreset& preset) {
  const TrueRig truth(preset, 1);
  const SpecklePlate plate(preset, 1);
  const std::array<Pose, 4> motions = {
      Pose(), Pose{Matrix3d::Identity(), {20, 0, 0}}, Pose{Matrix3d::Identity(), {0, 0, 40}},
      Pose{RotationFromVector({0.05, -0.1, 0.3}), Vector3d::Zero()}};
  std::array<Stereo<cv::Mat>, motions.size()> pairs;
  for (const int side : kSides) {
    const VirtualCamera empty(truth, side, {}, side);
    VirtualCamera camera = empty;
    for (int i = 0; i < Count(motions); ++i) {
      camera.SetBackdrop(
          empty.WithSpecimen(plate, preset.rig.camera_from_rig[side] * plate.Home() * motions[i]));
      pairs[i][side] = camera.Photograph(std::nullopt);
    }
  }

  fmt::print(
      "\n| Calibration | Shape error µm | Systematic px | 20 mm sideways µε | 40 mm away µε | "
      "Turned 18° µε | Verdict |\n"
      "|---|---|---|---|---|---|---|\n");
  const auto row = [&](const char* name, int parameter, double change) {
    const Rig rig = WithParameters(
        preset.rig, RigParameters(preset.rig) +
                        change * Eigen::VectorXd::Unit(ParameterCount(preset.rig), parameter));
    SpecimenChecker checker({rig}, "0", pairs[0]);
    Verification result = checker.Result();
    fmt::print("| {} | {:.0f} | {:.3f} |", name, truth.ShapeErrorUm(rig, {preset.volume_depth_mm}),
               result.First().systematic_px);
    for (int i = 1; i < Count(pairs); ++i)
      fmt::print(
          " {:.0f} |",
          result.pairs.emplace_back(checker.Follow("", pairs[i])).motion->deformation.strain_ue);
    fmt::print(" {} |\n", Judge(result).headline);
  };
  const int left = IntrinsicsOffset(preset.rig, kLeft);
  row(preset.flaws.lens_px > 0 ? "True, but for the lens field" : "True", 0, 0);
  row("Pitched by 0.005°", 0, Radians(0.005));
  row("Stereo angle off by 0.02°", 1, Radians(0.02));
  row("Stereo angle off by 0.1°", 1, Radians(0.1));
  row("Left fx off by 0.2 %", left, 0.002 * preset.rig.cameras[kLeft].fx);
  row("Left k1 off by 0.01", left + kPinholeCount, 0.01);
}

}  // namespace

void Main(const Arguments& /*given*/) {
  if (const Path data = Path(GHOSTBOARD_SOURCE_DIR) / "../shared/data"; exists(data))
    OnTheRealSpecimen(data);
  // Only without the field is there a true calibration, which must not raise an alarm.
  RigPreset ideal = PresetNamed("low");
  ideal.flaws = Flaws::None();
  OnARenderedPlate(ideal);
  OnARenderedPlate(PresetNamed("low"));
}

}  // namespace ghostboard::verify_bench
