#include <fmt/core.h>

#include <cmath>
#include <fstream>

#include "core/image/binary_numbers.h"
#include "core/image/raw_recording.h"

// Vision Research's Phantom files: a header of 44 bytes, a bitmap header, the camera's set-up, and
// a table of the frames' places. All numbers are little-endian.

namespace ghostboard {
namespace {

/// Offsets in bytes from the start of the file.
struct CineHeader {
  static constexpr int kMark = 0;
  static constexpr int kCompression = 4;
  static constexpr int kVersion = 6;
  static constexpr int kFirstFrame = 16;  ///< Its number, counted from the trigger.
  static constexpr int kFrameCount = 20;
  static constexpr int kBitmapOffset = 24;
  static constexpr int kSetUpOffset = 28;
  static constexpr int kTableOffset = 32;
};

/// From the start of the bitmap header.
struct CineBitmap {
  static constexpr int kWidth = 4;
  static constexpr int kHeight = 8;
  static constexpr int kBits = 14;
  static constexpr int kPacking = 16;
};

/// From the start of the set-up, which may end before any but its length.
struct CineSetUp {
  static constexpr int kLength = 142;
  static constexpr int kFlipAcross = 756;
  static constexpr int kFlipDown = 760;
  static constexpr int kRateHz = 768;
  static constexpr int kRotation = 884;
};

/// Packed 10-bit codes from 64 to 1014 stand for 64 to 4064, through the transfer function of
/// ITU-R BT.709: V = 4.5 L below V = 0.081, and V = 1.099 L^0.45 - 0.099 above.
std::vector<std::uint16_t> LinearOfTenBits() {
  std::vector<std::uint16_t> linear(1024, 4095);
  for (int code = 0; code <= 1014; ++code) {
    const double coded = (code - 64) / 950.0;
    const double light = coded < 0.081 ? coded / 4.5 : std::pow((coded + 0.099) / 1.099, 1 / 0.45);
    linear[code] = static_cast<std::uint16_t>(std::lround(64 + 4000 * light));
  }
  return linear;
}

}  // namespace

RawLayout CineLayout(const Path& path) {
  constexpr int kJpeg = 1;
  constexpr int kPackedTen = 256;
  constexpr int kPackedTwelve = 1024;
  std::ifstream file(path, std::ios::binary);
  const auto number = [&](std::int64_t offset, int bytes = 4) {
    const std::optional<std::int64_t> value = LittleEndianAt(file, offset, bytes);
    if (!value) RejectRecording(path, "is cut short in its header");
    return *value;
  };
  if (number(CineHeader::kMark, 2) != 'C' + 256 * 'I')
    RejectRecording(path, "is not a Phantom .cine file");
  if (number(CineHeader::kCompression, 2) == kJpeg)
    RejectRecording(path, "is compressed, and only raw frames can be read");
  if (const std::int64_t version = number(CineHeader::kVersion, 2); version != 1)
    RejectRecording(path, fmt::format("is of version {}, and only version 1 can be read", version));
  const std::int64_t bitmap = number(CineHeader::kBitmapOffset);
  const std::int64_t set_up = number(CineHeader::kSetUpOffset);
  const auto setting = [&](int place) {
    return place + 4 <= number(set_up + CineSetUp::kLength, 2) ? number(set_up + place) : 0;
  };

  const std::int64_t packing = number(bitmap + CineBitmap::kPacking);
  const std::int64_t bits = packing == kPackedTen      ? 10
                            : packing == kPackedTwelve ? 12
                                                       : number(bitmap + CineBitmap::kBits, 2);
  const bool packed = packing == kPackedTen || packing == kPackedTwelve;
  if (!packed && (packing != 0 || (bits != 8 && bits != 16)))
    RejectRecording(path, "has processed colour frames, or a packing that is not known");
  RawLayout layout{
      .facts = {.files = {path},
                .rate_hz = static_cast<double>(setting(CineSetUp::kRateHz)),
                .trigger_frame = -1.0 * static_cast<std::int32_t>(number(CineHeader::kFirstFrame))},
      .bits = static_cast<int>(bits),
      .bottom_row_first = !packed,
      .offset = number(CineHeader::kTableOffset),
      .cine_table = true};
  if (packing == kPackedTen) layout.linear = LinearOfTenBits();
  SetFrames(layout, number(bitmap + CineBitmap::kWidth), number(bitmap + CineBitmap::kHeight),
            number(CineHeader::kFrameCount));
  if (setting(CineSetUp::kFlipAcross) != 0 || setting(CineSetUp::kFlipDown) != 0 ||
      setting(CineSetUp::kRotation) != 0)
    layout.facts.remarks.push_back(OrientationRemark(path));
  return layout;
}

}  // namespace ghostboard
