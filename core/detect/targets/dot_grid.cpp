#include "core/detect/targets/dot_grid.h"

#include <algorithm>
#include <cmath>

#include "core/base/numbers.h"
#include "core/detect/fit/dot_fit.h"
#include "core/detect/fit/patch_fit.h"
#include "core/detect/grid/grid_marks.h"
#include "core/detect/pixels/grey_image.h"
#include "core/detect/targets/dot_numbering.h"

namespace ghostboard {
namespace {

/// A lattice of dots, at the image's full size.
struct Dots {
  Lattice centres;
  std::map<Cell, Ellipse> ellipses;
};

/// The step from one dot to another in the first one's radii. Its outline shows the foreshortening,
/// so this is the step as it is on the plate, up to a rotation.
Vector2d StepInRadii(const Ellipse& from, const Ellipse& to) {
  return from.axes.inverse() * (to.centre - from.centre);
}

bool CanBeNeighbours(const Ellipse& a, const Ellipse& b) {
  constexpr Interval kStepRadii{.min = 2.1, .max = 20};
  constexpr double kMostUnlike = 0.25;
  const double radii = StepInRadii(a, b).norm();
  return radii > kStepRadii.min && radii < kStepRadii.max &&
         (a.axes - b.axes).norm() < kMostUnlike * (a.Radius() + b.Radius());
}

/// The dot, its nearest like neighbour, and another as near at a right angle to that.
std::optional<std::array<int, 3>> SeedAt(int index, const std::vector<Ellipse>& blobs,
                                         const PointIndex& points) {
  constexpr int kNeighbours = 10;
  constexpr double kMostLengthRatio = 1.25;
  constexpr double kMostCosine = 0.3;
  const Ellipse& dot = blobs[index];
  std::vector<int> near = points.Neighbours(index, kNeighbours);
  std::erase_if(near, [&](int other) { return !CanBeNeighbours(dot, blobs[other]); });
  std::ranges::sort(near, {},
                    [&](int other) { return StepInRadii(dot, blobs[other]).squaredNorm(); });
  for (const int other : near) {
    const Vector2d first = StepInRadii(dot, blobs[near[0]]);
    const Vector2d second = StepInRadii(dot, blobs[other]);
    if (second.norm() < kMostLengthRatio * first.norm() &&
        std::abs(first.normalized().dot(second.normalized())) < kMostCosine)
      return std::array{index, near[0], other};
  }
  return std::nullopt;
}

/// Every lattice of dots at one level of the pyramid, the largest first.
std::vector<Dots> FindGrids(std::vector<Ellipse> blobs, int level, const Target& target,
                            Effort effort) {
  std::vector<Vector2d> centres;
  for (Ellipse& blob : blobs) {
    blob = {Pyramid::ToFullSize(blob.centre, level), blob.axes * (1 << level)};
    centres.push_back(blob.centre);
  }
  const PointIndex points(std::move(centres));
  const NeighbourTest alike = [&](int a, int b) { return CanBeNeighbours(blobs[a], blobs[b]); };

  std::vector<Dots> grids;
  std::vector<bool> taken(blobs.size());
  // A grid's dots are many, so an even sample of the blobs is sure to hit it.
  const int stride = 1 + Count(blobs) / MostSeeds(effort);
  for (int index = 0; index < Count(blobs); index += stride) {
    const std::optional<std::array<int, 3>> seed =
        taken[index] ? std::nullopt : SeedAt(index, blobs, points);
    if (!seed) continue;
    const Lattice lattice = GrowLattice(points, *seed, alike, taken);
    // The corner circles of an asymmetric grid have only one neighbour.
    Dots dots{
        .centres = target.kind == TargetKind::kAsymmetricCircles ? lattice : WithoutSpurs(lattice),
        .ellipses = {}};
    for (const auto& [cell, centre] : dots.centres)
      dots.ellipses[cell] = blobs[points.Within(centre, 1e-6)[0]];
    constexpr int kFewestDots = 9;
    if (Count(dots.centres) >= kFewestDots) grids.push_back(std::move(dots));
  }
  std::ranges::stable_sort(grids, std::greater(),
                           [](const Dots& dots) { return dots.centres.size(); });
  return grids;
}

std::optional<DotNumbering> Number(const cv::Mat& grey, const Dots& dots, const Target& target) {
  if (target.kind != TargetKind::kDots) return NumberCircleGrid(dots.centres, target);
  std::map<Cell, double> hollowness;
  for (const auto& [cell, ellipse] : dots.ellipses) hollowness[cell] = Hollowness(grey, ellipse);
  return NumberByMarkers(hollowness, target);
}

/// The dots' radius as a share of the lattice's step.
double RadiusInSteps(const Lattice& centres, const std::map<Cell, DotFit>& fits) {
  constexpr double kUsual = 0.25;
  constexpr double kNearlyTouching = 0.49;
  std::vector<double> shares;
  for (const auto& [cell, fit] : fits) {
    const std::optional<Vector2d> x = LocalStep(centres, cell, {1, 0});
    const std::optional<Vector2d> y = LocalStep(centres, cell, {0, 1});
    if (x && y)
      shares.push_back(fit.ellipse.Radius() /
                       std::sqrt(std::abs(x->x() * y->y() - x->y() * y->x())));
  }
  return shares.empty() ? kUsual : std::min(Median(std::move(shares)), kNearlyTouching);
}

struct MeasuredDots {
  Lattice centres;
  double blur_px = 0;
  double dot_mm = 0;
};

MeasuredDots FitDots(const cv::Mat& grey, const Dots& dots, const Target& target, Effort effort) {
  std::map<Cell, DotFit> fits;
  for (const auto& [cell, ellipse] : dots.ellipses) fits[cell] = {.ellipse = ellipse};
  MeasuredDots measured;
  if (effort == Effort::kPrecise) {
    const double clear_radii = kClearGapShare * (1 / RadiusInSteps(dots.centres, fits) - 2);
    const auto fit_dot = [&](const DotFit& rough, std::optional<double> blur_px) {
      const double radius_px = rough.ellipse.Radius();
      const double starting_blur_px = 0.8 + radius_px / 30;
      return FitDot(grey, rough.ellipse, blur_px.value_or(starting_blur_px),
                    std::max(clear_radii * radius_px, kLeastClearPx));
    };
    std::tie(fits, measured.blur_px) = FitAll(fits, fit_dot);
  }
  for (const auto& [cell, fit] : fits) measured.centres[cell] = fit.ellipse.centre;
  measured.dot_mm = 2 * RadiusInSteps(dots.centres, fits) * PointSpacingMm(target);
  return measured;
}

/// Gives a plain circle grid's detection its marks, with those of its points that were fitted.
void AddMarks(std::optional<MarkedGrid> marked, const Lattice& fitted, Detection& detection) {
  if (!marked) return;
  Lattice points;
  for (const auto& entry : fitted) {
    if (marked->points.contains(entry.first)) points.insert(entry);
  }
  marked->points = std::move(points);
  detection.marked = std::move(marked);
}

Detection Measure(const cv::Mat& grey, Dots dots, const DotNumbering& numbering, Effort effort) {
  std::erase_if(dots.ellipses,
                [&](const auto& entry) { return !numbering.ids.contains(entry.first); });
  const MeasuredDots measured = FitDots(grey, dots, numbering.target, effort);
  if (2 * measured.centres.size() < numbering.ids.size()) return {};
  Detection detection{.view = {}, .seen = numbering.target, .blur_px = measured.blur_px};
  detection.seen.dot_mm = measured.dot_mm;
  for (const auto& [cell, centre] : measured.centres)
    detection.view.push_back({numbering.ids.at(cell), centre});
  std::ranges::sort(detection.view, {}, &ImagePoint::id);
  if (effort == Effort::kPrecise && numbering.target.kind == TargetKind::kCircles)
    AddMarks(OddDots(grey, dots.ellipses), measured.centres, detection);
  return detection;
}

/// What was seen of a plain grid of another size than the target's.
struct OtherGrids {
  Detection missed;
  Dots cut_off;

