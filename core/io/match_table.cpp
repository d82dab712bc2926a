#include "core/io/match_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/text.h"

namespace ghostboard {
namespace {

constexpr auto kMatchColumns = std::to_array<std::string_view>({"u0", "v0", "u1", "v1"});
constexpr const char* kMatchLayout =
    "Each row holds u0,v0,u1,v1 in pixels, with both of a camera's cells empty if it did not see "
    "the "
    "point.";

using Cells = std::vector<std::string_view>;

/// A spreadsheet that writes decimal commas separates by semicolons or tabs, or quotes its cells.
Cells CellsOf(std::string_view line) {
  const std::size_t found = std::string_view(";\t,").find_first_of(line);
  const char separator = found == std::string_view::npos ? ' ' : ";\t,"[found];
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

bool IsMissing(std::string_view cell) { return cell.empty() || ToLower(cell) == "nan"; }

class MatchParser {
 public:
  explicit MatchParser(const Path& path) : file_(path.string()) {}

  std::vector<MatchRow> Parse(std::string_view text) {
    for (const std::string_view line : Split(text, "\n")) {
      ++line_;
      const bool is_comment = Trim(line).starts_with('#');
      if (Trim(line).empty() && line.find('\t') == std::string_view::npos) continue;
      const Cells cells = CellsOf(is_comment ? Trim(line).substr(1) : line);
      const auto is_number = [](std::string_view cell) { return ParseNumber(cell).has_value(); };
      const bool is_text =
          std::ranges::none_of(cells, is_number) && !std::ranges::all_of(cells, IsMissing);
      if (rows_.empty() && (is_comment || (is_text && !named_))) {
        ReadHeader(cells);
      } else if (!is_comment) {
        ReadRow(cells);
      }
    }
    if (rows_.empty() && !named_)
      throw InputError(fmt::format("{} holds no matches.", file_), kMatchLayout);
    return std::move(rows_);
  }

 private:
  void ReadHeader(const Cells& cells) {
    std::array<int, 4> columns{};
    for (int i = 0; i < Count(columns); ++i) {
      const auto cell = std::ranges::find(cells, kMatchColumns[i], ToLower);
      if (cell == cells.end()) return;
      columns[i] = static_cast<int>(cell - cells.begin());
    }
    if (std::ranges::count(cells, "u2", ToLower) > 0) Reject("it has columns for a third camera");
    columns_ = columns;
    width_ = Count(cells);
    named_ = true;
  }

  void ReadRow(const Cells& cells) {
    const bool spills =
        Count(cells) > width_ && !std::all_of(cells.begin() + width_, cells.end(), IsMissing);
    if (Count(cells) <= std::ranges::max(columns_) || spills)
      Reject(fmt::format("it has {}, not {}", Counted(Count(cells), "cell"), width_));
    MatchRow& row = rows_.emplace_back();
    for (const std::size_t side : kSides) {
      const std::array<std::string_view, 2> pixel = {cells[columns_[2 * side]],
                                                     cells[columns_[2 * side + 1]]};
      if (std::ranges::all_of(pixel, IsMissing)) continue;
      row[side].emplace();
      for (const int axis : {0, 1}) {
        const std::optional<double> value = ParseNumber(pixel[axis]);
        if (!value) {
          Reject(fmt::format("{} is '{}', which is not a number", kMatchColumns[2 * side + axis],
                             Excerpt(pixel[axis])));
        }
        (*row[side])[axis] = *value;
      }
    }
  }

  [[noreturn]] void Reject(const std::string& why) const {
    throw InputError(fmt::format("Line {} of {} cannot be read: {}.", line_, file_, why),
                     kMatchLayout);
  }

  std::string file_;
  int line_ = 0;
  std::array<int, 4> columns_ = {0, 1, 2, 3};
  int width_ = 4;
  bool named_ = false;
  std::vector<MatchRow> rows_;
};

bool IsOutside(ImageSize size, const Vector2d& pixel) {
  return size.IsKnown() && std::min(pixel.minCoeff(), (size.At(1, 1) - pixel).minCoeff()) < -1;
}

void AddPoint(const StereoRig& rig, const MatchRow& row, PointTable& table) {
  std::optional<Vector3d> point;
  if (row[kLeft] && row[kRight]) {
    point = Triangulate(rig, {*row[kLeft], *row[kRight]});
    if (!point) ++table.not_meeting;
  } else {
    ++table.unseen;
  }
  if (!point) {
    table.csv += ",,,\n";
    return;
  }
  if (std::ranges::any_of(kSides,
                          [&](int side) { return IsOutside(rig.cameras[side].size, *row[side]); }))
    ++table.outside_image;
  table.csv += fmt::format("{:.7f},{:.7f},{:.7f},{:.5f}\n", point->x(), point->y(), point->z(),
                           EpipolarDistancePx(rig, {*row[kLeft], *row[kRight]}).value_or(0));
}

}  // namespace

std::vector<MatchRow> ReadMatchTable(const Path& path) {
  return MatchParser(path).Parse(ReadTextFile(path));
}

PointTable TriangulateTable(const StereoRig& rig, const std::vector<MatchRow>& rows) {
  constexpr int kBatch = 2000;
  std::vector<PointTable> batches((Count(rows) + kBatch - 1) / kBatch);
  ParallelFor(Count(batches), [&](int batch) {
    for (int i = batch * kBatch; i < std::min((batch + 1) * kBatch, Count(rows)); ++i)
      AddPoint(rig, rows[i], batches[batch]);
  });
  PointTable table{"x_mm,y_mm,z_mm,epipolar_px\n"};
  for (const PointTable& batch : batches) {
    table.csv += batch.csv;
    table.unseen += batch.unseen;
    table.not_meeting += batch.not_meeting;
    table.outside_image += batch.outside_image;
  }
  return table;
}

}  // namespace ghostboard
