#pragma once

#include "app/ui/widgets/widgets.h"
#include "core/geometry/view.h"
#include "core/guide/preview.h"
#include "render/feed_renderer.h"

namespace ghostboard {

/// A camera's image at its place in the window.
struct ImagePlace {
  Box box;
  ImageSize image;
  Orientation orientation{};

  /// As large as it fits in the middle of `room`.
  static ImagePlace Within(const Box& room, ImageSize image, Orientation orientation);

  [[nodiscard]] Viewport GlViewport() const;
  [[nodiscard]] ImVec2 OnScreen(const Vector2d& pixel) const;
  [[nodiscard]] Vector2d PixelAt(ImVec2 point) const;
  /// If the mouse has just been clicked in it. It lies within the image.
  [[nodiscard]] std::optional<Vector2d> ClickedPixel() const;
  /// Of its longer side, in the framebuffer.
  [[nodiscard]] int ShownPx() const;
};

void DrawFoundPoints(const Theme& theme, const ImagePlace& place, const View& view);

/// The longer side to which a stored image is reduced, if its place is not known yet.
inline constexpr int kStillImagePx = 1000;
/// The brightness of a feed that is no longer live.
inline constexpr float kDimmedFeed = 0.4F;

void Upload(FeedRenderer& renderer, const Preview& preview);
/// Of a plain image, reduced for a place whose longer side is `shown_px`.
void Upload(FeedRenderer& renderer, const cv::Mat& image, int shown_px);

/// A square to magnify, moved or shrunk as far as it takes to lie in the image.
cv::Rect SquareAround(const Vector2d& middle, int side_px, const cv::Mat& image);

}  // namespace ghostboard
