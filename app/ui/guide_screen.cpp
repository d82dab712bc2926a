#include "app/ui/guide_screen.h"

#include <algorithm>

#include "app/ui/cue_banner.h"
#include "app/ui/progress_panel.h"

namespace ghostboard {

GuideScreen::GuideScreen(Window& window, const GuideOptions& guide, ScreenOptions options)
    : window_(window), options_(std::move(options)), feeds_(guide) {
  window_.SetFullscreen(options_.fullscreen);
  if (!options_.recording.empty()) recorder_.emplace(options_.recording, window_.FramebufferSize());
}

bool GuideScreen::Step(Pipeline& pipeline) {
  for (const Key key : window_.TakeKeys()) Perform(ActionOf(key), pipeline);
  const std::shared_ptr<const Snapshot> snapshot = pipeline.Latest();
  Draw(window_.BeginFrame(), pipeline, *snapshot);
  window_.EndFrame();
  Record(*snapshot);
  window_.Present();
  return !closing_ && !window_.CloseRequested() &&
         !(options_.exit_when_done && HasRunItsCourse(*snapshot));
}

void GuideScreen::Draw(const Theme& theme, Pipeline& pipeline, const Snapshot& snapshot) {
  const GuideState& state = snapshot.guide;
  const GuideOptions& guide = pipeline.Options();
  if (!state.HasResult())
    result_.reset();
  else if (!result_ || result_->calibration != state.calibration)
    result_.emplace(state.calibration, options_);

  const Layout layout = LayOut(theme, ImGui::GetIO().DisplaySize, guide.image_sizes,
                               state.standing == Standing::kFacingCameras);
  const Box& feed = layout.feeds[kLeft];
  pipeline.SetShownSize(static_cast<int>(std::max(feed.Width(), feed.Height()) *
                                         ImGui::GetIO().DisplayFramebufferScale.x));
  ClearCanvas(window_.FramebufferSize(), palette::kBackground);
  feeds_.Draw(theme, snapshot, layout.feeds);
  DrawCueBanner(theme, layout.banner, snapshot, guide);
  DrawProgress(theme, layout.progress, state, guide);
  DrawNotice(theme, layout.stage, state.notice);
  if (!state.disturbance.empty()) {
    DrawLabel(theme, theme.body, {layout.stage.At(0.5F, 0).x, layout.stage.top + theme.Px(76)},
              {0.5F, 0}, palette::kNear, state.disturbance, 0.8F * layout.stage.Width());
  }
  if (const std::optional<Action> action =
          DrawControls(theme, layout.controls, snapshot, pipeline.CanPause()))
    Perform(*action, pipeline);
  if (state.stage == Stage::kDone && result_) {
    const std::optional<Path> saved_as =
        state.saved ? std::optional(pipeline.CalibrationPath()) : std::nullopt;
    if (const std::optional<Action> action =
            DrawResultCard(theme, layout.stage, *result_, guide, saved_as))
      Perform(*action, pipeline);
  }
  if (details_open_) DrawDetails(theme, layout.stage, result_ ? &*result_ : nullptr);
}

void GuideScreen::DrawNotice(const Theme& theme, const Box& stage, const Notice& notice) {
  if (std::exchange(notice_serial_, notice.serial) != notice.serial)
    notice_since_s_ = ImGui::GetTime();
  if (notice.text.empty() || ImGui::GetTime() - notice_since_s_ > (notice.is_problem ? 9 : 2.5))
    return;
  DrawLabel(theme, notice.is_problem ? theme.body : theme.heading,
            {stage.At(0.5F, 0).x, stage.bottom - theme.Px(20)}, {0.5F, 1},
            notice.is_problem ? palette::kNear : palette::kText, notice.text, 0.8F * stage.Width());
}

void GuideScreen::Perform(Action action, Pipeline& pipeline) {
  switch (action) {
    case Action::kCapture:
      return pipeline.Post(Command::kCapture);
    case Action::kSkip:
      return pipeline.Post(Command::kSkip);
    case Action::kUndo:
      return pipeline.Post(Command::kUndo);
    case Action::kFinish:
      return pipeline.Post(Command::kFinish);
    case Action::kCarryOn:
      return pipeline.Post(Command::kCarryOn);
    case Action::kMirror:
      return pipeline.Post(Command::kSwapStanding);
    case Action::kPause:
      return pipeline.TogglePause();
    case Action::kFullscreen:
      return window_.SetFullscreen(!window_.IsFullscreen());
    case Action::kLeaveFullscreen:
      return window_.SetFullscreen(false);
    case Action::kDetails:
      details_open_ = !details_open_;
      return;
    case Action::kClose:
      closing_ = true;
      return;
  }
}

void GuideScreen::Record(const Snapshot& snapshot) {
  if (!recorder_) return;
  // The video runs on the source's clock while that is what matters, so that a slow machine still
  // makes it at the right speed.
  const double source_step_s = snapshot.time_s - std::exchange(recorded_source_s_, snapshot.time_s);
  const bool waiting = snapshot.guide.IsBusy() || snapshot.guide.stage == Stage::kDone ||
                       snapshot.source != SourceState::kRunning;
  recorded_s_ += waiting ? ImGui::GetIO().DeltaTime : std::clamp(source_step_s, 0.0, 1.0);
  recorder_->Record(recorded_s_, window_.FramebufferSize());
}

bool GuideScreen::HasRunItsCourse(const Snapshot& snapshot) {
  // Long enough to read the result, or to capture a recording's last frame.
  constexpr double kLingerS = 2.5;
  const bool over = snapshot.guide.stage == Stage::kDone ||
                    (snapshot.source >= SourceState::kEnded && !snapshot.guide.IsBusy());
  if (!over) last_active_s_ = ImGui::GetTime();
  return ImGui::GetTime() - last_active_s_ > kLingerS;
}

void GuideScreen::FinishRecording() {
  if (recorder_) recorder_->Finish();
}

}  // namespace ghostboard
