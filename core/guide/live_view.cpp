#include "core/guide/live_view.h"

#include "core/detect/target_consensus.h"

namespace ghostboard {

void LiveView::See(const Sighting& sighting, RigWatch::Views kind, GuideState& state) {
  time_s_ = sighting.time_s;
  kind_ = kind;
  partial_ = sighting.Seers() & ~sighting.Whole();
  for (const int side : Sides(state.camera_count))
    state.views[side] = ViewOf(sighting.detections[side], state.target);
}

void LiveView::Judge(const Sighting& sighting, GuideState& state) {
  state.verdict = gate_.Judge(sighting, state.cameras, state.calibration);
  Refit(state);
}

void LiveView::Refit(const GuideState& state) {
  fit_.reset();
  if (state.calibration)
    fit_ = FitLivePose(state.calibration->corrected, state.target, state.views);
  if (!state.HasResult())
    rig_watch_ = {};
  else if (fit_ && InFullView(state))
    rig_watch_.Observe(time_s_, *state.calibration, state.views, *fit_, state.verdict.slip_px,
                       kind_);
}

void LiveView::Expect(const Observations& observations, GuideState& state) {
  const Target& target = observations.target;
  // The live views are numbered by the layout that was.
  const Target before = std::exchange(state.target, target);
  if (before.PointCount() != target.PointCount() || before.old_layout != target.old_layout ||
      before.first_marker != target.first_marker || before.mirrored != target.mirrored)
    state.views = {};
  gate_.Expect(observations.pairs);
}

PerCamera<View> LiveView::MissedPoints(const GuideState& state) const {
  if (partial_.none() || !fit_) return {};
  return MissingPoints(state.calibration->corrected, state.target, state.views);
}

std::string LiveView::Disturbance(bool resumed) const {
  if (!rig_watch_.IsDisturbed()) return {};
  if (kind_ == RigWatch::Views::kRough)
    return "The live views do not fit the saved pairs: one has been zoomed, or a camera bumped. "
           "Capture a pair, which will tell.";
  return resumed ? kOtherRig
                 : "The views no longer agree: a camera may have been bumped or refocused. Two "
                   "more pairs will tell.";
}

}  // namespace ghostboard
