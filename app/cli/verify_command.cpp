#include <fmt/core.h>

#include "app/cli/calibration_text.h"
#include "app/cli/commands.h"
#include "core/exchange/refit.h"
#include "core/report/report.h"
#include "core/verify/crop_search.h"
#include "core/verify/cropping.h"
#include "core/verify/description.h"
#include "core/workspace/output_guard.h"

namespace ghostboard {
namespace {

TextRows MapRows(const Verification& verification) {
  constexpr int kCells = 12;
  const EpipolarMap map =
      MapEpipolar(verification.First(), verification.rig.cameras[kLeft].size, kCells);
  TextRows rows;
  for (int place = 0; place < Count(map.errors_px); ++place) {
    if (place % map.cells.width == 0) rows.push_back({""});
    const std::optional<double>& error_px = map.errors_px[place];
    rows.back().push_back(error_px ? fmt::format("{:+.2f}", *error_px) : "    .");
  }
  return rows;
}

std::string HistogramLine(const SpeckleMeasures& speckle) {
  constexpr std::array kBars = {" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
  constexpr int kBins = 64;
  // Bars are rounded up, so that a small bin shows, unless it is lower than this.
  constexpr double kLeastHeight = 0.01;
  std::string line;
  for (const double share : CoarseHistogram(speckle, kBins))
    line += kBars[static_cast<std::size_t>(std::ceil((Count(kBars) - 1) * share - kLeastHeight))];
  return "0 |" + line + "| 255";
}

void PrintVerification(const Verification& verification) {
  if (verification.pairs.size() > 1)
    fmt::print("{}\n", InColumns(PairRows(verification), Align::kRight));
  fmt::print("Epipolar error across the left image of pair {}, in px\n{}\n",
             verification.pairs[0].name, InColumns(MapRows(verification), Align::kRight));
  TextRows figures = FigureRows(verification);
  for (const int side : kSides) {
    if (!verification.target)
      figures.push_back({fmt::format("Histogram, {}", SideName(side)),
                         HistogramLine(verification.speckle[side])});
  }
  const Judgement judgement = Judge(verification);
  fmt::print("{}\n{}. {}\n", InColumns(figures, Align::kLeft), judgement.headline,
             judgement.reason);
}

void ShowProgress(int done, int total) { PrintProgress("Checking", done, total); }

void SaveReport(const VerifyArguments& arguments, const Verification& verification,
                const Path& path) {
  const ReportHeader header{.sources = {{"Calibration", arguments.calibration.string()},
                                        {"Images", arguments.folder.string()}},
                            .notes = arguments.notes};
  ReplaceFile(path, VerificationReport(verification, header));
  PrintSaved(path);
}

void VerifyOne(const VerifyArguments& arguments, const LoadedRig& loaded, const ImageSet& images) {
  if (!arguments.report.empty())
    throw InputError("The check of one camera has no report.", "Leave --report out.");
  const CameraCheck check = CheckCamera(loaded, images, arguments.options.target, ShowProgress);
  const Judgement judgement = Judge(check);
  fmt::print("{}", arguments.json ? VerificationJson(check)
                                  : fmt::format("{}. {}\n", judgement.headline, judgement.reason));
}

/// Each two cameras that overlap are checked as a rig of their own.
void VerifyMany(const VerifyArguments& arguments, const LoadedRig& loaded, const ImageSet& images) {
  std::map<CameraPair, Verification> verifications;
  for (const CameraPair two : OverlappingPairs(loaded.rig, LikelyVolume(loaded))) {
    const std::string names = fmt::format("Cameras {} and {}", two[0], two[1]);
    try {
      const ImageSet of_two = PairOf(images, two);
      if (of_two.pairs.empty()) throw InputError("They have no images in common.", "");
      const Verification& verification = verifications[two] =
          VerifyImages(PairOf(loaded, two), of_two, arguments.options, ShowProgress);
      if (!arguments.json) {
        fmt::print("{}, as left and right\n\n", names);
        PrintVerification(verification);
        fmt::print("\n");
      }
    } catch (const InputError& error) {
      fmt::print(stderr, "Warning: {} were not checked. {}\n", names, error.Cause());
    }
  }
  if (verifications.empty())
    throw InputError("No two cameras could be checked.",
                     "Show them the same speckled surface or target at the same time.");
  const Judgement judgement = Judge(verifications, loaded.rig.All());
  fmt::print("{}", arguments.json ? VerificationJson(verifications, loaded.rig.All())
                                  : fmt::format("The whole rig: {}. {}\n",
                                                ToLower(judgement.headline), judgement.reason));
  if (arguments.report.empty()) return;
  for (const auto& [two, verification] : verifications) {
    const Path path =
        Path(arguments.report).replace_extension(fmt::format("cam{}-cam{}.html", two[0], two[1]));
    GuardOutputs({path}, InputFiles(images, loaded));
    SaveReport(arguments, verification, path);
  }
}

void VerifyTwo(const VerifyArguments& arguments, const LoadedRig& loaded, const ImageSet& images) {
  const Verification verification = VerifyImages(loaded, images, arguments.options, ShowProgress);
  if (arguments.json)
    fmt::print("{}", VerificationJson(verification));
  else
    PrintVerification(verification);
  std::fflush(stdout);
  for (const std::string& remark : Remarks(verification)) fmt::print(stderr, "Note: {}\n", remark);
  if (!arguments.report.empty()) SaveReport(arguments, verification, arguments.report);
  if (!arguments.corrected.empty()) {
    const LoadedRig corrected = Corrected(loaded, verification);
    ReplaceFile(arguments.corrected, LoadedRigJson(corrected));
    fmt::print(stderr, "{}\nSaved {}\n", corrected.findings.back().message,
               arguments.corrected.string());
  } else if (verification.WantsCorrection()) {
    fmt::print(stderr, "To correct it, add --correct FILE.\n");
  }
}

}  // namespace

void RunVerify(const VerifyArguments& arguments) {
  LoadedRig loaded = Import(arguments.calibration, arguments.import);
  PrintFindings(loaded.findings);
  const int count = loaded.rig.CameraCount();
  if (count != 2 && (arguments.side_by_side || !arguments.corrected.empty())) {
    throw InputError(
        fmt::format("--correct and --side-by-side are for two cameras, and this rig has {}.",
                    count),
        "Leave them out. If a camera has moved, calibrate again.");
  }
  const auto images_in = [&](const Path& folder) {
    return arguments.side_by_side ? SideBySideImagesInFolder(folder) : ImagesOfRig(folder, count);
  };
  ImageSet images = images_in(arguments.folder);
  GuardOutputs({arguments.corrected, arguments.report}, InputFiles(images, loaded));

  if (std::optional<FoundCrop> crop = FindCrop(
          loaded.rig, images, arguments.whole.empty() ? ImageSet() : images_in(arguments.whole))) {
    fmt::print(stderr, "Note: {}\n", crop->note);
    loaded = Cropped(loaded, crop->windows);
    images = std::move(crop->images);
  }
  if (count == 1)
    VerifyOne(arguments, loaded, images);
  else if (count == 2)
    VerifyTwo(arguments, loaded, images);
  else
    VerifyMany(arguments, loaded, images);
}

}  // namespace ghostboard
