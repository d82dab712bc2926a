#include "core/exchange/image_export.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/detect/pixels/grey_image.h"
#include "core/image/tiff_file.h"
#include "core/result/calibration_file.h"
#include "core/workspace/shift_file.h"
#include "core/workspace/workspace.h"

namespace ghostboard {
namespace {

/// VIC-3D's manual asks for that many, and suggests these.
constexpr int kFewestForVendors = 4;
constexpr int kUsualForVendors = 15;

/// Vendors' programs read numbers from names, and tell calibration images by a "cal" in them.
constexpr const char* kExportedSeries = "cal";

/// Removes the pairs that lack an image, and those that the workspace's own fit left out.
std::vector<std::string> KeepUsedPairs(const Path& source, ImageSet& set) {
  std::vector<ImagePair>& pairs = set.pairs;
  std::vector<std::string> warnings;
  std::erase_if(pairs, [&](const ImagePair& pair) {
    return CamerasWith(pair.files) != AllCameras(set.cameras);
  });
  const Path result = Workspace::CalibrationIn(source);
  if (std::error_code error; !IsWorkspace(source) || !std::filesystem::exists(result, error))
    return warnings;
  for (const DroppedPair& dropped : ReadCalibration(result).dropped_pairs) {
    if (std::erase_if(pairs, [&](const ImagePair& pair) {
          return pair.files[kLeft].parent_path().filename() == dropped.name;
        }) > 0)
      warnings.push_back(fmt::format("Pair {} is left out: {}.", dropped.name, dropped.reason));
  }
  return warnings;
}

}  // namespace

ImageExport ExportImages(const Path& source, const Path& folder, const Progress& progress) {
  if (!IsFolder(source)) {
    throw InputError(fmt::format("{} is not a folder, and a calibration's file holds no images.",
                                 source.string()),
                     "Give the workspace: the folder that has 'pairs' in it.");
  }
  if (IsWithin(folder, IsWorkspace(source) ? source / kPairsFolder : source)) {
    throw InputError(fmt::format("{} is among the images that would be exported.", folder.string()),
                     "Choose another folder.");
  }
  RequireUnwatched(folder, source);
  ImageSet set = ImagesInFolder(source);
  if (!set.takes.empty()) {
    throw InputError(
        fmt::format("{} holds recordings, and only stored pairs of images can be exported.",
                    source.string()),
        "Save the frames that 'calibrate' picks from the camera's own program.");
  }
  ImageExport made{.files = {}, .warnings = KeepUsedPairs(source, set)};
  const auto path_of = [&](int index, int side) {
    return folder / fmt::format("{}-{:04}_{}.tif", kExportedSeries, index + 1, side);
  };
  const auto refuse = [&](const Path& file) {
    throw InputError(
        fmt::format("{} is there already, and is not one of these pairs.", file.string()),
        "Choose an empty folder, so that two calibrations' images are not mixed.");
  };
  std::error_code error;
  if (const Path beyond = path_of(Count(set.pairs), kLeft); std::filesystem::exists(beyond, error))
    refuse(beyond);
  CreateFolder(folder);
  int shifted = 0;
  for (int index = 0; index < Count(set.pairs); ++index) {
    const PerCamera<cv::Mat> images = ReadPair(set, set.pairs[index]);
    for (const int side : Sides(set.cameras)) {
      const Path& file = made.files.emplace_back(path_of(index, side));
      const std::string bytes = EncodeTiff(ToGrey(images[side]));
      if (!std::filesystem::exists(file, error))
        ReplaceFile(file, bytes);
      else if (std::filesystem::file_size(file, error) != bytes.size() ||
               ReadFile(file, bytes.size()) != bytes)
        refuse(file);
    }
    shifted += HasShift(set.pairs[index].files[kLeft].parent_path()) ? 1 : 0;
    if (progress) progress(index + 1, Count(set.pairs));
  }
  made.pairs = Count(set.pairs);
  if (shifted > 0) {
    made.warnings.push_back(fmt::format(
        "In {}, the cameras may not have exposed together. Ghostboard corrects its "
        "points for that, but not the images, so another program will fit them less well.",
        Counted(shifted, "pair")));
  }
  if (Count(set.pairs) < kUsualForVendors) {
    made.warnings.push_back(
        fmt::format("These are {}. VIC-3D needs {} and suggests {} to 20; what a vendor's solver "
                    "makes of fewer is not known.",
                    Counted(Count(set.pairs), "pair"), kFewestForVendors, kUsualForVendors));
  }
  return made;
}

}  // namespace ghostboard
