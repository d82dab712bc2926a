#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <limits>

#include "core/image/image_file.h"

// Sizes are checked before any decoder is given the file.

namespace ghostboard {
namespace {

enum class Order { kLittle, kBig };

/// An unsigned number of `bytes` bytes. The stream fails past the end of the file.
std::int64_t NumberAt(std::istream& file, std::int64_t offset, int bytes, Order order) {
  file.seekg(offset);
  std::uint64_t value = 0;
  for (int i = 0; i < bytes; ++i) {
    const std::uint64_t byte = file.get() & 0xFF;
    value |= byte << (8 * (order == Order::kLittle ? i : bytes - 1 - i));
  }
  return static_cast<std::int64_t>(std::min<std::uint64_t>(value, std::uint64_t{1} << 60U));
}

using Size = std::array<std::int64_t, 2>;

Size JpegSize(std::istream& file) {
  std::int64_t at = 2;
  while (NumberAt(file, at, 1, Order::kBig) == 0xFF && file) {
    const std::int64_t marker = NumberAt(file, at + 1, 1, Order::kBig);
    const bool starts_frame =
        marker >= 0xC0 && marker <= 0xCF && marker != 0xC4 && marker != 0xC8 && marker != 0xCC;
    if (starts_frame)
      return {NumberAt(file, at + 7, 2, Order::kBig), NumberAt(file, at + 5, 2, Order::kBig)};
    at += marker == 0xFF ? 1 : 2 + NumberAt(file, at + 2, 2, Order::kBig);
  }
  return {};
}

/// The single number under a tag of the first image.
std::optional<std::int64_t> TiffTag(std::istream& file, Order order, int tag) {
  const bool big_tiff = NumberAt(file, 2, 2, order) == 43;
  const int word = big_tiff ? 8 : 4;
  const int count_bytes = big_tiff ? 8 : 2;
  const std::int64_t directory = NumberAt(file, word, word, order);
  const std::int64_t count =
      std::min<std::int64_t>(NumberAt(file, directory, count_bytes, order), 64);
  for (std::int64_t i = 0; i < count && file; ++i) {
    const std::int64_t entry = directory + count_bytes + i * (4 + 2 * word);
    if (NumberAt(file, entry, 2, order) != tag) continue;
    const std::int64_t type = NumberAt(file, entry + 2, 2, order);
    return NumberAt(file, entry + 4 + word, type == 3 ? 2 : type == 4 ? 4 : 8, order);
  }
  return std::nullopt;
}

Size TiffSize(std::istream& file, Order order) {
  constexpr int kWidthTag = 256;
  return {TiffTag(file, order, kWidthTag).value_or(0),
          TiffTag(file, order, kWidthTag + 1).value_or(0)};
}

Size BmpSize(std::istream& file) {
  const bool oldest_header = NumberAt(file, 14, 4, Order::kLittle) == 12;
  if (oldest_header)
    return {NumberAt(file, 18, 2, Order::kLittle), NumberAt(file, 20, 2, Order::kLittle)};
  // A negative height means that the rows run downwards.
  const std::int64_t height = static_cast<std::int32_t>(NumberAt(file, 22, 4, Order::kLittle));
  return {NumberAt(file, 18, 4, Order::kLittle), std::abs(height)};
}

Size PnmSize(std::istream& file) {
  Size size{};
  for (std::int64_t& length : size) {
    while ((file >> std::ws).peek() == '#')
      file.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
    file >> length;
  }
  return size;
}

}  // namespace

std::optional<ImageSize> ImageSizeFromHeader(const Path& path) {
  std::ifstream file(path, std::ios::binary);
  std::string magic(2, '\0');
  file.read(magic.data(), 2);
  Size size{};
  if (magic == "\x89P")
    size = {NumberAt(file, 16, 4, Order::kBig), NumberAt(file, 20, 4, Order::kBig)};
  else if (magic == "\xFF\xD8")
    size = JpegSize(file);
  else if (magic == "II" || magic == "MM")
    size = TiffSize(file, magic == "II" ? Order::kLittle : Order::kBig);
  else if (magic == "BM")
    size = BmpSize(file);
  else if (magic[0] == 'P' && magic[1] >= '1' && magic[1] <= '6')
    size = PnmSize(file);
  if (!file || size[0] <= 0 || size[1] <= 0) return std::nullopt;
  constexpr std::int64_t kLargest = std::numeric_limits<int>::max();
  return ImageSize{static_cast<int>(std::min(size[0], kLargest)),
                   static_cast<int>(std::min(size[1], kLargest))};
}

}  // namespace ghostboard
