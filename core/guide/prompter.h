#pragma once

#include "core/guide/alignment.h"
#include "core/guide/guide_options.h"
#include "core/guide/guide_state.h"
#include "core/solve/observations.h"

namespace ghostboard {

/// Tells the operator where to bring the target. Each call sets a state's cue, ghost, live pose and
/// misalignment from its views.
class Prompter {
 public:
  /// Before there is a ghost, to a tilt unlike that of any of the pairs.
  void ToNewTilt(const GuideOptions& options, const std::vector<ObservedPair>& pairs,
                 bool in_full_view, GuideState& state);
  void ToGhost(const GuideOptions& options, const Plan& plan, const std::optional<LiveFit>& live,
               bool in_full_view, GuideState& state);
  void ToNothing(GuideState& state);

  /// Whether the target is where it should be captured.
  [[nodiscard]] bool InPlace() const { return in_place_; }
  /// When it was last seen.
  [[nodiscard]] bool NearGhost() const { return near_ghost_; }
  void ForgetGhost() { near_ghost_ = false; }

 private:
  std::optional<int> cued_axis_;
  bool in_place_ = false;
  bool near_ghost_ = false;
};

}  // namespace ghostboard
