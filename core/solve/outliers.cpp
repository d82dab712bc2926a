#include "core/solve/outliers.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/geometry/pose_fit.h"
#include "core/solve/rig_bump.h"

namespace ghostboard {
namespace {

/// A pair that fits this many times worse than the typical one is looked into.
constexpr double kSuspect = 3.5;

/// Some views of a pair, with the pose that suits them alone.
PosedPair PartOf(const Bundle& bundle, const std::vector<Vector3d>& points, PosedPair pair,
                 CameraSet cameras) {
  for (const int side : Members(~cameras)) pair.views[side].clear();
  // From the pair's pose, which may be far off, the tilt could settle on its wrong reading.
  if (const std::optional<PoseFit> fit = FitPairPose(bundle.rig, points, pair.views))
    pair.left_from_target = fit->pose;
  return pair;
}

/// Each view of those cameras by itself, and then the pair's other views together.
std::vector<PosedPair> Parted(const Bundle& bundle, const std::vector<Vector3d>& points,
                              const PosedPair& pair, CameraSet apart) {
  const CameraSet seers = CamerasWith(pair.views);
  std::vector<PosedPair> parts;
  for (const int side : Members(seers & apart))
    parts.push_back(PartOf(bundle, points, pair, CameraSet().set(side)));
  if ((seers & ~apart).any()) parts.push_back(PartOf(bundle, points, pair, ~apart));
  return parts;
}

void RequireEnoughLeft(const Bundle& bundle, int given, std::string_view of_left_out) {
  try {
    RequireEnoughPairs(bundle, given);
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("The pairs {} were left out. Of the rest: {}", of_left_out, error.Cause()),
        "Check that the mounts are tight, and capture more pairs with the target held still.");
  }
}

Finding FindingOf(const Bump& bump, const std::string& pair) {
  const bool stereo = bump.rig_after.CameraCount() == 2;
  if (bump.changed_lens) {
    return {FindingCode::kLensChanged,
            fmt::format("{} was refocused or zoomed just before pair {}. Its focal length "
                        "changed by about {:.2g} %, and its earlier images were left out. Lock the "
                        "lens, turn any autofocus off, and calibrate again.",
                        stereo ? fmt::format("The {} lens", SideName(*bump.changed_lens))
                               : fmt::format("Camera {}'s lens", *bump.changed_lens),
                        pair, 100 * std::abs(bump.focal_change))};
  }
  if (bump.scale_change != 0) {
    return {
        FindingCode::kRigBumped,
        fmt::format("Just before pair {}, the distances between the cameras {} by {:.2g} % against "
                    "the target's pitch. The target was changed for another print, or the cameras "
                    "were moved or refocused alike. The "
                    "relative pose comes from that pair onwards. Calibrate again, with one target.",
                    pair, bump.scale_change > 0 ? "grew" : "shrank",
                    100 * std::abs(bump.scale_change))};
  }
  if (!stereo && bump.moved.count() == 1) {
    return {FindingCode::kRigBumped,
            fmt::format("{} moved against the others by about {:.2g}° just before {}. Its pose "
                        "comes from there onwards. Tighten its mount and calibrate again.",
                        Capitalised(CameraNames(bump.moved)), bump.angle_deg, pair)};
  }
  return {FindingCode::kRigBumped,
          fmt::format(
              "The cameras moved against each other by about {:.2g}° just before pair {}. The "
              "relative pose comes from that pair onwards. Tighten the mounts and calibrate again.",
              bump.angle_deg, pair)};
}

bool SplitAtBump(Bundle& bundle, SolveNotes& notes, const std::stop_token& stop) {
  const std::optional<Bump> bump = FindBump(bundle);
  if (!bump) return false;
  notes.findings.push_back(FindingOf(*bump, bundle.pairs[bump->first_pair_after].name));

  const std::vector<Vector3d> points = bundle.shape.Points();
  bundle.rig = bump->rig_after;
  std::vector<PosedPair> pairs;
  for (int index = 0; index < Count(bundle.pairs); ++index) {
    PosedPair& pair = bundle.pairs[index];
    if (index >= bump->first_pair_after) {
      pair.left_from_target =
          RefinePairPose(bundle.rig, points, pair.views, pair.left_from_target).pose;
      pairs.push_back(pair);
      continue;
    }
    if (bump->changed_lens) pair.views[*bump->changed_lens].clear();
    std::ranges::move(Parted(bundle, points, pair,
                             bundle.rig.CameraCount() == 2 ? bundle.rig.All() : bump->moved),
                      std::back_inserter(pairs));
  }
  const int given = Count(bundle.pairs);
  bundle.pairs = std::move(pairs);
  RequireEnoughLeft(bundle, given, "from before a bump");
  AdjustRobustly(bundle, stop);
  return true;
}

struct PairFault {
  std::string reason;
  std::vector<PosedPair> sound_parts{};  ///< These still count.
};

/// Of three views or more, one may be wrong while the others agree.
std::optional<PairFault> FaultOfOneView(const Bundle& bundle, const std::vector<Vector3d>& points,
                                        const PosedPair& pair, double typical_px) {
  const CameraSet seers = CamerasWith(pair.views);
  std::optional<PairFault> fault;
  double least_px = kSuspect * typical_px;
  for (const int side : Members(seers.count() > 2 ? seers : CameraSet())) {
    std::vector<PosedPair> parts = Parted(bundle, points, pair, CameraSet().set(side));
    const double others_px = WorstViewPx(bundle, points, parts[1]);
    if (others_px >= least_px) continue;
    least_px = others_px;
    if (WorstViewPx(bundle, points, parts[0]) >= kSuspect * typical_px) parts.erase(parts.begin());
    fault = {fmt::format("camera {}'s image disagrees with the others, which still count together",
                         side),
             std::move(parts)};
  }
  return fault;
}

/// Why a pair that fits worse than the typical one should go, if it should.
std::optional<PairFault> FaultOf(const Bundle& bundle, const std::vector<Vector3d>& points,
                                 const PosedPair& pair, double error_px, double typical_px) {
  // An error is harmless if it is below both of these: in pixels, and in typical errors.
  constexpr double kHarmlessPx = 0.25;
  constexpr double kHarmless = 12;
  // The views disagree if together they fit this many times worse than each does alone.
  constexpr double kDisagreeing = 3;
  // If they agree, the pair goes from this many typical errors.
  constexpr double kUseless = 6;
  if (error_px < std::min(kHarmlessPx, kHarmless * typical_px)) return std::nullopt;
  if (std::optional<PairFault> fault = FaultOfOneView(bundle, points, pair, typical_px))
    return fault;
  if (const std::size_t count = CamerasWith(pair.views).count(); count > 1) {
    std::vector<PosedPair> singles = Parted(bundle, points, pair, bundle.rig.All());
    double alone_px = 0;
    for (const PosedPair& single : singles)
      alone_px = std::max(alone_px, Median(PairErrors(bundle, points, single)));
    if (error_px > kDisagreeing * alone_px) {
      if (alone_px >= kSuspect * typical_px || bundle.intrinsics == IntrinsicsAre::kFixed)
        singles.clear();
      return PairFault{
          fmt::format(
              "its {}images disagree by {} px although each fits by itself, so the target moved "
              "between the exposures or the images do not belong together",
              count == 2 ? "two " : "", Figures(error_px, 2)),
          std::move(singles)};
    }
  }
  if (error_px < kUseless * typical_px) return std::nullopt;
  return PairFault{
      fmt::format("its points are {} px off where other pairs' are {} px, as happens with blur, "
                  "motion or a target that flexed",
                  Figures(error_px, 2), Figures(typical_px, 2))};
}

bool DealWithBadPairs(Bundle& bundle, SolveNotes& notes, const std::stop_token& stop) {
  // Two pairs cannot outvote each other.
  if (UsedPairCount(bundle) < 3) return false;
  const std::vector<Vector3d> points = bundle.shape.Points();
  std::vector<double> errors;
  std::vector<double> of_stereo;
  for (const PosedPair& pair : bundle.pairs) {
    errors.push_back(WorstViewPx(bundle, points, pair));
    if (IsUsed(bundle, pair)) of_stereo.push_back(errors.back());
  }
  // Single views fit better than pairs do, and there may be more of them.
  const double typical_px = std::max({Median(errors), Median(std::move(of_stereo)), kNegligiblePx});

  if (std::ranges::max(errors) < kSuspect * typical_px) return false;

  std::vector<PosedPair> kept;
  for (int index = 0; index < Count(errors); ++index) {
    PosedPair pair = bundle.pairs[index];
    if (errors[index] >= kSuspect * typical_px) {
      if (std::optional<PairFault> fault =
              FaultOf(bundle, points, pair, errors[index], typical_px)) {
        if (std::ranges::count(notes.dropped_pairs, pair.name, &DroppedPair::name) == 0)
          notes.dropped_pairs.push_back({pair.name, std::move(fault->reason)});
        std::ranges::move(fault->sound_parts, std::back_inserter(kept));
        continue;
      }
      for (View& view : pair.views) {
        for (ImagePoint& point : view) point.weight *= typical_px / errors[index];
      }
      notes.noisy_pairs.insert(pair.name);
    }
    kept.push_back(std::move(pair));
  }
  const int given = Count(bundle.pairs);
  bundle.pairs = std::move(kept);
  RequireEnoughLeft(bundle, given, "that do not fit");
  AdjustRobustly(bundle, stop);
  return true;
}

}  // namespace

