#include "core/report/calibration_plots.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "core/geometry/linear_algebra.h"
#include "core/report/html.h"
#include "core/report/plot.h"
#include "core/solve/convergence.h"
#include "core/solve/coverage.h"
#include "core/solve/diagnosis.h"
#include "core/solve/error_map.h"

namespace ghostboard {
namespace {

/// So that a fit without noise still has axes.
constexpr double kLeastPlottedRmsPx = 1e-4;

std::string CameraHeading(const Rig& rig, int side) {
  return rig.CameraCount() == 1 ? "Camera 0" : CameraTitle(side, rig.CameraCount());
}

template <typename Draw>
std::string ForEachCamera(const Rig& rig, const Draw& draw) {
  std::string html;
  for (int side = 0; side < rig.CameraCount(); side += 2)
    html += SideBySide(draw(side).Svg(), side + 1 < rig.CameraCount() ? draw(side + 1).Svg() : "");
  return html;
}

/// One member of a camera's kept or rejected points, thinned to what a page can show.
std::vector<Vector2d> Gather(const Calibration& calibration, int side, bool kept,
                             Vector2d PointResult::*member) {
  constexpr int kMostDots = 12000;  // Over all cameras.
  const int stride =
      Stride(kept ? calibration.points_used : calibration.points_rejected, kMostDots);
  std::vector<Vector2d> points;
  int seen = 0;
  for (const PairResult& pair : calibration.pairs) {
    for (const PointResult& point : pair.points[side]) {
      if (point.kept == kept && seen++ % stride == 0) points.push_back(point.*member);
    }
  }
  return points;
}

/// 1, 2 or 5 times a power of ten, and no more than the value.
double RoundedDown(double value) {
  const double decade = std::pow(10.0, std::floor(std::log10(value)));
  return decade * (value >= 5 * decade ? 5 : value >= 2 * decade ? 2 : 1);
}

Plot ResidualField(const Calibration& calibration, int side) {
  constexpr double kCellsOnLongerSide = 20;
  constexpr double kMostCellsForRms = 1.5;  // The length of a line whose mean residual is the RMS.
  const ImageSize image = calibration.rig.cameras[side].size;
  const double cell_px = image.Longest() / kCellsOnLongerSide;
  // The sum of each cell's residuals, and their number.
  std::map<std::pair<double, double>, Vector3d> sums;
  for (const PairResult& pair : calibration.pairs) {
    for (const PointResult& point : pair.points[side]) {
      const Vector2d cell = (point.pixel / cell_px).array().floor();
      if (point.kept)
        sums.try_emplace({cell.x(), cell.y()}, 0, 0, 0).first->second +=
            point.residual_px.homogeneous();
    }
  }
  const double gain = RoundedDown(kMostCellsForRms * cell_px /
                                  std::max(calibration.errors.rms_px, kLeastPlottedRmsPx));
  std::vector<Vector2d> origins;
  std::vector<std::vector<Vector2d>> lines;
  for (const auto& [cell, sum] : sums) {
    origins.emplace_back(cell_px * Vector2d(cell.first + 0.5, cell.second + 0.5));
    lines.push_back({origins.back(), origins.back() + gain * sum.hnormalized()});
  }
  Plot plot = Plot::OfImage(
      fmt::format("{}: mean residual, times {:g}", CameraHeading(calibration.rig, side), gain),
      image);
  plot.Lines(lines, 1.2, kPlotBlue);
  plot.Dots(origins, 2, kPlotInk);
  return plot;
}

/// Seen along one of the left camera's axes, with its z downwards.
Plot PosesAlong(const Calibration& calibration, int axis, const std::string& title) {
  constexpr int kMostPoses = 300;
  constexpr double kMarginShare = 0.06;
  const auto flat = [&](const Vector3d& point) { return Vector2d(point[axis], point.z()); };
  std::vector<std::vector<Vector2d>> plates;
  std::vector<Vector2d> centres;
  for (int i = 0; i < Count(calibration.pairs); i += Stride(Count(calibration.pairs), kMostPoses)) {
    const Pose& pose = calibration.pairs[i].left_from_target;
    std::vector<Vector2d>& outline = plates.emplace_back();
    for (const Vector3d& corner : Outline(PatternBounds(calibration.target), 1))
      outline.push_back(flat(pose * corner));
    outline.push_back(Vector2d(outline[0]));
    centres.push_back(flat(pose * TargetCentre(calibration.target)));
  }
  Eigen::AlignedBox2d box;
  for (const std::vector<Vector2d>& outline : plates) {
    for (const Vector2d& corner : outline) box.extend(corner);
  }
  for (const int side : calibration.rig.Sides()) box.extend(flat(calibration.rig.Position(side)));
  const Vector2d margin = Vector2d::Constant(kMarginShare * box.sizes().maxCoeff());

  Plot plot = Plot::ToScale(title, axis == 0 ? "x, mm" : "y, mm", "z, mm",
                            {box.min() - margin, box.max() + margin});
  const Interval volume = calibration.volume.depth_mm;
  plot.Rectangle({-1e9, volume.min}, {1e9, volume.max}, kPlotPaleYellow);
  plot.Lines(plates, 1, kPlotBlue, 0.6);
  plot.Dots(centres, 3, kPlotBlue);
  for (const int side : calibration.rig.Sides()) {
    const Pose pose = calibration.rig.camera_from_rig[side].Inverse();
    plot.Lines({{flat(pose.translation), flat(pose * Vector3d(0, 0, volume.max))}}, 0.8, kPlotInk,
               0.6);
    plot.Dots(std::array{flat(pose.translation)}, 8, kPlotInk);
    if (axis == 0)
      plot.Label(flat(pose.translation) - Vector2d(0, 0.55 * margin.y()),
                 CameraStem(side, calibration.rig.CameraCount()));
  }
  return plot;
}

}  // namespace

std::string PairErrorPlot(const Calibration& calibration) {
  double worst_px = 1e-6;
  for (const PairResult& pair : calibration.pairs)
    worst_px = std::max(worst_px, pair.errors.rms_px);
  const double end = Count(calibration.pairs) + 0.7;
  Plot plot("Reprojection error of each pair; the line is that of all",
            {"Pair, in the table's order", {0.3, end}, Axis::Ticks::kWhole},
            {"RMS, px", {0, 1.1 * worst_px}}, /*aspect=*/0.18, Plot::kWholePage);
  for (int i = 0; i < Count(calibration.pairs); ++i)
    plot.Rectangle({i + 0.65, 0}, {i + 1.35, calibration.pairs[i].errors.rms_px}, kPlotBlue);
  plot.Lines({{{0, calibration.errors.rms_px}, {end, calibration.errors.rms_px}}}, 1, kPlotInk);
  return plot.Svg();
}

std::string ResidualPlots(const Calibration& calibration) {
  const double reach_px = 4 * std::max(calibration.errors.rms_px, kLeastPlottedRmsPx);
  const auto scatter = [&](int side) {
    Plot plot =
        Plot::ToScale(CameraHeading(calibration.rig, side) + ": residuals", "x, px", "y, px",
                      {Vector2d(-1.5, -1) * reach_px, Vector2d(1.5, 1) * reach_px});
    plot.Dots(Gather(calibration, side, true, &PointResult::residual_px), 2, kPlotBlue, 0.35);
    plot.Dots(Gather(calibration, side, false, &PointResult::residual_px), 3.5, kPlotRed);
    return plot;
  };
  return ForEachCamera(calibration.rig, scatter) +
         ForEachCamera(calibration.rig, [&](int side) { return ResidualField(calibration, side); });
}

std::string CoveragePlots(const Calibration& calibration) {
  return ForEachCamera(calibration.rig, [&](int side) {
    Plot plot = Plot::OfImage(
        fmt::format("{}: {:.0f} % of the common view", CameraHeading(calibration.rig, side),
                    100 * Coverage(calibration, side)),
        calibration.rig.cameras[side].size);
    plot.Dots(Gather(calibration, side, true, &PointResult::pixel), 2.4, kPlotBlue, 0.6);
    plot.Dots(Gather(calibration, side, false, &PointResult::pixel), 4, kPlotRed);
    return plot;
  });
}

std::string UncertaintyPlots(const Calibration& calibration) {
  const std::vector<ErrorMap> maps = MapShapeErrors(calibration, /*cells_on_longer_side=*/40);
  return ForEachCamera(calibration.rig, [&](int side) {
    const ErrorMap& map = maps[side];
    Plot plot =
        Plot::OfImage(CameraHeading(calibration.rig, side), calibration.rig.cameras[side].size);
    plot.Cells(map.errors_um, map.cells.width, map.cell_px,
               [&](double error_um) { return HeatColour(map.Share(error_um)); });
    plot.ColourScale(HeatColour, Figures(map.range_um.min, 2) + " µm",
                     Figures(map.range_um.max, 2) + " µm");
    return plot;
  });
}

std::string PosePlots(const Calibration& calibration) {
  return SideBySide(PosesAlong(calibration, 0, "Along camera 0's y axis").Svg(),
                    PosesAlong(calibration, 1, "Along its x axis").Svg());
}

std::string ConvergencePlot(const Calibration& calibration) {
  std::vector<Vector2d> points;
  Eigen::AlignedBox2d box;
  for (const ConvergenceStep& step : Convergence(calibration))
    box.extend(points.emplace_back(step.pairs, std::max(step.shape_error_um, 1e-6)));
  Plot plot("Shape error", {"Pairs", {0.5, box.max().x() + 0.5}, Axis::Ticks::kWhole},
            {"µm", {box.min().y() / 1.6, 1.6 * box.max().y()}, Axis::Ticks::kLogarithmic},
            /*aspect=*/0.22, Plot::kWholePage);
  plot.Lines({points}, 1.5, kPlotBlue);
  plot.Dots(points, 5, kPlotBlue);
  return plot.Svg();
}

std::string TargetShapePlots(const Calibration& calibration) {
  if (calibration.shape == ShapeModel::kFlat) return {};
  std::set<int> ids;
  for (const PairResult& pair : calibration.pairs) {
    for (const int side : calibration.rig.Sides()) {
      for (const PointResult& point : pair.points[side]) ids.insert(point.id);
    }
  }
  std::vector<Vector3d> drawn;
  std::vector<Vector3d> measured;
  for (const int id : ids) {
    drawn.push_back(TargetPoint(calibration.target, id));
    measured.push_back(calibration.target_points[id]);
  }
  const Pose fit = FitRigidMotion(measured, drawn);
  // Each point's offset from its place in the drawing.
  Eigen::Matrix3Xd offsets_mm(3, Count(drawn));
  for (int i = 0; i < Count(drawn); ++i) offsets_mm.col(i) = fit * measured[i] - drawn[i];

  const Eigen::AlignedBox2d bounds = PatternBounds(calibration.target);
  const double spacing_mm = PointSpacingMm(calibration.target);
  const Interval heights{offsets_mm.row(2).minCoeff(), offsets_mm.row(2).maxCoeff() + 1e-12};
  const double largest_mm = std::max(offsets_mm.topRows<2>().colwise().norm().maxCoeff(), 1e-9);
  const double gain = RoundedDown(spacing_mm / largest_mm);
  Plot height = Plot::ToScale("Out of its plane, away from the cameras", "x, mm", "y, mm", bounds);
  Plot shift = Plot::ToScale(
      fmt::format("In its plane: up to {} µm, times {:g}", Figures(1000 * largest_mm, 2), gain),
      "x, mm", "y, mm", bounds);
  std::vector<Vector2d> origins;
  std::vector<std::vector<Vector2d>> lines;
  for (int i = 0; i < Count(drawn); ++i) {
    const Vector2d at = origins.emplace_back(drawn[i].head<2>());
    const double half_mm = calibration.target.pitch_mm / 2;
    height.Rectangle(at.array() - half_mm, at.array() + half_mm,
                     HeatColour((offsets_mm(2, i) - heights.min) / (heights.max - heights.min)));
    lines.push_back({at, at + gain * offsets_mm.col(i).head<2>()});
  }
  height.ColourScale(HeatColour, Figures(1000 * heights.min, 2) + " µm",
                     Figures(1000 * heights.max, 2) + " µm");
  shift.Lines(lines, 1.2, kPlotBlue);
  shift.Dots(origins, 2.4, kPlotInk);
  return SideBySide(height.Svg(), calibration.shape == ShapeModel::kFree ? shift.Svg() : "");
}

}  // namespace ghostboard
