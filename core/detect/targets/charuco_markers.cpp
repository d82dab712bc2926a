#include "core/detect/targets/charuco_markers.h"

#include <algorithm>
#include <mutex>

#include "core/base/numbers.h"
#include "core/detect/fit/stencil.h"
#include "core/geometry/dense.h"

namespace ghostboard {
namespace {

/// Four rotations, and the same four of the mirror image.
constexpr int kWays = 8;
constexpr int kMostAcross = 100;

Cell LaidOut(Cell cell, int way) {
  for (int quarters = 0; quarters < way % 4; ++quarters) cell = QuarterTurned(cell);
  return way < 4 ? cell : Cell{-cell.column, cell.row};
}

/// A square's bits, row by row, as they would be listed once it is laid out that way.
Eigen::VectorXd LaidOut(const Eigen::VectorXd& greys, int bits, int way) {
  Eigen::VectorXd moved(greys.size());
  for (int i = 0; i < Count(greys); ++i) {
    const Cell to = LaidOut({2 * (i % bits) + 1 - bits, 2 * (i / bits) + 1 - bits}, way);
    moved[(to.row + bits - 1) / 2 * bits + (to.column + bits - 1) / 2] = greys[i];
  }
  return moved;
}

/// A column for each marker of the family, with no mean and of unit length.
const Eigen::MatrixXd& CodesOf(const ArucoDictionary& dictionary) {
  static std::mutex mutex;
  static std::map<std::string_view, Eigen::MatrixXd> families;
  const std::lock_guard lock(mutex);
  Eigen::MatrixXd& codes = families[dictionary.family];
  if (codes.size() > 0) return codes;
  const ArucoDictionary family = *FindDictionary(dictionary.family);
  const int bits = family.bits;
  const int length = bits * bits;
  codes.resize(length, family.size);
  for (int id = 0; id < family.size; ++id) {
    const std::vector<bool> black = MarkerCells(family, id);
    for (int i = 0; i < length; ++i)
      codes(i, id) = black[(i / bits + 1) * (bits + 2) + i % bits + 1] ? 0 : 1;
    codes.col(id).array() -= codes.col(id).mean();
    codes.col(id).normalize();
  }
  return codes;
}

struct SeenBits {
  Cell cell;
  Eigen::VectorXd greys;  ///< With no mean and of unit length.
  double contrast = 0;
};

struct BoardGuess {
  int way = 0;
  Cell anchor;
  int index = 0;  ///< The anchor's among all squares, on a board that starts at marker 0.
  int across = 0;
  double likeness = 0;

