#include "core/observe/frame_picking.h"

#include <fmt/core.h>
#include <fmt/format.h>

#include <algorithm>
#include <mutex>
#include <numeric>

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/detect/target_consensus.h"
#include "core/observe/recording_offset.h"
#include "core/pairing/takes.h"
#include "core/plan/pose_choice.h"
#include "core/solve/calibrate.h"
#include "core/solve/first_bundle.h"
#include "core/solve/lens_start.h"

namespace ghostboard {
namespace {

struct PickingOptions {
  int fewest_tracked = 5;        ///< Poses; with fewer, tracking has failed.
  int samples = 100;             ///< Of each camera's whole detections, shared among the takes.
  double still_px = 1;           ///< In a frame. The slower half of the frames counts as still too.
  double sharp_quantile = 0.15;  ///< Of a camera's blurs: what it gives when all is well.
  /// Frames within this share of the image of each other are one pose. The mean of their points is
  /// then that of one pose too, to a few thousandths of a pixel.
  double pose_share = 0.004;
  double fleeting_share = 0.25;  ///< Of the usual pose's frames; with fewer, one was not held.
  double most_misfit = 4;        ///< Of a pair's two views, over that of the usual pair.
  /// Which pair counts as usual. A bump of the rig must still come to light, so only the worst few
  /// go.
  double misfit_quantile = 0.85;
  int offset_rounds = 2;  ///< A better offset gives a better rig, and that a better offset.
  double least_reported_offset = 0.15;  ///< In frames, from what the headers say.
  int rough_pairs = 16;                 ///< For the first rig.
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

/// As the headers have it.
double StatedOffset(const ImagePair& take, int side) {
  return take.frames[side] - RateRatio(take, side) * take.frames[kLeft];
}

struct Candidate {
  const TrackedTake* tracked = nullptr;
  int frame = 0;      ///< Camera 0's.
  CameraSet cameras;  ///< Those that show the target.
  PerCamera<double> blur_px{};
  double speed_px = 0;
  std::vector<int> frames{};  ///< Of a pose: all that show it, of which `frame` is the best.

