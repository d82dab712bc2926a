#include "app/flows/live_view_picker.h"

#include <thread>

#include "app/ui/widgets/region_drag.h"
#include "core/base/error.h"
#include "core/detect/pixels/grey_image.h"
#include "core/system/advice.h"

namespace ghostboard {

std::optional<Stereo<ScreenBox>> MarkLiveViews(Shell& shell) {
  // For the desktop's fading, and for what was beneath to be drawn again.
  constexpr std::chrono::milliseconds kUncovering(600);
  const std::unique_ptr<Desktop> desktop = ConnectToDesktop();
  shell.MainWindow().Hide();
  std::this_thread::sleep_for(kUncovering);
  const cv::Mat image = desktop->Grab(desktop->Bounds());
  const std::vector<DesktopWindow> windows = desktop->Windows();
  shell.MainWindow().Show();
  if (image.empty()) {
    throw InputError("The screen cannot be read.",
                     std::string(kAdvice.no_screen_picture) + " Saved pairs are still guided by.");
  }
  FeedRenderer picture;
  Upload(picture, image, shell.MainWindow().FramebufferSize().Longest());

  std::vector<Region> boxes;
  RegionDrag drag;
  const std::optional<Way> way = shell.Ask<Way>([&](Ui& ui) -> std::optional<Way> {
    constexpr std::array kAsked = {"Drag a box round the left live view",
                                   "Now round the right live view", "Both live views are marked"};
    const Box page = ui.Page(
        kAsked[boxes.size()],
        boxes.size() < 2
            ? "This is your screen. Left is camera 0, whose files end in _0. Roughly will do."
            : "Keep this window clear of them: beside them, or on another monitor.");
    const ImagePlace place = ImagePlace::Within(page, SizeOf(image), {});
    picture.Draw(place.GlViewport(), 1);
    for (int side = 0; side < Count(boxes); ++side)
      DrawRegion(ui, place, boxes[side], side == kLeft ? "Left" : "Right", palette::kAligned);
    if (boxes.size() < 2) {
      if (const std::optional<Region> box = drag.Draw(ui, place, std::nullopt, ""))
        boxes.push_back(*box);
    }
    const ButtonRow row(ui);
    if (ui.Button("Back", Key::kEscape)) return Way::kBack;
    if (ui.Button("Undo", Key::kU, !boxes.empty())) boxes.pop_back();
    return ui.MainButton("Use these", boxes.size() == 2) ? std::optional(Way::kOn) : std::nullopt;
  });
  if (way != Way::kOn) return std::nullopt;
  return Stereo<ScreenBox>{ScreenBox(boxes[kLeft], windows), ScreenBox(boxes[kRight], windows)};
}

}  // namespace ghostboard
