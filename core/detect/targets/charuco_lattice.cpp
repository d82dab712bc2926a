#include "core/detect/targets/charuco_lattice.h"

#include <algorithm>
#include <complex>
#include <deque>

#include "core/base/numbers.h"
#include "core/detect/fit/stencil.h"
#include "core/detect/pixels/blobs.h"

namespace ghostboard {
namespace {

/// Sides of a marker, as shares of its square's. The print round a corner is drawn for each.
constexpr std::array kMarkerShares = {0.88, 0.82, 0.76, 0.7, 0.64, 0.58, 0.52, 0.46};
constexpr double kLeastCornerLikeness = 0.6;

/// For squares of 1 mm, at a corner whose dark squares are the first and the last. It ends within
/// the markers' borders, so it suits every corner of every board.
const std::vector<Stencil>& CornerStencils() {
  static const std::vector<Stencil> kStencils = [] {
    constexpr double kMarkerLeftOut = 0.7;  // Of its side.
    std::vector<Stencil> stencils;
    stencils.reserve(kMarkerShares.size());
    for (const double share : kMarkerShares) {
      const Pattern pattern({.kind = TargetKind::kCharuco,
                             .columns = 3,
                             .rows = 3,
                             .pitch_mm = 1,
                             .marker_mm = share,
                             .dictionary = ArucoDictionaries()[0]});
      stencils.emplace_back(pattern, Vector2d(1, 1), 1 - share * kMarkerLeftOut);
    }
    return stencils;
  }();
  return kStencils;
}

/// The other corners look like the stencil's, turned by a quarter.
Placing CornerPlacing(Cell cell, const Vector2d& pixel, Eigen::Matrix2d steps) {
  if ((cell.column + cell.row) % 2 != 0) steps = steps * Eigen::Matrix2d{{0, -1}, {1, 0}};
  return {pixel, steps};
}

/// The two sides of the square that has the blob's moments, if its outline has four corners.
std::optional<Eigen::Matrix2d> SidesOf(Pyramid& pyramid, const Ellipse& blob, double sign) {
  constexpr int kSamples = 24;
  // Half of this ring is inside the square.
  constexpr double kRing = 0.96;
  std::complex<double> fourfold = 0;
  Vector2d sums = Vector2d::Zero();
  for (int i = 0; i < kSamples; ++i) {
    const std::complex<double> way = std::polar(1.0, 2 * kPi * i / kSamples);
    const double grey =
        GreyAround(pyramid, blob.centre + kRing * blob.axes * Vector2d(way.real(), way.imag()),
                   blob.Radius() / 16);
    fourfold += sign * grey * (way * way) * (way * way);
    sums += Vector2d(grey, grey * grey);
  }
  const double variance = sums[1] / kSamples - Square(sums[0] / kSamples);
  // Corners show as the ring's fourth harmonic, whose variance is 2 |c_4|^2.
  constexpr double kLeastVarianceShare = 0.4;
  if (!(2 * std::norm(fourfold) / Square(kSamples) > kLeastVarianceShare * variance + 1))
    return std::nullopt;
  // A square of side s has the second moments of a disc of radius s / sqrt(3).
  return std::sqrt(3.0) * blob.axes * Eigen::Rotation2Dd(std::arg(fourfold) / 4).toRotationMatrix();
}

class CornerGrowth {
 public:
  CornerGrowth(Pyramid& pyramid, double sign) : pyramid_(pyramid), sign_(sign) {}

  /// Takes the blob for a marker of each size and for a dark square, and starts from the best.
  bool Start(const Vector2d& centre, const Eigen::Matrix2d& sides) {
    constexpr double kUnmatchedSlack = 0.2;  // These corners have not slid into place yet.
    double best = kLeastCornerLikeness - kUnmatchedSlack;
    std::vector<std::pair<Cell, Placing>> seed;
    for (int index = 0; index < Count(kMarkerShares); ++index) {
      for (const bool marker : {true, false}) {
        const Eigen::Matrix2d steps = marker ? sides / kMarkerShares[index] : sides;
        std::vector<std::pair<Cell, Placing>> corners;
        double likeness = 0;
        for (const Cell at : {Cell{0, 0}, Cell{1, 1}, Cell{1, 0}, Cell{0, 1}}) {
          const Cell cell = at + Cell{marker ? 1 : 0, 0};
          const Placing placing =
              CornerPlacing(cell, centre + steps * Vector2d(at.column - 0.5, at.row - 0.5), steps);
          corners.emplace_back(cell, placing);
          likeness += sign_ * CornerStencils()[index].Correlation(pyramid_, placing) / 4;
          if (likeness + (4 - Count(corners)) / 4.0 < best) break;
        }
        if (likeness <= best) continue;
        best = likeness;
        seed = std::move(corners);
        stencil_ = &CornerStencils()[index];
      }
    }
    return !seed.empty() && std::ranges::all_of(seed, [&](const auto& corner) {
      return TryToAdd(corner.first, corner.second);
    });
  }

