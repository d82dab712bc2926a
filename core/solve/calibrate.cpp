#include "core/solve/calibrate.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/cancel.h"
#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/solve/assessment.h"
#include "core/solve/diagnosis.h"
#include "core/solve/held_out.h"
#include "core/solve/judgement.h"
#include "core/solve/outliers.h"
#include "core/solve/rigid_fit.h"
#include "core/solve/summary.h"

namespace ghostboard {
namespace {

void RequireSaneRig(const Bundle& bundle) {
  // As a share of the distance to the target.
  constexpr double kLeastBaseline = 1e-4;
  const double distance_mm = bundle.pairs[0].left_from_target.translation.norm();
  for (const CameraPair pair : PairsAmong(bundle.rig.All())) {
    if (!(bundle.rig.BaselineMm(pair) < kLeastBaseline * distance_mm)) continue;
    throw InputError(
        bundle.rig.CameraCount() == 2
            ? "The left and right images were taken from the same place."
            : fmt::format("The images of cameras {} and {} were taken from the same place.",
                          pair[0], pair[1]),
        "Check that they come from two different cameras.");
  }
  const auto absurd = [](const Camera& camera) { return !(camera.fx > 0 && camera.fy > 0); };
  if (!RigParameters(bundle.rig).allFinite() || std::ranges::any_of(bundle.rig.cameras, absurd)) {
    throw InputError("No pair of cameras explains these points.",
                     "Check the target's description, and that left and right images belong "
                     "together. There is no model for telecentric lenses.");
  }
}

/// A fit of a rigid target and ordinary lenses, without the pairs that it cannot explain.
Bundle ScreenedBundle(const Observations& observations, const CalibrateOptions& options,
                      SolveNotes& notes) {
  std::optional<std::vector<Camera>> known;
  if (options.intrinsics) known = ForImages(options.intrinsics->cameras, observations.image_sizes);
  Bundle bundle = FirstBundle(observations, known, options.fewest_pairs, notes, options.stop);
  if (known) {
    bundle.given = options.intrinsics->belief
                       ? options.intrinsics->belief
                       : std::make_shared<const LensBelief>(LensBelief{*known});
  }
  RequireSaneRig(bundle);
  ScreenPairs(bundle, notes, options.stop);
  FitRigidModel(bundle, options.stop);
  // A better model lowers the noise, which may bring a bad pair to light.
  if (ScreenPairs(bundle, notes, options.stop)) FitRigidModel(bundle, options.stop);
  return bundle;
}

/// Makes the calibration's ordinary rig, its pairs and their errors those of a plain fit.
void AdoptPlainFit(Bundle plain, const CalibrateOptions& options, Calibration& calibration,
                   SolveNotes& notes) {
  const auto& [lens, shape] = options.models;
  PlainOptions plainly{.lens = lens,
                       .shape = shape.value_or(calibration.shape),
                       .sizes = calibration.model->bundle.sizes,
                       .max_iterations = options.max_iterations,
                       .stop = options.stop};
  if (shape) plainly.sizes.reset();
  if (options.intrinsics) {
    plainly.lens.reset();
  } else if (!lens) {
    SetVolume(calibration, calibration.volume);
    plainly.lens = calibration.rig.cameras[kLeft].lens;
  }
  notes.converged &= FitPlainly(plain, plainly);
  if (!lens) HoldBackFolds(plain, options.stop);
  RequireSaneRig(plain);
  calibration.rig = plain.rig;
  calibration.shape_too_simple = plainly.shape != calibration.shape &&
                                 plainly.shape != ShapeModel::kFree &&
                                 calibration.shape != ShapeModel::kFlat;
  calibration.shape = plainly.shape;
  calibration.least_squares = lens || shape;
  Summarise(std::make_shared<const Bundle>(std::move(plain)), calibration);
}

/// Sets the errors and the findings.
void Appraise(const CalibrateOptions& options, const SolveNotes& notes, Calibration& calibration) {
  SetVolume(calibration, calibration.volume);
  if (calibration.least_squares) SetPlainCovariance(*calibration.reported, calibration);
  calibration.findings = Diagnose(calibration, notes, options.scale_measured);
  const auto holds_nowhere = [](const Finding& finding) {
    return IsWarning(finding) && finding.code != FindingCode::kLowCoverage &&
           finding.code != FindingCode::kLensFolds;
  };
  if (options.hold_out && std::ranges::none_of(calibration.findings, holds_nowhere) &&
      Judge(calibration, std::nullopt).grade != Grade::kSound) {
    if (std::optional<Finding> finding = WhereItHolds(calibration))
      calibration.findings.push_back(std::move(*finding));
  }
  SortFindings(calibration.findings);
}

/// A plain fit with free points has a dense matrix of three rows for each.
void RequireFewFreePoints(const Target& target, const ModelOptions& models) {
  constexpr int kMostPoints = 4000;
  const int count = target.IdCount();
  if (models.shape != ShapeModel::kFree || count <= kMostPoints) return;
  throw InputError(
      fmt::format("The target has {} points, and at most {} can each be fitted freely.", count,
                  kMostPoints),
      "Leave --target-shape out, or make it bowed.");
}

}  // namespace

std::vector<Camera> ForImages(std::vector<Camera> cameras, const std::vector<ImageSize>& sizes) {
  if (cameras.size() != sizes.size()) {
    throw InputError(fmt::format("The calibration is of {}, and the images are of {}.",
                                 Counted(Count(cameras), "camera"), sizes.size()),
                     "Give a calibration of the same cameras. For --intrinsics, one file for each "
                     "camera will do, with commas between.");
  }
  for (const int side : Sides(Count(cameras))) {
    Camera& camera = cameras[side];
    const ImageSize size = sizes[side];
    const bool fits = camera.size.IsKnown() ? camera.size == size
                                            : camera.cx < size.width && camera.cy < size.height;
    if (!fits) {
      throw InputError(
          fmt::format(
              "{}'s intrinsics {}, but its images are {}x{}.",
              Capitalised(CameraName(side, Count(cameras))),
              camera.size.IsKnown()
                  ? fmt::format("are for {}x{} images", camera.size.width, camera.size.height)
                  : fmt::format("have their centre at ({:.0f}, {:.0f})", camera.cx, camera.cy),
              size.width, size.height),
          "Use the resolution that the cameras were calibrated at, or calibrate them at this one. "
          "For a sensor that was cropped or binned, see ghostboard crop.");
    }
    camera.size = size;
  }
  return cameras;
}

void RequireInImage(const std::optional<Region>& region, ImageSize size) {
  if (!region || region->LiesIn(size)) return;
  throw InputError(
      fmt::format("The region {} does not lie in camera 0's image of {}x{}.", RegionText(*region),
                  size.width, size.height),
      "Give its width and height, and then its left and top edge, in that camera's pixels.");
}

void AddHeldOutError(Calibration& calibration, const std::stop_token& stop) {
  if (calibration.reported) calibration.held_out_rms_px = HeldOutRmsPx(*calibration.reported, stop);
}

Calibration Calibrate(const Observations& observations, const CalibrateOptions& options) {
  if (options.intrinsics && observations.image_sizes.size() == 1)
    throw InputError("With its intrinsics given, one camera has nothing left to calibrate.",
                     "Leave --intrinsics out, or check them with ghostboard verify.");
  RequireFewFreePoints(observations.target, options.models);
  RequireInImage(options.region, observations.image_sizes[kLeft]);
  SolveNotes notes;
  const Bundle rigid = ScreenedBundle(observations, options, notes);
  FullFit fit = FitFullModel(rigid, options.max_iterations, options.stop);
  RequireSaneRig(fit.model.bundle);
  notes.converged = fit.converged;

  Calibration calibration;
  calibration.model = std::make_shared<const FullModel>(std::move(fit.model));
  const Bundle& full = calibration.model->bundle;
  calibration.rig = rigid.rig;
  calibration.corrected = full.rig;
  calibration.intrinsics = rigid.intrinsics;
  calibration.shape = fit.shape;
  calibration.noise_px = full.noise_px;
  calibration.scale_sigma = options.scale_sigma;
  Summarise(std::shared_ptr<const Bundle>(calibration.model, &full), calibration);
  calibration.volume = {.depth_mm = options.volume_depth_mm.value_or(DefaultDepthsMm(calibration)),
                        .region = options.region};

  if (options.intrinsics || options.models.lens || options.models.shape)
    AdoptPlainFit(rigid, options, calibration, notes);
  ThrowIfCancelled(options.stop);
  calibration.dropped_pairs = notes.dropped_pairs;
  const std::shared_ptr<const Bundle> reported = calibration.reported;
  std::optional<double> held_out_px;
  ParallelFor(options.hold_out ? 2 : 1, [&](int job) {
    if (job == 0)
      Appraise(options, notes, calibration);
    else
      held_out_px = HeldOutRmsPx(*reported, options.stop);
  });
  calibration.held_out_rms_px = held_out_px;
  return calibration;
}

}  // namespace ghostboard
