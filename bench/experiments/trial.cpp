#include "bench/experiments/trial.h"

#include "core/base/parallel.h"
#include "core/solve/calibrate.h"

namespace ghostboard {
namespace {

/// As a detector has them: with all their points, and not seen edge on.
PerCamera<View> WholeViews(const RigPreset& preset, const Pose& pose, PerCamera<View> views) {
  constexpr double kSteepestRad = Radians(60);
  for (const int side : preset.rig.Sides()) {
    const Vector3d sight = pose * TargetCentre(preset.target) - preset.rig.Position(side);
    if (Count(views[side]) < preset.target.PointCount() ||
        AngleBetween(sight, pose.rotation.col(2)) > kSteepestRad)
      views[side].clear();
  }
  return views;
}

bool IsSeenWhole(const RigPreset& preset, const Pose& pose, Random& random) {
  const PerCamera<View> views =
      ProjectPoints(preset.rig, TargetPoints(preset.target), pose, 0, random);
  return AreEnough(CamerasWith(WholeViews(preset, pose, views)), preset.rig.CameraCount());
}

ObservedPair PairAt(const TrueRig& truth, const Pose& pose, double noise_px, Random& random) {
  const PerCamera<View> views = truth.Observe(pose, noise_px, random);
  // Poses for two cameras are chosen to suit both.
  return {"",
          truth.Preset().rig.CameraCount() > 2 ? WholeViews(truth.Preset(), pose, views) : views};
}

}  // namespace

Setup PapersSetup(const char* rig, double noise_px) {
  Setup setup{.preset = PresetNamed(rig), .noise_px = noise_px};
  setup.preset.flaws = Flaws::None();
  return setup;
}

Setup FlawedSetup(const char* rig, const Flaws& flaws) {
  Setup setup{.preset = PresetNamed(rig),
              .intrinsics = IntrinsicsAre::kEstimated,
              .noise_px = 0.02,
              .free_pairs = 1,
              .pairs = 10};
  setup.preset.flaws = flaws;
  return setup;
}

Observations Observe(const TrueRig& truth, std::span<const Pose> poses, double noise_px,
                     Random& random) {
  const RigPreset& preset = truth.Preset();
  Observations observations = ObservePoses(preset.rig, preset.target, {}, noise_px, random);
  for (const Pose& pose : poses)
    observations.pairs.push_back(PairAt(truth, pose, noise_px, random));
  return observations;
}

Trial RunTrial(const Setup& setup, const StrategyMaker& make, std::uint64_t seed) {
  const RigPreset& preset = setup.preset;
  Random random(seed);
  Trial trial{TrueRig(preset, seed), RandomPoses(preset, setup.free_pairs, random), {}};
  trial.observations = Observe(trial.truth, trial.poses, setup.noise_px, random);
  const Strategy strategy = make(setup);
  while (Count(trial.poses) < setup.pairs) {
    const std::optional<Pose> asked = strategy(trial.observations, random);
    Pose pose = asked.value_or(Pose());
    // A plan from a poor estimate may be out of view. The pair is then spent on a free pose.
    if (!asked || !IsSeenWhole(preset, pose, random)) pose = RandomPoses(preset, 1, random)[0];
    trial.poses.push_back(pose);
    trial.observations.pairs.push_back(PairAt(trial.truth, pose, setup.noise_px, random));
  }
  return trial;
}

Calibration SolveFirst(const Setup& setup, Observations observations, int pairs) {
  observations.pairs.resize(pairs);
  CalibrateOptions options{.models = {LensModel::kBrown4, ShapeModel::kFlat},
                           .volume_depth_mm = setup.preset.volume_depth_mm,
                           .hold_out = false};
  if (setup.intrinsics == IntrinsicsAre::kFixed) options.intrinsics = {setup.preset.rig.cameras};
  return Calibrate(observations, options);
}

ShapeErrors TrueErrors(const TrueRig& truth, const Calibration& calibration) {
  return {truth.ShapeErrorUm(calibration.rig, calibration.volume),
          truth.ShapeErrorUm(calibration.corrected, calibration.volume)};
}

std::vector<double> Medians(int seeds, const std::function<std::vector<double>(int)>& measure) {
  std::vector<std::vector<double>> results(seeds);
  ParallelFor(seeds, [&](int seed) { results[seed] = measure(seed); });
  std::vector<double> medians;
  for (int figure = 0; figure < Count(results[0]); ++figure) {
    std::vector<double> values(seeds);
    for (int seed = 0; seed < seeds; ++seed) values[seed] = results[seed][figure];
    medians.push_back(Median(values));
  }
  return medians;
}

std::string Row(const std::vector<std::string>& cells) {
  std::string row = "|";
  for (const std::string& cell : cells) row.append(" ").append(cell).append(" |");
  return row + '\n';
}

std::string Header(const std::vector<std::string>& cells) {
  return Row(cells) + Row(std::vector<std::string>(cells.size(), "---"));
}

}  // namespace ghostboard
