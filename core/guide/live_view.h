#pragma once

#include "core/guide/guide_state.h"
#include "core/guide/rig_watch.h"

namespace ghostboard {

/// What the latest frames show of the target, and how that agrees with the calibration. It sets a
/// state's views and its verdict.
class LiveView {
 public:
  /// Once for each frame, and then Judge, once the state has the cameras that matter.
  void See(const Sighting& sighting, RigWatch::Views kind, GuideState& state);
  void Judge(const Sighting& sighting, GuideState& state);
  /// For a state that has a new calibration.
  void Refit(const GuideState& state);
  /// The pairs have changed, and with them perhaps the target's layout.
  void Expect(const Observations& observations, GuideState& state);

  /// The cameras that have found enough of the target to capture it.
  [[nodiscard]] CameraSet Whole(const GuideState& state) const {
    return CamerasWith(state.views) & ~partial_;
  }
  [[nodiscard]] bool InFullView(const GuideState& state) const {
    return Includes(Whole(state), state.cameras);
  }
  /// Those that should have been found, and were not.
  [[nodiscard]] PerCamera<View> MissedPoints(const GuideState& state) const;

  [[nodiscard]] double TimeS() const { return time_s_; }
  [[nodiscard]] const std::optional<LiveFit>& Fit() const { return fit_; }
  [[nodiscard]] const Trail& Recent() const { return gate_.Recent(); }
  [[nodiscard]] bool Disagrees() const { return rig_watch_.Disagrees(); }
  /// What a lasting disagreement means, or nothing. `resumed` is whether all pairs are an earlier
  /// run's.
  [[nodiscard]] std::string Disturbance(bool resumed) const;

 private:
  double time_s_ = 0;
  CameraSet partial_;
  RigWatch::Views kind_ = RigWatch::Views::kExact;
  std::optional<LiveFit> fit_;
  QualityGate gate_;
  RigWatch rig_watch_;
};

inline constexpr const char* kOtherRig =
    "These cameras do not fit the stored pairs: it is another rig, or it has been moved. Start "
    "again with a new workspace.";

}  // namespace ghostboard
