#include "core/observe/recording_offset.h"

#include <algorithm>
#include <map>

#include "core/base/numbers.h"
#include "core/base/parallel.h"
#include "core/pairing/takes.h"
#include "core/solve/bundle_adjustment.h"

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
      places[frame] = {.centre = (fit->pose * TargetCentre(target)).cast<float>(),
                       .normal = fit->pose.rotation.col(2).cast<float>()};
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
/// if they say nothing. `frames` are the left ones that show the target. With l and r the changes
/// of the normal and of the centre that each camera sees between two instants, it is
/// (prior + sum |l - r|) / (prior + sum max(l, r)).
double Mismatch(const Stereo<std::vector<TargetPlace>>& places, const std::vector<int>& frames,
                double offset, double ratio, int most_compared) {
  // As much motion as this is counted unexplained, so that a short or a still overlap cannot win.
  constexpr double kPriorMotion = 0.1;
  constexpr int kFewestInstants = 4;
  // The left frames whose instant rounds to one of the right frames.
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
  double unexplained = kPriorMotion;
  double motion = kPriorMotion;
  for (int i = 0; Count(seen) >= kFewestInstants && i < Count(seen); ++i) {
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

/// The nearest frame's points, moved on at the speed that its two neighbours show. A mean of two
/// frames would have less noise than one, and so make every fraction seem better than none.
View MovedTo(const TargetTrail& trail, double frame) {
  const auto nearest = static_cast<int>(std::lround(frame));
  View view = trail.ViewAt(nearest);
  if (!trail.MotionPx(nearest, nearest - 1) || !trail.MotionPx(nearest, nearest + 1)) return view;
  const std::vector<Match> neighbours =
      Matches({trail.ViewAt(nearest - 1), trail.ViewAt(nearest + 1)});
  View moved;
  for (ImagePoint point : view) {
    const auto around = std::ranges::find(neighbours, point.id, &Match::id);
    if (around == neighbours.end()) continue;
    point.pixel += (frame - nearest) * (around->pixels[1] - around->pixels[0]) / 2;
    moved.push_back(point);
  }
  return 2 * moved.size() > view.size() ? moved : view;
}

/// A rig that was fitted under a slightly wrong offset has taken up much of its error.
enum class Refit { kPoses, kRig };

/// The logarithm of each left frame's error, were the offset larger by `change`.
std::map<int, double> LogErrors(const Target& target, const Rig& rig, const TrackedTake& tracked,
                                int side, const std::vector<int>& frames, double change,
                                Refit refit) {
  constexpr int kFewestToRefit = 8;
  constexpr double kErrorQuantile = 0.6;  // Of a frame's points.
  constexpr double kErrorFloor = 0.01;    // Keeps the logarithm finite.
  Bundle bundle{.rig = rig, .shape = TargetShape(target), .pairs = {}, .noise_px = 1};
  std::vector<int> fitted;
  for (const int frame : frames) {
    const std::optional<NumberedFit> fit =
        FitAnyNumbering(target, rig,
                        {tracked.trails[kLeft]->ViewAt(frame),
                         MovedTo(*tracked.trails[side], tracked.FrameAt(side, frame) + change)});
    if (!fit) continue;
    fitted.push_back(frame);
    bundle.pairs.push_back({{.name = "", .views = fit->views}, fit->pose});
  }
  if (refit == Refit::kRig && Count(fitted) >= kFewestToRefit) AdjustRobustly(bundle, {});
  const std::vector<Vector3d> points = bundle.shape.Points();
  std::map<int, double> logs;
  for (int i = 0; i < Count(fitted); ++i)
    logs[fitted[i]] = std::log(
        Quantile(PairErrors(bundle, points, bundle.pairs[i]), kErrorQuantile) + kErrorFloor);
  return logs;
}

}  // namespace

void FindOffset(const Target& target, const std::vector<Camera>& cameras, int side,
                TrackedTake& tracked) {
  // Every offset is judged on a few frames, and the best of them again on many.
  constexpr int kFewFrames = 48;
  constexpr int kManyFrames = 2000;
  constexpr int kShortList = 60;
  constexpr double kClearlyBetter = 0.8;
  const Stereo<std::vector<TargetPlace>> places = {
      PlacesOf(target, cameras[kLeft], *tracked.trails[kLeft]),
      PlacesOf(target, cameras[side], *tracked.trails[side])};
  const std::vector<int> frames = FramesShowing(*tracked.trails[kLeft]);
  const double ratio = RateRatio(tracked.take, side);
  std::multimap<double, int> best;
  for (int offset = -static_cast<int>(ratio * Count(places[kLeft])); offset < Count(places[kRight]);
       ++offset) {
    best.emplace(Mismatch(places, frames, offset, ratio, kFewFrames), offset);
    if (Count(best) > kShortList) best.erase(std::prev(best.end()));
  }
  double least =
      kClearlyBetter * Mismatch(places, frames, tracked.offsets[side], ratio, kManyFrames);
  for (const auto& [rough, offset] : best) {
    const double mismatch = Mismatch(places, frames, offset, ratio, kManyFrames);
    if (mismatch >= least) continue;
    least = mismatch;
    tracked.offsets[side] = offset;
  }
}

void RefineOffset(const Target& target, const Rig& rig, int side, TrackedTake& tracked) {
  constexpr int kMostCompared = 80;
  constexpr int kFractions = 10;
  // In the mean logarithm of the error, which a few wild frames cannot sway.
  constexpr double kClearGain = 0.03;
  std::vector<int> frames = FramesShowing(*tracked.trails[kLeft]);
  std::erase_if(frames, [&](int frame) { return !tracked.CamerasShowing(frame)[side]; });
  frames = Thinned(frames, kMostCompared);

  // Tries `reach` steps to either side, in frames.
  const auto improve = [&](double step, int reach, Refit refit) {
    std::vector<std::map<int, double>> logs(2 * reach + 1);
    ParallelFor(Count(logs), [&](int i) {
      logs[i] = LogErrors(target, PairOf(rig, {kLeft, side}), tracked, side, frames,
                          (i - reach) * step, refit);
    });
    std::pair<double, int> best(kClearGain, reach);
    for (int i = 0; i < Count(logs); ++i) {
      double gain = 0;
      for (const auto& [frame, now] : logs[reach])
        gain += logs[i].contains(frame) ? (now - logs[i][frame]) / Count(frames) : 0;
      best = std::max(best, {gain, i});
    }
    tracked.offsets[side] =
        std::round(kFractions * (tracked.offsets[side] + (best.second - reach) * step)) /
        kFractions;
  };
  improve(/*step=*/1, /*reach=*/4, Refit::kPoses);
  improve(/*step=*/0.4, /*reach=*/2, Refit::kRig);
  improve(/*step=*/1.0 / kFractions, /*reach=*/3, Refit::kRig);
}

std::optional<NumberedFit> FitAnyNumbering(const Target& target, const Rig& rig,
                                           const PerCamera<View>& views) {
  const std::vector<Vector3d> points = TargetPoints(target);
  const std::vector<int> sides = Members(CamerasWith(views));
  if (!AreEnough(CamerasWith(views), rig.CameraCount())) return std::nullopt;
  const std::optional<PoseFit> first = FitViewPose(rig.cameras[sides[0]], points, views[sides[0]]);
  if (!first) return std::nullopt;
  NumberedFit fitted{{rig.camera_from_rig[sides[0]].Inverse() * first->pose, first->rms_px}, {}};
  fitted.views[sides[0]] = views[sides[0]];
  for (const int side : std::span(sides).subspan(1)) {
    const NumberedFit before = fitted;
    fitted.rms_px = std::numeric_limits<double>::infinity();
    for (const Symmetry& symmetry : RotationalSymmetries(target)) {
      PerCamera<View> numbered = before.views;
      numbered[side] = Renumbered(views[side], symmetry);
      const PoseFit fit = RefinePairPose(rig, points, numbered, before.pose);
      if (fit.rms_px < fitted.rms_px) fitted = {fit, numbered};
    }
  }
  return std::isfinite(fitted.rms_px) ? std::optional(fitted) : std::nullopt;
}

}  // namespace ghostboard
