#include "core/watch/preview_tracker.h"

#include <opencv2/imgproc.hpp>

#include "core/base/parallel.h"
#include "core/detect/pixels/grey_image.h"
#include "core/detect/target_consensus.h"

namespace ghostboard {
namespace {

/// Programs paint saturated pixels red, which the brightest channel turns back into white.
cv::Mat BrightestChannel(const cv::Mat& bgr) {
  std::array<cv::Mat, 3> channels;
  cv::split(bgr, channels.data());
  return cv::max(cv::max(channels[0], channels[1]), channels[2]);
}

/// The box as the part of the sensor's image that it shows.
Preview InSensorFrame(const cv::Mat& image, const PreviewMap& map, ImageSize sensor) {
  constexpr double kMostPixelsAcross = 1000;
  Preview preview{.pixels = {},
                  .step_px = std::max(map.Scale(), sensor.Longest() / kMostPixelsAcross)};
  const Vector2d origin = map.ToSensor({0, 0}) / preview.step_px;
  const Vector2d scale = map.ToSensor({1, 1}) / preview.step_px - origin;
  cv::warpAffine(image, preview.pixels,
                 cv::Matx23d(scale.x(), 0, origin.x(), 0, scale.y(), origin.y()),
                 {cvCeil(sensor.width / preview.step_px), cvCeil(sensor.height / preview.step_px)});
  return preview;
}

}  // namespace

void PreviewTracker::Track(const PerCamera<cv::Mat>& images, double time_s) {
  // From the key to both files being whole, on a slow share.
  constexpr double kMemoryS = 10;
  // A program draws its two views when it gets to them.
  constexpr double kSkewS = 0.1;
  images_ = images;
  Sighting& sighting = recent_.emplace_back(
      Sighting{.time_s = time_s,
               .detections = {},
               .delays_s = {0, kSkewS},
               .camera_at_fault = images[kLeft].empty() || images[kRight].empty(),
               .live = true});
  ParallelFor(2, [&](int side) {
    if (images[side].empty()) return;
    Pyramid pyramid(BrightestChannel(images[side]));
    sighting.detections[side] = trackers_[side].Track(pyramid, time_s);
    sighting.quality[side] = meters_[side].Measure(pyramid.Level(0), sighting.detections[side]);
  });
  while (time_s - recent_.front().time_s > kMemoryS) recent_.pop_front();
}

void PreviewTracker::Suit(const Stereo<cv::Size>& boxes, const std::vector<ImageSize>& sensors) {
  if (maps_) return;
  sensors_ = sensors;
  maps_ = {PreviewMap(boxes[kLeft], sensors[kLeft]), PreviewMap(boxes[kRight], sensors[kRight])};
}

PreviewMap::Lesson PreviewTracker::Learn(const PerCamera<Detection>& saved) {
  Stereo<PreviewMap::Lesson> lessons{};
  for (const int side : kSides) {
    const Target& target = saved[side].seen;
    std::vector<View> frames;
    // The tracker keeps its numbering while the target rolls, and a search does not.
    for (const Symmetry& symmetry : RotationalSymmetries(target)) {
      for (const Sighting& sighting : recent_)
        frames.push_back(Renumbered(ViewOf(sighting.Anchored(side), target), symmetry));
    }
    lessons[side] = (*maps_)[side].Learn(saved[side].view, frames);
  }
  for (const PreviewMap::Lesson lesson :
       {PreviewMap::Lesson::kNone, PreviewMap::Lesson::kChanged}) {
    if (std::ranges::count(lessons, lesson) > 0) return lesson;
  }
  return PreviewMap::Lesson::kLearnt;
}

TrackedPair PreviewTracker::Latest() {
  Sighting sighting = recent_.back();
  for (const int side : kSides) {
    const PreviewMap& map = (*maps_)[side];
    for (ImagePoint& point : sighting.detections[side].view)
      point.pixel = map.ToSensor(point.pixel);
    // Its blur is the scaling's, and tells nothing of the focus.
    ViewQuality& quality = sighting.quality[side];
    quality = {.spacing_px = map.Scale() * quality.spacing_px,
               .clipped_share = quality.clipped_share};
    if (!images_[side].empty()) shown_[side] = InSensorFrame(images_[side], map, sensors_[side]);
  }
  return {std::move(sighting), shown_};
}

}  // namespace ghostboard
