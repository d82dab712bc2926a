#pragma once

#include <deque>
#include <optional>

#include "core/geometry/image_shift.h"
#include "core/guide/sighting.h"

namespace ghostboard {

/// The anchors of the last few seconds.
class Trail {
 public:
  /// How far before and after a frame its shift looks.
  static constexpr double kReachS = 0.6;

  /// A frame counts if all those cameras have the target.
  void Add(const Sighting& sighting, CameraSet cameras);

  /// The speed in the fastest view, over at least `span_s` and at least one frame. It is 0 in
  /// slides, and empty in a film that has only just found the target.
  [[nodiscard]] std::optional<double> SpeedPxS(double span_s) const;
  /// From the frame before the last. 0 if there is none, or they are slides and not a film.
  [[nodiscard]] double GapS() const { return slides_ ? 0 : gap_s_; }
  /// Whether the cameras have had the target for the last kReachS.
  [[nodiscard]] bool IsUnbroken() const;

  /// Takes each view of the pair at that time to where the target's smooth path was then.
  ///
  /// Cameras that expose at different moments each catch another phase of a tremor, which is too
  /// quick for their frames to follow. It averages out of a local quadratic through each camera's
  /// own frames, at their own times, and the paths are then one. Empty if frames are missing from a
  /// camera that the pair is for.
  [[nodiscard]] std::optional<PairShift> ShiftAt(double time_s) const;

 private:
  struct Step {
    PerCamera<double> times_s{};
    PerCamera<View> views;
    CameraSet cameras;
  };

  [[nodiscard]] std::optional<ImageShift> ShiftOf(int side, const Step& middle) const;

  std::deque<Step> steps_;
  std::optional<double> last_s_;
  double gap_s_ = 0;
  bool slides_ = false;
};

}  // namespace ghostboard
