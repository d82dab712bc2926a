// The time to plan, and to solve and plan, beside OpenCV's calibration of the same points.

#include <fmt/core.h>
#include <opencv2/calib3d.hpp>

#include <chrono>

#include "core/sim/virtual_points.h"
#include "core/sim/virtual_rig.h"
#include "core/solve/calibrate.h"

namespace ghostboard {
namespace {

constexpr int kSeeds = 15;

double Milliseconds(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
      .count();
}

Observations SomePairs(int count, int seed) {
  const RigPreset& preset = PresetNamed("low");
  Random random(seed);
  return ObservePoses(preset.rig, preset.target, RandomPoses(preset, count, random), 0.1, random);
}

void CalibrateWithOpenCv(const Observations& observations) {
  std::vector<std::vector<cv::Point3f>> objects(observations.pairs.size());
  Stereo<std::vector<std::vector<cv::Point2f>>> images;
  for (std::vector<cv::Point3f>& object : objects) {
    for (const Vector3d& point : TargetPoints(observations.target))
      object.emplace_back(point.x(), point.y(), 0);
  }
  const cv::Size size(observations.image_sizes[kLeft].width,
                      observations.image_sizes[kLeft].height);
  Stereo<cv::Mat> matrices;
  Stereo<cv::Mat> terms;
  for (const int side : kSides) {
    for (const ObservedPair& pair : observations.pairs) {
      images[side].emplace_back();
      for (const ImagePoint& point : pair.views[side])
        images[side].back().emplace_back(point.pixel.x(), point.pixel.y());
    }
    cv::calibrateCamera(objects, images[side], size, matrices[side], terms[side], cv::noArray(),
                        cv::noArray());
  }
  cv::Mat rotation;
  cv::Mat translation;
  cv::stereoCalibrate(objects, images[kLeft], images[kRight], matrices[kLeft], terms[kLeft],
                      matrices[kRight], terms[kRight], size, rotation, translation, cv::noArray(),
                      cv::noArray());
}

void Report(const std::string& name, const std::function<double(int)>& milliseconds) {
  std::vector<double> times(kSeeds);
  for (int seed = 0; seed < kSeeds; ++seed) times[seed] = milliseconds(seed);
  fmt::print("| {} | {:.1f} |\n", name, Median(times));
}

void Run() {
  const GuideOptions options = GuideOptionsFor(PresetNamed("low"));
  fmt::print("| Work | Median ms |\n|---|---|\n");
  for (const int pairs : {5, 200}) {
    Report(fmt::format("Planning one pose at {} pairs", pairs), [&](int seed) {
      const Calibration calibration =
          Calibrate(SomePairs(pairs, seed),
                    {{}, {LensModel::kBrown4, ShapeModel::kFlat}, options.volume_depth_mm, {}});
      return Milliseconds([&] {
        PlanOptions planning = PlanOptionsFor(options, calibration);
        planning.pose_count = 1;
        PlanPoses(calibration, planning);
      });
    });
  }
  for (const int pairs : {2, 5, 8, 20}) {
    Report(fmt::format("Solving and planning at {} pairs, with no earlier plan", pairs),
           [&](int seed) {
             const SolveRequest request{0, SomePairs(pairs, seed), {}, {}, nullptr};
             return Milliseconds([&] { SolveAndPlan(options, request, {}); });
           });
  }
  Report("OpenCV's `calibrateCamera` twice and `stereoCalibrate` at 20 pairs", [](int seed) {
    const Observations observations = SomePairs(20, seed);
    return Milliseconds([&] { CalibrateWithOpenCv(observations); });
  });
}

}  // namespace
}  // namespace ghostboard

int main() { ghostboard::Run(); }  // NOLINT(bugprone-exception-escape)
