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
  int fewest_tracked = 5;  ///< Poses; with fewer, tracking has failed.
  double still_px = 1;     ///< In a frame. The slower half of the frames counts as still too.
  /// Frames within this share of the image of each other are one pose. The mean of their points is
  /// then that of one pose too, to a few thousandths of a pixel.
  double pose_share = 0.004;
  double most_misfit = 4;  ///< Of a pair's two views, over that of the usual pair.
  int rough_pairs = 16;    ///< For the first rig.
  int most_candidates = 500;
  int fewest_picks = 24;
  /// Of the poses. Where noise is all that limits a rig, no choice makes up for leaving out more.
  double least_share = 0.6;
  int most_picks = 240;
  double allowance = 1.1;  ///< Of the shape error, over that with every pose.
  int most_frames = 1600;  ///< That are fitted precisely, over all poses.
  int most_frames_of_pose = 64;
};
constexpr PickingOptions kPicking;

struct Candidate {
  const TrackedTake* tracked = nullptr;
  int frame = 0;  ///< The left one.
  Stereo<double> blur_px{};
  double speed_px = 0;
  std::vector<int> frames{};  ///< Of a pose: all that show it, of which `frame` is the best.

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

/// One for each stretch of frames in which the target stays put.
std::vector<Candidate> PosesAmong(const std::vector<Candidate>& frames, double reach_px) {
  std::vector<Candidate> poses;
  for (const Candidate& one : frames) {
    const auto motion_px = [&](int from) {
      return one.tracked->trails[kLeft]->MotionPx(from, one.frame).value_or(reach_px);
    };
    if (poses.empty() || poses.back().tracked != one.tracked ||
        motion_px(poses.back().frames[0]) >= reach_px)
      poses.push_back(one);
    Candidate& pose = poses.back();
    std::vector<int> shown = std::move(pose.frames);
    if (one.Harm() < pose.Harm()) pose = one;
    // A frame that was stored twice tells nothing new.
    if (shown.empty() || motion_px(shown.back()) > 0) shown.push_back(one.frame);
    pose.frames = std::move(shown);
  }
  // Blur may set in before the target has moved.
  for (Candidate& pose : poses) {
    constexpr double kAsSharp = 1.25;
    std::erase_if(pose.frames, [&](int frame) {
      const auto other = static_cast<int>(std::lround(pose.tracked->RightFrame(frame)));
      return pose.tracked->trails[kLeft]->BlurPx(frame) > kAsSharp * pose.blur_px[kLeft] ||
             pose.tracked->trails[kRight]->BlurPx(other) > kAsSharp * pose.blur_px[kRight];
    });
    if (pose.frames.empty()) pose.frames = {pose.frame};
  }
  return poses;
}

/// Beside poses that were held, those that were only passed through are several times noisier.
std::vector<Candidate> WithoutFleeting(std::vector<Candidate> poses) {
  std::vector<double> lengths;
  for (const Candidate& pose : poses) {
    const int length = std::min(Count(pose.frames), kPicking.most_frames_of_pose);
    lengths.insert(lengths.end(), length, length);
  }
  const double fewest = lengths.empty() ? 0 : Median(std::move(lengths)) / 4;
  const auto is_fleeting = [&](const Candidate& pose) { return Count(pose.frames) < fewest; };
  if (Count(poses) - std::ranges::count_if(poses, is_fleeting) >= kPicking.rough_pairs)
    std::erase_if(poses, is_fleeting);
  return poses;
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
  const int fewest =
      std::max(kPicking.fewest_picks, static_cast<int>(kPicking.least_share * Count(poses)));
  std::vector<Candidate> chosen;
  for (const int index : ChoosePoses(Calibrate(rough_pairs, {.hold_out = false}), poses,
                                     kPicking.allowance, fewest, kPicking.most_picks))
    chosen.push_back(agreeing[index]);
  return chosen;
}

void ReportPicks(const TrackedTake& tracked, const std::vector<Candidate>& good,
                 const std::vector<Candidate>& picks, std::vector<Finding>& findings) {
  const ImagePair& take = tracked.take;
  const std::string left = take.files[kLeft].filename().string();
  std::vector<std::string> stretches;
  for (const Candidate& pick : picks) {
    const int first = pick.frames.front() + 1;
    const int last = pick.frames.back() + 1;
    if (pick.tracked == &tracked)
      stretches.push_back(first == last ? std::to_string(first)
                                        : fmt::format("{}-{}", first, last));
  }
  findings.push_back(
      {FindingCode::kFramesPicked,
       fmt::format(
           "Of the {} of {}, {} showed the target sharp and still in both cameras. Picked, "
           "counting from 1: {}.{}",
           Counted(tracked.trails[kLeft]->FrameCount(), "frame"), left,
           std::ranges::count(good, &tracked, &Candidate::tracked),
           stretches.empty() ? "none" : fmt::format("{}", fmt::join(stretches, ", ")),
           std::ranges::any_of(picks, [](const Candidate& pick) { return pick.frames.size() > 1; })
               ? " Each stretch is one pose, and its points were averaged."
               : "")});
}

void ReportOffset(const TrackedTake& tracked, std::vector<Finding>& findings) {
  const ImagePair& take = tracked.take;
  if (std::abs(tracked.offset - take.frames[kRight] + RateRatio(take) * take.frames[kLeft]) < 0.15)
    return;
  findings.push_back(
      {FindingCode::kSequenceOffset,
       fmt::format(
           "By the target's motion, {} starts {:g} frames {} {}. The frames were paired that way. "
           "Check the cameras' trigger before measuring.",
           take.files[kRight].filename().string(), std::abs(tracked.offset),
           tracked.offset > 0 ? "before" : "after", take.files[kLeft].filename().string())});
}

/// The set's own sample of frames, paired at the offsets that were found.
ImageSet Unpicked(ImageSet set, const std::vector<TrackedTake>& takes) {
  std::vector<ImagePair> pairs;
  for (const TrackedTake& tracked : takes) {
    for (ImagePair pair : set.pairs) {
      if (pair.recordings != tracked.take.recordings) continue;
      pair.frames[kRight] = std::round(tracked.RightFrame(static_cast<int>(pair.frames[kLeft])));
      if (pair.frames[kRight] >= 0 && pair.frames[kRight] < tracked.trails[kRight]->FrameCount())
        pairs.push_back(std::move(pair));
    }
    ReportOffset(tracked, set.findings);
  }
  if (!pairs.empty()) set.pairs = std::move(pairs);
  set.findings.push_back({FindingCode::kFramesPicked,
                          fmt::format("The target could not be followed from pose to pose, so {} "
                                      "of the {} pairs of frames were searched one by one.",
                                      set.pairs.size(), set.PairCount())});
  return set;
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
  std::vector<Candidate> poses;
  const auto find_candidates = [&] {
    good = GoodFrames(takes);
    poses = Thinned(WithoutFleeting(PosesAmong(good, kPicking.pose_share * sizes[kLeft].Longest())),
                    kPicking.most_candidates);
    return Count(poses) >= kPicking.fewest_tracked;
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
    rig = FirstBundle(RoughPairs(poses, rough), std::nullopt, 2, unused, {}).rig;
    for (TrackedTake& tracked : takes) {
      if (!set.side_by_side) RefineOffset(rough.target, rig, tracked);
    }
  }
  if (!find_candidates()) return Unpicked(std::move(set), takes);
  const std::vector<Candidate> picks = Chosen(poses, RoughPairs(poses, rough), rig);
  set.pairs.clear();
  const int frames_each =
      std::min(kPicking.most_frames / std::max(Count(picks), 1), kPicking.most_frames_of_pose);
  for (const Candidate& pick : picks) {
    const TrackedTake& tracked = *pick.tracked;
    const auto instant = [&](int frame) {
      return Stereo<double>{1.0 * frame, std::clamp(tracked.RightFrame(frame), 0.0,
                                                    tracked.trails[kRight]->FrameCount() - 1.0)};
    };
    ImagePair& pair = set.pairs.emplace_back(FramesOf(tracked.take, instant(pick.frame)));
    std::ranges::transform(Thinned(pick.frames, frames_each), std::back_inserter(pair.instants),
                           instant);
  }
  for (const TrackedTake& tracked : takes) {
    ReportPicks(tracked, good, picks, set.findings);
    ReportOffset(tracked, set.findings);
  }
  return set;
}

}  // namespace ghostboard
