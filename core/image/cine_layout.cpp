#include <fmt/core.h>

#include <cmath>
#include <fstream>

#include "core/image/raw_recording.h"

// Vision Research's Phantom files: a header of 44 bytes, a bitmap header, the camera's set-up, and
// a table of the frames' places. All numbers are little-endian.

namespace ghostboard {
namespace {

/// Packed 10-bit codes are those of ITU-R BT.709 from 64 to 1014, and stand for 64 to 4064.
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
  if (number(0, 2) != 'C' + 256 * 'I') RejectRecording(path, "is not a Phantom .cine file");
  if (number(4, 2) == kJpeg)
    RejectRecording(path, "is compressed, and only raw frames can be read");
  if (number(6, 2) != 1)
    RejectRecording(path,
                    fmt::format("is of version {}, and only version 1 can be read", number(6, 2)));
  const std::int64_t bitmap = number(24);
  const std::int64_t set_up = number(28);
  const auto setting = [&](int place) {
    return place + 4 <= number(set_up + 142, 2) ? number(set_up + place) : 0;
  };

  const std::int64_t packing = number(bitmap + 16);
  const std::int64_t bits = packing == kPackedTen      ? 10
                            : packing == kPackedTwelve ? 12
                                                       : number(bitmap + 14, 2);
  const bool packed = packing == kPackedTen || packing == kPackedTwelve;
  if (!packed && (packing != 0 || (bits != 8 && bits != 16)))
    RejectRecording(path, "has processed colour frames, or a packing that is not known");
  RawLayout layout{.facts = {.files = {path},
                             .rate_hz = static_cast<double>(setting(768)),
                             .trigger_frame = -1.0 * static_cast<std::int32_t>(number(16))},
                   .bits = static_cast<int>(bits),
                   .bottom_row_first = !packed,
                   .offset = number(32),
                   .cine_table = true};
  if (packing == kPackedTen) layout.linear = LinearOfTenBits();
  SetFrames(layout, number(bitmap + 4), number(bitmap + 8), number(20));
  if (setting(756) != 0 || setting(760) != 0 || setting(884) != 0)
    layout.facts.remarks.push_back(OrientationRemark(path));
  return layout;
}

}  // namespace ghostboard