bool ScreenPairs(Bundle& bundle, SolveNotes& notes, const std::stop_token& stop) {
  constexpr int kMostRounds = 4;
  bool changed = false;
  for (int round = 0; round < kMostRounds; ++round) {
    if (!SplitAtBump(bundle, notes, stop) && !DealWithBadPairs(bundle, notes, stop)) break;
    changed = true;
  }
  return changed;
}

bool RejectOutliers(Bundle& bundle, double sigmas, int fewest_changes) {
  const std::vector<Vector3d> points = bundle.shape.Points();
  std::vector<std::pair<View*, std::vector<double>>> views;
  std::vector<double> all;
  for (PosedPair& pair : bundle.pairs) {
    for (const int side : bundle.rig.Sides()) {
      if (pair.views[side].empty()) continue;
      views.emplace_back(&pair.views[side], ViewErrors(bundle, points, pair, side));
      std::ranges::copy(views.back().second, std::back_inserter(all));
    }
  }
  const double usual_px = std::max(Median(std::move(all)), kMedianErrorPerSigma * kLeastNoisePx);
  std::vector<ImagePoint*> changing;
  for (const auto& [view, errors] : views) {
    const double limit_px = sigmas * std::max(usual_px, Median(errors)) / kMedianErrorPerSigma;
    for (int i = 0; i < Count(errors); ++i) {
      if ((*view)[i].kept != (errors[i] <= limit_px)) changing.push_back(&(*view)[i]);
    }
  }
  if (Count(changing) < fewest_changes) return false;
  for (ImagePoint* point : changing) point->kept = !point->kept;
  return true;
}

bool AdjustWithoutOutliers(Bundle& bundle, const AdjustOptions& options) {
  constexpr int kMostRounds = 3;
  // Among thousands of points, a few that lie just at the limit move nothing.
  constexpr int kPointsPerChange = 1000;
  const int worth_a_round = 1 + KeptPointCount(bundle) / kPointsPerChange;
  RejectOutliers(bundle, kOutlierSigmas);
  for (int round = 1;; ++round) {
    const bool converged = Adjust(bundle, options);
    if (round == kMostRounds || !RejectOutliers(bundle, kOutlierSigmas, worth_a_round))
      return converged;
  }
}

}  // namespace ghostboard
