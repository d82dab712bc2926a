#include "app/ui/widgets/image_pane.h"

#include <algorithm>
#include <cmath>

namespace ghostboard {

ImagePlace ImagePlace::Within(const Box& room, ImageSize image, Orientation orientation) {
  const ImageSize shown = orientation.Shown(image);
  const float aspect = static_cast<float>(shown.width) / static_cast<float>(shown.height);
  const float height = std::max(1.0F, std::floor(std::min(room.Height(), room.Width() / aspect)));
  const float width = std::floor(height * aspect);
  const ImVec2 corner(std::round(room.At(0.5F, 0).x - width / 2),
                      std::round(room.At(0, 0.5F).y - height / 2));
  return {.box = {corner.x, corner.y, corner.x + width, corner.y + height},
          .image = image,
          .orientation = orientation};
}

Viewport ImagePlace::GlViewport() const {
  const ImGuiIO& io = ImGui::GetIO();
  const ImVec2 density = io.DisplayFramebufferScale;
  return {.x = static_cast<int>(box.left * density.x),
          .y = static_cast<int>((io.DisplaySize.y - box.bottom) * density.y),
          .width = static_cast<int>(box.Width() * density.x),
          .height = static_cast<int>(box.Height() * density.y),
          .image = image,
          .orientation = orientation};
}

ImVec2 ImagePlace::OnScreen(const Vector2d& pixel) const {
  const Eigen::Vector2f share =
      ((orientation.ShownFromPixel(image) * pixel).array() / 2 + 0.5).cast<float>();
  return box.At(share.x(), share.y());
}

Vector2d ImagePlace::PixelAt(ImVec2 point) const {
  const Vector2d share((point.x - box.left) / box.Width(), (point.y - box.top) / box.Height());
  return orientation.ShownFromPixel(image).inverse() * (2 * share - Vector2d::Ones());
}

std::optional<Vector2d> ImagePlace::ClickedPixel() const {
  if (!ImGui::IsMouseClicked(ImGuiMouseButton_Left) || ImGui::GetIO().WantCaptureMouse ||
      !ImGui::IsMouseHoveringRect(box.At(0, 0), box.At(1, 1), false))
    return std::nullopt;
  return PixelAt(ImGui::GetMousePos()).cwiseMax(0).cwiseMin(image.At(1, 1));
}

int ImagePlace::ShownPx() const {
  const Viewport viewport = GlViewport();
  constexpr int kLeastPx = 16;
  return std::max({viewport.width, viewport.height, kLeastPx});
}

void DrawFoundPoints(const Theme& theme, const ImagePlace& place, const View& view) {
  for (const ImagePoint& point : view) {
    ImGui::GetBackgroundDrawList()->AddCircleFilled(place.OnScreen(point.pixel), theme.Px(4),
                                                    Packed(palette::kAligned), 8);
  }
}

void Upload(FeedRenderer& renderer, const Preview& preview) {
  const cv::Mat& pixels = preview.pixels;
  if (pixels.empty()) return;
  renderer.Upload({.first = pixels.data,
                   .size = {pixels.cols, pixels.rows},
                   .channels = pixels.channels(),
                   .stride_bytes = pixels.step,
                   .step_px = preview.step_px,
                   .origin_px = preview.origin_px});
}

void Upload(FeedRenderer& renderer, const cv::Mat& image, int shown_px) {
  Upload(renderer, Previewer().Make(image, Mosaic::kNone, shown_px));
}

cv::Rect SquareAround(const Vector2d& middle, int side_px, const cv::Mat& image) {
  side_px = std::min({side_px, image.cols, image.rows});
  const Eigen::Vector2i first = middle.cast<int>().array() - side_px / 2;
  return {std::clamp(first.x(), 0, image.cols - side_px),
          std::clamp(first.y(), 0, image.rows - side_px), side_px, side_px};
}

}  // namespace ghostboard
