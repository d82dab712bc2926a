#pragma once

#include <cstdint>

// Input past these is refused at once, before any of it is decoded.

namespace ghostboard {

inline constexpr std::int64_t kMostImagePixels = 200'000'000;
inline constexpr std::uintmax_t kMostTextBytes = 256 << 20;
inline constexpr int kMostPairs = 5000;
inline constexpr int kMostImagesInFolder = 2 * kMostPairs;

inline constexpr int kMostFrames = 1'000'000;
inline constexpr std::int64_t kMostFramePixels = 100'000'000;
inline constexpr std::uintmax_t kMostRecordingHeaderBytes = 16 << 20;
/// Pairs of recordings in one calibration.
inline constexpr int kMostTakes = 200;

}  // namespace ghostboard
