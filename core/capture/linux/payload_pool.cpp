#include "core/capture/linux/payload_pool.h"

#include <algorithm>

namespace ghostboard {

void PayloadPool::Refill(ArvStream* stream, const PixelFormat& format, int bytes) {
  constexpr int kQueued = 4;
  while (std::ranges::count(pieces_, true, &Piece::queued) < kQueued) {
    auto spare = std::ranges::find_if(pieces_, [](const Piece& piece) {
      return !piece.queued && CV_XADD(&piece.payload.u->refcount, 0) == 1;
    });
    if (spare == pieces_.end()) {
      const cv::Mat payload = AllocatePayload(format, bytes);
      spare =
          pieces_.insert(spare, {payload, Owned<ArvBuffer>(arv_buffer_new(bytes, payload.data))});
    }
    spare->queued = true;
    // The stream takes a reference of its own, and hands it back with the filled buffer.
    arv_stream_push_buffer(stream, g_object_ref(spare->buffer.get()));
  }
}

cv::Mat PayloadPool::Lend(Owned<ArvBuffer> buffer) {
  Piece& piece = *std::ranges::find(pieces_, buffer, &Piece::buffer);
  piece.queued = false;
  return piece.payload;
}

}  // namespace ghostboard
