#pragma once

#include <optional>

#include "app/ui/feed_view.h"
#include "app/ui/layout.h"
#include "app/ui/recorder.h"
#include "app/ui/result_card.h"

namespace ghostboard {

/// The guidance screen. It draws the pipeline's latest snapshot and posts commands to it, and so
/// never waits for detection, solving or the disk.
class GuideScreen {
 public:
  /// Throws InputError if the recording cannot be made.
  GuideScreen(Window& window, const GuideOptions& guide, ScreenOptions options);

  /// Handles the keys and draws one frame. Returns false when it is time to close.
  bool Step(Pipeline& pipeline);

  void FinishRecording();

 private:
  void Draw(const Theme& theme, Pipeline& pipeline, const Snapshot& snapshot);
  void DrawNotice(const Theme& theme, const Box& stage, const Notice& notice);
  void Perform(Action action, Pipeline& pipeline);
  void Record(const Snapshot& snapshot);
  [[nodiscard]] bool HasRunItsCourse(const Snapshot& snapshot);

  Window& window_;
  ScreenOptions options_;
  FeedView feeds_;
  std::optional<ResultText> result_;
  bool details_open_ = false;
  bool closing_ = false;
  int notice_serial_ = 0;
  double notice_since_s_ = 0;
  double last_active_s_ = 0;  ///< When there was last something left to do.

  std::optional<Recorder> recorder_;
  double recorded_s_ = 0;
  double recorded_source_s_ = 0;
};

}  // namespace ghostboard
