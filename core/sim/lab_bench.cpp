#include "core/sim/lab_bench.h"

#include <opencv2/imgproc.hpp>

#include <cmath>
#include <limits>

// The scene's unit is the height of the view at the target. x is to the right, y down and z away,
// from the middle of the measurement volume.

namespace ghostboard {
namespace {

enum class Finish { kPaint, kSteel, kTable, kWall, kRibbed, kSpeckle };

enum class Form { kBox, kCylinder };

/// A box, or the upright cylinder inside it.
struct Solid {
  Eigen::AlignedBox3d box;
  Form form = Form::kBox;
  Finish finish = Finish::kPaint;
  double shade = 0.5;
};

constexpr double kTableY = 0.2;

std::vector<Solid> Furniture() {
  std::vector<Solid> solids;
  // By the middle of its foot, its width and depth, and the heights of its foot and top.
  const auto add = [&](double x, double z, double width, double depth, Interval height, Form form,
                       Finish finish, double shade) {
    solids.push_back({{Vector3d(x - width / 2, kTableY - height.max, z - depth / 2),
                       Vector3d(x + width / 2, kTableY - height.min, z + depth / 2)},
                      form,
                      finish,
                      shade});
  };
  add(0, 0, 30, 3.6, {-0.1, 0}, Form::kBox, Finish::kTable, 0.42);
  add(0, 1.85, 30, 0.1, {-1, 9}, Form::kBox, Finish::kWall, 0.34);
  // The tester: base, columns, crosshead, grips and specimen.
  constexpr double kZ = 0.95;
  add(0, kZ, 0.74, 0.3, {0, 0.09}, Form::kBox, Finish::kPaint, 0.55);
  add(0.2, kZ - 0.15, 0.17, 0.01, {0.025, 0.068}, Form::kBox, Finish::kPaint, 0.06);
  add(0, kZ, 0.74, 0.16, {0.66, 0.75}, Form::kBox, Finish::kPaint, 0.55);
  for (const double way : {-1.0, 1.0}) {
    add(0.29 * way, kZ, 0.06, 0.06, {0.09, 1.6}, Form::kCylinder, Finish::kSteel, 0.6);
    add(0.29 * way, kZ, 0.1, 0.1, {0.09, 0.12}, Form::kCylinder, Finish::kSteel, 0.3);
    const auto mirrored = [&](double low, double high) {
      return way < 0 ? Interval{low, high} : Interval{0.75 - high, 0.75 - low};
    };
    add(0, kZ, 0.05, 0.05, mirrored(0.09, 0.15), Form::kCylinder, Finish::kSteel, 0.55);
    add(0, kZ, 0.15, 0.15, mirrored(0.14, 0.22), Form::kCylinder, Finish::kSteel, 0.3);
    add(0, kZ, 0.1, 0.01, mirrored(0.22, 0.265), Form::kBox, Finish::kSpeckle, 0.85);
    add(0, kZ, 0.078, 0.01, mirrored(0.265, 0.28), Form::kBox, Finish::kSpeckle, 0.85);
  }
  add(0, kZ, 0.06, 0.01, {0.28, 0.47}, Form::kBox, Finish::kSpeckle, 0.85);
  // A monitor, a spray can, a mug, a notebook and a shelf of boxes.
  add(-0.78, 1.3, 0.5, 0.03, {0.14, 0.46}, Form::kBox, Finish::kPaint, 0.07);
  add(-0.78, 1.33, 0.05, 0.03, {0, 0.2}, Form::kBox, Finish::kPaint, 0.2);
  add(-0.78, 1.3, 0.2, 0.12, {0, 0.015}, Form::kBox, Finish::kPaint, 0.2);
  add(0.52, 0.7, 0.075, 0.075, {0, 0.19}, Form::kCylinder, Finish::kSteel, 0.65);
  add(0.52, 0.7, 0.06, 0.06, {0.19, 0.24}, Form::kCylinder, Finish::kPaint, 0.08);
  add(0.72, 1.0, 0.1, 0.1, {0, 0.11}, Form::kCylinder, Finish::kPaint, 0.7);
  add(-0.42, 0.35, 0.22, 0.2, {0, 0.02}, Form::kBox, Finish::kPaint, 0.16);
  add(0.9, 1.7, 0.9, 0.2, {0.4, 0.42}, Form::kBox, Finish::kPaint, 0.5);
  for (int i = 0; i < 5; ++i)
    add(0.56 + 0.15 * i, 1.72, 0.12, 0.14, {0.42, 0.52 + 0.04 * (i * 2 % 3)}, Form::kBox,
        Finish::kPaint, 0.2 + 0.13 * (i % 3));
  return solids;
}

struct Hit {
  double range = std::numeric_limits<double>::infinity();
  Vector3d normal = Vector3d::Zero();
  const Solid* solid = nullptr;
};

void Intersect(const Solid& solid, const Vector3d& from, const Vector3d& ray, Hit& nearest) {
  const Vector3d to_min = (solid.box.min() - from).cwiseQuotient(ray);
  const Vector3d to_max = (solid.box.max() - from).cwiseQuotient(ray);
  int face = 0;
  double enter = to_min.cwiseMin(to_max).maxCoeff(&face);
  double leave = to_min.cwiseMax(to_max).minCoeff();
  if (!(enter < leave) || leave < 0 || enter > nearest.range) return;
  Vector3d normal = -std::copysign(1.0, ray[face]) * Vector3d::Unit(face);
  if (solid.form == Form::kCylinder) {
    const Vector3d flat(1, 0, 1);
    const Vector3d offset = (from - solid.box.center()).cwiseProduct(flat);
    const Vector3d along = ray.cwiseProduct(flat);
    const double closest = -offset.dot(along) / along.squaredNorm();
    const double spare =
        Square(solid.box.sizes().x() / 2) - (offset + closest * along).squaredNorm();
    if (spare < 0) return;
    const double half_chord = std::sqrt(spare) / along.norm();
    leave = std::min(leave, closest + half_chord);
    if (closest - half_chord >= enter) {
      enter = closest - half_chord;
      normal = (offset + enter * along).normalized();
    }
  }
  if (enter > 0 && enter < leave && enter < nearest.range) nearest = {enter, normal, &solid};
}

Hit Trace(const std::vector<Solid>& solids, const Vector3d& from, const Vector3d& ray) {
  Hit nearest;
  for (const Solid& solid : solids) Intersect(solid, from, ray, nearest);
  return nearest;
}

double Texture(Finish finish, const Vector3d& point) {
  const auto in_stripe = [](double position, double period, double width) {
    return std::abs(std::remainder(position, period)) < width / 2;
  };
  if (finish == Finish::kTable) return in_stripe(point.x() + 0.08, 0.16, 0.014) ? 0.35 : 1;
  if (finish == Finish::kWall)
    return in_stripe(point.x() + 0.4, 0.8, 0.012) || in_stripe(point.y(), 3, 0.05) ? 0.7 : 1;
  // Only the solids of the room are ribbed, and those are in mm.
  if (finish == Finish::kRibbed) return in_stripe(point.y(), 40, 3) ? 0.6 : 1;
  if (finish != Finish::kSpeckle) return 1;
  constexpr double kSpeckleSide = 0.0055;
  constexpr double kDarkShare = 0.4;
  const Eigen::Vector2i cell = (point.head<2>() / kSpeckleSide).array().floor().cast<int>();
  // The fraction of a large sine is as good as random, from 0 to 1.
  const double hash =
      std::fmod(std::abs(43758.5 * std::sin(12.99 * cell.x() + 78.23 * cell.y())), 1);
  return hash < kDarkShare ? 0.1 : 1;
}

double Brightness(const std::vector<Solid>& solids, const Vector3d& from, const Vector3d& ray) {
  const Hit hit = Trace(solids, from, ray);
  if (hit.solid == nullptr) return 0.1;
  const Vector3d lamp = Vector3d(-0.45, -0.6, -0.66).normalized();
  const Vector3d point = from + hit.range * ray;
  const bool lit = Trace(solids, point + 1e-4 * hit.normal, lamp).solid == nullptr;
  const double glint =
      hit.solid->finish == Finish::kSteel
          ? 0.5 * std::pow(std::max(0.0, hit.normal.dot(Vector3d(-0.35, 0, -0.937))), 30)
          : 0;
  return hit.solid->shade * Texture(hit.solid->finish, point) *
             (0.42 + (lit ? 0.5 * std::max(0.0, hit.normal.dot(lamp)) : 0)) +
         glint;
}

}  // namespace

Scenery PaintLabBench(const RigPreset& preset, int side) {
  const Camera& camera = preset.rig.cameras[side];
  const Pose home = HomePose(preset);
  const Vector3d middle = home * TargetCentre(preset.target);
  const double unit_mm = middle.z() * camera.size.height / camera.fy;
  // The cameras look down on the table a little. Those behind the specimen have the like before
  // them.
  const bool behind =
      preset.rig.camera_from_rig[side].rotation.row(2).dot(home.rotation.col(2)) < 0;
  const Matrix3d scene_from_left = RotationFromVector({Radians(-14), 0, 0}) *
                                   RotationFromVector({0, behind ? kPi : 0, 0}) *
                                   home.rotation.transpose();
  const Vector3d from =
      scene_from_left * (preset.rig.Position(side) - middle) / unit_mm - Vector3d(0, 0.34, -0.35);
  const Matrix3d scene_from_camera =
      scene_from_left * preset.rig.camera_from_rig[side].rotation.transpose();

  // Traced small and enlarged, which is also its defocus.
  constexpr double kMostRaysAcross = 560;
  const double step_px = std::max(1.0, camera.size.Longest() / kMostRaysAcross);
  cv::Mat1f small(static_cast<int>(camera.size.height / step_px),
                  static_cast<int>(camera.size.width / step_px));
  cv::Mat1f depths_mm(small.size(), 0.0F);
  const std::vector<Solid> furniture = Furniture();
  std::vector<Solid> solids;
  solids.reserve(preset.surroundings.solids.size());
  for (const Eigen::AlignedBox3d& box : preset.surroundings.solids)
    solids.push_back({.box = box, .finish = Finish::kRibbed, .shade = 0.5});
  const Pose room_from_camera = (preset.rig.camera_from_rig[side] * RoomPose(preset)).Inverse();
  for (int row = 0; row < small.rows; ++row) {
    for (int column = 0; column < small.cols; ++column) {
      const Vector3d ray = Vector3d((step_px * column - camera.cx) / camera.fx,
                                    (step_px * row - camera.cy) / camera.fy, 1)
                               .normalized();
      const Vector3d in_room = room_from_camera.rotation * ray;
      const Hit hit = Trace(solids, room_from_camera.translation, in_room);
      const double brightness = hit.solid != nullptr
                                    ? Brightness(solids, room_from_camera.translation, in_room)
                                    : Brightness(furniture, from, scene_from_camera * ray);
      small(row, column) = static_cast<float>(std::min(1.1 * brightness, 0.9));
      if (hit.solid != nullptr) depths_mm(row, column) = static_cast<float>(hit.range * ray.z());
    }
  }
  cv::GaussianBlur(small, small, {}, 0.9);
  const cv::Size size(camera.size.width, camera.size.height);
  Scenery scenery;
  cv::resize(small, scenery.reflectance, size, 0, 0, cv::INTER_CUBIC);
  if (!solids.empty())
    cv::resize(depths_mm, scenery.solid_depths_mm, size, 0, 0, cv::INTER_NEAREST);
  return scenery;
}

}  // namespace ghostboard
