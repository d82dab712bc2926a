// Answers the system calls of V4L2 as the UVC driver would. A timer stands for each descriptor.

#include <dirent.h>
#include <linux/videodev2.h>
#include <opencv2/imgcodecs.hpp>
#include <sys/syscall.h>
#include <sys/timerfd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <utility>

#include "tests/stand_ins/preloaded.h"

namespace ghostboard::stand_in {
namespace {

struct Mode {
  std::uint32_t format;
  std::uint32_t width;
  std::uint32_t height;
  std::uint32_t rate_hz;  ///< It has half of that too.
};

struct Make {
  const char* name;
  std::vector<Mode> modes;
};

const Make& MakeOf(Model model) {
  constexpr std::uint32_t kYuyv = V4L2_PIX_FMT_YUYV;
  constexpr std::uint32_t kMjpg = V4L2_PIX_FMT_MJPEG;
  static const std::map<Model, Make> kMakes = {
      {Model::kC920,
       {"HD Pro Webcam C920",
        {{kYuyv, 640, 480, 30},
         {kYuyv, 1280, 720, 10},
         {kYuyv, 1920, 1080, 5},
         {kYuyv, 2304, 1536, 2},
         {kMjpg, 640, 480, 30},
         {kMjpg, 1280, 720, 30},
         {kMjpg, 1920, 1080, 30}}}},
      {Model::kCheap, {"USB Camera", {{kYuyv, 640, 480, 30}, {kMjpg, 1920, 1080, 30}}}},
      {Model::kZed, {"ZED", {{kYuyv, 2560, 720, 60}, {kYuyv, 3840, 1080, 30}}}},
      {Model::kLaptop, {"Integrated Camera", {{kYuyv, 640, 360, 30}, {kMjpg, 1280, 720, 30}}}},
      {Model::kInfrared, {"Integrated Camera", {{V4L2_PIX_FMT_GREY, 640, 360, 15}}}},
      {Model::kThermal, {"Mono16 Camera", {{V4L2_PIX_FMT_Y16, 640, 480, 30}}}},
      {Model::kDepth, {"Depth Camera", {{V4L2_PIX_FMT_Z16, 640, 480, 30}}}}};
  return kMakes.at(model);
}

struct Control {
  std::uint32_t id;
  const char* name;
  int WebcamSettings::*value;
  bool is_free;  ///< Its automatic mode is off.
};

class Node {
 public:
  Node(int number, int timer)
      : camera_(Shared().webcams.at(number / 2)), number_(number), timer_(timer) {}
  Node(const Node&) = delete;
  Node& operator=(const Node&) = delete;
  ~Node() { StopStream(); }

  /// Returns the error, or 0.
  template <typename Argument>
  int Answer(std::uint32_t code, Argument* argument) {
    const auto call = [&]<typename Request>(int (Node::*handler)(Request&)) {
      return (this->*handler)(*static_cast<Request*>(argument));
    };
    if (camera_.unplugged) return ENODEV;
    if (code == VIDIOC_QUERYCAP) return call(&Node::Describe);
    if (number_ % 2 == 1) return EINVAL;
    switch (code) {
      case VIDIOC_ENUM_FMT:
        return call(&Node::ListFormat);
      case VIDIOC_ENUM_FRAMESIZES:
        return call(&Node::ListSize);
      case VIDIOC_ENUM_FRAMEINTERVALS:
        return call(&Node::ListRate);
      case VIDIOC_G_FMT:
        return call(&Node::GetFormat);
      case VIDIOC_S_FMT:
        return call(&Node::SetFormat);
      case VIDIOC_G_PARM:
        return call(&Node::GetRate);
      case VIDIOC_S_PARM:
        return call(&Node::SetRate);
      case VIDIOC_QUERYCTRL:
        return call(&Node::DescribeControl);
      case VIDIOC_G_CTRL:
        return call(&Node::GetControl);
      case VIDIOC_S_CTRL:
        return call(&Node::SetControl);
      case VIDIOC_REQBUFS:
        return call(&Node::RequestBuffers);
      case VIDIOC_QUERYBUF:
        return call(&Node::DescribeBuffer);
      case VIDIOC_QBUF:
        return call(&Node::Queue);
      case VIDIOC_DQBUF:
        return call(&Node::Dequeue);
      case VIDIOC_STREAMON:
        return StartStream();
      case VIDIOC_STREAMOFF:
        return StopStream();
      default:
        return ENOTTY;
    }
  }

