#include "core/detect/detector.h"

#include "core/detect/chessboard.h"
#include "core/detect/grey_image.h"

namespace ghostboard {

Detection DetectTarget(const cv::Mat& image, const Target& target, Effort effort) {
  constexpr int kSmallestPx = 16;
  if (std::min(image.cols, image.rows) < kSmallestPx) return {};
  const cv::Mat grey = ToGrey(image);
  switch (target.kind) {
    case TargetKind::kChessboard:
      return DetectChessboard(grey, target, effort);
  }
  return {};
}

}  // namespace ghostboard
