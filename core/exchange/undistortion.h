#pragma once

#include <opencv2/core/mat.hpp>

#include "core/observe/image_observations.h"
#include "core/result/calibration_file.h"

namespace ghostboard {

/// The fullest rig's focal lengths, principal points and pose, without distortion or skew.
LoadedRig WithoutDistortion(LoadedRig loaded);

/// A grey image of the same size and bit depth, as that camera without distortion or skew would
/// have taken it. Black where the real one did not see.
cv::Mat UndistortImage(const cv::Mat& image, const Camera& camera);

/// Writes each of a folder's paired images as WithoutDistortion's rig would have taken it: a TIFF,
/// under its own name and sub-folder. A recording becomes a folder of numbered ones. Throws
/// InputError, before it writes any, if one has the wrong size or would replace a file. Returns
/// what is odd about recordings.
std::vector<Finding> UndistortFolder(const Path& images_folder, const LoadedRig& loaded,
                                     const Path& output_folder, const Progress& progress = {});

}  // namespace ghostboard
