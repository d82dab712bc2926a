#include "core/capture/webcam_modes.h"

#include <fmt/core.h>

#include <map>
#include <ranges>

#include "core/base/text.h"
#include "core/capture/camera_choice.h"

namespace ghostboard {
namespace {

/// What is taken when no size is asked for. Workspaces and intrinsics rely on it.
ImageSize UsualSize(const std::vector<WebcamMode>& modes) {
  constexpr ImageSize kUsual{640, 480};
  const WebcamMode nearest = std::ranges::min(modes, {}, [&](const WebcamMode& mode) {
    // The overlap's complement, by which the UVC driver rounds a size.
    const std::int64_t shared = std::int64_t{std::min(mode.size.width, kUsual.width)} *
                                std::min(mode.size.height, kUsual.height);
    return std::pair(mode.exact ? std::int64_t{mode.size.width} * mode.size.height +
                                      std::int64_t{kUsual.width} * kUsual.height - 2 * shared
                                : 0,
                     IsCompressed(mode.coding));
  });
  return nearest.exact ? nearest.size : kUsual;
}

/// Unless one is asked for: the lowest that is about 30 or more, or else the highest.
std::optional<double> RateFor(const WebcamMode& mode, std::optional<double> asked_hz) {
  constexpr double kEnoughHz = 29;
  if (mode.rates_hz.empty() || (!mode.exact && asked_hz)) return asked_hz.value_or(0);
  for (const double rate_hz : std::views::reverse(mode.rates_hz)) {
    if (asked_hz ? std::abs(rate_hz / *asked_hz - 1) < kRateTolerance : rate_hz >= kEnoughHz)
      return rate_hz;
  }
  return asked_hz ? std::nullopt : std::optional(mode.TopRateHz());
}

/// The least is the best: a good rate first, and then the kind of format that is wanted.
std::pair<double, bool> RankOf(const WebcamMode& mode, bool compressed) {
  return {-std::min(mode.TopRateHz(), kLeastGoodRateHz), IsCompressed(mode.coding) != compressed};
}

}  // namespace

std::vector<SizeOnOffer> SizesOf(const std::vector<WebcamMode>& modes) {
  std::map<ImageSize, WebcamMode, std::greater<>> taken;
  for (const WebcamMode& mode : modes) {
    if (!mode.size.IsKnown()) continue;
    WebcamMode& best = taken.emplace(mode.size, mode).first->second;
    if (RankOf(mode, false) < RankOf(best, false)) best = mode;
  }
  std::vector<SizeOnOffer> sizes;
  sizes.reserve(taken.size());
  for (const auto& [size, mode] : taken) sizes.push_back({size, mode.TopRateHz()});
  return sizes;
}

std::vector<WebcamMode> RankModes(const std::string& name, const std::vector<WebcamMode>& modes,
                                  const CameraSettings& settings) {
  const ImageSize size = settings.size.value_or(UsualSize(modes));
  std::vector<WebcamMode> ranked;
  std::vector<std::string> rates;
  for (const WebcamMode& mode : modes) {
    if (mode.exact && mode.size != size) continue;
    if (const std::optional<double> rate_hz = RateFor(mode, settings.rate_hz))
      ranked.push_back(
          {.coding = mode.coding, .size = size, .rates_hz = {*rate_hz}, .exact = mode.exact});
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
  std::ranges::stable_sort(
      ranked, {}, [&](const WebcamMode& mode) { return RankOf(mode, settings.compressed); });
  return ranked;
}

}  // namespace ghostboard
