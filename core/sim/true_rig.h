#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>

#include "core/geometry/common_view.h"
#include "core/geometry/field_of_view.h"
#include "core/sim/rig_presets.h"
#include "core/sim/true_target.h"
#include "core/sim/wave_field.h"

namespace ghostboard {

/// The standard deviation of a virtual lens's Gaussian blur, where it is in focus.
inline constexpr double kSharpBlurPx = 0.9;

/// A thin lens's circle of confusion, which grows with |1 / depth - 1 / focus|.
struct Defocus {
  double focus_depth_mm = 0;
  double size_px = 0;  ///< As Flaws::defocus_px.

  [[nodiscard]] double RadiusPx(double depth_mm) const;
};

/// The target in a hand, in the middle of the left camera's exposure.
struct HeldTarget {
  Pose left_from_target;
  /// Of its centre in mm/s, then its turn in rad/s, both in the left camera.
  Vector6d velocity = Vector6d::Zero();
  Vector3d flex_mm = Vector3d::Zero();  ///< The amplitudes of TrueTarget's modes.
};

/// The target during one camera's exposure. All three poses are camera_from_target.
struct Shot {
  Pose opening;
  Pose middle;
  Pose closing;
  Vector3d flex_mm = Vector3d::Zero();
};

/// A preset's rig and target with their flaws drawn: the truth behind both simulated points and
/// rendered images. Each flaw has its own random numbers, so turning one off leaves the others as
/// they were.
class TrueRig {
 public:
  /// Some cameras' pixels to a point in camera 0, as some calibration has it. One camera's gives a
  /// ray.
  using Triangulator =
      std::function<std::optional<Vector3d>(const PerCamera<Vector2d>&, CameraSet)>;

  TrueRig(const RigPreset& preset, std::uint64_t seed);

  /// One pair of the points that fall inside the images, with the target held in a fresh way.
  /// `noise_px` is that of each coordinate in the plane of focus. All weights are 1.
  PerCamera<View> Observe(const Pose& left_from_target, double noise_px, Random& random) const;
  PerCamera<View> Observe(const HeldTarget& held, double noise_px, Random& random) const;

  /// With a fresh flex, and the random velocity of a hand that tries to keep still.
  HeldTarget Hold(const Pose& left_from_target, Random& random) const;

  /// A flex of the same size that is smooth in time, for live frames.
  [[nodiscard]] Vector3d FlexAt(double time_s) const;

  [[nodiscard]] Shot ShotOf(int side, const HeldTarget& held) const;

  /// Where a camera images a point in front of it, with the lens field and without noise.
  [[nodiscard]] Vector2d PixelOf(int side, const Vector3d& point_in_left) const;

  /// The RMS 3D error when this rig sees the volume and the estimate triangulates it, less the best
  /// rigid motion. The print's own overall scale is taken out, as a stated error leaves it out too.
  /// One camera's is that of its rays, less the best turn. Infinite if the volume is empty, or a
  /// point cannot be triangulated.
  [[nodiscard]] double ShapeErrorUm(const Rig& estimate, const Volume& volume) const;
  [[nodiscard]] double ShapeErrorUm(const Triangulator& estimate, const Volume& volume) const;

  [[nodiscard]] const RigPreset& Preset() const { return preset_; }
  [[nodiscard]] std::uint64_t Seed() const { return seed_; }
  [[nodiscard]] const WaveField& LensFieldOf(int side) const { return lens_fields_[side]; }
  /// Each camera is focused on the middle of the preset's volume.
  [[nodiscard]] const Defocus& DefocusOf(int side) const { return defocus_[side]; }
  [[nodiscard]] const TrueTarget& Print() const { return print_; }

 private:
  /// One sinusoid in time of each mode of flex.
  struct Sway {
    Vector3d rad_per_s;
    Vector3d phase;
  };

  RigPreset preset_;
  std::uint64_t seed_;
  std::vector<FieldOfView> fields_of_view_;
  PerCamera<WaveField> lens_fields_;
  PerCamera<Defocus> defocus_;
  TrueTarget print_;
  std::array<Sway, 8> sways_;
};

}  // namespace ghostboard
