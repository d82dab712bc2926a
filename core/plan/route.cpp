#include "core/plan/route.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/dense.h"

namespace ghostboard {
namespace {

/// Well inside ViewCorner's limit, so that a hand which falls short still passes.
constexpr double kMostGap = 0.8;

/// In the criterion's logarithm. Its slope leads a search to the corner.
double CornerPenalty(double gap) {
  constexpr double kUntested = 0.3;
  constexpr double kSlope = 0.1;
  return gap <= kMostGap ? 0 : kUntested + kSlope * std::min(gap - kMostGap, 1.0);
}

template <typename Item>
void Permute(std::vector<Item>& items, const std::vector<int>& order) {
  std::vector<Item> permuted;
  permuted.reserve(items.size());
  for (const int index : order) permuted.push_back(std::move(items[index]));
  items = std::move(permuted);
}

}  // namespace

Route::Route(const Calibration& calibration, const PlanOptions& options,
             const PlanningProblem& problem)
    : problem_(problem),
      space_(WithoutFields(calibration.corrected), calibration.target, options.reach),
      travel_(calibration,
              WithFrontTo(Vector3d::UnitZ(), calibration.target,
                          options.from.value_or(calibration.pairs.back().left_from_target))),
      price_per_s_(options.price_per_s),
      corners_(options.test_corners ? UntestedCorners(calibration) : std::vector<ViewCorner>()),
      random_(calibration.pairs.size()),
      stop_(options.stop) {}

std::vector<ViewCorner> Route::CornersReachedBy(int index) const {
  std::vector<ViewCorner> corners = corners_;
  std::erase_if(corners, [&](const ViewCorner& corner) {
    const auto first = std::ranges::find_if(
        poses_, [&](const ScoredPose& scored) { return corner.GapFrom(scored.pose) <= kMostGap; });
    return first - poses_.begin() != index;
  });
  return corners;
}

void Route::Insert(const ScoredPose& pose) {
  const Vector6d place = travel_.PlaceOf(pose.pose);
  const int index = travel_.LeastDetour(places_, place).before;
  poses_.insert(poses_.begin() + index, pose);
  places_.insert(places_.begin() + index, place);
  informations_.insert(informations_.begin() + index, Gram(problem_.Expected(pose.pose)));
}

void Route::Adopt(Placement placement) {
  const std::optional<Pose> pose = space_.Realise(placement);
  if (pose && !problem_.IsRuledOut(*pose)) Insert({.placement = placement, .pose = *pose});
}

PoseCost Route::NextCost() const {
  Eigen::MatrixXd others = problem_.Known();
  for (const Eigen::MatrixXd& information : informations_) others += information;
  std::vector<std::pair<const ViewCorner*, double>> open;
  for (const ViewCorner& corner : corners_) {
    double gap = corner.Gap();
    for (const ScoredPose& other : poses_) gap = std::min(gap, corner.GapFrom(other.pose));
    if (gap > kMostGap) open.emplace_back(&corner, CornerPenalty(gap));
  }
  // As a gain, so that the search is as fine when one pair adds little to many.
  return [this, open, without = problem_.CriterionAt(others)](const Pose& pose) {
    double cost = std::log(problem_.Cost(without, pose));
    for (const auto& [corner, penalty] : open)
      cost += std::min(CornerPenalty(corner->GapFrom(pose)) - penalty, 0.0);
    return cost + price_per_s_ * travel_.LeastDetour(places_, travel_.PlaceOf(pose)).seconds;
  };
}

std::optional<ScoredPose> Route::Search(const PoseCost& cost, SearchOptions search) {
  search.stop = stop_;
  return SearchPose(space_, cost, random_, search);
}

bool Route::Grow(SearchOptions search) {
  const std::optional<ScoredPose> best = Search(NextCost(), std::move(search));
  if (best) Insert(*best);
  return best.has_value();
}

void Route::Exchange(const SearchOptions& search) {
  for (ScoredPose best : std::vector(poses_)) {
    const auto index =
        std::ranges::find(poses_, best.placement, &ScoredPose::placement) - poses_.begin();
    poses_.erase(poses_.begin() + index);
    places_.erase(places_.begin() + index);
    informations_.erase(informations_.begin() + index);
    const PoseCost cost = NextCost();
    best.cost = cost(best.pose);
    best = RefinePose(space_, cost, best, /*first_step=*/0.15);
    const std::optional<ScoredPose> rival = Search(cost, search);
    Insert(rival && rival->cost < best.cost ? *rival : best);
  }
}

void Route::Reorder() {
  const std::vector<int> order = travel_.QuickestOrder(places_);
  Permute(poses_, order);
  Permute(places_, order);
  Permute(informations_, order);
}

}  // namespace ghostboard
