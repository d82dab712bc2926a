#include "core/detect/grid/grid_marks.h"

#include <algorithm>

#include "core/base/numbers.h"
#include "core/detect/pixels/grey_image.h"

namespace ghostboard {
namespace {

constexpr double kSurelyMarked = 0.5;
constexpr double kSurelyUnmarked = 0.3;

/// `markedness` is about 1 at a mark and 0 elsewhere. What lies between counts as neither.
void NoteMark(Cell half_steps, double markedness, MarkedGrid& grid) {
  if (markedness > kSurelyMarked) grid.marks.push_back(half_steps);
  if (markedness < kSurelyUnmarked) grid.unmarked.insert(half_steps);
}

std::optional<MarkedGrid> IfFewMarks(MarkedGrid grid) {
  constexpr int kMostMarks = 12;
  if (Count(grid.marks) < 2 || Count(grid.marks) > kMostMarks) return std::nullopt;
  return grid;
}

}  // namespace

std::optional<MarkedGrid> DiscsInSquares(const cv::Mat& grey, const Lattice& corners) {
  // The radii of three rings round a square's middle, in squares.
  constexpr double kOnDisc = 0.04;
  constexpr double kOnOwnSquare = 0.38;
  constexpr double kOnNeighbours = 0.66;
  MarkedGrid grid{.points = corners, .marks = {}, .unmarked = {}};
  for (const auto& [cell, pixel] : corners) {
    const std::optional<SquareMap> map = SquareMap::Of(corners, cell);
    if (!map) continue;
    const Vector2d middle = map->Pixel(0.5, 0.5);
    Ellipse square{middle, {}};
    square.axes << map->Pixel(1, 0.5) - map->Pixel(0, 0.5), map->Pixel(0.5, 1) - map->Pixel(0.5, 0);
    const double own = GreyOnRing(grey, square, kOnOwnSquare);
    const double other = GreyOnRing(grey, square, kOnNeighbours);
    if (other != own)
      NoteMark(cell + cell + Cell{1, 1}, (GreyOnRing(grey, square, kOnDisc) - own) / (other - own),
               grid);
  }
  return IfFewMarks(std::move(grid));
}

std::optional<MarkedGrid> OddDots(const cv::Mat& grey, const std::map<Cell, Ellipse>& dots) {
  MarkedGrid grid;
  for (const auto& [cell, dot] : dots) grid.points[cell] = dot.centre;
  // A large dot is often too unlike its neighbours to have joined them.
  Lattice places = CellsAround(grid.points);
  places.insert(grid.points.begin(), grid.points.end());
  const Eigen::AlignedBox2d picture = SizeOf(grey).Bounds();
  for (const auto& [cell, pixel] : places) {
    std::vector<Ellipse> beside;
    for (const Cell step : kCellSteps) {
      if (const auto dot = dots.find(cell + step); dot != dots.end()) beside.push_back(dot->second);
    }
    if (Count(beside) < 2 || !picture.contains(pixel)) continue;
    std::ranges::sort(beside, {}, &Ellipse::Radius);
    const Ellipse& plain = beside[1];
    constexpr double kJustOutside = 1.25;
    const double ink = GreyOnRing(grey, plain, kDotBodyRadii);
    const double paper = GreyOnRing(grey, plain, kJustOutside);
    if (ink == paper) continue;
    const Ellipse here{pixel, plain.axes};
    const double large = (GreyOnRing(grey, here, kJustOutside) - paper) / (ink - paper);
    const double hollow = dots.contains(cell) ? Hollowness(grey, here) : 0;
    NoteMark(cell + cell, std::max(large, hollow), grid);
    if (large > kSurelyMarked) grid.points.erase(cell);
  }
  return IfFewMarks(std::move(grid));
}

}  // namespace ghostboard
