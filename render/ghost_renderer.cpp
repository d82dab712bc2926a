#include "render/ghost_renderer.h"

#include <glm/gtc/type_ptr.hpp>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/geometry/correction_field.h"
#include "core/geometry/field_of_view.h"
#include "shaders.h"

namespace ghostboard {
namespace {

/// Of the ghost's slab, over its diagonal.
constexpr double kSlabThickness = 0.06;
/// The depth buffer's range, over the distance of what is drawn.
constexpr double kFarOverRange = 20;
/// Nearness runs from -0.5 to 0.5 between the ghost's two colours, and changes by this much over a
/// depth of its diagonal. A tilt of 30° then spans both colours.
constexpr double kNearnessPerDiagonal = 3;

VertexArray MeshArray() { return {{3, 3}, VertexArray::Step::kPerVertex}; }

/// While it lives, a program draws through the lens, clipped at the lens model's fold.
class ThroughLens {
 public:
  ThroughLens(const Program& program, const Viewport& viewport, const Camera& camera,
              const Pose& camera_from_model, double range_mm) {
    Eigen::Matrix4f matrix = Eigen::Matrix4f::Identity();
    matrix.topLeftCorner<3, 3>() = camera_from_model.rotation.cast<float>();
    matrix.topRightCorner<3, 1>() = camera_from_model.translation.cast<float>();
    const Eigen::Matrix<float, kIntrinsicCount, 1> intrinsics = camera.Parameters().cast<float>();
    viewport.Activate();
    program.Use();
    program.Set("camera_from_model", glm::make_mat4(matrix.data()));
    program.Set("clip_from_pixel", viewport.ClipFromPixel());
    program.Set("pinhole", glm::make_vec4(intrinsics.data()));
    program.Set("distortion", std::span(intrinsics.data() + kPinholeCount, kDistortionCount));
    std::array<float, std::size_t{2} * kFieldTerms> field{};
    std::transform(camera.field.data(), camera.field.data() + camera.field.size(), field.begin(),
                   [](double term) { return static_cast<float>(term); });
    program.Set("field", field);
    program.Set("image_size", glm::vec2(camera.size.width, camera.size.height));
    program.Set("skew", static_cast<float>(camera.skew));
    program.Set("fisheye", camera.lens == LensModel::kFisheye);
    program.Set("limit_cosine", static_cast<float>(std::cos(FieldOfView(camera).LimitRad())));
    program.Set("far_mm", static_cast<float>(kFarOverRange * range_mm));
    glEnable(GL_CLIP_DISTANCE0);
  }
  ThroughLens(const ThroughLens&) = delete;
  ThroughLens& operator=(const ThroughLens&) = delete;
  ~ThroughLens() {
    glDisable(GL_CLIP_DISTANCE0);
    glDisable(GL_DEPTH_TEST);
  }
};

}  // namespace

GhostRenderer::GhostRenderer()
    : face_program_({shaders::kLensGlsl, shaders::kGhostVert}, {shaders::kGhostFrag}),
      solid_program_({shaders::kLensGlsl, shaders::kSolidVert}, {shaders::kSolidFrag}),
      face_(MeshArray()),
      sides_(MeshArray()),
      scratch_(MeshArray()) {}

void GhostRenderer::DrawGhost(const Viewport& viewport, const Camera& camera,
                              const Eigen::AlignedBox2d& pane, const Pose& camera_from_target,
                              const GhostStyle& style) {
  const double size_mm = pane.diagonal().norm();
  if (pane.min() != loaded_.min() || pane.max() != loaded_.max()) {
    loaded_ = pane;
    face_.Upload<MeshVertex>(FaceMesh(pane));
    sides_.Upload<MeshVertex>(SidesMesh(pane, kSlabThickness * size_mm));
  }
  const double range_mm = camera_from_target.translation.norm();
  // From back to front, as translucent things must be.
  {
    const ThroughLens lens(solid_program_, viewport, camera, camera_from_target, range_mm);
    solid_program_.Set("tint", style.sides);
    sides_.DrawTriangles();
  }
  // nearness = slope . (point - centre), with the slope against the line of sight.
  const Vector3d centre(pane.center().x(), pane.center().y(), 0);
  const Vector3d slope = -kNearnessPerDiagonal / size_mm * camera_from_target.rotation.transpose() *
                         (camera_from_target * centre).normalized();
  const ThroughLens lens(face_program_, viewport, camera, camera_from_target, range_mm);
  face_program_.Set("nearness_plane", glm::vec4(slope.x(), slope.y(), 0, -slope.dot(centre)));
  face_program_.Set("near_colour", style.nearer);
  face_program_.Set("far_colour", style.farther);
  face_.DrawTriangles();
}

void GhostRenderer::DrawSolid(const Viewport& viewport, const Camera& camera, const Mesh& mesh,
                              const Colour& colour) {
  if (mesh.empty()) return;
  scratch_.Upload(std::span(mesh));
  const ThroughLens lens(solid_program_, viewport, camera, {}, glm::length(mesh[0].position));
  glEnable(GL_DEPTH_TEST);
  solid_program_.Set("tint", colour);
  scratch_.DrawTriangles();
}

}  // namespace ghostboard
