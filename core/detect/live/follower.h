#pragma once

#include <map>
#include <optional>

#include "core/detect/fit/stencil.h"
#include "core/detect/grid/plate_map.h"

namespace ghostboard {

/// Follows the points of a target that has been found, from one frame to the next.
class Follower {
 public:
  /// `seen` has its layout and the size of its dots.
  explicit Follower(const Target& seen);

  [[nodiscard]] const Target& Followed() const { return target_; }

  /// Learns from a detection whether the marks are dark or light.
  void LockOn(Pyramid& image, const PlateMap& map, const View& view);

  /// The points near where `last` had them, after going on by `onward` times their motion since
  /// `earlier`. Empty if too few are there.
  View Follow(Pyramid& image, const PlateMap& last, const PlateMap& earlier, double onward);

  /// A regular pattern matches just as well a step to the side. This looks at what tells the two
  /// apart: markers, hollow dots, and whether the pattern goes on beyond its supposed edge.
  bool HasSlipped(Pyramid& image, const PlateMap& map, const View& view);

  /// Whether the view lacks something that a search needs to find the target unaided.
  [[nodiscard]] bool IsPartial(const View& view) const;

 private:
  const Stencil& StencilOf(int id);
  [[nodiscard]] Vector2d PointMm(int id) const { return TargetPoint(target_, id).head<2>(); }
  std::optional<StencilMatch> Look(Pyramid& image, int id, const Placing& placing, double sign,
                                   int most_steps);
  [[nodiscard]] View WithoutStrays(View view) const;
  bool GoesOnBeyondEdge(Pyramid& image, const PlateMap& map, const View& view);
  [[nodiscard]] bool MarkersDiffer(Pyramid& image, const PlateMap& map, const View& view) const;
  [[nodiscard]] bool HollowDotsDiffer(Pyramid& image, const PlateMap& map, const View& view) const;

  Target target_;
  Pattern pattern_;
  double spacing_mm_;
  double width_mm_;       ///< Of a stencil.
  std::vector<int> ids_;  ///< The points that are followed: all, unless there are very many.
  std::map<int, Stencil> stencils_;
  double sign_ = 1;
};

}  // namespace ghostboard
