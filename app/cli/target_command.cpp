#include <fmt/core.h>

#include "app/cli/commands.h"
#include "core/io/output_guard.h"
#include "core/io/target_pdf.h"
#include "core/target/target_spec.h"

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
