#pragma once

#include "core/geometry/point_jacobian.h"

namespace ghostboard {

/// A run of parameters. It is empty if they are not estimated.
struct Span {
  int first = 0;
  int count = 0;

  [[nodiscard]] int End() const { return first + count; }
  [[nodiscard]] Span After(int offset) const { return {first + offset, count}; }
};

/// Where each of a rig's estimated parameters lies in one vector: the cameras' poses, then the
/// terms that their lens models use, then the correction fields of those that have one (x, then y).
struct RigLayout {
  struct CameraSpans {
    Span pose;  ///< Camera 0 has none: it is the rig's frame.
    Span lens;
    Span field;
  };

  RigLayout(const Rig& rig, IntrinsicsAre intrinsics);

  PerCamera<CameraSpans> cameras{};
  Span optics;  ///< All lenses and fields.
  int count = 0;
};

Eigen::VectorXd Parameters(const Rig& rig, const RigLayout& layout);
Rig Stepped(Rig rig, const RigLayout& layout, const Eigen::VectorXd& step);

/// Adds to each column of `slopes` the derivative, by the rig's parameters, of the pixel along that
/// column of `directions`.
void AddRigSlope(const Rig& rig, const RigLayout& layout, int side, const PointJacobian& at,
                 const Eigen::Ref<const Eigen::Matrix2Xd>& directions,
                 Eigen::Ref<Eigen::MatrixXd> slopes);

}  // namespace ghostboard
