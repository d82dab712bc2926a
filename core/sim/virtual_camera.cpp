#include "core/sim/virtual_camera.h"

#include <opencv2/imgproc.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <deque>

#include "core/base/numbers.h"
#include "core/sim/pixel_rays.h"
#include "core/sim/plate_rays.h"
#include "core/sim/speckle_plate.h"

namespace ghostboard {
namespace {

/// A shorter streak adds under 1 % to the lens's own blur, and is left out.
constexpr double kLeastTravelPx = 0.3;
/// Nothing is detected through a longer one, which only takes longer to render.
constexpr double kMostTravelPx = 64;
constexpr double kDiscStepsPerPx = 64;
/// The depth of a tilted target then changes so little across a tile that the step in defocus to
/// the next one moves an edge by under 0.01 px.
constexpr double kTileRad = 0.006;
/// The places in the table of noise at which a row may start.
constexpr int kNoiseStarts = 300'000;

/// What changes so slowly across the plate that a small block of pixels shares it.
class PlateBlocks {
 public:
  struct Block {
    int row = -1;
    Vector2d across = Vector2d::Zero();  ///< On the plate, from one pixel to the next.
    Vector2d down = Vector2d::Zero();
    double px_per_mm = 0;  ///< The lesser. 0 where the plate's plane is not seen.
    /// From where a pixel's ray meets the plane z = 0 to the place on the drawing that it sees. To
    /// first order in the print's offset, the ray goes on to the offset's height, and the ink there
    /// has moved.
    Vector2d shift_mm = Vector2d::Zero();
  };

  PlateBlocks(const std::optional<TrueTarget>& print, const Shot& shot, bool on_back,
              const cv::Mat2f& rays)
      : print_(print),
        on_back_(on_back),
        rays_(rays),
        flex_mm_(shot.flex_mm),
        plate_from_ray_(PlateFromRay(shot.middle)),
        eye_(shot.middle.Inverse().translation),
        blocks_(rays.cols / kBlockPx + 1) {}

  [[nodiscard]] Vector2d Flat(int column, int row) const {
    return OnPlate(plate_from_ray_, rays_(row, column));
  }

  /// Quickest when asked row by row.
  const Block& At(int column, int row) {
    Block& block = blocks_[column / kBlockPx];
    if (block.row != row / kBlockPx)
      block = Measured(Middle(column, rays_.cols), Middle(row, rays_.rows));
    return block;
  }

 private:
  static constexpr int kBlockPx = 5;

  static int Middle(int index, int count) {
    return std::min(index - index % kBlockPx + kBlockPx / 2, count - 2);
  }

  [[nodiscard]] Block Measured(int column, int row) const {
    const Vector2d flat = Flat(column, row);
    Block block{.row = row / kBlockPx,
                .across = Flat(column + 1, row) - flat,
                .down = Flat(column, row + 1) - flat};
    if (!std::isfinite(block.across.sum() + block.down.sum())) return block;
    block.px_per_mm = 1 / std::sqrt(std::max(block.across.squaredNorm(), block.down.squaredNorm()));
    if (!print_) return block;
    const Vector3d offset = print_->OffsetAt(flat, flex_mm_, on_back_);
    block.shift_mm = (eye_.head<2>() - flat) * (offset.z() / eye_.z()) - offset.head<2>();
    return block;
  }

