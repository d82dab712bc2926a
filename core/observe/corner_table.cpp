#include "core/observe/corner_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "core/base/error.h"
#include "core/base/numbers.h"
#include "core/base/text.h"
#include "core/geometry/pose_fit.h"
#include "core/system/wildcards.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

struct TableImage {
  View view;
  int rows = 0;
  int first_line = 0;
};

class TableParser {
 public:
  explicit TableParser(const Path& path) : file_(path.string()) {}

  std::map<std::string, TableImage> Parse(std::string_view text) {
    for (const std::string_view raw : Split(text, "\n")) {
      ++line_;
      const std::string_view line = Trim(raw);
      if (line.empty() || line.starts_with("##") || line.starts_with("#!")) continue;
      if (!line.starts_with('#'))
        ReadRow(line);
      else if (value_count_ == 0)
        ReadHeader(line.substr(1));
    }
    if (images_.empty()) throw InputError(fmt::format("{} holds no points.", file_), kLayout);
    return std::move(images_);
  }

 private:
  static constexpr const char* kLayout =
      "A corner table starts with '# filename x y level' and has one such row for each point.";

  static std::vector<std::string_view> Words(std::string_view line) {
    std::vector<std::string_view> words = Split(line, " \t");
    std::erase(words, std::string_view());
    return words;
  }

  /// Other comments may come before it.
  void ReadHeader(std::string_view line) {
    const std::string lower = ToLower(line);
    const std::vector<std::string_view> words = Words(lower);
    if (words.size() < 3 || words[0] != "filename" || words[1] != "x" || words[2] != "y") return;
    value_count_ = Count(words) - 1;
    third_is_weight_ = words.size() > 3 && words[3] == "weight";
  }

  void ReadRow(std::string_view line) {
    if (value_count_ == 0) Fail(fmt::format("'{}' comes before any header", Excerpt(line)));
    const std::vector<std::string_view> words = Words(line.substr(0, line.find(" # ")));
    if (Count(words) <= value_count_) Fail(fmt::format("'{}' has too few columns", Excerpt(line)));
    // The values are counted from the end, because a file's name may hold spaces.
    const std::span<const std::string_view> values = std::span(words).last(value_count_);
    TableImage& image = images_[std::string(Trim(line.substr(0, values[0].data() - line.data())))];
    if (image.rows == 0) image.first_line = line_;
    const int id = image.rows++;
    if (values[0] == "-" || values[1] == "-" || (value_count_ > 2 && values[2] == "-")) return;

    const Vector2d pixel(Number(values[0]), Number(values[1]));
    double weight = 1;
    if (value_count_ > 2) {
      const double third = Number(values[2]);
      weight = third < 0 ? 0 : third_is_weight_ ? third : std::exp2(-third);
    }
    if (weight > 0) image.view.push_back({.id = id, .pixel = pixel, .weight = weight});
  }

  [[nodiscard]] double Number(std::string_view word) const {
    const std::optional<double> number = ParseNumber(word);
    if (!number) Fail(fmt::format("'{}' is not a number", Excerpt(word)));
    return *number;
  }

  [[noreturn]] void Fail(const std::string& problem) const {
    throw InputError(fmt::format("In {}, line {}: {}.", file_, line_, problem), kLayout);
  }

  std::string file_;
  int line_ = 0;
  int value_count_ = 0;  ///< Columns after the name; 0 until the header has been read.
  bool third_is_weight_ = false;
  std::map<std::string, TableImage> images_;
};

void CheckImage(const Path& path, const std::string& name, const TableImage& image,
                const Target& target, ImageSize size) {
  const std::string where = fmt::format("In {}, the image {} (from line {})", path.string(),
                                        Excerpt(name), image.first_line);
  if (image.rows != target.PointCount() && !image.view.empty()) {
    throw InputError(
        fmt::format("{} has {}, but {} has {} points.", where, Counted(image.rows, "row"),
                    TargetSpec(target), target.PointCount()),
        "Check the target's size, and give a missing point a row with the level '-'.");
  }
  // Noise may put a point just outside.
  constexpr double kSlackShare = 0.02;
  const double slack_px = kSlackShare * size.Longest();
  for (const ImagePoint& point : image.view) {
    if (std::min(point.pixel.minCoeff(), (size.At(1, 1) - point.pixel).minCoeff()) > -slack_px)
      continue;
    throw InputError(fmt::format("{} has a point at ({:g}, {:g}), outside a {}x{} image.", where,
                                 point.pixel.x(), point.pixel.y(), size.width, size.height),
                     "Check the image size: width first, then height.");
  }
}

