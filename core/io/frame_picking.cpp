#include "core/io/frame_picking.h"

#include <fmt/core.h>
#include <fmt/format.h>

#include <algorithm>
#include <mutex>

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/detect/target_consensus.h"
#include "core/io/recording_offset.h"
#include "core/plan/pose_choice.h"
#include "core/solve/calibrate.h"
#include "core/solve/first_bundle.h"
#include "core/solve/lens_start.h"

namespace ghostboard {
namespace {

struct PickingOptions {
  int fewest_tracked = 5;  ///< Pairs; with fewer, tracking has failed.
  double still_px = 1;     ///< A frame. The slower half of the frames counts as still too.
  double distinct_px = 2;  ///< Frames that are nearer to each other are one pose.
  double most_misfit = 4;  ///< Of a pair's two views, over that of the usual pair.
  int rough_pairs = 16;    ///< For the first rig.
  int most_candidates = 500;
  int fewest_picks = 24;
  int most_picks = 160;
  double allowance = 1.1;  ///< Of the shape error, over that with every candidate.
};
constexpr PickingOptions kPicking;

struct Candidate {
  const TrackedTake* tracked = nullptr;
  int frame = 0;  ///< The left one.
  Stereo<double> blur_px{};
  double speed_px = 0;

  [[nodiscard]] Stereo<View> Views() const { return tracked->ViewsAt(frame); }
  [[nodiscard]] double Harm() const { return blur_px[kLeft] + blur_px[kRight] + speed_px; }
};

std::vector<TrackedTake> Track(const ImageSet& set, const Target& target,
                               const Progress& progress) {
  std::vector<TrackedTake> takes;
  std::int64_t total = 0;
  for (const ImagePair& take : set.takes) {
    takes.push_back({take, {}, take.frames[kRight] - RateRatio(take) * take.frames[kLeft]});
    for (const int side : kSides) total += take.recordings[side]->Facts().frame_count;
  }
  std::mutex mutex;
  int done = 0;
  ParallelFor(2 * Count(takes), [&](int index) {
    TrackedTake& tracked = takes[index / 2];
    tracked.trails[index % 2].emplace(set, tracked.take, index % 2, target, [&] {
      const std::lock_guard lock(mutex);
      if (progress) progress(++done, static_cast<int>(total));
    });
  });
  return takes;
}

/// Settles the target, and gives each camera's views of it, unpaired.
Observations SampledViews(std::vector<TrackedTake>& takes, const Target& given,
                          const Stereo<ImageSize>& sizes) {
  std::vector<Detection> samples;
  for (const TrackedTake& tracked : takes) {
    for (const int side : kSides)
      std::ranges::copy(Thinned(tracked.trails[side]->Samples(), 1 + 100 / Count(takes)),
                        std::back_inserter(samples));
  }
  Observations observations{SettleTarget(given, samples), sizes, {}};
  for (TrackedTake& tracked : takes) {
    for (const int side : kSides) {
      TargetTrail& trail = *tracked.trails[side];
      trail.Settle(observations.target);
      for (const Detection& sample : Thinned(trail.Samples(), 1 + 100 / Count(takes)))
        observations.pairs.emplace_back().views[side] = ViewOf(sample, observations.target);
    }
  }
  return observations;
}

/// The frames in which both cameras see the target sharp and still.
std::vector<Candidate> GoodFrames(const std::vector<TrackedTake>& takes) {
  std::vector<Candidate> frames;
  for (const TrackedTake& tracked : takes) {
    const auto& [left, right] = tracked.trails;
    for (int frame = 0; frame < left->FrameCount(); ++frame) {
      const auto other = static_cast<int>(std::lround(tracked.RightFrame(frame)));
      if (!left->Shows(frame) || !right->Shows(other)) continue;
      frames.push_back({&tracked,
                        frame,
                        {left->BlurPx(frame), right->BlurPx(other)},
                        std::max(left->SpeedPx(frame), right->SpeedPx(other))});
    }
  }
  if (frames.empty()) return frames;
  const auto quantile = [&](const auto& figure, double fraction) {
    std::vector<double> figures(frames.size());
    std::ranges::transform(frames, figures.begin(), figure);
    return Quantile(std::move(figures), fraction);
  };
  const double fastest_px = std::max(kPicking.still_px, quantile(&Candidate::speed_px, 0.5));
  Stereo<double> blurred_px{};
  for (const int side : kSides)
    blurred_px[side] =
        UnusualBlurPx(quantile([&](const Candidate& one) { return one.blur_px[side]; }, 0.15));
  std::erase_if(frames, [&](const Candidate& one) {
    return one.speed_px > fastest_px || one.blur_px[kLeft] > blurred_px[kLeft] ||
           one.blur_px[kRight] > blurred_px[kRight];
  });
  return frames;
}

/// The best frame of each stretch in which the target stays put.
std::vector<Candidate> DistinctFrames(const std::vector<Candidate>& frames) {
  std::vector<Candidate> distinct;
  int stretch_start = 0;
  for (const Candidate& one : frames) {
    const bool stays = !distinct.empty() && distinct.back().tracked == one.tracked &&
                       one.tracked->trails[kLeft]
                               ->MotionPx(stretch_start, one.frame)
                               .value_or(kPicking.distinct_px) < kPicking.distinct_px;
    if (!stays) {
      stretch_start = one.frame;
      distinct.push_back(one);
    } else if (one.Harm() < distinct.back().Harm()) {
      distinct.back() = one;
    }
  }
  return distinct;
}

/// The stillest of the frames in each of a few parts of the recordings, by their dozen points.
Observations RoughPairs(const std::vector<Candidate>& frames, Observations observations) {
  observations.pairs.clear();
  const int parts = std::min(Count(frames), kPicking.rough_pairs);
  for (std::int64_t part = 0; part < parts; ++part) {
    const Candidate& best = *std::ranges::min_element(
        frames.begin() + part * Count(frames) / parts,
        frames.begin() + (part + 1) * Count(frames) / parts, {}, &Candidate::Harm);
    observations.pairs.push_back({std::to_string(part), best.Views(), best.blur_px});
  }
  return observations;
}

/// Leaves out those whose two views disagree, and then chooses among the rest.
std::vector<Candidate> Chosen(const std::vector<Candidate>& frames, const Observations& rough_pairs,
                              const StereoRig& rig) {
  std::vector<std::optional<PoseFit>> fits(frames.size());
  ParallelFor(Count(frames), [&](int index) {
    fits[index] = FitAnyNumbering(rough_pairs.target, rig, frames[index].Views());
  });
  std::vector<double> errors_px = {kLeastNoisePx};
  for (const std::optional<PoseFit>& fit : fits) {
    if (fit) errors_px.push_back(fit->rms_px);
  }
  // A bump of the rig must still come to light, so this takes out only the worst few.
  const double worst_px = kPicking.most_misfit * Quantile(std::move(errors_px), 0.85);
  std::vector<Candidate> agreeing;
  std::vector<Pose> poses;
  for (int index = 0; index < Count(frames); ++index) {
    if (!fits[index] || fits[index]->rms_px > worst_px) continue;
    agreeing.push_back(frames[index]);
    poses.push_back(fits[index]->pose);
  }
  if (Count(agreeing) <= kPicking.fewest_picks) return agreeing;
  std::vector<Candidate> chosen;
  for (const int index :
       ChoosePoses(Calibrate(rough_pairs, {.hold_out = false}), poses, kPicking.allowance,
                   kPicking.fewest_picks, kPicking.most_picks))
    chosen.push_back(agreeing[index]);
  return chosen;
}

void ReportPicks(const TrackedTake& tracked, const std::vector<Candidate>& good,
                 const std::vector<Candidate>& picks, std::vector<Finding>& findings) {
  const ImagePair& take = tracked.take;
  const std::string left = take.files[kLeft].filename().string();
  std::vector<int> numbers;
  for (const Candidate& pick : picks) {
    if (pick.tracked == &tracked) numbers.push_back(pick.frame + 1);
  }
  findings.push_back(
      {FindingCode::kFramesPicked,
       fmt::format("Of the {} of {}, {} showed the target sharp and still in both cameras. Picked, "
                   "counting from 1: {}.",
                   Counted(tracked.trails[kLeft]->FrameCount(), "frame"), left,
                   std::ranges::count(good, &tracked, &Candidate::tracked),
                   numbers.empty() ? "none" : fmt::format("{}", fmt::join(numbers, ", ")))});
  if (std::abs(tracked.offset - take.frames[kRight] + RateRatio(take) * take.frames[kLeft]) < 0.15)
    return;
  findings.push_back(
      {FindingCode::kSequenceOffset,
       fmt::format(
           "By the target's motion, {} starts {:g} frames {} {}. The frames were paired that way. "
           "Check the cameras' trigger before measuring.",
           take.files[kRight].filename().string(), std::abs(tracked.offset),
           tracked.offset > 0 ? "before" : "after", left)});
}

}  // namespace

ImageSet PickFrames(ImageSet set, const Target& target, const Stereo<ImageSize>& sizes,
                    const Progress& progress) {
  std::vector<TrackedTake> takes = Track(set, target, progress);
  Observations rough = SampledViews(takes, target, sizes);
  const auto too_few = [&](int side) {
    return std::ranges::count_if(rough.pairs, [&](const ObservedPair& pair) {
             return !pair.views[side].empty();
           }) < kPicking.fewest_tracked;
  };
  std::vector<Candidate> good;
  std::vector<Candidate> distinct;
  const auto find_candidates = [&] {
    good = GoodFrames(takes);
    distinct = Thinned(DistinctFrames(good), kPicking.most_candidates);
    return Count(distinct) >= kPicking.fewest_tracked;
  };
  if (std::ranges::none_of(kSides, too_few)) {
    const Stereo<Camera> cameras = StartCameras(rough, {});
    for (TrackedTake& tracked : takes) {
      if (!set.side_by_side) FindOffset(rough.target, cameras, tracked);
    }
  }
  // A better offset gives a better rig, and that a better offset.
  StereoRig rig;
  for (int round = 0; round < 2 && find_candidates(); ++round) {
    SolveNotes unused;
    rig = FirstBundle(RoughPairs(distinct, rough), std::nullopt, 2, unused, {}).rig;
    for (TrackedTake& tracked : takes) {
      if (!set.side_by_side) RefineOffset(rough.target, rig, tracked);
    }
  }
  if (!find_candidates()) {
    set.findings.push_back({FindingCode::kFramesPicked,
                            fmt::format("The target could not be followed from pose to pose, so {} "
                                        "of the {} pairs of frames were searched one by one.",
                                        set.pairs.size(), set.PairCount())});
    return set;
  }
  const std::vector<Candidate> picks = Chosen(distinct, RoughPairs(distinct, rough), rig);
  set.pairs.clear();
  for (const Candidate& pick : picks) {
    const TrackedTake& tracked = *pick.tracked;
    const double last = tracked.trails[kRight]->FrameCount() - 1;
    set.pairs.push_back(FramesOf(
        tracked.take, {1.0 * pick.frame, std::clamp(tracked.RightFrame(pick.frame), 0.0, last)}));
  }
  for (const TrackedTake& tracked : takes) ReportPicks(tracked, good, picks, set.findings);
  return set;
}

}  // namespace ghostboard
