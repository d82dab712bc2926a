#include <fmt/core.h>

#include <cmath>

#include "bench/experiments/experiments.h"
#include "bench/experiments/strategies.h"
#include "core/base/error.h"
#include "core/base/text.h"

namespace ghostboard {
namespace {

constexpr std::array kPairCounts = {2, 3, 4, 6, 8, 11, 15, 20, 30};
constexpr int kGuidedCounts = 8;  // The paper guides up to 20 pairs.

/// The median rotation and translation error at each count in turn.
std::vector<double> Errors(const Setup& setup, int counts,
                           const std::function<Observations(int)>& observe) {
  return Medians(100, [&](int seed) {
    const Observations observations = observe(seed);
    std::vector<double> errors;
    for (int i = 0; i < counts; ++i) {
      RelativePoseError error{180, 200};
      try {
        error =
            CompareRelativePose(SolveFirst(setup, observations, kPairCounts[i]).rig.RightFromLeft(),
                                setup.preset.rig.RightFromLeft());
      } catch (const InputError&) {
        // A failed calibration counts as the worst.
      }
      errors.insert(errors.end(), {error.rotation_deg, error.translation_percent});
    }
    return errors;
  });
}

/// One log-log panel of the plot, from 0.03 to 30.
std::string Panel(int column, int row, const std::string& title,
                  const std::array<std::vector<double>, 2>& errors) {
  const auto x = [](double pairs) { return 45 + 230 * std::log(pairs / 2) / std::log(15); };
  const auto y = [](double error) {
    return 190 - 160 * std::clamp(std::log10(error / 0.03) / 3, 0.0, 1.0);
  };
  std::string svg =
      fmt::format(R"svg(<g transform="translate({} {})"><text x="45" y="20">{}</text>)svg",
                  300 * column, 230 * row, title);
  for (const double tick : {0.1, 1.0, 10.0}) {
    svg += fmt::format(
        R"(<path d="M45 {0:.0f}H275" stroke="#ddd"/><text x="18" y="{0:.0f}">{1:g}</text>)",
        y(tick), tick);
  }
  for (const int tick : {2, 4, 8, 15})
    svg += fmt::format(R"(<text x="{:.0f}" y="208">{}</text>)", x(tick) - 4, tick);
  svg += R"(<text x="248" y="208">30 pairs</text>)";
  for (const int guided : {0, 1}) {
    svg +=
        guided == 1
            ? R"(<polyline fill="none" stroke-width="2" stroke="#1565d8" points=")"
            : R"(<polyline fill="none" stroke-width="2" stroke="#d86a15" stroke-dasharray="5 3" points=")";
    for (int i = 0; 2 * i < Count(errors[guided]); ++i)
      svg += fmt::format("{:.1f},{:.1f} ", x(kPairCounts[i]), y(errors[guided][2 * i + row]));
    svg += R"("/>)";
  }
  return svg + "</g>\n";
}

}  // namespace

std::string Convergence(const Path& folder) {
  Setup setup = PapersSetup("paper", 0);
  setup.pairs = 20;
  setup.preset.target.pitch_mm = 5;
  std::string table =
      Header({"Noise", "8 random", "8 guided", "20 random", "20 guided", "30 random"});
  std::string svg =
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 910 485" font-family="sans-serif" font-size="12">)"
      R"(<rect width="910" height="485" fill="#fff"/><text x="45" y="470">Solid: guided. Dashed: random. Medians of 100 trials.</text>)";
  // At this size a square is under 3 px, and two pairs may give no rig to plan from.
  const StrategyMaker guided = [](const Setup& of) -> Strategy {
    return [next = OneAtATime(of)](const Observations& observations,
                                   Random& random) -> std::optional<Pose> {
      try {
        return next(observations, random);
      } catch (const InputError&) {
        return std::nullopt;
      }
    };
  };
  int column = 0;
  for (const double noise_px : {0.5, 1.0, 2.0}) {
    setup.noise_px = noise_px;
    const auto at_random = [&](int seed) {
      Random random(seed);
      return ObservePoses(setup.preset.rig, setup.preset.target,
                          CoveringRandomPoses(setup.preset, 30, random), noise_px, random);
    };
    const std::array errors = {Errors(setup, Count(kPairCounts), at_random),
                               Errors(setup, kGuidedCounts, [&](int seed) {
                                 return RunTrial(setup, guided, seed).observations;
                               })};
    const auto cell = [&](int is_guided, std::size_t index) {
      return fmt::format("{}°, {} %", Figures(errors[is_guided][2 * index], 2),
                         Figures(errors[is_guided][2 * index + 1], 2));
    };
    table += Row({fmt::format("{} px", noise_px), cell(0, 4), cell(1, 4), cell(0, 7), cell(1, 7),
                  cell(0, 8)});
    svg += Panel(column, 0, fmt::format("Rotation error (degrees), noise {} px", noise_px), errors);
    svg += Panel(column++, 1, fmt::format("Translation error (%), noise {} px", noise_px), errors);
  }
  ReplaceFile(folder / "convergence.svg", svg + "</svg>\n");
  return table;
}

}  // namespace ghostboard
