#include <fmt/core.h>

#include "app/cli/commands.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/report/plan_json.h"
#include "core/result/calibration_file.h"
#include "core/solve/assessment.h"

namespace ghostboard {

void RunPlan(const PlanArguments& arguments) {
  LoadedRig loaded = Import(arguments.calibration);
  if (!loaded.calibration) {
    throw InputError(
        fmt::format(
            "{} holds a rig from {}, but not the pairs and uncertainties that a plan starts from.",
            arguments.calibration.string(), loaded.format),
        "Give it to guide or calibrate as --intrinsics, and plan from their result.");
  }

  RequireInImage(arguments.region, loaded.rig.cameras[kLeft].size);
  Calibration calibration = Assessed(std::move(*loaded.calibration));
  if (arguments.volume_depth_mm || arguments.region)
    SetVolume(calibration,
              Overridden(calibration.volume, arguments.volume_depth_mm, arguments.region));
  PlanOptions options;
  options.criterion = arguments.criterion;
  options.reach = ReachOf(calibration);
  options.reach.depth_mm = arguments.depth_mm.value_or(options.reach.depth_mm);
  options.reach.depth_binds_all = arguments.depth_mm.has_value();
  options.reach.max_tilt_deg = arguments.max_tilt_deg;
  const Plan plan = PlanPoses(calibration, options);
  if (arguments.json) {
    fmt::print("{}", PlanJson(calibration, options, plan));
    return;
  }

  const Pose& pose = plan.left_from_target;
  const Vector3d centre = pose * TargetCentre(calibration.target);
  const Vector3d rotation = RotationVector(pose.rotation);
  fmt::print("Next pose of the target, in {} (x right, y down, z forward)\n",
             calibration.rig.NameOf(kLeft));
  fmt::print("  centre           {:.1f}, {:.1f}, {:.1f} mm\n", centre.x(), centre.y(), centre.z());
  fmt::print("  rotation vector  {:.4f}, {:.4f}, {:.4f} rad\n", rotation.x(), rotation.y(),
             rotation.z());
  fmt::print("  translation      {:.1f}, {:.1f}, {:.1f} mm\n", pose.translation.x(),
             pose.translation.y(), pose.translation.z());
  for (const int side : Members(plan.cameras)) {
    const Pose in_camera = calibration.rig.camera_from_rig[side] * pose;
    const Vector3d sight = in_camera * TargetCentre(calibration.target);
    const Vector2d pixel = Project(calibration.rig.cameras[side], sight);
    fmt::print("  {:<15}  centre at pixel ({:.0f}, {:.0f}), tilted by {:.0f}°\n",
               ToLower(CameraTitle(side, calibration.rig.CameraCount())), pixel.x(), pixel.y(),
               Degrees(AngleBetween(
                   sight, WithFrontTo(sight, calibration.target, in_camera).rotation.col(2))));
  }
  fmt::print("{}: {} µm now, {} µm after that {}\nWith the full model: {} µm now, {} µm after\n",
             Capitalised(ErrorNoun(calibration.rig)), Figures(calibration.shape_error_um, 3),
             Figures(plan.shape_errors_um[0], 3), PairNoun(calibration.rig),
             Figures(calibration.corrected_shape_error_um, 3),
             Figures(plan.corrected_error_after_um, 3));
  if (options.criterion == Criterion::kTrace)
    fmt::print("Trace: {:.3g} now, {:.3g} after\n", plan.criterion_now, plan.criterion_after);
}

}  // namespace ghostboard
