#pragma once

#include "core/geometry/rig_layout.h"
#include "core/solve/bundle.h"

namespace ghostboard {

/// Where each of a bundle's parameters lies in one vector. An effect of size zero has none.
///
/// No two pairs share a parameter of their own, and no two points do, so either family can be
/// eliminated block by block. The larger comes first, for that; then the other; and last what all
/// views share: the rig and the target's modes.
struct BundleLayout {
  explicit BundleLayout(const Bundle& bundle);

  [[nodiscard]] Span Pair(int index) const { return {pairs.first + index * pair_size, pair_size}; }
  [[nodiscard]] Span Offset(int id) const { return {offsets.first + 3 * id, 3}; }

  /// Within a pair, which starts with its pose.
  Span flex;
  PerCamera<Span> slips{};
  int pair_size = 6;

  Span pairs;
  Span offsets;
  Span eliminated;  ///< One of those two.
  int block_size = 0;

  RigLayout in_rig;  ///< Counted from the start of `rig`.
  Span rig;
  Span modes;
  int count = 0;
};

/// Adds the step to the bundle's parameters.
void Apply(const Eigen::VectorXd& step, const BundleLayout& layout, Bundle& bundle);

}  // namespace ghostboard