/// The RMS distance of a view's points from where the best homography puts them.
double PlaneMisfitPx(const std::vector<Vector3d>& points, const View& view) {
  const std::optional<Matrix3d> homography = ViewHomography(points, view);
  if (!homography) return std::numeric_limits<double>::infinity();
  double sum = 0;
  for (const ImagePoint& point : view)
    sum += ((*homography * points[point.id].head<2>().homogeneous()).hnormalized() - point.pixel)
               .squaredNorm();
  return std::sqrt(sum / Count(view));
}

/// Renumbers a view whose points were listed column by column. Returns whether it was.
bool MendColumnOrder(const Target& target, const std::vector<Vector3d>& points, View& view) {
  constexpr double kClearlyBetter = 3;
  // So that noise does not decide between two orders that both fit.
  constexpr double kLeastGainPx = 0.5;
  View by_columns = view;
  for (ImagePoint& point : by_columns)
    point.id = point.id % target.rows * target.columns + point.id / target.rows;
  if (!(kClearlyBetter * PlaneMisfitPx(points, by_columns) + kLeastGainPx <
        PlaneMisfitPx(points, view)))
    return false;
  std::ranges::sort(by_columns, {}, &ImagePoint::id);
  view = std::move(by_columns);
  return true;
}

NamePairing PairByPatterns(const std::vector<std::string>& names,
                           const std::vector<std::string>& patterns, const Path& path) {
  std::vector<std::vector<std::string>> of_cameras;
  for (const std::string& pattern : patterns) {
    std::ranges::copy_if(names, std::back_inserter(of_cameras.emplace_back()),
                         [&](const std::string& name) { return MatchesWildcards(name, pattern); });
    if (of_cameras.back().empty())
      throw InputError(fmt::format("No image in {} matches {}.", path.string(), pattern),
                       "Give a pattern in quotes, such as \"*cam0*\".");
  }
  return PairNamesOfCameras(of_cameras);
}

}  // namespace

Reading ReadCornerTable(const Path& path, const Target& target, std::vector<ImageSize> image_sizes,
                        const std::vector<std::string>& patterns) {
  RequireLayout(target, "A corner table");
  if (target.IsTwoSided())
    throw InputError("A corner table cannot say which side of a board was seen.",
                     "Calibrate from the images, or leave the thickness out.");
  const std::map<std::string, TableImage> images = TableParser(path).Parse(ReadTextFile(path));
  std::vector<std::string> names;
  names.reserve(images.size());
  for (const auto& [name, image] : images) names.push_back(name);
  const NamePairing pairing =
      patterns.empty() ? PairNames(names) : PairByPatterns(names, patterns, path);
  if (image_sizes.size() == 1) image_sizes.resize(pairing.cameras, ImageSize(image_sizes[0]));
  if (Count(image_sizes) != pairing.cameras) {
    throw InputError(fmt::format("{} is of {}, and there are {} image sizes.", path.string(),
                                 Counted(pairing.cameras, "camera"), image_sizes.size()),
                     "Give one size for all, or one for each.");
  }

  Reading reading{.observations = {.target = target, .image_sizes = image_sizes, .pairs = {}},
                  .findings = CheckPairing(pairing, path.string())};
  const std::vector<Vector3d> points = TargetPoints(target);
  std::vector<std::string> by_columns;
  for (const PerCamera<std::string>& pair_names : pairing.pairs) {
    ObservedPair& pair = reading.observations.pairs.emplace_back();
    for (int side = pairing.cameras - 1; side >= 0; --side) {
      if (pair_names[side].empty()) continue;
      pair.name = pair_names[side];
      CheckImage(path, pair.name, images.at(pair.name), target, image_sizes[side]);
      pair.views[side] = images.at(pair.name).view;
      if (MendColumnOrder(target, points, pair.views[side])) by_columns.push_back(pair.name);
    }
  }
  if (!by_columns.empty()) {
    reading.findings.push_back(
        {FindingCode::kTargetLayout, fmt::format("The points of {} are numbered down the columns, "
                                                 "not along the rows, and were read that way.",
                                                 Listed(by_columns))});
  }
  return reading;
}

}  // namespace ghostboard
