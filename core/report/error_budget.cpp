#include "core/report/error_budget.h"

#include <fmt/core.h>

#include <algorithm>

namespace ghostboard {
namespace {

Source LargestSource(const Calibration& calibration) {
  return std::ranges::max(
             kSources, {},
             [&](const SourceFacts& facts) { return calibration.budget_um[facts.source]; })
      .source;
}

std::string LensAdvice(const Calibration& calibration) {
  const double misfit_um2 =
      Square(calibration.shape_error_um) - Square(calibration.corrected_shape_error_um);
  if (misfit_um2 < Square(calibration.budget_um[Source::kLens]) / 2)
    return "The lenses limit it: they are poorly known in part of the volume. Capture pairs that "
           "reach its edges and corners, or mark the specimen's region.";
  if (calibration.least_squares)
    return "The lenses limit it, as a plain fit has them. Leave the lens model and the target's "
           "shape to auto, so that the cameras are fitted to the volume.";
  if (calibration.rig.CameraCount() == 1)
    return "The lens limits it: an ordinary model cannot hold it. As --intrinsics, this file gives "
           "the full model too.";
  return fmt::format(
      "The lenses limit it: an ordinary lens model cannot hold them, however many pairs there are. "
      "Mark the specimen's region, or measure from undistorted images or with triangulate, which "
      "leave {} µm.",
      Figures(calibration.corrected_shape_error_um, 2));
}

std::string SourceAdvice(const Calibration& calibration) {
  switch (LargestSource(calibration)) {
    case Source::kNoise:
      return "Noise limits it. More pairs lower that, and so do a larger target, more light and a "
             "sharper focus.";
    case Source::kLens:
      return LensAdvice(calibration);
    case Source::kTarget:
      return calibration.least_squares && calibration.shape != ShapeModel::kFree
                 ? "The target limits it: it is not the shape that it was taken to be. Leave its "
                   "shape to auto."
                 : "The target limits it: its shape is poorly known. Turn it about its normal from "
                   "pair to pair, or use a better made one.";
    case Source::kPairs:
      return "The pairs limit it: the target flexed, or moved between the two exposures. Use a "
             "stiffer target, rest it on something, and trigger the cameras together.";
    case Source::kGivenIntrinsics:
      return "The given intrinsics limit it. Calibrate without them, or give better ones.";
    case Source::kBump:
      return "The bump limits it: the specimen could not show all of it. Calibrate again.";
  }
  return {};
}

}  // namespace

std::vector<BudgetLine> BudgetLines(const Calibration& calibration) {
  const Source largest = LargestSource(calibration);
  std::vector<BudgetLine> lines;
  for (const auto& [source, name, title] : kSources) {
    const double error_um = calibration.budget_um[source];
    if (error_um == 0 && source != largest) continue;
    lines.push_back({.title = std::string(title),
                     .error_um = error_um,
                     .share = error_um > 0 ? Square(error_um / calibration.shape_error_um) : 0,
                     .largest = source == largest});
  }
  return lines;
}

TextRows BudgetRows(const Calibration& calibration) {
  TextRows rows = {{"Error budget", "µm RMS", "share"}};
  for (const BudgetLine& line : BudgetLines(calibration))
    rows.push_back(
        {line.title, Figures(line.error_um, 2), fmt::format("{:.0f} %", 100 * line.share)});
  const bool alone = calibration.rig.CameraCount() == 1;
  rows.push_back({alone ? "Ray error, with the ordinary lens" : "Shape error, in a DIC program",
                  Figures(calibration.shape_error_um, 2)});
  rows.push_back({alone ? "Ray error, with the full model" : "Shape error, with the full model",
                  Figures(calibration.corrected_shape_error_um, 2)});
  if (!alone) rows.push_back({"Scale, on top of either", Figures(ScaleErrorUm(calibration), 2)});
  return rows;
}

std::string BudgetAdvice(const Calibration& calibration) {
  if (!calibration.model)
    return "This file has no full model, so its error may be the noise's alone.";
  const std::shared_ptr<const LensBelief>& given = calibration.model->bundle.given;
  return SourceAdvice(calibration) +
         (given && given->covariance.size() == 0
              ? " The given intrinsics state no uncertainty, so only what these pairs show of "
                "their error is counted: it may be several times larger."
              : "");
}

std::string ScaleAdvice(const Calibration& calibration) {
  if (calibration.rig.CameraCount() == 1) return {};
  return fmt::format(
      "Lengths, but not strains, are uncertain by {} %, {}.",
      Figures(100 * calibration.scale_sigma, 2),
      calibration.scale_sigma == kPrintScaleSigma
          ? "as is usual for a print: a measured target and its --pitch-tolerance lower that"
          : "from the pitch's tolerance");
}

}  // namespace ghostboard
