#include "tests/support/drawn_rig.h"

#include <opencv2/imgproc.hpp>

#include "core/observe/image_observations.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

constexpr double kTexelsPerMm = 8;
constexpr int kFractionBits = 6;

}  // namespace

Rig DrawnRig() {
  const Camera camera = IdealCamera({800, 600}, LensModel::kRadial1, 1600);
  const double half_angle = std::atan2(100, 600);
  const Matrix3d rotation = RotationFromVector({0, 2 * half_angle, 0});
  return {{camera, camera},
          {rotation, -rotation * (200 * Vector3d(std::cos(half_angle), 0, std::sin(half_angle)))}};
}

RigPreset DrawnRigWith(const std::string& spec) {
  RigPreset preset = SmallRig();
  preset.rig = DrawnRig();
  preset.target = ParseTargetSpec(spec);
  return preset;
}

Drawing::Drawing(const Vector2d& size_mm, int paper)
    : texture_(static_cast<int>(kTexelsPerMm * size_mm.y()),
               static_cast<int>(kTexelsPerMm * size_mm.x()), static_cast<std::uint8_t>(paper)),
      paper_(paper) {}

cv::Point Drawing::Fixed(const Vector2d& place) const {
  const Vector2d at =
      (kTexelsPerMm * place + Vector2d(texture_.cols, texture_.rows) / 2) * (1 << kFractionBits);
  return {static_cast<int>(at.x()), static_cast<int>(at.y())};
}

void Drawing::Disc(const Vector2d& centre, double radius, int grey) {
  cv::circle(texture_, Fixed(centre),
             static_cast<int>((kTexelsPerMm * radius - 0.6) * (1 << kFractionBits)), grey,
             cv::FILLED, cv::LINE_AA, kFractionBits);
}

void Drawing::Polygon(const std::vector<Vector2d>& corners, int grey) {
  std::vector<cv::Point> points(corners.size());
  std::ranges::transform(corners, points.begin(),
                         [&](const Vector2d& corner) { return Fixed(corner); });
  cv::fillConvexPoly(texture_, points, grey, cv::LINE_8, kFractionBits);
}

void Drawing::Box(const Vector2d& centre, double side, int grey) {
  const cv::Point first = Fixed(centre.array() - side / 2) / (1 << kFractionBits);
  const int texels = static_cast<int>(kTexelsPerMm * side);
  texture_(cv::Rect(first, cv::Size(texels, texels))) = static_cast<std::uint8_t>(grey);
}

Vector2d Drawing::Dots(int columns, int rows, double pitch, double radius, int grey) {
  Vector2d first = -pitch * Vector2d(columns - 1, rows - 1) / 2;
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column)
      Disc(first + pitch * Vector2d(column, row), radius, grey);
  }
  return first;
}

std::vector<Stereo<cv::Mat>> Drawing::Photographs(int count, const Vector3d& spread_mm) const {
  const Rig rig = DrawnRig();
  cv::Mat soft;
  cv::GaussianBlur(texture_, soft, {}, 1.7);
  cv::RNG random(1);
  const auto within = [&](const Vector3d& most) {
    Vector3d value;
    for (const int axis : {0, 1, 2}) value[axis] = random.uniform(-1.0, 1.0) * most[axis];
    return value;
  };
  std::vector<Stereo<cv::Mat>> pairs(count);
  for (Stereo<cv::Mat>& pair : pairs) {
    const Matrix3d turn = RotationFromVector(within({0.45, 0.45, 0.25}) + Vector3d(0, -0.16, 0));
    const Pose left_from_plate{turn, within(spread_mm) + Vector3d(0, 0, 608)};
    for (const int side : kSides) {
      const Pose pose = rig.camera_from_rig[side] * left_from_plate;
      Matrix3d homography;
      homography << pose.rotation.leftCols<2>() / kTexelsPerMm,
          pose * (Vector3d(soft.cols, soft.rows, 0) / -2 / kTexelsPerMm);
      const Eigen::Matrix<double, 3, 3, Eigen::RowMajor> to_pixels =
          Matrix3d{{1600, 0, 399.5}, {0, 1600, 299.5}, {0, 0, 1}} * homography;
      cv::warpPerspective(soft, pair[side], cv::Matx33d(to_pixels.data()), {800, 600},
                          cv::INTER_LINEAR, cv::BORDER_CONSTANT, paper_);
      cv::Mat1s noise(pair[side].size());
      random.fill(noise, cv::RNG::NORMAL, 0, 1.5);
      cv::add(pair[side], noise, pair[side], cv::noArray(), CV_8U);
    }
  }
  return pairs;
}

Calibration CalibrateImages(const ImageSet& images, const std::string& spec) {
  const Reading reading = ObserveImages(images, ParseTargetSpec(spec));
  Calibration calibration = Calibrate(reading.observations);
  std::ranges::copy(reading.findings, std::back_inserter(calibration.findings));
  return calibration;
}

Calibration CalibratePictures(const std::vector<Stereo<cv::Mat>>& pictures,
                              const std::string& spec) {
  const Scratch scratch;
  WritePairs(scratch.Folder(), pictures);
  return CalibrateImages(ImagesInFolder(scratch.Folder()), spec);
}

}  // namespace ghostboard