  const std::optional<TrueTarget>& print_;
  bool on_back_;
  const cv::Mat2f& rays_;
  Vector3d flex_mm_;
  Matrix3d plate_from_ray_;
  Vector3d eye_;  ///< The camera's place in the target's frame.
  std::vector<Block> blocks_;
};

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
    : VirtualCamera(camera, WaveField(), target, options, seed) {}

VirtualCamera::VirtualCamera(const TrueRig& truth, int side, const ImagingOptions& options,
                             std::uint64_t seed)
    : VirtualCamera(truth.Preset().rig.cameras[side], truth.LensFieldOf(side),
                    truth.Preset().target, options, seed) {
  print_ = truth.Print();
  defocus_ = truth.DefocusOf(side);
  cover_ = PlateCover(truth.Preset(), side);
}

VirtualCamera::VirtualCamera(const Camera& camera, const WaveField& lens_field,
                             const Target& target, const ImagingOptions& options,
                             std::uint64_t seed)
    : camera_(camera),
      field_(camera),
      target_(target),
      pattern_(target),
      options_(options),
      random_(seed),
      rays_(TraceRays(camera, lens_field)),
      backdrop_(PaintBackdrop(options.backdrop, camera.size, seed)),
      light_across_(Ramp(camera.size.width, std::pow(options.lighting_ratio, 0.6))),
      light_down_(Ramp(camera.size.height, std::pow(options.lighting_ratio, 0.4))),
      noise_(camera.size.width + kNoiseStarts) {
  for (float& value : noise_) value = static_cast<float>(random_.Normal(options.noise / 255));
}

cv::Rect VirtualCamera::Footprint(const Shot& shot) const {
  const cv::Rect image(0, 0, camera_.size.width, camera_.size.height);
  Eigen::AlignedBox2d box;
  double spread_px = 0;
  for (const Vector3d& point : Outline(pattern_.Plate(), 16)) {
    const Vector3d in_camera = shot.middle * point;
    if (AngleBetween(in_camera, Vector3d::UnitZ()) > field_.LimitRad()) return image;
    box.extend(Project(camera_, in_camera));
    spread_px =
        std::max(spread_px, defocus_.RadiusPx(in_camera.z()) + TravelPx(shot, point).norm() / 2);
  }
  const int margin_px = 4 + static_cast<int>(4 * options_.blur_px + spread_px);
  const Eigen::Vector2i first = box.min().cast<int>().array() - margin_px;
  const Eigen::Vector2i last = box.max().cast<int>().array() + margin_px;
  return image & cv::Rect(cv::Point(first.x(), first.y()), cv::Point(last.x(), last.y()));
}

Vector2d VirtualCamera::TravelPx(const Shot& shot, const Vector3d& point) const {
  const Vector2d travel =
      Project(camera_, shot.closing * point) - Project(camera_, shot.opening * point);
  if (!travel.allFinite()) return Vector2d::Zero();
  return travel / std::max(1.0, travel.norm() / kMostTravelPx);
}

void VirtualCamera::PaintPlate(const Shot& shot, bool on_back, cv::Rect area,
                               cv::Mat1f& scene) const {
  const Pose& camera_from_target = shot.middle;
  PlateBlocks blocks(print_, shot, on_back, rays_);
  // A lamp beside the camera, and the room's own light. A back with no print is blank.
  const double facing =
      camera_from_target.rotation.col(2).dot(camera_from_target.translation.normalized());
  const double shading = 0.55 + 0.45 * std::abs(facing);
  const double paper = shading * options_.paper;
  const double ink = facing > 0 || on_back ? shading * options_.ink : paper;
  const Eigen::AlignedBox2d plate = pattern_.Plate();

  constexpr int kSamples = 3;  // Each way, in a pixel that an edge crosses.
  // The outermost sample is at most 2/3 px from the middle, and its soft edge reaches 1/6 px more.
  constexpr double kSampledPx = 5.0 / 6;
  std::vector<int> painted_to(area.br().x);  // The first row that each column still needs.
  for (int row = area.y; row < area.br().y; ++row) {
    float* out = scene[row - area.y] - area.x;
    for (int column = area.x; column < area.br().x; ++column) {
      if (painted_to[column] > row) continue;
      const PlateBlocks::Block& block = blocks.At(column, row);
      const Vector2d point = blocks.Flat(column, row) + block.shift_mm;
      if (block.px_per_mm == 0 || std::isnan(point.x())) continue;
      const double outside_px = BoxDistance(plate, point) * block.px_per_mm;
      const double to_ink_px =
          outside_px < 1 ? pattern_.InkDistance(point) * block.px_per_mm : outside_px;
      const double clear_px = std::min(std::abs(outside_px), std::abs(to_ink_px));
      if (clear_px > kSampledPx) {
        // No edge is near, so a whole square of pixels is the same.
        constexpr double kSideOverClear =
            0.62;  // Under 1 / √2, so that its far corner is clear too.
        constexpr double kMostClearPx = 48;
        const int side =
            1 + static_cast<int>(kSideOverClear * std::min(clear_px - kSampledPx, kMostClearPx));
        const int width = std::min(side, area.br().x - column);
        const int end_row = std::min(row + side, area.br().y);
        for (int line = row; line < end_row && outside_px < 0; ++line) {
          std::fill_n(&scene(line - area.y, column - area.x), width,
                      static_cast<float>(to_ink_px < 0 ? ink : paper));
        }
        std::fill_n(&painted_to[column], width, end_row);
        continue;
      }
      // Each sample is itself a soft edge, as wide as the gap between samples.
      const double samples_per_mm = kSamples * block.px_per_mm;
      const auto cover = [&](double distance) {
        return std::clamp(0.5 - distance * samples_per_mm, 0.0, 1.0);
      };
      const bool at_rim = outside_px > -2;
      double sum = 0;
      for (int i = 0; i < kSamples * kSamples; ++i) {
        const int step_down = i / kSamples;
        const Vector2d sample =
            point +
            ((i % kSamples - 1) * block.across + (step_down - 1) * block.down) * (1.0 / kSamples);
        const double printed = paper + (ink - paper) * cover(pattern_.InkDistance(sample));
        sum += at_rim ? out[column] + (printed - out[column]) * cover(BoxDistance(plate, sample))
                      : printed;
      }
      out[column] = static_cast<float>(sum / (kSamples * kSamples));
    }
  }
}

void VirtualCamera::DefocusAndSmear(const Shot& shot, cv::Rect area, cv::Mat1f& scene) {
  const Matrix3d plate_from_ray = PlateFromRay(shot.middle);
  const Eigen::AlignedBox2d plate = pattern_.Plate();
  // The point of the plate whose blur a tile takes. The backdrop keeps its own sharpness, but for
  // the tiles that the plate's blur may reach.
  const auto point_for = [&](cv::Point middle) -> std::optional<Vector3d> {
    const cv::Point pixel = middle + area.tl();
    const Vector2d place = OnPlate(plate_from_ray, rays_(pixel));
    if (!place.allFinite()) return std::nullopt;
    const Vector2d nearest = place.cwiseMax(plate.min()).cwiseMin(plate.max());
    const Vector3d point(nearest.x(), nearest.y(), 0);
    if (nearest == place) return point;
    const Vector3d in_camera = shot.middle * point;
    const double reach_px =
        kLargestTilePx + defocus_.RadiusPx(in_camera.z()) + TravelPx(shot, point).norm() / 2;
    const double apart_px = (Project(camera_, in_camera) - Vector2d(pixel.x, pixel.y)).norm();
    return apart_px < reach_px ? std::optional(point) : std::nullopt;
  };
  const int tile_px =
      std::clamp(static_cast<int>(kTileRad * camera_.fx), kLargestTilePx / 4, kLargestTilePx);
  BlurTiles(scene, tile_px, [&](cv::Point middle) -> const BlurKernel* {
    const std::optional<Vector3d> point = defocus_.size_px > 0 ? point_for(middle) : std::nullopt;
    if (!point) return nullptr;
    const int steps =
        static_cast<int>(kDiscStepsPerPx * defocus_.RadiusPx((shot.middle * *point).z()));
    const auto [disc, is_new] = discs_.try_emplace(steps);
    if (is_new) disc->second = BlurKernel::Disc(steps / kDiscStepsPerPx);
    return &disc->second;
  });
  std::deque<BlurKernel> streaks;
  BlurTiles(scene, kLargestTilePx, [&](cv::Point middle) -> const BlurKernel* {
    const std::optional<Vector3d> point = point_for(middle);
    if (!point) return nullptr;
    const Vector2d travel = TravelPx(shot, *point);
    if (travel.norm() < kLeastTravelPx) return nullptr;
    return &streaks.emplace_back(BlurKernel::Streak(travel));
  });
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

cv::Mat VirtualCamera::Expose(cv::Rect area, const cv::Mat1f& scene) {
  const int width = camera_.size.width;
  cv::Mat image(camera_.size.height, width, options_.sixteen_bit ? CV_16U : CV_8U);
  const double full_scale = options_.sixteen_bit ? UINT16_MAX : UINT8_MAX;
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
    line.convertTo(out, out.type(), full_scale);
  }
  return image;
}

cv::Mat VirtualCamera::Photograph(const Shot& of_front) {
  const bool on_back = ShowsBack(target_, of_front.middle);
  const Pose face{Matrix3d::Identity(), {0, 0, on_back ? target_.thickness_mm : 0}};
  const Shot shot{.opening = of_front.opening * face,
                  .middle = of_front.middle * face,
                  .closing = of_front.closing * face,
                  .flex_mm = of_front.flex_mm};
  const cv::Rect area = Footprint(shot);
  cv::Mat1f scene;
  if (!area.empty()) {
    scene = backdrop_(area).clone();
    PaintPlate(shot, on_back, area, scene);
    cover_.Paint(shot.middle, rays_, backdrop_, area, scene);
    DefocusAndSmear(shot, area, scene);
    if (options_.blur_px > 0) cv::GaussianBlur(scene, scene, {}, options_.blur_px);
  }
  return Expose(area, scene);
}

cv::Mat VirtualCamera::Photograph(const std::optional<Pose>& camera_from_target) {
  if (!camera_from_target) return Expose({}, {});
  const Pose& pose = *camera_from_target;
  return Photograph(Shot{.opening = pose, .middle = pose, .closing = pose});
}

}  // namespace ghostboard
