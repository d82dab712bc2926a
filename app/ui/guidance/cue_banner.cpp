#include "app/ui/guidance/cue_banner.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/text.h"
#include "core/report/error_budget.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

struct Banner {
  std::string words;
  std::string hint;
  Colour colour = palette::kText;
};

std::string FirstSentence(const std::string& text) { return text.substr(0, text.find(". ")); }

std::string FreePairHint(const Snapshot& snapshot, const GuideOptions& options) {
  const GuideState& state = snapshot.guide;
  if (state.pairs == 0 && snapshot.other_target) {
    return fmt::format("The cameras see {}, not {}. Did you mean {}?",
                       DescribeTarget(*snapshot.other_target), TargetSpec(options.target),
                       TargetSpec(*snapshot.other_target));
  }
  if (!state.problem.empty()) return FirstSentence(state.problem);
  if (snapshot.still)
    return "By about 25°, from the last pair. Then capture in your camera program";
  if (!options.prompts) return "Choose each pose yourself";
  if (state.cue.kind == CueKind::kSweep)
    return "Move the target everywhere that it can go. Then rest it where the specimen will be";
  if (state.pairs == 0) return "First " + state.Noun() + ": hold it where the specimen will be";
  if (state.cue.kind == CueKind::kShowTarget || state.cue.kind == CueKind::kShowWhole)
    return state.camera_count > 2 ? "Other cameras will do, if one is new. Cameras that face each "
                                    "other need a two-sided board"
                                  : "";
  if (state.cue.IsInPlace()) return "That is enough tilt";
  if (state.cue.kind == CueKind::kMoveCloser) return "A little, to make room for the tilt";
  return "Keep tilting until the ring closes";
}

Banner BannerFor(const Snapshot& snapshot, const GuideOptions& options) {
  const GuideState& state = snapshot.guide;
  if (state.stage == Stage::kDone)
    return {"Finished", FirstSentence(BudgetAdvice(*state.calibration)), palette::kAligned};
  if (state.stage == Stage::kStoring) return {"Saving...", "", palette::kMuted};
  if (state.stage == Stage::kSolving) return {"Working out the next pose...", "", palette::kMuted};
  if (snapshot.source == SourceState::kFailed)
    return {"No more images", snapshot.source_problem, palette::kFar};
  if (snapshot.source == SourceState::kEnded)
    return {"The recording has ended",
            state.HasResult() ? "Press Enter to finish"
                              : "Too few " + state.Noun() + "s for a result. Press Q to close",
            palette::kText};
  if (snapshot.source == SourceState::kPaused)
    return {"Paused", "Press P to play on, or Space to capture this " + state.Noun(),
            palette::kText};

  for (const int side : Sides(state.camera_count)) {
    if (!snapshot.camera_faults[side].empty())
      return {"Waiting for " + (options.saved_elsewhere
                                    ? CameraThing(side, state.camera_count, "live view")
                                    : CameraName(side, state.camera_count)),
              options.saved_elsewhere
                  ? "Saved pairs are still taken"
                  : "Trying to reconnect. The " + state.Noun() + "s so far are safe",
              palette::kNear};
  }
  if (state.cue.IsAboutImages()) {
    return {state.Words(),
            state.verdict.flaw == Flaw::kNone
                ? ""
                : Capitalised(FlawText(state.verdict, state.camera_count)) + ". " +
                      FlawRemedy(state.verdict),
            palette::kNear};
  }

  const bool in_place = state.cue.IsInPlace();
  Banner banner{state.Words(), "", in_place ? palette::kAligned : palette::kText};
  if (state.easier_in_s)
    banner.hint = "Hard to reach? Press E or Page Down for an easier pose" +
                  (std::isfinite(*state.easier_in_s)
                       ? fmt::format(", or wait {:.0f} s", std::ceil(*state.easier_in_s))
                       : "");
  else if (state.verdict.SpoilsImage())
    banner.hint = Capitalised(FlawText(state.verdict, state.camera_count)) + " here";
  else if (!options.NeedsNoKey() && state.HasResult() && state.outlook.shape_errors_um.empty())
    banner.hint = "That is enough. Press Enter, or put the target down and press Page Down";
  else if (state.stage == Stage::kFree)
    banner.hint = FreePairHint(snapshot, options);
  else if (snapshot.still)
    banner.hint = "From the last pair, make the moves below. Then capture in your camera program";
  else if (state.cue.kind == CueKind::kSaveNow)
    banner.hint = "Press its capture key, and hold still until the ghost moves";
  else if (in_place)
    banner.hint = state.misalignment <= 1.3 ? "On the ghost" : "That is near enough";
  else if (!state.live && MotionOf(state.cue.kind, state.standing))
    banner.hint = "The target is out of sight";
  else if (state.misalignment && *state.misalignment < 2.5)
    banner.hint = "Nearly there";
  else
    banner.hint = "Bring the target onto the blue ghost";
  return banner;
}

void DrawRing(const Theme& theme, ImVec2 centre, float radius, const GuideState& state) {
  ImDrawList& list = *ImGui::GetBackgroundDrawList();
  const float thickness = theme.Px(12);
  DrawArc(centre, radius, {0, 1}, thickness,
          state.stage == Stage::kDone ? palette::kAligned : palette::kLine);
  if (state.IsBusy()) {
    DrawSpinner(centre, radius, thickness);
  } else if (state.stage == Stage::kDone) {
    for (const ImVec2 point : {ImVec2(-0.42F, 0.02F), ImVec2(-0.1F, 0.34F), ImVec2(0.44F, -0.3F)}) {
      list.PathLineTo({centre.x + radius * point.x, centre.y + radius * point.y});
    }
    StrokePath(list, palette::kAligned, 0.8F * thickness);
  } else if (state.misalignment) {
    const double misalignment =
        state.cue.kind == CueKind::kHoldStill || state.cue.kind == CueKind::kSaveNow
            ? 0
            : std::max(*state.misalignment, state.cue.kind == CueKind::kCaptureNow ? 0 : 1.3);
    DrawArc(centre, radius, {0, std::max(Closeness(misalignment), 0.05F)}, thickness,
            AlignmentColour(misalignment));
    list.AddCircleFilled(centre, static_cast<float>(state.hold) * radius, Packed(palette::kAligned),
                         48);
  }
}

}  // namespace

std::string DrawCueBanner(const Theme& theme, const Box& box, const Snapshot& snapshot,
                          const GuideOptions& options) {
  const float radius = theme.Px(46);
  DrawRing(theme, {box.left + radius + theme.Px(8), box.At(0, 0.5F).y}, radius, snapshot.guide);

  const Banner banner = BannerFor(snapshot, options);
  const float left = box.left + 2 * radius + theme.Px(40);
  const std::string amount =
      banner.words == snapshot.guide.Words() ? CueAmount(snapshot.guide.cue) : "";
  const float gap = theme.Px(26);
  const float room = box.right - left - (amount.empty() ? 0 : TextSize(theme.cue, amount).x + gap);
  const float top = box.top + theme.Px(18);
  const float width = DrawText(theme.cue, {left, top}, banner.colour, banner.words, room);
  DrawText(theme.cue, {left + width + gap, top}, palette::kNear, amount);
  DrawText(theme.body, {left, top + theme.Px(78)},
           snapshot.guide.easier_in_s ? palette::kNear : palette::kMuted, banner.hint,
           box.right - left);
  return banner.words;
}

}  // namespace ghostboard
