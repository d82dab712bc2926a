#pragma once

#include <deque>

#include "core/guide/alignment.h"
#include "core/guide/guide_options.h"
#include "core/guide/guide_state.h"
#include "core/solve/observations.h"

namespace ghostboard {

/// The motion that is being asked for, in mm or degrees.
struct CuedMotion {
  Motion motion;
  double amount = 0;
  double least_headway = 0;  ///< That is more than a hand's shaking.
};

/// Leads the operator to a ghost, one motion at a time.
class Prompter {
 public:
  /// Sets a state's cue, ghost, live pose and misalignment. `usable` is whether the frames could be
  /// captured.
  void ToGhost(const GuideOptions& options, const Plan& plan, const std::optional<LiveFit>& live,
               bool usable, double time_s, GuideState& state);

  /// Whether the target is where it should be captured.
  [[nodiscard]] bool InPlace() const { return in_place_; }
  /// When it was last seen.
  [[nodiscard]] const std::optional<Misalignment>& LastMisalignment() const { return last_; }
  [[nodiscard]] bool NearGhost() const;
  /// What a pair would gain here, as a share of what it would at the ghost. 0 unless it is near.
  [[nodiscard]] double ShareOfGain() const { return share_of_gain_; }
  [[nodiscard]] const std::optional<CuedMotion>& Cued() const { return cued_; }

 private:
  /// In tolerances a second, towards the ghost.
  [[nodiscard]] Vector6d Pace(const Misalignment& misalignment, double time_s);
  /// The misalignment that is left once the operator has had time to react.
  [[nodiscard]] Vector6d Foreseen(const Misalignment& misalignment, const Vector6d& pace,
                                  double time_s) const;
  [[nodiscard]] Cue CueWhenLost(double time_s, Standing standing) const;

  bool in_place_ = false;
  double share_of_gain_ = 0;
  std::optional<Misalignment> last_;
  double seen_s_ = 0;
  std::optional<CuedMotion> cued_;
  std::optional<Motion> last_motion_;
  std::array<std::optional<double>, kMotionAxes> cued_s_{};  ///< When each axis last was.
  std::deque<std::pair<double, Vector6d>> recent_;
};

}  // namespace ghostboard
