#include "app/flows/camera_test.h"

#include "app/ui/widgets/dialogs.h"
#include "core/guide/camera_trial.h"
#include "core/system/user_folders.h"

namespace ghostboard {
namespace {

enum class AfterTest { kBack, kAgain, kSave };

std::optional<AfterTest> DrawTrial(Ui& ui, const CameraTrial& trial) {
  const Box page =
      ui.Page(trial.HasFailed() ? "Camera test: something is wrong" : "Camera test: they will do",
              "Each row says what was measured, and what would improve it.",
              trial.HasFailed() ? palette::kFar : palette::kText);
  {
    const Panel panel(ui, "trial", page, Panel::Look::kFilled);
    for (const std::string& camera : trial.cameras)
      Paragraph(ui.theme.small, palette::kMuted, camera);
    ImGui::Spacing();
    for (const TrialRow& row : trial.rows) {
      const Colour colour = row.mark == Mark::kGood  ? palette::kAligned
                            : row.mark == Mark::kBad ? palette::kFar
                                                     : palette::kNear;
      Paragraph(ui.theme.small, palette::kText, row.what);
      ImGui::SameLine(ui.Px(310));
      Paragraph(ui.theme.small, palette::kText, row.measured);
      ImGui::SameLine(ui.Px(790));
      Paragraph(ui.theme.small, colour, MarkName(row.mark));
      ImGui::SameLine(ui.Px(910));
      Paragraph(ui.theme.small, palette::kMuted, row.remedy);
    }
  }
  const ButtonRow row(ui);
  if (ui.Button("Test again", Key::kT)) return AfterTest::kAgain;
  if (ui.Button("Save as text", Key::kS)) return AfterTest::kSave;
  return ui.MainButton("Back") || ui.Pressed(Key::kEscape) ? std::optional(AfterTest::kBack)
                                                           : std::nullopt;
}

}  // namespace

void TestCameras(Shell& shell, const Settings& settings) {
  CameraTrial trial;
  for (AfterTest next = AfterTest::kAgain; next != AfterTest::kBack;
       next = shell.Ask<AfterTest>([&](Ui& ui) { return DrawTrial(ui, trial); })
                  .value_or(AfterTest::kBack)) {
    if (next == AfterTest::kSave) {
      SaveAs(shell, "Save the camera test", HomeFolder() / "camera-test.txt", trial.Text());
      continue;
    }
    Wait(
        shell, "Testing the cameras",
        [&] {
          trial = TryCameras(settings.source, kUsualTrialS, [&] { return shell.IsClosing(); });
        },
        [] { return "Keep the scene still"; });
  }
}

}  // namespace ghostboard
