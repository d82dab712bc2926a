// The error of detected points against the truth of rendered images, beside OpenCV's detectors.

#include <fmt/core.h>
#include <opencv2/calib3d.hpp>
#include <opencv2/imgproc.hpp>

#include <functional>
#include <map>

#include "bench/benchmarks.h"
#include "core/base/numbers.h"
#include "core/detect/detector.h"
#include "core/sim/virtual_camera.h"
#include "core/solve/dot_bias.h"
#include "core/target/target_spec.h"

namespace ghostboard::points_bench {
namespace {

using Pixels = std::vector<Vector2d>;

struct Method {
  std::string name;
  std::function<Pixels(const cv::Mat&, const Target&)> detect;
  bool corrects_dot_bias = false;
};

Pixels FromOpenCv(bool found, const std::vector<cv::Point2f>& points) {
  Pixels pixels;
  for (const cv::Point2f& point : points) pixels.emplace_back(point.x, point.y);
  return found ? pixels : Pixels();
}

Pixels Ours(const cv::Mat& image, const Target& target) {
  Pixels pixels;
  for (const ImagePoint& point : DetectTarget(image, target, Effort::kPrecise).view)
    pixels.push_back(point.pixel);
  return pixels;
}

Method CornerSubPix(int half_window) {
  return {
      fmt::format("cornerSubPix, {} px window", 2 * half_window + 1),
      [half_window](const cv::Mat& image, const Target& target) {
        std::vector<cv::Point2f> points;
        const bool found = cv::findChessboardCorners(image, {target.columns, target.rows}, points);
        if (found)
          cv::cornerSubPix(image, points, {half_window, half_window}, {-1, -1},
                           {cv::TermCriteria::COUNT | cv::TermCriteria::EPS, 100, 1e-4});
        return FromOpenCv(found, points);
      }};
}

std::vector<Method> MethodsFor(const Target& target) {
  if (target.HasDots()) {
    return {{"Ghostboard", Ours, true},
            {"Ghostboard, bias left in", Ours},
            {"findCirclesGrid", [](const cv::Mat& image, const Target& grid) {
               std::vector<cv::Point2f> points;
               const bool found = cv::findCirclesGrid(image, {grid.columns, grid.rows}, points);
               return FromOpenCv(found, points);
             }}};
  }
  return {{"Ghostboard", Ours},
          CornerSubPix(5),
          CornerSubPix(10),
          CornerSubPix(15),
          {"findChessboardCornersSB", [](const cv::Mat& image, const Target& board) {
             std::vector<cv::Point2f> points;
             const bool found = cv::findChessboardCornersSB(image, {board.columns, board.rows},
                                                            points, cv::CALIB_CB_ACCURACY);
             return FromOpenCv(found, points);
           }}};
}

struct Tally {
  int images = 0;
  int points = 0;
  double squared_error = 0;
  /// The sum over images of the squared length of each image's mean error. Errors that change sign
  /// with the tilt would cancel in one mean over all images.
  double squared_bias = 0;

  /// Each pixel is compared with the nearest true one, so numbering does not enter.
  void Add(const Pixels& pixels, const Pixels& truth) {
    if (pixels.empty()) return;
    Vector2d sum = Vector2d::Zero();
    for (const Vector2d& pixel : pixels) {
      const Vector2d error = pixel - std::ranges::min(truth, {}, [&](const Vector2d& point) {
                               return (point - pixel).squaredNorm();
                             });
      sum += error;
      squared_error += error.squaredNorm();
    }
    ++images;
    points += Count(pixels);
    squared_bias += (sum / Count(pixels)).squaredNorm();
  }
};

void Compare(const Target& target, double blur_px, double noise) {
  constexpr int kImages = 16;
  const Camera lens{{1280, 1024}, LensModel::kBrown4, 1600, 1600, 640, 512, {-0.2, 0.1}};
  VirtualCamera camera(lens, target,
                       {.blur_px = blur_px, .noise = noise, .backdrop = Backdrop::kPlain}, 1);
  const std::vector<Method> methods = MethodsFor(target);
  std::vector<Tally> tallies(methods.size());
  Random random(1);
  for (int index = 0; index < kImages; ++index) {
    const double direction = random.Uniform(0, 2 * kPi);
    const double tilt = Radians(45) * index / (kImages - 1);
    const Matrix3d rotation =
        RotationFromVector(tilt * Vector3d(std::cos(direction), std::sin(direction), 0)) *
        RotationFromVector({0, 0, random.Uniform(-0.5, 0.5)});
    const double across = random.Uniform(-50, 50);
    const Pose pose{
        rotation, Vector3d(across, random.Uniform(-30, 30), 600) - rotation * TargetCentre(target)};
    const cv::Mat image = camera.Photograph(pose);
    for (int method = 0; method < Count(methods); ++method) {
      Pixels truth;
      for (const Vector3d& point : TargetPoints(target)) {
        truth.push_back(Project(lens, pose * point));
        if (methods[method].corrects_dot_bias)
          truth.back() += DotBias(lens, pose, point, target.dot_mm);
      }
      tallies[method].Add(methods[method].detect(image, target), truth);
    }
  }
  for (int method = 0; method < Count(methods); ++method) {
    const Tally& tally = tallies[method];
    fmt::print("| {} | {} | {} | {} | {}/{} | {:.4f} | {:.4f} |\n",
               target.HasDots() ? "dots" : "chess", blur_px, noise, methods[method].name,
               tally.images, kImages, std::sqrt(tally.squared_error / tally.points),
               std::sqrt(tally.squared_bias / tally.images));
  }
}

}  // namespace

void Main(const Arguments& /*given*/) {
  fmt::print(
      "| target | blur px | noise | detector | found | RMS px | bias px "
      "|\n|---|---|---|---|---|---|---|\n");
  for (const char* spec : {"chess:11x8:22mm", "circles:11x8:22mm:dot=10mm"}) {
    for (const auto& [blur_px, noise] :
         {std::pair(0.6, 1.0), std::pair(1.2, 2.5), std::pair(2.5, 4.0)}) {
      Compare(ParseTargetSpec(spec), blur_px, noise);
    }
  }
}

}  // namespace ghostboard::points_bench
