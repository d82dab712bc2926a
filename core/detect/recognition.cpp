#include "core/detect/recognition.h"

#include <algorithm>
#include <cmath>

#include "core/detect/pixels/grey_image.h"
#include "core/detect/targets/charuco.h"

namespace ghostboard {

Detection RecogniseTarget(const cv::Mat& image, Effort effort) {
  Pyramid pyramid(GreyForDetection(image));
  if (std::min(image.cols, image.rows) < kSmallestImagePx) return {};
  // Coded targets come first, because each also passes for a plain one.
  if (const std::optional<Target> board = GuessCharuco(pyramid, effort))
    return DetectTarget(pyramid, *board, effort);
  Detection best = DetectTarget(pyramid, {.kind = TargetKind::kDots, .pitch_mm = 1}, effort);
  if (!best.view.empty()) return best;
  Detection unnumbered;
  for (const TargetKind kind :
       {TargetKind::kChessboard, TargetKind::kAsymmetricCircles, TargetKind::kCircles}) {
    // Asked for a size that none has, a detector names the one that it sees, held the same way.
    const bool tall = kind == TargetKind::kAsymmetricCircles;
    const Detection missed = DetectTarget(
        pyramid, {.kind = kind, .columns = tall ? 1 : 2, .rows = tall ? 2 : 1, .pitch_mm = 1},
        effort);
    if (missed.cut_off &&
        (!unnumbered.cut_off || unnumbered.cut_off->kind == TargetKind::kAsymmetricCircles))
      unnumbered.cut_off = missed.cut_off;
    if (!missed.other_target) continue;
    Detection found = DetectTarget(pyramid, *missed.other_target, effort);
    if (found.view.size() > best.view.size()) best = std::move(found);
  }
  // Fewer points than this also line up by chance.
  constexpr std::size_t kFewestPoints = 12;
  return best.view.size() >= kFewestPoints ? best : unnumbered;
}

bool SameDesign(const Target& a, const Target& b) {
  return a.kind == b.kind && a.dictionary == b.dictionary &&
         (a.kind == TargetKind::kDots ||
          std::minmax(a.columns, a.rows) == std::minmax(b.columns, b.rows));
}

Target AtPitch(Target recognised, double pitch_mm) {
  if (recognised.kind == TargetKind::kDots)
    return {.kind = TargetKind::kDots, .pitch_mm = pitch_mm};
  recognised.dot_mm = 0;
  recognised.marker_mm =
      std::round(100 * recognised.marker_mm / recognised.pitch_mm) / 100 * pitch_mm;
  recognised.pitch_mm = pitch_mm;
  return recognised;
}

}  // namespace ghostboard