  std::vector<std::uint8_t*> buffers;

 private:
  template <typename Field>
  static void Write(Field& field, const std::string& text) {
    std::ranges::copy(text, std::begin(field));
  }
  [[nodiscard]] std::vector<Mode> Modes(std::uint32_t format) const {
    std::vector<Mode> modes = MakeOf(camera_.model).modes;
    std::erase_if(modes, [&](const Mode& mode) { return mode.format != format; });
    return modes.empty() ? Modes(MakeOf(camera_.model).modes[0].format) : modes;
  }
  [[nodiscard]] Mode Nearest(std::uint32_t format, std::uint32_t width) const {
    return std::ranges::min(Modes(format), {},
                            [&](const Mode& mode) { return std::abs(1.0 * mode.width - width); });
  }
  [[nodiscard]] Mode Present() const {
    return Nearest(camera_.settings.format, camera_.settings.width);
  }
  [[nodiscard]] std::uint32_t Bytes() const { return 2 * Present().width * Present().height; }

  int Describe(v4l2_capability& about) {
    const bool built_in = camera_.model == Model::kLaptop || camera_.model == Model::kInfrared;
    about = {};
    Write(about.card, MakeOf(camera_.model).name);
    Write(about.bus_info, "usb-" + std::to_string(camera_.controller) + "-" +
                              std::to_string(built_in ? 9 : number_ / 2));
    about.device_caps =
        V4L2_CAP_STREAMING | (number_ % 2 == 0 ? V4L2_CAP_VIDEO_CAPTURE : V4L2_CAP_META_CAPTURE);
    about.capabilities = about.device_caps | V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_DEVICE_CAPS;
    return 0;
  }
  int ListFormat(v4l2_fmtdesc& listed) {
    const std::vector<Mode>& modes = MakeOf(camera_.model).modes;
    listed.pixelformat = (listed.index == 0 ? modes.front() : modes.back()).format;
    return listed.index < (modes.front().format == modes.back().format ? 1U : 2U) ? 0 : EINVAL;
  }
  int ListSize(v4l2_frmsizeenum& listed) {
    const std::vector<Mode> modes = Modes(listed.pixel_format);
    if (listed.index >= modes.size()) return EINVAL;
    listed.type = V4L2_FRMSIZE_TYPE_DISCRETE;
    listed.discrete = {modes[listed.index].width, modes[listed.index].height};
    return 0;
  }
  int ListRate(v4l2_frmivalenum& listed) {
    listed.type = V4L2_FRMIVAL_TYPE_DISCRETE;
    listed.discrete = {1, Nearest(listed.pixel_format, listed.width).rate_hz >> listed.index};
    return listed.index < 2 ? 0 : EINVAL;
  }
  int GetFormat(v4l2_format& format) {
    const Mode mode = Present();
    format.fmt.pix = {};
    format.fmt.pix.pixelformat = mode.format;
    format.fmt.pix.width = mode.width;
    format.fmt.pix.height = mode.height;
    format.fmt.pix.sizeimage = Bytes();
    return 0;
  }
  int SetFormat(v4l2_format& format) {
    if (camera_.bandwidth_percent > 0 || !buffers.empty()) return EBUSY;
    const Mode mode = Nearest(format.fmt.pix.pixelformat, format.fmt.pix.width);
    WebcamSettings& settings = camera_.settings;
    std::tie(settings.format, settings.width, settings.height, settings.rate_hz) =
        std::tie(mode.format, mode.width, mode.height, mode.rate_hz);
    return GetFormat(format);
  }
  int GetRate(v4l2_streamparm& timing) {
    timing.parm.capture.timeperframe = {1, camera_.settings.rate_hz};
    return 0;
  }
  int SetRate(v4l2_streamparm& timing) {
    const v4l2_fract period = timing.parm.capture.timeperframe;
    const std::uint32_t most_hz = Present().rate_hz;
    camera_.settings.rate_hz =
        period.denominator < 0.75 * most_hz * period.numerator ? most_hz / 2 : most_hz;
    return GetRate(timing);
  }

