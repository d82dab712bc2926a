#pragma once

#include <string_view>
#include <vector>

#include "core/target/target.h"

namespace ghostboard {

enum class ShapeModel {
  kFlat,   ///< As drawn.
  kBowed,  ///< Bent out of its plane by a quadratic: two curvatures and a twist.
  kFree,   ///< Each point moved in 3D.
};

/// From the fewest parameters to the most.
inline constexpr std::array kShapeModels = {ShapeModel::kFlat, ShapeModel::kBowed,
                                            ShapeModel::kFree};

std::string_view ShapeName(ShapeModel model);

/// The target as it really is. Each point depends on one block of three parameters, in mm:
/// point = nominal + Basis(id) * block.
class TargetShape {
 public:
  /// Starts out flat, whatever the model.
  TargetShape(const Target& target, ShapeModel model);

  /// Under another model: the same shape if that model is free, and flat otherwise.
  [[nodiscard]] TargetShape As(ShapeModel model) const;

  [[nodiscard]] ShapeModel Model() const { return model_; }
  [[nodiscard]] const Target& Drawing() const { return target_; }
  [[nodiscard]] const std::vector<Vector3d>& Nominal() const { return nominal_; }

  /// Where the point's block starts among the parameters. A flat target has none.
  [[nodiscard]] int BlockStart(int id) const { return model_ == ShapeModel::kFree ? 3 * id : 0; }
  [[nodiscard]] Matrix3d Basis(int id) const;
  [[nodiscard]] std::vector<Vector3d> Points() const;

  [[nodiscard]] const Eigen::VectorXd& Parameters() const { return parameters_; }
  Eigen::VectorXd& Parameters() { return parameters_; }

  /// How far a parameter is believed to lie from zero before any image is seen. Far looser than
  /// any usable target is made: it only settles what the images cannot.
  [[nodiscard]] double PriorSigmaMm() const;

 private:
  Target target_;
  ShapeModel model_;
  std::vector<Vector3d> nominal_;
  Eigen::VectorXd parameters_;
};

}  // namespace ghostboard
