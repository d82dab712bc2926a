#pragma once

#include "app/ui/guidance/companion.h"
#include "app/ui/guidance/feed_view.h"
#include "app/ui/guidance/rig_view.h"
#include "app/ui/result/result_screen.h"
#include "app/ui/window/sound.h"
#include "app/ui/window/stay_awake.h"

namespace ghostboard {

/// The guidance screen, and the result at its end. It draws the pipeline's latest snapshot and
/// posts commands to it, and so never waits for detection, solving or the disk.
class GuideScreen {
 public:
  GuideScreen(Shell& shell, Pipeline& pipeline, Companion& companion, bool exit_when_done = false);

  /// Handles the keys and draws one frame. Returns false when it is time to leave.
  bool Step();

 private:
  /// Tells whether a notice is still new enough to be shown.
  struct NoticeTimer {
    int serial = 0;
    double since_s = 0;

    bool IsFresh(const Notice& notice);
  };

  [[nodiscard]] FeedList FeedsFor(const GuideState& state);
  void DrawGuidance(Ui& ui, const Layout& layout, const Snapshot& snapshot);
  void DrawMessages(const Ui& ui, const Box& stage, const Snapshot& snapshot);
  void DrawButtons(Ui& ui, const Snapshot& snapshot);
  void DrawResult(Ui& ui, const Snapshot& snapshot);
  void RunDialog(ResultAction action, const Calibration& calibration);
  void PlaySound(const Snapshot& snapshot);
  void TakeKeys(Ui& ui, const GuideState& state);
  [[nodiscard]] Command ForwardCommand(const GuideState& state) const;
  [[nodiscard]] bool HasRunItsCourse(const Snapshot& snapshot);

  Shell& shell_;
  Pipeline& pipeline_;
  Companion& companion_;
  const bool exit_when_done_;
  StayAwake awake_;
  FeedView feeds_;
  CameraSet large_feeds_;
  RegionDrag drag_;
  RigView rig_view_;
  DetailsPanel details_;
  ResultScreen result_;
  ResultInfo result_info_;
  std::optional<Sound> sound_;
  std::string sound_problem_;
  double sound_problem_until_s_ = 0;
  bool resolving_ = false;             ///< After the result was asked to change.
  std::optional<ResultAction> asked_;  ///< To be done once the frame is drawn.
  bool details_open_ = false;
  bool help_open_ = false;
  bool panels_open_ = true;
  bool leaving_ = false;
  NoticeTimer notice_;
  NoticeTimer news_;
  double last_active_s_;  ///< When there was last something left to do.
  double recorded_source_s_ = 0;
};

/// Guides until the user leaves. Returns the last snapshot, once all that was captured is saved.
std::shared_ptr<const Snapshot> RunGuidance(Shell& shell, FrameSource& source, Workspace& workspace,
                                            PipelineOptions options, Companion& companion,
                                            bool exit_when_done = false);
std::shared_ptr<const Snapshot> RunGuidance(Shell& shell, std::shared_ptr<Feed> feed,
                                            Workspace& workspace, PipelineOptions options,
                                            Companion& companion, bool exit_when_done);

}  // namespace ghostboard
