#include "app/cli/commands.h"
#include "app/cli/windowed/guided_run.h"
#include "app/flows/remembered.h"
#include "app/flows/start.h"
#include "app/flows/training.h"

namespace ghostboard {

bool HasWindow() { return true; }

void RunStart(const ShellOptions& window) {
  Shell shell(window);
  RunFromStartScreen(shell);
  CloseWindow(shell, window);
}

void RunTrain(const TrainArguments& arguments) {
  Shell shell(arguments.window);
  Settings settings = RecallSettings(shell);
  Train(shell, settings, arguments.flaws);
  CloseWindow(shell, arguments.window);
}

}  // namespace ghostboard
