#include "core/report/plot.h"

#include <fmt/core.h>

#include "core/report/html.h"

namespace ghostboard {
namespace {

constexpr double kLeftMargin = 58;
constexpr double kRightMargin = 14;
constexpr double kTopMargin = 26;
constexpr double kBottomMargin = 42;

std::string Hex(const Rgb& colour) {
  const Eigen::Vector3i level = (255 * colour).array().round().cast<int>();
  return fmt::format("#{:02x}{:02x}{:02x}", level[0], level[1], level[2]);
}

double ShareOf(const Axis& axis, double value) {
  const auto [from, to] = axis.range;
  const double share = axis.ticks == Axis::Ticks::kLogarithmic
                           ? std::log(value / from) / std::log(to / from)
                           : (value - from) / (to - from);
  // The frame clips what lies outside it, so there is no need for long numbers.
  constexpr double kFarthest = 10;
  return std::isfinite(share) ? std::clamp(share, -kFarthest, kFarthest) : 0;
}

/// At 1, 2 or 5 times a power of ten. `length` is that of the axis on the page.
std::vector<double> TicksOf(const Axis& axis, double length) {
  // The step starts at the power of ten below the first, and grows until it reaches the second.
  constexpr double kUsualSpacing = 48;
  constexpr double kLeastSpacing = 44;
  constexpr int kMostTicks = 40;
  const auto [low, high] = std::minmax(axis.range.min, axis.range.max);
  std::vector<double> ticks;
  if (!(high > low) || !std::isfinite(high - low)) return ticks;
  if (axis.ticks == Axis::Ticks::kLogarithmic) {
    for (int power = -6; power < 12; ++power) {
      for (const double digit : {1, 2, 5}) {
        const double tick = digit * std::pow(10.0, power);
        if (tick >= low && tick <= high && (digit == 1 || high < 1000 * low)) ticks.push_back(tick);
      }
    }
    return ticks;
  }
  double step = std::pow(10.0, std::floor(std::log10((high - low) * kUsualSpacing / length)));
  for (const double factor : {2.0, 2.5, 2.0}) {
    if (step * length < kLeastSpacing * (high - low)) step *= factor;
  }
  if (axis.ticks == Axis::Ticks::kWhole) step = std::max(step, 1.0);
  for (int i = 0; i < kMostTicks && (std::ceil(low / step) + i) * step <= high; ++i)
    ticks.push_back((std::ceil(low / step) + i) * step);
  return ticks;
}

std::string SvgText(const Vector2d& at, const char* anchor, std::string_view text,
                    const char* more = "") {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}"{}>{}</text>)", at.x(), at.y(),
                     anchor, more, Escaped(text));
}

std::string SvgRectangle(const Vector2d& corner, const Vector2d& size, const Rgb& colour) {
  return fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}"/>)",
                     corner.x(), corner.y(), size.x(), size.y(), Hex(colour));
}

}  // namespace

Plot::Plot(std::string title, Axis x, Axis y, double aspect, double width)
    : title_(std::move(title)),
      x_(std::move(x)),
      y_(std::move(y)),
      frame_(Vector2d(1, aspect) * (width - kLeftMargin - kRightMargin)) {}

Plot Plot::ToScale(std::string title, const std::string& x_label, const std::string& y_label,
                   Eigen::AlignedBox2d box) {
  const double aspect = BoundedAspect(box.sizes().y() / std::max(box.sizes().x(), 1e-9));
  const Vector2d half =
      Vector2d(1, aspect) * std::max(box.sizes().x(), box.sizes().y() / aspect) / 2;
  box = {box.center() - half, box.center() + half};
  return {std::move(title),
          {x_label, {box.min().x(), box.max().x()}},
          {y_label, {box.max().y(), box.min().y()}},
          aspect};
}

Plot Plot::OfImage(std::string title, ImageSize image) {
  Plot plot = ToScale(std::move(title), "x, px", "y, px", {Vector2d::Zero(), image.At(1, 1)});
  plot.Rectangle(Vector2d::Zero(), image.At(1, 1), kPlotPaleGrey);
  return plot;
}

Vector2d Plot::OnPage(const Vector2d& at) const {
  return {ShareOf(x_, at.x()) * frame_.x(), (1 - ShareOf(y_, at.y())) * frame_.y()};
}

void Plot::Stroke(const std::string& path, double width, const Rgb& colour, double opacity) {
  marks_ += fmt::format(
      R"(<path fill="none" stroke="{}" stroke-width="{:.1f}" stroke-opacity="{:.2f}" d="{}"/>)",
      Hex(colour), width, opacity, path);
}

