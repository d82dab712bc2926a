#include "core/solve/rig_start.h"

#include <algorithm>
#include <limits>

#include "core/base/numbers.h"
#include "core/geometry/linear_algebra.h"

namespace ghostboard {
namespace {

std::vector<Stereo<Pose>> SeenTwice(const std::vector<ViewPoses>& poses) {
  std::vector<Stereo<Pose>> both;
  for (const auto& [left, right] : poses) {
    if (left && right) both.push_back({*left, *right});
  }
  return both;
}

/// The pose that a view has once it is renumbered by the symmetry.
Pose PoseUnder(const Pose& camera_from_target, const Symmetry& symmetry) {
  return camera_from_target * symmetry.motion.Inverse();
}

double Disagreement(const Pose& predicted, const Pose& seen) {
  return RotationAngle(predicted.rotation, seen.rotation) +
         (predicted.translation - seen.translation).norm() / seen.translation.norm();
}

/// How far each pair is from the relative pose, under its best numbering.
std::vector<double> Disagreements(const std::vector<Symmetry>& symmetries,
                                  const Pose& right_from_left,
                                  const std::vector<Stereo<Pose>>& pairs) {
  std::vector<double> disagreements;
  for (const Stereo<Pose>& pair : pairs) {
    const Symmetry& symmetry = symmetries[RightViewSymmetry(symmetries, right_from_left, pair)];
    disagreements.push_back(
        Disagreement(right_from_left * pair[kLeft], PoseUnder(pair[kRight], symmetry)));
  }
  return disagreements;
}

/// The mean relative pose of the pairs that agree with `rough`.
Pose Averaged(const Target& target, const std::vector<Symmetry>& symmetries, const Pose& rough,
              const std::vector<Stereo<Pose>>& pairs) {
  const std::vector<double> disagreements = Disagreements(symmetries, rough, pairs);
  // A pair agrees if it is within twice what this share of the pairs are within, or within
  // rounding.
  constexpr double kSoundShare = 0.4;
  constexpr double kRounding = 1e-9;
  const double limit = 2 * Quantile(disagreements, kSoundShare) + kRounding;
  Matrix3d rotations = Matrix3d::Zero();
  Stereo<std::vector<Vector3d>> centres;
  for (int i = 0; i < Count(pairs); ++i) {
    if (!(disagreements[i] <= limit)) continue;
    const Pose right =
        PoseUnder(pairs[i][kRight], symmetries[RightViewSymmetry(symmetries, rough, pairs[i])]);
    rotations += right.rotation * pairs[i][kLeft].rotation.transpose();
    for (const int side : kSides) centres[side].push_back(pairs[i][side] * TargetCentre(target));
  }
  if (centres[kLeft].empty()) return rough;
  const Matrix3d rotation = NearestRotation(rotations);
  return {rotation, Centroid(centres[kRight]) - rotation * Centroid(centres[kLeft])};
}

}  // namespace

int RightViewSymmetry(const std::vector<Symmetry>& symmetries, const Pose& right_from_left,
                      const Stereo<Pose>& poses) {
  return NearestSymmetry(symmetries, poses[kRight],
                         right_from_left.rotation * poses[kLeft].rotation);
}

std::optional<RelativeStart> StartRelativePose(const Target& target,
                                               const std::vector<ViewPoses>& poses) {
  const std::vector<Stereo<Pose>> pairs = SeenTwice(poses);
  if (pairs.empty()) return std::nullopt;
  const std::vector<Symmetry> symmetries = RotationalSymmetries(target);

  constexpr int kMostProposals = 24;
  // Where the pairs cannot tell (they are all one view), cameras that are the same way up win.
  constexpr double kPreferUpright = 1e-3;
  Pose best;
  double least = std::numeric_limits<double>::infinity();
  for (int i = 0; i < Count(pairs); i += Stride(Count(pairs), kMostProposals)) {
    for (const Symmetry& symmetry : symmetries) {
      const Pose proposal = PoseUnder(pairs[i][kRight], symmetry) * pairs[i][kLeft].Inverse();
      double cost = kPreferUpright * RotationVector(proposal.rotation).norm();
      // Roots, so that a few wild pairs count for little.
      for (const double disagreement : Disagreements(symmetries, proposal, pairs))
        cost += std::sqrt(disagreement) / Count(pairs);
      if (cost < least) {
        least = cost;
        best = proposal;
      }
    }
  }
  best = Averaged(target, symmetries, best, pairs);
  const std::vector<double> disagreements = Disagreements(symmetries, best, pairs);
  return RelativeStart{.right_from_left = best,
                       .disagreement = Median(disagreements),
                       .least_disagreement = Quantile(disagreements, 1.0 / 3),
                       .pair_count = Count(pairs)};
}

int SequenceOffset(const Target& target, const std::vector<ViewPoses>& poses) {
  constexpr int kFewestPairs = 4;
  constexpr int kLargestOffset = 3;
  // Pairs that agree to about a degree are paired rightly.
  constexpr double kPairedRightly = 0.02;
  // An offset has to lower the disagreement by this factor.
  constexpr double kClearlyCloser = 3;
  const std::optional<RelativeStart> as_named = StartRelativePose(target, poses);
  if (!as_named || as_named->disagreement < kPairedRightly) return 0;
  int best = 0;
  double least = as_named->disagreement / kClearlyCloser;
  for (int offset = -kLargestOffset; offset <= kLargestOffset; ++offset) {
    std::vector<ViewPoses> shifted;
    for (int i = std::max(-offset, 0); i < Count(poses) - std::max(offset, 0); ++i)
      shifted.push_back({poses[i][kLeft], poses[i + offset][kRight]});
    if (offset == 0 || Count(SeenTwice(shifted)) < kFewestPairs) continue;
    const std::optional<RelativeStart> start = StartRelativePose(target, shifted);
    if (start && start->disagreement < least) {
      least = start->disagreement;
      best = offset;
    }
  }
  return best;
}

}  // namespace ghostboard
