#include "app/ui/result/saving.h"

#include <fmt/core.h>

#include <atomic>
#include <stdexcept>
#include <variant>

#include "app/ui/widgets/dialogs.h"
#include "core/base/cancel.h"
#include "core/exchange/export.h"
#include "core/exchange/image_export.h"
#include "core/exchange/undistortion.h"
#include "core/report/report.h"
#include "core/workspace/output_guard.h"
#include "core/workspace/workspace.h"

namespace ghostboard {
namespace {

Key KeyFor(ExportFormat format) {
  switch (format) {
    case ExportFormat::kDice:
      return Key::kOne;
    case ExportFormat::kMatchId:
      return Key::kTwo;
    case ExportFormat::kOpenCorr:
      return Key::kThree;
    case ExportFormat::kPyvale:
      return Key::kFour;
    case ExportFormat::kMatlab:
      return Key::kFive;
    case ExportFormat::kOpenCv:
      return Key::kSix;
    case ExportFormat::kRos:
      return Key::kSeven;
    case ExportFormat::kKalibr:
      return Key::kEight;
    case ExportFormat::kMrcal:
      return Key::kNine;
    case ExportFormat::kVic3d:
      return Key::kV;
    case ExportFormat::kAnipose:
      return Key::kA;
  }
  throw std::logic_error("An export format has no key.");
}

enum class OtherExport { kNone, kImages };
using ExportChoice = std::variant<OtherExport, const ExportTarget*>;

ExportChoice ChooseExport(Shell& shell, bool has_images) {
  constexpr int kColumns = 3;
  constexpr int kRows = 4;
  static_assert(std::ssize(kExportTargets) + 1 <= std::ptrdiff_t{kColumns} * kRows,
                "The cards do not fit on the page.");
  const auto draw = [&](Ui& ui) {
    const Box page = ui.Page(
        "Export for which program?",
        "If it cannot hold this lens model, the lenses are refitted and you are told the cost.");
    std::optional<ExportChoice> chosen;
    int cards = 0;
    const auto card = [&](ExportChoice offered, Key key, const char* title, const char* summary) {
      const Box cell = page.Cell(cards % kColumns, cards / kColumns, kColumns, kRows, ui.Px(16));
      ++cards;
      if (ui.Card(cell, key, title, summary)) chosen = offered;
    };
    for (const ExportTarget& target : kExportTargets)
      card(&target, KeyFor(target.format), target.title, target.summary);
    if (has_images)
      card(OtherExport::kImages, Key::kI, "The images",
           "For VIC-3D, MatchID, Istra4D or DaVis to calibrate from");
    const ButtonRow row(ui);
    if (ui.Button("Back", Key::kEscape)) chosen = OtherExport::kNone;
    return chosen;
  };
  return shell.Ask<ExportChoice>(draw).value_or(OtherExport::kNone);
}

void HandOverImages(Shell& shell, const SavePlace& place) {
  std::optional<Path> to = place.pairs / "images";
  ImageExport made;
  const auto write = [&] {
    Wait(shell, "Writing the images", [&] { made = ExportImages(place.pairs, *to); });
  };
  do {
    to = ChoosePath(shell, "Export the images into which folder?", PathKind::kOutputFolder, *to);
    if (!to) return;
  } while (!Attempt(shell, "Not exported", write));
  std::string text =
      fmt::format("{} are in {}. Open them as your DIC program's calibration images.",
                  Counted(made.pairs, "pair"), to->string());
  for (const std::string& warning : made.warnings) text += "\n\n" + warning;
  Tell(shell, "Exported the images", text);
}

bool MayReplace(Shell& shell, const Export& made, const Path& folder) {
  std::vector<std::string> existing;
  for (const ExportedFile& file : made.files) {
    if (std::error_code error; std::filesystem::exists(folder / file.name, error))
      existing.push_back(file.name);
  }
  return existing.empty() ||
         Confirm(shell, "Replace what is there?",
                 fmt::format("{} already holds {}.", folder.string(), Listed(existing)), "Replace",
                 "Choose another folder");
}

std::string WhatWasWritten(const std::vector<Path>& paths, const Export& made) {
  std::string text = fmt::format("Saved {}.", ListedPaths(paths));
  for (const std::string& warning : made.warnings) text += "\n\n" + warning;
  return text;
}

void ExportUndistorted(Shell& shell, const LoadedRig& loaded, const ExportTarget& target,
                       const Path& start, const SavePlace& place) {
  const std::optional<Path> images =
      ChoosePath(shell, "Which folder holds the test's images?", PathKind::kFolder, start);
  if (!images) return;
  const Path folder = (*images / "").parent_path().concat("-undistorted");
  const Export made = MakeExport(WithoutDistortion(loaded), target);
  if (!MayReplace(shell, made, folder)) return;
  std::atomic<int> percent = 0;
  const auto progress = [&](int done, int total) {
    percent = 100 * done / total;
    if (shell.IsClosing()) throw Cancelled();
  };
  Attempt(shell, "The images were not undistorted", [&] {
    if (!place.pairs.empty()) RequireUnwatched(folder, place.pairs);
    std::vector<Finding> findings;
    Wait(
        shell, "Undistorting",
        [&] { findings = UndistortFolder(*images, loaded, folder, progress); },
        [&] { return fmt::format("{} %", percent.load()); });
    std::string text = WhatWasWritten(SaveExport(loaded, made, folder), made) +
                       "\n\nIt has no distortion: use it with the images beside it, and no others.";
    for (const Finding& finding : findings) text += "\n\n" + finding.message;
    Tell(shell, "Undistorted", text);
  });
}

}  // namespace

std::optional<Path> SaveInto(Shell& shell, const SavePlace& place, const std::string& heading,
                             const std::string& name, const std::string& bytes) {
  const Path path = place.folder / name;
  if (place.may_browse) return SaveAs(shell, heading, path, bytes);
  const auto save = [&] {
    GuardOutputs({path});
    ReplaceFile(path, bytes);
  };
  return Attempt(shell, "Not saved", save) ? std::optional(path) : std::nullopt;
}

std::optional<Path> SaveCalibrationAs(Shell& shell, const Calibration& calibration,
                                      const Path& folder) {
  return SaveAs(shell, "Save the calibration", folder / "calibration.json",
                CalibrationJson(calibration));
}

void ExportCalibration(Shell& shell, const LoadedRig& loaded, const SavePlace& place) {
  const ExportChoice chosen = ChooseExport(shell, place.may_browse && !place.pairs.empty());
  if (chosen == ExportChoice(OtherExport::kNone)) return;
  if (chosen == ExportChoice(OtherExport::kImages)) return HandOverImages(shell, place);
  const ExportTarget* target = std::get<const ExportTarget*>(chosen);
  Export made;
  if (!Attempt(shell, "Not exported", [&] { made = MakeExport(loaded, *target); })) return;
  std::optional<Path> to = place.folder;
  std::vector<Path> paths;
  const auto save = [&] {
    return Attempt(shell, "Not exported", [&] { paths = SaveExport(loaded, made, *to); });
  };
  if (!place.may_browse && !save()) return;
  while (paths.empty()) {
    to = ChoosePath(shell, "Export into which folder?", PathKind::kOutputFolder, *to);
    if (!to) return;
    if (MayReplace(shell, made, *to)) save();
  }

  const std::string heading = fmt::format("Exported for {}", target->title);
  if (!made.wants_undistorted || !place.may_browse)
    Tell(shell, heading, WhatWasWritten(paths, made));
  else if (Confirm(shell, heading, WhatWasWritten(paths, made), "Undistort a folder of images",
                   "Not now"))
    ExportUndistorted(shell, loaded, *target, *to, place);
}

void SaveReport(Shell& shell, const SavePlace& place, const std::string& name,
                const std::function<std::string(const std::vector<std::string>&)>& make) {
  std::string note;
  bool focused = false;
  const std::optional<Way> way = shell.Ask<Way>([&](Ui& ui) -> std::optional<Way> {
    const Box page = ui.Page("A note for the report?",
                             "It stands at the head of the page. You may leave it empty.");
    bool entered = false;
    {
      const Panel panel(ui, "note", page);
      if (!std::exchange(focused, true)) ImGui::SetKeyboardFocusHere();
      entered = TextField("note", note, page.Width() - ui.Px(8),
                          "The test, the operator, the lenses and apertures") == Typing::kEntered;
    }
    const ButtonRow row(ui);
    if (ui.Button("Back", Key::kEscape)) return Way::kBack;
    return ui.MainButton("Next") || entered ? std::optional(Way::kOn) : std::nullopt;
  });
  if (way != Way::kOn) return;
  Attempt(shell, "There is no report", [&] {
    std::string html;
    Wait(shell, "Making the report",
         [&] { html = make(Trim(note).empty() ? std::vector<std::string>() : std::vector{note}); });
    if (const std::optional<Path> path = SaveInto(shell, place, "Save the report", name, html))
      Tell(shell, "The report is saved",
           path->string() + " opens in any browser, and prints from there.");
  });
}

void SaveCalibrationReport(Shell& shell, const Calibration& calibration,
                           std::optional<double> accuracy_um, const SavePlace& place) {
  SaveReport(shell, place, "report.html", [&](const std::vector<std::string>& notes) {
    return CalibrationReport(AsLoaded(calibration),
                             {.sources = {{"Folder", place.folder.string()}}, .notes = notes},
                             accuracy_um);
  });
}

}  // namespace ghostboard
