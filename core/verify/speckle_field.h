#pragma once

#include <optional>
#include <vector>

#include "core/geometry/camera.h"
#include "core/verify/seeds.h"

namespace ghostboard {

/// An image, ready to be matched.
struct SpeckleImage {
  /// Of any depth, grey or colour.
  SpeckleImage(const cv::Mat& image, const Rig& rig, int side);

  cv::Mat grey;
  double blur_px;  ///< As much of the specimen in either camera.
  SplineImage smooth;
};

/// The subsets' centres in the reference image.
struct SubsetGrid {
  ImageSize nodes;
  int radius = 0;
  int step = 1;

  /// With about that many nodes over the whole image, or fewer if they would mostly overlap.
  static SubsetGrid Over(ImageSize image, int radius, int most_nodes);

  [[nodiscard]] int NodeCount() const { return nodes.width * nodes.height; }
  [[nodiscard]] Eigen::Vector2i Pixel(int node) const {
    return step * Eigen::Vector2i(node % nodes.width, node / nodes.width).array() + radius;
  }
  [[nodiscard]] int NodeNearest(const Vector2d& pixel) const;
  /// The other nodes within `reach` steps each way.
  [[nodiscard]] std::vector<int> Around(int node, int reach) const;
};

/// Each node's match in another image, where it has one.
using SpeckleField = std::vector<std::optional<SubsetMatch>>;

/// A radius that takes in about five speckles each way, and 15 px at least. There must be a seed.
int SubsetRadiusFor(const SpeckleImage& image, const std::vector<Seed>& seeds);

/// Matches the nodes at the seeds, and spreads from each match to its neighbours. Matches that are
/// alone, or far less certain than the rest, are left out.
SpeckleField GrowField(const SpeckleImage& reference, const SpeckleImage& other,
                       const SubsetGrid& grid, const std::vector<Seed>& seeds);

/// A field's matches, to start from in an image much like its own.
std::vector<Seed> SeedsOf(const SubsetGrid& grid, const SpeckleField& field);
int MatchCount(const SpeckleField& field);

}  // namespace ghostboard
