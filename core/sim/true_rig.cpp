#include "core/sim/true_rig.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/geometry/shape_error.h"

namespace ghostboard {
namespace {

// Each flaw's stream of random numbers. A resumed run draws its flaws again from the seed, so these
// must not change.
constexpr int kPrintStream = 3;
constexpr int kSwayStream = 4;
constexpr std::array kLensStreams = {1, 2, 5, 6, 7, 8, 9, 10};
static_assert(kLensStreams.size() == kMostCameras);

/// Independent of each other, and of a caller's Random(seed).
Random RandomFor(int stream, std::uint64_t seed) {
  // 2^64 over the golden ratio, whose multiples lie far apart.
  constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
  return Random(seed + kGoldenRatio * static_cast<std::uint64_t>(stream));
}

/// Of a point's position, over that in focus. An edge's position has a variance in proportion to
/// its blur, and a disc has a deviation of half its radius.
double NoiseGrowth(double radius_px) {
  return std::sqrt(std::hypot(kSharpBlurPx, radius_px / 2) / kSharpBlurPx);
}

}  // namespace

double Defocus::RadiusPx(double depth_mm) const {
  constexpr double kStatedShare = 0.1;
  // Nothing is detected at this blur, and a larger disc only takes longer to render.
  constexpr double kMostRadiusPx = 12;
  if (size_px == 0) return 0;
  return std::min(size_px * std::abs(focus_depth_mm / depth_mm - 1) / kStatedShare, kMostRadiusPx);
}

TrueRig::TrueRig(const RigPreset& preset, std::uint64_t seed)
    : preset_(preset),
      seed_(seed),
      fields_of_view_(preset.rig.cameras.begin(), preset.rig.cameras.end()),
      print_(preset.target, preset.flaws, RandomFor(kPrintStream, seed)) {
  const Flaws& flaws = preset.flaws;
  const Vector3d specimen = HomePose(preset) * TargetCentre(preset.target);
  for (const int side : preset_.rig.Sides()) {
    lens_fields_[side] = WaveField(flaws.lens_px / std::numbers::sqrt2,
                                   flaws.lens_length * preset.rig.cameras[side].size.width,
                                   RandomFor(kLensStreams[side], seed));
    defocus_[side] = {.focus_depth_mm = (preset.rig.camera_from_rig[side] * specimen).z(),
                      .size_px = flaws.defocus_px};
  }
  // A grip changes little from frame to frame, and wholly from pair to pair.
  constexpr Interval kSwayHz{.min = 0.05, .max = 0.5};
  Random random = RandomFor(kSwayStream, seed);
  for (Sway& sway : sways_) {
    for (double& rate : sway.rad_per_s) rate = 2 * kPi * random.Uniform(kSwayHz.min, kSwayHz.max);
    for (double& phase : sway.phase) phase = random.Uniform(0, 2 * kPi);
  }
}

HeldTarget TrueRig::Hold(const Pose& left_from_target, Random& random) const {
  // RMS on each axis.
  constexpr double kViewsPerS = 0.004;
  constexpr double kTurnDegPerS = 0.6;
  const Camera& left = preset_.rig.cameras[kLeft];
  const double view_mm = preset_.volume_depth_mm.At(0.5) * left.size.width / left.fx;
  HeldTarget held{.left_from_target = left_from_target};
  for (int axis = 0; axis < 3; ++axis) {
    held.velocity[axis] = random.Normal(kViewsPerS * view_mm);
    held.velocity[3 + axis] = random.Normal(Radians(kTurnDegPerS));
  }
  for (double& amplitude : held.flex_mm) amplitude = random.Normal(print_.FlexMm());
  return held;
}

Vector3d TrueRig::FlexAt(double time_s) const {
  Vector3d sum = Vector3d::Zero();
  for (const Sway& sway : sways_) {
    for (int mode = 0; mode < 3; ++mode)
      sum[mode] += std::sin(sway.rad_per_s[mode] * time_s + sway.phase[mode]);
  }
  // Each sine has a mean square of 1/2.
  return print_.FlexMm() * std::sqrt(2.0 / Count(sways_)) * sum;
}

Shot TrueRig::ShotOf(int side, const HeldTarget& held) const {
  const Vector3d centre = held.left_from_target * TargetCentre(preset_.target);
  const auto after = [&](double time_ms) {
    const Vector6d step = held.velocity * time_ms / 1000;
    const Matrix3d turn = RotationFromVector(step.tail<3>());
    const Pose motion{.rotation = turn, .translation = centre - turn * centre + step.head<3>()};
    return preset_.rig.camera_from_rig[side] * motion * held.left_from_target;
  };
  const double lag_ms = side * preset_.flaws.lag_ms;
  const double half_ms = preset_.flaws.exposure_ms / 2;
  return {.opening = after(lag_ms - half_ms),
          .middle = after(lag_ms),
          .closing = after(lag_ms + half_ms),
          .flex_mm = held.flex_mm};
}

PerCamera<View> TrueRig::Observe(const Pose& left_from_target, double noise_px,
                                 Random& random) const {
  return Observe(Hold(left_from_target, random), noise_px, random);
}

PerCamera<View> TrueRig::Observe(const HeldTarget& held, double noise_px, Random& random) const {
  const std::vector<Vector3d> points = print_.Points(held.flex_mm);
  PerCamera<View> views;
  for (const int side : preset_.rig.Sides()) {
    const Pose camera_from_target = ShotOf(side, held).middle;
    for (const int id : IdsFacing(preset_.target, camera_from_target)) {
      const Vector3d in_camera = camera_from_target * points[id];
      const std::optional<Vector2d> ideal = fields_of_view_[side].See(in_camera);
      if (!ideal) continue;
      Vector2d pixel = *ideal + lens_fields_[side].At(*ideal);
      const double sigma_px = noise_px * NoiseGrowth(defocus_[side].RadiusPx(in_camera.z()));
      for (double& coordinate : pixel) coordinate += random.Normal(sigma_px);
      views[side].push_back({.id = id, .pixel = pixel});
    }
  }
  return views;
}

Vector2d TrueRig::PixelOf(int side, const Vector3d& point_in_left) const {
  const Vector2d ideal =
      Project(preset_.rig.cameras[side], preset_.rig.camera_from_rig[side] * point_in_left);
  return ideal + lens_fields_[side].At(ideal);
}

double TrueRig::ShapeErrorUm(const Rig& estimate, const Volume& volume) const {
  return ShapeErrorUm(
      [&](const PerCamera<Vector2d>& pixels, CameraSet cameras) {
        return cameras.count() == 1 ? Unproject(estimate.cameras[0], pixels[0])
                                    : Triangulate(estimate, pixels, cameras);
      },
      volume);
}

double TrueRig::ShapeErrorUm(const Triangulator& estimate, const Volume& volume) const {
  const bool alone = preset_.rig.CameraCount() == 1;
  // A print that is too large, taken at its drawn size, makes everything measure too small.
  const double scale = print_.Scale();
  std::vector<Vector3d> points;
  std::vector<Vector3d> measured;
  for (const auto& [point, cameras] : SampleSeen(preset_.rig, volume)) {
    PerCamera<Vector2d> pixels;
    pixels.fill(Vector2d::Zero());
    for (const int side : Members(cameras)) pixels[side] = PixelOf(side, point);
    const std::optional<Vector3d> found = estimate(pixels, cameras);
    if (!found) return std::numeric_limits<double>::infinity();
    points.push_back(point);
    measured.emplace_back((alone ? point.norm() : scale) * *found);
  }
  return ShapeMisfitUm(measured, points, preset_.rig.CameraCount());
}

}  // namespace ghostboard
