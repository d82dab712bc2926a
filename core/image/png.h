#pragma once

#include <opencv2/core/mat.hpp>

#include <string>
#include <string_view>

namespace ghostboard {

/// Grey, BGR or BGRA, of 8 or 16 bits. Empty if it is damaged, or past the limit on an image's
/// size.
cv::Mat DecodePng(std::string_view bytes);
/// Of such an image, compressed quickly.
std::string EncodePng(const cv::Mat& image);

}  // namespace ghostboard
