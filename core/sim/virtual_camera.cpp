#include "core/sim/virtual_camera.h"

#include <opencv2/imgproc.hpp>

#include <cmath>
#include <limits>

#include "core/base/numbers.h"
#include "core/sim/speckle_plate.h"

namespace ghostboard {
namespace {

/// Every pixel's ray. Unprojecting a coarse grid and interpolating it with cubics is exact to well
/// under a thousandth of a pixel, and many times quicker. Rays that do not exist are NaN.
cv::Mat2f TraceRays(const Camera& camera) {
  constexpr int kStep = 8;
  const int columns = camera.size.width + 1;
  const int rows = camera.size.height + 1;
  cv::Mat2d coarse(rows / kStep + 4, columns / kStep + 4);
  for (int row = 0; row < coarse.rows; ++row) {
    for (int column = 0; column < coarse.cols; ++column) {
      const std::optional<Vector3d> ray = Unproject(camera, Vector2d(column - 1, row - 1) * kStep);
      coarse(row, column) = ray && ray->z() > 0.05
                                ? cv::Vec2d(ray->x() / ray->z(), ray->y() / ray->z())
                                : cv::Vec2d::all(std::numeric_limits<double>::quiet_NaN());
    }
  }
  const auto cubic = [](int position, const auto& node) {
    const int first = position / kStep;
    const double t = static_cast<double>(position % kStep) / kStep;
    return node(first) * (-t * (t - 1) * (t - 2) / 6) +
           node(first + 1) * ((t + 1) * (t - 1) * (t - 2) / 2) +
           node(first + 2) * (-(t + 1) * t * (t - 2) / 2) +
           node(first + 3) * ((t + 1) * t * (t - 1) / 6);
  };
  cv::Mat2f rays(rows, columns);
  std::vector<cv::Vec2d> line(coarse.cols);
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < coarse.cols; ++column)
      line[column] = cubic(row, [&](int node) { return coarse(node, column); });
    for (int column = 0; column < columns; ++column)
      rays(row, column) = cubic(column, [&](int node) { return line[node]; });
  }
  return rays;
}

Matrix3d PlateFromRay(const Pose& camera_from_plate) {
  Matrix3d ray_from_plate = camera_from_plate.rotation;
  ray_from_plate.col(2) = camera_from_plate.translation;
  return ray_from_plate.inverse();
}

/// Falls off by `ratio` from one end to the other.
std::vector<float> Ramp(int length, double ratio) {
  std::vector<float> ramp(length);
  for (int i = 0; i < length; ++i)
    ramp[i] = static_cast<float>(std::pow(ratio, -static_cast<double>(i) / length));
  return ramp;
}

}  // namespace

VirtualCamera::VirtualCamera(const Camera& camera, const Target& target,
                             const ImagingOptions& options, std::uint64_t seed)
    : camera_(camera),
      field_(camera),
      pattern_(target),
      options_(options),
      random_(seed),
      rays_(TraceRays(camera)),
      backdrop_(PaintBackdrop(options.backdrop, camera.size, seed)),
      light_across_(Ramp(camera.size.width, std::pow(options.lighting_ratio, 0.6))),
      light_down_(Ramp(camera.size.height, std::pow(options.lighting_ratio, 0.4))),
      noise_(camera.size.width + 300'000) {
  for (float& value : noise_) value = static_cast<float>(random_.Normal(options.noise / 255));
}

cv::Rect VirtualCamera::Footprint(const Pose& camera_from_target, int margin_px) const {
  const cv::Rect image(0, 0, camera_.size.width, camera_.size.height);
  Eigen::AlignedBox2d box;
  for (const Vector3d& point : Outline(pattern_.Plate(), 16)) {
    const Vector3d in_camera = camera_from_target * point;
    if (AngleBetween(in_camera, Vector3d::UnitZ()) > field_.LimitRad()) return image;
    box.extend(Project(camera_, in_camera));
  }
  const Eigen::Vector2i first = box.min().cast<int>().array() - margin_px;
  const Eigen::Vector2i last = box.max().cast<int>().array() + margin_px;
  return image & cv::Rect(cv::Point(first.x(), first.y()), cv::Point(last.x(), last.y()));
}