  [[nodiscard]] std::optional<Control> ControlOf(std::uint32_t id) const {
    using Settings = WebcamSettings;
    const Settings& now = camera_.settings;
    for (const Control& control : std::to_array<Control>(
             {{V4L2_CID_EXPOSURE_AUTO, "Auto Exposure", &Settings::auto_exposure, true},
              {V4L2_CID_EXPOSURE_ABSOLUTE, "Exposure Time", &Settings::exposure,
               now.auto_exposure == V4L2_EXPOSURE_MANUAL},
              {V4L2_CID_GAIN, "Gain", &Settings::gain, now.auto_exposure == V4L2_EXPOSURE_MANUAL},
              {V4L2_CID_FOCUS_AUTO, "Focus, Automatic", &Settings::auto_focus, true},
              {V4L2_CID_FOCUS_ABSOLUTE, "Focus", &Settings::focus, now.auto_focus == 0},
              {V4L2_CID_ZOOM_ABSOLUTE, "Zoom", &Settings::zoom, true}})) {
      if (control.id == id && camera_.model == Model::kC920) return control;
    }
    return std::nullopt;
  }
  int DescribeControl(v4l2_queryctrl& about) {
    const std::optional<Control> control = ControlOf(about.id);
    if (!control) return EINVAL;
    Write(about.name, control->name);
    about.minimum = 3;
    about.maximum = 2047;
    return 0;
  }
  int GetControl(v4l2_control& asked) {
    const std::optional<Control> control = ControlOf(asked.id);
    if (control) asked.value = camera_.settings.*control->value;
    return control ? 0 : EINVAL;
  }
  int SetControl(v4l2_control& asked) {
    const std::optional<Control> control = ControlOf(asked.id);
    if (!control || !control->is_free) return control ? EACCES : EINVAL;
    camera_.settings.*control->value = asked.value;
    return 0;
  }

  int RequestBuffers(v4l2_requestbuffers& request) {
    buffers.assign(request.count, nullptr);
    return 0;
  }
  int DescribeBuffer(v4l2_buffer& buffer) {
    buffer.length = Bytes();
    buffer.m.offset = buffer.index;
    return 0;
  }
  int Queue(v4l2_buffer& buffer) {
    queued_.push_back(buffer.index);
    return 0;
  }

