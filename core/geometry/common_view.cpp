#include "core/geometry/common_view.h"

#include <fmt/core.h>

#include <bit>
#include <map>

#include "core/geometry/field_of_view.h"

namespace ghostboard {
namespace {

/// Points spread evenly over one camera's image, or a region of it, at each of its depths.
std::vector<Vector3d> GridBefore(const Rig& rig, int side, std::span<const double> depths_mm,
                                 int grid, const std::optional<Region>& region) {
  // A fisheye's outermost rays meet the plane absurdly far away.
  constexpr double kLeastCosine = 0.25;
  const Camera& camera = rig.cameras[side];
  const Pose rig_from_camera = rig.camera_from_rig[side].Inverse();
  const Region box = region.value_or(Region{camera.size});
  std::vector<Vector3d> points;
  for (int row = 0; row < grid; ++row) {
    for (int column = 0; column < grid; ++column) {
      const std::optional<Vector3d> ray = Unproject(
          camera, Vector2d(box.x, box.y) + box.size.At((column + 0.5) / grid, (row + 0.5) / grid));
      if (!ray || ray->z() < kLeastCosine) continue;
      for (const double depth_mm : depths_mm)
        points.push_back(rig_from_camera * Vector3d(*ray * depth_mm / ray->z()));
    }
  }
  return points;
}

}  // namespace

std::string RegionText(const Region& region) {
  return fmt::format("{}x{}+{}+{}", region.size.width, region.size.height, region.x, region.y);
}

Region RegionAround(const Eigen::AlignedBox2d& pixels, ImageSize image) {
  const Eigen::Array2i first = pixels.min().cwiseMax(0).array().floor().cast<int>();
  const Eigen::Array2i last = pixels.max().cwiseMin(image.At(1, 1)).array().ceil().cast<int>();
  return {
      .size = {last.x() - first.x() + 1, last.y() - first.y() + 1}, .x = first.x(), .y = first.y()};
}

Overlap::Overlap(const Rig& rig) : rig_(rig), fields_(rig.cameras.begin(), rig.cameras.end()) {}

bool Overlap::Sees(int side, const Vector3d& point) const {
  return fields_[side].See(rig_.camera_from_rig[side] * point).has_value();
}

CameraSet Overlap::Beside(int side, const Vector3d& point) const {
  // Beyond this angle between their lines of sight, one of two cameras sees too little of any
  // surface. A rig of two has no better.
  constexpr double kLeastCosine = -0.65;  // 131 degrees.
  const double least_cosine = rig_.CameraCount() == 2 ? -1 : kLeastCosine;
  const Vector3d sight = (point - rig_.Position(side)).normalized();
  CameraSet cameras;
  for (const int other : rig_.Sides()) {
    cameras[other] =
        other == side || (Sees(other, point) &&
                          (point - rig_.Position(other)).normalized().dot(sight) > least_cosine);
  }
  return cameras;
}

std::vector<Vector3d> CommonViewAtDepth(const Rig& rig, double depth_mm, int grid,
                                        const std::optional<Region>& region) {
  const Overlap overlap(rig);
  std::vector<Vector3d> points = GridBefore(rig, kLeft, std::array{depth_mm}, grid, region);
  std::erase_if(points, [&](const Vector3d& point) {
    return !AreEnough(overlap.Beside(kLeft, point), rig.CameraCount());
  });
  return points;
}

std::optional<double> AxesMeetAtMm(const Rig& rig) {
  if (rig.CameraCount() < 2) return std::nullopt;
  const std::optional<Vector3d> meeting =
      Triangulate(rig, {rig.cameras[kLeft].size.Centre(), rig.cameras[kRight].size.Centre()});
  return meeting ? std::optional(meeting->z()) : std::nullopt;
}

double ConvergenceDepthMm(const Rig& rig) {
  constexpr double kOneCameraMm = 1000;
  constexpr double kUsualBaselines = 10;
  constexpr Interval kCredibleBaselines{.min = 0.1, .max = 30};
  if (rig.CameraCount() < 2) return kOneCameraMm;
  const double baselines = AxesMeetAtMm(rig).value_or(0) / rig.BaselineMm();
  const bool credible = baselines > kCredibleBaselines.min && baselines < kCredibleBaselines.max;
  return rig.BaselineMm() * (credible ? baselines : kUsualBaselines);
}

Interval DepthsIn(const Rig& rig, const Volume& volume, int side) {
  const Interval& depth_mm = volume.depth_mm;
  const double shift_mm =
      (rig.camera_from_rig[side] * Vector3d(0, 0, depth_mm.At(0.5))).z() - depth_mm.At(0.5);
  // A camera that looks away from that place has a specimen of its own.
  constexpr double kLeastDepthShare = 0.2;
  return depth_mm.min + shift_mm < kLeastDepthShare * depth_mm.min
             ? depth_mm
             : Interval{depth_mm.min + shift_mm, depth_mm.max + shift_mm};
}

std::vector<SeenPoint> SampleSeen(const Rig& rig, const Volume& volume) {
  constexpr int kGrid = 15;
  // Chebyshev's rule: three layers of equal weight give the mean of any cubic in the depth.
  constexpr double kOuter = std::numbers::sqrt2 / 4;
  const Overlap overlap(rig);
  std::vector<SeenPoint> points;
  // Each point is taken for the first camera of those that measure it.
  for (const int first : Sides(std::max(rig.CameraCount() - 1, 1))) {
    const int spread_by = volume.region ? kLeft : first;
    const Interval depth_mm = DepthsIn(rig, volume, spread_by);
    const std::array layers = {depth_mm.At(0.5 - kOuter), depth_mm.At(0.5),
                               depth_mm.At(0.5 + kOuter)};
    for (const Vector3d& point : GridBefore(rig, spread_by, layers, kGrid, volume.region)) {
      if (first != spread_by && !overlap.Sees(first, point)) continue;
      const CameraSet cameras = overlap.Beside(first, point);
      if (AreEnough(cameras, rig.CameraCount()) && std::countr_zero(cameras.to_ulong()) == first)
        points.push_back({point, cameras});
    }
  }
  return points;
}

std::vector<Vector3d> PointsOf(const std::vector<SeenPoint>& seen) {
  std::vector<Vector3d> points(seen.size());
  std::ranges::transform(seen, points.begin(), &SeenPoint::point);
  return points;
}

std::vector<Vector3d> SampleVolume(const Rig& rig, const Volume& volume) {
  return PointsOf(SampleSeen(rig, volume));
}

std::vector<CameraPair> OverlappingPairs(const Rig& rig, const Volume& volume) {
  constexpr double kGoodShare = 0.25;
  // DIC matches no speckle between views that differ by more.
  constexpr double kWidestDeg = 65;
  if (rig.CameraCount() == 2) return {kSides};
  std::map<CameraPair, double> shares;
  PerCamera<double> best{};
  for (const CameraPair pair : PairsAmong(rig.All())) {
    const Rig two = PairOf(rig, pair);
    constexpr int kGrid = 12;
    const double share =
        Count(CommonViewAtDepth(two, DepthsIn(rig, volume, pair[0]).At(0.5), kGrid)) /
        Square(kGrid);
    shares[pair] =
        StereoAngleDeg(two) > kWidestDeg ? share * kGoodShare / StereoAngleDeg(two) : share;
    for (const int side : pair) best[side] = std::max(best[side], shares[pair]);
  }
  std::vector<CameraPair> pairs;
  for (const auto& [pair, share] : shares) {
    if (share > 0 && share >= std::min({kGoodShare, best[pair[0]], best[pair[1]]}))
      pairs.push_back(pair);
  }
  return pairs;
}

std::vector<CameraPair> CoveringPairs(const Rig& rig, const Volume& volume) {
  if (rig.CameraCount() == 1) return {FirstPairOf(rig.All())};
  const std::vector<CameraPair> overlapping = OverlappingPairs(rig, volume);
  std::vector<CameraPair> pairs;
  CameraSet uncovered = rig.All();
  for (const std::size_t fresh : {2U, 1U}) {
    for (const CameraPair pair : overlapping) {
      if ((SetOf(pair) & uncovered).count() != fresh) continue;
      pairs.push_back(pair);
      uncovered &= ~SetOf(pair);
    }
  }
  return pairs;
}

}  // namespace ghostboard
