#include "core/detect/targets/charuco.h"

#include <algorithm>
#include <tuple>

#include "core/base/numbers.h"
#include "core/detect/fit/corner_refinement.h"
#include "core/detect/grid/plate_map.h"
#include "core/detect/targets/charuco_markers.h"

namespace ghostboard {
namespace {

constexpr int kFewestOnBoard = 6;

Eigen::AlignedBox2i BoxOf(const std::vector<Cell>& cells) {
  Eigen::AlignedBox2i box;
  for (const Cell cell : cells) box.extend(cell.AsVector());
  return box;
}

/// The board of that size, with its first marker and its layout such that the anchor is in
/// `square`. Empty if no board has it there.
std::optional<Target> WithAnchorAt(const MarkerReading& reading, Target board, Cell square) {
  const int index = square.row * reading.squares_across + square.column;
  board.first_marker = reading.anchor_id - index / 2;
  board.old_layout = (square.column + square.row) % 2 == 0;
  board.mirrored = reading.mirrored;
  // With an odd number of squares to a row, the markers do not tell the anchor's parity.
  const bool fits = reading.squares_across % 2 != 0 || index % 2 == reading.anchor_parity;
  if (!fits || board.first_marker < 0) return std::nullopt;
  if (MarkersNeeded(board) > board.dictionary.size &&
      reading.anchor_id + BoxOf(reading.read).max().y() * reading.squares_across / 2 >=
          board.dictionary.size)
    board.dictionary = SmallestHolding(board.dictionary, MarkersNeeded(board));
  return board;
}

struct BoardPlace {
  Target board;
  Cell anchor;
  bool ambiguous = false;  ///< The other layout does as well.
};

/// Where the markers lie on a board of the told size: with the told first marker if they can, and
/// else in its middle, until other views tell more.
std::optional<BoardPlace> Place(const MarkerReading& reading, const Target& told) {
  const Eigen::AlignedBox2i box = BoxOf(reading.read);
  const Eigen::Vector2i last(told.columns, told.rows);
  std::optional<BoardPlace> best;
  std::tuple<int, bool, bool, int> least;
  int with_told_first = 0;
  for (Cell at; at.row <= told.rows; ++at.row) {
    for (at.column = 0; at.column <= told.columns; ++at.column) {
      const std::optional<Target> board = WithAnchorAt(reading, told, at);
      if (!board) continue;
      const Eigen::Vector2i before = box.min() + at.AsVector();
      const Eigen::Vector2i after = last - before - box.sizes();
      const int overhang = -before.cwiseMin(0).sum() - after.cwiseMin(0).sum();
      const bool other_first = board->first_marker != told.first_marker;
      const std::tuple cost(overhang, other_first,
                            !other_first && board->old_layout != told.old_layout,
                            (before - after).squaredNorm());
      with_told_first += overhang == 0 && !other_first ? 1 : 0;
      if (best && cost >= least) continue;
      best = {.board = *board, .anchor = at};
      least = cost;
    }
  }
  if (best) best->ambiguous = with_told_first > 1;
  return best;
}

/// The least board that holds the markers. Where it runs off the image, it is taken to start at
/// the told first marker, and to have been miscounted alike both ways.
Target BoardShown(const MarkerReading& reading, Target told, bool runs_off) {
  const int across = reading.squares_across;
  const Eigen::AlignedBox2i box = BoxOf(reading.read);
  const int index = 2 * (reading.anchor_id - told.first_marker) + reading.anchor_parity;
  const bool whole = !runs_off && box.sizes().x() + 1 == across;
  const int anchor_row = whole ? -box.min().y() : std::max(index / across, -box.min().y());
  const int miscount = across - 1 - told.columns;
  const int fewest_rows = !whole && std::abs(miscount) <= 1 ? told.rows + miscount : 0;
  told.columns = across - 1;
  constexpr int kFewestRows = 3;  // Of corners, as a spec allows.
  constexpr int kMostRows = 99;
  told.rows = std::clamp(std::max(anchor_row + box.max().y(), fewest_rows), kFewestRows, kMostRows);
  Target board = Place(reading, told).value_or(BoardPlace{.board = told, .anchor = {}}).board;
  board.dictionary = SmallestHolding(board.dictionary, MarkersNeeded(board));
  return board;
}

/// To a whole per cent of the square.
double RoundedMarkerMm(double share, double pitch_mm) {
  return std::round(100 * share) / 100 * pitch_mm;
}

/// The board that a lattice shows, in whichever dictionary.
std::optional<Target> AnyBoard(Pyramid& pyramid, const CharucoLattice& lattice, Target told) {
  constexpr double kMarkerTolerance = 0.1;
  const MarkerSquares squares(pyramid, lattice);
  const double share = squares.MarkerShare();
  if (std::abs(share * told.pitch_mm - told.marker_mm) > kMarkerTolerance * told.marker_mm)
    told.marker_mm = RoundedMarkerMm(share, told.pitch_mm);
  const bool runs_off = RunsOffImage(lattice.corners, SizeOf(pyramid.Level(0)), 0);
  std::optional<Target> best;
  std::size_t most = 2;
  for (const ArucoDictionary& dictionary : ArucoDictionaries()) {
    if (dictionary.name != dictionary.family) continue;
    const std::optional<MarkerReading> reading =
        squares.Read(dictionary, share, {told.columns + 1, told.rows + 1});
    if (!reading || reading->read.size() <= most) continue;
    most = reading->read.size();
    told.dictionary = dictionary;
    best = BoardShown(*reading, told, runs_off);
  }
  return best;
}

/// Guesses for those that are too near the edge to be matched, though they can still be fitted.
Lattice CornersAtImageEdge(const Lattice& corners, ImageSize size) {
  constexpr double kNearSteps = 0.3;
  const double near_px = kNearSteps * MeanStep(corners, {1, 0}).norm();
  Lattice guesses = CellsAround(corners);
  std::erase_if(guesses, [&](const auto& guess) {
    const double room_px = size.RoomPx(guess.second);
    return room_px < 0 || room_px > near_px;
  });
  return guesses;
}

Detection DetectIn(Pyramid& pyramid, const CharucoLattice& lattice, Target told, Effort effort) {
  const bool precise = effort == Effort::kPrecise;
  const MarkerSquares squares(pyramid, lattice);
  const double share = squares.MarkerShare();
  const std::array across = {told.columns + 1, told.rows + 1};
  // Blur makes the measured size the less sure one.
  constexpr double kMarkerTolerance = 0.08;
  std::optional<MarkerReading> reading =
      squares.Read(told.dictionary, told.marker_mm / told.pitch_mm, across);
  if (std::abs(share * told.pitch_mm - told.marker_mm) > kMarkerTolerance * told.marker_mm) {
    std::optional<MarkerReading> other = squares.Read(told.dictionary, share, across);
    if (other && (!reading || other->read.size() >= reading->read.size())) {
      reading = std::move(other);
      told.marker_mm = RoundedMarkerMm(share, told.pitch_mm);
    }
  }
  Target laid = told;
  if (reading && reading->squares_across != told.columns + 1) std::swap(laid.columns, laid.rows);
  const bool fits = reading && reading->squares_across == laid.columns + 1 &&
                    BoxOf(reading->read).sizes().y() <= laid.rows;
  const std::optional<BoardPlace> place = fits ? Place(*reading, laid) : std::nullopt;
  if (!place) return {};

  const Target& board = place->board;
  if (precise)
    reading->corners.merge(CornersAtImageEdge(reading->corners, SizeOf(pyramid.Level(0))));
  Lattice corners;
  for (const auto& [offset, pixel] : reading->corners) {
    const Cell cell = place->anchor + offset - Cell{1, 1};
    if (std::min(cell.column, cell.row) < 0 || cell.column >= board.columns ||
        cell.row >= board.rows)
      continue;
    corners[{board.mirrored ? board.columns - 1 - cell.column : cell.column, cell.row}] = pixel;
  }
  const RefinedLattice measured = precise
                                      ? RefineCorners(pyramid.Level(0), corners, BlankShare(board))
                                      : RefinedLattice{.lattice = corners};
  if (Count(measured.lattice) < kFewestOnBoard) return {};
  return {.view = AsView(measured.lattice, board.columns),
          .seen = board,
          .blur_px = measured.blur_px,
          .negative = lattice.sign < 0,
          .layout_ambiguous = place->ambiguous};
}

/// A bar or a streak of glare may part a board. Some of the other part's corners must lie where
/// this one expects them, as those of a second board would not.
void JoinPart(const Detection& part, Detection& whole) {
  Target board = part.seen;
  board.marker_mm = whole.seen.marker_mm;
  if (part.view.empty() || board != whole.seen || !Matches({part.view, whole.view}).empty()) return;
  const std::optional<PlateMap> map = PlateMap::Fit(board, whole.view);
  if (!map) return;
  const std::vector<Vector3d> points = TargetPoints(board);
  constexpr double kFarthestSteps = 0.2;
  const auto as_expected = [&](const ImagePoint& point) {
    const Vector2d at = points[point.id].head<2>();
    return (map->Slope(at).inverse() * (point.pixel - map->Pixel(at))).norm() / board.pitch_mm <
           kFarthestSteps;
  };
  if (std::ranges::count_if(part.view, as_expected) < 2) return;
  std::ranges::copy(part.view, std::back_inserter(whole.view));
  std::ranges::sort(whole.view, {}, &ImagePoint::id);
}

/// Clutter makes many small lattices, and a monitor in the scene a second board.
std::vector<CharucoLattice> LargestLattices(Pyramid& pyramid, int level, Effort effort) {
  constexpr int kMost = 4;
  std::vector<CharucoLattice> lattices = FindCharucoLattices(pyramid, level, effort);
  lattices.resize(std::min(Count(lattices), kMost));
  std::ranges::stable_sort(lattices, std::greater(),
                           [](const CharucoLattice& lattice) { return SpanPx(lattice.corners); });
  return lattices;
}

}  // namespace

std::optional<Target> GuessCharuco(Pyramid& pyramid, Effort effort) {
  for (const int level : SearchLevels(pyramid, effort)) {
    for (const CharucoLattice& lattice : LargestLattices(pyramid, level, effort)) {
      if (std::optional<Target> board =
              AnyBoard(pyramid, lattice, {.kind = TargetKind::kCharuco, .pitch_mm = 1}))
        return board;
    }
  }
  return std::nullopt;
}

Detection DetectCharuco(Pyramid& pyramid, const Target& target, Effort effort) {
  for (const int level : SearchLevels(pyramid, effort)) {
    const std::vector<CharucoLattice> lattices = LargestLattices(pyramid, level, effort);
    Detection found;
    for (const CharucoLattice& lattice : lattices) {
      Detection part = DetectIn(pyramid, lattice, target, effort);
      if (found.view.empty())
        found = std::move(part);
      else
        JoinPart(part, found);
      if (!found.view.empty() && effort != Effort::kPrecise) break;
    }
    for (const CharucoLattice& lattice : lattices) {
      if (found.view.empty() && !found.other_target && effort == Effort::kPrecise)
        found.other_target = AnyBoard(pyramid, lattice, target);
    }
    if (!found.view.empty() || found.other_target) return found;
  }
  return {};
}

}  // namespace ghostboard
