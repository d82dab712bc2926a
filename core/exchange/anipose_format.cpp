#include <fmt/core.h>

#include "core/exchange/formats.h"
#include "core/exchange/syntax.h"

namespace ghostboard {

ExportedFiles WriteAnipose(const Rig& rig) {
  std::string text;
  for (const int side : rig.Sides()) {
    const Camera& camera = rig.cameras[side];
    const bool fisheye = camera.lens == LensModel::kFisheye;
    const Matrix3d matrix = CameraMatrix(camera);
    const Vector6d pose = PoseParameters(rig.camera_from_rig[side]);
    text += fmt::format(
        "[cam_{0}]\nname = \"{0}\"\nsize = [ {1}, {2} ]\nmatrix = [ [ {3} ], [ {4} ], [ {5} ] ]\n"
        "distortions = [ {6} ]\nrotation = [ {7} ]\ntranslation = [ {8} ]\n{9}\n",
        side, camera.size.width, camera.size.height, Reals(matrix.row(0)), Reals(matrix.row(1)),
        Reals(matrix.row(2)), Reals(Terms(camera, fisheye ? 4 : 5)), Reals(pose.head<3>()),
        Reals(pose.tail<3>()), fisheye ? "fisheye = true\n" : "");
  }
  return {{"calibration.toml", text + "[metadata]\n"}};
}

}  // namespace ghostboard