  void Add(const Dots& dots, const std::optional<DotNumbering>& numbering, ImageSize size) {
    // Speckle makes smaller lattices.
    constexpr int kFewestCutOff = 16;
    constexpr double kRoomSteps = 0.3;
    if (!RunsOffImage(dots.centres, size, kRoomSteps)) {
      if (numbering && (!missed.other_target ||
                        numbering->target.PointCount() > missed.other_target->PointCount()))
        missed.other_target = numbering->target;
    } else if (Count(dots.centres) > std::max(Count(cut_off.centres), kFewestCutOff)) {
      cut_off = dots;
      const Cell extent = Extent(Trimmed(dots.centres));
      missed.cut_off = numbering ? numbering->target : missed.seen;
      if (!numbering) {
        missed.cut_off->columns = extent.column;
        missed.cut_off->rows = extent.row;
      }
    }
  }

  Detection Finish(const cv::Mat& grey, Effort effort) {
    KeepLargerSighting(missed);
    if (!missed.cut_off || effort != Effort::kPrecise || missed.seen.kind != TargetKind::kCircles)
      return missed;
    std::optional<MarkedGrid> marked = OddDots(grey, cut_off.ellipses);
    if (!marked) return missed;
    const MeasuredDots measured = FitDots(grey, cut_off, missed.seen, effort);
    missed.blur_px = measured.blur_px;
    missed.seen.dot_mm = measured.dot_mm;
    AddMarks(std::move(marked), measured.centres, missed);
    return missed;
  }
};

}  // namespace

Detection DetectDotGrid(Pyramid& pyramid, const Target& target, Effort effort) {
  constexpr int kTiniestBlobArea = 4;
  constexpr int kResolvedRadiusPx = 3;
  const cv::Mat& grey = pyramid.Level(0);
  Detection best;
  OtherGrids others{.missed = {.view = {}, .seen = target}, .cut_off = {}};
  for (const int level : SearchLevels(pyramid, effort)) {
    const BlobFinder finder(pyramid.Level(level), level == 0 ? kTiniestBlobArea : kLeastBlobArea);
    for (const Marks marks : {Marks::kDark, Marks::kLight}) {
      for (const Dots& dots : FindGrids(finder.Find(marks), level, target, effort)) {
        const std::optional<DotNumbering> numbering = Number(grey, dots, target);
        if (target.kind != TargetKind::kDots &&
            (!numbering || numbering->target.columns != target.columns ||
             numbering->target.rows != target.rows)) {
          others.Add(dots, numbering, SizeOf(grey));
          continue;
        }
        if (!numbering) continue;
        Detection detection = Measure(grey, dots, *numbering, effort);
        if (detection.view.size() > best.view.size()) best = std::move(detection);
        // Where the smallest dots are only just resolved, a finer level may show more.
        const auto is_resolved = [&](const auto& entry) {
          return entry.second.Radius() > kResolvedRadiusPx * (1 << level);
        };
        if (!best.view.empty() && (effort == Effort::kLive || level == 0 ||
                                   std::ranges::all_of(dots.ellipses, is_resolved)))
          return best;
      }
    }
  }
  return best.view.empty() ? others.Finish(grey, effort) : best;
}

}  // namespace ghostboard
