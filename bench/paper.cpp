// The experiments of Tan et al., arXiv 2511.18317. Runs those that are named, or all, and writes
// their tables and plots to paper/ in the build folder.

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <vector>

#include "bench/benchmarks.h"
#include "bench/experiments/experiments.h"

namespace ghostboard::paper_bench {

void Main(const Arguments& given) {
  const Path folder = Path(GHOSTBOARD_PROGRAM).parent_path() / "paper";
  CreateFolder(folder);
  for (const auto& [name, run] :
       {std::pair("worth", &Worth), std::pair("convergence", &Convergence),
        std::pair("tables", &Tables), std::pair("strain", &Strain),
        std::pair("baselines", &Baselines)}) {
    if (!given.empty() && std::ranges::count(given, name) == 0) continue;
    const std::string table = run(folder);
    ReplaceFile(folder / fmt::format("{}.md", name), table);
    fmt::print("## {}\n\n{}\n", name, table);
    std::fflush(stdout);
  }
}

}  // namespace ghostboard::paper_bench
