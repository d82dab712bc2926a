#include "core/image/binary_numbers.h"

#include <algorithm>

namespace ghostboard {

std::int64_t UnsignedAt(std::istream& file, std::int64_t offset, int bytes, std::endian order) {
  constexpr std::uint64_t kCap = std::uint64_t{1} << 60U;
  file.seekg(offset);
  std::uint64_t value = 0;
  for (int i = 0; i < bytes; ++i) {
    const std::uint64_t byte = file.get() & 0xFF;
    value |= byte << (8 * (order == std::endian::little ? i : bytes - 1 - i));
  }
  return static_cast<std::int64_t>(std::min(value, kCap));
}

std::optional<std::int64_t> LittleEndianAt(std::istream& file, std::int64_t offset, int bytes) {
  file.clear();
  const std::int64_t value = UnsignedAt(file, offset, bytes, std::endian::little);
  return file ? std::optional(value) : std::nullopt;
}

void UnpackBits(std::span<const std::uint8_t> bytes, int bits, std::span<std::uint16_t> values) {
  std::uint32_t held = 0;
  int count = 0;
  auto next = bytes.begin();
  for (std::uint16_t& value : values) {
    for (; count < bits; count += 8) held = held << 8U | (next == bytes.end() ? 0U : *next++);
    count -= bits;
    value = static_cast<std::uint16_t>(held >> count & ((1U << bits) - 1));
  }
}

}  // namespace ghostboard
