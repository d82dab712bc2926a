#include "core/io/recording_offset.h"

#include <algorithm>
#include <map>

#include "core/base/numbers.h"
#include "core/base/parallel.h"

namespace ghostboard {
namespace {

/// What no numbering of the target changes.
struct TargetPlace {
  Eigen::Vector3f centre = Eigen::Vector3f::Zero();  ///< Zero where it was not found.
  Eigen::Vector3f normal = Eigen::Vector3f::Zero();

  [[nodiscard]] bool IsKnown() const { return centre.z() > 0; }
};

std::vector<TargetPlace> PlacesOf(const Target& target, const Camera& camera,
                                  const TargetTrail& trail) {
  const std::vector<Vector3d> points = TargetPoints(target);
  std::vector<TargetPlace> places(trail.FrameCount());
  ParallelFor(Count(places), [&](int frame) {
    if (const std::optional<PoseFit> fit = FitViewPose(camera, points, trail.ViewAt(frame)))
      places[frame] = {(fit->pose * TargetCentre(target)).cast<float>(),
                       fit->pose.rotation.col(2).cast<float>()};
  });
  return places;
}

std::vector<int> FramesShowing(const TargetTrail& trail) {
  std::vector<int> frames;
  for (int frame = 0; frame < trail.FrameCount(); ++frame) {
    if (trail.Shows(frame)) frames.push_back(frame);
  }
  return frames;
}

/// How unlike the two cameras' accounts of the motion are, as a share of it: 0 if they agree, and 1
/// if they say nothing. `frames` are the left ones that show the target.
double Mismatch(const Stereo<std::vector<TargetPlace>>& places, const std::vector<int>& frames,
                double offset, double ratio, int most_compared) {
  // As much motion as this is counted unexplained, so that a short or a still overlap cannot win.
  constexpr double kDoubt = 0.1;
  const auto first = std::ranges::lower_bound(frames, (-0.49 - offset) / ratio, std::less());
  const auto end = std::ranges::lower_bound(frames, (Count(places[kRight]) - 0.51 - offset) / ratio,
                                            std::less());
  const std::ptrdiff_t count = std::min<std::ptrdiff_t>(end - first, most_compared);
  std::vector<Stereo<const TargetPlace*>> seen;
  for (std::ptrdiff_t i = 0; i < count; ++i) {
    const int frame = first[i * (end - first) / count];
    const TargetPlace& right = places[kRight][std::lround(offset + ratio * frame)];
    if (places[kLeft][frame].IsKnown() && right.IsKnown())
      seen.push_back({&places[kLeft][frame], &right});
  }
  double unexplained = kDoubt;
  double motion = kDoubt;
  for (int i = 0; Count(seen) >= 4 && i < Count(seen); ++i) {
    const auto change = [&](int side) {
      const TargetPlace& from = *seen[i][side];
      const TargetPlace& to = *seen[(i + Count(seen) / 3) % Count(seen)][side];
      return Eigen::Array2d((to.normal - from.normal).norm(),
                            (to.centre - from.centre).norm() / seen[i][kLeft]->centre.norm());
    };
    unexplained += (change(kLeft) - change(kRight)).abs().sum();
    motion += change(kLeft).max(change(kRight)).sum();
  }
  return unexplained / motion;
}

}  // namespace

void FindOffset(const Target& target, const Stereo<Camera>& cameras, TrackedTake& tracked) {
  constexpr int kQuickly = 48;
  constexpr int kClosely = 2000;
  constexpr int kShortList = 60;
  constexpr double kClearlyBetter = 0.8;
  const Stereo<std::vector<TargetPlace>> places = {
      PlacesOf(target, cameras[kLeft], *tracked.trails[kLeft]),
      PlacesOf(target, cameras[kRight], *tracked.trails[kRight])};
  const std::vector<int> frames = FramesShowing(*tracked.trails[kLeft]);
  const double ratio = RateRatio(tracked.take);
  std::multimap<double, int> best;
  for (int offset = -static_cast<int>(ratio * Count(places[kLeft])); offset < Count(places[kRight]);
       ++offset) {
    best.emplace(Mismatch(places, frames, offset, ratio, kQuickly), offset);
    if (Count(best) > kShortList) best.erase(std::prev(best.end()));
  }
  double least = kClearlyBetter * Mismatch(places, frames, tracked.offset, ratio, kClosely);
  for (const auto& [rough, offset] : best) {
    const double mismatch = Mismatch(places, frames, offset, ratio, kClosely);
    if (mismatch >= least) continue;
    least = mismatch;
    tracked.offset = offset;
  }
}

void RefineOffset(const Target& target, const StereoRig& rig, TrackedTake& tracked) {
  constexpr int kMostCompared = 80;
  constexpr int kReach = 4;
  constexpr int kFractions = 10;
  // In the mean logarithm of the error, which a few wild frames cannot sway.
  constexpr double kClearGain = 0.03;
  std::vector<int> frames = FramesShowing(*tracked.trails[kLeft]);
  std::erase_if(frames, [&](int frame) { return !SeenByBoth(tracked.ViewsAt(frame)); });
  frames = Thinned(frames, kMostCompared);
  const auto log_errors = [&](double offset) {
    std::vector<std::optional<double>> logs(frames.size());
    ParallelFor(Count(frames), [&](int i) {
      const Stereo<View> views = {
          tracked.trails[kLeft]->ViewAt(frames[i]),
          tracked.trails[kRight]->ViewAt(tracked.RightFrame(frames[i]) - tracked.offset + offset)};
      if (const std::optional<PoseFit> fit = FitAnyNumbering(target, rig, views))
        logs[i] = std::log(fit->rms_px + 0.01);
    });
    return logs;
  };
  const auto improve = [&](double step, int reach) {
    const std::vector<std::optional<double>> now = log_errors(tracked.offset);
    std::pair<double, double> best(kClearGain, tracked.offset);
    for (int i = -reach; i <= reach; ++i) {
      const double offset = std::round(kFractions * (tracked.offset + i * step)) / kFractions;
      const std::vector<std::optional<double>> then = i == 0 ? now : log_errors(offset);
      double gain = 0;
      for (int k = 0; k < Count(frames); ++k)
        gain += now[k] && then[k] ? (*now[k] - *then[k]) / Count(frames) : 0;
      best = std::max(best, {gain, offset});
    }
    tracked.offset = best.second;
  };
  improve(1, kReach);
  improve(1.0 / kFractions, kFractions / 2 + 1);
}

std::optional<PoseFit> FitAnyNumbering(const Target& target, const StereoRig& rig,
                                       const Stereo<View>& views) {
  const std::vector<Vector3d> points = TargetPoints(target);
  const std::optional<PoseFit> left = FitViewPose(rig.cameras[kLeft], points, views[kLeft]);
  if (!left || views[kRight].empty()) return std::nullopt;
  std::optional<PoseFit> best;
  for (const Symmetry& turn : TargetTurns(target)) {
    const PoseFit fit =
        RefinePairPose(rig, points, {views[kLeft], Renumbered(views[kRight], turn)}, left->pose);
    if (!best || fit.rms_px < best->rms_px) best = fit;
  }
  return best;
}

}  // namespace ghostboard
