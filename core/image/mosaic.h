#pragma once

#include <opencv2/core/mat.hpp>

namespace ghostboard {

/// A colour sensor's filter, by the first two pixels of its first two rows.
enum class Mosaic { kNone, kGrbg, kRggb, kGbrg, kBggr };

// With no mosaic, these two return the image itself.
cv::Mat MosaicToColour(const cv::Mat& image, Mosaic mosaic);
cv::Mat MosaicToGrey(const cv::Mat& image, Mosaic mosaic);

/// One BGR pixel for each block of four, with no interpolation. There must be a mosaic.
cv::Mat MosaicToHalfSize(const cv::Mat& image, Mosaic mosaic);

}  // namespace ghostboard
