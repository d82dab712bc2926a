#include "core/detect/detector.h"

#include "core/detect/pixels/grey_image.h"
#include "core/detect/targets/charuco.h"
#include "core/detect/targets/chessboard.h"
#include "core/detect/targets/dot_grid.h"

namespace ghostboard {

Detection DetectTarget(const cv::Mat& image, const Target& target, Effort effort) {
  Pyramid pyramid(GreyForDetection(image));
  return DetectTarget(pyramid, target, effort);
}

Detection DetectTarget(Pyramid& pyramid, const Target& target, Effort effort) {
  if (std::min(pyramid.Level(0).cols, pyramid.Level(0).rows) < kSmallestImagePx) return {};
  if (target.HasDots()) return DetectDotGrid(pyramid, target, effort);
  return target.kind == TargetKind::kCharuco ? DetectCharuco(pyramid, target, effort)
                                             : DetectChessboard(pyramid, target, effort);
}

}  // namespace ghostboard
