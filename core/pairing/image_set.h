#pragma once

#include <string>
#include <vector>

#include "core/image/recording.h"
#include "core/pairing/image_listing.h"
#include "core/pairing/name_pairing.h"
#include "core/solve/finding.h"

// Finding the images of a calibration on disk. Each function that pairs them throws InputError if
// there is no pair, or more than the limit.

namespace ghostboard {

struct ImagePair {
  std::string name;
  PerCamera<Path> files;  ///< Empty where a camera has no image.
  /// Null unless the files are recordings. A frame between two stands for an instant between them.
  PerCamera<std::shared_ptr<Recording>> recordings{};
  PerCamera<double> frames{};
  /// Unless it is empty, the points are the mean over these instants, in which the target hardly
  /// moved.
  std::vector<PerCamera<double>> instants{};
};

struct ImageSet {
  /// Of recordings, a sample of their frames: the first ones, and others evenly to the end.
  std::vector<ImagePair> pairs{};
  bool side_by_side = false;  ///< Each pair's two files are one, which holds both views.
  std::vector<Finding> findings{};
  /// Each pair of recordings, at the first frames that their headers say were taken together.
  std::vector<ImagePair> takes{};
  int cameras = 2;

  /// With every frame of the recordings.
  [[nodiscard]] std::int64_t PairCount() const;
  /// Those of the recordings. Images need no list to be guarded.
  [[nodiscard]] std::vector<Path> RecordingFiles() const;
};

/// The pairs in which both of those cameras have an image, as a set of two cameras.
ImageSet PairOf(const ImageSet& set, CameraPair two);

/// The images in a folder and below it, paired by their names, or else its recordings. Of a
/// workspace, its pairs.
ImageSet ImagesInFolder(const Path& folder, std::optional<int> expected_cameras = std::nullopt);

/// The same, for a rig that is known to have so many cameras.
ImageSet ImagesOfRig(const Path& folder, int cameras);

/// It may also be one recording, or a shell pattern.
ImageSet SideBySideImagesInFolder(const Path& folder);

/// Each camera's images are in a folder, or match a shell pattern, or are a recording.
ImageSet ImagesOfCameras(const std::vector<std::string>& folders_or_patterns);

/// Throws if the pairing is of no use, and otherwise says which names are left over.
/// `where` is the folder or file that the names are from.
std::vector<Finding> CheckPairing(const NamePairing& pairing, const std::string& where);

}  // namespace ghostboard
