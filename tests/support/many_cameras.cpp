#include "tests/support/many_cameras.h"

#include "core/geometry/field_of_view.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

View ViewThrough(const Camera& camera, const Pose& camera_from_target, const Target& target,
                 Random& random) {
  const double facing = (camera_from_target * TargetCentre(target))
                            .normalized()
                            .dot(camera_from_target.rotation.col(2));
  if ((target.IsTwoSided() ? std::abs(facing) : facing) < 0.5) return {};
  const FieldOfView field(camera);
  View view;
  for (int index = 0; index < target.PointCount(); ++index) {
    const int id = facing > 0 ? index : index + target.PointCount();
    if (const std::optional<Vector2d> pixel =
            field.See(camera_from_target * TargetPoint(target, id), 3))
      view.push_back({id, *pixel + Vector2d{random.Normal(0.03), random.Normal(0.03)}});
  }
  if (Count(view) < (target.IsCoded() ? 20 : target.PointCount())) return {};
  const std::vector<Symmetry> turns = RotationalSymmetries(target);
  return Renumbered(view, turns[random.Index(Count(turns))]);
}

}  // namespace

Rig RingRig(const std::vector<double>& angles_deg) {
  Rig rig(std::vector<Camera>(angles_deg.size()));
  const Vector3d middle(0, 0, 600);
  for (const int side : rig.Sides()) {
    rig.cameras[side] = {{1280, 960},
                         LensModel::kBrown4,
                         2000.0 + 20 * side,
                         2001.0 + 20 * side,
                         630.0 + 5 * side,
                         485,
                         {-0.1 + 0.01 * side, 0.05}};
    const Matrix3d turn = RotationFromVector({0.01 * side, Radians(angles_deg[side]), 0});
    rig.camera_from_rig[side] = {turn, middle - turn * middle};
  }
  return rig;
}

Observations ObserveWith(const std::function<Rig(int)>& rig_at, const std::string& spec, int poses,
                         std::uint64_t seed) {
  Random random(seed);
  Observations observations{
      ParseTargetSpec(spec), std::vector(rig_at(0).cameras.size(), ImageSize{1280, 960}), {}};
  const auto within = [&](const Vector3d& most) -> Vector3d {
    return most.cwiseProduct(
        Vector3d{random.Uniform(-1, 1), random.Uniform(-1, 1), random.Uniform(-1, 1)});
  };
  for (int index = 0; index < poses; ++index) {
    const Rig rig = rig_at(index);
    const Matrix3d facing = rig.camera_from_rig[index % rig.CameraCount()].rotation.transpose();
    const Matrix3d turn = facing * RotationFromVector(within({0.5, 0.5, 0.3}));
    const Pose pose{turn, Vector3d(0, 0, 600) + facing * within({90, 75, 40}) -
                              turn * TargetCentre(observations.target)};
    ObservedPair& pair =
        observations.pairs.emplace_back(ObservedPair{std::to_string(index + 1), {}});
    for (const int side : rig.Sides())
      pair.views[side] = ViewThrough(rig.cameras[side], rig.camera_from_rig[side] * pose,
                                     observations.target, random);
  }
  return observations;
}

}  // namespace ghostboard
