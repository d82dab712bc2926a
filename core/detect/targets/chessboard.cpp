#include "core/detect/targets/chessboard.h"

#include <algorithm>
#include <cmath>

#include "core/base/numbers.h"
#include "core/detect/fit/corner_refinement.h"
#include "core/detect/grid/grid_marks.h"
#include "core/detect/pixels/grey_image.h"
#include "core/detect/pixels/saddles.h"

namespace ghostboard {
namespace {

constexpr int kFewestCorners = 7;
constexpr double kPlainBlankShare = 0.5;

/// The saddle and its nearest neighbour along each of its edges.
std::optional<std::array<int, 3>> SeedAt(int index, const std::vector<Saddle>& saddles,
                                         const PointIndex& points, const NeighbourTest& joined) {
  constexpr int kNeighbours = 12;
  std::array<int, 3> seed = {index, -1, -1};
  for (const int other : points.Neighbours(index, kNeighbours)) {
    const Vector2d chord = points[other] - points[index];
    const std::array<Vector2d, 2>& edges = saddles[index].edges;
    int& slot = seed[std::abs(chord.dot(edges[0])) > std::abs(chord.dot(edges[1])) ? 1 : 2];
    if (slot < 0 && joined(index, other)) slot = other;
  }
  return seed[1] >= 0 && seed[2] >= 0 ? std::optional(seed) : std::nullopt;
}

/// Every lattice of corners in the image, the widest first.
std::vector<Lattice> FindBoards(const cv::Mat1f& smooth, Effort effort) {
  const std::vector<Saddle> saddles = FindSaddles(smooth);
  std::vector<Vector2d> pixels(saddles.size());
  std::ranges::transform(saddles, pixels.begin(), &Saddle::pixel);
  const PointIndex points(std::move(pixels));
  const NeighbourTest joined = [&](int a, int b) {
    return JoinedByEdge(smooth, saddles[a], saddles[b]);
  };

  std::vector<Lattice> boards;
  std::vector<bool> taken(saddles.size());
  for (int index = 0, seeds = 0; index < Count(saddles) && seeds < MostSeeds(effort); ++index) {
    if (taken[index]) continue;
    ++seeds;
    const std::optional<std::array<int, 3>> seed = SeedAt(index, saddles, points, joined);
    if (!seed) continue;
    Lattice board = GrowLattice(points, *seed, joined, taken);
    if (Count(board) >= kFewestCorners) boards.push_back(std::move(board));
  }
  std::ranges::stable_sort(boards, std::greater(), SpanPx);
  return boards;
}

bool FirstSquareIsDark(const cv::Mat1f& smooth, const Lattice& board) {
  constexpr double kIntoSquare = 0.3;
  double first_minus_second = 0;
  for (const auto& [cell, pixel] : board) {
    const std::optional<Vector2d> x = LocalStep(board, cell, {1, 0});
    const std::optional<Vector2d> y = LocalStep(board, cell, {0, 1});
    if (!x || !y) continue;
    const double difference = Sample(smooth, pixel + kIntoSquare * (*x + *y)) -
                              Sample(smooth, pixel + kIntoSquare * (*x - *y));
    first_minus_second += (cell.column + cell.row) % 2 == 0 ? difference : -difference;
  }
  return first_minus_second < 0;
}

/// The board numbered as the target is, if it has the target's size.
std::optional<Lattice> Numbered(const cv::Mat1f& smooth, Lattice board, const Target& target) {
  std::optional<Lattice> best;
  double best_score = 0;
  for (int quarters = 0; quarters < 4; ++quarters, board = QuarterTurned(board)) {
    if (Extent(board) != Cell{target.columns, target.rows}) continue;
    // The right colour counts for more than rows that run to the right, and every score is above 0.
    const double score =
        (FirstSquareIsDark(smooth, board) ? 10 : 2) + MeanStep(board, {1, 0}).normalized().x();
    if (score > best_score) {
      best = board;
      best_score = score;
    }
  }
  return best;
}

/// The target of the board's size, with its longer side where the asked-for target has it.
Target TargetLike(const Lattice& board, Target target) {
  const Cell extent = Extent(board);
  const bool swap = (extent.column > extent.row) != (target.columns > target.rows);
  target.columns = swap ? extent.row : extent.column;
  target.rows = swap ? extent.column : extent.row;
  return target;
}

Lattice AtFullSize(Lattice board, int level) {
  for (auto& entry : board) entry.second = Pyramid::ToFullSize(entry.second, level);
  return board;
}

Detection Measure(const cv::Mat& grey, const Lattice& board, const Target& target, Effort effort) {
  const bool precise = effort == Effort::kPrecise;
  const RefinedLattice measured =
      precise ? RefineCorners(grey, WithGapsPredicted(board), kPlainBlankShare)
              : RefinedLattice{.lattice = board};
  if (Count(measured.lattice) < kLeastFill * target.PointCount()) return {};
  return {.view = AsView(measured.lattice, target.columns),
          .seen = target,
          .blur_px = measured.blur_px,
          .marked = precise ? DiscsInSquares(grey, measured.lattice) : std::nullopt};
}

/// Adds the points of a board that runs off the image, if it has marks to number them by.
void MeasureCutOff(const cv::Mat& grey, const Lattice& board, Detection& detection) {
  detection.marked = DiscsInSquares(grey, board);
  if (!detection.marked) return;
  RefinedLattice measured = RefineCorners(grey, board, kPlainBlankShare);
  detection.marked->points = std::move(measured.lattice);
  detection.blur_px = measured.blur_px;
}

}  // namespace

Detection DetectChessboard(Pyramid& pyramid, const Target& target, Effort effort) {
  constexpr double kRoomSteps = 0.15;
  const cv::Mat& grey = pyramid.Level(0);
  Detection missed{.view = {}, .seen = target};
  Lattice cut_off;
  // A monitor in the scene shows the board too, only smaller. So a small board is taken only when
  // no scale shows a large one.
  Detection small_copy;
  constexpr double kLargeInDiagonals = 0.25;  // A board is small at half of this, or of the widest.
  double widest_px = kLargeInDiagonals * std::hypot(grey.cols, grey.rows);
  for (const int level : SearchLevels(pyramid, effort)) {
    // What a finer level adds is smaller yet.
    if (!small_copy.view.empty() && level < pyramid.LevelWithin(kLikeliestLevelPx)) break;
    const cv::Mat1f smooth = SmoothForSaddles(pyramid.Level(level));
    for (const Lattice& grown : FindBoards(smooth, effort)) {
      const Lattice board = Trimmed(grown);
      const Cell extent = Extent(board);
      if (std::min(extent.column, extent.row) < 3) continue;
      const bool filled = Count(board) >= kLeastFill * extent.column * extent.row;
      const double span_px = SpanPx(board) * (1 << level);
      if (filled && 2 * Count(board) > target.PointCount())
        widest_px = std::max(widest_px, span_px);
      if (const auto numbered = filled ? Numbered(smooth, board, target) : std::nullopt) {
        if (2 * span_px <= widest_px && !small_copy.view.empty()) continue;
        Detection detection = Measure(grey, AtFullSize(*numbered, level), target, effort);
        if (detection.view.empty()) continue;
        if (2 * span_px > widest_px) return detection;
        small_copy = std::move(detection);
      } else if (RunsOffImage(grown, SizeOf(smooth), kRoomSteps)) {
        if (grown.size() <= cut_off.size()) continue;
        cut_off = AtFullSize(WithoutSpurs(grown), level);
        missed.cut_off = TargetLike(board, target);
      } else if (filled &&
                 (!missed.other_target || Count(board) > missed.other_target->PointCount())) {
        missed.other_target = TargetLike(board, target);
      }
    }
  }
  if (!small_copy.view.empty()) return small_copy;
  KeepLargerSighting(missed);
  if (missed.cut_off && effort == Effort::kPrecise) MeasureCutOff(grey, cut_off, missed);
  return missed;
}

}  // namespace ghostboard
