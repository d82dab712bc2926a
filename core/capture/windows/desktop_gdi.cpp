#include <windows.h>

#include <dwmapi.h>
#include <opencv2/imgproc.hpp>

#include <type_traits>

#include "core/capture/desktop.h"

namespace ghostboard {
namespace {

/// Windows counts from the main monitor, and Desktop from the corner of them all.
cv::Point DesktopCorner() {
  return {GetSystemMetrics(SM_XVIRTUALSCREEN), GetSystemMetrics(SM_YVIRTUALSCREEN)};
}

/// Not on another virtual desktop, nor an overlay that clicks go through.
bool IsShown(HWND window) {
  DWORD cloaked = 0;
  DwmGetWindowAttribute(window, DWMWA_CLOAKED, &cloaked, sizeof cloaked);
  return IsWindowVisible(window) != FALSE && IsIconic(window) == FALSE && cloaked == 0 &&
         (GetWindowLongW(window, GWL_EXSTYLE) & WS_EX_TRANSPARENT) == 0;
}

/// Without its invisible border, where the system tells that.
cv::Rect FrameOf(HWND window) {
  RECT frame{};
  if (FAILED(DwmGetWindowAttribute(window, DWMWA_EXTENDED_FRAME_BOUNDS, &frame, sizeof frame)))
    GetWindowRect(window, &frame);
  return cv::Rect(cv::Point(frame.left, frame.top), cv::Point(frame.right, frame.bottom)) -
         DesktopCorner();
}

template <typename Handle, typename Free>
auto OwnedHandle(Handle handle, Free free) {
  return std::unique_ptr<std::remove_pointer_t<Handle>, Free>(handle, free);
}

class GdiDesktop final : public Desktop {
 public:
  [[nodiscard]] cv::Rect Bounds() override {
    return {0, 0, GetSystemMetrics(SM_CXVIRTUALSCREEN), GetSystemMetrics(SM_CYVIRTUALSCREEN)};
  }

  cv::Mat Grab(const cv::Rect& box) override {
    if (box.empty() || (box & Bounds()) != box) return {};
    const auto screen = OwnedHandle(GetDC(nullptr), [](HDC taken) { ReleaseDC(nullptr, taken); });
    const auto bitmap =
        OwnedHandle(CreateCompatibleBitmap(screen.get(), box.width, box.height), DeleteObject);
    const auto canvas = OwnedHandle(CreateCompatibleDC(screen.get()), DeleteDC);
    const cv::Point from = box.tl() + DesktopCorner();
    const auto before = SelectObject(canvas.get(), bitmap.get());
    const bool copied = BitBlt(canvas.get(), 0, 0, box.width, box.height, screen.get(), from.x,
                               from.y, SRCCOPY) != FALSE;
    SelectObject(canvas.get(), before);

    BITMAPINFO layout{};
    layout.bmiHeader.biSize = sizeof layout.bmiHeader;
    layout.bmiHeader.biWidth = box.width;
    layout.bmiHeader.biHeight = -box.height;  // The top row first.
    layout.bmiHeader.biPlanes = 1;
    layout.bmiHeader.biBitCount = 32;
    const cv::Mat bgra(box.size(), CV_8UC4);
    if (!copied || GetDIBits(screen.get(), bitmap.get(), 0, box.height, bgra.data, &layout,
                             DIB_RGB_COLORS) != box.height)
      return {};
    cv::Mat bgr;
    cv::cvtColor(bgra, bgr, cv::COLOR_BGRA2BGR);
    return bgr;
  }

  std::vector<DesktopWindow> Windows() override {
    std::vector<DesktopWindow> windows;
    EnumWindows(
        [](HWND window, LPARAM list) -> BOOL {
          if (IsShown(window)) {
            // NOLINTNEXTLINE(performance-no-int-to-ptr)
            reinterpret_cast<std::vector<DesktopWindow>*>(list)->push_back(
                {reinterpret_cast<std::uintptr_t>(window), FrameOf(window)});
          }
          return TRUE;
        },
        reinterpret_cast<LPARAM>(&windows));
    return windows;
  }

  void KeepAwake() override { SetThreadExecutionState(ES_DISPLAY_REQUIRED | ES_SYSTEM_REQUIRED); }
};

}  // namespace

std::unique_ptr<Desktop> ConnectToDesktop() { return std::make_unique<GdiDesktop>(); }

}  // namespace ghostboard
