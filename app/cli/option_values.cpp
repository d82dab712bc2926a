#include "app/cli/option_values.h"

#include <fmt/core.h>

#include <charconv>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/files/limits.h"
#include "core/verify/orientation.h"

namespace ghostboard {
namespace {

[[noreturn]] void Reject(std::string_view text, std::string_view what, const std::string& remedy) {
  throw InputError(fmt::format("'{}' is not {}.", Excerpt(text), what), remedy);
}

/// `unit` is in lower case, and need not be there.
std::optional<double> NumberBefore(std::string_view unit, std::string_view text) {
  if (ToLower(text).ends_with(unit)) text.remove_suffix(unit.size());
  return ParseNumber(Trim(text));
}

}  // namespace

int ParseQuarterTurns(std::string_view text) {
  const std::optional<int> degrees = ParseInteger(text);
  if (!degrees || *degrees % 90 != 0)
    Reject(text, "a rotation", "Give 0, 90, 180 or 270, or one for each camera, as in 90,270.");
  return (*degrees / 90 % 4 + 4) % 4;
}

std::optional<int> ParseCamera(std::string_view text) {
  const std::string lower = ToLower(text);
  if (lower == "both" || lower == "all") return std::nullopt;
  for (const int side : Sides(kMostCameras)) {
    if (lower == SideName(side) || lower == std::to_string(side)) return side;
  }
  Reject(text, "a camera", "Give left, right, both, or cameras' numbers, as in 0,2.");
}

int ParseMonitor(std::string_view text) {
  const std::optional<int> number = ParseInteger(text);
  if (!number || *number < 1) Reject(text, "a monitor", "Give its number, counting from 1.");
  return *number - 1;
}

ImageSize ParseImageSize(std::string_view text) {
  constexpr int kLeastSidePx = 16;
  const std::optional<std::pair<int, int>> size = ParseDimensions(text);
  if (!size || std::min(size->first, size->second) < kLeastSidePx ||
      std::int64_t{size->first} * size->second > kMostImagePixels) {
    Reject(text, "an image size",
           fmt::format("Give WIDTHxHEIGHT in pixels, as in 2048x1536, up to {} megapixels.",
                       kMostImagePixels / 1'000'000));
  }
  return {size->first, size->second};
}

int ParseBinning(std::string_view text) {
  constexpr int kMost = 16;
  const std::optional<int> factor = ParseInteger(text);
  if (!factor || *factor < 1 || *factor > kMost)
    Reject(text, "a binning",
           fmt::format("Give the pixels that make one each way, 1 to {}.", kMost));
  return *factor;
}

Stereo<Vector2d> ParseMarks(std::string_view text) {
  const std::vector<std::string_view> fields = Split(text, ",");
  Stereo<Vector2d> marks;
  for (int i = 0; i < 4; ++i) {
    const std::optional<double> value =
        fields.size() == 4 ? ParseNumber(Trim(fields[i])) : std::nullopt;
    if (!value)
      Reject(text, "two marks",
             "Give their pixels in camera 0's first image, as in 410.5,220,1385,236.");
    marks[i / 2][i % 2] = *value;
  }
  if ((marks[0] - marks[1]).norm() < kNearestMarksPx)
    Reject(text, "two marks apart", "Choose them as far from each other as the speckle allows.");
  return marks;
}

Region ParseRegion(std::string_view text) {
  constexpr int kLeastSidePx = 8;
  const std::vector<std::string_view> fields = Split(text, "+");
  if (fields.size() == 3) {
    const std::optional<std::pair<int, int>> size = ParseDimensions(Trim(fields[0]));
    const std::optional<int> x = ParseInteger(Trim(fields[1]));
    const std::optional<int> y = ParseInteger(Trim(fields[2]));
    if (size && std::min(size->first, size->second) >= kLeastSidePx && x >= 0 && y >= 0)
      return {.size = {size->first, size->second}, .x = *x, .y = *y};
  }
  Reject(text, "a region",
         fmt::format("Give WIDTHxHEIGHT+LEFT+TOP in camera 0's pixels, at least {} each way, as in "
                     "800x600+400+300.",
                     kLeastSidePx));
}

double ParseTolerance(std::string_view text) {
  constexpr double kLargest = 0.1;
  const std::string lower = ToLower(Trim(text));
  for (const auto& [unit, share] :
       {std::pair<std::string_view, double>("%", 1e-2), {"ppm", 1e-6}}) {
    if (!lower.ends_with(unit)) continue;
    const std::optional<double> number = NumberBefore(unit, lower);
    if (number && *number >= 0 && *number * share <= kLargest) return *number * share;
  }
  Reject(text, "a tolerance", "Give a share of the pitch up to 10%, as in 0.05% or 500ppm.");
}

double ParseAccuracyUm(std::string_view text) { return 1000 * ParseLengthMm(text); }

double ParseExposureMs(std::string_view text) {
  const std::string lower = ToLower(text);
  for (const auto& [unit, ms] : std::array<std::pair<std::string_view, double>, 5>{
           {{"ms", 1}, {"us", 1e-3}, {"µs", 1e-3}, {"μs", 1e-3}, {"s", 1e3}}}) {
    if (!lower.ends_with(unit)) continue;
    const std::optional<double> number = NumberBefore(unit, text);
    if (number && *number > 0) return *number * ms;
  }
  Reject(text, "an exposure time", "Give it with its unit, as in 5ms or 800us.");
}

double ParseGainDb(std::string_view text) {
  const std::optional<double> gain_db = NumberBefore("db", text);
  if (!gain_db || *gain_db < 0) Reject(text, "a gain", "Give 0 or more, as in 6dB.");
  return *gain_db;
}

double ParseRateHz(std::string_view text) {
  constexpr Interval kAllowedHz{0.1, 1e5};
  const std::optional<double> rate_hz = NumberBefore("hz", text);
  if (!rate_hz || !kAllowedHz.Contains(*rate_hz))
    Reject(text, "a rate", "Give the frames a second, as in 15.");
  return *rate_hz;
}

double ParseSeconds(std::string_view text) {
  constexpr Interval kAllowedS{0.5, 3600};
  const std::optional<double> seconds = ParseNumber(text);
  if (!seconds || !kAllowedS.Contains(*seconds))
    Reject(text, "a duration",
           fmt::format("Give {:g} to {:g} seconds.", kAllowedS.min, kAllowedS.max));
  return *seconds;
}

Stereo<Region> ParseLiveViews(std::string_view text) {
  constexpr ImageSize kLargestScreen{32767, 32767};
  const std::vector<std::string_view> fields = Split(text, ",");
  try {
    const Stereo<Region> boxes = {ParseRegion(fields.front()), ParseRegion(fields.back())};
    if (fields.size() == 2 && boxes[kLeft].LiesIn(kLargestScreen) &&
        boxes[kRight].LiesIn(kLargestScreen))
      return boxes;
  } catch (const InputError&) {
    // Its remedy is for a region of an image.
  }
  Reject(text, "two boxes on the screen",
         "Give WxH+X+Y for the left view and for the right, as in 640x480+0+40,640x480+650+40.");
}

std::optional<ExportTarget> ParseExportTarget(std::string_view text) {
  return ToLower(text) == "images" ? std::nullopt : std::optional(ExportTargetNamed(text));
}

std::uint64_t ParseSeed(std::string_view text) {
  std::uint64_t seed = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), seed);
  if (error != std::errc() || end != text.end())
    Reject(text, "a seed", "Give a whole number, 0 or more.");
  return seed;
}

