#include "app/ui/guidance/cue_banner.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/base/text.h"
#include "core/report/error_budget.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

/// A misalignment, in tolerances.
constexpr double kNearlyThere = 2.5;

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

/// The line below a cue.
std::string CueHint(const Snapshot& snapshot, const GuideOptions& options) {
  const GuideState& state = snapshot.guide;
  if (state.easier_in_s)
    return "Hard to reach? Press E or Page Down for an easier pose" +
           (std::isfinite(*state.easier_in_s)
                ? fmt::format(", or wait {:.0f} s", std::ceil(*state.easier_in_s))
                : "");
  if (state.verdict.SpoilsImage())
    return Capitalised(FlawText(state.verdict, state.camera_count)) + " here";
  if (!options.NeedsNoKey() && state.HasResult() && state.outlook.shape_errors_um.empty())
    return "That is enough. Press Enter, or put the target down and press Page Down";
  if (state.stage == Stage::kFree) return FreePairHint(snapshot, options);
  if (snapshot.still)
    return "From the last pair, make the moves below. Then capture in your camera program";
  if (state.cue.kind == CueKind::kSaveNow)
    return "Press its capture key, and hold still until the ghost moves";
  if (state.cue.IsInPlace())
    return state.misalignment <= kStillInPlace ? "On the ghost" : "That is near enough";
  if (!state.live && MotionOf(state.cue.kind, state.standing)) return "The target is out of sight";
  if (state.misalignment && *state.misalignment < kNearlyThere) return "Nearly there";
  return "Bring the target onto the blue ghost";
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

  return {state.Words(), CueHint(snapshot, options),
          state.cue.IsInPlace() ? palette::kAligned : palette::kText};
}

/// The ring agrees with the words: it stays open until the target is in place, and is closed while
/// that is to be held still.
double ShownMisalignment(CueKind cue, double misalignment) {
  if (cue == CueKind::kHoldStill || cue == CueKind::kSaveNow) return 0;
  return cue == CueKind::kCaptureNow ? misalignment : std::max(misalignment, kStillInPlace);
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
    constexpr float kLeastTurns = 0.05F;
    const double misalignment = ShownMisalignment(state.cue.kind, *state.misalignment);
    DrawArc(centre, radius, {0, std::max(Closeness(misalignment), kLeastTurns)}, thickness,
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
