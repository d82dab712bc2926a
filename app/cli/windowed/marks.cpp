#include "app/cli/commands.h"
#include "app/flows/mark_picker.h"

namespace ghostboard {

Stereo<Vector2d> AskForMarks(const cv::Mat& image, double distance_mm) {
  Shell shell({});
  const std::optional<Stereo<Vector2d>> marks = PickMarks(shell, image, distance_mm);
  if (!marks) throw InputError("No marks were set.", "Click two, or give their pixels as --marks.");
  return *marks;
}

}  // namespace ghostboard
