#include <fmt/core.h>

#include "core/exchange/formats.h"
#include "core/exchange/syntax.h"

namespace ghostboard {
namespace {

std::string MatlabMatrix(const Eigen::MatrixXd& matrix) {
  std::string text;
  for (int row = 0; row < matrix.rows(); ++row)
    text += (row == 0 ? "[" : "; ...\n    ") + Reals(matrix.row(row));
  return text + "]";
}

}  // namespace

ExportedFiles WriteMatlab(const Rig& rig) {
  const bool alone = rig.CameraCount() == 1;
  std::string text = fmt::format(
      "% Run this to make {}. It needs MATLAB R2022b or later\n"
      "% with the Computer Vision Toolbox. Lengths are in mm, and the first pixel is (1, 1).\n\n",
      alone ? "camera1" : "stereoParams and stereo_parameters.mat");
  for (const int side : rig.Sides()) {
    const Camera& camera = rig.cameras[side];
    Matrix3d matrix = CameraMatrix(camera);
    matrix.col(2) += Vector3d(1, 1, 0);
    const auto& k = camera.distortion;
    text += fmt::format(
        "K{0} = {1};\n"
        "camera{0} = cameraParameters('K', K{0}, ...\n"
        "    'RadialDistortion', [{2}], ...\n"
        "    'TangentialDistortion', [{3}], ...\n",
        side + 1, MatlabMatrix(matrix), Reals(Vector3d(k[0], k[1], k[4])),
        Reals(Vector2d(k[2], k[3])));
    if (camera.size.IsKnown())
      text +=
          fmt::format("    'ImageSize', [{}, {}], ...\n", camera.size.height, camera.size.width);
    text += "    'NumRadialDistortionCoefficients', 3, 'WorldUnits', 'mm');\n\n";
  }
  if (alone) return {{"camera_parameters.m", text}};
  text += fmt::format(
      "% From camera 1 to camera 2, for column vectors: X2 = R * X1 + t'.\n"
      "R = {};\nt = [{}];\n"
      "stereoParams = stereoParameters(camera1, camera2, rigidtform3d(R, t));\n\n"
      "% Stereo-ALDIC loads the first of these, and DuoDIC the second.\n"
      "calibrationSession = struct('CameraParameters', stereoParams);\n"
      "save('stereo_parameters.mat', 'stereoParams', 'calibrationSession');\n",
      MatlabMatrix(rig.RightFromLeft().rotation), Reals(rig.RightFromLeft().translation));
  return {{"stereo_parameters.m", text}};
}

}  // namespace ghostboard
