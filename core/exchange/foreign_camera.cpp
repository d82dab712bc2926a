#include "core/exchange/foreign_camera.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/exchange/fields.h"
#include "core/geometry/lens_conversion.h"

namespace ghostboard {
namespace {

/// OpenCV's Scheimpflug model.
Vector2d OnTiltedSensor(const Vector2d& point, double tilt_x, double tilt_y) {
  const Matrix3d tilt = RotationFromVector({0, -tilt_y, 0}) * RotationFromVector({-tilt_x, 0, 0});
  Matrix3d onto_sensor;
  onto_sensor << tilt(2, 2), 0, -tilt(0, 2), 0, tilt(2, 2), -tilt(1, 2), 0, 0, 1;
  return (onto_sensor * tilt * point.homogeneous()).hnormalized();
}

}  // namespace

Camera PinholeCamera(ImageSize size, double fx, double fy, double cx, double cy, double skew) {
  return {.size = size,
          .lens = LensModel::kRadial1,
          .fx = fx,
          .fy = fy,
          .cx = cx,
          .cy = cy,
          .skew = skew};
}

void SetOpenCvTerms(LoadedRig& loaded, int side, const Eigen::VectorXd& terms) {
  // k1 k2 p1 p2 k3 k4 k5 k6, the thin prism s1 s2 s3 s4, and the tilts about x and y.
  Eigen::Matrix<double, 14, 1> all = Eigen::Matrix<double, 14, 1>::Zero();
  all.head(terms.size()) = terms;
  Camera& camera = loaded.rig.cameras[side];
  std::copy_n(all.begin(), kDistortionCount, camera.distortion.begin());
  camera.lens = SmallestLens(camera);

  std::vector<std::string> beyond;
  if (!all.segment<4>(8).isZero(0)) beyond.emplace_back("thin-prism terms (s1 to s4)");
  if (!all.tail<2>().isZero(0)) beyond.emplace_back("sensor tilt");
  if (beyond.empty()) return;
  if (camera.lens != LensModel::kRational) camera.lens = LensModel::kBrown5;
  Camera lens = IdealCamera({1, 1}, camera.lens, 1);
  lens.distortion = camera.distortion;
  const auto distort = [&](const Vector2d& point) {
    // The prism adds (s1 r^2 + s2 r^4, s3 r^2 + s4 r^4).
    const double r2 = point.squaredNorm();
    const Vector2d prism(all[8] + all[9] * r2, all[10] + all[11] * r2);
    return OnTiltedSensor(Project(lens, point.homogeneous()) + r2 * prism, all[12], all[13]);
  };
  Approximate(loaded, side, distort, Listed(beyond));
}

void SetFisheyeTerms(Camera& camera, const Eigen::VectorXd& terms) {
  camera.lens = LensModel::kFisheye;
  std::copy_n(terms.begin(), 4, camera.distortion.begin());
}

void Approximate(LoadedRig& loaded, int side, const std::function<Vector2d(Vector2d)>& distort,
                 const std::string& what) {
  Camera& camera = loaded.rig.cameras[side];
  std::vector<Sight> sights = SightsAt(camera, PixelGrid(camera));
  for (Sight& sight : sights) {
    const Vector2d at = distort(sight.ray.hnormalized());
    sight.pixel = {camera.fx * at.x() + camera.skew * at.y() + camera.cx,
                   camera.fy * at.y() + camera.cy};
  }
  camera = FitCamera(camera, sights, /*tolerance=*/1e-6);
  double squared = 0;
  double worst = 0;
  for (const auto& [ray, pixel] : sights) {
    const double miss = (Project(camera, ray) - pixel).norm();
    squared += Square(miss);
    worst = std::max(worst, miss);
  }
  if (Count(sights) < kIntrinsicCount || !std::isfinite(squared)) {
    throw InputError(fmt::format("The {} camera has {}, and no lens model here comes near it.",
                                 SideName(side), what),
                     "Calibrate it again with k1, k2, k3, p1 and p2.");
  }
  loaded.findings.push_back(
      {FindingCode::kTermsRefitted,
       fmt::format("The {} camera has {}, which Ghostboard cannot represent. A {} lens was fitted "
                   "in its place, which differs by {} px RMS and {} px at most.",
                   SideName(side), what, LensName(camera.lens),
                   Figures(std::sqrt(squared / Count(sights)), 2), Figures(worst, 2))});
}

ImageSize LikelySize(const Camera& camera) {
  const auto length = [](double centre) {
    return static_cast<int>(std::clamp(2 * centre + 1, 2.0, kLongestImageSidePx));
  };
  return camera.size.IsKnown() ? camera.size : ImageSize{length(camera.cx), length(camera.cy)};
}

std::vector<Vector2d> PixelGrid(const Camera& camera) {
  constexpr int kSteps = 20;
  const ImageSize size = LikelySize(camera);
  std::vector<Vector2d> pixels;
  for (int row = 0; row <= kSteps; ++row) {
    for (int column = 0; column <= kSteps; ++column)
      pixels.push_back(size.At(1.0 * column / kSteps, 1.0 * row / kSteps));
  }
  return pixels;
}

LensModel SmallestLens(const Camera& camera) {
  if (camera.lens == LensModel::kFisheye) return camera.lens;
  return *std::ranges::find_if(kLensModels, [&](LensModel lens) {
    Intrinsics rest = camera.Parameters();
    for (const int index : UsedIntrinsics(lens)) rest[index] = 0;
    return lens == LensModel::kRational || (lens != LensModel::kFisheye && rest.isZero(0));
  });
}

}  // namespace ghostboard
