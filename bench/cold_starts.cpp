// Whole guided runs with nothing known but the target: five seeds for each of the five rigs and the
// five kinds of target. Every pair is rendered and goes through the real detector. The rigs have no
// flaws unless they are named, since with a lens field the ordinary cameras trade their relative
// pose for shape.

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>

#include "bench/benchmarks.h"
#include "core/base/parallel.h"
#include "core/detect/target_consensus.h"
#include "core/geometry/pose_fit.h"
#include "core/sim/virtual_points.h"
#include "core/sim/virtual_rig.h"
#include "core/target/target_spec.h"

namespace ghostboard::cold_starts_bench {
namespace {

/// Where the real target is when it lies on the ghost in both feeds, as nearly as it can.
Pose OnTheGhost(const Rig& truth, const Calibration& estimate, const Pose& ghost, Random& random) {
  const std::vector<Vector3d> points = TargetPoints(estimate.target);
  return RefinePairPose(truth, points, ProjectPoints(estimate.rig, points, ghost, 0, random), ghost)
      .pose;
}

struct Outcome {
  int pairs = 0;
  int ghosts = 0;
  int undetected = 0;
  bool sound = false;
};

Outcome RunOnce(const TrueRig& truth, Stereo<VirtualCamera>& cameras, int seed) {
  const RigPreset& preset = truth.Preset();
  Random random(seed);
  const GuideOptions options = GuideOptionsFor(preset);
  std::vector<Detection> detections;
  SolveRequest request;
  SolveAnswer answer;
  Outcome outcome;
  for (int attempt = 0; attempt < 40; ++attempt) {
    const Pose pose = answer.plan ? OnTheGhost(preset.rig, *answer.calibration,
                                               answer.plan->left_from_target, random)
                                  : RandomPoses(preset, 1, random)[0];
    const HeldTarget held = truth.Hold(pose, random);
    PerCamera<Detection> seen;
    ParallelFor(2, [&](int side) {
      const cv::Mat image = cameras[side].Photograph(truth.ShotOf(side, held));
      if (!DetectTarget(image, options.target, Effort::kLive).view.empty())
        seen[side] = DetectTarget(image, options.target, Effort::kPrecise);
    });
    if (answer.plan) ++outcome.ghosts;
    if (SeenBy(SetOf(kSides), {seen[kLeft].view, seen[kRight].view})) {
      detections.insert(detections.end(), seen.begin(), seen.begin() + 2);
    } else if (answer.plan) {
      ++outcome.undetected;
      request.avoid.push_back(answer.plan->left_from_target);
      fmt::print(stderr, "Not detected: {} on {}, seed {}, after {} pairs\n",
                 TargetSpec(preset.target), preset.name, seed, detections.size() / 2);
    }
    const Target target = SettleTarget(options.target, detections);
    request.observations = {target, options.image_sizes, {}};
    for (std::size_t i = 0; i < detections.size(); i += 2) {
      request.observations.pairs.push_back(
          {"",
           {ViewOf(detections[i], target), ViewOf(detections[i + 1], target)},
           {detections[i].blur_px, detections[i + 1].blur_px}});
    }
    if (answer.plan) request.planned_later = answer.plan->later;
    answer = SolveAndPlan(options, request, {});
    if (!answer.calibration || !answer.outlook.shape_errors_um.empty()) continue;

    const RelativePoseError error =
        CompareRelativePose(answer.calibration->rig.RightFromLeft(), preset.rig.RightFromLeft());
    outcome.pairs = answer.calibration->pairs_used;
    outcome.sound = error.rotation_deg < 0.05 && error.translation_percent < 0.1 &&
                    std::ranges::none_of(answer.calibration->findings, IsWarning);
    if (!outcome.sound)
      fmt::print(stderr, "Not sound: {} on {}, seed {}: {:.3f}°, {:.3f} %\n",
                 TargetSpec(preset.target), preset.name, seed, error.rotation_deg,
                 error.translation_percent);
    break;
  }
  return outcome;
}

void Run(const Flaws& flaws, std::span<const std::string> names) {
  std::vector<RigPreset> rigs;
  for (const std::string& name : names) rigs.push_back(PresetNamed(name));
  if (rigs.empty()) rigs = RigPresets();
  fmt::print("| Rig | Runs | Sound | Pairs | Ghosts | Undetected |\n|---|---|---|---|---|---|\n");
  for (const RigPreset& reference : rigs) {
    std::vector<Outcome> outcomes;
    for (const Target& target : TargetsFor(reference)) {
      RigPreset preset = reference;
      preset.target = target;
      preset.flaws = flaws;
      const TrueRig truth(preset, 0);
      Stereo<VirtualCamera> cameras = {VirtualCamera(truth, kLeft, {}, kLeft),
                                       VirtualCamera(truth, kRight, {}, kRight)};
      for (int run = 0; run < 5; ++run)
        outcomes.push_back(RunOnce(truth, cameras, Count(outcomes)));
    }
    Outcome sum;
    for (const Outcome& outcome : outcomes) {
      sum.ghosts += outcome.ghosts;
      sum.undetected += outcome.undetected;
    }
    const auto [fewest, most] = std::ranges::minmax(outcomes, {}, &Outcome::pairs);
    fmt::print("| `{}` | {} | {} | {} to {} | {} | {} |\n", reference.name, outcomes.size(),
               std::ranges::count(outcomes, true, &Outcome::sound), fewest.pairs, most.pairs,
               sum.ghosts, sum.undetected);
    std::fflush(stdout);
  }
}

}  // namespace

void Main(const Arguments& given) {
  if (given.empty() || std::ranges::count(AllPresets(), given[0], &RigPreset::name) > 0)
    Run(Flaws::None(), given);
  else
    Run(ParseFlaws(given[0]), std::span(given).subspan(1));
}

}  // namespace ghostboard::cold_starts_bench
