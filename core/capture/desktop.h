#pragma once

#include <opencv2/core/mat.hpp>

#include <cstdint>
#include <memory>
#include <vector>

namespace ghostboard {

struct DesktopWindow {
  std::uint64_t id = 0;
  cv::Rect frame;
};

/// The desktop that other programs draw on. Each window system has its own. Use it from one thread.
class Desktop {
 public:
  virtual ~Desktop() = default;

  /// Of all monitors together, from (0, 0).
  [[nodiscard]] virtual cv::Rect Bounds() = 0;
  /// In BGR. Empty if that part cannot be read.
  virtual cv::Mat Grab(const cv::Rect& box) = 0;
  /// Those that are shown, the topmost first.
  virtual std::vector<DesktopWindow> Windows() = 0;
  /// Counts as the user's activity. Call it every second or so.
  virtual void KeepAwake() = 0;
};

/// Throws InputError if there is no display.
std::unique_ptr<Desktop> ConnectToDesktop();

}  // namespace ghostboard
