#include "app/ui/guidance/feed_view.h"

#include <algorithm>

#include "app/ui/guidance/cue_arrows.h"
#include "core/geometry/field_of_view.h"
#include "core/geometry/pose_fit.h"
#include "core/plan/reach.h"

namespace ghostboard {
namespace {

/// Straight pieces to each edge of an outline, so that the lens can bend it.
constexpr int kPerEdge = 12;
constexpr int kNoEdge = -1;
constexpr Colour kGhostEdge{0.62F, 0.86F, 1.0F, 1};

/// The pixels of a closed outline. A point that the lens model does not reach has none.
using PixelLoop = std::vector<std::optional<Vector2d>>;

PixelLoop Projected(const Camera& camera, const Pose& camera_from_target,
                    const std::vector<Vector3d>& outline) {
  const double limit_rad = FieldOfView(camera).LimitRad();
  PixelLoop loop;
  for (const Vector3d& point : outline) {
    const Vector3d in_camera = camera_from_target * point;
    loop.push_back(AngleBetween(in_camera, Vector3d::UnitZ()) < limit_rad
                       ? std::optional(Project(camera, in_camera))
                       : std::nullopt);
  }
  return loop;
}

/// For when the cameras are not known yet.
PixelLoop FromView(const Target& target, const View& view, const std::vector<Vector3d>& outline) {
  const std::optional<Matrix3d> homography = ViewHomography(TargetPoints(target), view);
  if (!homography) return {};
  PixelLoop loop;
  for (const Vector3d& point : outline)
    loop.emplace_back((*homography * point.head<2>().homogeneous()).hnormalized());
  return loop;
}

/// Which edge of the outline is uppermost for the operator.
int TopEdge(const Matrix3d& room_from_target) {
  const std::array<double, 4> heights = {room_from_target(1, 1), -room_from_target(1, 0),
                                         -room_from_target(1, 1), room_from_target(1, 0)};
  return static_cast<int>(std::ranges::max_element(heights) - heights.begin());
}

void AddLoop(const PixelLoop& loop, int top_edge, const Colour& colour, float width,
             std::vector<Stroke>& strokes) {
  for (int i = 0; i < Count(loop); ++i) {
    const std::optional<Vector2d>& from = loop[i];
    const std::optional<Vector2d>& to = loop[(i + 1) % Count(loop)];
    if (from && to)
      strokes.push_back(
          StrokeBetween(*from, *to, colour, i / kPerEdge == top_edge ? 2.2F * width : width));
  }
}

void AddTethers(const PixelLoop& live, const PixelLoop& ghost, const Colour& colour, float width,
                std::vector<Stroke>& strokes) {
  for (int i = 0; i < std::min(Count(live), Count(ghost)); i += kPerEdge) {
    const std::optional<Vector2d>& from = live[i];
    const std::optional<Vector2d>& to = ghost[i];
    if (!from || !to) continue;
    strokes.push_back(StrokeBetween(*from, *to, colour, width));
    strokes.push_back(StrokeBetween(*to, *to, colour, 4 * width));
  }
}

/// A pin along the normal, with a head: two poses are tilted alike when their pins lie alike.
void AddPin(const Camera& camera, const Pose& camera_from_target, const Eigen::AlignedBox2d& pane,
            const Colour& colour, float width, std::vector<Stroke>& strokes) {
  const Vector3d foot(pane.center().x(), pane.center().y(), 0);
  const PixelLoop ends = Projected(camera, camera_from_target,
                                   {foot, foot - Vector3d(0, 0, 0.55 * pane.sizes().minCoeff())});
  if (!ends[0] || !ends[1]) return;
  strokes.push_back(StrokeBetween(*ends[0], *ends[1], colour, width));
  strokes.push_back(StrokeBetween(*ends[1], *ends[1], colour, 4.5F * width));
}

/// What stands for the target: its pattern, or just the middle of one that overfills the view.
Eigen::AlignedBox2d PaneOf(const GuideState& state) {
  constexpr double kMostOfView = 0.9;
  const Eigen::AlignedBox2d pattern = PatternBounds(state.target);
  if (!state.calibration) return pattern;
  const Calibration& calibration = *state.calibration;
  const double view_mm = ViewLengthMm(
      calibration.rig, calibration.pairs[0].left_from_target * TargetCentre(state.target));
  return pattern.sizes().maxCoeff() < kMostOfView * view_mm ? pattern
                                                            : RequiredBounds(state.target);
}

}  // namespace

void FeedView::Draw(const Theme& theme, const Snapshot& snapshot,
                    const std::vector<ImagePlace>& places) {
  const GuideState& state = snapshot.guide;
  const bool new_frames =
      std::exchange(uploaded_frame_, snapshot.frames_tracked) != snapshot.frames_tracked;
  const bool done = state.stage == Stage::kDone;
  for (const int side : Sides(Count(places))) {
    const Box& box = places[side].box;
    const std::string& fault = snapshot.camera_faults[side];
    if (new_frames) Upload(feeds_[side], snapshot.previews[side]);
    feeds_[side].Draw(places[side].GlViewport(), done || !fault.empty() ? kDimmedFeed : 1,
                      state.cue.kind == CueKind::kTooBright);
    if (!fault.empty()) {
      DrawLabel(theme, theme.body, box.At(0.5F, 0.5F), {0.5F, 0.5F}, palette::kNear, fault,
                0.9F * box.Width());
    } else if (!done) {
      const bool wanted = state.cameras[side];
      if (wanted || !state.ghost) DrawOverlay(theme, state, side, places);
      const bool seen = !wanted || !state.views[side].empty();
      const std::string name =
          CameraTitle(side, Count(places)) + (snapshot.still                   ? ", last pair"
                                              : wanted && state.IsBehind(side) ? ", from behind"
                                                                               : "");
      DrawLabel(theme, seen ? theme.small : theme.body, box.Inset(theme.Px(12)).At(0, 0), {0, 0},
                seen ? palette::kMuted : palette::kNear, seen ? name : name + ": target not seen",
                box.Width() - theme.Px(24));
    }
  }
}

void FeedView::DrawOverlay(const Theme& theme, const GuideState& state, int side,
                           const std::vector<ImagePlace>& places) {
  const Viewport viewport = places[side].GlViewport();
  const Eigen::AlignedBox2d pane = PaneOf(state);
  const std::vector<Vector3d> outline = Outline(pane, kPerEdge);
  const View& view = state.views[side];
  // The outline is green only when the cue says so too.
  constexpr double kJustOff = 1.01;
  const Colour colour = state.cue.IsInPlace() ? palette::kAligned
                        : state.misalignment
                            ? AlignmentColour(std::max(*state.misalignment, kJustOff))
                            : palette::kText;
  const float width = theme.Px(6);
  std::vector<Stroke> strokes;

  // Without a ghost there may be no calibration either. Any lens serves to place an arrow.
  Camera camera = IdealCamera(viewport.image, LensModel::kRadial1, 1.5 * viewport.image.Longest());
  Matrix3d camera_from_room = viewport.orientation.CameraFromUpright();
  std::optional<Pose> camera_from_target;
  if (state.ghost) {
    camera = state.calibration->corrected.cameras[side];
    const Pose camera_from_left = state.calibration->corrected.camera_from_rig[side];
    camera_from_room = camera_from_left.rotation * places[kLeft].orientation.CameraFromUpright();
    const auto as_seen = [&](const Pose& left_from_target) {
      const Pose pose = camera_from_left * left_from_target;
      return WithFrontTo(pose.translation, state.target, pose);
    };
    const Pose ghost = as_seen(*state.ghost);
    ghost_.DrawGhost(viewport, camera, pane, ghost,
                     {.nearer = {0.35F, 0.72F, 1.0F, 0.80F},
                      .farther = {0.03F, 0.16F, 0.70F, 0.66F},
                      .sides = Faded(palette::kGhost, 0.6F)});
    const PixelLoop ghost_loop = Projected(camera, ghost, outline);
    const int top_edge = TopEdge(camera_from_room.transpose() * ghost.rotation);
    AddLoop(ghost_loop, top_edge, kGhostEdge, 1.3F * width, strokes);
    AddPin(camera, ghost, pane, kGhostEdge, 1.5F * width, strokes);
    if (state.live) {
      camera_from_target = as_seen(*state.live);
      const PixelLoop live_loop = Projected(camera, *camera_from_target, outline);
      AddLoop(live_loop, top_edge, colour, view.empty() ? width / 2 : width, strokes);
      AddTethers(live_loop, ghost_loop, colour, 0.7F * width, strokes);
      AddPin(camera, *camera_from_target, pane, colour, width, strokes);
    }
  } else if (!view.empty()) {
    AddLoop(FromView(state.target, view, outline), kNoEdge, colour, width, strokes);
    if (const std::optional<PoseFit> fit = FitViewPose(camera, TargetPoints(state.target), view))
      camera_from_target = fit->pose;
  }
  strokes_.Draw(viewport, strokes, theme.Px(1.5F));

  if (const std::optional<Motion> motion = MotionOf(state.cue.kind, state.standing);
      motion && camera_from_target) {
    ghost_.DrawSolid(viewport, camera,
                     CueArrows(*motion, state.target, *camera_from_target, camera_from_room,
                               state.ghost && state.IsBehind(side)),
                     palette::kArrow);
  }
}

}  // namespace ghostboard
