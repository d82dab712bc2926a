#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/base/numbers.h"
#include "core/geometry/camera.h"

namespace ghostboard {

/// Red, green and blue from 0 to 1.
using Rgb = Vector3d;

inline const Rgb kPlotInk(0.11, 0.12, 0.15);
inline const Rgb kPlotBlue(0.12, 0.40, 0.72);
inline const Rgb kPlotRed(0.75, 0.16, 0.12);
inline const Rgb kPlotPaleGrey(0.95, 0.96, 0.97);
inline const Rgb kPlotPaleYellow(0.99, 0.95, 0.84);

struct Axis {
  std::string label;
  Interval range;  ///< From the left or the bottom, so it may run backwards.
  enum class Ticks { kRound, kWhole, kLogarithmic } ticks = Ticks::kRound;
};

/// A chart as inline SVG. Positions are in the axes' units, and sizes in points of the page.
class Plot {
 public:
  static constexpr double kHalfPage = 440;
  static constexpr double kWholePage = 900;

  /// Keeps a frame from being a thin strip, or taller than it is wide.
  static double BoundedAspect(double aspect) { return std::clamp(aspect, 0.4, 1.0); }

  /// `aspect` is the frame's height over its width.
  Plot(std::string title, Axis x, Axis y, double aspect, double width = kHalfPage);
  /// Half a page wide, at one scale on both axes, with y downwards.
  static Plot ToScale(std::string title, const std::string& x_label, const std::string& y_label,
                      Eigen::AlignedBox2d box);
  static Plot OfImage(std::string title, ImageSize image);

  void Dots(std::span<const Vector2d> points, double size, const Rgb& colour, double opacity = 1);
  void Lines(const std::vector<std::vector<Vector2d>>& lines, double width, const Rgb& colour,
             double opacity = 1);
  void Rectangle(const Vector2d& corner, const Vector2d& opposite, const Rgb& colour);
  /// A map of square cells from the origin, row by row. One without a value stays blank.
  void Cells(std::span<const std::optional<double>> values, int columns, double side,
             const std::function<Rgb(double)>& colour_of);
  void Label(const Vector2d& at, std::string_view text);
  /// A key below the chart. `colour_at` takes 0 to 1.
  void ColourScale(Rgb (*colour_at)(double), const std::string& from, const std::string& to);

  [[nodiscard]] std::string Svg() const;

 private:
  [[nodiscard]] Vector2d OnPage(const Vector2d& at) const;
  void Stroke(const std::string& path, double width, const Rgb& colour, double opacity);

  std::string title_;
  Axis x_;
  Axis y_;
  Vector2d frame_;  ///< Its width and height.
  std::string marks_;
  std::string key_;
};

}  // namespace ghostboard
