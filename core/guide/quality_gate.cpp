#include "core/guide/quality_gate.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/base/numbers.h"
#include "core/base/text.h"

namespace ghostboard {
namespace {

/// Of the target's light parts. Clipping moves their edges.
constexpr double kMostClipped = 0.3;
/// Of the image's longer side, in a second.
constexpr double kMostSpeed = 0.02;
/// How far the target may move between the two exposures, on images of up to 2048 px.
constexpr double kMostSlipPx = 0.1;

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

}  // namespace

std::string FlawText(const Verdict& verdict) {
  switch (verdict.flaw) {
    case Flaw::kSaturated:
      return fmt::format("the {} image is overexposed", SideName(verdict.side));
    case Flaw::kBlurred:
      return fmt::format("the {} image is blurred", SideName(verdict.side));
    case Flaw::kMoving:
      return "the target is moving";
    case Flaw::kSkewed:
      return fmt::format("the target moves in the {} ms between the two exposures",
                         Figures(1000 * verdict.skew_s, 2));
    case Flaw::kNone:
      break;
  }
  return {};
}

std::string FlawRemedy(const Verdict& verdict) {
  switch (verdict.flaw) {
    case Flaw::kSaturated:
      return "Shorten the exposure or dim the light.";
    case Flaw::kBlurred:
      return "Hold the target where the lenses are focused.";
    case Flaw::kMoving:
      return "Hold it still.";
    case Flaw::kSkewed:
      return "Rest it on something.";
    case Flaw::kNone:
      break;
  }
  return {};
}

void QualityGate::Expect(const std::vector<ObservedPair>& pairs) {
  for (const int side : kSides) usual_blur_px_[side] = UsualBlurPx(pairs, side);
}

Verdict QualityGate::Judge(const Sighting& sighting) {
  const std::optional<Sighting> last = std::exchange(last_, sighting);
  // Frames further apart are slides, and tell nothing of a speed.
  constexpr double kLongestGapS = 0.6;
  const double gap_s = last ? sighting.time_s - last->time_s : 0;
  Verdict verdict{.skew_s = sighting.skew_s};
  const auto blame = [&](bool found, Flaw flaw, int side) {
    if (!found || (verdict.flaw != Flaw::kNone && verdict.flaw <= flaw)) return;
    verdict.flaw = flaw;
    verdict.side = side;
  };
  for (const int side : kSides) {
    const ViewQuality& quality = sighting.quality[side];
    const double motion_px =
        last ? MotionPx(last->detections[side].view, sighting.detections[side].view) : 0;
    const double speed_px_s = gap_s > 0 && gap_s < kLongestGapS ? motion_px / gap_s : 0;
    verdict.slip_px = std::max(verdict.slip_px, speed_px_s * (sighting.skew_s + gap_s / 20));
    const double slip = speed_px_s * sighting.skew_s /
                        (kMostSlipPx * std::max(1.0, sizes_[side].Longest() / 2048.0));
    const double speed = speed_px_s / (kMostSpeed * sizes_[side].Longest());
    blame(quality.clipped_share > kMostClipped, Flaw::kSaturated, side);
    blame(quality.blur_px > std::max(2.5, 0.1 * quality.spacing_px) ||
              IsUnusuallyBlurred(quality.blur_px, usual_blur_px_[side]),
          Flaw::kBlurred, side);
    blame(speed > 1, Flaw::kMoving, side);
    blame(slip > 1, Flaw::kSkewed, side);
    // Half as much blur again costs as much as a speed or a slip at its limit.
    verdict.cost += 2.5 * std::log(std::max(quality.blur_px, 0.1)) + speed + slip;
  }
  return verdict;
}

}  // namespace ghostboard
