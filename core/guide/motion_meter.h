#pragma once

#include <deque>
#include <optional>

#include "core/guide/sighting.h"

namespace ghostboard {

/// What a moving target suffers from these cameras. Each time, multiplied by its speed in the
/// image, gives pixels.
struct MotionCosts {
  double lag_s = 0;  ///< Between the two exposures, at most. No timestamp need tell of it.
  double least_lag_s = 0;
  double exposure_s = 0;  ///< Its lower bound at two sigma.
  double warp_s = 0;      ///< The RMS misfit of a rigid target, as from a rolling shutter.
  /// How far the views slip from frame to frame even at rest, through a tremor.
  double jitter_px = 0;
};

/// Measures those costs from the tracked frames.
///
/// A lag puts the target off its epipolar line in proportion to its velocity across that line. The
/// calibration's own error does so too, but changes only with the place. So each cost is the slope
/// of one quantity's change against that of the velocity, which is abrupt when a move starts or
/// stops.
class MotionMeter {
 public:
  /// For frames in which those cameras have the whole target. One camera has no lag.
  void Add(const Sighting& sighting, CameraPair cameras, const Rig& rig, const Target& target);
  /// Reads the frames so far through a better calibration.
  void Reread(const Rig& rig);

  /// Empty until there have been enough frames.
  [[nodiscard]] std::optional<MotionCosts> Costs() const;
  /// How fast the target has just been turning. 0 if that is not known.
  [[nodiscard]] double TurnDegS() const;

 private:
  struct Sample {
    double time_s = 0;
    CameraPair cameras;
    Stereo<Vector2d> centres;
    Matrix3d rotation;
    double blur_px2 = 0;
    /// Of one pose for both views. It is not read again, and may be NaN.
    double misfit_px2 = 0;
    double off_line_px = 0;
    Vector2d across = Vector2d::Zero();  ///< The epipolar line, in the second image.

    void Read(const Rig& rig);
  };

  std::deque<Sample> samples_;
};

}  // namespace ghostboard
