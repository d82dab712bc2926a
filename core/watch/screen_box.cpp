#include "core/watch/screen_box.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/system/advice.h"

namespace ghostboard {

ScreenBox::ScreenBox(const Region& box, const std::vector<DesktopWindow>& windows)
    : box_(box.x, box.y, box.size.width, box.size.height) {
  const auto window = std::ranges::find_if(windows, [&](const DesktopWindow& shown) {
    return shown.frame.contains((box_.tl() + box_.br()) / 2);
  });
  if (window == windows.end()) {
    throw InputError(
        fmt::format("There is no window at {}x{}+{}+{}.", box_.width, box_.height, box.x, box.y),
        kAdvice.no_window_there);
  }
  window_ = *window;
}

ScreenBox::Look ScreenBox::LookAt(Desktop& desktop, const std::vector<DesktopWindow>& windows) {
  const auto own = std::ranges::find(windows, window_.id, &DesktopWindow::id);
  if (own == windows.end())
    return {.image = {}, .fault = "is gone: its window is closed or minimised."};
  if (own->frame.size() != window_.frame.size())
    return {.image = {},
            .fault = "has changed its size with its window. Press L and mark it again."};
  const cv::Point move = own->frame.tl() - std::exchange(window_, *own).frame.tl();
  box_ += move;
  Look look{.image = {}, .fault = "", .moved = move != cv::Point()};
  // A neighbour's shadow or border may lie a little over it.
  constexpr double kMostCovered = 0.02;
  if (std::any_of(windows.begin(), own, [&](const DesktopWindow& above) {
        return (above.frame & box_).area() > kMostCovered * box_.area();
      })) {
    look.fault = "is covered by another window. Move that aside.";
    return look;
  }
  look.image = desktop.Grab(box_);
  if (look.image.empty()) look.fault = "cannot be read. Bring all of it onto the screen.";
  return look;
}

}  // namespace ghostboard