  Lattice Finish() {
    // The largest board has a hundred squares each way.
    constexpr int kMostCorners = 11'000;
    for (; !frontier_.empty() && Count(lattice_) < kMostCorners; frontier_.pop_front()) {
      const Cell cell = frontier_.front();
      if (lattice_.contains(cell)) continue;
      const std::optional<Eigen::Matrix2d> steps = StepsBeside(cell);
      if (!steps) continue;
      for (const Vector2d& guess : GuessesFor(cell)) {
        if (TryToAdd(cell, CornerPlacing(cell, guess, *steps))) break;
      }
    }
    return std::move(lattice_);
  }

 private:
  bool TryToAdd(Cell cell, const Placing& placing) {
    constexpr double kSmallestSquarePx = 7;
    constexpr double kFarthestSteps = 0.25;
    constexpr int kMostSteps = 8;
    const ImageSize size = SizeOf(pyramid_.Level(0));
    const double height_px =
        std::abs(placing.slope.determinant()) / placing.slope.colwise().norm().maxCoeff();
    if (!(height_px > kSmallestSquarePx && size.RoomPx(placing.pixel) > 0)) return false;
    const StencilMatch match = stencil_->Match(pyramid_, placing, sign_, kMostSteps);
    if (!(sign_ * match.correlation > kLeastCornerLikeness && size.RoomPx(match.pixel) > 1 &&
          (placing.slope.inverse() * (match.pixel - placing.pixel)).norm() < kFarthestSteps))
      return false;
    lattice_[cell] = match.pixel;
    for (const Cell step : kCellSteps) frontier_.push_back(cell + step);
    return true;
  }

  [[nodiscard]] std::optional<Eigen::Matrix2d> StepsBeside(Cell cell) const {
    for (const Cell step : kCellSteps) {
      if (!lattice_.contains(cell + step)) continue;
      const std::optional<Vector2d> x = LocalStep(lattice_, cell + step, {1, 0});
      const std::optional<Vector2d> y = LocalStep(lattice_, cell + step, {0, 1});
      if (x && y) return (Eigen::Matrix2d() << *x, *y).finished();
    }
    return std::nullopt;
  }

  /// Behind a wide lens the steps shrink too fast for a straight guess, so parabolas come first.
  [[nodiscard]] std::vector<Vector2d> GuessesFor(Cell cell) const {
    std::vector<Vector2d> guesses;
    for (const Cell step : kCellSteps) {
      const auto first = lattice_.find(cell + step);
      const auto second = lattice_.find(cell + step + step);
      const auto third = lattice_.find(cell + step + step + step);
      if (first == lattice_.end() || second == lattice_.end() || third == lattice_.end()) continue;
      guesses.emplace_back(3 * (first->second - second->second) + third->second);
      break;
    }
    if (const std::optional<Vector2d> guess = PredictCell(lattice_, cell))
      guesses.push_back(*guess);
    return guesses;
  }

  Pyramid& pyramid_;
  double sign_;
  const Stencil* stencil_ = nullptr;
  Lattice lattice_;
  std::deque<Cell> frontier_;
};

}  // namespace

std::vector<CharucoLattice> FindCharucoLattices(Pyramid& pyramid, int level, Effort effort) {
  constexpr int kSmallestBlobPx = 36;
  constexpr int kFewestCorners = 6;
  const BlobFinder finder(pyramid.Level(level), kSmallestBlobPx);
  std::vector<CharucoLattice> found;
  for (const Marks marks : {Marks::kDark, Marks::kLight}) {
    const double sign = marks == Marks::kDark ? 1 : -1;
    std::vector<Ellipse> blobs = finder.Find(marks);
    std::ranges::sort(blobs, std::greater(), &Ellipse::Radius);
    for (Ellipse blob : Thinned(blobs, MostSeeds(effort) / 3)) {
      blob = {Pyramid::ToFullSize(blob.centre, level), blob.axes * (1 << level)};
      const auto covers = [&](const CharucoLattice& lattice) {
        const double near_px = 2 * blob.Radius();
        return std::ranges::any_of(lattice.corners, [&](const auto& corner) {
          return (corner.second - blob.centre).squaredNorm() < Square(near_px);
        });
      };
      if (std::ranges::any_of(found, covers)) continue;
      const std::optional<Eigen::Matrix2d> sides = SidesOf(pyramid, blob, sign);
      CornerGrowth growth(pyramid, sign);
      if (!sides || !growth.Start(blob.centre, *sides)) continue;
      if (Lattice corners = growth.Finish(); Count(corners) >= kFewestCorners)
        found.push_back({std::move(corners), sign});
    }
  }
  std::ranges::stable_sort(found, std::greater(),
                           [](const CharucoLattice& lattice) { return lattice.corners.size(); });
  return found;
}

}  // namespace ghostboard
