#pragma once

#include <vector>

#include "core/base/random.h"
#include "core/sim/flaws.h"
#include "core/target/target.h"

namespace ghostboard {

/// A target as it was really printed, and the ways it bends.
///
/// With u and v running from -1 to 1 across the points, a flex (a, b, c) adds to z
///   a cos(πu/2) + b cos(πv/2) + c sin(πu/2) sin(πv/2).
class TrueTarget {
 public:
  TrueTarget(const Target& target, const Flaws& flaws, Random random);

  /// How far a place on the plate is from where it was drawn. A point's own error moves the whole
  /// mark around it.
  [[nodiscard]] Vector3d OffsetAt(const Vector2d& drawn_mm, const Vector3d& flex_mm,
                                  bool on_back) const;
  [[nodiscard]] std::vector<Vector3d> Points(const Vector3d& flex_mm = Vector3d::Zero()) const;

  /// The scale of the least-squares similarity from the drawing to the points.
  [[nodiscard]] double Scale() const;

  /// The RMS of each amplitude of flex, at this target's size.
  [[nodiscard]] double FlexMm() const { return flex_mm_; }

 private:
  /// The plate is tabulated, because a renderer asks at every pixel of an edge.
  struct Node {
    /// Of the front and the back, which share all but their points' errors.
    std::array<Vector3d, 2> print_mm;
    Vector3d flex_modes;
  };

  std::vector<Vector3d> drawn_;
  int per_face_;
  double flex_mm_;
  double step_mm_;
  Eigen::Vector2i first_;  ///< The first node's place, in steps.
  Eigen::Vector2i counts_;
  std::vector<Node> nodes_;  ///< Row by row.
};

}  // namespace ghostboard
