#include "app/ui/guidance/rig_view.h"

#include "core/geometry/common_view.h"
#include "core/guide/alignment.h"

namespace ghostboard {
namespace {

using Quad = std::array<Vector3d, 4>;

Quad Corners(const Eigen::AlignedBox2d& box, const Pose& pose) {
  const std::vector<Vector3d> outline = Outline(box, 1);
  return {pose * outline[0], pose * outline[1], pose * outline[2], pose * outline[3]};
}

/// Draws points of the left camera's frame, in parallel projection.
struct Sketch {
  Eigen::Matrix<double, 2, 3> projection;
  Vector2d offset = Vector2d::Zero();
  float width = 1;

  [[nodiscard]] ImVec2 At(const Vector3d& point) const {
    const Eigen::Vector2f at = (projection * point + offset).cast<float>();
    return {at.x(), at.y()};
  }
  void Line(const Vector3d& from, const Vector3d& to, const Colour& colour,
            float weight = 1) const {
    ImGui::GetBackgroundDrawList()->AddLine(At(from), At(to), Packed(colour), weight * width);
  }
  void Face(const Quad& quad, const Colour& colour, float fill, float weight = 1) const {
    ImGui::GetBackgroundDrawList()->AddQuadFilled(At(quad[0]), At(quad[1]), At(quad[2]),
                                                  At(quad[3]), Packed(Faded(colour, fill)));
    for (int i = 0; i < 4; ++i) Line(quad[i], quad[(i + 1) % 4], colour, weight);
  }
};

}  // namespace

void RigView::Study(const Calibration& calibration, Orientation left) {
  constexpr int kGrid = 12;
  // Of a frustum, over the distance to the middle of the volume.
  constexpr double kFrustumLength = 1.2;
  const Rig& rig = calibration.rig;
  const Interval& depth_mm = calibration.volume.depth_mm;
  Vector3d middle = Vector3d::Zero();
  for (const int face : {0, 1}) {
    Eigen::AlignedBox2d view;
    for (const Vector3d& point :
         CommonViewAtDepth(rig, depth_mm.At(face), kGrid, calibration.volume.region))
      view.extend(point.head<2>());
    if (view.isEmpty()) view.extend(Vector2d::Zero());
    const Pose face_pose{Matrix3d::Identity(), {0, 0, depth_mm.At(face)}};
    volume_[face] = Corners(view, face_pose);
    middle += (volume_[face][0] + volume_[face][2]) / 4;
  }
  room_from_left_ = OperatorAxes(rig, middle, left).transpose();
  for (const int side : calibration.rig.Sides()) {
    const Camera& camera = rig.cameras[side];
    const Quad pixels = Corners({Vector2d::Zero(), camera.size.At(1, 1)}, {});
    for (int i = 0; i < 4; ++i) {
      const Vector3d ray((pixels[i].x() - camera.cx) / camera.fx,
                         (pixels[i].y() - camera.cy) / camera.fy, 1);
      far_corners_[side][i] =
          rig.camera_from_rig[side].Inverse() *
          (kFrustumLength * (middle - rig.Position(side)).norm() * ray.normalized());
    }
  }
}

void RigView::Draw(const Theme& theme, const Box& box, const GuideState& state, Orientation left) {
  const Box inside = DrawPlate(theme, box, "The rig from above");
  if (!state.calibration) {
    DrawWrapped(theme.small, inside.At(0, 0), palette::kMuted,
                state.camera_count > 2 ? "It appears once every camera has seen the target."
                                       : "It appears after the first " + state.Noun() + ".",
                inside.Width());
    return;
  }
  const Calibration& calibration = *state.calibration;
  if (std::exchange(studied_, state.calibration) != state.calibration) Study(calibration, left);

  // A wide panel has the rig lying across it.
  const bool wide = inside.Width() > 2 * inside.Height();
  const double yaw_deg = (state.standing == Standing::kFacingCameras ? 180 : 0) + (wide ? 62 : 10);
  const double pitch_deg = wide ? 28 : 48;
  Sketch sketch{.projection = (RotationFromVector({Radians(pitch_deg), 0, 0}) *
                               RotationFromVector({0, Radians(yaw_deg), 0}) * room_from_left_)
                                  .topRows<2>()};
  Eigen::AlignedBox2d bounds;
  for (const int side : calibration.rig.Sides()) {
    bounds.extend(sketch.projection * calibration.rig.Position(side));
    for (const Vector3d& corner : far_corners_[side]) bounds.extend(sketch.projection * corner);
  }
  const Box room = inside.Inset(theme.Px(10));
  const double scale =
      Vector2d(room.Width(), room.Height()).cwiseQuotient(bounds.sizes()).minCoeff();
  sketch = {.projection = scale * sketch.projection,
            .offset = Vector2d(room.At(0.5F, 0).x, room.At(0, 0.5F).y) - scale * bounds.center(),
            .width = theme.Px(1.5F)};

  ImDrawList& list = *ImGui::GetBackgroundDrawList();
  list.PushClipRect(inside.At(0, 0), box.At(1, 1));
  for (const int side : calibration.rig.Sides()) {
    sketch.Face(far_corners_[side], palette::kLine, 0);
    for (const Vector3d& corner : far_corners_[side])
      sketch.Line(calibration.rig.Position(side), corner, palette::kLine);
  }
  for (const Quad& face : volume_) sketch.Face(face, Faded(palette::kMuted, 0.6F), 0.05F);
  for (int i = 0; i < 4; ++i)
    sketch.Line(volume_[0][i], volume_[1][i], Faded(palette::kMuted, 0.6F));
  const Eigen::AlignedBox2d plate = PatternBounds(calibration.target);
  for (const PairResult& pair : calibration.pairs)
    sketch.Face(Corners(plate, pair.left_from_target), Faded(palette::kAligned, 0.5F), 0.1F);
  if (state.ghost) sketch.Face(Corners(plate, *state.ghost), palette::kGhost, 0.55F, 2);
  if (state.live) sketch.Face(Corners(plate, *state.live), palette::kText, 0.85F, 2);
  for (const int side : calibration.rig.Sides()) {
    const ImVec2 at = sketch.At(calibration.rig.Position(side));
    list.AddCircleFilled(at, theme.Px(15), Packed(palette::kMuted), 24);
    DrawAligned(theme.small, at, {0.5F, 0.5F}, palette::kBackground,
                state.camera_count != 2 ? std::to_string(side)
                : side == kLeft         ? "L"
                                        : "R");
  }
  list.PopClipRect();
}

}  // namespace ghostboard
