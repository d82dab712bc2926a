#include "core/guide/rig_watch.h"

#include <algorithm>

namespace ghostboard {
namespace {

/// Beyond the points that it was fitted to, a lens model may be pixels off with nothing amiss.
bool IsAmongKnownPoints(const Calibration& calibration, int side, const View& view) {
  Eigen::AlignedBox2d known;
  for (const PairResult& pair : calibration.pairs) {
    for (const PointResult& point : pair.points[side]) known.extend(point.pixel);
  }
  return 2 * std::ranges::count_if(
                 view, [&](const ImagePoint& point) { return known.contains(point.pixel); }) >
         Count(view);
}

}  // namespace

void RigWatch::Observe(double time_s, const Calibration& calibration, const PerCamera<View>& views,
                       const LiveFit& fit, double slip_px, Views kind) {
  constexpr int kPairsToTrust = 4;
  // One pose may fit all views this many times worse than each view's own does.
  constexpr double kMostOverAlone = 4;
  // It may always miss by this much, as the calibration is trusted there or not.
  constexpr double kFinePx = 0.7;
  constexpr double kFineOfImage = 0.0005;
  constexpr double kRoughOfImage = 0.01;
  const std::vector<int> sides = Members(CamerasWith(views));
  const bool is_fine =
      kind == Views::kExact && calibration.pairs_used >= kPairsToTrust &&
      std::ranges::all_of(sides, [&](int side) {
        return std::ranges::count_if(calibration.pairs, [&](const PairResult& pair) {
                 return !pair.points[side].empty();
               }) >= kPairsToTrust;
      });
  const bool trusted = is_fine && std::ranges::all_of(sides, [&](int side) {
                         return IsAmongKnownPoints(calibration, side, views[side]);
                       });
  const double longest_px = calibration.rig.cameras[kLeft].size.Longest();
  // A disagreement that began among the known points is followed beyond them.
  const double limit_px =
      std::max(kMostOverAlone * fit.alone_px, trusted || (Disagrees() && is_fine)
                                                  ? std::max(kFinePx, kFineOfImage * longest_px)
                                                  : kRoughOfImage * longest_px);
  if (fit.together_px < limit_px) {
    since_s_.reset();
  } else if (fit.together_px > slip_px) {
    since_s_ = since_s_.value_or(time_s);
    last_s_ = time_s;
  }
}

}  // namespace ghostboard
