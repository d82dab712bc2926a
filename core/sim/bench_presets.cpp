#include "core/sim/bench_presets.h"

#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

struct BenchSizes {
  double view_mm = 0;
  double distance_mm = 0;
  double target_share = 0;  ///< The pattern's width, over the view's.
  /// The share of the distance, either way, at which the blur disc has a radius of 2 px.
  double depth_of_field = 0;
  const char* target = "chess:9x6:1mm";
};

/// Synchronised cameras of 1280x1024 px, 22° apart, at 10 frames a second.
RigPreset Bench(std::string name, const BenchSizes& sizes) {
  constexpr ImageSize kSize{.width = 1280, .height = 1024};
  const double focal_px = kSize.width * sizes.distance_mm / sizes.view_mm;
  const Camera left{.size = kSize,
                    .lens = LensModel::kBrown4,
                    .fx = focal_px,
                    .fy = focal_px,
                    .cx = 646,
                    .cy = 507,
                    .distortion = {-0.11, 0.09}};
  Camera right = left;
  right.cx = 631;
  right.cy = 518;
  right.distortion = {-0.1, 0.07};
  const Target unit = ParseTargetSpec(sizes.target);
  const auto depths = [&](double share) {
    return Interval{(1 - share) * sizes.distance_mm, (1 + share) * sizes.distance_mm};
  };
  return {
      .name = std::move(name),
      .rig = {{left, right}, Converging(22, sizes.distance_mm)},
      .target = Scaled(unit, sizes.target_share * sizes.view_mm / PatternBounds(unit).sizes().x()),
      .depth_mm = depths(0.12),
      .volume_depth_mm = depths(std::min(0.05, sizes.depth_of_field / 2)),
      .flaws = {.defocus_px = 0.2 / sizes.depth_of_field, .lag_ms = 0},
      .surroundings = {.frame_rate = 10, .entrance = 0.1},
      .depths_told = false};
}

std::vector<RigPreset> MakeBenches() {
  RigPreset frame = Bench(
      "frame", {.view_mm = 150, .distance_mm = 400, .target_share = 0.6, .depth_of_field = 0.06});
  frame.surroundings.solids = {{Vector3d(-200, -200, 18), Vector3d(200, 200, 60)}};

  // Grips above and below, and near the right camera a post that hides one side of its view.
  RigPreset grips = Bench(
      "grips", {.view_mm = 200, .distance_mm = 480, .target_share = 0.4, .depth_of_field = 0.1});
  grips.surroundings.solids = {{Vector3d(-30, -200, -25), Vector3d(30, -62, 25)},
                               {Vector3d(-30, 62, -25), Vector3d(30, 200, 25)},
                               {Vector3d(74, -200, -250), Vector3d(120, 200, -240)}};

  RigPreset glossy = Bench(
      "glossy", {.view_mm = 250, .distance_mm = 550, .target_share = 0.5, .depth_of_field = 0.12});
  glossy.surroundings.lamps = {Vector3d(0, -0.8, -0.6), Vector3d(-0.8, 0.3, -0.52).normalized()};
  glossy.surroundings.thumbs = true;

  RigPreset triggered =
      Bench("triggered",
            {.view_mm = 100, .distance_mm = 320, .target_share = 0.55, .depth_of_field = 0.08});
  triggered.surroundings.frame_rate = 15;
  RigPreset free_running = triggered;
  free_running.name = "free-running";
  free_running.surroundings.free_running = true;

  return {
      Bench("open",
            {.view_mm = 300, .distance_mm = 600, .target_share = 0.5, .depth_of_field = 0.2}),
      Bench("filled",
            {.view_mm = 150, .distance_mm = 400, .target_share = 0.8, .depth_of_field = 0.1}),
      Bench("small",
            {.view_mm = 60, .distance_mm = 250, .target_share = 0.6, .depth_of_field = 0.04}),
      frame,
      Bench("macro", {.view_mm = 30,
                      .distance_mm = 180,
                      .target_share = 1.15,
                      .depth_of_field = 0.03,
                      .target = "dots:20x16:1mm:origin=7,6:arms=5,3"}),
      Bench("wide",
            {.view_mm = 2000, .distance_mm = 2400, .target_share = 1 / 3.0, .depth_of_field = 0.4}),
      grips,
      glossy,
      triggered,
      free_running};
}

/// The cameras stand round the specimen at these angles, and none is quite level.
RigPreset Ring(std::string name, const std::vector<double>& angles_deg,
               const char* target = "chess:9x6:1mm") {
  constexpr double kDistanceMm = 600;
  RigPreset preset = Bench(std::move(name), {.view_mm = 300,
                                             .distance_mm = kDistanceMm,
                                             .target_share = 0.5,
                                             .depth_of_field = 0.2,
                                             .target = target});
  const Rig two = std::exchange(preset.rig, Rig(std::vector<Camera>(angles_deg.size())));
  for (const int side : preset.rig.Sides()) {
    Camera& camera = preset.rig.cameras[side] = two.cameras[side % 2];
    camera.fx = camera.fy = (1 + 0.004 * side) * camera.fx;
    camera.cx += 3 * side;
    preset.rig.camera_from_rig[side] = Pose{RotationFromVector({0.003 * side, 0, -0.01 * side})} *
                                       Converging(angles_deg[side], kDistanceMm);
  }
  preset.flaws.lag_ms = Flaws().lag_ms;
  preset.depths_told = true;
  return preset;
}

}  // namespace

const std::vector<RigPreset>& BenchPresets() {
  static const std::vector<RigPreset> kBenches = MakeBenches();
  return kBenches;
}

const std::vector<RigPreset>& RigsOfAnyCount() {
  static const std::vector<RigPreset> kRigs = {
      Ring("single", {0}), Ring("three", {0, 22, 44}), Ring("four", {0, 25, 50, 75}),
      Ring("back-to-back", {0, 22, 180, 202},
           "charuco:9x7:1mm:marker=0.72mm:dict=4x4_50:thickness=3mm")};
  return kRigs;
}

}  // namespace ghostboard
