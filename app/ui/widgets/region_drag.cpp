#include "app/ui/widgets/region_drag.h"

#include <algorithm>

namespace ghostboard {
namespace {

Region RegionBetween(const Vector2d& a, const Vector2d& b, ImageSize image) {
  const auto within = [&](const Vector2d& pixel) -> Eigen::Vector2i {
    return pixel.cwiseMax(0).cwiseMin(image.At(1, 1)).cast<int>();
  };
  const Eigen::Vector2i first = within(a.cwiseMin(b));
  const Eigen::Vector2i last = within(a.cwiseMax(b));
  return {
      .size = {last.x() - first.x() + 1, last.y() - first.y() + 1}, .x = first.x(), .y = first.y()};
}

}  // namespace

void DrawRegion(const Ui& ui, const ImagePlace& place, const Region& region,
                const std::string& label, const Colour& colour) {
  const Vector2d corner(region.x, region.y);
  const Box box =
      Box::Between(place.OnScreen(corner), place.OnScreen(corner + region.size.At(1, 1)));
  StrokeBox(*ImGui::GetBackgroundDrawList(), box, colour, ui.Px(2));
  DrawText(ui.theme.small, box.Inset(ui.Px(6)).At(0, 0), colour, label,
           box.Inset(ui.Px(6)).Width());
}

std::optional<Region> RegionDrag::Draw(const Ui& ui, const ImagePlace& place,
                                       const std::optional<Region>& present,
                                       const std::string& label) {
  const ImVec2 mouse = ImGui::GetMousePos();
  if (const std::optional<Vector2d> clicked = place.ClickedPixel()) start_px_ = clicked;

  // Anything smaller is a click, or a slip of the hand.
  const int least_px = place.image.Longest() / 30;
  std::optional<Region> dragged;
  if (start_px_ && ImGui::IsMousePosValid())
    dragged = RegionBetween(*start_px_, place.PixelAt(mouse), place.image);
  if (dragged && std::min(dragged->size.width, dragged->size.height) < least_px) dragged.reset();
  if (dragged || present)
    DrawRegion(ui, place, dragged ? *dragged : *present, label, palette::kText);
  if (ImGui::IsMouseDown(ImGuiMouseButton_Left)) return std::nullopt;
  start_px_.reset();
  return dragged;
}

}  // namespace ghostboard
