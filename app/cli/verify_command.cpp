#include <fmt/core.h>

#include "app/cli/calibration_text.h"
#include "app/cli/commands.h"
#include "core/io/output_guard.h"
#include "core/report/report.h"
#include "core/verify/description.h"

namespace ghostboard {
namespace {

TextRows MapRows(const Verification& verification) {
  const EpipolarMap map =
      MapEpipolar(verification.First(), verification.rig.cameras[kLeft].size, 12);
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
  std::string line;
  for (const double share : CoarseHistogram(speckle, 64))
    line += kBars[static_cast<std::size_t>(std::ceil(8 * share - 0.01))];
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

}  // namespace

void RunVerify(const VerifyArguments& arguments) {
  const LoadedRig loaded = Import(arguments.calibration, arguments.import);
  PrintFindings(loaded.findings);
  const ImageSet images = arguments.side_by_side ? SideBySideImagesInFolder(arguments.folder)
                                                 : ImagesInFolder(arguments.folder);
  std::vector<Path> inputs = images.RecordingFiles();
  std::ranges::copy(loaded.files, std::back_inserter(inputs));
  GuardOutputs({arguments.corrected, arguments.report}, inputs);
  const Verification verification =
      VerifyImages(loaded, images, arguments.options,
                   [](int done, int total) { PrintProgress("Checking", done, total); });

  if (arguments.json)
    fmt::print("{}", VerificationJson(verification));
  else
    PrintVerification(verification);
  std::fflush(stdout);
  for (const std::string& remark : Remarks(verification)) fmt::print(stderr, "Note: {}\n", remark);
  if (!arguments.report.empty()) {
    const ReportHeader header{
        {{"Calibration", arguments.calibration}, {"Images", arguments.folder}}, arguments.notes};
    ReplaceFile(arguments.report, VerificationReport(verification, header));
    fmt::print(stderr, "Saved {}\n", arguments.report.string());
  }
  if (!arguments.corrected.empty()) {
    const LoadedRig corrected = Corrected(loaded, verification);
    ReplaceFile(arguments.corrected, LoadedRigJson(corrected));
    fmt::print(stderr, "{}\nSaved {}\n", corrected.findings.back().message,
               arguments.corrected.string());
  } else if (verification.WantsCorrection()) {
    fmt::print(stderr, "To correct it, add --correct FILE.\n");
  }
}

}  // namespace ghostboard
