#include "app/ui/guidance/guide_screen.h"

#include <fmt/core.h>

#include <algorithm>

#include "app/ui/guidance/cue_banner.h"
#include "app/ui/guidance/key_help.h"
#include "app/ui/guidance/progress_panel.h"
#include "app/ui/result/saving.h"
#include "app/ui/result/specimen_check.h"
#include "app/ui/widgets/dialogs.h"
#include "core/base/error.h"
#include "core/guide/camera_feed.h"

namespace ghostboard {
namespace {

/// After so long without input, an unattended screen closes what a visitor left open.
constexpr double kAbandonedS = 60;
/// For how long a problem is shown, at least.
constexpr double kProblemS = 9;

std::string MovesText(const std::vector<Cue>& moves) {
  std::string text;
  for (const Cue& move : moves)
    text += fmt::format("{}{}: {}", text.empty() ? "" : "\n", CueWords(move.kind), CueAmount(move));
  return text;
}

}  // namespace

GuideScreen::GuideScreen(Shell& shell, Pipeline& pipeline, Companion& companion,
                         bool exit_when_done)
    : shell_(shell),
      pipeline_(pipeline),
      companion_(companion),
      exit_when_done_(exit_when_done),
      result_([&pipeline](const std::string& name) { return pipeline.LoadPair(name); }),
      last_active_s_(ImGui::GetTime()) {}

bool GuideScreen::Step() {
  const std::shared_ptr<const Snapshot> snapshot = pipeline_.Latest();
  const GuideState& state = snapshot->guide;
  resolving_ = resolving_ && state.IsBusy();
  PlaySound(*snapshot);
  shell_.Draw([&](Ui& ui) {
    const Layout layout = LayOut(ui.theme, ui.screen, FeedsFor(state), panels_open_);
    pipeline_.SetShownSize(layout.LargestFeed().ShownPx());
    leaving_ |= !companion_.Follow(ui, layout, *snapshot);
    if (state.HasResult() && (state.stage == Stage::kDone || resolving_) &&
        companion_.ShowsResult())
      DrawResult(ui, *snapshot);
    else
      DrawGuidance(ui, layout, *snapshot);
    TakeKeys(ui, state);
    if (help_open_) DrawKeyHelp(ui, state.Noun(), companion_.Help());
    if (companion_.IsUnattended() && ui.IdleS() > kAbandonedS) {
      help_open_ = details_open_ = false;
      if (snapshot->source == SourceState::kPaused) pipeline_.TogglePause();
    }

    // A recording runs on the source's clock while that is what matters, so that a slow machine
    // still makes it at the right speed.
    const double source_step_s =
        snapshot->time_s - std::exchange(recorded_source_s_, snapshot->time_s);
    if (!state.IsBusy() && state.stage != Stage::kDone && snapshot->source == SourceState::kRunning)
      ui.recorded_step_s = std::clamp(source_step_s, 0.0, 1.0);
  });
  if (const std::optional<ResultAction> action = std::exchange(asked_, {}))
    RunDialog(*action, *state.calibration);
  companion_.AfterFrame();
  return !leaving_ && !shell_.IsClosing() && !(exit_when_done_ && HasRunItsCourse(*snapshot));
}

FeedList GuideScreen::FeedsFor(const GuideState& state) {
  // They stay in their places between one ghost and the next.
  if (!state.IsBusy()) large_feeds_ = state.ghost ? state.cameras : CameraSet();
  const GuideOptions& options = pipeline_.Options();
  FeedList feeds{.images = options.image_sizes,
                 .orientations = options.orientations,
                 .standing = state.standing,
                 .large = large_feeds_};
  // Right on the screen is then the operator's right in every feed.
  for (const int side : Sides(state.camera_count))
    feeds.orientations[side].mirrored ^= state.IsBehind(side);
  return feeds;
}

void GuideScreen::PlaySound(const Snapshot& snapshot) {
  try {
    if (!shell_.WantsSound()) sound_.reset();
    if (shell_.WantsSound() && !sound_) sound_.emplace();
  } catch (const InputError& error) {
    shell_.SetSound(false);
    sound_problem_ = error.what();
    sound_problem_until_s_ = ImGui::GetTime() + kProblemS;
  }
  if (sound_) sound_->Follow(snapshot.source == SourceState::kRunning ? &snapshot.guide : nullptr);
}

void GuideScreen::DrawGuidance(Ui& ui, const Layout& layout, const Snapshot& snapshot) {
  const GuideState& state = snapshot.guide;
  const GuideOptions& options = pipeline_.Options();
  feeds_.Draw(ui.theme, snapshot, layout.feeds);
  if (companion_.OffersRegion()) {
    if (const std::optional<Region> region = drag_.Draw(ui, layout.feeds[kLeft], state.region))
      pipeline_.SetRegion(region);
  }
  ui.title = companion_.Name() + ": " + DrawCueBanner(ui.theme, layout.banner, snapshot, options);
  DrawCount(ui.theme, layout.count, state, companion_.ShowsError());
  if (panels_open_) {
    rig_view_.Draw(ui.theme, layout.rig, state, options.orientations[kLeft]);
    if (!companion_.DrawChart(ui, layout, snapshot))
      DrawErrorChart(ui.theme, layout.chart, std::array{ProgressCurve(state)}, options.accuracy_um,
                     state.Noun());
  }
  DrawMessages(ui, layout.stage, snapshot);
  DrawButtons(ui, snapshot);
  if (details_open_) details_.Draw(ui, layout.stage, state.calibration, state.camera_count);
}

void GuideScreen::DrawMessages(const Ui& ui, const Box& stage, const Snapshot& snapshot) {
  // They stack up from the foot of the feeds.
  ImVec2 at(stage.At(0.5F, 0).x, stage.bottom - ui.Px(8));
  const auto say = [&](const Font& font, const Colour& colour, const std::string& text) {
    if (!text.empty())
      at.y -=
          DrawLabel(ui.theme, font, at, {0.5F, 1}, colour, text, 0.92F * stage.Width()) + ui.Px(8);
  };
  say(ui.theme.body, palette::kText, companion_.Caption(snapshot));
  if (snapshot.still) say(ui.theme.body, palette::kText, MovesText(snapshot.guide.moves));
  say(ui.theme.body, palette::kNear, snapshot.guide.disturbance);
  if (news_.IsFresh(snapshot.news))
    say(ui.theme.body, snapshot.news.is_problem ? palette::kNear : palette::kText,
        snapshot.news.text);
  if (ImGui::GetTime() < sound_problem_until_s_) say(ui.theme.body, palette::kNear, sound_problem_);
  const Notice& notice = snapshot.guide.notice;
  // Once the run is over, no other pose is coming.
  if (notice_.IsFresh(notice) && (notice.is_problem || snapshot.guide.stage != Stage::kDone))
    say(notice.is_problem ? ui.theme.body : ui.theme.heading,
        notice.is_problem ? palette::kNear : palette::kText, notice.text);
}

bool GuideScreen::NoticeTimer::IsFresh(const Notice& notice) {
  // Long enough to read it.
  constexpr double kLeastS = 2.5;
  constexpr double kLetterS = 0.06;
  const double reading_s = std::max(kLeastS, kLetterS * Count(notice.text));
  if (std::exchange(serial, notice.serial) != notice.serial) since_s = ImGui::GetTime();
  return ImGui::GetTime() - since_s < std::max(reading_s, notice.is_problem ? kProblemS : 0);
}

void GuideScreen::DrawButtons(Ui& ui, const Snapshot& snapshot) {
  const GuideState& state = snapshot.guide;
  const ButtonRow row(ui);
  const auto command = [&](Command posted, const char* label, Key key, bool enabled) {
    if (ui.Button(label, key, enabled)) pipeline_.Post(posted);
  };
  if (!companion_.DrawButtons(ui)) {
    if (!pipeline_.Options().saved_elsewhere)
      command(Command::kCapture, "Capture", Key::kSpace, true);
    command(Command::kEasier, "Easier pose", Key::kE, state.stage == Stage::kAlign);
    command(Command::kSkip, "Skip pose", Key::kS, state.stage == Stage::kAlign);
    command(Command::kUndo, "Undo", Key::kU, state.pairs > 0);
    command(Command::kFinish, "Finish", Key::kEnter,
            state.HasResult() && state.stage != Stage::kDone);
    command(Command::kSwapStanding,
            state.standing == Standing::kFacingCameras ? "I am behind the cameras"
                                                       : "I face the cameras",
            Key::kM, true);
  }
  if (state.region && ui.Button("Whole view", Key::kW)) pipeline_.SetRegion(std::nullopt);
  if (pipeline_.CanPause() && ui.Button(snapshot.source == SourceState::kPaused ? "Play" : "Pause",
                                        Key::kP, !IsOver(snapshot.source)))
    pipeline_.TogglePause();
  if (ui.Button("Fullscreen", Key::kF)) ui.keys.push_back(Key::kF11);
  if (ui.Button("Keys", Key::kQuestion)) help_open_ = !help_open_;
  if (ui.Button("Close", Key::kQ)) leaving_ = true;
}

void GuideScreen::DrawResult(Ui& ui, const Snapshot& snapshot) {
  const GuideState& state = snapshot.guide;
  const GuideOptions& options = pipeline_.Options();
  if (result_info_.calibration != state.calibration)
    result_info_ = {.calibration = state.calibration,
                    .accuracy_um = options.accuracy_um,
                    .orientations = options.orientations,
                    .score = companion_.ScoreOf(*state.calibration)};
  result_info_.saved_as = state.saved ? pipeline_.CalibrationPath() : Path();
  result_info_.busy = resolving_;
  result_info_.can_capture = true;
  result_info_.can_save = !companion_.IsUnattended();
  result_info_.problem =
      !state.saved ? "The calibration could not be saved. " + state.problem
      : state.notice.is_problem && notice_.IsFresh(state.notice) ? state.notice.text
      : snapshot.news.is_problem && news_.IsFresh(snapshot.news) ? snapshot.news.text
      : !state.disturbance.empty()                               ? state.disturbance
                                                                 : snapshot.caution;
  const std::optional<ResultAction> action = result_.Draw(ui, result_info_);
  if (action == ResultAction::kDropPair) {
    pipeline_.Drop(result_.SelectedPair().name);
    resolving_ = true;
  }
  if (action == ResultAction::kSetRegion) {
    pipeline_.SetRegion(result_.ChosenRegion());
    resolving_ = true;
  }
  if (action == ResultAction::kCaptureMore) pipeline_.Post(Command::kCarryOn);
  leaving_ |= action == ResultAction::kClose;
  asked_ = action;
}

void GuideScreen::RunDialog(ResultAction action, const Calibration& calibration) {
  const Path workspace = FullPath(pipeline_.CalibrationPath()).parent_path();
  const SavePlace place{
      .folder = workspace, .may_browse = !companion_.IsUnattended(), .pairs = workspace};
  if (companion_.IsUnattended()) shell_.SetPatience(kAbandonedS);
  if (action == ResultAction::kSave) SaveCalibrationAs(shell_, calibration, ".");
  if (action == ResultAction::kExport) ExportCalibration(shell_, AsLoaded(calibration), place);
  if (action == ResultAction::kReport)
    SaveCalibrationReport(shell_, calibration, pipeline_.Options().accuracy_um, place);
  if (action == ResultAction::kCheck && pipeline_.Options().saved_elsewhere) {
    CheckStoredPairs(shell_, calibration, place);
  } else if (action == ResultAction::kCheck) {
    companion_.OnChecking(true);
    CheckLive(shell_, pipeline_, calibration, place);
    companion_.OnChecking(false);
  }
  shell_.SetPatience(std::nullopt);
}

/// A presenter's remote control has one key to go on with, so it does whatever leads on.
Command GuideScreen::ForwardCommand(const GuideState& state) const {
  if (state.easier_in_s) return Command::kEasier;
  const bool put_down = pipeline_.Options().live && CamerasWith(state.views).none();
  return put_down && state.HasResult() && state.outlook.shape_errors_um.empty() ? Command::kFinish
                                                                                : Command::kCapture;
}

/// The keys that no button has taken work too, so that the guide can say why they do nothing.
void GuideScreen::TakeKeys(Ui& ui, const GuideState& state) {
  const std::array<std::pair<Key, Command>, 10> commands = {
      {{Key::kSpace, Command::kCapture},
       {Key::kPageDown, ForwardCommand(state)},
       {Key::kE, Command::kEasier},
       {Key::kS, Command::kSkip},
       {Key::kU, Command::kUndo},
       {Key::kBackspace, Command::kUndo},
       {Key::kPageUp, Command::kUndo},
       {Key::kEnter, Command::kFinish},
       {Key::kC, Command::kCarryOn},
       {Key::kM, Command::kSwapStanding}}};
  for (const auto& [key, command] : commands) {
    while (ui.Pressed(key)) pipeline_.Post(command);
  }
  if (ui.Pressed(Key::kA)) shell_.SetSound(!shell_.WantsSound());
  if (ui.Pressed(Key::kD)) details_open_ = !details_open_;
  if (ui.Pressed(Key::kV)) panels_open_ = !panels_open_;
  const bool clicked_above_buttons =
      ImGui::IsMouseClicked(ImGuiMouseButton_Left) &&
      ImGui::GetMousePos().y < ui.screen.bottom - ui.Px(ButtonRow::kHeight);
  if (ui.Pressed(Key::kQuestion) ||
      (help_open_ && (ui.Pressed(Key::kEscape) || clicked_above_buttons)))
    help_open_ = !help_open_;
}

bool GuideScreen::HasRunItsCourse(const Snapshot& snapshot) {
  // Long enough to read the result, or to capture a recording's last frame.
  constexpr double kLingerS = 2.5;
  const bool over =
      snapshot.guide.stage == Stage::kDone || (IsOver(snapshot.source) && !snapshot.guide.IsBusy());
  if (!over) last_active_s_ = ImGui::GetTime();
  return ImGui::GetTime() - last_active_s_ > kLingerS;
}

std::shared_ptr<const Snapshot> RunGuidance(Shell& shell, FrameSource& source, Workspace& workspace,
                                            PipelineOptions options, Companion& companion,
                                            bool exit_when_done) {
  const auto feed = std::make_shared<CameraFeed>(source, options.real_time);
  return RunGuidance(shell, feed, workspace, std::move(options), companion, exit_when_done);
}

std::shared_ptr<const Snapshot> RunGuidance(Shell& shell, std::shared_ptr<Feed> feed,
                                            Workspace& workspace, PipelineOptions options,
                                            Companion& companion, bool exit_when_done) {
  options.on_snapshot = [watch = std::move(options.on_snapshot)](const Snapshot& snapshot) {
    if (watch) watch(snapshot);
    Window::Wake();
  };
  Pipeline pipeline(std::move(feed), workspace, std::move(options));
  for (GuideScreen screen(shell, pipeline, companion, exit_when_done); screen.Step();)
    shell.WaitForEvents();
  Wait(shell, "Saving", [&] { pipeline.Close(); });
  return pipeline.Latest();
}

}  // namespace ghostboard
