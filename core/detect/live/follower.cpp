#include "core/detect/live/follower.h"

#include <algorithm>
#include <cmath>

#include "core/base/numbers.h"
#include "core/detect/grid/lattice.h"
#include "core/detect/pixels/blobs.h"

namespace ghostboard {
namespace {

constexpr int kMostFollowed = 500;
constexpr int kFewestFollowed = 6;
constexpr double kLeastCorrelation = 0.7;

/// Every so many rows and columns, with the outermost ones and the hollow dots among them.
std::vector<int> IdsToFollow(const Target& target) {
  const int stride = 1 + static_cast<int>(std::sqrt(target.PointCount() / (kMostFollowed + 1.0)));
  const auto taken = [&](int index, int count) {
    return index % stride == 0 || index == count - 1;
  };
  const std::vector<int> hollow = HollowDotIds(target);
  std::vector<int> ids;
  for (int id = 0; id < target.PointCount(); ++id) {
    if ((taken(id % target.columns, target.columns) && taken(id / target.columns, target.rows)) ||
        std::ranges::count(hollow, id) > 0)
      ids.push_back(id);
  }
  return ids;
}

/// The view is in the order of its ids.
bool HasPoint(const View& view, int id) {
  return std::ranges::binary_search(view, id, {}, &ImagePoint::id);
}

double StencilWidthMm(const Target& target) {
  constexpr double kMostSpacings = 1.1;
  constexpr double kMostDiameters = 2.4;
  const double spacing_mm = PointSpacingMm(target);
  return target.HasDots() ? std::min(kMostSpacings * spacing_mm, kMostDiameters * target.dot_mm)
                          : spacing_mm;
}

}  // namespace

Follower::Follower(const Target& seen)
    : target_(seen),
      pattern_(seen),
      spacing_mm_(PointSpacingMm(seen)),
      width_mm_(StencilWidthMm(seen)),
      ids_(IdsToFollow(seen)) {}

const Stencil& Follower::StencilOf(int id) {
  return stencils_.try_emplace(id, pattern_, PointMm(id), width_mm_).first->second;
}

void Follower::LockOn(Pyramid& image, const PlateMap& map, const View& view) {
  constexpr int kMostAsked = 12;
  double sum = 0;
  for (int i = 0; i < Count(view); i += Stride(Count(view), kMostAsked))
    sum +=
        StencilOf(view[i].id).Correlation(image, {view[i].pixel, map.Slope(PointMm(view[i].id))});
  sign_ = sum < 0 ? -1 : 1;
}

std::optional<StencilMatch> Follower::Look(Pyramid& image, int id, const Placing& placing,
                                           double sign, int most_steps) {
  const Vector2d last_pixel = SizeOf(image.Level(0)).At(1, 1);
  // A dot has to be whole, and a corner to show some of all four squares.
  constexpr double kMarginDiameters = 0.55;
  constexpr double kMarginSquares = 0.15;
  const Vector2d margin =
      (target_.HasDots() ? kMarginDiameters * target_.dot_mm : kMarginSquares * spacing_mm_) *
      placing.slope.rowwise().norm();
  const auto inside = [&](const Vector2d& pixel, double share) {
    return (pixel.array() >= share * margin.array()).all() &&
           ((last_pixel - pixel).array() >= share * margin.array()).all();
  };
  if (!inside(placing.pixel, 0) || !(margin.sum() < last_pixel.sum())) return std::nullopt;
  StencilMatch match = StencilOf(id).Match(image, placing, sign, most_steps);
  match.correlation *= sign;
  if (match.correlation < kLeastCorrelation || !inside(match.pixel, 1)) return std::nullopt;
  return match;
}

View Follower::Follow(Pyramid& image, const PlateMap& last, const PlateMap& earlier,
                      double onward) {
  constexpr double kFarthestSpacings = 3;  // Beyond the points that `last` was fitted to.
  constexpr int kMostScouts = 20;
  constexpr int kScoutSteps = 8;
  constexpr int kOtherSteps = 5;
  std::vector<std::pair<int, Placing>> expected;
  for (const int id : ids_) {
    const Vector2d point = PointMm(id);
    if (last.Support().exteriorDistance(point) > kFarthestSpacings * spacing_mm_) continue;
    const Vector2d pixel = last.Pixel(point);
    expected.push_back({id, {pixel + onward * (pixel - earlier.Pixel(point)), last.Slope(point)}});
  }
  // A few scouts search widely for what the prediction missed. The others then have little to do.
  std::array<std::vector<double>, 2> misses;
  for (int i = 0; i < Count(expected); i += Stride(Count(expected), kMostScouts)) {
    const auto& [id, placing] = expected[i];
    const std::optional<StencilMatch> match = Look(image, id, placing, sign_, kScoutSteps);
    if (!match) continue;
    for (const int axis : {0, 1}) misses[axis].push_back(match->pixel[axis] - placing.pixel[axis]);
  }
  if (misses[0].size() < 2) return {};
  const Vector2d miss(Median(misses[0]), Median(misses[1]));

  View view;
  for (const auto& [id, placing] : expected) {
    if (const auto match =
            Look(image, id, {placing.pixel + miss, placing.slope}, sign_, kOtherSteps))
      view.push_back({id, match->pixel});
  }
  view = WithoutStrays(std::move(view));
  const int fewest = std::max(kFewestFollowed, target_.IsCoded() ? 0 : Count(ids_) / 4);
  return Count(view) >= fewest ? view : View();
}

/// A finger or a glint pulls a match off the smooth sheet on which the others lie.
View Follower::WithoutStrays(View view) const {
  const int matched = Count(view);
  constexpr std::array kMostMissInSpacings = {0.2, 0.06};  // In each round.
  for (const double most_share : kMostMissInSpacings) {
    const std::optional<PlateMap> map = PlateMap::Fit(target_, view);
    if (!map) return {};
    const double limit_px = most_share * spacing_mm_ * map->CentralPixelsPerMm();
    std::erase_if(view, [&](const ImagePoint& point) {
      return !((map->Pixel(PointMm(point.id)) - point.pixel).norm() < limit_px);
    });
  }
  // Many strays mean that the matches are not of one grid.
  return 4 * Count(view) >= 3 * matched ? view : View();
}

bool Follower::HasSlipped(Pyramid& image, const PlateMap& map, const View& view) {
  if (target_.kind == TargetKind::kCharuco) return MarkersDiffer(image, map, view);
  return HollowDotsDiffer(image, map, view) || GoesOnBeyondEdge(image, map, view);
}

bool Follower::GoesOnBeyondEdge(Pyramid& image, const PlateMap& map, const View& view) {
  // Where a board's squares meet its margin, they correlate with a corner by up to 0.71.
  constexpr double kSurelyAMark = 0.8;
  constexpr int kFewestMarks = 3;
  Eigen::AlignedBox2d all;
  for (const int id : ids_) all.extend(PointMm(id));
  Vector2d step(target_.pitch_mm,
                target_.kind == TargetKind::kAsymmetricCircles ? target_.pitch_mm : 0);
  int marks = 0;
  for (int way = 0; way < 4; ++way, step = Vector2d(-step.y(), step.x())) {
    for (const ImagePoint& point : view) {
      const Vector2d beyond = PointMm(point.id) + step;
      if (all.exteriorDistance(beyond) < 0.5 * target_.pitch_mm) continue;
      const std::optional<StencilMatch> match =
          Look(image, point.id, {map.Pixel(beyond), map.Slope(beyond)},
               target_.HasDots() ? sign_ : -sign_, 1);
      if (match && match->correlation > kSurelyAMark) ++marks;
    }
  }
  return marks >= kFewestMarks;
}

bool Follower::MarkersDiffer(Pyramid& image, const PlateMap& map, const View& view) const {
  constexpr int kMostAsked = 9;
  constexpr double kSampleCells = 0.3;
  constexpr double kLeastMarkerCorrelation = 0.45;
  const int bits = target_.dictionary.bits;
  const double cell_mm = target_.marker_mm / (bits + 2);
  const Eigen::AlignedBox2d picture = SizeOf(image.Level(0)).Bounds();
  std::vector<double> correlations;
  for (int i = 0; i < Count(view); i += Stride(Count(view), kMostAsked)) {
    // The light one of the two squares below the corner.
    const int id = view[i].id;
    const bool right = IsDarkSquare(target_, id % target_.columns, id / target_.columns + 1);
    const Vector2d middle = PointMm(id) + target_.pitch_mm / 2 * Vector2d(right ? 1 : -1, 1);
    const Placing placing{map.Pixel(middle), map.Slope(middle)};
    if (!picture.contains(placing.pixel)) continue;
    Eigen::VectorXd drawn(bits * bits);
    Eigen::VectorXd seen(bits * bits);
    for (int cell = 0; cell < bits * bits; ++cell) {
      const int row = cell / bits;
      const Vector2d offset = cell_mm * (Vector2d(cell % bits, row).array() - (bits - 1) / 2.0);
      drawn[cell] = pattern_.InkDistance(middle + offset) < 0 ? -1 : 1;
      seen[cell] = GreyAround(image, placing.pixel + placing.slope * offset,
                              kSampleCells * cell_mm * PixelsPerMm(placing.slope));
    }
    drawn.array() -= drawn.mean();
    seen.array() -= seen.mean();
    correlations.push_back(sign_ * drawn.normalized().dot(seen.normalized()));
  }
  return correlations.empty() || Median(std::move(correlations)) < kLeastMarkerCorrelation;
}

bool Follower::HollowDotsDiffer(Pyramid& image, const PlateMap& map, const View& view) const {
  const std::vector<int> hollow = HollowDotIds(target_);
  return std::ranges::any_of(hollow, [&](int id) {
    constexpr double kPlain = 0.12;
    const Vector2d point = PointMm(id);
    return HasPoint(view, id) &&
           Hollowness(image.Level(0), {map.Pixel(point), target_.dot_mm / 2 * map.Slope(point)}) <
               kPlain;
  });
}

bool Follower::IsPartial(const View& view) const {
  const auto has = [&](int id) { return HasPoint(view, id); };
  if (target_.IsCoded()) return !std::ranges::all_of(HollowDotIds(target_), has);
  // Seen less hidden, along each edge.
  std::array<int, 4> balance{};
  for (const int id : ids_) {
    const int column = id % target_.columns;
    const int row = id / target_.columns;
    const std::array on_edge = {column == 0, column == target_.columns - 1, row == 0,
                                row == target_.rows - 1};
    for (int edge = 0; edge < 4; ++edge) {
      if (on_edge[edge]) balance[edge] += has(id) ? 1 : -1;
    }
  }
  return std::ranges::min(balance) < 0 || Count(view) < kLeastFill * Count(ids_);
}

}  // namespace ghostboard
