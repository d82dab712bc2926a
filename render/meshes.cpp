#include "render/meshes.h"

#include <cmath>

#include "core/base/numbers.h"
#include "core/target/target.h"

namespace ghostboard {
namespace {

/// With this many pieces to an edge, the chord of a fisheye's bend is off by under a tenth of a
/// pixel.
constexpr int kPieces = 48;

MeshVertex Vertex(const Vector3d& position, const Vector3d& normal) {
  return {.position = glm::vec3(position.x(), position.y(), position.z()),
          .normal = glm::vec3(normal.x(), normal.y(), normal.z())};
}

/// Two triangles for each cell of a grid of vertices.
template <typename VertexAt>
void AddGrid(int columns, int rows, const VertexAt& vertex_at, Mesh& mesh) {
  constexpr std::array<std::array<int, 2>, 6> kCorners = {
      {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}}};
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      for (const auto& [across, down] : kCorners)
        mesh.push_back(vertex_at(column + across, row + down));
    }
  }
}

}  // namespace

Mesh FaceMesh(const Eigen::AlignedBox2d& box) {
  Mesh mesh;
  AddGrid(
      kPieces, kPieces,
      [&](int column, int row) {
        const Vector2d point =
            box.min() + box.sizes().cwiseProduct(Vector2d(column, row)) / kPieces;
        return Vertex({point.x(), point.y(), 0}, -Vector3d::UnitZ());
      },
      mesh);
  return mesh;
}

Mesh SidesMesh(const Eigen::AlignedBox2d& box, double thickness) {
  const std::vector<Vector3d> corners = Outline(box, 1);
  Mesh mesh;
  for (int edge = 0; edge < 4; ++edge) {
    const Vector3d along = corners[(edge + 1) % 4] - corners[edge];
    AddGrid(
        kPieces, 1,
        [&](int piece, int behind) {
          return Vertex(
              corners[edge] + along * piece / kPieces + Vector3d(0, 0, behind * thickness),
              along.cross(Vector3d::UnitZ()).normalized());
        },
        mesh);
  }
  return mesh;
}

void AddArrow(std::span<const Vector3d> path, double radius, Mesh& mesh) {
  struct Ring {
    Vector3d centre;
    Vector3d along;
    double radius;
    double lean;  ///< Of its normals, towards `along`.
  };
  const auto direction = [&](int i) -> Vector3d {
    return (path[std::min(i + 1, Count(path) - 1)] - path[std::max(i - 1, 0)]).normalized();
  };
  // The head's size, in radii of the shaft.
  constexpr double kHeadRadius = 2.4;
  constexpr double kHeadLength = 5;
  // The leans of a flat face that looks back, and of the cone.
  constexpr double kBackLean = -10;
  constexpr double kConeLean = 0.5;
  std::vector<Ring> rings = {
      {.centre = path[0], .along = direction(0), .radius = 0, .lean = kBackLean}};
  for (int i = 0; i < Count(path); ++i)
    rings.push_back({.centre = path[i], .along = direction(i), .radius = radius, .lean = 0});
  const Vector3d ahead = rings.back().along;
  for (const double lean : {kBackLean, kConeLean})
    rings.push_back(
        {.centre = path.back(), .along = ahead, .radius = kHeadRadius * radius, .lean = lean});
  rings.push_back({.centre = path.back() + kHeadLength * radius * ahead,
                   .along = ahead,
                   .radius = 0,
                   .lean = kConeLean});

  // One sideways direction is carried along the path, so that the rings do not twist.
  std::vector<Vector3d> sideways;
  for (const Ring& ring : rings) {
    const Vector3d last = sideways.empty() ? ring.along.unitOrthogonal() : sideways.back();
    sideways.push_back((last - last.dot(ring.along) * ring.along).normalized());
  }
  constexpr int kRound = 16;
  AddGrid(
      kRound, Count(rings) - 1,
      [&](int step, int index) {
        const Ring& ring = rings[index];
        const double angle = 2 * kPi * step / kRound;
        const Vector3d out =
            std::cos(angle) * sideways[index] + std::sin(angle) * ring.along.cross(sideways[index]);
        return Vertex(ring.centre + ring.radius * out, (out + ring.lean * ring.along).normalized());
      },
      mesh);
}

}  // namespace ghostboard
