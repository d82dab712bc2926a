#include "core/geometry/rig.h"

#include <numeric>

#include "core/base/numbers.h"
#include "core/base/text.h"

namespace ghostboard {

std::span<const int> Sides(int count) {
  static constexpr PerCamera<int> kAll = {0, 1, 2, 3, 4, 5, 6, 7};
  static_assert(kAll.back() == kMostCameras - 1);
  return std::span(kAll).first(count);
}

std::vector<int> Members(CameraSet cameras) {
  std::vector<int> members;
  for (const int side : Sides(kMostCameras)) {
    if (cameras[side]) members.push_back(side);
  }
  return members;
}

double Spread(const PerCamera<double>& values, CameraSet cameras) {
  double spread = 0;
  for (const auto& [first, second] : PairsAmong(cameras))
    spread = std::max(spread, std::abs(values[first] - values[second]));
  return spread;
}

std::string CameraName(int side, int count) {
  return count == 1   ? "the camera"
         : count == 2 ? "the " + std::string(SideName(side)) + " camera"
                      : "camera " + std::to_string(side);
}

CameraPair FirstPairOf(CameraSet cameras) {
  const std::vector<int> members = Members(cameras);
  return {members[0], members[std::min(Count(members) - 1, 1)]};
}

std::string CameraThing(int side, int count, std::string_view thing) {
  return (count == 1   ? "the "
          : count == 2 ? "the " + std::string(SideName(side)) + " "
                       : CameraName(side, count) + "'s ") +
         std::string(thing);
}

std::string CameraTitle(int side, int count) {
  constexpr std::string_view kArticle = "the ";
  const std::string name = CameraName(side, count);
  return Capitalised(name.starts_with(kArticle) ? name.substr(kArticle.size()) : name);
}

std::string EnoughCamerasText(int count) {
  return count == 1 ? "the camera" : count == 2 ? "both cameras" : "two cameras";
}

std::string CameraNames(CameraSet cameras) {
  std::vector<std::string> numbers;
  for (const int side : Members(cameras)) numbers.push_back(std::to_string(side));
  return (cameras.count() == 1 ? "camera " : "cameras ") + Listed(numbers);
}

std::string CameraStem(int side, int count) {
  return count == 2 ? std::string(SideName(side)) : "cam" + std::to_string(side);
}

std::vector<CameraPair> PairsAmong(CameraSet cameras) {
  std::vector<CameraPair> pairs;
  const std::vector<int> members = Members(cameras);
  for (int first = 0; first < Count(members); ++first) {
    for (int second = first + 1; second < Count(members); ++second)
      pairs.push_back({members[first], members[second]});
  }
  return pairs;
}

std::vector<ImageSize> ImageSizes(const Rig& rig) {
  std::vector<ImageSize> sizes(rig.cameras.size());
  std::ranges::transform(rig.cameras, sizes.begin(), &Camera::size);
  return sizes;
}

Rig PairOf(const Rig& rig, CameraPair pair) {
  return {{rig.cameras[pair[0]], rig.cameras[pair[1]]}, rig.SecondFromFirst(pair)};
}

Rig WithCameras(Rig rig, std::vector<Camera> cameras) {
  rig.cameras = std::move(cameras);
  return rig;
}

Eigen::VectorXd RigParameters(const Rig& rig) {
  Eigen::VectorXd parameters(ParameterCount(rig));
  for (const int side : rig.Sides()) {
    if (side > 0)
      parameters.segment<6>(PoseOffset(side)) = PoseParameters(rig.camera_from_rig[side]);
    parameters.segment<kIntrinsicCount>(IntrinsicsOffset(rig, side)) =
        rig.cameras[side].Parameters();
  }
  return parameters;
}

Rig WithParameters(Rig rig, const Eigen::VectorXd& parameters) {
  for (const int side : rig.Sides()) {
    if (side > 0)
      rig.camera_from_rig[side] = PoseFromParameters(parameters.segment<6>(PoseOffset(side)));
    rig.cameras[side].SetParameters(
        parameters.segment<kIntrinsicCount>(IntrinsicsOffset(rig, side)));
  }
  return rig;
}

std::vector<int> FreeParameters(const Rig& rig, IntrinsicsAre intrinsics) {
  std::vector<int> indices(IntrinsicsOffset(rig, 0));
  std::iota(indices.begin(), indices.end(), 0);
  if (intrinsics == IntrinsicsAre::kFixed) return indices;
  for (const int side : rig.Sides()) {
    for (const int index : UsedIntrinsics(rig.cameras[side].lens))
      indices.push_back(IntrinsicsOffset(rig, side) + index);
  }
  return indices;
}

Rig WithoutFields(Rig rig) {
  for (Camera& camera : rig.cameras) camera.field.resize(0, 2);
  return rig;
}

double StereoAngleDeg(const Rig& rig, CameraPair pair) {
  return Degrees(AngleBetween(Vector3d::UnitZ(), rig.SecondFromFirst(pair).rotation.col(2)));
}

Vector3d MeanLineOfSight(const Rig& rig, const Vector3d& point, CameraSet cameras) {
  Vector3d sum = Vector3d::Zero();
  for (const int side : rig.Sides()) {
    if (cameras[side]) sum += (point - rig.Position(side)).normalized();
  }
  return sum.normalized();
}

Vector3d MeanLineOfSight(const Rig& rig, const Vector3d& point) {
  // Of the angle to camera 0's axis. Both are well clear of the angles at which cameras are
  // mounted.
  constexpr double kLeastCosineOfTwo = -0.65;  // 131 degrees.
  constexpr double kLeastCosineOfMore = 0.12;  // 83 degrees.
  const double least_cosine = rig.CameraCount() == 2 ? kLeastCosineOfTwo : kLeastCosineOfMore;
  CameraSet front;
  for (const int side : rig.Sides())
    front[side] = rig.camera_from_rig[side].rotation(2, 2) > least_cosine;
  return MeanLineOfSight(rig, point, front);
}

std::optional<Vector3d> Triangulate(const Rig& rig, const PerCamera<Vector2d>& pixels,
                                    CameraSet cameras) {
  // Start on the first ray, where the ray at the widest angle to it passes closest.
  std::optional<Vector3d> first_ray;
  Vector3d origin = Vector3d::Zero();
  double widest = 0;
  double range = 0;
  for (const int side : rig.Sides()) {
    if (!cameras[side]) continue;
    const std::optional<Vector3d> in_camera = Unproject(rig.cameras[side], pixels[side]);
    if (!in_camera) return std::nullopt;
    const Vector3d ray = rig.camera_from_rig[side].rotation.transpose() * *in_camera;
    if (!first_ray) {
      first_ray = ray;
      origin = rig.Position(side);
    } else if (const Vector3d normal = first_ray->cross(ray); normal.squaredNorm() > widest) {
      widest = normal.squaredNorm();
      range = (rig.Position(side) - origin).cross(ray).dot(normal) / widest;
    }
  }
  if (!first_ray || !(range > 0)) return std::nullopt;

  Vector3d point = origin + range * *first_ray;
  constexpr int kGaussNewtonSteps = 3;
  for (int iteration = 0; iteration < kGaussNewtonSteps; ++iteration) {
    Matrix3d normal_matrix = Matrix3d::Zero();
    Vector3d gradient = Vector3d::Zero();
    for (const int side : rig.Sides()) {
      if (!cameras[side]) continue;
      const Pose& camera_from_rig = rig.camera_from_rig[side];
      const Projection at = ProjectWithJacobian(rig.cameras[side], camera_from_rig * point);
      const Eigen::Matrix<double, 2, 3> slope = at.d_point * camera_from_rig.rotation;
      normal_matrix += slope.transpose() * slope;
      gradient += slope.transpose() * (at.pixel - pixels[side]);
    }
    point -= normal_matrix.inverse() * gradient;
  }
  return point.allFinite() ? std::optional(point) : std::nullopt;
}

std::optional<Vector3d> Triangulate(const Rig& rig, const Stereo<Vector2d>& pixels,
                                    CameraPair pair) {
  PerCamera<Vector2d> all;
  all.fill(Vector2d::Zero());
  for (const int i : {0, 1}) all[pair[i]] = pixels[i];
  return Triangulate(rig, all, SetOf(pair));
}

std::optional<double> EpipolarDistancePx(const Rig& rig, const Stereo<Vector2d>& pixels,
                                         CameraPair pair) {
  const std::optional<Vector3d> left = Unproject(rig.cameras[pair[0]], pixels[kLeft]);
  const std::optional<Vector3d> right = Unproject(rig.cameras[pair[1]], pixels[kRight]);
  if (!left || !right) return std::nullopt;
  const Pose right_from_left = rig.SecondFromFirst(pair);
  const Vector3d plane =
      right_from_left.translation.cross(right_from_left.rotation * *left).normalized();
  // The curve is the image of that plane: take the nearest ray in it, and the tangent there.
  const Vector3d in_plane = *right - plane.dot(*right) * plane;
  const Projection on_curve = ProjectWithJacobian(rig.cameras[pair[1]], in_plane);
  const Vector2d along = (on_curve.d_point * plane.cross(in_plane)).normalized();
  const Vector2d off = pixels[kRight] - on_curve.pixel;
  return along.x() * off.y() - along.y() * off.x();
}

}  // namespace ghostboard
