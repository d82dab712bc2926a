// The window's frame rate and its latency from a frame to its overlay, idle and during a solve.

#include <fmt/core.h>

#include "app/ui/guidance/guide_screen.h"
#include "bench/benchmarks.h"
#include "bench/experiments/live_rig.h"
#include "core/base/clock.h"
#include "core/base/parallel.h"
#include "core/files/new_folders.h"
#include "core/sim/virtual_points.h"
#include "core/sim/virtual_rig.h"
#include "core/system/process.h"

namespace ghostboard::window_bench {
namespace {

constexpr double kMeasureS = 15;

struct FrameTimes {
  std::vector<double> draws_ms;
  std::vector<double> latencies_ms;
};

/// Draws as the program does. A latency ends when the overlay's frame has been presented.
FrameTimes Watch(Shell& shell, GuideScreen& screen, Pipeline& pipeline, double seconds) {
  FrameTimes times;
  int shown = 0;
  for (const double end_s = SteadySeconds() + seconds; SteadySeconds() < end_s;
       shell.WaitForEvents()) {
    const std::shared_ptr<const Snapshot> snapshot = pipeline.Latest();
    const double start_s = SteadySeconds();
    screen.Step();
    glFinish();
    times.draws_ms.push_back(1000 * (SteadySeconds() - start_s));
    if (std::exchange(shown, snapshot->frames_tracked) != snapshot->frames_tracked)
      times.latencies_ms.push_back(1000 * (SteadySeconds() - snapshot->time_s));
  }
  return times;
}

void StoreThreePairs(const RigPreset& preset, Workspace& workspace) {
  Random random(1);
  const std::vector<Pose> poses = RandomPoses(preset, 3, random);
  std::vector<PerCamera<cv::Mat>> pairs(poses.size());
  ParallelFor(2, [&](int side) {
    VirtualCamera camera = PresetCamera(preset, side, 1);
    for (int i = 0; i < Count(poses); ++i)
      pairs[i][side] = camera.Photograph(preset.rig.camera_from_rig[side] * poses[i]);
  });
  for (const PerCamera<cv::Mat>& pair : pairs) workspace.StorePair(pair);
}

void Measure(Shell& shell, ImageSize size, double rate, const Path& folder) {
  const RigPreset preset = WithSensor(size);
  SwayingRig source(preset, 12, rate);
  Workspace workspace(folder, {preset.target, source.Sizes(), ""});
  StoreThreePairs(preset, workspace);
  PipelineOptions options{GuideOptionsFor(preset)};
  options.guide.automatic = false;
  options.on_snapshot = [](const Snapshot& /*snapshot*/) { Window::Wake(); };
  Pipeline pipeline(source, workspace, options);
  Companion nobody;
  GuideScreen screen(shell, pipeline, nobody);
  while (pipeline.Latest()->guide.IsBusy()) Watch(shell, screen, pipeline, 1);

  // One solve is too short to measure, so they are repeated, at the solver's own priority. The
  // ghost stays up meanwhile, which makes the frames as dear as the idle ones.
  Random random(2);
  SolveRequest request;
  request.observations =
      ObservePoses(preset.rig, preset.target, RandomPoses(preset, 20, random), 0.05, random);
  double idle_ms = 0;
  // Spinning shares nothing with the window but the cores, so it shows what they alone cost.
  const auto spin = [](int /*core*/) {
    for (const double end_s = SteadySeconds() + 0.1; SteadySeconds() < end_s;) continue;
  };
  const std::array<std::pair<const char*, std::function<void()>>, 3> loads = {
      {{"idle", {}},
       {"solving", [&] { SolveAndPlan(options.guide, request, {}); }},
       {"spinning", [&] { ParallelFor(2, spin); }}}};
  for (const auto& [state, load] : loads) {
    const std::jthread solver([&load = load](const std::stop_token& stop) {
      YieldToOtherThreads();
      while (load && !stop.stop_requested()) load();
    });
    const FrameTimes times = Watch(shell, screen, pipeline, kMeasureS);
    const double worst_ms = Quantile(times.draws_ms, 0.99);
    if (!load) idle_ms = worst_ms;
    fmt::print(
        "| 2 × {:.0f} MP at {:g}/s | {} | {:.1f} | {:.1f} | {:.1f} | {:.0f} | {:.0f} | {} |\n",
        1e-6 * size.width * size.height, rate, state, Count(times.latencies_ms) / kMeasureS,
        Median(times.draws_ms), worst_ms, Median(times.latencies_ms),
        Quantile(times.latencies_ms, 0.99), load ? fmt::format("{:.2f}", worst_ms / idle_ms) : "");
  }
}

}  // namespace

void Main(const Arguments& /*given*/) {
  const TemporaryFolder scratch;
  Shell shell({.fullscreen = true});
  fmt::print(
      "| Cameras | State | Frames/s | Frame ms | Frame ms, 99 % | Latency ms | Latency ms, 99 % | "
      "99 % over idle |\n|---|---|---|---|---|---|---|---|\n");
  Measure(shell, {2048, 2048}, 30, scratch / "4");
  Measure(shell, {5472, 3648}, 15, scratch / "20");
}

}  // namespace ghostboard::window_bench
