#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <limits>

#include "core/image/binary_numbers.h"
#include "core/image/image_file.h"
#include "core/image/jpeg.h"

// Sizes are checked before any decoder is given the file.

namespace ghostboard {
namespace {

using Size = std::array<std::int64_t, 2>;

Size JpegSize(std::istream& file) {
  std::int64_t at = 2;
  while (UnsignedAt(file, at, 1, std::endian::big) == 0xFF && file) {
    const std::int64_t marker = UnsignedAt(file, at + 1, 1, std::endian::big);
    // C0 to CF start a frame, but for three that hold tables or are reserved.
    const bool starts_frame =
        marker >= 0xC0 && marker <= 0xCF && marker != 0xC4 && marker != 0xC8 && marker != 0xCC;
    if (starts_frame)
      return {UnsignedAt(file, at + 7, 2, std::endian::big),
              UnsignedAt(file, at + 5, 2, std::endian::big)};
    at += marker == 0xFF ? 1 : 2 + UnsignedAt(file, at + 2, 2, std::endian::big);
  }
  return {};
}

/// The single number under a tag of the first image.
std::optional<std::int64_t> TiffTag(std::istream& file, std::endian order, int tag) {
  constexpr int kBigTiffVersion = 43;
  constexpr int kShortType = 3;
  constexpr int kLongType = 4;
  // Entries are sorted by their tags, and those of the size are among the lowest.
  constexpr int kMostEntries = 64;
  const bool big_tiff = UnsignedAt(file, 2, 2, order) == kBigTiffVersion;
  const int word = big_tiff ? 8 : 4;
  const int count_bytes = big_tiff ? 8 : 2;
  const std::int64_t directory = UnsignedAt(file, word, word, order);
  const std::int64_t count =
      std::min<std::int64_t>(UnsignedAt(file, directory, count_bytes, order), kMostEntries);
  for (std::int64_t i = 0; i < count && file; ++i) {
    // Two bytes each of tag and type, then a word each of count and value.
    const std::int64_t entry = directory + count_bytes + i * (4 + 2 * word);
    if (UnsignedAt(file, entry, 2, order) != tag) continue;
    const std::int64_t type = UnsignedAt(file, entry + 2, 2, order);
    return UnsignedAt(file, entry + 4 + word,
                      type == kShortType  ? 2
                      : type == kLongType ? 4
                                          : 8,
                      order);
  }
  return std::nullopt;
}

Size TiffSize(std::istream& file, std::endian order) {
  constexpr int kWidthTag = 256;
  constexpr int kHeightTag = 257;
  return {TiffTag(file, order, kWidthTag).value_or(0),
          TiffTag(file, order, kHeightTag).value_or(0)};
}

Size BmpSize(std::istream& file) {
  const bool oldest_header = UnsignedAt(file, 14, 4, std::endian::little) == 12;
  if (oldest_header)
    return {UnsignedAt(file, 18, 2, std::endian::little),
            UnsignedAt(file, 20, 2, std::endian::little)};
  // A negative height means that the rows run downwards.
  const std::int64_t height =
      static_cast<std::int32_t>(UnsignedAt(file, 22, 4, std::endian::little));
  return {UnsignedAt(file, 18, 4, std::endian::little), std::abs(height)};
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
    size = {UnsignedAt(file, 16, 4, std::endian::big), UnsignedAt(file, 20, 4, std::endian::big)};
  else if (magic == kJpegStart)
    size = JpegSize(file);
  else if (magic == "II" || magic == "MM")
    size = TiffSize(file, magic == "II" ? std::endian::little : std::endian::big);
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
