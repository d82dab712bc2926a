#pragma once

#include <opencv2/core/mat.hpp>
#include <tiffio.h>

#include <memory>

#include "core/files/files.h"

namespace ghostboard {

/// It stands at one page, which the functions below are about.
using TiffFile = std::unique_ptr<TIFF, decltype(&TIFFClose)>;

/// Null if it is none.
TiffFile OpenTiff(const Path& path);

template <typename Value>
Value TagOf(const TiffFile& file, std::uint32_t tag) {
  Value value{};
  TIFFGetFieldDefaulted(file.get(), tag, &value);
  return value;
}

std::pair<std::int64_t, std::int64_t> PageSize(const TiffFile& file);

/// Whether it is grey or RGB, of 8 to 16 bits or of floats.
bool IsPlainPage(const TiffFile& file);
/// Such a page at its own depth, with 0 for black. Its size must be within the limits. Empty if it
/// is damaged.
cv::Mat ReadPlainPage(const TiffFile& file);

/// Uncompressed, which every program reads.
std::string EncodeTiff(const cv::Mat& image);

}  // namespace ghostboard
