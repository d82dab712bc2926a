#pragma once

#include <vector>

#include "core/base/numbers.h"
#include "core/geometry/field_of_view.h"
#include "core/geometry/rig.h"

namespace ghostboard {

/// A box of whole pixels in camera 0's image.
struct Region {
  ImageSize size;
  int x = 0;  ///< Of its top-left pixel.
  int y = 0;

  bool operator==(const Region&) const = default;
  [[nodiscard]] bool LiesIn(ImageSize image) const {
    return x >= 0 && y >= 0 && size.width <= image.width - x && size.height <= image.height - y;
  }
};

/// "WxH+X+Y"
std::string RegionText(const Region& region);

/// The least region that holds the pixels, within the image.
Region RegionAround(const Eigen::AlignedBox2d& pixels, ImageSize image);

/// Where the specimen is measured: what two or more cameras see between two depths, which are z in
/// camera 0. Where that camera does not see, another's depths are as far before and behind the same
/// middle.
struct Volume {
  Interval depth_mm;
  std::optional<Region> region{};  ///< The whole image if empty.
};

/// Points that both cameras see at one depth, spread evenly over the left image or a region of it:
/// those of a `grid` x `grid` lattice that the right camera sees too.
std::vector<Vector3d> CommonViewAtDepth(const Rig& rig, double depth_mm, int grid,
                                        const std::optional<Region>& region = std::nullopt);

/// The depth at which the middles of the two views meet, if they do.
std::optional<double> AxesMeetAtMm(const Rig& rig);

/// Where the specimen of a rig probably is, if nothing else tells: where the middles of the two
/// views meet, or else at ten baselines. Before one camera, at a metre.
double ConvergenceDepthMm(const Rig& rig);

/// A point, and the cameras that measure it together.
struct SeenPoint {
  Vector3d point;
  CameraSet cameras;
};

/// Which cameras see a point of a surface that faces one of them.
class Overlap {
 public:
  /// The rig must outlive this.
  explicit Overlap(const Rig& rig);

  [[nodiscard]] bool Sees(int side, const Vector3d& point) const;
  /// That camera, and the others that see the point from its side of the specimen.
  [[nodiscard]] CameraSet Beside(int side, const Vector3d& point) const;

 private:
  const Rig& rig_;
  std::vector<FieldOfView> fields_;
};

/// The volume's depths in another camera.
Interval DepthsIn(const Rig& rig, const Volume& volume, int side);

/// The pairs of cameras that share a good part of the volume, or that are all one of them has.
std::vector<CameraPair> OverlappingPairs(const Rig& rig, const Volume& volume);

/// Few of those, which between them have every camera that measures.
std::vector<CameraPair> CoveringPairs(const Rig& rig, const Volume& volume);

std::vector<Vector3d> PointsOf(const std::vector<SeenPoint>& seen);

/// Points that stand for the volume. Cameras that face each other each have points of their own.
std::vector<SeenPoint> SampleSeen(const Rig& rig, const Volume& volume);
std::vector<Vector3d> SampleVolume(const Rig& rig, const Volume& volume);

}  // namespace ghostboard
