#include "app/flows/start.h"

#include "app/flows/demonstration.h"
#include "app/flows/image_folder.h"
#include "app/flows/printing.h"
#include "app/flows/real_rig.h"
#include "app/flows/remembered.h"
#include "app/flows/training.h"
#include "app/flows/watching.h"
#include "app/ui/widgets/dialogs.h"
#include "app/warning.h"

namespace ghostboard {
namespace {

enum class Errand {
  kCalibrate,
  kResume,
  kOpenFolder,
  kTrain,
  kDemonstrate,
  kWatch,
  kPrintTarget,
  kQuit
};

/// A chessboard on its way to its ghost.
void DrawEmblem(const Ui& ui, const Box& box) {
  constexpr int kColumns = 7;
  constexpr int kRows = 5;
  const double size = std::min(box.Width() / 1.5, 1.0 * box.Height());
  const auto at = [&](const Pose& pose, int column, int row) {
    const Eigen::Vector2f point =
        (1.55 * size *
         (pose * Vector3d(column - kColumns / 2.0, row - kRows / 2.0, 0)).hnormalized())
            .cast<float>();
    return ImVec2(box.At(0.5F, 0).x + point.x(), box.At(0, 0.5F).y + point.y());
  };
  ImDrawList& list = *ImGui::GetBackgroundDrawList();
  const auto board = [&](const Pose& pose, const Colour& dark, const Colour& light) {
    for (int row = 0; row < kRows; ++row) {
      for (int column = 0; column < kColumns; ++column) {
        list.AddQuadFilled(at(pose, column, row), at(pose, column + 1, row),
                           at(pose, column + 1, row + 1), at(pose, column, row + 1),
                           Packed((column + row) % 2 == 0 ? dark : light));
      }
    }
  };
  const Pose ghost{RotationFromVector({-0.35, -0.55, 0.1}), {3.2, -1.3, 15}};
  const Pose held{RotationFromVector({-0.2, 0.35, -0.12}), {-2.7, 1.2, 14}};
  board(ghost, Faded(palette::kGhost, 0.65F), Faded(palette::kGhost, 0.2F));
  for (int corner = 0; corner < 4; ++corner) {
    const ImVec2 goal = at(ghost, corner % 2 * kColumns, corner / 2 * kRows);
    list.AddLine(at(held, corner % 2 * kColumns, corner / 2 * kRows), goal, Packed(palette::kNear),
                 ui.Px(3));
    list.AddCircleFilled(goal, ui.Px(7), Packed(palette::kNear));
  }
  board(held, palette::kLine, palette::kText);
}

std::optional<Errand> DrawStart(Ui& ui, const Settings& settings) {
  const Box page = ui.Page(
      "Ghostboard", "Stereo calibration for digital image correlation, guided pose by pose.");
  std::optional<Errand> errand;
  const auto card = [&](Errand offered, Key key, const Box& box, const char* heading,
                        const char* text, const std::string& note = "") {
    if (ui.Card(box, key, heading, text, note)) errand = offered;
  };
  const Box column = page.Columns(0, 0.4F * page.Width());
  const Box beside = column.Cell(0, 3, 1, 4, ui.Px(20));
  const Box main = column.Rows(0, beside.top - column.top - ui.Px(20));
  card(Errand::kWatch, Key::kSix, beside, "Beside your camera program",
       "VIC-Snap or the like keeps the cameras and saves the pairs. Ghostboard guides.");
  card(Errand::kCalibrate, Key::kOne, main, "Calibrate a rig",
       "Set up the cameras, then bring the target to the ghost about ten times.");
  DrawEmblem(ui, main.Rows(ui.Px(190), main.Height() - ui.Px(20)).Inset(ui.Px(20)));
  const auto cell = [&](int index) {
    return page.Columns(main.Width() + ui.Px(24), page.Width()).Cell(0, index, 1, 4, ui.Px(20));
  };
  card(Errand::kResume, Key::kTwo, cell(0), "Resume",
       "Carry on with a calibration that was begun earlier.",
       settings.last_workspace.empty() ? ""
                                       : "Last: " + settings.last_workspace.filename().string());
  card(Errand::kOpenFolder, Key::kThree, cell(1), "Open images",
       "Calibrate from a folder of image pairs that you already have.");
  card(Errand::kTrain, Key::kFour, cell(2), "Train",
       "Learn to follow the ghost in six short lessons. No cameras are needed.");
  card(Errand::kDemonstrate, Key::kFive, cell(3), "Demonstration",
       "Watch a simulated rig being calibrated, and take over if you like.");

  const ButtonRow row(ui);
  if (ui.Button("Print a target", Key::kP)) errand = Errand::kPrintTarget;
  if (ui.Button("Fullscreen", Key::kF)) ui.keys.push_back(Key::kF11);
  if (ui.Button("Quit", Key::kQ)) errand = Errand::kQuit;
  return errand;
}

}  // namespace

void RunFromStartScreen(Shell& shell) {
  Settings settings = RecallSettings(shell);
  const auto left_changed = std::make_shared<Mailbox<std::string>>();
  settings.source.camera.on_left_changed = [left_changed](const std::string& warning) {
    PrintWarning(warning);
    left_changed->Append(warning);
  };
  while (true) {
    for (const std::string& warning : left_changed->TakeAll())
      Tell(shell, "A camera was left changed", warning);
    switch (shell.Ask<Errand>([&](Ui& ui) { return DrawStart(ui, settings); })
                .value_or(Errand::kQuit)) {
      case Errand::kCalibrate:
        CalibrateRealRig(shell, settings);
        break;
      case Errand::kResume:
        ResumeCalibration(shell, settings);
        break;
      case Errand::kOpenFolder:
        CalibrateImageFolder(shell, settings);
        break;
      case Errand::kTrain:
        Train(shell, settings, Flaws());
        break;
      case Errand::kDemonstrate:
        Attempt(shell, "The demonstration has stopped", [&] { Demonstrate(shell, {}); });
        break;
      case Errand::kWatch:
        WatchAFolder(shell, settings);
        break;
      case Errand::kPrintTarget:
        OfferToPrintTarget(shell);
        break;
      case Errand::kQuit:
        return;
    }
  }
}

}  // namespace ghostboard
