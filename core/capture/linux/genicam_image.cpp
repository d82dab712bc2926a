#include "core/capture/linux/genicam_image.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/text.h"
#include "core/capture/linux/genicam_features.h"

namespace ghostboard {
namespace {

cv::Rect PresentRegion(ArvCamera* camera, const std::string& name) {
  AravisError error;
  cv::Rect region;
  arv_camera_get_region(camera, &region.x, &region.y, &region.width, &region.height, error.Out());
  error.Check(name + " does not tell its image size", "Check that it is an area camera.");
  return region;
}

/// The largest image, which unlike the sensor's size allows for binning.
int LargestSide(ArvCamera* camera, const std::string& side, const std::string& way) {
  const auto number = [&](const std::string& name) {
    return ParseInteger(ReadFeature(camera, name).value_or(""));
  };
  return number(side + "Max")
      .value_or(number("Sensor" + side).value_or(0) /
                std::max(number("Binning" + way).value_or(1), 1) /
                std::max(number("Decimation" + way).value_or(1), 1));
}

}  // namespace

PixelFormat ChoosePixelFormat(ArvCamera* camera, const std::string& name,
                              const std::optional<PixelFormat>& asked) {
  AravisError error;
  guint count = 0;
  const std::unique_ptr<gint64, decltype(&g_free)> codes(
      arv_camera_dup_available_pixel_formats(camera, &count, error.Out()), g_free);
  error.Check(name + " does not list its pixel formats", "Check that no other program has it.");
  const std::uint32_t wanted =
      asked ? asked->code : arv_camera_get_pixel_format(camera, error.Out());
  std::optional<PixelFormat> chosen;
  std::vector<std::string> names;
  for (const PixelFormat& format : PixelFormats()) {
    if (std::count(codes.get(), codes.get() + count, format.code) == 0) continue;
    names.push_back(format.name);
    if (format.code == wanted || (!chosen && !asked)) chosen = format;
  }
  if (!chosen) {
    throw InputError(
        fmt::format("{} has no {}.", name, asked ? asked->name : "pixel format that can be read"),
        names.empty() ? "Use it through a GStreamer pipeline that starts with aravissrc."
                      : fmt::format("It has {}.", Listed(names)));
  }
  if (asked || chosen->code != wanted) {
    arv_camera_set_pixel_format(camera, chosen->code, error.Out());
    error.Check(name + " refused " + chosen->name, "Check that no other program has it.");
  }
  return *chosen;
}

cv::Rect ChooseRegion(ArvCamera* camera, const std::string& name,
                      const std::optional<ImageSize>& size) {
  if (!size) return PresentRegion(camera, name);
  AravisError error;
  const ImageSize largest{LargestSide(camera, "Width", "Horizontal"),
                          LargestSide(camera, "Height", "Vertical")};
  const auto centred = [](int spare, int step) {
    return std::max(spare, 0) / 2 / std::max(step, 2) * std::max(step, 2);
  };
  const cv::Rect wanted(
      centred(largest.width - size->width, arv_camera_get_x_offset_increment(camera, error.Out())),
      centred(largest.height - size->height,
              arv_camera_get_y_offset_increment(camera, error.Out())),
      size->width, size->height);
  const bool fits =
      !largest.IsKnown() || (size->width <= largest.width && size->height <= largest.height);
  if (fits)
    arv_camera_set_region(camera, wanted.x, wanted.y, wanted.width, wanted.height, error.Out());
  const cv::Rect region = PresentRegion(camera, name);
  if (region.size() == wanted.size()) return region;
  throw InputError(
      fmt::format("{} cannot give {}x{}; as it is binned, it has up to {}x{}{}.", name, size->width,
                  size->height, largest.width, largest.height, fits ? ", in steps of its own" : ""),
      "Ask for the resolution that you will measure at, or for none.");
}

}  // namespace ghostboard
