#include "core/capture/v4l2.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <linux/videodev2.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <fstream>
#include <map>

#include "core/base/error.h"
#include "core/base/text.h"

namespace ghostboard {
namespace {

namespace fs = std::filesystem;

/// Of V4L2_CID_EXPOSURE_ABSOLUTE.
constexpr double kExposureUnitMs = 0.1;

template <typename Request>
bool Ask(int descriptor, unsigned long code, Request& request) {
  int result = 0;
  do {
    result = ioctl(descriptor, code, &request);
  } while (result < 0 && errno == EINTR);
  return result == 0;
}

std::string FieldText(std::span<const std::uint8_t> field) {
  return {field.begin(), std::ranges::find(field, 0)};
}

/// Of the first uncompressed format, or else of the first of all, as OpenCV prefers them.
std::vector<ImageSize> FrameSizes(int descriptor) {
  v4l2_fmtdesc format{};
  format.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
  v4l2_frmsizeenum size{};
  for (; Ask(descriptor, VIDIOC_ENUM_FMT, format); ++format.index) {
    const bool plain = (format.flags & V4L2_FMT_FLAG_COMPRESSED) == 0;
    if (plain || format.index == 0) size.pixel_format = format.pixelformat;
    if (plain) break;
  }
  std::vector<ImageSize> sizes;
  for (; Ask(descriptor, VIDIOC_ENUM_FRAMESIZES, size); ++size.index) {
    const bool discrete = size.type == V4L2_FRMSIZE_TYPE_DISCRETE;
    sizes.push_back({static_cast<int>(discrete ? size.discrete.width : size.stepwise.max_width),
                     static_cast<int>(discrete ? size.discrete.height : size.stepwise.max_height)});
    if (!discrete) break;
  }
  std::ranges::sort(sizes, std::greater());
  return sizes;
}

}  // namespace

V4l2Controls::V4l2Controls(std::string device)
    : device_(std::move(device)),
      descriptor_(open(device_.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC)) {
  if (descriptor_ >= 0) return;
  const int error = errno;
  if (error == ENOENT || error == ENXIO || error == ENODEV) {
    throw InputError(fmt::format("There is no camera at {}.", device_),
                     "Plug it in. 'ghostboard cameras' lists those that are.");
  }
  throw InputError(
      fmt::format("Cannot open {}: {}.", device_, std::generic_category().message(error)),
      error == EACCES ? "Add yourself to the group 'video' and log in again."
                      : "Close other programs that use it.");
}

V4l2Controls::~V4l2Controls() { close(descriptor_); }

std::optional<CameraEntry> V4l2Controls::Entry() const {
  v4l2_capability about{};
  if (!Ask(descriptor_, VIDIOC_QUERYCAP, about)) return std::nullopt;
  // `capabilities` is of the whole camera, and `device_caps` of this node.
  const std::uint32_t can =
      (about.capabilities & V4L2_CAP_DEVICE_CAPS) != 0 ? about.device_caps : about.capabilities;
  if ((can & V4L2_CAP_VIDEO_CAPTURE) == 0) return std::nullopt;
  return CameraEntry{device_, FieldText(about.card),  "V4L2, " + FieldText(about.bus_info), "",
                     false,   FrameSizes(descriptor_)};
}

std::string V4l2Controls::Id() const {
  const std::optional<CameraEntry> entry = Entry();
  std::error_code error;
  const fs::path node = fs::canonical(device_, error).filename();
  std::string serial;
  std::getline(std::ifstream("/sys/class/video4linux" / node / "device/../serial"), serial);
  return std::string(Trim((entry ? entry->name : "") + " " + serial));
}

std::optional<Exposure> V4l2Controls::CurrentExposure() const {
  v4l2_queryctrl range{};
  range.id = V4L2_CID_EXPOSURE_ABSOLUTE;
  v4l2_control control{V4L2_CID_EXPOSURE_ABSOLUTE, 0};
  if (!Ask(descriptor_, VIDIOC_QUERYCTRL, range) || (range.flags & V4L2_CTRL_FLAG_DISABLED) != 0 ||
      !Ask(descriptor_, VIDIOC_G_CTRL, control))
    return std::nullopt;
  return Exposure{kExposureUnitMs * control.value,
                  {kExposureUnitMs * std::max(range.minimum, 1), kExposureUnitMs * range.maximum}};
}

void V4l2Controls::SetExposure(double time_ms) const {
  const std::optional<Exposure> exposure = CurrentExposure();
  if (!exposure) {
    throw InputError(fmt::format("The exposure of {} cannot be set.", device_),
                     "Leave it as it is, and change the light.");
  }
  RequireExposureWithin(time_ms, exposure->range_ms, device_);
  v4l2_control manual{V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL};
  Ask(descriptor_, VIDIOC_S_CTRL, manual);
  v4l2_control control{V4L2_CID_EXPOSURE_ABSOLUTE,
                       static_cast<int>(std::lround(time_ms / kExposureUnitMs))};
  if (!Ask(descriptor_, VIDIOC_S_CTRL, control)) {
    throw InputError(fmt::format("{} refused an exposure of {:g} ms: {}.", device_, time_ms,
                                 std::generic_category().message(errno)),
                     "Leave it as it is, and change the light.");
  }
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
      if (std::optional<CameraEntry> entry = V4l2Controls(device).Entry())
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
