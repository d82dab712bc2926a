#include "core/target/target_spec.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/base/error.h"
#include "core/base/text.h"

namespace ghostboard {
namespace {

constexpr int kMostEachWay = 100;

struct KindSyntax {
  TargetKind kind;
  std::string_view name;
  std::string_view example;
  std::string_view counting_rule;
};

constexpr auto kKinds = std::to_array<KindSyntax>({
    {TargetKind::kChessboard, "chess", "chess:9x6:25mm",
     "A chessboard's size counts inner corners, not squares."},
    {TargetKind::kDots, "dots", "dots:7mm or dots:14x10:7mm:origin=2,2:arms=9,5",
     "The origin counts dots from 0 at the lower left, and the arms count steps."},
    {TargetKind::kCharuco, "charuco", "charuco:12x9:30mm:marker=22mm:dict=5x5_100",
     "A ChArUco board's size counts squares."},
    {TargetKind::kCircles, "circles", "circles:10x10:30mm", "A circle grid's size counts circles."},
    {TargetKind::kAsymmetricCircles, "acircles", "acircles:4x11:20mm",
     "The size counts the circles in one row and then the rows, and the pitch is that of the "
     "rows."},
});

const KindSyntax& SyntaxOf(TargetKind kind) {
  return *std::ranges::find(kKinds, kind, &KindSyntax::kind);
}

/// How much a spec's size exceeds the points each way: a ChArUco board's counts squares.
int SizeExcess(TargetKind kind) { return kind == TargetKind::kCharuco ? 1 : 0; }

class SpecParser {
 public:
  SpecParser(std::string_view spec, const KindSyntax& syntax,
             std::span<const std::string_view> fields)
      : spec_(spec), syntax_(syntax) {
    for (const std::string_view field : fields) {
      const std::size_t equals = field.find('=');
      if (equals == std::string_view::npos)
        plain_.push_back(Trim(field));
      else if (!named_.emplace(Trim(field.substr(0, equals)), Trim(field.substr(equals + 1)))
                    .second)
        Fail("gives one value twice");
    }
    target_.kind = syntax.kind;
  }

  Target Parse() {
    const bool layout_left_out = target_.kind == TargetKind::kDots && plain_.size() == 1;
    if (plain_.size() != 2 && !layout_left_out) Fail("needs a size and a pitch");
    target_.pitch_mm = ParseLengthMm(plain_.back());
    if (target_.pitch_mm < 1e-3 || target_.pitch_mm > 1e4) Fail("has a pitch outside 1um to 10m");
    if (!layout_left_out) ReadSize();
    if (target_.kind == TargetKind::kDots && !layout_left_out) ReadMarkers();
    if (target_.kind == TargetKind::kCharuco) ReadCharuco();
    if (const std::optional<std::string_view> dot =
            target_.HasDots() ? Take("dot") : std::nullopt) {
      target_.dot_mm = ParseLengthMm(*dot);
      if (target_.dot_mm >= PointSpacingMm(target_))
        Fail("has dots so large that they would touch");
    }
    if (!named_.empty()) Fail(fmt::format("has no use for '{}'", Excerpt(named_.begin()->first)));
    return target_;
  }

 private:
  void ReadSize() {
    const int excess = SizeExcess(target_.kind);
    const int fewest = target_.kind == TargetKind::kAsymmetricCircles ? 2 : 3 + excess;
    const std::optional<std::pair<int, int>> size = ParseDimensions(plain_[0]);
    if (!size || std::min(size->first, size->second) < fewest ||
        std::max(size->first, size->second) > kMostEachWay) {
      Fail(fmt::format("needs a size of {} to {} each way", fewest, kMostEachWay));
    }
    target_.columns = size->first - excess;
    target_.rows = size->second - excess;
  }

  void ReadMarkers() {
    // A size alone says nothing that the images do not.
    if (!named_.contains("origin") && !named_.contains("arms")) {
      target_.columns = target_.rows = 0;
      return;
    }
    const auto [column, row] = TwoCounts("origin");
    const auto [arm_x, arm_y] = TwoCounts("arms");
    // Arms that overrun the grid are a miscount, which the images will correct.
    if (std::min(arm_x, arm_y) < 1 || column >= target_.columns || row >= target_.rows)
      Fail("has a marker off the grid");
    target_.markers = {.column = column, .row_from_bottom = row, .arm_x = arm_x, .arm_y = arm_y};
    target_.columns = std::max(target_.columns, column + arm_x + 1);
    target_.rows = std::max(target_.rows, row + arm_y + 1);
  }

  void ReadCharuco() {
    target_.marker_mm = ParseLengthMm(Require("marker"));
    if (target_.marker_mm >= target_.pitch_mm || target_.marker_mm < 0.2 * target_.pitch_mm)
      Fail("needs a marker smaller than its square, and over a fifth of it");
    const std::optional<ArucoDictionary> dictionary = FindDictionary(Require("dict"));
    if (!dictionary)
      Fail(
          "names no dictionary: they are 4x4 to 7x7 with _50, _100, _250 or _1000, aruco_original, "
          "and apriltag_16h5, _25h9, _36h10 or _36h11");
    target_.dictionary = *dictionary;
    const std::string_view layout = Take("layout").value_or("new");
    if (layout != "new" && layout != "old") Fail("has a layout other than new or old");
    target_.old_layout = layout == "old";
    target_.first_marker = ParseInteger(Take("first").value_or("0")).value_or(-1);
    if (target_.first_marker < 0 || target_.first_marker >= dictionary->size)
      Fail("has a first marker that is not in its dictionary");
    const std::string_view print = Take("print").value_or("plain");
    if (print != "plain" && print != "mirrored") Fail("has a print other than plain or mirrored");
    target_.mirrored = print == "mirrored";
    if (const std::optional<std::string_view> thickness = Take("thickness"))
      target_.thickness_mm = ParseLengthMm(*thickness);
  }

