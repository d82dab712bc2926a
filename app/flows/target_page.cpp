#include "app/flows/target_page.h"

#include "app/ui/widgets/dialogs.h"
#include "app/ui/widgets/image_pane.h"
#include "core/detect/pixels/grey_image.h"

namespace ghostboard {

TargetPage::TargetPage(Shell& shell, const ImageSet& set, const std::optional<Target>& last)
    : shell_(shell), form_(last) {
  Wait(shell, "Looking for the target", [&] { sample_ = RecogniseInImages(set); });
  if (!sample_.detection.view.empty()) form_.Recognise(sample_.detection.seen);
}

std::optional<Target> TargetPage::Ask(const std::string& line, const std::string& verb) {
  FeedRenderer picture;
  if (!sample_.grey.empty()) Upload(picture, sample_.grey, kStillImagePx);
  const std::optional<Way> way = shell_.Ask<Way>([&](Ui& ui) -> std::optional<Way> {
    const Box page = ui.Page("Which target is it?", line);
    if (!sample_.grey.empty()) {
      const ImagePlace place =
          ImagePlace::Within(page.Cell(0, 0, 2, 1, ui.Px(24)), SizeOf(sample_.grey), {});
      picture.Draw(place.GlViewport(), 1);
      DrawFoundPoints(ui.theme, place, sample_.detection.view);
    }
    bool entered = false;
    {
      const Panel panel(ui, "target", page.Cell(1, 0, 2, 1, ui.Px(24)), Panel::Look::kFilled);
      entered = form_.Draw(
          ui, sample_.grey.empty() ? "There is no image of it yet." : "No target was recognised.");
    }
    const ButtonRow row(ui);
    if (ui.Button("Back", Key::kEscape)) return Way::kBack;
    const bool ready = form_.Result().has_value();
    return ui.MainButton(verb, ready) || (entered && ready) ? std::optional(Way::kOn)
                                                            : std::nullopt;
  });
  return way == Way::kOn ? form_.Result() : std::nullopt;
}

}  // namespace ghostboard
