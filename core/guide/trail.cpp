#include "core/guide/trail.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/base/numbers.h"

namespace ghostboard {
namespace {

/// Frames further apart are slides, and tell nothing of a speed.
constexpr double kLongestGapS = 0.6;

/// The larger of the mean motions of the view's two halves: means are free of the tracker's noise,
/// and halves also show a turn.
double MotionPx(const View& before, const View& after) {
  std::map<int, Vector2d> earlier;
  for (const ImagePoint& point : before) earlier[point.id] = point.pixel;
  std::array<Vector3d, 2> sums = {Vector3d::Zero(), Vector3d::Zero()};
  for (int i = 0; i < Count(after); ++i) {
    if (const auto was = earlier.find(after[i].id); was != earlier.end())
      sums[2 * i / Count(after)] += (after[i].pixel - was->second).homogeneous();
  }
  const auto mean = [](const Vector3d& sum) {
    return sum.head<2>().norm() / std::max(sum.z(), 1.0);
  };
  return std::max(mean(sums[0]), mean(sums[1]));
}

/// With these, a sum of samples at those times gives the value at time 0 of their quadratic, fitted
/// under Hann's window from -1 to 1.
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

void Trail::Add(const Sighting& sighting) {
  const Stereo<View> views = {sighting.Anchored(kLeft).view, sighting.Anchored(kRight).view};
  if (last_s_) gap_s_ = sighting.time_s - *last_s_;
  last_s_ = sighting.time_s;
  if (!SeenByBoth(views) || GapS() == 0) steps_.clear();
  if (!SeenByBoth(views)) return;
  steps_.push_back({{sighting.time_s, sighting.time_s + sighting.skew_s}, views});
  while (sighting.time_s - steps_.front().times_s[kLeft] > 2 * (kReachS + kLongestGapS))
    steps_.pop_front();
}

double Trail::GapS() const { return gap_s_ > 0 && gap_s_ < kLongestGapS ? *gap_s_ : 0; }

std::optional<double> Trail::SpeedPxS(double span_s) const {
  if (steps_.size() < 2) return gap_s_ && GapS() == 0 ? std::optional(0.0) : std::nullopt;
  const Step& last = steps_.back();
  auto first = steps_.end() - 2;
  while (first != steps_.begin() && last.times_s[kLeft] - first->times_s[kLeft] < span_s) --first;
  return std::max(MotionPx(first->views[kLeft], last.views[kLeft]),
                  MotionPx(first->views[kRight], last.views[kRight])) /
         (last.times_s[kLeft] - first->times_s[kLeft]);
}

bool Trail::IsUnbroken() const {
  return !steps_.empty() && steps_.back().times_s[kLeft] - steps_.front().times_s[kLeft] >= kReachS;
}

std::optional<ImageShift> Trail::ShiftOf(int side, const Step& middle) const {
  constexpr int kFewestFrames = 7;
  constexpr int kFewestPoints = 10;
  std::vector<const View*> views;
  std::vector<double> times;
  for (const Step& step : steps_) {
    const double time = (step.times_s[side] - middle.times_s[kLeft]) / kReachS;
    if (std::abs(time) >= 1) continue;
    views.push_back(&step.views[side]);
    times.push_back(time);
  }
  if (Count(views) < kFewestFrames || times.front() > -0.6 || times.back() < 0.6)
    return std::nullopt;
  const std::vector<double> weights = SmoothingWeights(times);
  std::map<int, Vector3d> sums;  // With the number of frames.
  for (int i = 0; i < Count(views); ++i) {
    for (const ImagePoint& point : *views[i]) {
      sums.try_emplace(point.id, Vector3d::Zero()).first->second +=
          (weights[i] * point.pixel).homogeneous();
    }
  }
  const View& view = middle.views[side];
  std::vector<Vector2d> from;
  std::vector<Vector2d> to;
  Eigen::AlignedBox2d seen;
  Eigen::AlignedBox2d followed;
  for (const ImagePoint& point : view) {
    seen.extend(point.pixel);
    if (sums.at(point.id).z() != Count(views)) continue;
    followed.extend(point.pixel);
    from.push_back(point.pixel);
    to.emplace_back(sums.at(point.id).head<2>());
  }
  if (Count(from) < kFewestPoints || followed.volume() < 0.6 * seen.volume()) return std::nullopt;
  // No shake is so large. The tracker has numbered the target afresh, or it has leapt.
  const double most_px = 0.04 * seen.diagonal().norm();
  for (int i = 0; i < Count(from); ++i) {
    if (!((to[i] - from[i]).norm() < most_px)) return std::nullopt;
  }
  return ImageShift::Fit(from, to);
}

std::optional<PairShift> Trail::ShiftAt(double time_s) const {
  const auto middle =
      std::ranges::find_if(steps_, [&](const Step& step) { return step.times_s[kLeft] == time_s; });
  if (middle == steps_.end()) return std::nullopt;
  const std::optional<ImageShift> left = ShiftOf(kLeft, *middle);
  const std::optional<ImageShift> right = ShiftOf(kRight, *middle);
  return left && right ? std::optional(PairShift{*left, *right}) : std::nullopt;
}

}  // namespace ghostboard
