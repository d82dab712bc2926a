#include "core/verify/cropping.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/geometry/correction_field.h"
#include "core/solve/assessment.h"

namespace ghostboard {
namespace {

Vector2d SensorPixel(const Region& window, int binning, const Vector2d& pixel) {
  return (pixel.array() + 0.5) * binning - 0.5 + Eigen::Array2d(window.x, window.y);
}

Rig CroppedRig(Rig rig, const std::vector<Region>& windows, int binning) {
  for (const int side : rig.Sides())
    rig.cameras[side] = Cropped(rig.cameras[side], windows[side], binning);
  return rig;
}

void RequireWindows(const Rig& rig, const std::vector<Region>& windows, int binning) {
  if (Count(windows) != rig.CameraCount()) {
    throw InputError(fmt::format("There are {} for {}.", Counted(Count(windows), "window"),
                                 Counted(rig.CameraCount(), "camera")),
                     "Give one for all, or one for each.");
  }
  for (const int side : rig.Sides()) {
    const ImageSize size = rig.cameras[side].size;
    const Region& window = windows[side];
    if (size.IsKnown() && !window.LiesIn(size)) {
      throw InputError(fmt::format("The window {} does not lie in {}'s image of {}x{}.",
                                   RegionText(window), rig.NameOf(side), size.width, size.height),
                       "Give its width and height, and then its left and top edge, in the pixels "
                       "that were calibrated.");
    }
    if (std::min(window.size.width, window.size.height) < 2 * binning)
      throw InputError(fmt::format("Binning leaves nothing of the window {}.", RegionText(window)),
                       "Give the window as it is before binning.");
  }
}

Digest DigestWithin(const Calibration& calibration, const Rig& cropped, const Region& window,
                    int binning) {
  Volume volume{calibration.volume.depth_mm};
  const std::vector<Vector3d> points = SampleVolume(cropped, volume);
  if (points.size() < 4) {
    throw InputError(fmt::format("These windows share no view at depths of {} to {} mm.",
                                 Figures(volume.depth_mm.min, 3), Figures(volume.depth_mm.max, 3)),
                     "Check their order, and each one's left and top edge.");
  }
  Eigen::AlignedBox2d seen;
  for (const Vector3d& point : points)
    seen.extend(SensorPixel(window, binning, Project(cropped.cameras[kLeft], point)));
  volume.region = RegionAround(seen, calibration.rig.cameras[kLeft].size);
  const Calibration judged = JudgedIn(calibration, volume);
  return {calibration.corrected,           calibration.sigma,      volume, judged.shape_error_um,
          judged.corrected_shape_error_um, calibration.scale_sigma};
}

}  // namespace

Camera Cropped(const Camera& camera, const Region& window, int binning) {
  Camera cropped = camera;
  cropped.size = {window.size.width / binning, window.size.height / binning};
  for (double* length : {&cropped.fx, &cropped.fy, &cropped.skew}) *length /= binning;
  cropped.cx = (camera.cx - window.x + 0.5) / binning - 0.5;
  cropped.cy = (camera.cy - window.y + 0.5) / binning - 0.5;
  // A part of a polynomial is one of the same degree, so this is exact.
  for (int axis = 0; axis < 2 && camera.field.size() > 0; ++axis) {
    cropped.field.col(axis) = ExpandInField(cropped.size, [&](const Vector2d& pixel) {
      return ShiftAt(camera, SensorPixel(window, binning, pixel)).shift_px[axis] / binning;
    });
  }
  return cropped;
}

LoadedRig Cropped(const LoadedRig& loaded, std::vector<Region> windows, int binning) {
  if (windows.size() == 1) windows.resize(loaded.rig.cameras.size(), Region(windows[0]));
  RequireWindows(loaded.rig, windows, binning);
  LoadedRig cropped = loaded;
  cropped.rig = CroppedRig(loaded.rig, windows, binning);
  if (loaded.calibration) {
    cropped.digest = DigestWithin(*loaded.calibration, cropped.rig, windows[kLeft], binning);
    std::ranges::copy_if(loaded.calibration->findings, std::back_inserter(cropped.findings),
                         IsWarning);
    cropped.calibration.reset();
  }
  if (std::optional<Digest>& digest = cropped.digest) {
    digest->corrected = CroppedRig(digest->corrected, windows, binning);
    digest->volume.region.reset();
    for (const int side : cropped.rig.Sides())
      digest->sigma.segment<kPinholeCount>(IntrinsicsOffset(cropped.rig, side)) /= binning;
  }
  cropped.findings.push_back(
      {FindingCode::kCropped,
       fmt::format("Cropped to {}{}. A wrong offset along the baseline hardly shows in a check on "
                   "the specimen.",
                   WindowsText(windows),
                   binning > 1 ? fmt::format(", and binned by {}", binning) : "")});
  return cropped;
}

std::string WindowsText(const std::vector<Region>& windows) {
  std::string text;
  for (const Region& window : windows) text += (text.empty() ? "" : ",") + RegionText(window);
  return text;
}

}  // namespace ghostboard
