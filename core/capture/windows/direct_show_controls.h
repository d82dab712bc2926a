#pragma once

#include "core/capture/windows/direct_show.h"

namespace ghostboard {

/// A camera's controls, as WebcamDriver has them. An exposure is a power of two of a second.
class DirectShowControls {
 public:
  explicit DirectShowControls(const Com<IBaseFilter>& camera)
      : optics_(As<IAMCameraControl>(camera)), amplifier_(As<IAMVideoProcAmp>(camera)) {}

  [[nodiscard]] std::optional<double> Get(WebcamControl control) const;
  [[nodiscard]] bool Set(WebcamControl control, double value) const;
  [[nodiscard]] Interval ExposureRangeMs() const;
  static std::string Describe(WebcamControl control, double value);

 private:
  Com<IAMCameraControl> optics_;
  Com<IAMVideoProcAmp> amplifier_;
};

}  // namespace ghostboard
