#pragma once

#include <glm/vec3.hpp>

#include <span>
#include <vector>

#include "core/geometry/pose.h"

// Triangles small enough that a lens can bend them vertex by vertex.

namespace ghostboard {

struct MeshVertex {
  glm::vec3 position;
  glm::vec3 normal;
};

/// Three vertices to a triangle.
using Mesh = std::vector<MeshVertex>;

/// A box's face in the plane z = 0.
Mesh FaceMesh(const Eigen::AlignedBox2d& box);

/// The four sides of the slab that reaches `thickness` behind that face.
Mesh SidesMesh(const Eigen::AlignedBox2d& box, double thickness);

/// Adds a round shaft along the path, with a cone beyond its last point.
void AddArrow(std::span<const Vector3d> path, double radius, Mesh& mesh);

}  // namespace ghostboard
