#include "app/flows/lesson_run.h"

#include <fmt/core.h>

#include "app/flows/real_rig.h"
#include "app/ui/guidance/guide_screen.h"
#include "app/ui/guidance/steering.h"
#include "app/ui/widgets/dialogs.h"
#include "core/files/new_folders.h"
#include "core/sim/virtual_rig.h"

namespace ghostboard {
namespace {

class Teacher final : public Companion {
 public:
  /// `rig` is null at real cameras.
  Teacher(Lesson lesson, const Examiner& examiner, VirtualRig* rig)
      : plan_(PlanOf(lesson)), examiner_(examiner), rig_(rig) {}

  [[nodiscard]] std::string Name() const override { return "Lesson"; }

  bool Follow(Ui& ui, const Layout& layout, const Snapshot& /*snapshot*/) override {
    if (rig_ != nullptr) rig_->Push(ReadSteering(ui, layout.LargestFeed().box.Width()));
    return !examiner_.IsOver();
  }

  [[nodiscard]] std::string Caption(const Snapshot& snapshot) const override {
    return rig_ != nullptr ? SteeringHint(snapshot.guide.cue.kind) : "";
  }
  [[nodiscard]] std::string Help() const override { return rig_ != nullptr ? kSteeringHelp : ""; }
  [[nodiscard]] bool OffersRegion() const override { return false; }
  [[nodiscard]] bool ShowsResult() const override { return false; }
  [[nodiscard]] bool ShowsError() const override { return IsCalibration(plan_.lesson); }

  bool DrawChart(const Ui& ui, const Layout& layout, const Snapshot& /*snapshot*/) override {
    if (plan_.lesson == Lesson::kCalibration) return false;
    const Box inside = DrawPlate(
        ui.theme, layout.chart,
        fmt::format("{}: {:.0f} of {:.0f} s", plan_.title, examiner_.Seconds(), plan_.LimitS()));
    DrawWrapped(ui.theme.body, inside.At(0, 0), palette::kMuted, std::string(plan_.task),
                inside.Width());
    return true;
  }

 private:
  const LessonPlan& plan_;
  const Examiner& examiner_;
  VirtualRig* rig_;
};

}  // namespace

std::optional<Score> GiveLesson(Shell& shell, Lesson lesson, const Settings* real,
                                const Flaws& flaws, std::optional<double> guided_um) {
  constexpr std::uint64_t kSeed = 1;
  RigPreset preset = TrainingRig();
  preset.flaws = flaws;
  std::optional<RealRig> cameras;
  std::optional<VirtualRig> rig;
  if (real != nullptr)
    cameras.emplace(shell, *real);
  else
    Wait(shell, "Setting up the virtual rig",
         [&] { rig.emplace(preset, kSeed, VirtualRig::Holder::kPerson); });

  Examiner examiner(lesson);
  PipelineOptions options =
      LessonPipeline(lesson, cameras ? cameras->options : GuideOptionsFor(preset));
  options.on_snapshot = [&](const Snapshot& snapshot) {
    if (rig) rig->Watch(snapshot);
    examiner.Watch(snapshot);
  };
  const TemporaryFolder scratch;
  Workspace workspace(scratch.Folder(), {.target = options.guide.target,
                                         .image_sizes = options.guide.image_sizes,
                                         .virtual_rig = ""});
  Teacher teacher(lesson, examiner, rig ? &*rig : nullptr);
  RunGuidance(shell, rig ? *rig : *cameras->source, workspace, std::move(options), teacher);
  if (!examiner.IsOver()) return std::nullopt;
  return examiner.Mark(rig ? &rig->Truth() : nullptr, guided_um);
}

}  // namespace ghostboard
