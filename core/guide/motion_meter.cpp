#include "core/guide/motion_meter.h"

#include <algorithm>
#include <cmath>

#include "core/base/numbers.h"
#include "core/detect/target_consensus.h"
#include "core/geometry/pose_fit.h"
#include "core/guide/alignment.h"

namespace ghostboard {
namespace {

constexpr double kMemoryS = 20;
/// Frames closer together than this add more noise than change.
constexpr double kLeastStepS = 0.05;
constexpr double kLongestStepS = 0.3;

struct Slope {
  double value = 0;
  double sigma = 0;

  /// Its lower bound at two sigma, or 0.
  [[nodiscard]] double Certain() const { return std::max(value - 2 * sigma, 0.0); }
};

/// Of y against x, through the origin. A few samples may carry all of it, so its variance is the
/// larger of the usual one and MacKinnon and White's HC3, which allows for that. With
/// residuals e and leverages h = x² / Σx², those are Σe² / (n Σx²) and Σ(x e / (1 - h))² / (Σx²)².
Slope FitSlope(const std::vector<Vector2d>& samples) {
  constexpr double kLeastOneLessLeverage = 0.01;
  double xx = 1e-12;
  double xy = 0;
  for (const Vector2d& sample : samples) {
    xx += Square(sample.x());
    xy += sample.x() * sample.y();
  }
  double usual = 0;
  double robust = 0;
  for (const Vector2d& sample : samples) {
    const double residual = sample.y() - xy / xx * sample.x();
    usual += Square(residual) / Count(samples) / xx;
    robust += Square(sample.x() / xx * residual /
                     std::max(1 - Square(sample.x()) / xx, kLeastOneLessLeverage));
  }
  return {xy / xx, std::sqrt(std::max(usual, robust))};
}

}  // namespace

void MotionMeter::Sample::Read(const Rig& rig) {
  if (cameras[0] == cameras[1]) return;
  const auto off_line = [&](const Vector2d& step) {
    return EpipolarDistancePx(rig, {centres[kLeft], centres[kRight] + step}, cameras).value_or(0);
  };
  off_line_px = off_line({0, 0});
  across = Vector2d(off_line({1, 0}), off_line({0, 1})).array() - off_line_px;
}

void MotionMeter::Add(const Sighting& sighting, CameraPair cameras, const Rig& rig,
                      const Target& target) {
  if (!samples_.empty() && sighting.time_s - samples_.back().time_s < kLeastStepS) return;
  const std::vector<Vector3d> points = TargetPoints(target);
  Sample sample{.time_s = sighting.time_s, .cameras = cameras, .centres = {}, .rotation = {}};
  PerCamera<View> views;
  for (const int i : kSides) {
    const int side = cameras[i];
    views[side] = ViewOf(sighting.Anchored(side), target);
    const std::optional<PoseFit> fit = FitViewPose(rig.cameras[side], points, views[side]);
    if (!fit || !std::isfinite(sighting.quality[side].blur_px)) return;
    sample.centres[i] = Project(rig.cameras[side], fit->pose * TargetCentre(target));
    sample.rotation = rig.camera_from_rig[side].rotation.transpose() * fit->pose.rotation;
    sample.blur_px2 += Square(sighting.quality[side].blur_px) / 2;
  }
  sample.misfit_px2 = Square(FitLivePose(rig, target, views).value_or(LiveFit()).together_px);
  samples_.push_back(sample);
  samples_.back().Read(rig);
  while (sighting.time_s - samples_.front().time_s > kMemoryS) samples_.pop_front();
}

void MotionMeter::Reread(const Rig& rig) {
  for (Sample& sample : samples_) sample.Read(rig);
  // No change of the misfit may span two calibrations.
  for (int at = std::max(Count(samples_) - 2, 0); at < Count(samples_); ++at)
    samples_[at].misfit_px2 = NAN;
}

double MotionMeter::TurnDegS() const {
  for (int at = Count(samples_) - 2; at >= 0; --at) {
    const double span_s = samples_.back().time_s - samples_[at].time_s;
    if (span_s >= kLongestStepS)
      return Degrees(RotationAngle(samples_[at].rotation, samples_.back().rotation)) / span_s;
  }
  return 0;
}

std::optional<MotionCosts> MotionMeter::Costs() const {
  constexpr int kFewestChanges = 12;
  const auto velocity = [&](int at) -> Vector2d {
    return (samples_[at + 1].centres[kRight] - samples_[at - 1].centres[kRight]) /
           (samples_[at + 1].time_s - samples_[at - 1].time_s);
  };
  std::vector<Vector2d> lags;
  std::vector<Vector2d> blurs;
  std::vector<Vector2d> warps;
  std::vector<double> jitters_px;
  // Two frames apart, the velocities share no frame, and so no noise, with the quantities.
  for (int at = 2; at + 2 < Count(samples_); ++at) {
    if (samples_[at + 2].time_s - samples_[at - 2].time_s > 4 * kLongestStepS) continue;
    if (std::ranges::count(samples_.begin() + at - 2, samples_.begin() + at + 3,
                           samples_[at].cameras, &Sample::cameras) < 5)
      continue;
    const Sample& before = samples_[at - 1];
    const Sample& after = samples_[at + 1];
    const Vector2d was = velocity(at - 1);
    const Vector2d is = velocity(at + 1);
    lags.emplace_back(after.across.dot(is - was), after.off_line_px - before.off_line_px);
    blurs.emplace_back(is.squaredNorm() - was.squaredNorm(), after.blur_px2 - before.blur_px2);
    if (const double change = after.misfit_px2 - before.misfit_px2; !std::isnan(change))
      warps.emplace_back(blurs.back().x(), change);
    jitters_px.push_back(
        std::abs(before.off_line_px - 2 * samples_[at].off_line_px + after.off_line_px));
  }
  if (Count(lags) < kFewestChanges) return std::nullopt;
  const Slope lag = FitSlope(lags);
  // A streak of length L has a variance of L² / 12, along one of an edge's two directions, so
  // blur² grows by (speed exposure)² / 24. A second difference has six times the variance of its
  // terms.
  constexpr double kMedianSizeOverSigma = 0.6745;  // Of a normal variable.
  return MotionCosts{
      .lag_s = std::abs(lag.value) + 2 * lag.sigma,
      .least_lag_s = Slope{std::abs(lag.value), lag.sigma}.Certain(),
      .exposure_s = std::sqrt(24 * FitSlope(blurs).Certain()),
      .warp_s = std::sqrt(FitSlope(warps).Certain()),
      .jitter_px = Median(std::move(jitters_px)) / kMedianSizeOverSigma / std::sqrt(6.0)};
}

}  // namespace ghostboard
