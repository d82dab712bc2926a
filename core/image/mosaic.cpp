#include "core/image/mosaic.h"

#include <opencv2/imgproc.hpp>

#include <algorithm>
#include <array>

namespace ghostboard {
namespace {

struct MosaicLayout {
  Mosaic mosaic;
  cv::ColorConversionCodes to_colour;
  cv::ColorConversionCodes to_grey;
  int red_column;
  int red_row;
};

/// Of any but Mosaic::kNone.
const MosaicLayout& LayoutOf(Mosaic mosaic) {
  static constexpr std::array<MosaicLayout, 4> kLayouts = {
      {{Mosaic::kGrbg, cv::COLOR_BayerGRBG2BGR, cv::COLOR_BayerGRBG2GRAY, 1, 0},
       {Mosaic::kRggb, cv::COLOR_BayerRGGB2BGR, cv::COLOR_BayerRGGB2GRAY, 0, 0},
       {Mosaic::kGbrg, cv::COLOR_BayerGBRG2BGR, cv::COLOR_BayerGBRG2GRAY, 0, 1},
       {Mosaic::kBggr, cv::COLOR_BayerBGGR2BGR, cv::COLOR_BayerBGGR2GRAY, 1, 1}}};
  return *std::ranges::find(kLayouts, mosaic, &MosaicLayout::mosaic);
}

cv::Mat Converted(const cv::Mat& image, cv::ColorConversionCodes code) {
  cv::Mat converted;
  cv::cvtColor(image, converted, code);
  return converted;
}

template <typename Pixel>
cv::Mat Binned(const cv::Mat& image, const MosaicLayout& layout) {
  cv::Mat_<cv::Vec<Pixel, 3>> colour(image.rows / 2, image.cols / 2);
  const int red = layout.red_column;
  for (int row = 0; row < colour.rows; ++row) {
    const auto* reds = image.ptr<Pixel>(2 * row + layout.red_row);
    const auto* blues = image.ptr<Pixel>(2 * row + 1 - layout.red_row);
    cv::Vec<Pixel, 3>* out = colour[row];
    for (int x = 0, width = colour.cols; x < width; ++x, reds += 2, blues += 2)
      out[x] = {blues[1 - red], static_cast<Pixel>((reds[1 - red] + blues[red] + 1) / 2),
                reds[red]};
  }
  return colour;
}

}  // namespace

cv::Mat MosaicToColour(const cv::Mat& image, Mosaic mosaic) {
  return mosaic == Mosaic::kNone ? image : Converted(image, LayoutOf(mosaic).to_colour);
}

cv::Mat MosaicToGrey(const cv::Mat& image, Mosaic mosaic) {
  return mosaic == Mosaic::kNone ? image : Converted(image, LayoutOf(mosaic).to_grey);
}

cv::Mat MosaicToHalfSize(const cv::Mat& image, Mosaic mosaic) {
  return image.depth() == CV_8U ? Binned<std::uint8_t>(image, LayoutOf(mosaic))
                                : Binned<std::uint16_t>(image, LayoutOf(mosaic));
}

}  // namespace ghostboard
