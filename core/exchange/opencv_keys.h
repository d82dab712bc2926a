#pragma once

#include <string>

#include "core/exchange/fields.h"
#include "core/geometry/rig.h"

namespace ghostboard {

/// Where a file keeps what cv::stereoCalibrate returned. A place that was not found has its most
/// usual name, for the error that reading it gives.
struct OpenCvKeys {
  Stereo<std::string> matrices;
  Stereo<std::string> terms;
  Stereo<std::string> sizes;  ///< Of two numbers each.
  std::string width;
  std::string height;
  std::string rotation;
  std::string translation;
  bool by_shape = false;  ///< Some have no usual name, and are known by their values alone.
};

/// By the usual names, or else by the arrays' shapes and the left and right in their names. Throws
/// InputError where several cameras fit.
OpenCvKeys FindOpenCvKeys(const Fields& fields);

/// The place of an array's values, whether it is a list or one of OpenCV's matrices.
inline std::string ArrayData(const Fields& fields, const std::string& place) {
  return fields.Has(place + "/data") || fields.Has(place + "/rows") ? place + "/data" : place;
}

}  // namespace ghostboard
