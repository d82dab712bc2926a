#include "core/capture/pixel_format.h"

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include <vector>

#include "core/base/error.h"
#include "core/base/text.h"

namespace ghostboard {
namespace {

std::vector<PixelFormat> ListFormats() {
  std::vector<PixelFormat> formats = {{"Mono8", 0x01080001},
                                      {"Mono16", 0x01100007},
                                      {"Mono14", 0x01100025},
                                      {"Mono12", 0x01100005},
                                      {"Mono10", 0x01100003},
                                      {"Mono12p", 0x010C0047, Packing::kBits},
                                      {"Mono10p", 0x010A0046, Packing::kBits},
                                      {"Mono12Packed", 0x010C0006, Packing::kNibbles}};
  const auto add_bayer = [&](const char* suffix, Packing packing,
                             std::array<std::uint32_t, 4> codes) {
    constexpr std::array kFilters = {"GR", "RG", "GB", "BG"};
    constexpr std::array kMosaics = {Mosaic::kGrbg, Mosaic::kRggb, Mosaic::kGbrg, Mosaic::kBggr};
    for (int i = 0; i < 4; ++i) {
      formats.push_back(
          {fmt::format("Bayer{}{}", kFilters[i], suffix), codes[i], packing, kMosaics[i]});
    }
  };
  add_bayer("8", Packing::kWhole, {0x01080008, 0x01080009, 0x0108000A, 0x0108000B});
  add_bayer("16", Packing::kWhole, {0x0110002E, 0x0110002F, 0x01100030, 0x01100031});
  add_bayer("12", Packing::kWhole, {0x01100010, 0x01100011, 0x01100012, 0x01100013});
  add_bayer("10", Packing::kWhole, {0x0110000C, 0x0110000D, 0x0110000E, 0x0110000F});
  add_bayer("12p", Packing::kBits, {0x010C0057, 0x010C0059, 0x010C0055, 0x010C0053});
  add_bayer("10p", Packing::kBits, {0x010A0056, 0x010A0058, 0x010A0054, 0x010A0052});
  add_bayer("12Packed", Packing::kNibbles, {0x010C002A, 0x010C002B, 0x010C002C, 0x010C002D});
  formats.push_back({"BGR8", 0x02180015, Packing::kBgr});
  formats.push_back({"RGB8", 0x02180014, Packing::kRgb});
  return formats;
}

cv::Mat Unpacked(const PixelFormat& format, const std::uint8_t* bytes, ImageSize size,
                 std::int64_t row_bits) {
  const int bits = format.BitsPerPixel();
  cv::Mat1w image(size.height, size.width);
  for (int row = 0; row < size.height; ++row) {
    std::uint16_t* out = image[row];
    std::int64_t at = row * row_bits;
    for (int x = 0; x < size.width; ++x, at += bits) {
      // Every pixel of 10 or 12 bits lies within two bytes.
      const std::uint8_t* pair = bytes + at / 8;
      const int shift = static_cast<int>(at % 8);
      out[x] =
          static_cast<std::uint16_t>(format.packing == Packing::kNibbles && shift == 0
                                         ? pair[0] << 4 | (pair[1] & 0xF)
                                         : (pair[0] | pair[1] << 8) >> shift & ((1 << bits) - 1));
    }
  }
  return image;
}

}  // namespace

std::span<const PixelFormat> PixelFormats() {
  static const std::vector<PixelFormat> kFormats = ListFormats();
  return kFormats;
}

PixelFormat ParsePixelFormat(std::string_view name) {
  for (const PixelFormat& format : PixelFormats()) {
    if (ToLower(format.name) == ToLower(name)) return format;
  }
  throw InputError(fmt::format("'{}' is not a pixel format that can be read.", Excerpt(name)),
                   "Use Mono8 to Mono16, Mono10p, Mono12p, Mono12Packed, a Bayer format such as "
                   "BayerRG8, RGB8 or BGR8.");
}

cv::Mat AllocatePayload(const PixelFormat& format, int bytes) {
  return format.BitsPerPixel() == 16 ? cv::Mat(1, (bytes + 1) / 2, CV_16U)
                                     : cv::Mat(1, bytes, CV_8U);
}

cv::Mat DecodePixels(const PixelFormat& format, const cv::Mat& payload, int offset, ImageSize size,
                     int padding) {
  const int unit = static_cast<int>(payload.elemSize());
  const std::int64_t row_bits =
      std::int64_t{size.width} * format.BitsPerPixel() + std::int64_t{8} * padding;
  const std::int64_t end = offset + (row_bits * size.height + 7) / 8;
  if (std::min(size.width, size.height) <= 0 || std::min(offset, padding) < 0 ||
      end > std::int64_t{payload.cols} * unit || offset % unit != 0 || padding % unit != 0)
    return {};
  if (format.packing == Packing::kBits || format.packing == Packing::kNibbles)
    return Unpacked(format, payload.data + offset, size, row_bits);

  const int channels = format.packing == Packing::kWhole ? 1 : 3;
  cv::Mat image = payload.colRange(offset / unit, static_cast<int>(end / unit))
                      .reshape(1, size.height)
                      .colRange(0, channels * size.width)
                      .reshape(channels);
  if (format.packing != Packing::kRgb) return image;
  cv::Mat bgr;
  cv::cvtColor(image, bgr, cv::COLOR_RGB2BGR);
  return bgr;
}

}  // namespace ghostboard
