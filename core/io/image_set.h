#pragma once

#include <string>
#include <vector>

#include "core/io/files.h"
#include "core/io/name_pairing.h"
#include "core/solve/finding.h"

// Finding the images of a calibration on disk. Each function that pairs them throws InputError if
// there is no pair, or more than the limit.

namespace ghostboard {

struct ImagePair {
  std::string name;
  Stereo<Path> files;  ///< One is empty where an image has no partner.
};

struct ImageSet {
  std::vector<ImagePair> pairs;
  bool side_by_side = false;  ///< Each pair's two files are one, which holds both views.
  std::vector<Finding> findings;
};

/// Up to `most` images in a folder and below it, but for hidden ones, as relative paths in no
/// order.
std::vector<std::string> ListImages(const Path& folder, int most);

/// The images in a folder and below it, paired by their names. Of a workspace, its pairs.
ImageSet ImagesInFolder(const Path& folder);

ImageSet SideBySideImagesInFolder(const Path& folder);

/// Each camera's images are in a folder, or match a shell pattern.
ImageSet ImagesOfCameras(const Stereo<std::string>& folders_or_patterns);

/// Throws if the pairing is of no use, and otherwise says which names are left over.
/// `where` is the folder or file that the names are from.
std::vector<Finding> CheckPairing(const NamePairing& pairing, const std::string& where);

}  // namespace ghostboard
