#include "app/ui/widgets/dialogs.h"

#include <future>

#include "app/ui/window/is_ready.h"
#include "core/base/error.h"
#include "core/workspace/output_guard.h"

namespace ghostboard {
namespace {

/// Leaves the cursor below the text, for buttons.
void BeginMessage(Ui& ui, const std::string& heading, const std::string& text) {
  ui.title = heading;
  ImGui::SetNextWindowPos(ui.screen.At(0.5F, 0.45F), ImGuiCond_Always, {0.5F, 0.5F});
  ImGui::SetNextWindowSizeConstraints({ui.Px(1320), 0}, {ui.Px(1320), 0.85F * ui.screen.Height()});
  ImGui::Begin("message", nullptr, kFixedWindow | ImGuiWindowFlags_AlwaysAutoResize);
  Paragraph(ui.theme.heading, palette::kText, heading);
  Paragraph(ui.theme.body, palette::kMuted, text);
  ImGui::Spacing();
}

}  // namespace

void Tell(Shell& shell, const std::string& heading, const std::string& text) {
  Confirm(shell, heading, text, "OK", "");
}

bool Confirm(Shell& shell, const std::string& heading, const std::string& text,
             const std::string& yes, const std::string& no) {
  return shell
      .Ask<bool>([&](Ui& ui) {
        std::optional<bool> answer;
        BeginMessage(ui, heading, text);
        if (ui.MainButton(yes) || ui.Pressed(Key::kPageDown)) answer = true;
        if (no.empty() ? ui.Pressed(Key::kEscape) : ui.Button(no, Key::kEscape)) answer = false;
        ImGui::End();
        return answer;
      })
      .value_or(false);
}

void Wait(Shell& shell, const std::string& heading, const std::function<void()>& job,
          const std::function<std::string()>& progress) {
  std::future<void> done = std::async(std::launch::async, job);
  // A short job is not worth a flash of the screen.
  constexpr std::chrono::milliseconds kShort(150);
  if (done.wait_for(kShort) == std::future_status::ready) return done.get();
  shell.Ask<bool>([&](Ui& ui) {
    ui.title = heading;
    const ImVec2 middle = ui.screen.At(0.5F, 0.42F);
    DrawArc(middle, ui.Px(46), {0, 1}, ui.Px(12), palette::kLine);
    DrawSpinner(middle, ui.Px(46), ui.Px(12));
    DrawAligned(ui.theme.heading, {middle.x, middle.y + ui.Px(80)}, {0.5F, 0}, palette::kText,
                heading);
    if (progress)
      DrawAligned(ui.theme.body, {middle.x, middle.y + ui.Px(140)}, {0.5F, 0}, palette::kMuted,
                  progress());
    return IsReady(done) ? std::optional(true) : std::nullopt;
  });
  done.get();
}

bool Attempt(Shell& shell, const std::string& failure, const std::function<void()>& action) {
  try {
    action();
    return true;
  } catch (const std::exception& error) {
    Tell(shell, failure, error.what());
    return false;
  }
}

ImageSet FindImages(Shell& shell, const Path& folder) {
  ImageSet set;
  try {
    Wait(shell, "Looking for images", [&] { set = ImagesInFolder(folder); });
  } catch (const InputError& error) {
    try {
      set = SideBySideImagesInFolder(folder);
    } catch (const InputError&) {
      throw error;
    }
    if (Confirm(shell, "Does each image hold both views, side by side?", error.Cause(), "Yes",
                "No"))
      return set;
    if (!Confirm(shell, "Are they all from one camera?", "It is then calibrated by itself.", "Yes",
                 "No"))
      throw;
    return ImagesOfRig(folder, 1);
  }
  return set;
}

std::optional<Path> SaveAs(Shell& shell, const std::string& heading, const Path& suggestion,
                           const std::string& bytes) {
  std::optional<Path> path = suggestion;
  while ((path = ChoosePath(shell, heading, PathKind::kNewFile, *path))) {
    const auto save = [&] {
      GuardOutputs({*path});
      ReplaceFile(*path, bytes);
    };
    if (Attempt(shell, "Not saved", save)) break;
  }
  return path;
}

}  // namespace ghostboard
