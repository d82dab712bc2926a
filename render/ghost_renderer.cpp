#include "render/ghost_renderer.h"

#include <glm/gtc/type_ptr.hpp>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/geometry/correction_field.h"
#include "core/geometry/field_of_view.h"
#include "core/target/pattern.h"
#include "shaders.h"

namespace ghostboard {
namespace {

VertexArray MeshArray() { return {{3, 3}, VertexArray::Step::kPerVertex}; }

Mesh PinMesh(const Target& target) {
  const double size_mm = PatternBounds(target).diagonal().norm();
  Mesh mesh;
  AddArrow(std::array<Vector3d, 2>{TargetCentre(target),
                                   TargetCentre(target) - Vector3d(0, 0, 0.2 * size_mm)},
           0.006 * size_mm, mesh);
  return mesh;
}

void UploadInkDistance(const Target& target, const GlObject& texture) {
  const Pattern pattern(target);
  const Eigen::AlignedBox2d bounds = PatternBounds(target);
  const double texel_mm = std::max(target.pitch_mm / 64, bounds.sizes().maxCoeff() / 2048);
  const Eigen::Vector2i size = (bounds.sizes() / texel_mm).array().round().cast<int>();
  std::vector<float> distances;
  for (int row = 0; row < size.y(); ++row) {
    for (int column = 0; column < size.x(); ++column) {
      const Vector2d share = Vector2d(column + 0.5, row + 0.5).cwiseQuotient(size.cast<double>());
      distances.push_back(static_cast<float>(
          pattern.InkDistance(bounds.min() + bounds.sizes().cwiseProduct(share)) / texel_mm));
    }
  }
  BindSmoothTexture(texture);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_R32F, size.x(), size.y(), 0, GL_RED, GL_FLOAT,
               distances.data());
}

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
    program.Set("far_mm", static_cast<float>(20 * range_mm));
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
      pin_(MeshArray()),
      scratch_(MeshArray()) {}

void GhostRenderer::Load(const Target& target) {
  loaded_ = target;
  const Eigen::AlignedBox2d bounds = PatternBounds(target);
  face_.Upload<MeshVertex>(FaceMesh(bounds));
  sides_.Upload<MeshVertex>(SidesMesh(bounds, 0.04 * bounds.diagonal().norm()));
  pin_.Upload<MeshVertex>(PinMesh(target));
  UploadInkDistance(target, ink_distance_);
}

void GhostRenderer::DrawGhost(const Viewport& viewport, const Camera& camera, const Target& target,
                              const Pose& camera_from_target, const GhostStyle& style) {
  if (target != loaded_) Load(target);
  const Eigen::AlignedBox2d bounds = PatternBounds(target);
  const double range_mm = camera_from_target.translation.norm();
  // From back to front, as translucent things must be.
  {
    const ThroughLens lens(solid_program_, viewport, camera, camera_from_target, range_mm);
    solid_program_.Set("tint", style.sides);
    sides_.DrawTriangles();
  }
  {
    const ThroughLens lens(face_program_, viewport, camera, camera_from_target, range_mm);
    face_program_.Set("bounds_mm", glm::vec4(bounds.min().x(), bounds.min().y(), bounds.sizes().x(),
                                             bounds.sizes().y()));
    face_program_.Set("ink_colour", style.ink);
    face_program_.Set("paper_colour", style.paper);
    BindSmoothTexture(ink_distance_);
    face_.DrawTriangles();
  }
  const ThroughLens lens(solid_program_, viewport, camera, camera_from_target, range_mm);
  glEnable(GL_DEPTH_TEST);
  solid_program_.Set("tint", style.pin);
  pin_.DrawTriangles();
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
