#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/capture/frame_source.h"

namespace ghostboard {

struct SourceOptions {
  /// A camera's number or device, "genicam:ID", a video file, or a GStreamer pipeline.
  std::string left;
  /// Likewise. If it is empty or the same as `left`, that one holds both views side by side.
  std::string right;
  CameraSettings camera;
  Stereo<std::optional<double>> exposures_ms{};  ///< Where one is given, instead of `camera`'s.
  // These are always instead of `camera`'s.
  Stereo<HeldValues> held{};
  Stereo<Trigger> triggers{};

  [[nodiscard]] bool IsSideBySide() const { return right.empty() || right == left; }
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
/// Two webcams that do not fit on their bus are opened again, both compressed.
std::unique_ptr<FrameSource> OpenSource(const SourceOptions& options);

/// V4L2 and USB3 Vision cameras, and GigE Vision ones too if asked: looking for those broadcasts.
std::vector<CameraEntry> ListCameras(bool gige);

}  // namespace ghostboard
