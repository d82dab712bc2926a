#include <fmt/core.h>

#include <cstdio>

#include "app/cli/calibration_text.h"
#include "app/cli/commands.h"
#include "core/base/text.h"
#include "core/result/match_table.h"

namespace ghostboard {

void RunTriangulate(const TriangulateArguments& arguments) {
  const LoadedRig loaded = Import(arguments.calibration, arguments.import);
  PrintFindings(loaded.findings);
  if (loaded.calibration) PrintCaveats(*loaded.calibration);
  if (loaded.rig.CameraCount() == 1)
    throw InputError("One camera cannot triangulate.",
                     "Give the calibration of a rig of two or more.");
  const PointTable table = TriangulateTable(
      loaded.Fullest(), ReadMatchTable(arguments.matches, loaded.rig.CameraCount()));
  fmt::print("{}", table.csv);
  std::fflush(stdout);
  if (table.unseen > 0)
    fmt::print(stderr, "Note: {} left empty, as two cameras must see a point.\n",
               Counted(table.unseen, "row"));
  if (table.not_meeting > 0) {
    fmt::print(
        stderr,
        "Warning: {} left empty, as the rays do not meet in front of the cameras. Check that "
        "u0,v0 are camera 0's.\n",
        Counted(table.not_meeting, "row"));
  }
  if (table.mismatched > 0) {
    fmt::print(stderr,
               "Warning: {} with an epipolar error over {:g} px. Check the order of the columns, "
               "and that the calibration is this rig's.\n",
               Counted(table.mismatched, "row"), PointTable::kMostEpipolarPx);
  }
  if (table.outside_image > 0) {
    fmt::print(stderr,
               "Warning: {} with a pixel outside the image, where the lens is not known. Check the "
               "order of the columns.\n",
               Counted(table.outside_image, "row"));
  }
}

}  // namespace ghostboard
