// Two webcams for Wine's DirectShow, each showing the 640x480 BGR pixels of a file: 0.bgr or 1.bgr
// in the folder GHOSTBOARD_WEBCAMS. Wine finds cameras through the C library and reads them through
// libv4l2, so this is preloaded and has that library's name.

#include <fcntl.h>
#include <linux/videodev2.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <cstdlib>
#include <string>
#include <thread>

namespace ghostboard::stand_in {
namespace {

constexpr unsigned kWidth = 640;
constexpr unsigned kHeight = 480;
constexpr unsigned kRateHz = 15;

std::array<std::atomic<bool>, 1024> is_camera{};  ///< By descriptor.

bool IsNode(std::string_view path) { return path == "/dev/video0" || path == "/dev/video1"; }

template <typename Argument>
bool Answer(std::uint32_t code, Argument* argument) {
  const auto as = [&]<typename Request>(const Request& /*like*/) -> Request& {
    return *static_cast<Request*>(argument);
  };
  if (code == VIDIOC_QUERYCAP) {
    as(v4l2_capability()) = {.card = "Stand-in",
                             .capabilities = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_READWRITE};
    return true;
  }
  if (code == VIDIOC_G_FMT || code == VIDIOC_S_FMT || code == VIDIOC_TRY_FMT) {
    as(v4l2_format()).fmt.pix = {
        .width = kWidth, .height = kHeight, .pixelformat = V4L2_PIX_FMT_BGR24};
    return true;
  }
  if (code == VIDIOC_ENUM_FRAMESIZES) {
    v4l2_frmsizeenum& size = as(v4l2_frmsizeenum());
    size.type = V4L2_FRMSIZE_TYPE_DISCRETE;
    size.discrete = {kWidth, kHeight};
    return size.index == 0;
  }
  if (code == VIDIOC_ENUM_FRAMEINTERVALS) {
    v4l2_frmivalenum& period = as(v4l2_frmivalenum());
    period.type = V4L2_FRMIVAL_TYPE_DISCRETE;
    period.discrete = {1, kRateHz};
    return period.index == 0;
  }
  return false;
}

}  // namespace

// These take the place of the C library's own, and of libv4l2's.
int Stat(const char* path, struct stat* status) __asm__("stat");
int Open(const char* path, int flags, mode_t mode) __asm__("open");
int Close(int descriptor) __asm__("close");
int Ioctl(int descriptor, unsigned long code, void* argument) __asm__("ioctl");
long ReadFrame(int descriptor, char* pixels, size_t bytes) __asm__("v4l2_read");
[[gnu::alias("open")]] int OpenCamera(const char*, int, mode_t) __asm__("v4l2_open");
[[gnu::alias("close")]] int CloseCamera(int) __asm__("v4l2_close");
[[gnu::alias("ioctl")]] decltype(Ioctl) AskCamera __asm__("v4l2_ioctl");

int Stat(const char* path, struct stat* status) {
  // Any character device will do.
  return fstatat(AT_FDCWD, IsNode(path) ? "/dev/zero" : path, status, 0);
}

int Open(const char* path, int flags, mode_t mode) {
  if (!IsNode(path)) return openat(AT_FDCWD, path, flags, mode);
  const std::string file =
      std::string(std::getenv("GHOSTBOARD_WEBCAMS")) + '/' + std::string_view(path).back() + ".bgr";
  const int descriptor = openat(AT_FDCWD, file.c_str(), O_RDONLY);
  if (descriptor >= 0) is_camera.at(descriptor) = true;
  return descriptor;
}

int Close(int descriptor) {
  if (descriptor >= 0 && descriptor < std::ssize(is_camera)) is_camera[descriptor] = false;
  return static_cast<int>(syscall(SYS_close, descriptor));
}

int Ioctl(int descriptor, unsigned long code, void* argument) {
  if (descriptor < 0 || descriptor >= std::ssize(is_camera) || !is_camera[descriptor])
    return static_cast<int>(syscall(SYS_ioctl, descriptor, code, argument));
  errno = EINVAL;
  return Answer(static_cast<std::uint32_t>(code), argument) ? 0 : -1;
}

long ReadFrame(int descriptor, char* pixels, size_t bytes) {
  std::this_thread::sleep_for(std::chrono::milliseconds(1000 / kRateHz));
  return pread(descriptor, pixels, bytes, 0);
}

}  // namespace ghostboard::stand_in
