#pragma once

#include <string>
#include <vector>

#include "core/exchange/fields.h"
#include "core/result/calibration_file.h"

// Each program's layout, as docs/exchange.md describes it. A writer takes a rig whose lenses the
// format can hold, and writes no text of the user's. A reader throws InputError, and leaves lengths
// as they are if the format names no unit.
namespace ghostboard {

struct ExportedFile {
  std::string name;
  std::string text;
};
using ExportedFiles = std::vector<ExportedFile>;

/// OpenCV's layout cannot say that a lens is a fisheye. `exact` is the rig before its refit, whose
/// fisheye terms are added under keys of their own.
ExportedFiles WriteOpenCv(const Rig& rig, const Rig& exact);
/// Whether it adds them for this camera of `exact`.
inline bool KeepsExactFisheye(const Camera& camera) {
  return camera.lens == LensModel::kFisheye && camera.skew == 0;
}
/// Of both files together, or of the cameras' alone.
LoadedRig ReadOpenCv(const Fields& fields);
bool HasOpenCvCameras(const Fields& fields);
bool HasOpenCvPose(const Fields& fields);
/// Whether a file of no known layout holds two camera matrices, or a rotation and a translation.
bool HasOpenCvArrays(const Fields& fields);

ExportedFiles WriteRos(const Rig& rig);
LoadedRig ReadRos(const Stereo<Fields>& files);
/// The older text, ost.txt or an .ini file, which may hold both cameras.
bool IsRosText(std::string_view text);
/// Each camera in it, with the places of a camera_info file. There is at least one.
std::vector<Fields> ParseRosText(std::string_view text, const std::string& file);
/// Whether its projection is shifted, as the right camera's of a stereo pair is.
bool IsRosSecondCamera(const Fields& file);

ExportedFiles WriteKalibr(const Rig& rig, const Volume& volume);
LoadedRig ReadKalibr(const Fields& fields);

ExportedFiles WriteMrcal(const Rig& rig);
LoadedRig ReadMrcal(const Stereo<Fields>& files);
/// Whether it is away from the reference frame's origin.
bool IsMrcalSecondCamera(const Fields& file);

ExportedFiles WriteDice(const Rig& rig, const Pose& left_from_world);
LoadedRig ReadDice(const Fields& fields);

ExportedFiles WriteVic3d(const Rig& rig);
LoadedRig ReadVic3d(const Fields& fields);

ExportedFiles WriteOpenCorr(const Rig& rig, const Pose& left_from_world);
bool LooksLikeOpenCorr(std::string_view text);
LoadedRig ReadOpenCorr(std::string_view text, const std::string& file);

ExportedFiles WriteMatchId(const Rig& rig);
/// Also the YAML of pyvale's renderer, which has the same labels.
LoadedRig ReadMatchId(const Fields& fields);
/// The input file of a stereo correlation, .m3inp.
LoadedRig ReadMatchIdInput(std::string_view text, const std::string& file);

ExportedFiles WritePyvale(const Rig& rig);
LoadedRig ReadPyvale(const Fields& fields);

ExportedFiles WriteMatlab(const Rig& rig);

ExportedFiles WriteAnipose(const Rig& rig);

/// For each camera, the motion from its frame to the rig's.
ExportedFiles WriteTransforms(const Rig& rig);

inline Matrix3d CameraMatrix(const Camera& camera) {
  return (Matrix3d() << camera.fx, camera.skew, camera.cx, 0, camera.fy, camera.cy, 0, 0, 1)
      .finished();
}

/// The first `count` in OpenCV's order.
inline Eigen::RowVectorXd Terms(const Camera& camera, int count) {
  return Eigen::RowVectorXd::Map(camera.distortion.data(), count);
}

/// A camera matrix as OpenCV and ROS use it: they ignore its skew, and a finding says so.
void SetCameraMatrix(LoadedRig& loaded, int side, const Fields& fields, const std::string& place);
/// A list or a matrix, which must be 4, 5, 8, 12 or 14 terms.
Eigen::VectorXd ReadOpenCvTerms(const Fields& fields, const std::string& place);

}  // namespace ghostboard
