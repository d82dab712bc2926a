#include "core/verify/motion_check.h"

#include "core/base/numbers.h"
#include "core/geometry/linear_algebra.h"

namespace ghostboard {
namespace {

/// Leaves out what did not move with the rest: a grip, the background, a false match.
void KeepOneBody(std::vector<Vector3d>& from, std::vector<Vector3d>& to) {
  const std::vector<Vector3d> all_from = from;
  const std::vector<Vector3d> all_to = to;
  // The first rounds keep the better half alone, which frees the fit from a second body.
  constexpr std::array kMostMissInMedians = {1, 1, 1, 1, 8, 8};
  for (const double medians : kMostMissInMedians) {
    const Pose motion = FitRigidMotion(from, to);
    std::vector<double> misses(all_from.size());
    for (int i = 0; i < Count(misses); ++i) misses[i] = (motion * all_from[i] - all_to[i]).norm();
    const double most = medians * Median(misses);
    from.clear();
    to.clear();
    for (int i = 0; i < Count(misses); ++i) {
      if (misses[i] > most) continue;
      from.push_back(all_from[i]);
      to.push_back(all_to[i]);
    }
  }
}

}  // namespace

double MotionCheck::StrainLimitUe() const {
  // Subsets overlap, so their noise gives two or three times the strain of independent noise.
  constexpr double kNoiseMultiple = 5;
  constexpr double kLeastUe = 50;
  return std::max(kLeastUe, kNoiseMultiple * deformation.strain_from_noise_ue);
}

std::optional<MotionCheck> CheckMotion(const Rig& rig, std::span<const PixelPair> before,
                                       std::span<const PixelPair> after) {
  std::vector<Vector3d> from;
  std::vector<Vector3d> to;
  for (int i = 0; i < Count(before); ++i) {
    const std::optional<Vector3d> first = Triangulate(rig, before[i]);
    const std::optional<Vector3d> second = Triangulate(rig, after[i]);
    if (!first || !second) continue;
    from.push_back(*first);
    to.push_back(*second);
  }
  if (Count(from) < 2 * kFewestStrainPoints) return std::nullopt;
  KeepOneBody(from, to);

  MotionCheck check{.state = SpecimenState::kAtRest,
                    .points = Count(from),
                    .deformation = MeasureDeformation(from, to)};
  const Pose& motion = check.deformation.motion;
  const Vector3d centre = Centroid(from);
  check.shift_mm = (motion * centre - centre).norm();
  check.turn_deg = Degrees(RotationVector(motion.rotation).norm());
  double farthest_mm = 0;
  for (const Vector3d& point : from)
    farthest_mm = std::max(farthest_mm, (motion * point - point).norm());
  if (farthest_mm / centre.norm() * rig.cameras[kLeft].fx > 1) check.state = SpecimenState::kMoved;

  // False strain grows with the motion. Leaving out all of a strong distortion (k1 = -0.24) gives
  // about a tenth of it.
  constexpr double kMostStrainPerMotion = 0.2;
  const double reach = check.shift_mm / centre.norm() + Radians(check.turn_deg);
  if (check.deformation.strain_ue > check.StrainLimitUe() + 1e6 * kMostStrainPerMotion * reach)
    check.state = SpecimenState::kDeformed;
  return check;
}

}  // namespace ghostboard
