#pragma once

#include <vector>

#include "core/capture/camera_settings.h"
#include "core/capture/webcam_formats.h"

namespace ghostboard {

/// One way in which a webcam can stream.
struct WebcamMode {
  FourCc coding = 0;
  ImageSize size;
  std::vector<double> rates_hz;  ///< The highest first. Empty if the driver does not tell.
  bool exact = true;             ///< Otherwise the driver takes other sizes too.

  [[nodiscard]] double TopRateHz() const { return rates_hz.empty() ? 0 : rates_hz[0]; }
};

std::vector<SizeOnOffer> SizesOf(const std::vector<WebcamMode>& modes);

/// The modes to try in turn, each with the one rate to ask for, if any. Uncompressed frames come
/// first unless they are slow. Throws InputError if no mode has what is asked.
std::vector<WebcamMode> RankModes(const std::string& name, const std::vector<WebcamMode>& modes,
                                  const CameraSettings& settings);

}  // namespace ghostboard
