#pragma once

#include <memory>
#include <optional>

#include "app/ui/window/speaker.h"
#include "core/guide/guide_state.h"

namespace ghostboard {

/// The tone for a state: it rises by up to two octaves as the target nears the ghost, and leaps by
/// a fifth once it is in place. Empty while there is nothing to aim at.
std::optional<double> ToneHz(const GuideState& state);

/// Guidance for the ears, so that the eyes can stay on the target: that tone, and a click at each
/// capture.
class Sound {
 public:
  /// Throws InputError if there is no sound device.
  Sound();

  /// Call it in every frame, with null while no guidance is shown.
  void Follow(const GuideState* state);

 private:
  std::unique_ptr<Speaker> speaker_;
  std::optional<int> pairs_;  ///< In the last frame.
};

}  // namespace ghostboard