int ParseSubset(std::string_view text) {
  constexpr int kLeastPx = 11;
  constexpr int kMostPx = 301;
  const std::optional<int> side = ParseInteger(text);
  if (side && *side >= kLeastPx && *side <= kMostPx) return *side;
  Reject(text, "the side of a subset", fmt::format("Give {} to {} pixels.", kLeastPx, kMostPx));
}

int ParsePairCount(std::string_view text) {
  if (const std::optional<int> count = ParseInteger(text); count > 0) return *count;
  Reject(text, "a number of pairs", "Give 1 or more.");
}

Criterion ParseCriterion(std::string_view text) {
  const std::string name = ToLower(text);
  if (name != "shape" && name != "trace") Reject(text, "a criterion", "Choose shape or trace.");
  return name == "shape" ? Criterion::kShape : Criterion::kTrace;
}

std::optional<LensModel> ParseLens(std::string_view text) {
  const std::string name = ToLower(text);
  const std::optional<LensModel> lens = LensFromName(name);
  if (!lens && name != "auto")
    Reject(text, "a lens model", fmt::format("Choose {} or auto.", LensNames()));
  return lens;
}

std::optional<ShapeModel> ParseShape(std::string_view text) {
  const std::string name = ToLower(text);
  for (const ShapeModel model : kShapeModels) {
    if (ShapeName(model) == name) return model;
  }
  if (name != "auto") Reject(text, "a target shape", "Choose flat, bowed, free or auto.");
  return std::nullopt;
}

}  // namespace ghostboard
