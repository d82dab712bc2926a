#include "core/detect/grid/mark_numbering.h"

#include <algorithm>

#include "core/base/numbers.h"

namespace ghostboard {
namespace {

/// Takes one lattice's half steps to another's.
struct GridMove {
  int quarters = 0;
  Cell shift;

  [[nodiscard]] Cell operator()(Cell half_steps) const {
    for (int i = 0; i < quarters; ++i) half_steps = QuarterTurned(half_steps);
    return half_steps + shift;
  }
  [[nodiscard]] Eigen::Vector2i OfPoint(Cell cell) const {
    const Cell moved = (*this)(cell + cell);
    return {moved.column / 2, moved.row / 2};
  }
};

/// The moves that put each of a grid's marks on one of the layout's, and no unmarked place on any.
std::vector<GridMove> MovesOnto(const std::vector<Cell>& layout, const MarkedGrid& grid) {
  std::vector<GridMove> moves;
  for (int quarters = 0; quarters < 4; ++quarters) {
    for (const Cell mark : layout) {
      const GridMove move{quarters, mark - GridMove{quarters, {}}(grid.marks[0])};
      const auto lands = [&](Cell place) { return std::ranges::count(layout, move(place)) > 0; };
      if (std::ranges::all_of(grid.marks, lands) && std::ranges::none_of(grid.unmarked, lands))
        moves.push_back(move);
    }
  }
  return moves;
}

int SymmetryCount(const std::vector<Cell>& layout) {
  return Count(MovesOnto(layout, {.points = {}, .marks = layout, .unmarked = {}}));
}

/// The move that is nearest to upright, if the marks leave no choice beyond their own symmetry.
std::optional<GridMove> OnlyMove(const std::vector<Cell>& layout, const Detection& detection) {
  if (!detection.marked) return std::nullopt;
  const std::vector<GridMove> moves = MovesOnto(layout, *detection.marked);
  if (Count(moves) != SymmetryCount(layout)) return std::nullopt;
  return std::ranges::max(moves, {}, [&](const GridMove& move) {
    return MeanStep(detection.marked->points, GridMove{(4 - move.quarters) % 4, {}}({1, 0})).x();
  });
}

/// The marks of the detection by which most others can be numbered.
std::vector<Cell> BestLayout(std::span<const Detection> detections) {
  constexpr int kMostAsked = 24;
  std::vector<const Detection*> marked;
  for (const Detection& detection : detections) {
    if (detection.marked) marked.push_back(&detection);
  }
  std::ranges::stable_sort(marked, std::greater(), [](const Detection* detection) {
    return detection->marked->marks.size();
  });
  marked = Thinned(marked, kMostAsked);
  std::vector<Cell> best;
  std::ptrdiff_t most = 1;
  for (const Detection* candidate : marked) {
    // A part of the marks would number more views, but each part of the grid as if it were the
    // same.
    if (!best.empty() && candidate->marked->marks.size() < best.size() &&
        !MovesOnto(best, *candidate->marked).empty())
      continue;
    const std::ptrdiff_t count = std::ranges::count_if(marked, [&](const Detection* other) {
      return OnlyMove(candidate->marked->marks, *other).has_value();
    });
    if (count <= most) continue;
    most = count;
    best = candidate->marked->marks;
  }
  return best;
}

struct MarkedViews {
  Target target;
  std::vector<View> views;
  int point_count = 0;
};

/// On a grid of the given size, round the marks if they are symmetric and else round what was seen.
MarkedViews NumberedOn(Target target, const std::vector<Cell>& layout,
                       std::span<const Detection> detections) {
  std::vector<std::optional<GridMove>> moves;
  // Each view's first column and row, and minus its last.
  std::array<std::vector<double>, 4> reaches;
  for (const Detection& detection : detections) {
    if (!moves.emplace_back(OnlyMove(layout, detection))) continue;
    Eigen::AlignedBox2i box;
    for (const auto& [cell, pixel] : detection.marked->points)
      box.extend(moves.back()->OfPoint(cell));
    for (const int axis : {0, 1}) {
      reaches[axis].push_back(box.min()[axis]);
      reaches[2 + axis].push_back(-box.max()[axis]);
    }
  }
  Eigen::Vector2i size(target.columns, target.rows);
  Eigen::Vector2i twice_middle;
  const int symmetries = SymmetryCount(layout);
  if (symmetries == 1) {
    // Quantiles, because clutter may have joined a view's lattice.
    constexpr double kClutterShare = 0.05;
    for (const int axis : {0, 1})
      twice_middle[axis] = static_cast<int>(Quantile(reaches[axis], kClutterShare) -
                                            Quantile(reaches[2 + axis], kClutterShare));
  } else {
    Eigen::AlignedBox2i box;
    for (const Cell mark : layout) box.extend(mark.AsVector());
    twice_middle = box.center();
    if (symmetries == 4) size.setConstant(size.minCoeff());
    for (const int axis : {0, 1}) size[axis] -= (size[axis] + twice_middle[axis]) % 2 == 0 ? 1 : 0;
  }
  const Eigen::Vector2i first = (twice_middle - size + Eigen::Vector2i::Ones()) / 2;
  target.columns = size.x();
  target.rows = size.y();

  MarkedViews numbered{target, std::vector<View>(detections.size())};
  for (int index = 0; index < Count(detections); ++index) {
    if (!moves[index]) continue;
    Lattice inside;
    for (const auto& [cell, pixel] : detections[index].marked->points) {
      const Eigen::Vector2i at = moves[index]->OfPoint(cell) - first;
      if (at.minCoeff() >= 0 && (size - at).minCoeff() > 0) inside[{at.x(), at.y()}] = pixel;
    }
    numbered.views[index] = AsView(inside, target.columns);
    numbered.point_count += Count(inside);
  }
  return numbered;
}

}  // namespace

int NumberByMarks(const Target& given, std::span<Detection> detections) {
  const auto whole =
      std::ranges::count_if(detections, [](const Detection& one) { return !one.view.empty(); });
  const auto cut_off = std::ranges::count_if(
      detections, [](const Detection& one) { return one.view.empty() && one.marked; });
  std::vector<Cell> layout = cut_off > 0 ? BestLayout(detections) : std::vector<Cell>();
  if (layout.empty()) return 0;
  MarkedViews best = NumberedOn(given, layout, detections);
  for (Cell& mark : layout) mark = QuarterTurned(mark);
  if (MarkedViews turned = NumberedOn(given, layout, detections);
      turned.point_count > best.point_count)
    best = std::move(turned);
  bool same_grid = best.target.PointCount() == given.PointCount();
  for (int index = 0; index < Count(detections); ++index) {
    // Symmetric marks that are not in the middle crop a whole view.
    const View& view = best.views[index];
    if (!view.empty() && 10 * view.size() < 9 * detections[index].view.size()) same_grid = false;
  }
  if (!same_grid && whole > 2 * cut_off) return 0;
  for (int index = 0; index < Count(detections); ++index) {
    Detection& detection = detections[index];
    // A whole view whose marks were not read has its own numbering, up to a symmetry.
    if (best.views[index].empty() && same_grid) continue;
    detection.view = std::move(best.views[index]);
    detection.seen.columns = best.target.columns;
    detection.seen.rows = best.target.rows;
    if (!detection.view.empty()) detection.cut_off.reset();
  }
  return Count(layout);
}

}  // namespace ghostboard
