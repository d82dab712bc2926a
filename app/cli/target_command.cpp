#include <fmt/core.h>

#include "app/cli/commands.h"
#include "core/report/target_pdf.h"
#include "core/target/target_spec.h"
#include "core/workspace/output_guard.h"

namespace ghostboard {

void RunTarget(const TargetArguments& arguments) {
  const PrintedTarget printed = PrintTarget(arguments.target);
  GuardOutputs({arguments.output});
  ReplaceFile(arguments.output, printed.pdf);
  fmt::print(stderr, "Saved {} as {}\nPrint it on {} at 100 %, and check both rulers.\n",
             TargetSpec(printed.target), arguments.output.string(), printed.paper);
  if (arguments.target.IsTwoSided() && !arguments.target.mirrored)
    fmt::print(stderr,
               "That is the front. For the back, add :print=mirrored, and mount each corner behind "
               "its own.\n");
}

}  // namespace ghostboard
