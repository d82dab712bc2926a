#pragma once

#include <fmt/core.h>
#include <opencv2/core.hpp>
#include <opencv2/imgcodecs.hpp>
#include <opencv2/videoio.hpp>

#include "core/base/numbers.h"
#include "core/files/files.h"

// Recordings, written from the makers' descriptions.

namespace ghostboard {

using Frames = std::vector<cv::Mat>;

/// The low `bits` of each pixel: the highest first, or as they lie in memory if they are 8 or 16.
inline std::string PixelBytes(const cv::Mat& frame, int bits) {
  cv::Mat values;
  frame.convertTo(values, bits == 8 ? CV_8U : CV_16U);
  if (bits % 8 == 0) return {values.ptr<char>(), values.total() * values.elemSize()};
  std::string bytes((values.total() * bits + 7) / 8, '\0');
  std::size_t at = 0;
  for (const std::uint16_t value : cv::Mat1w(values)) {
    for (int bit = bits - 1; bit >= 0; --bit, ++at)
      bytes[at / 8] = static_cast<char>(bytes[at / 8] | (value >> bit & 1) << (7 - at % 8));
  }
  return bytes;
}

inline void PutNumber(std::string& bytes, std::size_t at, std::uint64_t value, int size = 4) {
  for (int i = 0; i < size; ++i) bytes[at + i] = static_cast<char>(value >> (8 * i));
}

inline std::string CineBytes(const Frames& frames, int bits, int first_number = 0) {
  constexpr std::size_t kBitmap = 44;
  constexpr std::size_t kSetUp = 84;
  constexpr std::size_t kTable = kSetUp + 1000;
  const bool packed = bits % 8 != 0;
  std::string bytes = "CI" + std::string(kTable - 2 + 8 * frames.size(), '\0');
  for (const auto& [at, value] :
       std::vector<std::pair<std::size_t, std::int64_t>>{{2, 44},
                                                         {6, 1},
                                                         {16, first_number},
                                                         {20, Count(frames)},
                                                         {24, kBitmap},
                                                         {28, kSetUp},
                                                         {32, kTable},
                                                         {kBitmap + 4, frames[0].cols},
                                                         {kBitmap + 8, frames[0].rows},
                                                         {kBitmap + 14, bits == 8 ? 8 : 16},
                                                         {kBitmap + 16, !packed      ? 0
                                                                        : bits == 10 ? 256
                                                                                     : 1024},
                                                         {kSetUp + 142, 1000},
                                                         {kSetUp + 768, 100}})
    PutNumber(bytes, at, value);
  for (std::size_t index = 0; index < frames.size(); ++index) {
    cv::Mat stored = frames[index].clone();
    if (!packed) cv::flip(stored, stored, 0);
    const std::string pixels = PixelBytes(stored, bits);
    const std::size_t start = bytes.size();
    bytes += std::string(8, '\0') + pixels;
    PutNumber(bytes, kTable + 8 * index, start, 8);
    PutNumber(bytes, start, 8);
    PutNumber(bytes, start + 4, pixels.size());
  }
  return bytes;
}

/// `header` ends in .cih or .cihx.
inline void WriteMraw(Path header, const Frames& frames, int bits) {
  const std::string lines = fmt::format(
      "#Camera Information Header\r\nTotal Frame : {}\r\nImage Width : {}\r\nImage Height : "
      "{}\r\nColor Bit : {}\r\nFile Format : MRaw\r\n",
      frames.size(), frames[0].cols, frames[0].rows, bits);
  const std::string xml = fmt::format(
      "<cih><frameInfo><totalFrame>{}</totalFrame></"
      "frameInfo><imageDataInfo><resolution><width>{}</width><height>{}</height>"
      "</resolution><colorInfo><bit>{}</bit></colorInfo></imageDataInfo></cih>",
      frames.size(), frames[0].cols, frames[0].rows, bits);
  ReplaceFile(header, header.extension() == ".cih"
                          ? lines
                          : std::string(316, '\0') + xml + std::string(9, '\xFF'));
  std::string bytes;
  for (const cv::Mat& frame : frames) bytes += PixelBytes(frame, bits);
  ReplaceFile(header.replace_extension(".mraw"), bytes);
}

/// By its extension, of frames of 8 bits.
inline void WriteRecording(const Path& path, const Frames& frames) {
  if (path.extension() == ".cine") return ReplaceFile(path, CineBytes(frames, 8));
  if (path.extension() == ".cihx") return WriteMraw(path, frames, 8);
  if (path.extension() == ".tif") {
    cv::imwritemulti(path, frames, {cv::IMWRITE_TIFF_COMPRESSION, 1});
    return;
  }
  const int codec = path.extension() == ".avi" ? cv::VideoWriter::fourcc('M', 'J', 'P', 'G')
                                               : cv::VideoWriter::fourcc('F', 'F', 'V', '1');
  cv::VideoWriter writer(path, cv::CAP_FFMPEG, codec, 30, frames[0].size(), false);
  for (const cv::Mat& frame : frames) writer.write(frame);
}

}  // namespace ghostboard
