#include <fmt/core.h>

#include "core/report/calibration_plots.h"
#include "core/report/calibration_tables.h"
#include "core/report/error_budget.h"
#include "core/report/report.h"
#include "core/solve/assessment.h"

namespace ghostboard {
namespace {

constexpr const char* kReportTitle = "Stereo calibration report";

std::string FindingsSection(const std::vector<Finding>& findings) {
  TextRows rows;
  for (const Finding& finding : findings) {
    rows.push_back(
        {fmt::format("{}: {}", IsWarning(finding) ? "Warning" : "Note", FindingName(finding.code)),
         finding.message});
  }
  return Section("Findings", rows.empty() ? "Nothing was found amiss." : "", NameTable(rows));
}

std::string ParametersSection(const Rig& rig, const Eigen::VectorXd& sigma,
                              std::string_view of_sigmas) {
  return Section(
      "Parameters",
      fmt::format("{} The terms are OpenCV's, with fx, fy, cx and cy in pixels and (0, 0) at "
                  "the centre of the top-left pixel. A pose takes a point from camera 0's frame (x "
                  "right, y down, z forward) to another's.",
                  of_sigmas),
      ColumnTable(CameraRows(rig, sigma)) +
          (rig.CameraCount() > 1 ? ColumnTable(PoseRows(rig, sigma)) : ""));
}

std::string PairsSection(const Calibration& calibration) {
  TextRows rows = PairRows(calibration);
  for (int i = 1; i < Count(rows); ++i) rows[i][0] = fmt::format("{}. {}", i, rows[i][0]);
  std::vector<std::string> dropped;
  dropped.reserve(calibration.dropped_pairs.size());
  for (const DroppedPair& pair : calibration.dropped_pairs)
    dropped.push_back(fmt::format("Pair {} was dropped: {}", pair.name, pair.reason));
  // The table may run over several pages.
  return Section("Pairs", "", PairErrorPlot(calibration)) + ColumnTable(rows) + BulletList(dropped);
}

std::string CalibrationDefinitions() {
  return Section(
      "Definitions", "",
      NameTable({
          {"Shape error",
           "The RMS 3D error that this calibration adds to points triangulated across the volume, "
           "less any rigid motion, from every cause but the target's scale. It does not cover a "
           "rig that has moved since, or the noise of the measurement itself."},
          {"Ray error",
           "Of one camera: the RMS distance by which its rays miss across the volume, less any "
           "turn of the camera."},
          {"In a DIC program",
           "Through the cameras below, which are all that other programs can read."},
          {"Full model",
           "With a smooth correction field for each camera. Ghostboard's triangulate and its "
           "undistorted images use it."},
          {"Error budget",
           "The shape error by its source; the squares add up. Lens is what is not known of the "
           "lenses, and what their model cannot hold. Target is what is not known of its shape. "
           "Pairs is its flex, and its movement between the exposures."},
          {"Volume",
           "What two cameras or more see between two depths, which are z in the left camera's "
           "frame. A region narrows it to a box in the left image: width x height + left + top."},
          {"Baseline", "The distance between the cameras' centres of projection."},
          {"Stand-off", "From the middle of the baseline to the middle of the volume."},
          {"Stereo angle", "Between the optical axes."},
          {"Field of view, image scale", "Of what both cameras see, in the middle of the volume."},
          {"Residual",
           "A point's predicted pixel minus the one where it was found. It is the full model's, "
           "unless the intrinsics, a lens model or the target's shape were given."},
          {"Reprojection RMS",
           "The root of the mean squared length of the kept points' residuals."},
          {"On held-out pairs",
           "The same for pairs left out of the fit, with only their own pose fitted. Far above the "
           "fitted figure, it shows overfitting."},
          {"Epipolar RMS",
           "Of each right point's distance from its left partner's epipolar curve."},
          {"Triangulation error",
           "The mean distance of the triangulated points from the target's points in their fitted "
           "pose."},
          {"Rejected",
           "Points more than five times the noise from their prediction, which were left out of "
           "the fit."},
          {"Depth, tilt",
           "Of the target's centre, and of its normal from the line of sight midway between the "
           "cameras'."},
          {"Coverage",
           "The share of the volume that lies within the outline of a camera's points."},
          {"Fitted as",
           "Flat is as drawn, bowed allows two curvatures and a twist, and free moves each point "
           "in 3D. The pitch sets the scale in all three."},
          {"±",
           "One standard deviation, with the target's poses and shape, the correction fields and "
           "each pair's flex and slip allowed for."},
      }));
}

std::string RigOnlyBody(const LoadedRig& loaded) {
  const std::optional<Digest>& digest = loaded.digest;
  const std::string why =
      digest ? "This rig was derived from another calibration, and has no points of its own"
             : fmt::format("This file from {} holds the cameras, but no points or uncertainties",
                           loaded.format);
  return VerdictBox({Grade::kMarginal, "Not judged",
                     why + " to judge them by. Check it on a specimen with ghostboard verify."}) +
         Section("Rig",
                 "The baseline is between the centres of projection, and the angle between the "
                 "optical axes.",
                 NameTable(RigRows(loaded.rig, digest))) +
         (loaded.findings.empty() ? "" : FindingsSection(loaded.findings)) +
         (digest ? ParametersSection(loaded.rig, digest->sigma, "Each has one standard deviation.")
                 : ParametersSection(loaded.rig, 0 * RigParameters(loaded.rig),
                                     "The file has no sigmas."));
}

}  // namespace

std::string CalibrationReport(const LoadedRig& loaded, const ReportHeader& header,
                              std::optional<double> accuracy_um) {
  if (!loaded.calibration) return Page(kReportTitle, header, RigOnlyBody(loaded));
  const Calibration calibration = Assessed(*loaded.calibration);
  const std::string body =
      VerdictBox(Judge(calibration, accuracy_um)) +
      Section(
          "Rig and fit",
          "Check the baseline and the stand-off with a ruler: a wrong pitch shows nowhere else.",
          SideBySide(NameTable(RigRows(calibration)), NameTable(FitRows(calibration)))) +
      Section("Error budget", BudgetAdvice(calibration) + " " + ScaleAdvice(calibration),
              SideBySide(ColumnTable(BudgetRows(calibration)), "")) +
      FindingsSection(calibration.findings) +
      ParametersSection(calibration.rig, calibration.sigma,
                        calibration.intrinsics == IntrinsicsAre::kFixed
                            ? "The intrinsics were given, and held fixed."
                            : "Each has one standard deviation.") +
      Section("Uncertainty",
              "The shape error across each view, in the middle of the volume. Where it is blank, "
              "the other camera does not see.",
              UncertaintyPlots(calibration)) +
      Section("Coverage",
              "Where the target's points were, the rejected ones in red. Beyond them the lens "
              "model is an extrapolation.",
              CoveragePlots(calibration)) +
      Section("Convergence",
              "What the first pairs alone would have given, under the final model and noise.",
              ConvergencePlot(calibration)) +
      Section("Residuals",
              "A round cloud, and means with no pattern across the image, show that the lens model "
              "fits. Rejected points are red.",
              ResidualPlots(calibration)) +
      Section("Poses",
              "The target in each pair, the cameras with their optical axes, and the volume's "
              "depths in yellow.",
              PosePlots(calibration)) +
      Section("The target's shape",
              calibration.shape == ShapeModel::kFlat
                  ? "The target does not differ clearly from its drawing, or was taken not to."
                  : "Each point as measured, less its place in the drawing.",
              TargetShapePlots(calibration)) +
      PairsSection(calibration) + CalibrationDefinitions();
  return Page(kReportTitle, header, body);
}

}  // namespace ghostboard
