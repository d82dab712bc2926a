// The live search and the tracker at 2048x2048 on one thread, beside OpenCV and mrgingham.

#include <fmt/core.h>
#include <mrgingham/mrgingham.hh>
#include <opencv2/calib3d.hpp>

#include <chrono>
#include <functional>

#include "bench/benchmarks.h"
#include "core/detect/live/tracker.h"
#include "core/detect/live/view_quality.h"
#include "core/sim/rig_presets.h"
#include "core/sim/virtual_camera.h"
#include "core/target/target_spec.h"

namespace ghostboard::tracking_bench {
namespace {

constexpr int kFrames = 30;
/// Square, as mrgingham needs.
constexpr const char* kBoard = "chess:10x10:18mm";

/// A second of a hand's sweep: 600 px sideways, with a turn of 30°.
std::vector<cv::Mat> Sweep(const Target& target, Backdrop backdrop, bool with_target) {
  RigPreset preset = PresetNamed("low");
  preset.target = target;
  VirtualCamera camera(TrueRig(preset, 1), kLeft, {.backdrop = backdrop}, 1);
  const Pose centre{Matrix3d::Identity(), TargetCentre(target)};
  const Pose home = HomePose(preset) * centre;
  std::vector<cv::Mat> frames;
  for (int i = 0; i < kFrames; ++i) {
    const double phase = -std::cos(kPi * i / (kFrames - 1));
    const Pose moved{RotationFromVector(Radians(15) * phase * Vector3d(0.5, 0.8, 0.3)),
                     phase * Vector3d(75, 20, 20)};
    frames.push_back(camera.Photograph(with_target ? std::optional(home * moved * centre.Inverse())
                                                   : std::nullopt));
  }
  return frames;
}

struct Timing {
  double median_ms = 0;
  int found = 0;
  int tried = 0;

  [[nodiscard]] std::string Text() const {
    return fmt::format("{:.{}f} ({}/{})", median_ms, median_ms < 20 ? 2 : 0, found, tried);
  }
};

Timing Time(int step, const std::function<bool(int)>& find) {
  Timing timing;
  std::vector<double> times_ms;
  for (int i = 0; i < kFrames; i += step, ++timing.tried) {
    const auto start = std::chrono::steady_clock::now();
    timing.found += find(i) ? 1 : 0;
    times_ms.push_back(
        std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
            .count());
  }
  timing.median_ms = Median(times_ms);
  return timing;
}

Timing TimeSearch(const std::vector<cv::Mat>& frames, const Target& target) {
  return Time(1,
              [&](int i) { return !DetectTarget(frames[i], target, Effort::kLive).view.empty(); });
}

/// All that a live frame goes through: tracking, and the measures of the quality gate.
Timing TimeTracking(const std::vector<cv::Mat>& frames, const Target& target) {
  Tracker tracker(target);
  QualityMeter meter;
  return Time(1, [&](int i) {
    Pyramid image(frames[i]);
    return meter.Measure(frames[i], tracker.Track(image, i / 30.0)).blur_px > 0;
  });
}

struct Scene {
  const char* name;
  Backdrop backdrop;
  bool with_target;
};
constexpr std::array<Scene, 5> kScenes = {{{"Board on plain", Backdrop::kPlain, true},
                                           {"Board on clutter", Backdrop::kClutter, true},
                                           {"Board on speckle", Backdrop::kSpeckle, true},
                                           {"Clutter alone", Backdrop::kClutter, false},
                                           {"Speckle alone", Backdrop::kSpeckle, false}}};

void CompareWithPeers() {
  const Target target = ParseTargetSpec(kBoard);
  const cv::Size size(target.columns, target.rows);
  fmt::print(
      "| Scene | Tracking | Search | SB | Classic | mrgingham | SB / tracking | SB / search "
      "| Classic / search |\n|---|---|---|---|---|---|---|---|---|\n");
  for (const Scene& scene : kScenes) {
    const std::vector<cv::Mat> frames = Sweep(target, scene.backdrop, scene.with_target);
    std::vector<cv::Point2f> corners;
    const Timing sb =
        Time(10, [&](int i) { return cv::findChessboardCornersSB(frames[i], size, corners); });
    const Timing classic = Time(scene.with_target ? 3 : kFrames, [&](int i) {
      return cv::findChessboardCorners(
          frames[i], size, corners,
          cv::CALIB_CB_ADAPTIVE_THRESH | cv::CALIB_CB_NORMALIZE_IMAGE | cv::CALIB_CB_FAST_CHECK);
    });
    const Timing gingham = Time(10, [&](int i) {
      std::vector<mrgingham::PointDouble> points;
      return mrgingham::find_chessboard_from_image_array(points, nullptr, size.width, frames[i]) >=
             0;
    });
    const Timing search = TimeSearch(frames, target);
    const Timing tracking = TimeTracking(frames, target);
    fmt::print("| {} | {} | {} | {} | {} | {} | {} | {:.0f} | {:.1f} |\n", scene.name,
               scene.with_target ? tracking.Text() : "", search.Text(), sb.Text(), classic.Text(),
               gingham.Text(),
               scene.with_target ? fmt::format("{:.0f}", sb.median_ms / tracking.median_ms) : "",
               sb.median_ms / search.median_ms, classic.median_ms / search.median_ms);
    std::fflush(stdout);
  }
}

void TimeEveryKind() {
  fmt::print(
      "\n| Target | Tracking on speckle | Search on speckle | Clutter alone | Speckle alone |\n"
      "|---|---|---|---|---|\n");
  const Target board = ParseTargetSpec(kBoard);
  const std::vector<cv::Mat> clutter = Sweep(board, Backdrop::kClutter, false);
  const std::vector<cv::Mat> speckle = Sweep(board, Backdrop::kSpeckle, false);
  for (const char* spec : {kBoard, "dots:14x10:18mm:origin=2,2:arms=9,5", "acircles:4x11:16mm",
                           "charuco:12x9:22mm:marker=16mm:dict=4x4_100"}) {
    const Target target = ParseTargetSpec(spec);
    const std::vector<cv::Mat> frames = Sweep(target, Backdrop::kSpeckle, true);
    fmt::print("| `{}` | {} | {} | {} | {} |\n", spec, TimeTracking(frames, target).Text(),
               TimeSearch(frames, target).Text(), TimeSearch(clutter, target).Text(),
               TimeSearch(speckle, target).Text());
  }
}

}  // namespace

void Main(const Arguments& given) {
  cv::setNumThreads(1);
  // Any argument leaves out the peers, for profiling.
  if (given.empty()) CompareWithPeers();
  TimeEveryKind();
}

}  // namespace ghostboard::tracking_bench
