#pragma once

#include <memory>

#include "core/capture/frame_source.h"
#include "core/capture/stream.h"

namespace ghostboard {

/// The next image or fault of a stream that has no partner, fired if it needs to be.
std::optional<Frame> ReadAlone(Stream& stream, const std::stop_token& stop);

/// Streams as one source. Frames are paired when their timestamps are as near as free cameras' can
/// be, which for two is half a frame period. A frame with no such partners is dropped, so the
/// streams may differ in rate. When any is on a line they are paired by number, and on a software
/// trigger fired together. Throws InputError if one is live and another is not.
std::unique_ptr<FrameSource> PairStreams(std::vector<std::unique_ptr<Stream>> streams);

/// One stream whose frames hold the left and the right view side by side.
std::unique_ptr<FrameSource> SplitStream(std::unique_ptr<Stream> stream);

}  // namespace ghostboard
