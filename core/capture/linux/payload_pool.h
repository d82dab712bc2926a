#pragma once

#include <vector>

#include "core/capture/linux/aravis.h"
#include "core/capture/pixel_format.h"

namespace ghostboard {

/// Memory that a GenICam camera fills and a frame then shares, so that no pixel is copied.
///
/// Each piece keeps one ArvBuffer for as long as the pool lives: from 0.8.28, Aravis's USB streams
/// cache their transfers by a buffer's address. The stream has to end before the pool does.
class PayloadPool {
 public:
  /// Tops the stream up with memory that no frame uses any more.
  void Refill(ArvStream* stream, const PixelFormat& format, int bytes);
  /// The memory of a buffer that the stream has given back.
  cv::Mat Lend(Owned<ArvBuffer> buffer);

 private:
  struct Piece {
    cv::Mat payload;
    Owned<ArvBuffer> buffer;
    bool queued = false;
  };

  std::vector<Piece> pieces_;
};

}  // namespace ghostboard
