#include <fmt/core.h>

#include "core/exchange/formats.h"
#include "core/exchange/syntax.h"

namespace ghostboard {

ExportedFiles WriteTransforms(const Rig& rig) {
  std::string text = "camera,r11,r12,r13,r21,r22,r23,r31,r32,r33,x_mm,y_mm,z_mm\n";
  for (const int side : rig.Sides()) {
    const Pose rig_from_camera = rig.camera_from_rig[side].Inverse();
    text += fmt::format("{},{},{}\n", side, Reals(rig_from_camera.rotation, ","),
                        Reals(rig_from_camera.translation, ","));
  }
  return {{"transforms.csv", text}};
}

}  // namespace ghostboard
