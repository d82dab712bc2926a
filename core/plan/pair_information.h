#pragma once

#include <vector>

#include "core/geometry/field_of_view.h"
#include "core/plan/forecast.h"
#include "core/solve/layout.h"

namespace ghostboard {

/// What one more pair would tell about a model, in a form small enough to try thousands of poses.
///
/// Its parameters are the rig's, with only the strongest ways in which each field may vary, and
/// then the target's first modes. A pair's points are summed into their low moments over the
/// target, which is all that those smooth parameters can be told from.
class PairInformation {
 public:
  PairInformation(const Bundle& bundle, PointWeight point_weight);

  [[nodiscard]] int ModeCount() const { return mode_count_; }

  /// Takes a matrix that weighs the rig's parameters, and perhaps then the modes, to ours.
  [[nodiscard]] Eigen::MatrixXd Reduced(const Eigen::MatrixXd& quadratic) const;

  /// R, such that R R^T is the pair's information with its own pose, flex and slip eliminated.
  /// Points outside an image add nothing.
  [[nodiscard]] Eigen::MatrixXd RootAt(const Pose& left_from_target, CameraSet cameras) const;

 private:
  /// A place on the target that stands for some of its points.
  struct Node {
    Vector3d point;
    Eigen::MatrixXd by_modes;  ///< The target's modes.
    Eigen::MatrixXd by_own;    ///< The pair's flex and one camera's slip, in units of their sizes.
  };

  /// Fills one camera's columns of the pair's Jacobian, transposed: the pose, the flex, the slips,
  /// and then our parameters. Its own slip's rows start at `first_slip`.
  void AddView(int side, int first_slip, const Pose& left_from_target,
               Eigen::Ref<Eigen::MatrixXd> columns) const;

  Rig rig_;
  std::vector<FieldOfView> fields_;
  RigLayout full_;
  PointWeight point_weight_;
  /// A column of field terms for each mode; none without a field.
  PerCamera<Eigen::MatrixXd> field_modes_;
  PerCamera<int> field_first_{};
  int mode_count_ = 0;
  int flex_count_ = 0;
  int slip_count_ = 0;  ///< Of each camera but camera 0.
  int count_ = 0;
  std::vector<Node> nodes_;
  Eigen::MatrixXd monomials_;  ///< A column for each node.
  double node_information_ = 0;
};

}  // namespace ghostboard
