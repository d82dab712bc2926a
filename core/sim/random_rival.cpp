#include "core/sim/random_rival.h"

#include "core/base/cancel.h"
#include "core/base/error.h"
#include "core/detect/target_consensus.h"
#include "core/guide/stored_pairs.h"
#include "core/sim/hand.h"
#include "core/sim/virtual_points.h"
#include "core/sim/virtual_rig.h"
#include "core/solve/calibrate.h"
#include "core/system/process.h"

namespace ghostboard {

namespace {

/// Of the frames of a short hold, as the guide would choose it.
HeldTarget Stillest(const Hand& hand) {
  constexpr int kFrames = 8;
  constexpr double kFrameS = 0.1;
  std::vector<HeldTarget> frames(kFrames);
  for (int frame = 0; frame < kFrames; ++frame) frames[frame] = hand.Held(frame * kFrameS);
  return std::ranges::min(frames, {}, [](const HeldTarget& held) { return held.velocity.norm(); });
}

}  // namespace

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

void TakeRandomPairs(const TrueRig& truth, int count, std::uint64_t seed,
                     const std::stop_token& stop,
                     const std::function<void(const Observations&)>& on_pair) {
  const RigPreset& preset = truth.Preset();
  const GuideOptions options = GuideOptionsFor(preset);
  // The guided run's flaws, with other noise.
  std::vector<VirtualCamera> cameras;
  for (const int side : preset.rig.Sides())
    cameras.emplace_back(truth, side, ImagingOptions(), 2 * (seed + 1) + side);
  Random random(seed);
  std::vector<PerCamera<Detection>> pairs;
  std::vector<Detection> detections;
  // Some poses are inside a solid, or do not show the target.
  constexpr int kPosesPerPair = 4;
  for (const Pose& pose : RandomPoses(preset, kPosesPerPair * count, random)) {
    ThrowIfCancelled(stop);
    const Hand hand(preset, {}, pose, random);
    if (hand.IsInSolid()) continue;
    HeldTarget held = Stillest(hand);
    held.flex_mm = truth.Hold(pose, random).flex_mm;
    PerCamera<Detection> seen;
    for (const int side : preset.rig.Sides())
      seen[side] = DetectTarget(cameras[side].Photograph(truth.ShotOf(side, held)), options.target,
                                Effort::kPrecise);
    if (!AreEnough(CamerasWithTarget(seen), Count(cameras))) continue;
    pairs.push_back(seen);
    detections.insert(detections.end(), seen.begin(), seen.end());

    Observations observations{SettleTarget(options.target, detections), options.image_sizes, {}};
    for (const PerCamera<Detection>& pair : pairs)
      observations.pairs.push_back(
          Observed(std::to_string(observations.pairs.size() + 1), pair, observations.target));
    on_pair(observations);
    if (Count(pairs) == count) return;
  }
}

void RandomRival::Run(const TrueRig& truth, std::uint64_t seed, const std::stop_token& stop) {
  const CalibrateOptions options{.volume_depth_mm = GuideOptionsFor(truth.Preset()).volume_depth_mm,
                                 .hold_out = false,
                                 .stop = stop};
  TakeRandomPairs(truth, kPairs, seed, stop, [&](const Observations& observations) {
    double error_um = 0;
    try {
      error_um = Calibrate(observations, options).shape_error_um;
    } catch (const InputError&) {
      error_um = 0;
    }
    const std::lock_guard lock(mutex_);
    errors_um_.push_back(error_um);
  });
}

}  // namespace ghostboard
