#include "app/flows/demonstration.h"

#include <fmt/core.h>

#include <algorithm>

#include "app/ui/guidance/guide_screen.h"
#include "app/ui/guidance/progress_panel.h"
#include "app/ui/guidance/steering.h"
#include "app/ui/widgets/dialogs.h"
#include "core/base/text.h"
#include "core/files/new_folders.h"
#include "core/sim/random_rival.h"
#include "core/sim/truth_file.h"
#include "core/sim/virtual_rig.h"
#include "core/train/marking.h"

namespace ghostboard {
namespace {

/// How long a visitor may leave the target alone.
constexpr double kVisitorIdleS = 6;
/// For how long a finished run shows its chart, and then its result.
constexpr double kEndS = 9;

enum class Sequel { kStop, kAgain, kNextRig, kNextTarget };

class Presenter final : public Companion {
 public:
  Presenter(const DemonstrationOptions& options, VirtualRig& rig)
      : options_(options), rig_(rig), rival_(rig.Truth(), options.seed) {}

  [[nodiscard]] Sequel Next() const { return sequel_; }

  [[nodiscard]] std::string Name() const override {
    return visitor_until_s_ ? "Your turn"
                            : fmt::format("Demonstration, rig '{}'", options_.preset.name);
  }

  bool Follow(Ui& ui, const Layout& layout, const Snapshot& snapshot) override {
    const double now_s = ImGui::GetTime();
    const bool done = snapshot.guide.stage == Stage::kDone;

    if (!done) done_since_s_ = now_s;
    if (!snapshot.guide.IsBusy()) CountPoses(snapshot.guide);

    if (const Vector6d motion =
            done ? Vector6d::Zero() : ReadSteering(ui, layout.LargestFeed().box.Width());
        !motion.isZero()) {
      visitor_until_s_ = now_s + kVisitorIdleS;
      rig_.Push(motion);
    }
    if (visitor_until_s_ && now_s > *visitor_until_s_) visitor_until_s_.reset();
    rig_.HandTo(visitor_until_s_ ? VirtualRig::Holder::kPerson
                                 : VirtualRig::Holder::kVirtualOperator);

    if (ui.Pressed(Key::kR)) sequel_ = Sequel::kNextRig;
    if (ui.Pressed(Key::kT)) sequel_ = Sequel::kNextTarget;
    if (!options_.once && now_s > done_since_s_ + 2 * kEndS && ui.IdleS() > kEndS)
      sequel_ = Sequel::kAgain;
    return sequel_ == Sequel::kStop;
  }

  [[nodiscard]] std::string Caption(const Snapshot& snapshot) const override {
    const GuideState& state = snapshot.guide;
    if (state.stage == Stage::kDone) return Comparison(state);
    if (visitor_until_s_) {
      const std::string hint = SteeringHint(state.cue.kind);
      return "You have the target. " + (hint.empty() ? "Leave it alone to hand it back" : hint) +
             ".";
    }
    if (met_something_)
      return "The target met an obstacle. Ghostboard noticed, and plans round it from now on.";
    constexpr auto kCaptions = std::to_array<const char*>(
        {"Two simulated cameras are to measure this specimen in 3D. First they need calibrating.",
         "The blue ghost is where the next pictures will teach the most.",
         "A simulated operator follows it. Good frames on the way are kept too.",
         "After every pose, Ghostboard solves again and plans the next.",
         "The chart follows the error in micrometres, beside that from random poses.",
         "Try it yourself: drag the target, or press an arrow key.",
         "The best poses are tilted and far out, where few people think to go.",
         "It stops by itself when another pose would gain little."});
    if (poses_ == 0 && state.camera_count != 2)
      return fmt::format("This rig has {}. First it needs calibrating.",
                         Counted(state.camera_count, "simulated camera"));
    return kCaptions[std::min(poses_, Count(kCaptions) - 1)];
  }

  void OnChecking(bool checking) override { rig_.ShowSpecimen(checking); }

  [[nodiscard]] std::string Help() const override { return kSteeringHelp; }
  [[nodiscard]] std::string ScoreOf(const Calibration& calibration) const override {
    return ScoreAgainstTruth(rig_.Truth(), calibration);
  }
  [[nodiscard]] bool OffersRegion() const override { return false; }
  [[nodiscard]] bool IsUnattended() const override { return true; }
  [[nodiscard]] bool ShowsResult() const override {
    return ImGui::GetTime() > done_since_s_ + kEndS;
  }

  bool DrawChart(const Ui& ui, const Layout& layout, const Snapshot& snapshot) override {
    const GuideState& state = snapshot.guide;
    const bool done = state.stage == Stage::kDone;
    std::vector<double> random_um = rival_.ShapeErrorsUm();
    if (!done) random_um.resize(std::min(Count(random_um), state.pairs));
    const std::array curves = {ProgressCurve(state), ErrorCurve{.name = "random",
                                                                .errors_um = random_um,
                                                                .measured = Count(random_um),
                                                                .colour = palette::kNear,
                                                                .squares = true}};
    DrawErrorChart(ui.theme, layout.chart, curves, std::nullopt, state.Noun());
    const Box& stage = layout.stage;
    if (done)
      DrawErrorChart(
          ui.theme,
          {stage.At(0.15F, 0).x, stage.At(0, 0.12F).y, stage.At(0.85F, 0).x, stage.At(0, 0.82F).y},
          curves, std::nullopt, state.Noun());
    return true;
  }

