#include "core/capture/linux/v4l2_node.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <linux/videodev2.h>
#include <unistd.h>

#include <fstream>
#include <map>

#include "core/base/text.h"
#include "core/capture/webcam_formats.h"

namespace ghostboard {
namespace {

namespace fs = std::filesystem;

std::string FieldText(std::span<const std::uint8_t> field) {
  return {field.begin(), std::ranges::find(field, 0)};
}

std::vector<double> RatesOf(const V4l2Node& node, std::uint32_t format, ImageSize size) {
  v4l2_frmivalenum interval{};
  interval.pixel_format = format;
  interval.width = size.width;
  interval.height = size.height;
  std::vector<double> rates_hz;
  for (; node.Ask(VIDIOC_ENUM_FRAMEINTERVALS, interval); ++interval.index) {
    // A range has its shortest interval in the same place.
    const v4l2_fract period = interval.discrete;
    if (period.numerator > 0) rates_hz.push_back(1.0 * period.denominator / period.numerator);
    if (interval.type != V4L2_FRMIVAL_TYPE_DISCRETE) break;
  }
  std::ranges::sort(rates_hz, std::greater());
  return rates_hz;
}

std::optional<v4l2_queryctrl> AboutControl(const V4l2Node& node, std::uint32_t id) {
  v4l2_queryctrl about{};
  about.id = id;
  return node.Ask(VIDIOC_QUERYCTRL, about) && (about.flags & V4L2_CTRL_FLAG_DISABLED) == 0
             ? std::optional(about)
             : std::nullopt;
}

}  // namespace

V4l2Node::V4l2Node(std::string path)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC)) {
  if (descriptor_ >= 0) return;
  const int error = errno;
  if (error == ENOENT || error == ENXIO || error == ENODEV) {
    throw InputError(fmt::format("There is no camera at {}.", path_),
                     "Plug it in. 'ghostboard cameras' lists those that are.");
  }
  throw InputError(
      fmt::format("Cannot open {}: {}.", path_, std::generic_category().message(error)),
      error == EACCES ? "Add yourself to the group 'video' and log in again."
                      : "Close other programs that use it.");
}

V4l2Node::~V4l2Node() { close(descriptor_); }

std::vector<WebcamMode> V4l2Node::Modes() const {
  std::vector<WebcamMode> modes;
  v4l2_fmtdesc format{};
  format.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
  for (; Ask(VIDIOC_ENUM_FMT, format); ++format.index) {
    if (!CanDecode(format.pixelformat)) continue;
    v4l2_frmsizeenum listed{};
    listed.pixel_format = format.pixelformat;
    for (bool exact = true; exact && Ask(VIDIOC_ENUM_FRAMESIZES, listed); ++listed.index) {
      exact = listed.type == V4L2_FRMSIZE_TYPE_DISCRETE;
      const ImageSize size{
          static_cast<int>(exact ? listed.discrete.width : listed.stepwise.max_width),
          static_cast<int>(exact ? listed.discrete.height : listed.stepwise.max_height)};
      modes.push_back({format.pixelformat, size, RatesOf(*this, format.pixelformat, size), exact});
    }
    // A capture card may list no sizes at all.
    if (listed.index == 0) modes.push_back({format.pixelformat, {}, {}, false});
  }
  return modes;
}

std::optional<CameraEntry> V4l2Node::Entry() const {
  v4l2_capability about{};
  if (!Ask(VIDIOC_QUERYCAP, about)) return std::nullopt;
  // `capabilities` is of the whole camera, and `device_caps` of this node.
  const std::uint32_t can =
      (about.capabilities & V4L2_CAP_DEVICE_CAPS) != 0 ? about.device_caps : about.capabilities;
  const std::vector<WebcamMode> modes = Modes();
  if ((can & V4L2_CAP_VIDEO_CAPTURE) == 0 || modes.empty()) return std::nullopt;
  return CameraEntry{.source = path_,
                     .name = FieldText(about.card),
                     .connection = "V4L2, " + FieldText(about.bus_info),
                     .sizes = SizesOf(modes)};
}

std::string V4l2Node::Id() const {
  v4l2_capability about{};
  Ask(VIDIOC_QUERYCAP, about);
  std::error_code error;
  const fs::path node = fs::canonical(path_, error).filename();
  std::string serial;
  std::getline(std::ifstream("/sys/class/video4linux" / node / "device/../serial"), serial);
  return std::string(Trim(FieldText(about.card) + " " + serial));
}

std::optional<int> V4l2Node::Control(std::uint32_t id) const {
  v4l2_control control{id, 0};
  return AboutControl(*this, id) && Ask(VIDIOC_G_CTRL, control) ? std::optional(+control.value)
                                                                : std::nullopt;
}

bool V4l2Node::SetControl(std::uint32_t id, int value) const {
  v4l2_control control{id, value};
  return Ask(VIDIOC_S_CTRL, control);
}

Interval V4l2Node::RangeOf(std::uint32_t id) const {
  const v4l2_queryctrl about = AboutControl(*this, id).value_or(v4l2_queryctrl());
  return {1.0 * about.minimum, 1.0 * about.maximum};
}

std::string V4l2Node::NameOf(std::uint32_t id) const {
  return FieldText(AboutControl(*this, id).value_or(v4l2_queryctrl()).name);
}

std::vector<CameraEntry> ListV4l2Cameras(const fs::path& folder) {
  std::map<int, std::string> nodes;
  std::error_code error;
  for (const fs::directory_entry& node : fs::directory_iterator(folder, error)) {
    const std::string name = node.path().filename().string();
    if (!name.starts_with("video")) continue;
    if (const std::optional<int> number = ParseInteger(name.substr(5)))
      nodes[*number] = node.path();
  }
  std::vector<CameraEntry> cameras;
  for (const auto& [number, device] : nodes) {
    try {
      if (std::optional<CameraEntry> entry = V4l2Node(device).Entry())
        cameras.push_back(std::move(*entry));
    } catch (const InputError& problem) {
      cameras.push_back({device, "Unknown camera", "V4L2", problem.what()});
    }
  }
  return cameras;
}

std::string StableDevicePath(const std::string& device) {
  std::error_code error;
  if (fs::is_symlink(device, error)) return device;
  const fs::path node = fs::canonical(device, error);
  for (const fs::directory_entry& link : fs::directory_iterator("/dev/v4l/by-path", error)) {
    if (!node.empty() && fs::canonical(link.path(), error) == node) return link.path();
  }
  return device;
}

}  // namespace ghostboard
