#include "app/flows/mark_picker.h"

#include <fmt/core.h>

#include "app/ui/widgets/image_pane.h"
#include "core/detect/pixels/grey_image.h"
#include "core/verify/orientation.h"

namespace ghostboard {
namespace {

/// A mark's surroundings, so large that a click places it to a part of a pixel.
class Loupe {
 public:
  void Draw(const Ui& ui, const Box& box, const cv::Mat& image, Vector2d& mark) {
    if (!window_.contains(cv::Point(static_cast<int>(mark.x()), static_cast<int>(mark.y())))) {
      window_ = SquareAround(mark, kSidePx, image);
      Upload(picture_, image(window_), window_.width);
    }
    const ImagePlace place = ImagePlace::Within(box, {window_.width, window_.height}, {});
    const Vector2d corner(window_.x, window_.y);
    picture_.Draw(place.GlViewport(), 1);
    if (const std::optional<Vector2d> clicked = place.ClickedPixel()) mark = corner + *clicked;
    DrawCross(ui, place.OnScreen(mark - corner));
  }

  static void DrawCross(const Ui& ui, ImVec2 at) {
    for (const ImVec2 arm : {ImVec2(1, 0), ImVec2(0, 1), ImVec2(-1, 0), ImVec2(0, -1)}) {
      const auto out = [&](float px) {
        return ImVec2(at.x + ui.Px(px) * arm.x, at.y + ui.Px(px) * arm.y);
      };
      ImGui::GetBackgroundDrawList()->AddLine(out(5), out(28), Packed(palette::kNear), ui.Px(3));
    }
  }

 private:
  static constexpr int kSidePx = 64;
  cv::Rect window_;
  FeedRenderer picture_;
};

}  // namespace

std::optional<Stereo<Vector2d>> PickMarks(Shell& shell, const cv::Mat& image, double distance_mm) {
  FeedRenderer picture;
  Upload(picture, image, shell.MainWindow().FramebufferSize().Longest());
  std::vector<Vector2d> marks;
  Stereo<Loupe> loupes;
  const std::optional<Way> way = shell.Ask<Way>([&](Ui& ui) -> std::optional<Way> {
    constexpr std::array kAsked = {"Click the first mark", "Now the second mark",
                                   "Both marks are set"};
    const Box page =
        ui.Page(kAsked[marks.size()], fmt::format("They are {:g} mm apart, and must lie in the "
                                                  "speckle. Place each exactly in its enlargement.",
                                                  distance_mm));
    const float split = page.Width() - page.Height() / 2;
    const ImagePlace place =
        ImagePlace::Within(page.Columns(0, split - ui.Px(20)), SizeOf(image), {});
    picture.Draw(place.GlViewport(), 1);
    if (const std::optional<Vector2d> clicked = place.ClickedPixel(); clicked && marks.size() < 2)
      marks.push_back(*clicked);
    for (int i = 0; i < Count(marks); ++i) {
      loupes[i].Draw(ui, page.Columns(split, page.Width()).Cell(0, i, 1, 2, ui.Px(12)), image,
                     marks[i]);
      Loupe::DrawCross(ui, place.OnScreen(marks[i]));
    }
    const ButtonRow row(ui);
    if (ui.Button("Cancel", Key::kEscape)) return Way::kBack;
    if (ui.Button("Undo", Key::kU, !marks.empty())) marks.pop_back();
    const bool are_set = marks.size() == 2 && (marks[0] - marks[1]).norm() >= kNearestMarksPx;
    return ui.MainButton("Use these", are_set) ? std::optional(Way::kOn) : std::nullopt;
  });
  return way == Way::kOn ? std::optional(Stereo<Vector2d>{marks[0], marks[1]}) : std::nullopt;
}

}  // namespace ghostboard