  [[nodiscard]] PerCamera<View> Views() const { return tracked->ViewsAt(frame); }
  [[nodiscard]] double BlurAndSpeedPx() const {
    return std::accumulate(blur_px.begin(), blur_px.end(), speed_px);
  }
};

std::vector<TrackedTake> Track(const ImageSet& set, const Target& target,
                               const Progress& progress) {
  std::vector<TrackedTake> takes;
  std::int64_t total = 0;
  for (const ImagePair& take : set.takes) {
    TrackedTake& tracked = takes.emplace_back(
        TrackedTake{.take = take, .trails = std::vector<std::optional<TargetTrail>>(set.cameras)});
    for (const int side : Sides(set.cameras)) {
      tracked.offsets[side] = StatedOffset(take, side);
      total += take.recordings[side]->Facts().frame_count;
    }
  }
  std::mutex mutex;
  int done = 0;
  const auto count_frame = [&] {
    const std::lock_guard lock(mutex);
    if (progress) progress(++done, static_cast<int>(total));
  };
  ParallelFor(set.cameras * Count(takes), [&](int index) {
    TrackedTake& tracked = takes[index / set.cameras];
    const int side = index % set.cameras;
    tracked.trails[side].emplace(set, tracked.take, side, target, count_frame);
  });
  return takes;
}

/// Settles the target, and gives each camera's views of it, unpaired.
Observations SampledViews(std::vector<TrackedTake>& takes, const Target& given,
                          const std::vector<ImageSize>& sizes) {
  const int samples_each = 1 + kPicking.samples / Count(takes);
  std::vector<Detection> samples;
  for (const TrackedTake& tracked : takes) {
    for (const int side : Sides(Count(sizes)))
      std::ranges::copy(Thinned(tracked.trails[side]->Samples(), samples_each),
                        std::back_inserter(samples));
  }
  Observations observations{
      .target = SettleTarget(given, samples), .image_sizes = sizes, .pairs = {}};
  for (TrackedTake& tracked : takes) {
    for (const int side : Sides(Count(sizes))) {
      TargetTrail& trail = *tracked.trails[side];
      trail.Settle(observations.target);
      for (const Detection& sample : Thinned(trail.Samples(), samples_each))
        observations.pairs.emplace_back().views[side] = ViewOf(sample, observations.target);
    }
  }
  return observations;
}

/// The frames in which enough cameras see the target sharp and still.
std::vector<Candidate> GoodFrames(const std::vector<TrackedTake>& takes) {
  std::vector<Candidate> frames;
  for (const TrackedTake& tracked : takes) {
    for (int frame = 0; frame < tracked.trails[kLeft]->FrameCount(); ++frame) {
      Candidate one{.tracked = &tracked, .frame = frame, .cameras = tracked.CamerasShowing(frame)};
      for (const int side : Members(one.cameras)) {
        one.blur_px[side] = tracked.trails[side]->BlurPx(tracked.NearestFrame(side, frame));
        one.speed_px = std::max(one.speed_px,
                                tracked.trails[side]->SpeedPx(tracked.NearestFrame(side, frame)));
      }
      if (AreEnough(one.cameras, Count(tracked.trails))) frames.push_back(one);
    }
  }
  if (frames.empty()) return frames;
  std::vector<double> speeds_px;
  PerCamera<std::vector<double>> blurs_px;
  for (const Candidate& one : frames) {
    speeds_px.push_back(one.speed_px);
    for (const int side : Members(one.cameras)) blurs_px[side].push_back(one.blur_px[side]);
  }
  const double fastest_px = std::max(kPicking.still_px, Median(std::move(speeds_px)));
  std::erase_if(frames, [&](const Candidate& one) { return one.speed_px > fastest_px; });
  for (const int side : Members(CamerasWith(blurs_px))) {
    const double blurred_px = UnusualBlurPx(Quantile(blurs_px[side], kPicking.sharp_quantile));
    std::erase_if(frames, [&](const Candidate& one) { return one.blur_px[side] > blurred_px; });
  }
  return frames;
}

/// One for each stretch of frames in which the target stays put.
std::vector<Candidate> PosesAmong(const std::vector<Candidate>& frames, double reach_px) {
  std::vector<Candidate> poses;
  for (const Candidate& one : frames) {
    const auto motion_px = [&](int from) {
      const int side = Members(one.cameras)[0];
      return one.tracked->trails[side]
          ->MotionPx(one.tracked->NearestFrame(side, from),
                     one.tracked->NearestFrame(side, one.frame))
          .value_or(reach_px);
    };
    if (poses.empty() || poses.back().tracked != one.tracked ||
        motion_px(poses.back().frames[0]) >= reach_px)
      poses.push_back(one);
    Candidate& pose = poses.back();
    std::vector<int> shown = std::move(pose.frames);
    if (one.BlurAndSpeedPx() < pose.BlurAndSpeedPx()) pose = one;
    // A frame that was stored twice tells nothing new.
    if (shown.empty() || motion_px(shown.back()) > 0) shown.push_back(one.frame);
    pose.frames = std::move(shown);
  }
  // Blur may set in before the target has moved.
  for (Candidate& pose : poses) {
    constexpr double kAsSharp = 1.25;
    std::erase_if(pose.frames, [&](int frame) {
      return pose.tracked->CamerasShowing(frame) != pose.cameras ||
             std::ranges::any_of(Members(pose.cameras), [&](int side) {
               return pose.tracked->trails[side]->BlurPx(pose.tracked->NearestFrame(side, frame)) >
                      kAsSharp * pose.blur_px[side];
             });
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
  const double fewest = lengths.empty() ? 0 : kPicking.fleeting_share * Median(std::move(lengths));
  const auto is_fleeting = [&](const Candidate& pose) { return Count(pose.frames) < fewest; };
  if (Count(poses) - std::ranges::count_if(poses, is_fleeting) >= kPicking.rough_pairs)
    std::erase_if(poses, is_fleeting);
  return poses;
}

/// The stillest of the frames in each of a few parts of the recordings, by their dozen points.
Observations RoughPairs(const std::vector<Candidate>& frames, Observations observations) {
  observations.pairs.clear();
  const int parts = std::min(
      Count(frames), kPicking.rough_pairs * std::max(Count(observations.image_sizes) - 1, 1));
  for (std::int64_t part = 0; part < parts; ++part) {
    const Candidate& best = *std::ranges::min_element(
        frames.begin() + part * Count(frames) / parts,
        frames.begin() + (part + 1) * Count(frames) / parts, {}, &Candidate::BlurAndSpeedPx);
    observations.pairs.push_back(
        {.name = std::to_string(part), .views = best.Views(), .blur_px = best.blur_px});
  }
  return observations;
}

/// Leaves out those whose two views disagree, and then chooses among the rest.
std::vector<Candidate> Chosen(const std::vector<Candidate>& frames, const Observations& rough_pairs,
                              const Rig& rig) {
  std::vector<std::optional<PoseFit>> fits(frames.size());
  ParallelFor(Count(frames), [&](int index) {
    fits[index] = FitAnyNumbering(rough_pairs.target, rig, frames[index].Views());
  });
  std::vector<double> errors_px = {kLeastNoisePx};
  for (const std::optional<PoseFit>& fit : fits) {
    if (fit) errors_px.push_back(fit->rms_px);
  }
  const double worst_px =
      kPicking.most_misfit * Quantile(std::move(errors_px), kPicking.misfit_quantile);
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
           "Of the {} of {}, {} showed the target sharp and still{}. Picked, "
           "counting from 1: {}.{}",
           Counted(tracked.trails[kLeft]->FrameCount(), "frame"), left,
           std::ranges::count(good, &tracked, &Candidate::tracked),
           tracked.trails.size() == 1   ? ""
           : tracked.trails.size() == 2 ? " in both cameras"
                                        : " in two cameras or more",
           stretches.empty() ? "none" : fmt::format("{}", fmt::join(stretches, ", ")),
           std::ranges::any_of(picks, [](const Candidate& pick) { return pick.frames.size() > 1; })
               ? " Each stretch is one pose, and its points were averaged."
               : "")});
}

void ReportOffsets(const TrackedTake& tracked, std::vector<Finding>& findings) {
  const ImagePair& take = tracked.take;
  for (const int side : Sides(Count(tracked.trails))) {
    const double offset = tracked.offsets[side];
    if (std::abs(offset - StatedOffset(take, side)) < kPicking.least_reported_offset) continue;
    findings.push_back(
        {FindingCode::kSequenceOffset,
         fmt::format("By the target's motion, {} starts {:g} frames {} {}. The frames were paired "
                     "that way. Check the cameras' trigger before measuring.",
                     take.files[side].filename().string(), std::abs(offset),
                     offset > 0 ? "before" : "after", take.files[kLeft].filename().string())});
  }
}

/// The set's own sample of frames, paired at the offsets that were found.
ImageSet Unpicked(ImageSet set, const std::vector<TrackedTake>& takes) {
  std::vector<ImagePair> pairs;
  for (const TrackedTake& tracked : takes) {
    for (ImagePair pair : set.pairs) {
      if (pair.recordings != tracked.take.recordings) continue;
      bool in_all = true;
      for (const int side : Sides(set.cameras)) {
        const int frame = tracked.NearestFrame(side, static_cast<int>(pair.frames[kLeft]));
        pair.frames[side] = frame;
        in_all &= frame >= 0 && frame < tracked.trails[side]->FrameCount();
      }
      if (in_all) pairs.push_back(std::move(pair));
    }
    ReportOffsets(tracked, set.findings);
  }
  if (!pairs.empty()) set.pairs = std::move(pairs);
  set.findings.push_back({FindingCode::kFramesPicked,
                          fmt::format("The target could not be followed from pose to pose, so {} "
                                      "of the {} pairs of frames were searched one by one.",
                                      set.pairs.size(), set.PairCount())});
  return set;
}

}  // namespace

ImageSet PickFrames(ImageSet set, const Target& target, const std::vector<ImageSize>& sizes,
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
  const std::span<const int> with_offsets = Sides(set.side_by_side ? 1 : set.cameras).subspan(1);
  if (std::ranges::none_of(Sides(set.cameras), too_few)) {
    const std::vector<Camera> cameras = StartCameras(rough, {});
    for (TrackedTake& tracked : takes) {
      for (const int side : with_offsets) FindOffset(rough.target, cameras, side, tracked);
    }
  }
  Rig rig;
  for (int round = 0; round < kPicking.offset_rounds && find_candidates(); ++round) {
    SolveNotes unused;
    rig = FirstBundle(RoughPairs(poses, rough), std::nullopt, /*fewest_pairs=*/2, unused, {}).rig;
    for (TrackedTake& tracked : takes) {
      for (const int side : with_offsets) RefineOffset(rough.target, rig, side, tracked);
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
      PerCamera<double> frames{};
      for (const int side : Sides(set.cameras))
        frames[side] =
            std::clamp(tracked.FrameAt(side, frame), 0.0, tracked.trails[side]->FrameCount() - 1.0);
      return frames;
    };
    ImagePair& pair = set.pairs.emplace_back(FramesOf(tracked.take, instant(pick.frame)));
    std::ranges::transform(Thinned(pick.frames, frames_each), std::back_inserter(pair.instants),
                           instant);
    for (const int side : Members(~pick.cameras)) pair.files[side].clear();
  }
  for (const TrackedTake& tracked : takes) {
    ReportPicks(tracked, good, picks, set.findings);
    ReportOffsets(tracked, set.findings);
  }
  return set;
}

}  // namespace ghostboard
