#include "core/plan/free_space.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/linear_algebra.h"
#include "core/target/pattern.h"

namespace ghostboard {
namespace {

/// A hand misses a place by this share of the view, and shakes by this much besides.
constexpr double kMissOfView = 0.025;
constexpr double kShakeMm = 0.5;
/// How far before a contact an obstacle at the side is taken to reach.
constexpr double kDepthOfView = 0.22;

}  // namespace

FreeSpace::FreeSpace(const Target& target, Matrix3d room, double view_mm)
    : centre_(TargetCentre(target)),
      plate_(Outline(Pattern(target).Plate(), 2)),
      room_(std::move(room)),
      view_mm_(view_mm),
      spare_mm_(kMissOfView * view_mm + kShakeMm) {
  plate_.push_back(centre_);
}

void FreeSpace::AddVisit(const Pose& left_from_target) {
  for (const Vector3d& point : plate_) visited_.push_back(left_from_target * point);
  last_visit_ = left_from_target;
}

FreeSpace::Wall FreeSpace::WallAhead(const Pose& left_from_target, const Vector3d& outward) const {
  std::vector<Vector3d> leading;
  leading.reserve(plate_.size());
  for (const Vector3d& point : plate_) leading.push_back(left_from_target * point);
  Wall wall{std::ranges::max(leading, {}, [&](const Vector3d& at) { return outward.dot(at); }),
            outward};
  // Any of a whole edge or face may be what touches.
  std::erase_if(leading, [&](const Vector3d& at) { return wall.Beyond(at) < -spare_mm_; });
  const Vector3d middle = Centroid(leading);
  wall.point = middle - wall.Beyond(middle) * outward;
  for (const Vector3d& place : visited_) {
    if (wall.Beyond(place) > 2 * spare_mm_)
      wall.radius_mm = std::min(wall.radius_mm, wall.Aside(place));
  }
  return wall;
}

void FreeSpace::AddContact(const Pose& left_from_target, const Vector6d& motion) {
  // A rotation drives the plate several ways at once. The likeliest wall is where it goes fastest,
  // has not been before, and where the specimen stands: behind it.
  constexpr double kIfUnexplored = 3;
  constexpr double kIfBehind = 1.5;
  Wall likeliest;
  double most = 0;
  for (int way = 0; way < 6; ++way) {
    const Vector3d outward = (way < 3 ? 1 : -1) * room_.col(way % 3);
    const Wall wall = WallAhead(left_from_target, outward);
    const Vector3d velocity =
        motion.head<3>() + motion.tail<3>().cross(wall.point - left_from_target * centre_);
    const double odds = outward.dot(velocity) * (std::isinf(wall.radius_mm) ? kIfUnexplored : 1) *
                        (way == 2 ? kIfBehind : 1);
    if (odds <= most) continue;
    most = odds;
    likeliest = wall;
    if (way % 3 != 2)
      likeliest.front_mm = room_.col(2).dot(left_from_target * centre_) - kDepthOfView * view_mm_;
  }
  // The target has since been straight through one that is smaller.
  if (most > 0 && likeliest.radius_mm > spare_mm_) walls_.push_back(likeliest);
}

void FreeSpace::CloseWalls(const Pose& left_from_target) {
  for (Wall& wall : walls_) {
    if (std::ranges::all_of(plate_, [&](const Vector3d& point) {
          return wall.Beyond(left_from_target * point) < -spare_mm_;
        }))
      wall = {.point = wall.point, .outward = wall.outward};
  }
}

void FreeSpace::AddLimit(const Vector3d& point, const Vector3d& outward) {
  walls_.push_back({point, outward});
}

void FreeSpace::EncloseVisits(Front front) {
  // The 26 directions to the neighbours of a cell.
  for (int way = 0; way < 27 && !visited_.empty(); ++way) {
    const Eigen::Vector3i step(way % 3 - 1, way / 3 % 3 - 1, way / 9 - 1);
    if (step.isZero() || (front == Front::kOpen && step.z() < 0)) continue;
    const Vector3d outward = room_ * step.cast<double>().normalized();
    // Nothing was touched there, so it needs no room to spare.
    AddLimit(std::ranges::max(visited_, {}, [&](const Vector3d& at) { return outward.dot(at); }) +
                 spare_mm_ * outward,
             outward);
  }
}

bool FreeSpace::Holds(const Pose& left_from_target, double misses) const {
  const double depth_mm = room_.col(2).dot(left_from_target * centre_);
  return std::ranges::none_of(plate_, [&](const Vector3d& point) {
    const Vector3d place = left_from_target * point;
    return std::ranges::any_of(walls_, [&](const Wall& wall) {
      return wall.Beyond(place) > -misses * spare_mm_ && wall.Aside(place) < wall.radius_mm &&
             depth_mm > wall.front_mm;
    });
  });
}

bool FreeSpace::IsOpenTo(const Pose& left_from_target) const {
  // The way may begin at a wall, so it may graze one.
  constexpr double kGrazing = -0.3;
  if (walls_.empty() || !last_visit_ || !Holds(*last_visit_, kGrazing)) return true;
  const Vector3d way = left_from_target * centre_ - *last_visit_ * centre_;
  const auto clear = [&](const Pose& end, double share) {
    return Holds({end.rotation, end.translation + share * way}, kGrazing);
  };
  // Four places along the way, each in the orientation of its nearer end.
  return clear(*last_visit_, 0.2) && clear(*last_visit_, 0.4) && clear(left_from_target, -0.4) &&
         clear(left_from_target, -0.2);
}

}  // namespace ghostboard