  bool DrawButtons(Ui& ui) override {
    if (ui.Button("Another rig", Key::kR)) sequel_ = Sequel::kNextRig;
    if (ui.Button("Another target", Key::kT)) sequel_ = Sequel::kNextTarget;
    return true;
  }

 private:
  void CountPoses(const GuideState& state) {
    const bool captured = std::exchange(pairs_, state.pairs) < state.pairs;
    poses_ += captured ? 1 : 0;
    met_something_ =
        std::exchange(contacts_, state.contacts) < state.contacts || (met_something_ && !captured);
  }

  [[nodiscard]] std::string Comparison(const GuideState& state) const {
    const std::vector<double> random_um = rival_.ShapeErrorsUm();
    std::string text = fmt::format("{} guided {}s: {} µm.", state.pairs, state.Noun(),
                                   Figures(state.calibration->shape_error_um, 2));
    for (const int pairs : {state.pairs, std::max(RandomRival::kPairs, state.pairs + 1)}) {
      if (pairs <= Count(random_um) && random_um[pairs - 1] > 0)
        text += fmt::format("  {} random {}s: {} µm.", pairs, state.Noun(),
                            Figures(random_um[pairs - 1], 2));
    }
    return text;
  }

  const DemonstrationOptions& options_;
  VirtualRig& rig_;
  RandomRival rival_;
  Sequel sequel_ = Sequel::kStop;
  std::optional<double> visitor_until_s_;
  int pairs_ = 0;
  int poses_ = 0;
  int contacts_ = 0;
  bool met_something_ = false;  ///< On the way to the last ghost.
  double done_since_s_ = ImGui::GetTime();
};

std::pair<Sequel, DemonstrationRun> PlayOnce(Shell& shell, const DemonstrationOptions& options) {
  const RigPreset& preset = options.preset;
  PipelineOptions pipeline{.guide = GuideOptionsFor(preset)};
  std::optional<TemporaryFolder> scratch;
  Workspace workspace(options.workspace.empty() ? scratch.emplace().Folder() : options.workspace,
                      {.target = preset.target,
                       .image_sizes = pipeline.guide.image_sizes,
                       .virtual_rig = preset.name});
  const TrueRig truth = SettleTruth(workspace.Folder(), preset, options.flaws, options.seed);
  std::optional<VirtualRig> rig;
  Wait(shell, "Setting up the virtual rig", [&] { rig.emplace(truth, options.seed); });
  pipeline.on_snapshot = [&](const Snapshot& snapshot) { rig->Watch(snapshot); };
  Presenter presenter(options, *rig);
  std::shared_ptr<const Snapshot> last =
      RunGuidance(shell, *rig, workspace, std::move(pipeline), presenter, options.once);
  return {presenter.Next(), {.truth = truth, .last = std::move(last)}};
}

/// The next rig with the same kind of target, or the same rig with the next kind that suits it.
RigPreset Switched(const RigPreset& current, Sequel sequel) {
  const std::vector<RigPreset>& presets = AllPresets();
  const auto index = std::ranges::find(presets, current.name, &RigPreset::name) - presets.begin();
  RigPreset preset = presets[(index + (sequel == Sequel::kNextRig ? 1 : 0)) % Count(presets)];
  const std::vector<Target> targets = TargetsFor(preset);
  auto kind = std::ranges::find(targets, current.target.kind, &Target::kind) - targets.begin() +
              (sequel == Sequel::kNextTarget ? 1 : 0);
  do {
    preset.target = targets[kind++ % Count(targets)];
  } while (preset.target != targets[0] && !TargetSuitsRig(preset));
  return preset;
}

}  // namespace

DemonstrationRun Demonstrate(Shell& shell, DemonstrationOptions options) {
  auto [sequel, first] = PlayOnce(shell, options);
  options.workspace.clear();
  options.flaws = first.truth.Preset().flaws;
  while (sequel != Sequel::kStop && !shell.IsClosing()) {
    if (sequel != Sequel::kAgain) options.preset = Switched(options.preset, sequel);
    ++options.seed;
    sequel = PlayOnce(shell, options).first;
  }
  return first;
}

std::string ScoreAgainstTruth(const TrueRig& truth, const Calibration& calibration) {
  const Rig& rig = calibration.rig;
  RelativePoseError worst;
  for (const int side : rig.Sides().subspan(1)) {
    const RelativePoseError error =
        CompareRelativePose(rig.camera_from_rig[side], truth.Preset().rig.camera_from_rig[side]);
    worst = {.rotation_deg = std::max(worst.rotation_deg, error.rotation_deg),
             .translation_percent = std::max(worst.translation_percent, error.translation_percent)};
  }
  const std::string of_poses =
      rig.CameraCount() == 1
          ? ""
          : fmt::format("rotation error {}°, translation error {} %, ",
                        Figures(worst.rotation_deg, 2), Figures(worst.translation_percent, 2));
  return fmt::format("Against the virtual rig's truth: {}{} {} µm.", of_poses, ErrorNoun(rig),
                     Figures(TrueErrorUm(truth, calibration), 2));
}

}  // namespace ghostboard
