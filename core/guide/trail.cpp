#include "core/guide/trail.h"

#include <algorithm>
#include <cmath>

#include "core/base/numbers.h"

namespace ghostboard {
namespace {

/// A recording's frames that are further apart are slides, and tell nothing of a speed.
constexpr double kLongestGapS = 0.6;

const ImagePoint* PointIn(const View& view, int id) {
  const auto point = std::ranges::find(view, id, &ImagePoint::id);
  return point != view.end() ? &*point : nullptr;
}

/// The larger of the mean motions of the view's two halves: means are free of the tracker's noise,
/// and halves also show a turn.
double MotionPx(const View& before, const View& after) {
  std::array<Vector3d, 2> sums = {Vector3d::Zero(), Vector3d::Zero()};
  for (int i = 0; i < Count(after); ++i) {
    if (const ImagePoint* was = PointIn(before, after[i].id))
      sums[2 * i / Count(after)] += (after[i].pixel - was->pixel).homogeneous();
  }
  const auto mean = [](const Vector3d& sum) {
    return sum.head<2>().norm() / std::max(sum.z(), 1.0);
  };
  return std::max(mean(sums[0]), mean(sums[1]));
}

/// With these, a sum of samples at those times gives the value at time 0 of their quadratic, fitted
/// under Hann's window from -1 to 1. With p = (1, t, t²) and w = cos²(πt/2), each is the first
/// element of (Σ w p p^T)^-1 w p.
std::vector<double> SmoothingWeights(const std::vector<double>& times) {
  Matrix3d normal = Matrix3d::Zero();
  std::vector<Vector3d> weighted;
  for (const double time : times) {
    const Vector3d powers(1, time, Square(time));
    weighted.emplace_back(Square(std::cos(kPi / 2 * time)) * powers);
    normal += weighted.back() * powers.transpose();
  }
  const Vector3d at_zero = normal.inverse().col(0);
  std::vector<double> weights;
  weights.reserve(times.size());
  for (const Vector3d& powers : weighted) weights.push_back(at_zero.dot(powers));
  return weights;
}

}  // namespace

void Trail::Add(const Sighting& sighting, CameraSet cameras) {
  // One long gap in a film is a stall.
  const bool was_film = gap_s_ > 0 && gap_s_ < kLongestGapS;
  gap_s_ = sighting.time_s - last_s_.value_or(sighting.time_s);
  const bool is_slow = gap_s_ >= kLongestGapS && !was_film;
  slides_ = is_slow && !sighting.live;
  // A slow camera's trail is broken by a missing frame, and not by the time between two.
  constexpr double kMostSlowGaps = 1.5;
  const double longest_s = is_slow && sighting.live ? kMostSlowGaps * gap_s_ : kLongestGapS;
  last_s_ = sighting.time_s;
  if (!steps_.empty() &&
      (gap_s_ <= 0 || sighting.time_s - steps_.back().times_s[kLeft] >= longest_s))
    steps_.clear();
  if (!Includes(sighting.Seers(), cameras)) return;
  Step& step = steps_.emplace_back(Step{.views = {}, .cameras = cameras});
  for (const int side : Sides(kMostCameras))
    step.times_s[side] = sighting.time_s + sighting.delays_s[side];
  for (const int side : Members(sighting.Seers())) step.views[side] = sighting.Anchored(side).view;
  while (steps_.size() > 2 &&
         sighting.time_s - steps_.front().times_s[kLeft] > 2 * (kReachS + kLongestGapS))
    steps_.pop_front();
}

std::optional<double> Trail::SpeedPxS(double span_s) const {
  if (steps_.size() < 2) return slides_ ? std::optional(0.0) : std::nullopt;
  const Step& last = steps_.back();
  auto first = steps_.end() - 2;
  while (first != steps_.begin() && last.times_s[kLeft] - first->times_s[kLeft] < span_s) --first;
  double motion_px = 0;
  for (const int side : Members(last.cameras))
    motion_px = std::max(motion_px, MotionPx(first->views[side], last.views[side]));
  return motion_px / (last.times_s[kLeft] - first->times_s[kLeft]);
}

bool Trail::IsUnbroken() const {
  return !steps_.empty() && steps_.back().times_s[kLeft] - steps_.front().times_s[kLeft] >= kReachS;
}

std::optional<ImageShift> Trail::ShiftOf(int side, const Step& middle) const {
  constexpr int kFewestFrames = 7;
  constexpr int kFewestPoints = 10;
  constexpr int kFramesPerMiss = 5;
  constexpr double kLeastSpan = 0.6;  // Of kReachS, before and after.
  std::vector<std::pair<double, const View*>> frames;
  for (const Step& step : steps_) {
    const double time = (step.times_s[side] - middle.times_s[kLeft]) / kReachS;
    if (std::abs(time) < 1) frames.emplace_back(time, &step.views[side]);
  }
  // All points need the same weights. So those that often fail go, and then the frames that lack
  // one.
  View points = middle.views[side];
  std::erase_if(points, [&](const ImagePoint& point) {
    return kFramesPerMiss *
               std::ranges::count_if(
                   frames,
                   [&](const auto& frame) { return PointIn(*frame.second, point.id) == nullptr; }) >
           Count(frames);
  });
  std::erase_if(frames, [&](const auto& frame) {
    return std::ranges::any_of(points, [&](const ImagePoint& point) {
      return PointIn(*frame.second, point.id) == nullptr;
    });
  });
  if (Count(points) < kFewestPoints || Count(frames) < kFewestFrames ||
      frames.front().first > -kLeastSpan || frames.back().first < kLeastSpan)
    return std::nullopt;

  std::vector<double> times(frames.size());
  std::ranges::transform(frames, times.begin(), [](const auto& frame) { return frame.first; });
  const std::vector<double> weights = SmoothingWeights(times);
  std::vector<Vector2d> from;
  std::vector<Vector2d> to;
  Eigen::AlignedBox2d seen;
  for (const ImagePoint& point : points) {
    seen.extend(from.emplace_back(point.pixel));
    Vector2d& sum = to.emplace_back(0, 0);
    for (int i = 0; i < Count(frames); ++i)
      sum += weights[i] * PointIn(*frames[i].second, point.id)->pixel;
  }
  // No shake is so large. The tracker has numbered the target afresh, or it has leapt.
  constexpr double kMostShiftOfTarget = 0.04;
  const double most_px = kMostShiftOfTarget * seen.diagonal().norm();
  for (int i = 0; i < Count(from); ++i) {
    if (!((to[i] - from[i]).norm() < most_px)) return std::nullopt;
  }
  return ImageShift::Fit(from, to);
}

std::optional<PairShift> Trail::ShiftAt(double time_s) const {
  const auto middle =
      std::ranges::find_if(steps_, [&](const Step& step) { return step.times_s[kLeft] == time_s; });
  if (middle == steps_.end()) return std::nullopt;
  PairShift shift;
  for (const int side : Members(CamerasWith(middle->views))) {
    const std::optional<ImageShift> own = ShiftOf(side, *middle);
    if (!own && middle->cameras[side]) return std::nullopt;
    shift[side] = own.value_or(ImageShift());
  }
  return shift;
}

}  // namespace ghostboard
