#include "core/solve/comparison.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/geometry/linear_algebra.h"
#include "core/geometry/shape_error.h"
#include "core/solve/assessment.h"

namespace ghostboard {
namespace {

void RequireSameImages(const Rig& first, const Rig& second) {
  for (const int side : first.Sides()) {
    const ImageSize a = first.cameras[side].size;
    const ImageSize b = second.cameras[side].size;
    if (a == b) continue;
    throw InputError(
        fmt::format("{}'s images are {}x{} in one calibration and {}x{} in "
                    "the other.",
                    Capitalised(first.NameOf(side)), a.width, a.height, b.width, b.height),
        "Compare two calibrations of the same cameras at the same resolution.");
  }
}

}  // namespace

std::optional<bool> Comparison::Agree() const {
  const auto within = [](const ShapeComparison& shapes) {
    return shapes.difference_um <= kMostRatio * shapes.expected_um.value_or(0);
  };
  if (both_state_errors) return within(ordinary) && within(corrected.value_or(ordinary));
  // The error that is not stated may explain any difference.
  return ordinary.expected_um && within(ordinary) ? std::optional(true) : std::nullopt;
}

Comparison Compare(const Compared& first, const Compared& second, const Volume& volume) {
  RequireSameImages(first.rig, second.rig);
  const ShapeGauge gauge(first.rig, volume);
  const std::optional<std::vector<Vector3d>> measured =
      MeasuredBy(second.rig, first.rig, gauge.Points());
  if (!measured) {
    throw InputError("The second calibration cannot measure what the first one sees.",
                     "Check that both are of the same rig, with the cameras in the same order.");
  }
  const double radius_um = 1000 * RmsRadius(SampleVolume(first.rig, volume));
  Comparison comparison{
      .volume = volume,
      .ordinary = {.difference_um = ShapeDifferenceUm(second.rig, first.rig, volume)},
      .scale_difference = 1000 * RmsRadius(*measured) / radius_um - 1};

  std::vector<Calibration> stated;
  for (const Compared* compared : {&first, &second}) {
    const std::optional<Calibration>& calibration = compared->calibration;
    if (calibration) stated.push_back(JudgedIn(*calibration, volume));
  }
  if (stated.size() < 2) {
    std::vector<double> errors_um;
    if (!stated.empty())
      errors_um.push_back(std::hypot(stated[0].shape_error_um, ScaleErrorUm(stated[0])));
    for (const Compared* compared : {&first, &second}) {
      if (const std::optional<Digest>& digest = compared->digest)
        errors_um.push_back(std::hypot(digest->shape_error_um, first.rig.CameraCount() > 1
                                                                   ? digest->scale_sigma * radius_um
                                                                   : 0));
    }
    for (const double error_um : errors_um)
      comparison.ordinary.expected_um =
          std::hypot(comparison.ordinary.expected_um.value_or(0), error_um);
    comparison.both_state_errors = errors_um.size() == 2;
    return comparison;
  }

  const Calibration& a = stated[0];
  const Calibration& b = stated[1];
  // One print gives both the same scale, right or wrong.
  const double of_scale_um =
      a.target.pitch_mm == b.target.pitch_mm && a.target.PointCount() == b.target.PointCount()
          ? 0
          : std::hypot(ScaleErrorUm(a), ScaleErrorUm(b));
  // What the ordinary lens model cannot hold is missing from both alike, and cancels.
  const bool lack_alike =
      (a.intrinsics == IntrinsicsAre::kEstimated && b.intrinsics == IntrinsicsAre::kEstimated) ||
      std::ranges::all_of(a.rig.Sides(), [&](int side) {
        return a.rig.cameras[side].Parameters() == b.rig.cameras[side].Parameters();
      });
  const double shared_um2 =
      lack_alike ? 2 * Square(std::min(a.model_limit_um, b.model_limit_um)) : 0;
  comparison.both_state_errors = true;
  comparison.ordinary.expected_um = std::sqrt(std::max(
      Square(a.shape_error_um) + Square(b.shape_error_um) - shared_um2 + Square(of_scale_um), 0.0));
  if (!first.calibration->model || !second.calibration->model) return comparison;
  comparison.corrected =
      ShapeComparison{.difference_um = ShapeDifferenceUm(b.corrected, a.corrected, volume),
                      .expected_um = std::hypot(a.corrected_shape_error_um,
                                                b.corrected_shape_error_um, of_scale_um)};
  return comparison;
}

}  // namespace ghostboard
