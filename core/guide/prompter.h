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
  /// The operator has set this motion aside for others, and so is not trying to make it.
  bool set_aside = false;
  bool overdue = false;  ///< They make all motions at once, and should have begun this one before.
};

/// Leads the operator to a ghost, one motion at a time.
class Prompter {
 public:
  /// Forgets the last ghost, but not what it has learnt of the operator.
  void BeginPose();
  /// The motion that is being cued has met something. From now on it is asked for last, for the
  /// next ghost too.
  void OnBlocked();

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
  /// It has just been lost, and is being cued back.
  [[nodiscard]] bool IsBackingOut() const { return backing_out_; }

 private:
  /// In tolerances a second, towards the ghost.
  [[nodiscard]] Vector6d Pace(const Misalignment& misalignment, double time_s);
  /// The misalignment that is left once the operator has had time to react.
  [[nodiscard]] Vector6d Foreseen(const Misalignment& misalignment, const Vector6d& pace,
                                  double time_s) const;
  bool IsRetreating(const Misalignment& misalignment, double time_s);
  Cue CueWhenLost(double time_s, Standing standing);
  void WatchAxes(const Vector6d& off, const Vector6d& pace, double time_s);
  /// A motion that the operator should be making by now, and is not.
  [[nodiscard]] std::optional<int> NeglectedAxis(const Vector6d& off, double time_s) const;
  /// Returns that motion if it is to be cued.
  std::optional<int> AttendTo(int axis, const Vector6d& off, const Plan& plan,
                              const GuideState& state);
  [[nodiscard]] int NextAxis(const Plan& plan, const Vector6d& off, const Pose& live,
                             const Vector3d& centre) const;
  [[nodiscard]] CuedMotion MotionToCue(int axis, const Misalignment& misalignment,
                                       const Vector6d& pace) const;

  struct Axis {
    std::optional<double> cued_s;    ///< When it last was.
    std::optional<double> active_s;  ///< When it last made headway, or needed none.
    /// When it last lost the target, or was blocked on the way to this ghost or the last.
    std::optional<double> failed_s;
    bool attended = false;  ///< To, after it was neglected. That happens once for a ghost.
    bool overdue = false;
  };

  /// The operator follows the ghost, and moves and turns the target at once.
  bool all_at_once_ = false;
  std::optional<Motion> came_by_;  ///< The last motion that went well.
  /// After a contact it is undone a little, as a plate that touches can hardly turn or slide.
  struct Retreat {
    Motion motion;
    std::optional<double> since_s{};
    double start = 0;  ///< Of the misalignment along it.
  };
  std::optional<Retreat> retreat_;
  std::array<std::optional<double>, kMotionAxes> blocked_s_{};  ///< Since a motion went well.
  bool in_place_ = false;
  bool backing_out_ = false;
  double share_of_gain_ = 0;
  std::optional<Pose> given_way_;  ///< The ghost, if it is no longer just where it was planned.
  std::optional<Misalignment> last_;
  double seen_s_ = 0;
  std::optional<CuedMotion> cued_;
  std::optional<Motion> last_motion_;
  std::array<Axis, kMotionAxes> axes_{};
  std::deque<std::pair<double, Vector6d>> recent_;
};

}  // namespace ghostboard
