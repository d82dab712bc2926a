#include "core/verify/camera_check.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/geometry/pose_fit.h"
#include "core/observe/image_observations.h"
#include "core/solve/calibrate.h"
#include "core/verify/check_judgement.h"

namespace ghostboard {

CameraCheck CheckCamera(const LoadedRig& loaded, const ImageSet& images,
                        const std::optional<Target>& target, const Progress& progress) {
  const std::optional<Calibration>& own = loaded.calibration;
  if (!target && !own)
    throw InputError("One camera can be checked only on a target, and this file names none.",
                     "Give it with --target.");
  const Observations seen =
      ObserveImages(images, target ? *target : own->target, progress).observations;
  const Camera camera = ForImages(loaded.rig.cameras, seen.image_sizes)[0];
  const bool as_measured = !target && seen.target.IdCount() == own->target.IdCount();
  const std::vector<Vector3d> points = as_measured ? own->target_points : TargetPoints(seen.target);

  // A print that is taken to be its drawing is seldom better than this.
  constexpr double kUsualPx = 0.3;
  constexpr double kOwnErrorMultiple = 2;
  CameraCheck check{.limit_px = as_measured ? kOwnErrorMultiple *
                                                  own->held_out_rms_px.value_or(own->errors.rms_px)
                                            : kUsualPx};
  std::vector<double> errors_px;
  for (const ObservedPair& pair : seen.pairs) {
    std::optional<double> least_px;
    for (const Symmetry& symmetry : RotationalSymmetries(seen.target)) {
      if (const std::optional<PoseFit> fit =
              FitViewPose(camera, points, Renumbered(pair.views[0], symmetry)))
        least_px = std::min(fit->rms_px, least_px.value_or(fit->rms_px));
    }
    if (!least_px) continue;
    errors_px.push_back(*least_px);
    check.points += Count(pair.views[0]);
  }
  if (errors_px.empty())
    throw InputError("No image shows enough of the target.",
                     "Hold it whole and sharp before the camera.");
  check.images = Count(errors_px);
  check.rms_px = Median(std::move(errors_px));
  return check;
}

Judgement Judge(const CameraCheck& check) {
  const std::string figures =
      fmt::format("The target's points are {:.3f} px off, where up to {:.2g} px is sound. ",
                  check.rms_px, check.limit_px);
  if (check.rms_px <= check.limit_px)
    return CheckJudgement(Grade::kSound,
                          figures + "Only steeply tilted views can show a changed focal length.");
  const bool fails = check.rms_px > kFailingMultiple * check.limit_px;
  return CheckJudgement(
      fails ? Grade::kDoubtful : Grade::kMarginal,
      figures + "The lens may have been refocused, or the target bent: calibrate again.");
}

}  // namespace ghostboard
