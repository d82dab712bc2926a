#pragma once

#include <opencv2/imgproc.hpp>

#include <cstdlib>

#include "tests/stand_ins/shared_state.h"

namespace ghostboard::stand_in {

inline std::string Folder() { return std::getenv(kFolderVariable); }

inline State& Shared() {
  static State& state = MapState(Folder());
  return state;
}

/// One camera's copy of a scene, at its own size.
class Picture {
 public:
  /// Returns whether it has changed.
  bool Follow(Scene& scene, cv::Size size) {
    const int serial = scene.serial;
    if (serial == serial_ && size == grey.size()) return false;
    cv::Mat fresh(size, CV_8U, cv::Scalar(100));
    if (serial > 0)
      cv::resize(cv::Mat(scene.height, scene.width, CV_8U, scene.pixels.data()), fresh, size);
    if (size == grey.size() && (serial % 2 == 1 || serial != scene.serial)) return false;
    grey = fresh;
    serial_ = serial;
    return true;
  }

  cv::Mat grey;

 private:
  int serial_ = -1;
};

}  // namespace ghostboard::stand_in
