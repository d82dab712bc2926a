#include "core/guide/survey.h"

#include <algorithm>
#include <cmath>

#include "core/detect/target_consensus.h"
#include "core/guide/alignment.h"
#include "core/guide/capture_gate.h"
#include "core/plan/reach.h"
#include "core/plan/travel.h"

namespace ghostboard {
namespace {

constexpr int kMostGlimpses = 300;
constexpr int kCellsAcross = 32;
constexpr double kGlimpseEveryS = 0.25;

Seeing SeeingOf(bool whole, const Verdict& verdict) {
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
  PerCamera<View> views;
  for (const int side : Sides(Count(detections))) views[side] = ViewOf(detections[side], target);
  const std::optional<LiveFit> fit = FitLivePose(calibration.corrected, target, views);
  return fit ? std::optional(WithFrontTo(Vector3d::UnitZ(), target, fit->left_from_target))
             : std::nullopt;
}

Survey::Survey(std::vector<ImageSize> sizes)
    : sizes_(std::move(sizes)),
      cells_(sizes_.size(), std::vector<Cell>(std::size_t{kCellsAcross} * kCellsAcross)) {}

Survey::Glimpse Survey::GlimpseOf(const Sighting& sighting, std::optional<Seeing> seeing) const {
  Glimpse glimpse{.time_s = sighting.time_s, .detections = {}, .seeing = seeing};
  for (const int side : Sides(Count(sizes_))) {
    glimpse.detections.push_back(sighting.Anchored(side));
    glimpse.spacing_px = std::max(glimpse.spacing_px, sighting.quality[side].spacing_px);
    if (seeing != Seeing::kGlaring) glimpse.anchors[side] = sighting.quality[side].anchors;
  }
  return glimpse;
}

bool Survey::HasMoved(const Glimpse& glimpse) const {
  constexpr double kLeastMove = 0.008;  // Of the image.
  if (glimpses_.empty()) return true;
  const Glimpse& last = glimpses_.back();
  return glimpse.time_s - last.time_s >= kGlimpseEveryS &&
         std::ranges::any_of(Sides(Count(sizes_)), [&](int side) {
           const View& before = last.detections[side].view;
           const View& after = glimpse.detections[side].view;
           return !before.empty() && !after.empty() &&
                  ShiftPx(before, after) > kLeastMove * sizes_[side].Longest();
         });
}

void Survey::Keep(Glimpse glimpse) {
  glimpses_.push_back(std::move(glimpse));
  if (std::ranges::count(glimpses_, false, &Glimpse::swept) <= kMostGlimpses) return;
  // The older half is thinned, so that a long run keeps something of all that it has seen.
  int index = 0;
  std::erase_if(glimpses_, [&](const Glimpse& old) {
    return !old.swept && ++index < kMostGlimpses / 2 && index % 2 == 0;
  });
}

void Survey::Add(const Sighting& sighting, const Verdict& verdict, const PerCamera<View>& missing) {
  if (sighting.camera_at_fault) return;
  if (sighting.Seers().none()) {
    // It was lost just beyond where it was last seen.
    if (last_ && last_->seeing == Seeing::kGood &&
        sighting.time_s - last_->time_s >= kGlimpseEveryS) {
      last_->seeing = Seeing::kPoor;
      Keep(*last_);
    }
    return;
  }
  Glimpse glimpse =
      GlimpseOf(sighting, SeeingOf(AreEnough(sighting.Whole(), Count(sizes_)), verdict));
  last_ = glimpse;
  const bool moved = HasMoved(glimpse);
  if (!moved && (glimpses_.back().seeing == glimpse.seeing ||
                 glimpse.time_s - glimpses_.back().time_s < kGlimpseEveryS / 2))
    return;
  moves_ += moved ? 1 : 0;
  const bool may_be_hidden = glimpse.seeing == Seeing::kPoor && !verdict.SpoilsImage();
  for (const int side : Sides(Count(sizes_))) {
    const Detection& detection = sighting.detections[side];
    Tally(side, detection, may_be_hidden && detection.partial ? missing[side] : View());
  }
  Keep(std::move(glimpse));
}

void Survey::AddPhotograph(const Sighting& sighting) {
  if (!AreEnough(sighting.Seers(), Count(sizes_))) return;
  Glimpse glimpse = GlimpseOf(sighting, std::nullopt);
  glimpse.time_s = last_ ? last_->time_s : 0;
  Keep(std::move(glimpse));
}

void Survey::Tally(int side, const Detection& detection, const View& missing) {
  const auto cell = [&](const Vector2d& pixel) -> Cell& {
    const Eigen::Array2i at = (kCellsAcross * pixel.array() / sizes_[side].At(1, 1).array())
                                  .cast<int>()
                                  .max(0)
                                  .min(kCellsAcross - 1);
    return cells_[side][at.y() * kCellsAcross + at.x()];
  };
  for (const ImagePoint& point : detection.view) ++cell(point.pixel).found;
  for (const ImagePoint& point : missing) ++cell(point.pixel).missed;
}

/// What hides some cells goes on beyond them. So a cell where no point has been is taken to be like
/// the nearest where one has.
void Survey::AddBlindSpots(Visibility& visibility) const {
  constexpr int kFewestHidden = 3;
  constexpr int kShadowCells = 12;
  for (const int side : Sides(Count(sizes_))) {
    std::vector<Eigen::Vector2i> clear;
    std::vector<Eigen::Vector2i> hidden;
    std::vector<Eigen::Vector2i> unknown;
    // No point is found at the very edge of an image.
    for (int row = 1; row + 1 < kCellsAcross; ++row) {
      for (int column = 1; column + 1 < kCellsAcross; ++column) {
        const Cell& cell = cells_[side][row * kCellsAcross + column];
        (cell.found > 0 ? clear : cell.missed > 0 ? hidden : unknown).emplace_back(column, row);
      }
    }
    if (Count(hidden) < kFewestHidden) continue;
    std::erase_if(unknown, [&](const Eigen::Vector2i& at) {
      const auto nearest = [&](const std::vector<Eigen::Vector2i>& cells) {
        int least = kShadowCells * kShadowCells;
        for (const Eigen::Vector2i& cell : cells)
          least = std::min(least, (cell - at).squaredNorm());
        return least;
      };
      return nearest(hidden) >= nearest(clear);
    });
    hidden.insert(hidden.end(), unknown.begin(), unknown.end());
    for (const Eigen::Vector2i& at : hidden) {
      visibility.AddBlindSpot(
          side, sizes_[side].At((at.x() + 0.5) / kCellsAcross, (at.y() + 0.5) / kCellsAcross));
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

bool Survey::HasSwept() const {
  constexpr double kShortestSweepS = 3;
  return moves_ * kGlimpseEveryS >= kShortestSweepS;
}

void Survey::ForgetImages() {
  for (Glimpse& glimpse : glimpses_) {
    glimpse.anchors = {};
    glimpse.seeing.reset();
  }
  for (std::vector<Cell>& cells : cells_) std::ranges::fill(cells, Cell());
}

double Survey::Pace(const Calibration& calibration) const {
  constexpr int kRecent = 30;
  std::vector<double> paces;
  std::optional<Pose> before;
  for (int i = std::max(Count(glimpses_) - kRecent, 0); i < Count(glimpses_); ++i) {
    const std::optional<Pose> pose = glimpses_[i].PoseIn(calibration);
    if (pose && before && glimpses_[i].time_s > glimpses_[i - 1].time_s) {
      const Travel travel(calibration, *before);
      paces.push_back((travel.PlaceOf(*pose) - travel.PlaceOf(*before)).lpNorm<1>() /
                      (glimpses_[i].time_s - glimpses_[i - 1].time_s));
    }
    before = pose;
  }
  return paces.empty() ? 1 : Median(std::move(paces));
}

std::optional<Pose> Survey::LastPose(const Calibration& calibration) const {
  return last_ ? last_->PoseIn(calibration) : std::nullopt;
}

KnownBench Survey::Known(const GuideOptions& options, const Calibration& calibration,
                         const Vector3d& specimen) const {
  const Rig& rig = calibration.corrected;
  const Matrix3d room = OperatorAxes(rig, specimen, options.orientations[kLeft]);
  const double view_mm = ViewLengthMm(rig, specimen);
  KnownBench bench{{calibration.target, room, view_mm}, {rig, calibration.target, view_mm}};
  PerCamera<std::vector<BlurSample>> blurs;
  std::vector<double> spacings_px;
  for (int i = 0; i < Count(glimpses_); ++i) {
    const Glimpse& glimpse = glimpses_[i];
    if (i > 0 && glimpses_[i - 1].swept && !glimpse.swept)
      bench.space.EncloseVisits(FreeSpace::Front::kClosed);
    const std::optional<Pose> pose = glimpse.PoseIn(calibration);
    if (!pose) continue;
    bench.space.AddVisit(*pose);
    if (glimpse.seeing) bench.visibility.AddVisit(*pose, *glimpse.seeing);
    spacings_px.push_back(glimpse.spacing_px);
    for (const int side : Sides(Count(sizes_))) {
      for (const auto& [id, pixel, blur_px] : glimpse.anchors[side]) {
        if (const auto depth_mm =
                DepthAtMm(rig.cameras[side], rig.camera_from_rig[side] * *pose, pixel))
          blurs[side].push_back({*depth_mm, blur_px});
      }
    }
  }
  if (!glimpses_.empty() && glimpses_.back().swept)
    bench.space.EncloseVisits(FreeSpace::Front::kClosed);

  for (const auto& [at, motion] : contacts_) {
    const std::optional<Pose> pose = at.PoseIn(calibration);
    if (!pose) continue;
    Vector6d velocity = Vector6d::Zero();
    velocity.segment<3>(motion.IsRotation() ? 3 : 0) =
        motion.sign * MotionAxis(room, pose->rotation, motion.axis);
    bench.space.AddContact(*pose, velocity);
  }
  // At a crowded bench, finding every obstacle by touch would take longer than the room is worth,
  // once the pairs cover enough.
  constexpr int kCrowded = 3;
  if (Count(contacts_) >= kCrowded && std::ranges::none_of(calibration.findings, WantsPairs)) {
    bench.space.CloseWalls(calibration.pairs[0].left_from_target);
    bench.space.EncloseVisits(FreeSpace::Front::kOpen);
  }
  if (const std::optional<Clearance>& clearance = options.clearance) {
    bench.space.AddLimit(specimen - clearance->before_mm * room.col(2), -room.col(2));
    bench.space.AddLimit(specimen + clearance->behind_mm * room.col(2), room.col(2));
  }
  AddBlindSpots(bench.visibility);
  // A ghost keeps well short of what the gate refuses, as a hand misses its depth.
  constexpr double kShareOfMostBlur = 0.8;
  for (const int side : Sides(Count(sizes_))) {
    if (spacings_px.empty()) break;
    const double usual_px = UsualBlurPx(calibration.pairs, side);
    bench.visibility.SetFocus(
        side, DepthOfField(blurs[side]),
        std::max(kShareOfMostBlur * MostBlurPx(Median(spacings_px), usual_px), usual_px));
  }
  return bench;
}

}  // namespace ghostboard
