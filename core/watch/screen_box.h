#pragma once

#include <string>

#include "core/capture/desktop.h"
#include "core/geometry/common_view.h"

namespace ghostboard {

/// A box round a live view in another program's window. It keeps its place in that window.
class ScreenBox {
 public:
  /// It belongs to the topmost of these windows at its middle. Throws InputError if there is none.
  ScreenBox(const Region& box, const std::vector<DesktopWindow>& windows);

  struct Look {
    cv::Mat image;
    std::string fault;   ///< Why the image is empty. It completes "The left live view ...".
    bool moved = false;  ///< Since the last look.
  };
  Look LookAt(Desktop& desktop, const std::vector<DesktopWindow>& windows);

  [[nodiscard]] cv::Size Size() const { return box_.size(); }

 private:
  cv::Rect box_;
  DesktopWindow window_;
};

}  // namespace ghostboard
