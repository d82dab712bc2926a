#include "core/detect/detector.h"

#include "core/detect/charuco.h"
#include "core/detect/chessboard.h"
#include "core/detect/dot_grid.h"
#include "core/detect/grey_image.h"

namespace ghostboard {

Detection DetectTarget(const cv::Mat& image, const Target& target, Effort effort) {
  constexpr int kSmallestPx = 16;
  if (std::min(image.cols, image.rows) < kSmallestPx) return {};
  const cv::Mat grey = ToGrey(image);
  if (target.HasDots()) return DetectDotGrid(grey, target, effort);
  return target.kind == TargetKind::kCharuco ? DetectCharuco(grey, target, effort)
                                             : DetectChessboard(grey, target, effort);
}

}  // namespace ghostboard
