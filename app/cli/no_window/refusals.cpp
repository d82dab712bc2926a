#include "app/cli/commands.h"

namespace ghostboard {
namespace {

[[noreturn]] void Refuse(const std::string& remedy =
                             "Use the full build for that. See 'ghostboard --help' for calibrate, "
                             "verify and the other commands that need none.") {
  throw InputError("This build of Ghostboard has no window.", remedy);
}

}  // namespace

bool HasWindow() { return false; }

Stereo<Vector2d> AskForMarks(const cv::Mat& /*image*/, double /*distance_mm*/) {
  Refuse("Give the marks' pixels as --marks.");
}
void RunStart(const ShellOptions& /*window*/) { Refuse(); }
void RunTrain(const TrainArguments& /*arguments*/) { Refuse(); }
void RunGuide(const GuideArguments& /*given*/) { Refuse(); }
void RunDemo(const DemoArguments& /*arguments*/) { Refuse(); }

}  // namespace ghostboard
