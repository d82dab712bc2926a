#include "app/flows/image_folder.h"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>

#include "app/flows/target_page.h"
#include "app/ui/result/result_screen.h"
#include "app/ui/result/saving.h"
#include "app/ui/result/specimen_check.h"
#include "app/ui/widgets/dialogs.h"
#include "core/base/cancel.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/observe/image_observations.h"
#include "core/solve/assessment.h"
#include "core/solve/calibrate.h"

namespace ghostboard {
namespace {

std::shared_ptr<const Calibration> Solved(Shell& shell, const Reading& reading,
                                          const std::optional<Region>& region = std::nullopt) {
  Calibration calibration;
  Wait(shell, "Calibrating",
       [&] { calibration = Calibrate(reading.observations, {.region = region}); });
  std::ranges::copy(reading.findings, std::back_inserter(calibration.findings));
  return std::make_shared<const Calibration>(std::move(calibration));
}

void Review(Shell& shell, const Path& folder, const ImageSet& set, Reading reading) {
  ResultInfo info{.calibration = Solved(shell, reading)};
  ResultScreen screen([&](const std::string& name) {
    const auto pair = std::ranges::find(reading.sources, name, &ImagePair::name);
    return pair == reading.sources.end() ? PerCamera<cv::Mat>() : ReadPair(set, *pair);
  });
  while (const std::optional<ResultAction> action =
             shell.Ask<ResultAction>([&](Ui& ui) { return screen.Draw(ui, info); })) {
    if (action == ResultAction::kSave) {
      info.saved_as = SaveCalibrationAs(shell, *info.calibration, folder).value_or(info.saved_as);
    } else if (action == ResultAction::kExport) {
      ExportCalibration(shell, AsLoaded(*info.calibration), {.folder = folder});
    } else if (action == ResultAction::kReport) {
      SaveCalibrationReport(shell, *info.calibration, std::nullopt, {.folder = folder});
    } else if (action == ResultAction::kCheck) {
      CheckStoredPairs(shell, *info.calibration, {.folder = folder});
    } else if (action == ResultAction::kSetRegion) {
      Attempt(shell, "That region cannot be used", [&] {
        Calibration judged = *info.calibration;
        SetVolume(judged, {.depth_mm = judged.volume.depth_mm, .region = screen.ChosenRegion()});
        info = {.calibration = std::make_shared<const Calibration>(std::move(judged))};
      });
    } else if (action == ResultAction::kDropPair) {
      Reading fewer = reading;
      const std::string name = screen.SelectedPair().name;
      std::erase_if(fewer.observations.pairs,
                    [&](const ObservedPair& pair) { return pair.name == name; });
      fewer.findings.push_back(
          {FindingCode::kPairDropped, fmt::format("Pair {} was left out by hand.", name)});
      if (Attempt(shell, fmt::format("That {} is needed", PairNoun(set.cameras)), [&] {
            info = {.calibration = Solved(shell, fewer, info.calibration->volume.region)};
          }))
        reading = std::move(fewer);
    } else if (!info.saved_as.empty() ||
               Confirm(shell, "Close without saving?",
                       "The images stay as they are, but this result is not kept.", "Close",
                       "Go back")) {
      return;
    }
  }
}

}  // namespace

void CalibrateImageFolder(Shell& shell, const Settings& settings) {
  std::optional<Path> folder = Path();
  ImageSet set;
  do {
    folder = ChoosePath(shell, "Which folder holds the images?", PathKind::kFolder, *folder);
    if (!folder) return;
  } while (
      !Attempt(shell, "Those images cannot be used", [&] { set = FindImages(shell, *folder); }));

  TargetPage page(shell, set, settings.target);
  while (const std::optional<Target> target =
             page.Ask(fmt::format("The folder holds {}{}.",
                                  Counted(static_cast<int>(set.PairCount()), PairNoun(set.cameras)),
                                  set.takes.empty() ? "" : " of recorded frames"),
                      "Calibrate")) {
    std::atomic<int> done = 0;
    std::atomic<int> total = set.cameras * static_cast<int>(set.PairCount());
    const auto progress = [&](int count, int of_all) {
      done = count;
      total = of_all;
      if (shell.IsClosing()) throw Cancelled();
    };
    if (Attempt(shell, "There is no calibration", [&] {
          Reading reading;
          Wait(
              shell, "Finding the target's points",
              [&] { reading = ObserveImages(set, *target, progress); },
              [&] { return fmt::format("{} of {} images", done.load(), total.load()); });
          Review(shell, *folder, set, std::move(reading));
        }))
      return;
  }
}

}  // namespace ghostboard
