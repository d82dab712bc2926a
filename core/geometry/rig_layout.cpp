#include "core/geometry/rig_layout.h"

#include <algorithm>

#include "core/base/numbers.h"
#include "core/geometry/correction_field.h"

namespace ghostboard {

RigLayout::RigLayout(const Rig& rig, IntrinsicsAre intrinsics) {
  const auto append = [&](int size) {
    count += size;
    return Span{count - size, size};
  };
  for (const int side : rig.Sides())
    cameras[side].pose = append(side == 0 ? 0 : kRelativePoseCount);
  optics.first = count;
  for (const int side : rig.Sides()) {
    cameras[side].lens = append(
        intrinsics == IntrinsicsAre::kFixed ? 0 : Count(UsedIntrinsics(rig.cameras[side].lens)));
  }
  for (const int side : rig.Sides()) cameras[side].field = append(Count(rig.cameras[side].field));
  optics.count = count - optics.first;
}

Eigen::VectorXd Parameters(const Rig& rig, const RigLayout& layout) {
  Eigen::VectorXd parameters(layout.count);
  for (const int side : rig.Sides()) {
    const auto& [pose, lens, field] = layout.cameras[side];
    const Camera& camera = rig.cameras[side];
    if (pose.count > 0)
      parameters.segment<6>(pose.first) = PoseParameters(rig.camera_from_rig[side]);
    for (int i = 0; i < lens.count; ++i)
      parameters[lens.first + i] = camera.Parameters()[UsedIntrinsics(camera.lens)[i]];
    std::copy_n(camera.field.data(), field.count, parameters.data() + field.first);
  }
  return parameters;
}

Rig Stepped(Rig rig, const RigLayout& layout, const Eigen::VectorXd& step) {
  const Eigen::VectorXd parameters = Parameters(rig, layout) + step;
  for (const int side : rig.Sides()) {
    const auto& [pose, lens, field] = layout.cameras[side];
    Camera& camera = rig.cameras[side];
    if (pose.count > 0)
      rig.camera_from_rig[side] = PoseFromParameters(parameters.segment<6>(pose.first));
    Intrinsics intrinsics = camera.Parameters();
    for (int i = 0; i < lens.count; ++i)
      intrinsics[UsedIntrinsics(camera.lens)[i]] = parameters[lens.first + i];
    camera.SetParameters(intrinsics);
    std::copy_n(parameters.data() + field.first, field.count, camera.field.data());
  }
  return rig;
}

void AddRigSlope(const Rig& rig, const RigLayout& layout, int side, const PointJacobian& at,
                 const Eigen::Ref<const Eigen::Matrix2Xd>& directions,
                 Eigen::Ref<Eigen::MatrixXd> slopes) {
  const auto& [pose, lens, field] = layout.cameras[side];
  const std::span<const int> used = UsedIntrinsics(rig.cameras[side].lens);
  FieldTerms basis = FieldTerms::Zero();
  if (field.count > 0) basis = FieldBasis(rig.cameras[side].size, at.lens_pixel);
  for (int column = 0; column < directions.cols(); ++column) {
    const Vector2d direction = directions.col(column);
    auto slope = slopes.col(column);
    if (pose.count > 0) slope.segment<6>(pose.first) += at.d_relative_pose.transpose() * direction;
    for (int i = 0; i < lens.count; ++i)
      slope[lens.first + i] += at.d_intrinsics.col(used[i]).dot(direction);
    for (int axis = 0; axis * kFieldTerms < field.count; ++axis)
      slope.segment<kFieldTerms>(field.first + axis * kFieldTerms) += direction[axis] * basis;
  }
}

}  // namespace ghostboard
