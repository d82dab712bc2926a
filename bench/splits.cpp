// The stated error on real photographs. Two calibrations from disjoint pairs of one rig should
// differ as their errors say.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "bench/benchmarks.h"
#include "bench/experiments/photographs.h"
#include "bench/experiments/trial.h"
#include "core/base/parallel.h"
#include "core/solve/calibrate.h"
#include "core/solve/comparison.h"

namespace ghostboard::splits_bench {
namespace {

constexpr int kSplits = 12;
constexpr int kFewestPairs = 12;

/// Actual over stated: with the full models; with the ordinary ones, as `compare` expects; and with
/// those over the root sum square of the two shape errors, which counts what both lack alike.
using Ratios = std::array<std::vector<double>, 3>;

Ratios Split(const Observations& all, Interval depth_mm, int size) {
  Ratios ratios;
  ratios.fill(std::vector<double>(kSplits));
  ParallelFor(kSplits, [&](int split) {
    std::vector<ObservedPair> pairs = all.pairs;
    Random random(split);
    std::array<Compared, 2> halves;
    for (Compared& half : halves) {
      Observations some{all.target, all.image_sizes, {}};
      while (Count(some.pairs) < size) {
        const auto drawn = pairs.begin() + random.Index(Count(pairs));
        some.pairs.push_back(*drawn);
        pairs.erase(drawn);
      }
      half.calibration = Calibrate(some, {.volume_depth_mm = depth_mm, .hold_out = false});
      half.rig = half.calibration->rig;
    }
    const Comparison comparison = Compare(halves[0], halves[1], {depth_mm});
    const ShapeComparison& full = comparison.corrected.value();
    ratios[0][split] = full.difference_um / full.expected_um.value();
    ratios[1][split] = comparison.ordinary.difference_um / comparison.ordinary.expected_um.value();
    ratios[2][split] =
        comparison.ordinary.difference_um /
        std::hypot(halves[0].calibration->shape_error_um, halves[1].calibration->shape_error_um);
  });
  return ratios;
}

std::string Spread(const std::vector<double>& ratios) {
  double logarithm = 0;
  for (const double ratio : ratios) logarithm += std::log(ratio) / Count(ratios);
  return fmt::format("{:.2f} ({:.2f} to {:.2f})", std::exp(logarithm), std::ranges::min(ratios),
                     std::ranges::max(ratios));
}

std::string ShareWithin(const std::vector<double>& ratios) {
  const auto within = std::ranges::count_if(ratios, [](double ratio) {
    return Interval{1.0 / 3, 2.5}.Contains(ratio);
  });
  return fmt::format("{:.0f} %", 100.0 * static_cast<double>(within) / Count(ratios));
}

void RunSplits() {
  fmt::print("{}", Header({"Set", "Pairs in each", "Full models", "Ordinary, as `compare` expects",
                           "Ordinary, over both errors"}));
  Ratios all;
  for (const std::string& name : PhotographSets()) {
    const std::optional<Observations> observations = ObservePhotographs(name);
    if (!observations || Count(observations->pairs) < kFewestPairs) continue;
    const Interval depth_mm = Calibrate(*observations, {.hold_out = false}).volume.depth_mm;
    for (const int size : {Count(observations->pairs) / 2, 8}) {
      if (2 * size > Count(observations->pairs)) continue;
      const Ratios ratios = Split(*observations, depth_mm, size);
      fmt::print("{}", Row({"`" + name + "`", std::to_string(size), Spread(ratios[0]),
                            Spread(ratios[1]), Spread(ratios[2])}));
      std::fflush(stdout);
      for (int i = 0; i < Count(all); ++i) std::ranges::copy(ratios[i], std::back_inserter(all[i]));
    }
  }
  if (all[0].empty()) return;
  fmt::print("{}{}", Row({"All", "", Spread(all[0]), Spread(all[1]), Spread(all[2])}),
             Row({"Between 1/3 and 2.5", "", ShareWithin(all[0]), ShareWithin(all[1]),
                  ShareWithin(all[2])}));
}

}  // namespace

void Main(const Arguments& /*given*/) { RunSplits(); }

}  // namespace ghostboard::splits_bench
