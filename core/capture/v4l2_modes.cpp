#include "core/capture/v4l2_modes.h"

#include <fmt/core.h>

#include <ranges>

#include "core/base/text.h"
#include "core/capture/camera_choice.h"
#include "core/capture/v4l2_formats.h"

namespace ghostboard {
namespace {

/// What is taken when no size is asked for. Workspaces and intrinsics rely on it.
ImageSize UsualSize(const std::vector<V4l2Mode>& modes) {
  constexpr ImageSize kUsual{640, 480};
  const V4l2Mode nearest = std::ranges::min(modes, {}, [&](const V4l2Mode& mode) {
    // The overlap's complement, by which the UVC driver rounds a size.
    const std::int64_t shared = std::int64_t{std::min(mode.size.width, kUsual.width)} *
                                std::min(mode.size.height, kUsual.height);
    return std::pair(mode.exact ? std::int64_t{mode.size.width} * mode.size.height +
                                      std::int64_t{kUsual.width} * kUsual.height - 2 * shared
                                : 0,
                     IsCompressedV4l2(mode.format));
  });
  return nearest.exact ? nearest.size : kUsual;
}

/// Unless one is asked for: the lowest that is about 30 or more, or else the highest.
std::optional<double> RateFor(const V4l2Mode& mode, std::optional<double> asked_hz) {
  constexpr double kEnoughHz = 29;
  if (mode.rates_hz.empty() || (!mode.exact && asked_hz)) return asked_hz.value_or(0);
  for (const double rate_hz : std::views::reverse(mode.rates_hz)) {
    if (asked_hz ? std::abs(rate_hz / *asked_hz - 1) < 0.03 : rate_hz >= kEnoughHz) return rate_hz;
  }
  return asked_hz ? std::nullopt : std::optional(mode.TopRateHz());
}

}  // namespace

std::vector<V4l2Mode> RankModes(const std::string& name, const std::vector<V4l2Mode>& modes,
                                const CameraSettings& settings) {
  const ImageSize size = settings.size.value_or(UsualSize(modes));
  std::vector<V4l2Mode> ranked;
  std::vector<std::string> rates;
  for (const V4l2Mode& mode : modes) {
    if (mode.exact && mode.size != size) continue;
    if (const std::optional<double> rate_hz = RateFor(mode, settings.rate_hz))
      ranked.push_back({mode.format, size, {*rate_hz}, mode.exact});
    for (const double rate_hz : mode.rates_hz) {
      const std::string text = fmt::format("{:.3g}", rate_hz);
      if (std::ranges::count(rates, text) == 0) rates.push_back(text);
    }
  }
  if (ranked.empty() && !rates.empty()) {
    throw InputError(fmt::format("{} cannot give {:g} frames a second at {}x{}.", name,
                                 *settings.rate_hz, size.width, size.height),
                     fmt::format("It has {}.", Listed(rates)));
  }
  if (ranked.empty()) {
    throw InputError(fmt::format("{} cannot give {}x{}.", name, size.width, size.height),
                     fmt::format("Ask for the resolution that you will measure at. It has {}.",
                                 SizesText(SizesOf(modes))));
  }
  std::ranges::stable_sort(ranked, {},
                           [&](const V4l2Mode& mode) { return mode.Rank(settings.compressed); });
  return ranked;
}

}  // namespace ghostboard
