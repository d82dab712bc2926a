#pragma once

#include "core/observe/image_observations.h"

namespace ghostboard {

struct ImageExport {
  std::vector<Path> files;
  std::vector<std::string> warnings;
  int pairs = 0;
};

/// Writes the pairs of a workspace, or of any folder, for a vendor's program to calibrate from:
/// grey TIFFs at their own depth, uncompressed, as NAME-0001_0.tif and NAME-0001_1.tif. Pairs that
/// the workspace's calibration left out are left out here. No file is replaced by other content.
/// Throws InputError.
ImageExport ExportImages(const Path& source, const Path& folder, const Progress& progress = {});

}  // namespace ghostboard
