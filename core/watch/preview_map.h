#pragma once

#include <opencv2/core/types.hpp>

#include <vector>

#include "core/geometry/view.h"

namespace ghostboard {

/// From the pixels of another program's preview to the sensor's: a scale and an offset each way.
class PreviewMap {
 public:
  /// Until it has learnt better, it takes the whole image to be in the middle of the box.
  PreviewMap(cv::Size box, ImageSize sensor);

  enum class Lesson {
    kNone,  ///< No frame shows the target as the pair does.
    kLearnt,
    kChanged,  ///< What was learnt before no longer holds.
  };
  /// `frames` are the preview's views from about the time at which the pair was saved. Which of
  /// them it is, is told by the target's perspective, and by what the other pairs say.
  Lesson Learn(const View& saved, const std::vector<View>& frames);

  [[nodiscard]] Vector2d ToSensor(const Vector2d& pixel) const {
    return map_.scale * pixel.array() + map_.offset;
  }
  /// The sensor's pixels to one of the preview's.
  [[nodiscard]] double Scale() const { return map_.scale.mean(); }

 private:
  struct Map {
    Eigen::Array2d scale;
    Eigen::Array2d offset;
  };
  /// The preview's pixel and the sensor's.
  using Matched = std::vector<Match>;

  static Map Fit(const Matched& points);
  static double MisfitPx(const Map& map, const Matched& points);
  static const Matched& Likeliest(const Map& map, const std::vector<Matched>& frames);

  ImageSize sensor_;
  Map map_;
  std::vector<std::vector<Matched>> pairs_;  ///< For each, the frames that it may be.
};

}  // namespace ghostboard
