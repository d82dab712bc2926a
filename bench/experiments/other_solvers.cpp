#include "bench/experiments/other_solvers.h"

#include <fmt/core.h>
#include <opencv2/calib3d.hpp>

#include <cstdlib>

#include "core/exchange/import.h"
#include "core/files/new_folders.h"
#include "core/geometry/linear_algebra.h"

namespace ghostboard {
namespace {

using Pixels = std::vector<std::vector<cv::Point2f>>;
using Board = std::vector<cv::Point3f>;

/// At the drawing's overall scale. OpenCV holds the length of one row instead, which is noisier.
Board FreedBoard(const Target& target, const Board& drawn, const Pixels& pixels, cv::Size size) {
  cv::Mat matrix;
  cv::Mat terms;
  Board freed;
  cv::calibrateCameraRO(std::vector(pixels.size(), drawn), pixels, size, target.columns - 1, matrix,
                        terms, cv::noArray(), cv::noArray(), freed,
                        cv::CALIB_FIX_K3 | cv::CALIB_USE_LU);
  std::vector<Vector3d> points;
  for (const cv::Point3f& point : freed) points.emplace_back(point.x, point.y, point.z);
  const double scale = RmsRadius(TargetPoints(target)) / RmsRadius(points);
  for (cv::Point3f& point : freed) point *= scale;
  return freed;
}

}  // namespace

Rig SolveWithOpenCv(const Observations& observations, OpenCvWay way) {
  Board board;
  for (const Vector3d& point : TargetPoints(observations.target))
    board.emplace_back(point.x(), point.y(), 0);
  const ImageSize image = observations.image_sizes[kLeft];
  const cv::Size size(image.width, image.height);
  const bool held = way == OpenCvWay::kUsual || way == OpenCvWay::kQuickest;
  const int flags = (way == OpenCvWay::kUsual ? 0 : cv::CALIB_USE_LU) |
                    (held || way == OpenCvWay::kJoint ? 0 : cv::CALIB_FIX_K3);
  Stereo<Pixels> pixels;
  Stereo<cv::Mat1d> matrices;
  Stereo<cv::Mat1d> terms;
  for (const int side : kSides) {
    for (const ObservedPair& pair : observations.pairs) {
      pixels[side].emplace_back();
      for (const ImagePoint& point : pair.views[side])
        pixels[side].back().emplace_back(point.pixel.x(), point.pixel.y());
    }
    cv::calibrateCamera(std::vector(pixels[side].size(), board), pixels[side], size, matrices[side],
                        terms[side], cv::noArray(), cv::noArray(), flags);
  }
  if (way == OpenCvWay::kTargetFreed)
    board = FreedBoard(observations.target, board, pixels[kLeft], size);
  cv::Mat1d rotation;
  cv::Mat1d translation;
  cv::stereoCalibrate(std::vector(pixels[kLeft].size(), board), pixels[kLeft], pixels[kRight],
                      matrices[kLeft], terms[kLeft], matrices[kRight], terms[kRight], size,
                      rotation, translation, cv::noArray(), cv::noArray(),
                      flags | (held ? cv::CALIB_FIX_INTRINSIC : cv::CALIB_USE_INTRINSIC_GUESS));

  Rig rig;
  rig.RightFromLeft() = {Matrix3d(rotation[0]).transpose(), Vector3d(translation[0])};
  for (const int side : kSides) {
    const cv::Mat1d& k = matrices[side];
    rig.cameras[side] = {image, LensModel::kBrown5, k(0, 0), k(1, 1), k(0, 2), k(1, 2)};
    std::copy_n(terms[side][0], DistortionLength(LensModel::kBrown5),
                rig.cameras[side].distortion.begin());
  }
  return rig;
}

Rig SolveWithMrcal(const Observations& observations, const std::string& lens, double focal_px) {
  const TemporaryFolder scratch;
  std::string table = "# filename x y level\n";
  for (int index = 0; index < Count(observations.pairs); ++index) {
    for (const int side : kSides) {
      for (const ImagePoint& point : observations.pairs[index].views[side]) {
        table += fmt::format("{}{:03}.png {} {} 0\n", SideName(side), index, point.pixel.x(),
                             point.pixel.y());
      }
    }
  }
  ReplaceFile(scratch / "corners.vnl", table);
  const Target& target = observations.target;
  const ImageSize image = observations.image_sizes[kLeft];
  const std::string command = fmt::format(
      "cd '{}' && mrcal-calibrate-cameras --corners-cache corners.vnl --outdir . --lensmodel {} "
      "--focal {} --imagersize {} {} --object-spacing {} --object-width-n {} --object-height-n {} "
      "'left*.png' 'right*.png' >log 2>&1",
      (scratch / "").string(), lens, focal_px, image.width, image.height, target.pitch_mm,
      target.columns, target.rows);
  if (std::system(command.c_str()) != 0)
    throw std::runtime_error("mrcal failed: " + ReadTextFile(scratch / "log"));
  return Import(fmt::format("{},{}", (scratch / "camera-0.cameramodel").string(),
                            (scratch / "camera-1.cameramodel").string()))
      .rig;
}

}  // namespace ghostboard
