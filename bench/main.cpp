#include <cstdio>
#include <exception>
#include <map>

#include "bench/benchmarks.h"

int main(int count, char** values) try {
  using namespace ghostboard;
  const std::map<std::string, void (*)(const Arguments&)> benchmarks = {
      {"cold_starts", cold_starts_bench::Main},
      {"operator", operator_bench::Main},
      {"paper", paper_bench::Main},
      {"picks", picks_bench::Main},
      {"points", points_bench::Main},
      {"replan", replan_bench::Main},
      {"rigs", rigs_bench::Main},
      {"rivals", rivals_bench::Main},
      {"splits", splits_bench::Main},
      {"tracking", tracking_bench::Main},
      {"true_error", true_error_bench::Main},
      {"verify", verify_bench::Main},
      {"watch", watch_bench::Main},
      {"window", window_bench::Main}};
  const auto named = benchmarks.find(count > 1 ? values[1] : "");
  if (named == benchmarks.end()) {
    std::fputs("Error: name one of the benchmarks in docs/figures.md.\n", stderr);
    return 2;
  }
  named->second({values + 2, values + count});
} catch (const std::exception& error) {
  std::fprintf(stderr, "Error: %s\n", error.what());
  return 1;
}
