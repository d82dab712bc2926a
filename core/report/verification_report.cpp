#include <fmt/core.h>

#include "core/report/plot.h"
#include "core/report/report.h"
#include "core/solve/error_map.h"
#include "core/verify/description.h"

namespace ghostboard {
namespace {

std::string EpipolarPlots(const Verification& verification) {
  const EpipolarCheck& check = verification.First();
  const ImageSize image = verification.rig.cameras[kLeft].size;
  const EpipolarMap map = MapEpipolar(check, image, /*cells_on_longer_side=*/32);
  const double reach_px = verification.MapRangePx();
  Plot plot = Plot::OfImage("Unsigned, across the left image", image);
  plot.Cells(map.errors_px, map.cells.width, map.cell_px,
             [&](double error_px) { return HeatColour(std::abs(error_px) / reach_px); });
  plot.ColourScale(HeatColour, "0", Figures(reach_px, 2) + " px");

  std::vector<Vector2d> points(check.matches.size());
  for (int i = 0; i < Count(points); ++i)
    points[i] = {check.matches[i][kLeft].x(), check.errors_px[i]};
  Plot scatter("Signed, for each match", {"x, px", {0, 1.0 * image.width}},
               {"Error, px", {-1.3 * reach_px, 1.3 * reach_px}},
               Plot::BoundedAspect(1.0 * image.height / image.width));
  scatter.Dots(points, 2.2, kPlotBlue, 0.5);
  return SideBySide(plot.Svg(), scatter.Svg());
}

std::string HistogramPlot(const Verification& verification, int side) {
  constexpr int kLevels = 256;
  constexpr int kLevelsInBin = 4;
  Plot plot(CameraTitle(side, /*count=*/2), {"Grey level", {0, kLevels}},
            {"Share of the fullest", {0, 1.05}}, /*aspect=*/0.4);
  const std::vector<double> bins =
      CoarseHistogram(verification.speckle[side], kLevels / kLevelsInBin);
  for (int bin = 0; bin < Count(bins); ++bin)
    plot.Rectangle({kLevelsInBin * bin, 0}, {kLevelsInBin * (bin + 1), bins[bin]}, kPlotBlue);
  return plot.Svg();
}

TextRows VerificationDefinitions(const Verification& verification) {
  TextRows rows = {
      {"Epipolar error",
       "Each right-hand match's distance from its left partner's epipolar curve, in the first "
       "pair. The offset is its signed mean and the scatter its standard deviation."},
      {"Systematic",
       "The part of that error that a polynomial over the image explains. It is the calibration's; "
       "the rest is the noise of matching."}};
  const TextRows of_target = {
      {"Scale error",
       "Of the distances between the triangulated points against the drawing's, by least squares. "
       "This and the next three are medians over the pairs, and include the target's own flaws."},
      {"Length error", "The RMS error of the distance between any two points."},
      {"Spacing", "The mean and standard deviation of the distance between neighbours."},
      {"Flatness", "The RMS distance from the best plane."}};
  const TextRows of_specimen = {
      {"Speckle measures",
       "Over the matched area, on a scale of 0 to 255. The gradient is by central differences."},
      {"Noise floor",
       "The standard deviation over the specimen of the 3D displacement from the first pair, less "
       "the best rigid motion, in the left camera's frame."},
      {"Strain",
       "The RMS over the specimen of the larger principal strain, each from a linear fit to the "
       "nearest eighth of the points. After a rigid motion, all of it is false."}};
  std::ranges::copy(verification.target ? of_target : of_specimen, std::back_inserter(rows));
  return rows;
}

}  // namespace

std::string VerificationReport(const Verification& verification, const ReportHeader& header) {
  std::string body =
      VerdictBox(Judge(verification)) +
      Section("Figures", "",
              NameTable(FigureRows(verification)) + BulletList(Remarks(verification))) +
      Section("Epipolar error", "", EpipolarPlots(verification));
  if (!verification.target) {
    body += Section(
        "Speckle", "",
        SideBySide(HistogramPlot(verification, kLeft), HistogramPlot(verification, kRight)));
  }
  body += Element("h2", "Pairs") + ColumnTable(PairRows(verification)) +
          Section("Definitions", "", NameTable(VerificationDefinitions(verification)));
  return Page("Stereo calibration check", header, body);
}

}  // namespace ghostboard
