#include "core/plan/travel.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "core/plan/reach.h"

namespace ghostboard {
namespace {

constexpr double kViewsPerS = 0.1;
constexpr double kRadPerS = Radians(14);
/// To read a cue and to begin. A motion that would take less is not asked for.
constexpr double kCueS = 0.4;

}  // namespace

Travel::Travel(const Calibration& calibration, const Pose& start)
    : centre_(TargetCentre(calibration.target)),
      room_from_left_(
          RotationBetween(MeanLineOfSight(calibration.rig, start * centre_), Vector3d::UnitZ())),
      mm_per_s_(kViewsPerS * ViewLengthMm(calibration.rig, start * centre_)),
      roll_period_s_(2 * kPi / Count(RotationalSymmetries(calibration.target)) / kRadPerS),
      start_(PlaceOf(start)) {}

Vector6d Travel::PlaceOf(const Pose& left_from_target) const {
  const Vector3d normal = room_from_left_ * left_from_target.rotation.col(2);
  Vector6d place;
  place << room_from_left_ * (left_from_target * centre_) / mm_per_s_,
      Vector3d(std::asin(normal.y()), std::asin(normal.x()), RollRad(left_from_target.rotation)) /
          kRadPerS;
  return place;
}

double Travel::Seconds(const Vector6d& from, const Vector6d& to) const {
  Vector6d way = to - from;
  // Few hands roll a tilted plate without changing its tilt.
  constexpr double kRollEffort = 1.5;
  way[5] = kRollEffort * std::remainder(way[5], roll_period_s_);
  return way.cwiseAbs().sum() + way.cwiseAbs().cwiseMin(kCueS).sum();
}

Travel::Detour Travel::LeastDetour(std::span<const Vector6d> route, const Vector6d& place) const {
  Detour least{Count(route), Seconds(route.empty() ? start_ : route.back(), place)};
  for (int before = 0; before < Count(route); ++before) {
    const Vector6d& from = before == 0 ? start_ : route[before - 1];
    const double seconds =
        Seconds(from, place) + Seconds(place, route[before]) - Seconds(from, route[before]);
    if (seconds < least.seconds) least = {before, seconds};
  }
  return least;
}

std::vector<int> Travel::QuickestOrder(std::span<const Vector6d> places) const {
  constexpr int kMostToOrder = 8;
  const int count = Count(places);
  std::vector<int> order(count);
  std::iota(order.begin(), order.end(), 0);
  if (count > kMostToOrder) return order;
  Eigen::MatrixXd seconds(count + 1, count);  // The last row is from the start.
  for (int to = 0; to < count; ++to) {
    for (int from = 0; from <= count; ++from)
      seconds(from, to) = Seconds(from < count ? places[from] : start_, places[to]);
  }
  std::vector<int> best = order;
  double least = std::numeric_limits<double>::infinity();
  do {
    double total = 0;
    for (int i = 0; i < count; ++i) total += seconds(i == 0 ? count : order[i - 1], order[i]);
    if (total >= least) continue;
    least = total;
    best = order;
  } while (std::ranges::next_permutation(order).found);
  return best;
}

}  // namespace ghostboard