void VirtualCamera::PaintPlate(const Pose& camera_from_target, cv::Rect area,
                               cv::Mat1f& scene) const {
  const Matrix3d plate_from_ray = PlateFromRay(camera_from_target);
  const auto on_plate = [&](int column, int row) -> Vector2d {
    const cv::Vec2f& ray = rays_(row, column);
    const Vector3d point = plate_from_ray * Vector3d(ray[0], ray[1], 1);
    return point.head<2>() *
           (point.z() > 0 ? 1 / point.z() : std::numeric_limits<double>::quiet_NaN());
  };
  // A lamp beside the camera, and the room's own light. The plate's back is blank.
  const double facing =
      camera_from_target.rotation.col(2).dot(camera_from_target.translation.normalized());
  const double shading = 0.55 + 0.45 * std::abs(facing);
  const double paper = shading * options_.paper;
  const double ink = facing > 0 ? shading * options_.ink : paper;
  const Eigen::AlignedBox2d plate = pattern_.Plate();

  constexpr int kSamples = 3;  // Each way, in a pixel that an edge crosses.
  for (int row = area.y; row < area.br().y; ++row) {
    float* out = scene[row - area.y] - area.x;
    for (int column = area.x; column < area.br().x;) {
      const Vector2d point = on_plate(column, row);
      const Vector2d across = on_plate(column + 1, row) - point;
      const Vector2d down = on_plate(column, row + 1) - point;
      const double pixel_mm = std::sqrt(std::max(across.squaredNorm(), down.squaredNorm()));
      if (!std::isfinite(across.sum() + down.sum())) {
        ++column;
        continue;
      }
      const double outside = BoxDistance(plate, point);
      const double to_ink = outside < pixel_mm ? pattern_.InkDistance(point) : outside;
      const double clear_px = std::min(std::abs(outside), std::abs(to_ink)) / pixel_mm;
      if (clear_px > 1) {
        // No edge is near, so a whole run of pixels is the same.
        const int run = std::min(1 + static_cast<int>(0.7 * std::min(clear_px - 1, 64.0)),
                                 area.br().x - column);
        if (outside < 0)
          std::fill_n(out + column, run, static_cast<float>(to_ink < 0 ? ink : paper));
        column += run;
        continue;
      }
      // Each sample is itself a soft edge, as wide as the gap between samples.
      const auto cover = [&](double distance) {
        return std::clamp(0.5 - distance * kSamples / pixel_mm, 0.0, 1.0);
      };
      double sum = 0;
      for (int i = 0; i < kSamples * kSamples; ++i) {
        const int step_down = i / kSamples;
        const Vector2d sample =
            point + ((i % kSamples - 1) * across + (step_down - 1) * down) / kSamples;
        const double printed = paper + (ink - paper) * cover(pattern_.InkDistance(sample));
        sum += out[column] + (printed - out[column]) * cover(BoxDistance(plate, sample));
      }
      out[column++] = static_cast<float>(sum / (kSamples * kSamples));
    }
  }
}

cv::Mat1f VirtualCamera::WithSpecimen(const SpecklePlate& plate,
                                      const Pose& camera_from_plate) const {
  const Matrix3d plate_from_ray = PlateFromRay(camera_from_plate);
  cv::Mat1f scene = backdrop_.clone();
  for (int row = 0; row < scene.rows; ++row) {
    for (int column = 0; column < scene.cols; ++column) {
      const cv::Vec2f& ray = rays_(row, column);
      scene(row, column) =
          plate.ReflectanceAt((plate_from_ray * Vector3d(ray[0], ray[1], 1)).hnormalized())
              .value_or(scene(row, column));
    }
  }
  if (options_.blur_px > 0) cv::GaussianBlur(scene, scene, {}, options_.blur_px);
  return scene;
}

template <typename Pixel>
cv::Mat VirtualCamera::Expose(cv::Rect area, const cv::Mat1f& scene) {
  const int width = camera_.size.width;
  cv::Mat_<Pixel> image(camera_.size.height, width);
  cv::Mat1f line(1, width);
  for (int row = 0; row < image.rows; ++row) {
    float* value = line[0];
    std::copy_n(backdrop_[row], width, value);
    if (row >= area.y && row < area.br().y)
      std::copy_n(scene[row - area.y], area.width, value + area.x);
    const float* noise = &noise_[random_.Index(Count(noise_) - width)];
    const float light = light_down_[row] * static_cast<float>(options_.exposure);
    for (int column = 0; column < width; ++column)
      value[column] = value[column] * light * light_across_[column] + noise[column];
    cv::Mat out = image.row(row);
    line.convertTo(out, out.type(), std::numeric_limits<Pixel>::max());
  }
  return image;
}

cv::Mat VirtualCamera::Photograph(const std::optional<Pose>& camera_from_target) {
  cv::Rect area;
  cv::Mat1f scene;
  if (camera_from_target) {
    const Vector2d middle = pattern_.Plate().center();
    const double depth_mm = (*camera_from_target * Vector3d(middle.x(), middle.y(), 0)).z();
    const double defocus =
        options_.focus_depth_mm > 0
            ? std::min(10 * std::abs(options_.focus_depth_mm / depth_mm - 1), 10.0)
            : 0;
    const double blur_px = std::hypot(options_.blur_px, options_.defocus_px * defocus);
    area = Footprint(*camera_from_target, 4 + static_cast<int>(4 * blur_px));
    if (!area.empty()) {
      scene = backdrop_(area).clone();
      PaintPlate(*camera_from_target, area, scene);
      if (blur_px > 0) cv::GaussianBlur(scene, scene, {}, blur_px);
    }
  }
  return options_.sixteen_bit ? Expose<std::uint16_t>(area, scene)
                              : Expose<std::uint8_t>(area, scene);
}

}  // namespace ghostboard
