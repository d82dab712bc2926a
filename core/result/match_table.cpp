#include "core/result/match_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/text.h"

namespace ghostboard {
namespace {

using Cells = std::vector<std::string_view>;

/// A spreadsheet that writes decimal commas separates by semicolons or tabs, or quotes its cells.
char SeparatorOf(std::string_view line) {
  constexpr std::string_view kSeparators = ";\t,";
  const std::size_t found = kSeparators.find_first_of(line);
  if (line.find(",\t") != std::string_view::npos) return ',';
  return found == std::string_view::npos ? ' ' : kSeparators[found];
}

Cells CellsOf(std::string_view line, char separator) {
  Cells cells;
  bool quoted = false;
  for (std::size_t start = 0, i = 0; i <= line.size(); ++i) {
    if (i < line.size() && line[i] == '"') quoted = !quoted;
    if (i < line.size() && (quoted || line[i] != separator)) continue;
    std::string_view cell = Trim(line.substr(start, i - start));
    if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"')
      cell = Trim(cell.substr(1, cell.size() - 2));
    if (separator != ' ' || !cell.empty()) cells.push_back(cell);
    start = i + 1;
  }
  return cells;
}

/// As programs and spreadsheets write it: nan, NA, #N/A, #DIV/0! and the like.
bool IsMissing(std::string_view cell) {
  const std::string lower = ToLower(cell);
  return cell.empty() || lower == "nan" || lower == "na" || lower == "#n/a" ||
         (cell.starts_with('#') && (cell.ends_with('!') || cell.ends_with('?')) &&
          cell.find(' ') == std::string_view::npos);
}

class MatchParser {
 public:
  MatchParser(const Path& path, int cameras)
      : file_(path.string()), columns_(std::size_t{2} * cameras), width_(2 * cameras) {
    std::iota(columns_.begin(), columns_.end(), 0);
    for (const int column : columns_)
      names_.push_back(fmt::format("{}{}", column % 2 == 0 ? 'u' : 'v', column / 2));
  }

  std::vector<MatchRow> Parse(std::string_view text) {
    const std::vector<std::string_view> lines = Split(text, "\n");
    SkipToNamedHeader(lines);
    while (line_ < Count(lines)) {
      const std::string_view line = lines[line_++];
      if (Trim(line).empty() && line.find('\t') == std::string_view::npos) continue;
      const char separator = separator_.value_or(SeparatorOf(line));
      const Cells cells = CellsOf(line, separator);
      const bool is_comment = Trim(line).starts_with('#') && !IsMissing(cells[0]);
      if (is_comment || (!separator_ && IsTitle(cells))) continue;
      separator_ = separator;
      ReadRow(cells);
    }
    if (!separator_) throw InputError(fmt::format("{} holds no matches.", file_), Layout());
    return std::move(rows_);
  }

 private:
  void SkipToNamedHeader(const std::vector<std::string_view>& lines) {
    constexpr int kMostTitleLines = 100;
    // A line with so many of the names is meant as the header.
    constexpr int kFewestNames = 3;
    for (line_ = 1; line_ <= std::min(Count(lines), kMostTitleLines); ++line_) {
      std::string_view line = lines[line_ - 1];
      if (Trim(line).starts_with('#')) line = Trim(line).substr(1);
      const Cells cells = CellsOf(line, SeparatorOf(line));
      std::vector<int> columns(names_.size());
      std::ranges::transform(names_, columns.begin(), [&](std::string_view name) {
        return static_cast<int>(std::ranges::find(cells, name, ToLower) - cells.begin());
      });
      const auto missing = std::ranges::count(columns, Count(cells));
      if (Count(columns) - missing < kFewestNames) continue;
      if (missing > 0) {
        Reject(fmt::format("it names only {} of the columns {}",
                           columns.size() == 4 ? "three" : "some", Listed(names_)));
      }
      if (const int cameras = Count(columns) / 2;
          std::ranges::count(cells, fmt::format("u{}", cameras), ToLower) > 0)
        Reject(cameras == 2 ? "it has columns for a third camera"
                            : "it has columns for more cameras than the rig has");
      columns_ = columns;
      width_ = Count(cells);
      separator_ = SeparatorOf(line);
      return;
    }
    line_ = 0;
  }

  /// A cell that starts as a number does makes it a row, even if that cannot be read.
  [[nodiscard]] bool IsTitle(const Cells& cells) const {
    const auto is_numeric = [](std::string_view cell) {
      return !cell.empty() &&
             std::string_view("0123456789+-.").find(cell[0]) != std::string_view::npos;
    };
    return Count(cells) < Count(names_)
               ? !is_numeric(cells[0])
               : std::ranges::none_of(cells, is_numeric) && !std::ranges::all_of(cells, IsMissing);
  }

