#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/capture/frame_source.h"

namespace ghostboard {

struct SourceOptions {
  /// A camera's number or device, "genicam:ID", a video file, or a GStreamer pipeline.
  /// If the second of two is empty or the same as the first, that one holds both views side by
  /// side.
  PerCamera<std::string> names{};
  int count = 2;
  CameraSettings camera{};
  PerCamera<std::optional<double>> exposures_ms{};  ///< Where one is given, instead of `camera`'s.
  // These are always instead of `camera`'s.
  PerCamera<HeldValues> held{};
  PerCamera<Trigger> triggers{};

  [[nodiscard]] bool IsSideBySide() const {
    return count == 2 && (names[kRight].empty() || names[kRight] == names[kLeft]);
  }
  /// The source that a camera's view comes from.
  [[nodiscard]] const std::string& NameOf(int side) const {
    return names[IsSideBySide() ? kLeft : side];
  }
  void HoldFocus(const PerCamera<std::optional<int>>& focus) {
    for (const int side : Sides(kMostCameras)) held[side].focus = focus[side];
  }
  [[nodiscard]] CameraSettings SettingsOf(int side) const {
    CameraSettings settings = camera;
    if (exposures_ms[side]) settings.exposure_ms = exposures_ms[side];
    settings.held = held[side];
    settings.trigger = triggers[side];
    return settings;
  }
};

inline bool IsGenicam(const std::string& source) { return source.starts_with("genicam:"); }

// These throw InputError if a source cannot be opened, or cannot take the settings.
std::unique_ptr<Stream> OpenStream(const std::string& source, const CameraSettings& settings);
/// Webcams that do not fit on their bus are opened again, all compressed.
std::unique_ptr<FrameSource> OpenSource(const SourceOptions& options);

/// Webcams and USB3 Vision cameras, and GigE Vision ones too if asked: looking for those
/// broadcasts.
std::vector<CameraEntry> ListCameras(bool gige);

}  // namespace ghostboard