  /// Negative before the first.
  [[nodiscard]] int IdAt(Cell offset) const {
    const int at = index + offset.row * across + offset.column;
    return at < 0 ? -1 : at / 2;
  }
};

/// Takes each square's likeliest marker as the anchor in turn, on boards of every width.
BoardGuess BestBoard(const std::vector<SeenBits>& squares, const Eigen::MatrixXd& codes, int bits,
                     std::array<int, 2> likely_across) {
  constexpr double kTie = 1e-6;
  constexpr double kAsLikely = 0.03;
  constexpr int kFewestAcross = 4;
  const int count = Count(squares);
  Eigen::MatrixXd seen(codes.rows(), kWays * count);
  for (int i = 0; i < seen.cols(); ++i)
    seen.col(i) = LaidOut(squares[i / kWays].greys, bits, i % kWays);
  const Eigen::MatrixXd likeness = TransposeTimes(codes, seen);
  BoardGuess best;
  for (int column = 0; column < likeness.cols(); ++column) {
    const int first_way = column / kWays * kWays;
    int id = 0;
    // A marker may look alike in several ways, and under blur like another.
    if (likeness.col(column).maxCoeff(&id) <
        likeness.middleCols(first_way, kWays).maxCoeff() - kAsLikely)
      continue;
    BoardGuess guess{.way = column % kWays, .anchor = squares[column / kWays].cell};
    std::vector<Cell> offsets;
    offsets.reserve(squares.size());
    for (const SeenBits& square : squares)
      offsets.push_back(LaidOut(square.cell - guess.anchor, guess.way));
    for (guess.across = kFewestAcross; guess.across <= kMostAcross; ++guess.across) {
      for (guess.index = 2 * id; guess.index <= 2 * id + 1; ++guess.index) {
        guess.likeness = guess.across == likely_across[0]   ? 2 * kTie
                         : guess.across == likely_across[1] ? kTie
                                                            : 0;
        for (int i = 0; i < count; ++i) {
          if (const int expected = guess.IdAt(offsets[i]); expected >= 0 && expected < codes.cols())
            guess.likeness += likeness(expected, kWays * i + guess.way) / count;
        }
        if (guess.likeness > best.likeness) best = guess;
      }
    }
  }
  return best;
}

}  // namespace

MarkerSquares::MarkerSquares(Pyramid& pyramid, const CharucoLattice& lattice)
    : pyramid_(pyramid), lattice_(lattice) {
  // The outermost squares have corners that are not the lattice's.
  Lattice wider = lattice.corners;
  for (int round = 0; round < 2; ++round) wider.merge(CellsAround(wider));
  const Eigen::AlignedBox2d picture = SizeOf(pyramid.Level(0)).Bounds();
  for (const auto& [cell, pixel] : wider) {
    if ((cell.column + cell.row) % 2 == 0) continue;
    int found = 0;
    for (const Cell corner : {Cell{0, 0}, Cell{1, 0}, Cell{0, 1}, Cell{1, 1}})
      found += lattice.corners.contains(cell + corner) ? 1 : 0;
    const std::optional<SquareMap> map = found > 0 ? SquareMap::Of(wider, cell) : std::nullopt;
    if (!map) continue;
    Eigen::AlignedBox2d bits;
    for (const double across : {0.25, 0.75})
      bits.extend(map->Pixel(across, 0.25)).extend(map->Pixel(across, 0.75));
    if (picture.contains(bits))
      squares_.push_back({.cell = cell, .map = *map, .predicted = found < 4});
  }
}

double MarkerSquares::Light(const MarkerSquare& square, double across, double down,
                            double size) const {
  return lattice_.sign *
         GreyAround(pyramid_, square.map.Pixel(across, down), size * square.map.SidePx());
}

double MarkerSquares::MarkerShare() const {
  // From the dark square into the marker's border, through the blank strip between them.
  constexpr double kStep = 0.01;
  constexpr int kBefore = 12;
  constexpr int kLength = kBefore + 40;
  constexpr int kPeakWithin = kBefore + 14;
  constexpr int kMostSquares = 12;
  constexpr Interval kShares{.min = 0.3, .max = 0.95};
  std::vector<MarkerSquare> sure = squares_;
  std::erase_if(sure, [](const MarkerSquare& square) { return square.predicted; });
  std::ranges::sort(sure, std::greater(),
                    [](const MarkerSquare& square) { return square.map.SidePx(); });
  sure.erase(sure.begin() + std::min(Count(sure), kMostSquares), sure.end());
  Eigen::Array<double, kLength, 1> light = Eigen::Array<double, kLength, 1>::Zero();
  for (const MarkerSquare& square : sure) {
    for (int i = 0; i < kLength; ++i) {
      const double in = (i - kBefore) * kStep;
      light[i] += Light(square, in, 0.5, kStep) + Light(square, 1 - in, 0.5, kStep) +
                  Light(square, 0.5, in, kStep) + Light(square, 0.5, 1 - in, kStep);
    }
  }
  int peak = 0;
  const double lightest = light.head<kPeakWithin>().maxCoeff(&peak);
  const double half = (lightest + light.tail(kLength - peak).minCoeff()) / 2;
  const auto crossing = [&](int step) {
    int i = peak;
    while (i + step >= 0 && i + step < kLength && light[i + step] >= half) i += step;
    const double drop = light[i] - light[std::clamp(i + step, 0, kLength - 1)];
    return (i - kBefore + (drop > 0 ? step * (light[i] - half) / drop : 0)) * kStep;
  };
  // Blur and ink spread move the strip's two edges alike, so its middle stays.
  return std::clamp(1 - 2 * (crossing(-1) + crossing(1)), kShares.min, kShares.max);
}

std::optional<MarkerReading> MarkerSquares::Read(const ArucoDictionary& dictionary, double share,
                                                 std::array<int, 2> likely_across) const {
  constexpr int kMostTried = 12;
  constexpr double kLegible = 0.7;
  constexpr double kLeastContrastShare = 0.15;  // Of that of the last square tried.
  const int bits = dictionary.bits;
  const int length = bits * bits;
  const double bit = share / (bits + 2);
  std::vector<SeenBits> all;
  std::vector<SeenBits> tried;
  for (const MarkerSquare& square : squares_) {
    Eigen::VectorXd greys(length);
    for (int i = 0; i < length; ++i) {
      const int row = i / bits;
      const Vector2d at = 0.5 + bit * (Vector2d(i % bits, row).array() - (bits - 1) / 2.0);
      greys[i] = Light(square, at.x(), at.y(), bit / 3);
    }
    greys.array() -= greys.mean();
    all.push_back({.cell = square.cell, .greys = greys.normalized(), .contrast = greys.norm()});
    if (!square.predicted) tried.push_back(all.back());
  }
  // One row of markers would not tell how wide the board is.
  Eigen::AlignedBox2i spread;
  for (const SeenBits& square : tried) spread.extend(square.cell.AsVector());
  if (Count(tried) < 4 || spread.sizes().minCoeff() == 0) tried = all;
  if (Count(tried) < 2) return std::nullopt;
  std::ranges::sort(tried, std::greater(), &SeenBits::contrast);
  tried.resize(std::max(Count(tried) / 2, std::min(Count(tried), kMostTried)));
  tried = Thinned(tried, kMostTried);

  const Eigen::MatrixXd& codes = CodesOf(dictionary);
  const BoardGuess board = BestBoard(tried, codes, bits, likely_across);
  // By chance, one square finds its like among the codes, and each other has a sigma of 1 / bits.
  constexpr double kChanceSigmas = 5.5;
  constexpr Interval kNeededLikeness{.min = 0.55, .max = 0.93};
  const double chance = (1 + kChanceSigmas * std::sqrt(Count(tried) - 1.0) / bits) / Count(tried);
  if (board.likeness < std::clamp(chance, kNeededLikeness.min, kNeededLikeness.max))
    return std::nullopt;

  MarkerReading reading{.squares_across = board.across,
                        .anchor_id = board.index / 2,
                        .anchor_parity = board.index % 2,
                        .mirrored = board.way >= 4,
                        .read = {},
                        .corners = {}};
  for (const SeenBits& square : all) {
    const Cell offset = LaidOut(square.cell - board.anchor, board.way);
    const int id = board.IdAt(offset);
    if (id >= 0 && id < codes.cols() &&
        square.contrast > kLeastContrastShare * tried.back().contrast &&
        codes.col(id).dot(LaidOut(square.greys, bits, board.way)) > kLegible)
      reading.read.push_back(offset);
  }
  if (reading.read.empty()) return std::nullopt;
  for (const auto& [cell, pixel] : lattice_.corners) {
    const Cell from_anchor = cell - board.anchor;
    const Cell halves = LaidOut(from_anchor + from_anchor - Cell{1, 1}, board.way);
    reading.corners[{(halves.column + 1) / 2, (halves.row + 1) / 2}] = pixel;
  }
  return reading;
}

}  // namespace ghostboard
