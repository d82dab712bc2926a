#include "core/verify/cropping.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/geometry/correction_field.h"
#include "core/geometry/dense.h"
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

/// The part of the volume that the cropped rig sees, in camera 0's pixels before the crop.
Volume RemainingVolume(const Volume& whole, const Rig& cropped, const Region& window, int binning) {
  const std::vector<Vector3d> points = SampleVolume(cropped, {whole.depth_mm});
  if (points.size() < 4) {
    throw InputError(fmt::format("These windows share no view at depths of {} to {} mm.",
                                 Figures(whole.depth_mm.min, 3), Figures(whole.depth_mm.max, 3)),
                     "Check their order, and each one's left and top edge.");
  }
  Eigen::AlignedBox2d seen;
  for (const Vector3d& point : points)
    seen.extend(SensorPixel(window, binning, Project(cropped.cameras[kLeft], point)));
  return {whole.depth_mm,
          RegionAround(seen, {window.x + window.size.width, window.y + window.size.height})};
}

/// The cropped cameras' terms are linear in the whole ones'.
std::shared_ptr<const LensBelief> CroppedBelief(const LensBelief& belief,
                                                const std::vector<Region>& windows, int binning) {
  const Rig whole(belief.cameras);
  LensBelief cropped{CroppedRig(whole, windows, binning).cameras};
  const RigLayout layout(whole, IntrinsicsAre::kEstimated);
  Eigen::MatrixXd change = Eigen::MatrixXd::Identity(layout.count, layout.count);
  for (const int side : whole.Sides()) {
    const RigLayout::CameraSpans& spans = layout.cameras[side];
    change.diagonal().segment<kPinholeCount>(spans.lens.first) /= binning;
    for (int term = 0; 2 * term < spans.field.count; ++term) {
      Camera unit = whole.cameras[side];
      unit.field.setZero();
      unit.field(term, 0) = 1;
      const FieldTerms terms = Cropped(unit, windows[side], binning).field.col(0);
      for (const int first : {spans.field.first, spans.field.first + kFieldTerms})
        change.col(first + term).segment<kFieldTerms>(first) = terms;
    }
  }
  if (const int count = layout.optics.count; belief.covariance.size() > 0) {
    const auto of_optics = change.bottomRightCorner(count, count);
    cropped.covariance = TimesTranspose(Times(of_optics, belief.covariance), of_optics);
  }
  return std::make_shared<const LensBelief>(std::move(cropped));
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
  // Only to throw if the windows share no view.
  if (loaded.digest) RemainingVolume(loaded.digest->volume, cropped.rig, windows[kLeft], binning);
  if (loaded.calibration) {
    const Calibration judged =
        JudgedIn(*loaded.calibration,
                 RemainingVolume(loaded.calibration->volume, cropped.rig, windows[kLeft], binning));
    cropped.digest = {.corrected = loaded.calibration->corrected,
                      .sigma = judged.sigma,
                      .volume = {judged.volume.depth_mm},
                      .shape_error_um = judged.shape_error_um,
                      .corrected_shape_error_um = judged.corrected_shape_error_um,
                      .scale_sigma = judged.scale_sigma,
                      .belief = std::make_shared<const LensBelief>(BeliefOf(judged))};
    std::ranges::copy_if(loaded.calibration->findings, std::back_inserter(cropped.findings),
                         IsWarning);
    cropped.calibration.reset();
  }
  if (std::optional<Digest>& digest = cropped.digest) {
    digest->corrected = CroppedRig(digest->corrected, windows, binning);
    if (digest->belief) digest->belief = CroppedBelief(*digest->belief, windows, binning);
    if (std::optional<Region>& region = digest->volume.region) {
      const Vector2d first(region->x - windows[kLeft].x, region->y - windows[kLeft].y);
      region = RegionAround({first / binning, (first + region->size.At(1, 1)) / binning},
                            cropped.rig.cameras[kLeft].size);
      if (std::min(region->size.width, region->size.height) < 2)
        throw InputError("The window leaves out the region in which this rig's error is known.",
                         "Check its left and top edge.");
    }
    for (const int side : cropped.rig.Sides())
      digest->sigma.segment<kPinholeCount>(IntrinsicsOffset(cropped.rig, side)) /= binning;
  }
  cropped.findings.push_back(
      {FindingCode::kCropped,
       fmt::format("Cropped to {}{}. A wrong offset along the baseline hardly shows in a check on "
                   "the specimen.{}",
                   WindowsText(windows),
                   binning > 1 ? fmt::format(", and binned by {}", binning) : "",
                   loaded.digest ? " The errors are those from before this crop." : "")});
  return cropped;
}

std::string WindowsText(const std::vector<Region>& windows) {
  std::string text;
  for (const Region& window : windows) text += (text.empty() ? "" : ",") + RegionText(window);
  return text;
}

}  // namespace ghostboard
