#include "core/exchange/refit.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/exchange/foreign_camera.h"
#include "core/geometry/common_view.h"
#include "core/geometry/field_of_view.h"
#include "core/geometry/lens_conversion.h"
#include "core/geometry/shape_error.h"

namespace ghostboard {
namespace {

/// The rig with a likely image size where it has none.
Rig WithLikelySizes(Rig rig) {
  for (Camera& camera : rig.cameras) camera.size = LikelySize(camera);
  return rig;
}

/// Of a camera's kept points, an even share.
std::vector<PointResult> SomePoints(const Calibration& calibration, int side) {
  constexpr int kMostPoints = 6000;  // Over all cameras.
  const int stride = Stride(calibration.points_used, kMostPoints);
  std::vector<PointResult> points;
  int seen = 0;
  for (const PairResult& pair : calibration.pairs) {
    for (const PointResult& point : pair.points[side]) {
      if (point.kept && seen++ % stride == 0) points.push_back(point);
    }
  }
  return points;
}

std::vector<Sight> SightsToFit(const LoadedRig& loaded, int side) {
  const Camera& camera = loaded.rig.cameras[side];
  if (!loaded.calibration) return SightsAt(camera, PixelGrid(camera));
  std::vector<Vector2d> pixels;
  for (const PointResult& point : SomePoints(*loaded.calibration, side))
    pixels.push_back(point.pixel);
  return SightsAt(camera, pixels);
}

/// The reprojection RMS of the calibration's points under other lenses, all poses as they were.
double RmsThrough(const Calibration& calibration, const Rig& rig) {
  double before = 1e-18;  // Not zero, since it divides.
  double after = 0;
  for (const int side : rig.Sides()) {
    for (const PointResult& point : SomePoints(calibration, side)) {
      const std::optional<Vector3d> ray =
          Unproject(calibration.rig.cameras[side], point.pixel + point.residual_px);
      if (!ray || ray->z() <= 0) continue;
      before += point.residual_px.squaredNorm();
      after += (Project(rig.cameras[side], *ray) - point.pixel).squaredNorm();
    }
  }
  return calibration.errors.rms_px * std::sqrt(after / before);
}

std::string CostOf(const LoadedRig& loaded, const Rig& rig, const std::vector<double>& misses) {
  double squared = 0;
  for (const double miss : misses) squared += Square(miss);
  std::string text = fmt::format(
      " {} that moves pixels by {} px RMS and {} px at most.",
      loaded.calibration ? "Where the target was seen," : "Over the image,",
      Figures(std::sqrt(squared / Count(misses)), 2), Figures(std::ranges::max(misses), 2));
  const double added_um =
      ShapeDifferenceUm(WithLikelySizes(rig), WithLikelySizes(loaded.rig), LikelyVolume(loaded));
  if (std::isfinite(added_um))
    text += fmt::format(" It costs {} µm RMS in a measured shape", Figures(added_um, 2));
  if (std::isfinite(added_um) && loaded.calibration) {
    text += fmt::format(
        " (the calibration's own error is {} µm), and takes the reprojection RMS "
        "from {} to {} px",
        Figures(loaded.calibration->shape_error_um, 2),
        Figures(loaded.calibration->errors.rms_px, 3),
        Figures(RmsThrough(*loaded.calibration, rig), 3));
  }
  if (std::isfinite(added_um)) text += '.';
  for (const Camera& camera : WithLikelySizes(rig).cameras) {
    if (FieldOfView(camera).FoldsInsideImage())
      return text + " The refitted lens turns back before the image's corners, and is wrong there.";
  }
  return text;
}

}  // namespace

Volume LikelyVolume(const LoadedRig& loaded) {
  if (loaded.calibration) return loaded.calibration->volume;
  if (loaded.digest) return loaded.digest->volume;
  const double depth_mm = ConvergenceDepthMm(WithLikelySizes(loaded.rig));
  constexpr double kHalfDepthShare = 0.05;
  return {.depth_mm = {(1 - kHalfDepthShare) * depth_mm, (1 + kHalfDepthShare) * depth_mm}};
}

Refit RefitWithin(const LoadedRig& loaded, const LensLimit& limit) {
  Refit refit{.rig = loaded.rig, .cost = {}};
  std::vector<std::string> changes;
  std::vector<double> misses;
  for (const int side : loaded.rig.Sides()) {
    Camera& camera = refit.rig.cameras[side];
    camera.lens = SmallestLens(camera);
    const bool lens_fits =
        camera.lens == LensModel::kFisheye ? limit.fisheye : Includes(limit.largest, camera.lens);
    const bool skew_fits = limit.skew || camera.skew == 0;
    if (lens_fits && skew_fits) continue;

    std::string what = lens_fits ? "" : fmt::format("{} lens", LensName(camera.lens));
    if (!skew_fits)
      what += fmt::format("{}skew of {:.3g} px", lens_fits ? "" : " and ", camera.skew);
    changes.push_back(fmt::format("{}'s {}", loaded.rig.NameOf(side), what));
    const std::vector<Sight> sights = SightsToFit(loaded, side);
    if (Count(sights) < kIntrinsicCount) {
      throw InputError(
          fmt::format("This format cannot hold {}, and it cannot be refitted: the lens "
                      "model turns back over nearly all of the image.",
                      changes.back()),
          "Choose another format, or calibrate again.");
    }
    if (!skew_fits) camera.skew = 0;
    if (!lens_fits) camera = Unbent(camera, limit.largest);
    camera = FitCamera(camera, sights, /*tolerance=*/1e-7);
    for (const auto& [ray, pixel] : sights) misses.push_back((Project(camera, ray) - pixel).norm());
  }
  if (changes.empty()) return refit;

  std::vector<std::string> models;
  for (const Camera& camera : refit.rig.cameras) {
    if (std::ranges::count(models, LensName(camera.lens)) == 0)
      models.emplace_back(LensName(camera.lens));
  }
  refit.cost = fmt::format("This format cannot hold {}, so the lenses were refitted as {}.{}",
                           Listed(changes), Listed(models), CostOf(loaded, refit.rig, misses));
  return refit;
}

}  // namespace ghostboard
