#pragma once

#include <opencv2/core/mat.hpp>

#include <optional>

#include "core/files/files.h"
#include "core/geometry/camera.h"
#include "core/image/jpeg.h"

namespace ghostboard {

/// By its extension, in any case. Hidden files, such as macOS's "._x.jpg", are not images.
bool LooksLikeImage(const Path& path);

/// The size in the header of a PNG, JPEG, TIFF, BMP or PNM file. Empty for anything else.
std::optional<ImageSize> ImageSizeFromHeader(const Path& path);

/// The sensor's pixels at their full depth, with 0 for black: an EXIF orientation is not applied.
/// Throws InputError for a file that is unreadable, cut short or no image.
cv::Mat ReadImage(const Path& path, Shades shades = Shades::kAsStored);

/// Writes a PNG, or a TIFF by the extension .tif, and waits until it is on the disk. Throws
/// InputError.
void WriteLosslessImage(const Path& path, const cv::Mat& image);

}  // namespace ghostboard
