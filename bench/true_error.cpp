// Stated against true errors, and forecasts against what the next pair brings, after guided runs on
// rigs with various flaws. The argument, if any, picks the rows whose names hold it.

#include <fmt/core.h>

#include "bench/benchmarks.h"
#include "bench/experiments/strategies.h"
#include "core/base/text.h"
#include "core/guide/solve_job.h"
#include "core/sim/virtual_points.h"
#include "core/sim/virtual_rig.h"

namespace ghostboard::true_error_bench {
namespace {

constexpr int kSeeds = 30;

enum class Given { kNothing, kEarlierCalibration, kEarlierCameras, kTrueLensTerms };

struct Case {
  std::string name;
  Setup setup;
  Given given = Given::kNothing;
};

std::optional<GivenIntrinsics> GivenIn(const Case& of, int seed) {
  const RigPreset& preset = of.setup.preset;
  if (of.given == Given::kNothing) return std::nullopt;
  if (of.given == Given::kTrueLensTerms) return GivenIntrinsics{preset.rig.cameras};
  Random random(1000 + seed);
  const Calibration earlier = Calibrate(
      Observe(TrueRig(preset, seed), RandomPoses(preset, 10, random), of.setup.noise_px, random),
      {.volume_depth_mm = preset.volume_depth_mm, .hold_out = false});
  if (of.given == Given::kEarlierCameras) return GivenIntrinsics{earlier.rig.cameras};
  return GivenIntrinsics{earlier.rig.cameras,
                         std::make_shared<const LensBelief>(BeliefOf(earlier))};
}

/// The true errors, the stated over the true, and by how many points the forecast of a pair's gain
/// in the stated error was out, as the median from the fourth pair on. Each is for the ordinary and
/// then for the full model.
std::vector<double> Measure(const Case& of, int seed) {
  constexpr int kFewestToForecast = 3;
  GuideOptions options = GuideOptionsFor(of.setup.preset);
  options.intrinsics = GivenIn(of, seed);
  const auto stated = [](const Calibration& calibration) {
    return Eigen::Array2d(calibration.shape_error_um, calibration.corrected_shape_error_um);
  };
  std::vector<Eigen::Array2d> errors;
  std::vector<Eigen::Array2d> forecasts;
  const auto watch = [&](const Calibration& whole, const SolveAnswer& answer) {
    if (whole.pairs_used < kFewestToForecast) return;
    errors.push_back(stated(whole));
    forecasts.emplace_back(
        Eigen::Array2d(answer.plan->shape_errors_um[0], answer.plan->corrected_error_after_um) /
        stated(*answer.calibration));
  };
  const Trial trial = RunTrial(
      of.setup, [&](const Setup&) { return GuidedRun(options, watch); }, seed);
  const Calibration last = SolveGuided(options, trial.observations, {});
  errors.push_back(stated(last));

  const ShapeErrors actual = TrueErrors(trial.truth, last);
  std::vector<double> figures = {actual.ordinary_um, actual.corrected_um,
                                 last.shape_error_um / actual.ordinary_um,
                                 last.corrected_shape_error_um / actual.corrected_um};
  for (const int model : {0, 1}) {
    std::vector<double> misses(forecasts.size());
    for (int i = 0; i < Count(misses); ++i)
      misses[i] = 100 * std::abs(forecasts[i][model] - errors[i + 1][model] / errors[i][model]);
    figures.push_back(Median(misses));
  }
  return figures;
}

std::vector<Case> Cases() {
  const Setup flawed = FlawedSetup("lab", UsualFlaws());
  const auto with_length = [&](double factor) {
    Setup setup = flawed;
    setup.preset.flaws.lens_length *= factor;
    return setup;
  };
  Setup filled = flawed;
  filled.preset.target.pitch_mm = 36;
  return {{"Flawed", flawed},
          {"Ideal", FlawedSetup("lab", Flaws::None())},
          {"Field of half the length", with_length(0.5)},
          {"Field of twice the length", with_length(2)},
          {"Intrinsics from 10 random pairs", flawed, Given::kEarlierCalibration},
          {"Intrinsics from those, with no uncertainty", flawed, Given::kEarlierCameras},
          {"Intrinsics true but for the field", flawed, Given::kTrueLensTerms},
          {"Intrinsics true, ideal rig", FlawedSetup("lab", Flaws::None()), Given::kTrueLensTerms},
          {"With defocus and lag too", FlawedSetup("lab", Flaws())},
          {"Target that fills the view", filled}};
}

}  // namespace

void Main(const Arguments& given) {
  fmt::print("{}",
             Header({"Rig", "True error, µm", "Stated over true", "Forecast out by, points"}));
  for (const Case& of : Cases()) {
    if (!given.empty() && of.name.find(given[0]) == std::string::npos) continue;
    const std::vector<double> medians =
        Medians(kSeeds, [&](int seed) { return Measure(of, seed); });
    fmt::print("{}", Row({of.name, fmt::format("{:.1f}, {:.1f}", medians[0], medians[1]),
                          fmt::format("{:.2f}, {:.2f}", medians[2], medians[3]),
                          fmt::format("{:.1f}, {:.1f}", medians[4], medians[5])}));
    std::fflush(stdout);
  }
}

}  // namespace ghostboard::true_error_bench
