#pragma once

#include <cstdint>

// Input past these is refused at once, before any of it is decoded.

namespace ghostboard {

inline constexpr std::int64_t kMostImagePixels = 200'000'000;
inline constexpr std::uintmax_t kMostTextBytes = 256 << 20;
inline constexpr int kMostPairs = 5000;

}  // namespace ghostboard