void Plot::Dots(std::span<const Vector2d> points, double size, const Rgb& colour, double opacity) {
  // One path is as dark where its dots overlap as elsewhere, so they are dealt out to several.
  const int layers = opacity < 1 ? 8 : 1;
  for (int layer = 0; layer < std::min(layers, Count(points)); ++layer) {
    std::string path;
    for (int i = layer; i < Count(points); i += layers)
      path += fmt::format("M{:.1f} {:.1f}h.01", OnPage(points[i]).x(), OnPage(points[i]).y());
    Stroke(path, size, colour, opacity);
  }
}

void Plot::Lines(const std::vector<std::vector<Vector2d>>& lines, double width, const Rgb& colour,
                 double opacity) {
  std::string path;
  for (const std::vector<Vector2d>& line : lines) {
    for (const Vector2d& point : line)
      path += fmt::format("{}{:.1f} {:.1f}", &point == line.data() ? 'M' : 'L', OnPage(point).x(),
                          OnPage(point).y());
  }
  Stroke(path, width, colour, opacity);
}

void Plot::Rectangle(const Vector2d& corner, const Vector2d& opposite, const Rgb& colour) {
  // A little larger, so that neighbours leave no seam.
  marks_ += SvgRectangle(OnPage(corner).cwiseMin(OnPage(opposite)),
                         (OnPage(corner) - OnPage(opposite)).array().abs() + 0.5, colour);
}

void Plot::Cells(std::span<const std::optional<double>> values, int columns, double side,
                 const std::function<Rgb(double)>& colour_of) {
  for (int place = 0; place < Count(values); ++place) {
    const int row = place / columns;
    const Vector2d corner = side * Vector2d(place % columns, row);
    if (const std::optional<double>& value = values[place])
      Rectangle(corner, corner.array() + side, colour_of(*value));
  }
}

void Plot::Label(const Vector2d& at, std::string_view text) {
  marks_ += SvgText(OnPage(at) + Vector2d(0, 4), "middle", text,
                    R"( font-size="11" stroke="#fff" stroke-width="3" paint-order="stroke")");
}

void Plot::ColourScale(Rgb (*colour_at)(double), const std::string& from, const std::string& to) {
  constexpr int kSteps = 30;
  const Vector2d start(0.3 * frame_.x(), frame_.y() + kBottomMargin + 2);
  const double step = 0.4 * frame_.x() / kSteps;
  for (int i = 0; i < kSteps; ++i)
    key_ += SvgRectangle(start + Vector2d(i * step, 0), {step + 0.5, 11},
                         colour_at((i + 0.5) / kSteps));
  key_ += SvgText(start + Vector2d(-6, 10), "end", from) +
          SvgText(start + Vector2d(kSteps * step + 6, 10), "start", to);
}

std::string Plot::Svg() const {
  std::string grid;
  std::string text = SvgText({0, -9}, "start", title_, R"( font-weight="600")") +
                     SvgText({frame_.x() / 2, frame_.y() + 33}, "middle", x_.label) +
                     SvgText({-frame_.y() / 2, 12 - kLeftMargin}, "middle", y_.label,
                             R"svg( transform="rotate(-90)")svg");
  for (const double tick : TicksOf(x_, frame_.x())) {
    const double x = ShareOf(x_, tick) * frame_.x();
    grid += fmt::format("M{:.1f} 0v{:.1f}", x, frame_.y() + 4);
    text += SvgText({x, frame_.y() + 17}, "middle", fmt::format("{:g}", tick));
  }
  // Numbers need less room above each other than side by side.
  constexpr double kDenserUpright = 1.4;
  for (const double tick : TicksOf(y_, kDenserUpright * frame_.y())) {
    const double y = (1 - ShareOf(y_, tick)) * frame_.y();
    grid += fmt::format("M-4 {:.1f}H{:.1f}", y, frame_.x());
    text += SvgText({-7, y + 4}, "end", fmt::format("{:g}", tick));
  }
  return fmt::format(
      R"(<svg role="img" aria-label="{0}" viewBox="{1} {2} {3:.0f} {4:.0f}" stroke-linecap="round" )"
      R"(stroke-linejoin="round"><path stroke="#dde1e8" d="{5}"/><svg width="{6:.1f}" height="{7:.1f}">{8}</svg>)"
      R"(<rect width="{6:.1f}" height="{7:.1f}" fill="none" stroke="#8a92a3"/>{9}{10}</svg>)"
      "\n",
      Escaped(title_), -kLeftMargin, -kTopMargin, frame_.x() + kLeftMargin + kRightMargin,
      frame_.y() + kTopMargin + kBottomMargin + (key_.empty() ? 0 : 20), grid, frame_.x(),
      frame_.y(), marks_, text, key_);
}

}  // namespace ghostboard