  /// Two uncompressed streams never fit on one controller, and neither do one of each.
  int StartStream() {
    int percent = Present().format == V4L2_PIX_FMT_MJPEG ? 30 : 80;
    const int own = percent;
    for (const Webcam& other : Shared().webcams)
      percent += other.controller == camera_.controller ? +other.bandwidth_percent : 0;
    if (percent > 100) return ENOSPC;
    camera_.bandwidth_percent = own;
    streaming_ = true;
    const long period_ns = std::min(999'999'999L, 1'000'000'000L / camera_.settings.rate_hz);
    const itimerspec ticks{{0, period_ns}, {0, period_ns}};
    timerfd_settime(timer_, 0, &ticks, nullptr);
    return 0;
  }
  int StopStream() {
    if (std::exchange(streaming_, false)) camera_.bandwidth_percent = 0;
    queued_.clear();
    return 0;
  }

  void Encode(std::uint32_t format) {
    const cv::Mat& grey = picture_.grey;
    cv::Mat coded = grey;
    if (format == V4L2_PIX_FMT_MJPEG) {
      cv::cvtColor(grey, coded, cv::COLOR_GRAY2BGR);
      cv::imencode(".jpg", coded, bytes_);
      return;
    }
    if (format == V4L2_PIX_FMT_YUYV)
      cv::merge(std::vector<cv::Mat>{grey * (219.0 / 255) + 16, cv::Mat(grey.size(), CV_8U, 128)},
                coded);
    if (format == V4L2_PIX_FMT_Y16) grey.convertTo(coded, CV_16U, 257);
    bytes_.assign(coded.datastart, coded.dataend);
  }
  int Dequeue(v4l2_buffer& buffer) {
    std::uint64_t ticks = 0;
    if (!streaming_ || queued_.empty() || read(timer_, &ticks, sizeof ticks) < 0) return EAGAIN;
    const Mode mode = Present();
    if (picture_.Follow(Shared().scenes.at(camera_.scene),
                        cv::Size(static_cast<int>(mode.width), static_cast<int>(mode.height))))
      Encode(mode.format);
    buffer.index = queued_.front();
    queued_.pop_front();
    std::ranges::copy(bytes_, buffers.at(buffer.index));
    buffer.bytesused = static_cast<std::uint32_t>(bytes_.size());
    buffer.sequence = sequence_ += static_cast<std::uint32_t>(ticks);
    timespec now{};
    clock_gettime(CLOCK_MONOTONIC, &now);
    buffer.timestamp = {now.tv_sec, now.tv_nsec / 1000};
    buffer.flags =
        camera_.spoil_every > 0 && ++given_ % camera_.spoil_every == 0 ? V4L2_BUF_FLAG_ERROR : 0;
    return 0;
  }

  Webcam& camera_;
  int number_;
  int timer_;
  bool streaming_ = false;
  std::uint32_t sequence_ = 0;
  int given_ = 0;
  std::deque<std::uint32_t> queued_;
  Picture picture_;
  std::vector<std::uint8_t> bytes_;
};

/// By descriptor. It is made before any constructor runs, as other libraries' call `close`.
std::array<std::atomic<Node*>, 1024> nodes{};

Node* NodeAt(int descriptor) {
  return descriptor >= 0 && descriptor < std::ssize(nodes) ? nodes[descriptor].load() : nullptr;
}

int Fail(int error) {
  errno = error;
  return -1;
}

}  // namespace

// These take the place of the C library's own.
int OpenAt(int folder, const char* path, int flags, mode_t mode) __asm__("openat");
int Open(const char* path, int flags, mode_t mode) __asm__("open");
DIR* OpenFolder(const char* path) __asm__("opendir");
int Close(int descriptor) __asm__("close");
int Ioctl(int descriptor, unsigned long code, void* argument) __asm__("ioctl");
long Map(long address, size_t bytes, int access, int flags, int descriptor,
         off_t offset) __asm__("mmap");

int OpenAt(int folder, const char* path, int flags, mode_t mode) {
  constexpr std::string_view kNodes = "/dev/video";
  const std::string_view name = path;
  if (name == "/dev") return Open((Folder() + "/dev").c_str(), flags, mode);
  if (!name.starts_with(kNodes))
    return static_cast<int>(syscall(SYS_openat, folder, path, flags, mode));
  const int number = std::atoi(path + kNodes.size());
  if (number / 2 >= std::ssize(Shared().webcams)) return Fail(ENOENT);
  const Webcam& camera = Shared().webcams.at(number / 2);
  if (camera.model == Model::kNone || camera.unplugged) return Fail(ENOENT);
  if (camera.forbidden) return Fail(EACCES);
  const int timer = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
  nodes.at(timer) = std::make_unique<Node>(number, timer).release();
  return timer;
}

int Open(const char* path, int flags, mode_t mode) { return OpenAt(AT_FDCWD, path, flags, mode); }

DIR* OpenFolder(const char* path) {
  const int descriptor = Open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC, 0);
  return descriptor < 0 ? nullptr : fdopendir(descriptor);
}

int Close(int descriptor) {
  if (NodeAt(descriptor) != nullptr)
    std::default_delete<Node>()(nodes[descriptor].exchange(nullptr));
  return static_cast<int>(syscall(SYS_close, descriptor));
}

int Ioctl(int descriptor, unsigned long code, void* argument) {
  Node* node = NodeAt(descriptor);
  if (node == nullptr) return static_cast<int>(syscall(SYS_ioctl, descriptor, code, argument));
  const int error = node->Answer(static_cast<std::uint32_t>(code), argument);
  return error == 0 ? 0 : Fail(error);
}

long Map(long address, size_t bytes, int access, int flags, int descriptor, off_t offset) {
  Node* node = NodeAt(descriptor);
  if (node == nullptr) return syscall(SYS_mmap, address, bytes, access, flags, descriptor, offset);
  const long mapped = syscall(SYS_mmap, address, bytes, access, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  std::memcpy(&node->buffers.at(offset), &mapped, sizeof mapped);
  return mapped;
}

}  // namespace ghostboard::stand_in
