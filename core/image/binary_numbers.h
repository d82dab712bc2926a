#pragma once

#include <bit>
#include <cstdint>
#include <istream>
#include <optional>
#include <span>

namespace ghostboard {

/// An unsigned number of that many bytes, capped at 2^60: no file is as long, and sums of a few
/// such numbers do not overflow. Past the end of the file, the stream fails and stays failed.
std::int64_t UnsignedAt(std::istream& file, std::int64_t offset, int bytes, std::endian order);

/// The same, whatever came of earlier reads. Empty outside the file.
std::optional<std::int64_t> LittleEndianAt(std::istream& file, std::int64_t offset, int bytes);

/// Fills `values` from a stream of bits, the highest first.
void UnpackBits(std::span<const std::uint8_t> bytes, int bits, std::span<std::uint16_t> values);

}  // namespace ghostboard
