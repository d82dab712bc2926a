#include "core/sim/random_rival.h"

#include "core/base/cancel.h"
#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/detect/target_consensus.h"
#include "core/sim/hand.h"
#include "core/sim/virtual_points.h"
#include "core/sim/virtual_rig.h"
#include "core/solve/calibrate.h"

namespace ghostboard {

RandomRival::RandomRival(const TrueRig& truth, std::uint64_t seed)
    : worker_([this, truth, seed](const std::stop_token& stop) {
        YieldToOtherThreads();
        try {
          Run(truth, seed, stop);
        } catch (const std::exception&) {
          // It was stopped, or the target leaves no room for random poses. The curve ends there.
          return;
        }
      }) {}

std::vector<double> RandomRival::ShapeErrorsUm() const {
  const std::lock_guard lock(mutex_);
  return errors_um_;
}

void RandomRival::Run(const TrueRig& truth, std::uint64_t seed, const std::stop_token& stop) {
  const RigPreset& preset = truth.Preset();
  const GuideOptions options = GuideOptionsFor(preset);
  // The guided run's flaws, with other noise.
  const auto camera = [&](int side) {
    return VirtualCamera(truth, side, {}, 2 * (seed + 1) + side);
  };
  Stereo<VirtualCamera> cameras = {camera(kLeft), camera(kRight)};
  Random random(seed);
  std::vector<Detection> detections;
  for (const Pose& pose : RandomPoses(preset, 4 * kPairs, random)) {
    ThrowIfCancelled(stop);
    if (Hand(preset, {}, pose, random).IsInSolid()) continue;
    const HeldTarget held = truth.Hold(pose, random);
    Stereo<Detection> seen;
    for (const int side : kSides)
      seen[side] = DetectTarget(cameras[side].Photograph(truth.ShotOf(side, held)), options.target,
                                Effort::kPrecise);
    if (!SeenByBoth({seen[kLeft].view, seen[kRight].view})) continue;
    detections.insert(detections.end(), seen.begin(), seen.end());

    Observations observations{
        SettleTarget(options.target, detections), AsList(options.image_sizes), {}};
    for (int i = 0; i < Count(detections); i += 2) {
      observations.pairs.push_back({std::to_string(i / 2 + 1),
                                    {ViewOf(detections[i], observations.target),
                                     ViewOf(detections[i + 1], observations.target)}});
    }
    double error_um = 0;
    try {
      error_um =
          Calibrate(observations,
                    {.volume_depth_mm = options.volume_depth_mm, .hold_out = false, .stop = stop})
              .shape_error_um;
    } catch (const InputError&) {
      error_um = 0;
    }
    const std::lock_guard lock(mutex_);
    errors_um_.push_back(error_um);
    if (Count(errors_um_) == kPairs) return;
  }
}

}  // namespace ghostboard
