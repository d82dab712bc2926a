#pragma once

#include <optional>
#include <vector>

#include "core/guide/quality_gate.h"

namespace ghostboard {

/// Where a pair of frames is kept until it is stored.
enum class Slot { kOnTheWay, kForPose };

struct Pick {
  Slot slot = Slot::kForPose;
  std::optional<PairShift> shift{};
};

/// A pair of frames that shows the whole target well, and what it would be worth.
struct Offer {
  bool in_place = false;
  double share_of_gain = 0;  ///< Of what the pose is to gain.
  double extra_gain = 0;     ///< As a pair besides that one; 0 if none is wanted.
};

/// Chooses the frames to store for one pose: the best at or near it, and the best on the way there.
class FramePicker {
 public:
  /// It looks for a better frame for `settle_s` after the first that is in place.
  explicit FramePicker(double settle_s = 0) : settle_s_(settle_s) {}

  /// Call it for every frame. Returns the slot in which to keep this one, if any.
  std::optional<Slot> Consider(double time_s, const std::optional<Offer>& offer,
                               const Verdict& verdict, const Trail& trail);

  /// From 0 to 1, at which the picks are due. However the hand shakes, that is after at
  /// most 2 s more in place than `settle_s`.
  [[nodiscard]] double Hold() const;
  /// It has a good frame for the pose, and waits only for time to pass.
  [[nodiscard]] bool IsNearlyDue() const {
    return for_pose_ && for_pose_->harmless && for_pose_->in_place;
  }
  /// The target is in place, but has not been still enough yet.
  [[nodiscard]] bool WantsStiller() const;
  /// What is worth storing now, in the order in which it was seen.
  [[nodiscard]] std::vector<Pick> Picks() const;

 private:
  struct Kept {
    double time_s = 0;
    bool in_place = false;
    bool harmless = false;
    double worth = 0;
    bool awaits_shift = false;
    std::optional<PairShift> shift{};

    [[nodiscard]] bool YieldsTo(const Kept& other) const;
  };

  [[nodiscard]] bool IsOverdue() const;
  void FetchShift(std::optional<Kept>& kept, const Trail& trail) const;

  double settle_s_;
  double time_s_ = 0;
  std::optional<double> arrived_s_;
  double in_place_s_ = 0;
  std::optional<Kept> for_pose_;
  std::optional<Kept> on_the_way_;
};

}  // namespace ghostboard
