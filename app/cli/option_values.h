#pragma once

#include <optional>
#include <string_view>

#include "core/base/numbers.h"
#include "core/base/text.h"
#include "core/capture/camera_settings.h"
#include "core/exchange/export.h"
#include "core/geometry/common_view.h"
#include "core/plan/criterion.h"
#include "core/solve/target_shape.h"

// The values of options, from what was typed. Each throws InputError.

namespace ghostboard {

/// Values with commas between.
template <typename Parse>
auto ListOf(Parse parse) {
  return [parse](std::string_view text) {
    std::vector<decltype(parse(text))> values;
    std::ranges::transform(Split(text, ","), std::back_inserter(values), parse);
    return values;
  };
}

/// From degrees.
int ParseQuarterTurns(std::string_view text);
/// "left", "right" or a number. "both" and "all" give nothing.
std::optional<int> ParseCamera(std::string_view text);
/// Its index, from its number.
int ParseMonitor(std::string_view text);
ImageSize ParseImageSize(std::string_view text);

/// "WxH+X+Y".
Region ParseRegion(std::string_view text);

int ParseBinning(std::string_view text);
/// "U,V,U,V".
Stereo<Vector2d> ParseMarks(std::string_view text);
/// "0.05%" or "500ppm", as a share.
double ParseTolerance(std::string_view text);
double ParseAccuracyUm(std::string_view text);
/// "5ms", "800us" or "0.1s".
double ParseExposureMs(std::string_view text);
/// "6" or "6dB".
double ParseGainDb(std::string_view text);
std::uint64_t ParseSeed(std::string_view text);
int ParseSubset(std::string_view text);
int ParsePairCount(std::string_view text);
Criterion ParseCriterion(std::string_view text);
/// These two give nothing for "auto".
std::optional<LensModel> ParseLens(std::string_view text);
std::optional<ShapeModel> ParseShape(std::string_view text);

double ParseRateHz(std::string_view text);
double ParseSeconds(std::string_view text);
/// Two regions of the screen, with a comma between.
Stereo<Region> ParseLiveViews(std::string_view text);
/// Empty for "images".
std::optional<ExportTarget> ParseExportTarget(std::string_view text);

}  // namespace ghostboard
