#include "core/sim/bench_run.h"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "core/base/clock.h"
#include "core/files/new_folders.h"
#include "core/sim/virtual_rig.h"

namespace ghostboard {
namespace {

constexpr double kGiveUpS = 240;
/// In tolerances, as BenchRun::in_vain_s has it.
constexpr double kAlmostOnGhost = 1.5;

/// Reads a run's figures off the screen.
class Onlooker {
 public:
  void Watch(const Snapshot& snapshot) {
    const GuideState& state = snapshot.guide;
    const double step_s = snapshot.time_s - std::exchange(run_.moving_s, snapshot.time_s);
    if (state.IsBusy()) {
      const bool given_up = std::exchange(given_up_, state.poses_given_up) < state.poses_given_up;
      run_.in_vain_s = std::max(run_.in_vain_s, given_up ? near_ghost_s_ : on_ghost_s_);
      on_ghost_s_ = near_ghost_s_ = 0;
      misalignment_ = INFINITY;
      busy_since_s_ = busy_since_s_.value_or(SteadySeconds());
    } else if (const std::optional<double> since_s = std::exchange(busy_since_s_, std::nullopt)) {
      run_.solving_s += SteadySeconds() - *since_s;
      if (state.pairs > std::exchange(run_.pairs, state.pairs))
        announced_.push_back(Count(state.outlook.shape_errors_um));
    }
    if (state.ghost) {
      misalignment_ = state.misalignment.value_or(misalignment_);
      on_ghost_s_ += misalignment_ <= 1 ? step_s : 0;
      near_ghost_s_ += misalignment_ <= kAlmostOnGhost ? step_s : 0;
    }
    Note(state.disturbance);
    if (state.notice.is_problem) Note(state.notice.text);
  }

  BenchRun Concluded(const GuideState& last, const VirtualRig& rig) {
    run_.finished = last.stage == Stage::kDone;
    run_.blocked_s = rig.BlockedS();
    run_.contacts = last.contacts;
    run_.poses = Count(announced_);
    // While it shows the fourth pose, three have been taken.
    for (int taken = 3; taken <= run_.poses; ++taken) {
      run_.forecast_miss =
          std::max(run_.forecast_miss, std::abs(taken + announced_[taken - 1] - run_.poses));
    }
    run_.true_error_um = run_.corrected_error_um = INFINITY;
    if (!last.HasResult()) return run_;
    const RigPreset& preset = rig.Truth().Preset();
    const Volume volume{preset.volume_depth_mm};
    run_.true_error_um = rig.Truth().ShapeErrorUm(last.calibration->rig, volume);
    run_.corrected_error_um = rig.Truth().ShapeErrorUm(last.calibration->corrected, volume);
    run_.slip_um = 1000 * last.calibration->model->bundle.sizes[Effect::kSlip];
    run_.stated_error_um = last.calibration->shape_error_um;
    run_.stated_over_true =
        run_.stated_error_um /
        rig.Truth().ShapeErrorUm(last.calibration->rig, last.calibration->volume);
    for (const Finding& finding : last.calibration->findings) {
      if (IsWarning(finding)) Note(finding.message);
    }
    return run_;
  }

 private:
  void Note(const std::string& warning) {
    if (!warning.empty() && std::ranges::count(run_.warnings, warning) == 0)
      run_.warnings.push_back(warning);
  }

  BenchRun run_;
  std::optional<double> busy_since_s_;
  int given_up_ = 0;
  double misalignment_ = INFINITY;  ///< When the target was last seen.
  double near_ghost_s_ = 0;
  double on_ghost_s_ = 0;
  std::vector<int> announced_;  ///< After each pose.
};

}  // namespace

BenchRun RunAtBench(const RigPreset& preset, const OperatorModel& model, std::uint64_t seed) {
  const TemporaryFolder scratch;
  VirtualRig rig(TrueRig(preset, seed), seed, VirtualRig::Holder::kVirtualOperator, model);
  Workspace workspace(
      scratch.Folder(),
      {.target = preset.target, .image_sizes = rig.Sizes(), .virtual_rig = preset.name});
  Onlooker onlooker;
  std::atomic<bool> over = false;
  PipelineOptions options{.guide = GuideOptionsFor(preset), .real_time = false};
  options.on_snapshot = [&](const Snapshot& snapshot) {
    if (over) return;
    onlooker.Watch(snapshot);
    over = snapshot.guide.stage == Stage::kDone || snapshot.time_s > kGiveUpS;
    if (over)
      over.notify_one();
    else
      rig.Watch(snapshot);
  };
  Pipeline pipeline(rig, workspace, options);
  over.wait(false);
  pipeline.Close();
  return onlooker.Concluded(pipeline.Latest()->guide, rig);
}

}  // namespace ghostboard
