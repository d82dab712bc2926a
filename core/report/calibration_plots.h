#pragma once

#include <string>

#include "core/solve/calibration.h"

// The plots of a calibration's report, each as HTML for the page's whole width.
namespace ghostboard {

std::string PairErrorPlot(const Calibration& calibration);
std::string ResidualPlots(const Calibration& calibration);
std::string CoveragePlots(const Calibration& calibration);
std::string UncertaintyPlots(const Calibration& calibration);
std::string PosePlots(const Calibration& calibration);
std::string ConvergencePlot(const Calibration& calibration);
/// Nothing for a target that was taken as flat.
std::string TargetShapePlots(const Calibration& calibration);

}  // namespace ghostboard
