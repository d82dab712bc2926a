#pragma once

#include "app/ui/widgets/image_pane.h"
#include "core/guide/pipeline.h"
#include "render/ghost_renderer.h"
#include "render/stroke_renderer.h"

namespace ghostboard {

/// The feeds, each with the ghost, the live target's outline, the tethers between them and the
/// cue's arrows.
class FeedView {
 public:
  void Draw(const Theme& theme, const Snapshot& snapshot, const std::vector<ImagePlace>& places);

 private:
  void DrawOverlay(const Theme& theme, const GuideState& state, int side,
                   const std::vector<ImagePlace>& places);

  PerCamera<FeedRenderer> feeds_;
  GhostRenderer ghost_;
  StrokeRenderer strokes_;
  int uploaded_frame_ = 0;
};

}  // namespace ghostboard
