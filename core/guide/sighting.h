#pragma once

#include "core/base/numbers.h"
#include "core/detect/live/view_quality.h"
#include "core/geometry/rig.h"

namespace ghostboard {

/// What the tracker made of a pair of frames.
struct Sighting {
  double time_s = 0;
  PerCamera<Detection> detections;
  PerCamera<ViewQuality> quality{};
  PerCamera<double> delays_s{};  ///< As in a FramePair.
  bool camera_at_fault = false;
  bool live = false;  ///< Then frames that are far apart are from a slow camera, and are no slides.

  /// The cameras that have found the target, and those that have found enough of it to capture.
  [[nodiscard]] CameraSet Seers() const { return CamerasWithTarget(detections); }
  [[nodiscard]] CameraSet Whole() const {
    CameraSet whole = Seers();
    for (const int side : Sides(kMostCameras))
      whole[side] = whole[side] && !detections[side].partial;
    return whole;
  }

  /// A detection with just its anchors, which are ten times as precise as its tracked points. With
  /// too few anchors, it has as many of those.
  [[nodiscard]] Detection Anchored(int side) const {
    constexpr int kFewestAnchors = 8;
    constexpr int kUsualAnchors = 12;
    Detection detection = detections[side];
    if (Count(quality[side].anchors) < kFewestAnchors) {
      detection.view = Thinned(detection.view, kUsualAnchors);
      return detection;
    }
    detection.view.clear();
    for (const Anchor& anchor : quality[side].anchors)
      detection.view.push_back({anchor.id, anchor.pixel});
    return detection;
  }
};

}  // namespace ghostboard
