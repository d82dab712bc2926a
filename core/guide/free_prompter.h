#pragma once

#include <utility>

#include "core/guide/guide_options.h"
#include "core/guide/guide_state.h"
#include "core/solve/observations.h"

namespace ghostboard {

/// The cameras that a pair without a ghost is for. It has to tie in a camera that is not tied to
/// the others yet or, once all are, include one that has seen least. `seers` do if they can.
CameraSet CamerasForFreePair(int camera_count, const std::vector<ObservedPair>& pairs,
                             CameraSet seers);

/// Leads the operator to the first pairs, while nothing is known of the cameras: to a good image,
/// at a tilt unlike that of any pair so far.
class FreePrompter {
 public:
  /// Sets a state's cue and misalignment.
  void ToNewTilt(const GuideOptions& options, const std::vector<ObservedPair>& pairs,
                 bool in_full_view, double time_s, GuideState& state);

  /// Whether the target is where it should be captured.
  [[nodiscard]] bool InPlace() const { return in_place_; }
  /// The tilt that was under way and has just stopped short, if one has.
  std::optional<Motion> TakeBlocked() { return std::exchange(blocked_, std::nullopt); }

 private:
  /// The cures for a spoilt image: a motion, its opposite, and then only naming the flaw.
  enum class Trial { kOneWay, kOtherWay, kComplaint };

  /// Which way helps is not known, so one is tried for as long as it does, and then the other.
  Cue Cure(const Verdict& verdict, double time_s, Standing standing);
  /// Returns for how long the tilt has not changed. It is negative while the target backs off.
  double WatchTilt(double tilt_deg, double time_s);

  bool in_place_ = false;
  double tilt_deg_ = 0;  ///< When it last changed, and when that was.
  std::optional<double> tilt_s_;
  bool has_tilted_ = false;
  int stalls_ = 0;
  Motion asked_;
  std::optional<Motion> blocked_;
  Flaw flaw_ = Flaw::kNone;
  Trial trial_ = Trial::kOneWay;
  double least_ = 0;  ///< Of the flaw in this trial, and when that was.
  double least_s_ = 0;
};

}  // namespace ghostboard