  void ReadRow(const Cells& cells) {
    const bool spills =
        Count(cells) > width_ && !std::all_of(cells.begin() + width_, cells.end(), IsMissing);
    if (Count(cells) <= std::ranges::max(columns_) || spills)
      Reject(fmt::format("it has {}, not {}", Counted(Count(cells), "cell"), width_));
    MatchRow& row = rows_.emplace_back();
    for (const std::size_t side : Sides(Count(columns_) / 2)) {
      const std::array<std::string_view, 2> pixel = {cells[columns_[2 * side]],
                                                     cells[columns_[2 * side + 1]]};
      if (std::ranges::all_of(pixel, IsMissing)) continue;
      row[side].emplace();
      for (const int axis : {0, 1}) {
        const std::optional<double> value = ParseNumber(pixel[axis]);
        if (!value) {
          Reject(fmt::format("{} is '{}', which is not a number", names_[2 * side + axis],
                             Excerpt(pixel[axis])));
        }
        (*row[side])[axis] = *value;
      }
    }
  }

  [[nodiscard]] std::string Layout() const {
    return fmt::format(
        "Each row holds {} in pixels, with both of a camera's cells empty if it did not see the "
        "point.",
        fmt::join(names_, ","));
  }

  [[noreturn]] void Reject(const std::string& why) const {
    throw InputError(fmt::format("Line {} of {} cannot be read: {}.", line_, file_, why), Layout());
  }

  std::string file_;
  int line_ = 0;
  std::vector<std::string> names_;
  std::vector<int> columns_;
  int width_;
  std::optional<char> separator_;  ///< That of the named header, or else of the first row.
  std::vector<MatchRow> rows_;
};

bool IsOutside(ImageSize size, const Vector2d& pixel) {
  return size.IsKnown() && std::min(pixel.minCoeff(), (size.At(1, 1) - pixel).minCoeff()) < -1;
}

void AddPoint(const Rig& rig, const MatchRow& row, PointTable& table) {
  std::optional<Vector3d> point;
  PerCamera<Vector2d> pixels;
  CameraSet cameras;
  for (const int side : Sides(kMostCameras)) {
    pixels[side] = row[side].value_or(Vector2d::Zero());
    cameras[side] = row[side].has_value();
  }
  if (cameras.count() > 1) {
    point = Triangulate(rig, pixels, cameras);
    if (!point) ++table.not_meeting;
  } else {
    ++table.unseen;
  }
  if (!point) {
    table.csv += ",,,\n";
    return;
  }
  if (std::ranges::any_of(Members(cameras), [&](int side) {
        return IsOutside(rig.cameras[side].size, pixels[side]);
      }))
    ++table.outside_image;
  double epipolar_px = 0;
  for (const CameraPair two : PairsAmong(cameras)) {
    const double distance_px =
        EpipolarDistancePx(rig, {pixels[two[0]], pixels[two[1]]}, two).value_or(0);
    if (std::abs(distance_px) > std::abs(epipolar_px)) epipolar_px = distance_px;
  }
  if (std::abs(epipolar_px) > PointTable::kMostEpipolarPx) ++table.mismatched;
  table.csv +=
      fmt::format("{:.7f},{:.7f},{:.7f},{:.5f}\n", point->x(), point->y(), point->z(), epipolar_px);
}

}  // namespace

std::vector<MatchRow> ReadMatchTable(const Path& path, int cameras) {
  return MatchParser(path, cameras).Parse(ReadTextFile(path));
}

PointTable TriangulateTable(const Rig& rig, const std::vector<MatchRow>& rows) {
  constexpr int kBatch = 2000;
  std::vector<PointTable> batches((Count(rows) + kBatch - 1) / kBatch);
  ParallelFor(Count(batches), [&](int batch) {
    for (int i = batch * kBatch; i < std::min((batch + 1) * kBatch, Count(rows)); ++i)
      AddPoint(rig, rows[i], batches[batch]);
  });
  PointTable table{.csv = "x_mm,y_mm,z_mm,epipolar_px\n"};
  for (const PointTable& batch : batches) {
    table.csv += batch.csv;
    table.unseen += batch.unseen;
    table.mismatched += batch.mismatched;
    table.not_meeting += batch.not_meeting;
    table.outside_image += batch.outside_image;
  }
  return table;
}

}  // namespace ghostboard
