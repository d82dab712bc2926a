// The experiments of Tan et al., arXiv 2511.18317. Runs those that are named, or all, and writes
// their tables and plots to paper/ in the build folder.

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <vector>

#include "bench/experiments/experiments.h"

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  using namespace ghostboard;
  const std::vector<std::string> asked(argv + 1, argv + argc);
  const Path folder = Path(argv[0]).parent_path() / "paper";
  CreateFolder(folder);
  for (const auto& [name, run] :
       {std::pair("worth", &Worth), std::pair("convergence", &Convergence),
        std::pair("tables", &Tables), std::pair("strain", &Strain),
        std::pair("baselines", &Baselines)}) {
    if (!asked.empty() && std::ranges::count(asked, name) == 0) continue;
    const std::string table = run(folder);
    ReplaceFile(folder / fmt::format("{}.md", name), table);
    fmt::print("## {}\n\n{}\n", name, table);
    std::fflush(stdout);
  }
}
