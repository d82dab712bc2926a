#pragma once

#include "core/image/mosaic.h"

namespace ghostboard {

/// A frame as the screen needs it: 8-bit grey, BGR or BGRA, at about the size that it is shown at.
struct Preview {
  cv::Mat pixels;
  /// Pixel i of the preview lies at origin_px + i * step_px of the frame.
  double step_px = 1;
  double origin_px = 0;
};

/// Makes the previews of one camera. Brightness is true to the sensor's full scale, so that an
/// exposure can be judged by it.
class Previewer {
 public:
  /// `shown_px` is the length of the image's longer side on the screen. Detail that is too fine for
  /// that is filtered out, so speckle shows no moiré. An 8-bit frame that fits is not copied.
  Preview Make(const cv::Mat& frame, Mosaic mosaic, int shown_px);

 private:
  double brightest_ = 0;
};

}  // namespace ghostboard
