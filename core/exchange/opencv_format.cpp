#include <fmt/core.h>

#include "core/exchange/foreign_camera.h"
#include "core/exchange/formats.h"
#include "core/exchange/syntax.h"
#include "core/geometry/rectification.h"

namespace ghostboard {
namespace {

constexpr const char* kOpenCvHeader = "%YAML:1.0\n---\n";

std::string OpenCvMatrix(const std::string& key, const Eigen::MatrixXd& matrix) {
  return fmt::format("{}: !!opencv-matrix\n   rows: {}\n   cols: {}\n   dt: d\n   data: [ {} ]\n",
                     key, matrix.rows(), matrix.cols(), Reals(matrix));
}

/// The place of the first of these keys that the file has, or else of the first. "#" stands for a
/// camera's number, "@" for its side and "?" for that side's first letter.
std::string OpenCvKey(const Fields& fields, std::initializer_list<std::string_view> keys,
                      int side = kLeft) {
  const std::string root = fields.Has("opencv_storage") ? "opencv_storage/" : "";
  std::string first;
  for (const std::string_view key : keys) {
    std::string place = root;
    for (const char c : key) {
      if (c == '#')
        place += std::to_string(side + 1);
      else if (c == '@')
        place += SideName(side);
      else
        place += c == '?' ? "LR"[side] : c;
    }
    if (fields.Has(place)) return place;
    if (first.empty()) first = place;
  }
  return first;
}

std::string CameraMatrixKey(const Fields& fields, int side) {
  return OpenCvKey(fields, {"M#", "cameraMatrix#", "K#", "K_@", "cameraMatrix?", "camera_matrix_@"},
                   side);
}

}  // namespace

ExportedFiles WriteOpenCv(const StereoRig& rig, const StereoRig& exact) {
  std::string intrinsics = kOpenCvHeader;
  for (const int side : kSides) {
    const Camera& camera = rig.cameras[side];
    const std::string number = std::to_string(side + 1);
    intrinsics +=
        OpenCvMatrix("M" + number, CameraMatrix(camera)) +
        OpenCvMatrix("D" + number, Terms(camera, std::max(5, DistortionLength(camera.lens))));
    if (const Camera& fisheye = exact.cameras[side];
        fisheye.lens == LensModel::kFisheye && fisheye.skew == 0) {
      intrinsics += OpenCvMatrix("fisheye_M" + number, CameraMatrix(fisheye)) +
                    OpenCvMatrix("fisheye_D" + number, Terms(fisheye, 4));
    }
    if (camera.size.IsKnown()) {
      intrinsics +=
          fmt::format("image_size{}: [ {}, {} ]\n", number, camera.size.width, camera.size.height);
    }
  }
  const Rectification rectified = Rectify(rig, 1);
  return {{"intrinsics.yml", intrinsics},
          {"extrinsics.yml", kOpenCvHeader + OpenCvMatrix("R", rig.right_from_left.rotation) +
                                 OpenCvMatrix("T", rig.right_from_left.translation) +
                                 OpenCvMatrix("R1", rectified.rectified_from_camera[kLeft]) +
                                 OpenCvMatrix("R2", rectified.rectified_from_camera[kRight]) +
                                 OpenCvMatrix("P1", rectified.projections[kLeft]) +
                                 OpenCvMatrix("P2", rectified.projections[kRight]) +
                                 OpenCvMatrix("Q", rectified.point_from_disparity)}};
}

void SetCameraMatrix(LoadedRig& loaded, int side, const Fields& fields, const std::string& place) {
  const Matrix3d matrix = fields.Matrix(place + "/data", 3, 3);
  if (matrix(1, 0) != 0 || matrix.row(2) != Eigen::RowVector3d::UnitZ())
    fields.Reject(place, "is not a camera matrix; it may be transposed");
  loaded.rig.cameras[side] =
      PinholeCamera({}, matrix(0, 0), matrix(1, 1), matrix(0, 2), matrix(1, 2));
  if (matrix(0, 1) == 0) return;
  loaded.findings.push_back(
      {FindingCode::kImported,
       fmt::format("The {} camera matrix has a skew of {:.3g} px. OpenCV and ROS project without "
                   "it, so it was left out here too.",
                   SideName(side), matrix(0, 1))});
}

Eigen::VectorXd ReadOpenCvTerms(const Fields& fields, const std::string& place) {
  const double count = fields.Number(place + "/rows") * fields.Number(place + "/cols");
  if (std::ranges::count(std::array{0, 4, 5, 8, 12, 14}, count) == 0)
    fields.Reject(place, fmt::format("has {:g} terms instead of 4, 5, 8, 12 or 14", count));
  return fields.Numbers(place + "/data", static_cast<int>(count));
}

bool HasOpenCvCameras(const Fields& fields) { return fields.Has(CameraMatrixKey(fields, kLeft)); }

bool HasOpenCvPose(const Fields& fields) { return fields.Has(OpenCvKey(fields, {"R"})); }

LoadedRig ReadOpenCv(const Fields& fields) {
  LoadedRig loaded{{}, HasOpenCvPose(fields)};
  for (const int side : kSides) {
    Camera& camera = loaded.rig.cameras[side];
    const std::string fisheye = OpenCvKey(fields, {"fisheye_M#"}, side);
    SetCameraMatrix(loaded, side, fields,
                    fields.Has(fisheye) ? fisheye : CameraMatrixKey(fields, side));

    const std::string size = OpenCvKey(fields, {"image_size#", "image_size", "imageSize"}, side);
    const std::string width = OpenCvKey(fields, {"image_width"});
    if (fields.Has(size) && !fields.Values(size).empty()) {
      camera.size = fields.AsSize(size, fields.Numbers(size, 2)[0], fields.Numbers(size, 2)[1]);
    } else if (fields.Has(width)) {
      camera.size = fields.AsSize(width, fields.Number(width),
                                  fields.Number(OpenCvKey(fields, {"image_height"})));
    }

    if (fields.Has(fisheye)) {
      SetFisheyeTerms(camera, fields.Numbers(OpenCvKey(fields, {"fisheye_D#/data"}, side), 4));
      continue;
    }
    const Eigen::VectorXd terms = ReadOpenCvTerms(
        fields,
        OpenCvKey(fields, {"D#", "distCoeffs#", "D_@", "dist_@", "distCoeffs?", "dist_coeffs_@"},
                  side));
    SetOpenCvTerms(loaded, side, terms);
    if (terms.size() == 4 && side == kLeft) {
      loaded.findings.push_back(
          {FindingCode::kImported,
           "The four distortion terms were read as k1 k2 p1 p2. If they are from cv::fisheye, "
           "rename M1, D1, M2 and D2 to fisheye_M1 and so on."});
    }
  }
  if (!loaded.has_pose) return loaded;

  const std::string rotation = OpenCvKey(fields, {"R/data", "R"});
  loaded.rig.right_from_left = {Count(fields.Values(rotation)) == 3
                                    ? RotationFromVector(fields.Numbers(rotation))
                                    : fields.AsRotation(rotation, fields.Matrix(rotation, 3, 3)),
                                fields.Numbers(OpenCvKey(fields, {"T/data", "T"}), 3)};
  return loaded;
}

}  // namespace ghostboard