  std::pair<int, int> TwoCounts(std::string_view name) {
    const std::vector<std::string_view> parts = Split(Require(name), ",");
    const int first = ParseInteger(parts.front()).value_or(-1);
    const int second = ParseInteger(parts.back()).value_or(-1);
    if (parts.size() != 2 || std::min(first, second) < 0 || std::max(first, second) > kMostEachWay)
      Fail(fmt::format("needs two counts after {}=", name));
    return {first, second};
  }

  std::optional<std::string_view> Take(std::string_view name) {
    const auto entry = named_.extract(name);
    return entry ? std::optional(entry.mapped()) : std::nullopt;
  }

  std::string_view Require(std::string_view name) {
    const std::optional<std::string_view> value = Take(name);
    if (!value) Fail(fmt::format("lacks {}=", name));
    return *value;
  }

  [[noreturn]] void Fail(const std::string& problem) const {
    throw InputError(fmt::format("The target '{}' {}.", Excerpt(spec_), problem),
                     fmt::format("Write it as in {}. {}", syntax_.example, syntax_.counting_rule));
  }

  std::string_view spec_;
  const KindSyntax& syntax_;
  std::vector<std::string_view> plain_;
  std::map<std::string_view, std::string_view> named_;
  Target target_;
};

std::string SizeText(const Target& target) {
  return fmt::format("{}x{}", target.columns + SizeExcess(target.kind),
                     target.rows + SizeExcess(target.kind));
}

}  // namespace

Target ParseTargetSpec(std::string_view spec) {
  const std::string lower = ToLower(spec);
  const std::vector<std::string_view> fields = Split(lower, ":");
  const auto* const syntax = std::ranges::find(kKinds, Trim(fields[0]), &KindSyntax::name);
  if (syntax == kKinds.end()) {
    std::string examples;
    for (const KindSyntax& known : kKinds) examples.append("\n  ").append(known.example);
    throw InputError(fmt::format("'{}' is no kind of target.", Excerpt(spec)),
                     "Write it as one of:" + examples);
  }
  return SpecParser(spec, *syntax, std::span(fields).subspan(1)).Parse();
}

std::string TargetSpec(const Target& target) {
  std::string spec(SyntaxOf(target.kind).name);
  if (target.PointCount() > 0) spec += fmt::format(":{}", SizeText(target));
  spec += fmt::format(":{:.12g}mm", target.pitch_mm);
  if (target.kind == TargetKind::kDots && target.PointCount() > 0) {
    const DotMarkers& markers = target.markers;
    spec += fmt::format(":origin={},{}:arms={},{}", markers.column, markers.row_from_bottom,
                        markers.arm_x, markers.arm_y);
  }
  if (target.kind == TargetKind::kCharuco) {
    spec += fmt::format(":marker={:.12g}mm:dict={}{}", target.marker_mm, target.dictionary.name,
                        target.old_layout ? ":layout=old" : "");
    if (target.first_marker > 0) spec += fmt::format(":first={}", target.first_marker);
    if (target.mirrored) spec += ":print=mirrored";
    if (target.IsTwoSided()) spec += fmt::format(":thickness={:.12g}mm", target.thickness_mm);
  }
  if (target.dot_mm > 0) spec += fmt::format(":dot={:.3g}mm", target.dot_mm);
  return spec;
}

void RequireLayout(const Target& target, std::string_view user) {
  if (target.PointCount() > 0) return;
  throw InputError(fmt::format("{} needs the dot target's layout.", user),
                   "Give it in full, as in dots:14x10:7mm:origin=2,2:arms=9,5.");
}

std::string DescribeTarget(const Target& target) {
  if (target.kind == TargetKind::kCharuco)
    return fmt::format("a {} board with {} markers", SizeText(target), target.dictionary.name);
  return fmt::format("a {} {}", SizeText(target), target.HasDots() ? "grid" : "board");
}

std::string InWords(const Target& target) {
  const int excess = SizeExcess(target.kind);
  const std::string size = fmt::format("{} × {}", target.columns + excess, target.rows + excess);
  if (target.kind == TargetKind::kDots) return "a DIC target with three hollow dots";
  if (target.kind == TargetKind::kChessboard)
    return fmt::format("a chessboard with {} inner corners", size);
  if (target.kind == TargetKind::kCharuco)
    return fmt::format("a ChArUco board of {} squares", size);
  return fmt::format("a {}grid of {} circles",
                     target.kind == TargetKind::kCircles ? "" : "staggered ", size);
}

const char* PitchQuestion(TargetKind kind) {
  if (kind == TargetKind::kChessboard || kind == TargetKind::kCharuco)
    return "How wide is one square, in mm?";
  return kind == TargetKind::kAsymmetricCircles ? "How far is it from one row to the next, in mm?"
                                                : "How far is it from one dot to the next, in mm?";
}

std::string_view CountingRule(TargetKind kind) { return SyntaxOf(kind).counting_rule; }

}  // namespace ghostboard
