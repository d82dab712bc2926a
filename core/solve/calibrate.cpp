#include "core/solve/calibrate.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/solve/bundle_adjustment.h"
#include "core/solve/diagnosis.h"
#include "core/solve/dot_bias.h"
#include "core/solve/outliers.h"
#include "core/solve/summary.h"

namespace ghostboard {
namespace {

/// Before the models are chosen, a large residual may yet be explained by one of them.
constexpr double kGrossOutlierSigmas = 10;
/// Gaussian noise goes past this once in 270,000 points.
constexpr double kOutlierSigmas = 5;

/// Gives `all` the estimates of a bundle that was fitted to some of its points.
void AdoptEstimates(const Bundle& fitted, Bundle& all) {
  const std::vector<Symmetry> turns = TargetTurns(all.shape.Drawing());
  for (int index = 0; index < Count(all.pairs); ++index) {
    // The fit may have renumbered the pair, which shows as a turn of its pose.
    PosedPair& pair = all.pairs[index];
    const Pose& pose = fitted.pairs[index].left_from_target;
    Renumber(pair, turns[TurnTowards(turns, pair.left_from_target, pose.rotation)]);
    pair.left_from_target = pose;
  }
  all.rig = fitted.rig;
  all.shape = fitted.shape;
  all.noise_px = fitted.noise_px;
  all.lens_stiffness = fitted.lens_stiffness;
}

Interval DefaultVolume(const Calibration& calibration) {
  const std::vector<double> depths = TargetDepthsMm(calibration);
  const double middle = Median(depths);
  return {std::min(Quantile(depths, 0.25), 0.95 * middle),
          std::max(Quantile(depths, 0.75), 1.05 * middle)};
}

void RequireSaneRig(const Bundle& bundle) {
  const double distance_mm = bundle.pairs[0].left_from_target.translation.norm();
  if (bundle.rig.BaselineMm() < 1e-4 * distance_mm) {
    throw InputError("The left and right images were taken from the same place.",
                     "Check that they come from two different cameras.");
  }
  const auto absurd = [](const Camera& camera) { return !(camera.fx > 0 && camera.fy > 0); };
  if (!RigParameters(bundle.rig).allFinite() || std::ranges::any_of(bundle.rig.cameras, absurd)) {
    throw InputError(
        "No pair of cameras explains these points.",
        "Check the target's description, and that left and right images belong together.");
  }
}

}  // namespace

Stereo<Camera> ForImages(Stereo<Camera> cameras, const Stereo<ImageSize>& sizes) {
  for (const int side : kSides) {
    Camera& camera = cameras[side];
    const ImageSize size = sizes[side];
    const bool fits = camera.size.IsKnown() ? camera.size == size
                                            : camera.cx < size.width && camera.cy < size.height;
    if (!fits) {
      throw InputError(
          fmt::format(
              "The {} camera's intrinsics {}, but its images are {}x{}.", SideName(side),
              camera.size.IsKnown()
                  ? fmt::format("are for {}x{} images", camera.size.width, camera.size.height)
                  : fmt::format("have their centre at ({:.0f}, {:.0f})", camera.cx, camera.cy),
              size.width, size.height),
          "Use the resolution that the cameras were calibrated at, or calibrate them at this one.");
    }
    camera.size = size;
  }
  return cameras;
}

Calibration Calibrate(const Observations& observations, const CalibrateOptions& options) {
  std::optional<Stereo<Camera>> known;
  if (options.intrinsics) known = ForImages(*options.intrinsics, observations.image_sizes);
  SolveNotes notes;
  Bundle all = FirstBundle(observations, known, options.fewest_pairs, notes, options.stop);
  RequireSaneRig(all);
  ScreenPairs(all, notes, options.stop);

  // Better models lower the noise, which may bring a bad pair to light.
  for (int round = 0; round < 2; ++round) {
    if (round > 0 && !ScreenPairs(all, notes, options.stop)) break;
    CorrectDotBias(all);
    AdoptEstimates(
        ChooseModels(WithoutOutliers(all, kGrossOutlierSigmas), options.models, options.stop), all);
  }

  CorrectDotBias(all);
  Bundle fitted = WithoutOutliers(all, kOutlierSigmas);
  for (int round = 0;; ++round) {
    Adjust(fitted, {.robust_scale_px = std::nullopt, .stop = options.stop});
    AdoptEstimates(fitted, all);
    Bundle next = WithoutOutliers(all, kOutlierSigmas);
    if (round == 2 || ImagePointCount(next) == ImagePointCount(fitted)) break;
    fitted = std::move(next);
  }
  RequireSaneRig(fitted);

  Calibration calibration = Summarise(fitted, all);
  SetVolume(calibration, options.volume_depth_mm.value_or(DefaultVolume(calibration)));
  calibration.dropped_pairs = notes.dropped_pairs;
  calibration.findings = Diagnose(fitted, calibration, notes);
  std::ranges::stable_sort(calibration.findings, {}, &Finding::code);
  return calibration;
}

}  // namespace ghostboard
