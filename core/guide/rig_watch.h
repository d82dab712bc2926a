#pragma once

#include <optional>

#include "core/guide/alignment.h"
#include "core/solve/calibration.h"

namespace ghostboard {

/// Notices when the live views stop agreeing with the calibration, as they do once a camera has
/// been bumped or refocused, or when they come from another rig.
class RigWatch {
 public:
  /// Views from another program's preview are only good to a pixel or two.
  enum class Views { kExact, kRough };

  /// For frames in which the target is in full view. `slip_px` is a Verdict's.
  void Observe(double time_s, const Calibration& calibration, const PerCamera<View>& views,
               const LiveFit& fit, double slip_px, Views kind);

  /// In the last frame that could tell.
  [[nodiscard]] bool Disagrees() const { return since_s_.has_value(); }
  /// For long enough to say so.
  [[nodiscard]] bool IsDisturbed() const {
    constexpr double kLastingS = 0.4;
    return since_s_ && last_s_ - *since_s_ > kLastingS;
  }

 private:
  std::optional<double> since_s_;
  double last_s_ = 0;
};

}  // namespace ghostboard
