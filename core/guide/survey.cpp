#include "core/guide/survey.h"

#include <algorithm>
#include <cmath>

#include "core/detect/target_consensus.h"
#include "core/guide/alignment.h"
#include "core/guide/capture_gate.h"
#include "core/plan/reach.h"

namespace ghostboard {
namespace {

constexpr int kMostGlimpses = 300;
constexpr int kCellsAcross = 32;
constexpr double kGlimpseEveryS = 0.25;

Seeing SeeingOf(const Sighting& sighting, const Verdict& verdict) {
  const bool whole = !sighting.IsPartial() && SeenByBoth({sighting.detections[kLeft].view,
                                                          sighting.detections[kRight].view});
  // Glare hides the points under it before it clips most of the target.
  constexpr double kSomeClipped = 0.05;
  if (verdict.flaw == Flaw::kSaturated || (!whole && verdict.clipped_share > kSomeClipped))
    return Seeing::kGlaring;
  return whole && !verdict.SpoilsImage() ? Seeing::kGood : Seeing::kPoor;
}

/// The depth at which a pixel's ray meets the target.
std::optional<double> DepthAtMm(const Camera& camera, const Pose& camera_from_target,
                                const Vector2d& pixel) {
  const std::optional<Vector3d> ray = Unproject(camera, pixel);
  if (!ray) return std::nullopt;
  const Vector3d normal = camera_from_target.rotation.col(2);
  return ray->z() * normal.dot(camera_from_target.translation) / normal.dot(*ray);
}

}  // namespace

std::optional<Pose> Survey::Glimpse::PoseIn(const Calibration& calibration) const {
  const Target& target = calibration.target;
  const std::optional<LiveFit> fit =
      FitLivePose(calibration.corrected, target,
                  {ViewOf(detections[kLeft], target), ViewOf(detections[kRight], target)});
  return fit ? std::optional(fit->left_from_target) : std::nullopt;
}

Survey::Survey(const Stereo<ImageSize>& sizes) : sizes_(sizes) {
  for (std::vector<Cell>& cells : cells_) cells.resize(std::size_t{kCellsAcross} * kCellsAcross);
}

bool Survey::IsNews(const Glimpse& glimpse) const {
  constexpr double kLeastMove = 0.008;  // Of the image.
  if (glimpses_.empty() || glimpses_.back().seeing != glimpse.seeing) return true;
  const Glimpse& last = glimpses_.back();
  return glimpse.time_s - last.time_s >= kGlimpseEveryS &&
         std::ranges::any_of(kSides, [&](int side) {
           const View& before = last.detections[side].view;
           const View& after = glimpse.detections[side].view;
           return !before.empty() && !after.empty() &&
                  ShiftPx(before, after) > kLeastMove * sizes_[side].Longest();
         });
}

void Survey::Keep(Glimpse glimpse) {
  glimpses_.push_back(std::move(glimpse));
  if (Count(glimpses_) <= kMostGlimpses) return;
  // The older half is thinned, so that a long run keeps something of all that it has seen.
  int index = 0;
  std::erase_if(glimpses_, [&](const Glimpse&) {
    ++index;
    return index < kMostGlimpses / 2 && index % 2 == 0;
  });
}

void Survey::Add(const Sighting& sighting, const Verdict& verdict, const Stereo<View>& expected) {
  if (sighting.camera_at_fault) return;
  if (sighting.detections[kLeft].view.empty() && sighting.detections[kRight].view.empty()) {
    // It was lost just beyond where it was last seen.
    if (last_ && last_->seeing == Seeing::kGood) {
      last_->seeing = Seeing::kPoor;
      Keep(*last_);
    }
    return;
  }
  Glimpse glimpse{.time_s = sighting.time_s,
                  .detections = {sighting.Anchored(kLeft), sighting.Anchored(kRight)},
                  .anchors = {},
                  .seeing = SeeingOf(sighting, verdict)};
  for (const int side : kSides) {
    glimpse.spacing_px = std::max(glimpse.spacing_px, sighting.quality[side].spacing_px);
    if (glimpse.seeing != Seeing::kGlaring) glimpse.anchors[side] = sighting.quality[side].anchors;
  }
  last_ = glimpse;
  if (!IsNews(glimpse)) return;
  moving_s_ += kGlimpseEveryS;
  const bool may_be_hidden = glimpse.seeing == Seeing::kPoor && !verdict.SpoilsImage();
  for (const int side : kSides) {
    const Detection& detection = sighting.detections[side];
    Tally(side, detection, may_be_hidden && detection.partial ? expected[side] : View());
  }
  Keep(std::move(glimpse));
}

void Survey::Tally(int side, const Detection& detection, const View& expected) {
  const auto cell = [&](const Vector2d& pixel) -> Cell& {
    const Eigen::Array2i at = (kCellsAcross * pixel.array() / sizes_[side].At(1, 1).array())
                                  .cast<int>()
                                  .max(0)
                                  .min(kCellsAcross - 1);
    return cells_[side][at.y() * kCellsAcross + at.x()];
  };
  for (const ImagePoint& point : detection.view) ++cell(point.pixel).found;
  for (const ImagePoint& point : expected) {
    if (std::ranges::count(detection.view, point.id, &ImagePoint::id) == 0)
      ++cell(point.pixel).missed;
  }
}

void Survey::AddBlindSpots(Visibility& visibility) const {
  for (const int side : kSides) {
    // No point is found at the very edge of an image.
    for (int row = 1; row + 1 < kCellsAcross; ++row) {
      for (int column = 1; column + 1 < kCellsAcross; ++column) {
        const Cell& cell = cells_[side][row * kCellsAcross + column];
        if (cell.found == 0 && cell.missed > 0) {
          visibility.AddBlindSpot(
              side, sizes_[side].At((column + 0.5) / kCellsAcross, (row + 0.5) / kCellsAcross));
        }
      }
    }
  }
}

void Survey::AddContact(Motion motion) {
  if (last_) contacts_.push_back({*last_, motion});
}

void Survey::WithdrawContacts(int count) {
  contacts_.resize(std::max(Count(contacts_) - count, 0));
}

void Survey::EndSweep() {
  for (Glimpse& glimpse : glimpses_) glimpse.swept = true;
}

std::optional<Pose> Survey::LastPose(const Calibration& calibration) const {
  return last_ ? last_->PoseIn(calibration) : std::nullopt;
}

KnownBench Survey::Known(const GuideOptions& options, const Calibration& calibration,
                         const Vector3d& specimen) const {
  const StereoRig& rig = calibration.corrected;
  const Matrix3d room = OperatorAxes(rig, specimen, options.orientations[kLeft]);
  const double view_mm = ViewLengthMm(rig, specimen);
  KnownBench bench{{calibration.target, room, view_mm}, {rig, calibration.target, view_mm}};
  Stereo<std::vector<BlurSample>> blurs;
  std::vector<double> spacings_px;
  for (int i = 0; i < Count(glimpses_); ++i) {
    const Glimpse& glimpse = glimpses_[i];
    if (i > 0 && glimpses_[i - 1].swept && !glimpse.swept) bench.space.EncloseVisits();
    const std::optional<Pose> pose = glimpse.PoseIn(calibration);
    if (!pose) continue;
    bench.space.AddVisit(*pose);
    bench.visibility.AddVisit(*pose, glimpse.seeing);
    spacings_px.push_back(glimpse.spacing_px);
    for (const int side : kSides) {
      for (const auto& [id, pixel, blur_px] : glimpse.anchors[side]) {
        if (const auto depth_mm =
                DepthAtMm(rig.cameras[side], rig.CameraFromLeft(side) * *pose, pixel))
          blurs[side].push_back({*depth_mm, blur_px});
      }
    }
  }
  if (!glimpses_.empty() && glimpses_.back().swept) bench.space.EncloseVisits();

  for (const auto& [at, motion] : contacts_) {
    const std::optional<Pose> pose = at.PoseIn(calibration);
    if (!pose) continue;
    Vector6d velocity = Vector6d::Zero();
    velocity.segment<3>(motion.IsRotation() ? 3 : 0) =
        motion.sign * MotionAxis(room, pose->rotation, motion.axis);
    bench.space.AddContact(*pose, velocity);
  }
  if (const std::optional<Clearance>& clearance = options.clearance) {
    bench.space.AddLimit(specimen - clearance->before_mm * room.col(2), -room.col(2));
    bench.space.AddLimit(specimen + clearance->behind_mm * room.col(2), room.col(2));
  }
  AddBlindSpots(bench.visibility);
  // A ghost keeps well short of what the gate refuses, as a hand misses its depth.
  constexpr double kShareOfMostBlur = 0.8;
  for (const int side : kSides) {
    if (spacings_px.empty()) break;
    bench.visibility.SetFocus(
        side, DepthOfField(blurs[side]),
        kShareOfMostBlur * MostBlurPx(Median(spacings_px), UsualBlurPx(calibration.pairs, side)));
  }
  return bench;
}

}  // namespace ghostboard
