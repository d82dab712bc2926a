#include <fmt/core.h>

#include "core/base/text.h"
#include "core/exchange/foreign_camera.h"
#include "core/exchange/formats.h"
#include "core/exchange/opencv_keys.h"
#include "core/exchange/syntax.h"
#include "core/geometry/rectification.h"

namespace ghostboard {
namespace {

constexpr const char* kOpenCvHeader = "%YAML:1.0\n---\n";

std::string OpenCvMatrix(const std::string& key, const Eigen::MatrixXd& matrix) {
  return fmt::format("{}: !!opencv-matrix\n   rows: {}\n   cols: {}\n   dt: d\n   data: [ {} ]\n",
                     key, matrix.rows(), matrix.cols(), Reals(matrix));
}

void ReadOpenCvSize(const Fields& fields, const OpenCvKeys& keys, int side, Camera& camera) {
  const std::string size = ArrayData(fields, keys.sizes[side]);
  if (fields.Has(size) && !fields.Values(size).empty())
    camera.size = fields.AsSize(size, fields.Numbers(size, 2)[0], fields.Numbers(size, 2)[1]);
  else if (fields.Has(keys.width))
    camera.size = fields.AsSize(keys.width, fields.Number(keys.width), fields.Number(keys.height));
}

/// Four terms are cv::fisheye's k1 to k4, or k1 k2 p1 p2, and the file does not say which.
void ReadOpenCvLenses(const Fields& fields, const OpenCvKeys& keys, LoadedRig& loaded) {
  constexpr double kUsualTangential = 0.01;
  constexpr double kMostTangential = 0.05;
  const Stereo<Eigen::VectorXd> terms = {ReadOpenCvTerms(fields, keys.terms[kLeft]),
                                         ReadOpenCvTerms(fields, keys.terms[kRight])};
  const bool model_named = std::ranges::any_of(fields.Places(), [&](const std::string& place) {
    return ToLower(place).ends_with("model") &&
           std::ranges::any_of(fields.Values(place), [](const std::string& value) {
             return ToLower(value) == "fisheye" || ToLower(value) == "equidistant";
           });
  });
  const auto is_named = [&](int side) {
    return ToLower(keys.terms[side]).find("fisheye") != std::string::npos ||
           (model_named && terms[side].size() == 4);
  };
  const auto is_ambiguous = [&](int side) { return terms[side].size() == 4 && !is_named(side); };
  double tangential = 0;
  for (const int side : kSides) {
    if (is_ambiguous(side))
      tangential = std::max(tangential, terms[side].tail<2>().cwiseAbs().maxCoeff());
  }
  const bool too_large = tangential > kMostTangential;
  for (const int side : kSides) {
    if (is_named(side) || (is_ambiguous(side) && too_large))
      SetFisheyeTerms(loaded.rig.cameras[side],
                      fields.Numbers(ArrayData(fields, keys.terms[side]), 4));
    else
      SetOpenCvTerms(loaded, side, terms[side]);
  }
  if (std::ranges::none_of(kSides, is_ambiguous)) return;
  loaded.findings.push_back(
      {!too_large && tangential > kUsualTangential ? FindingCode::kLensInDoubt
                                                   : FindingCode::kImported,
       too_large ? "The four distortion terms were read as cv::fisheye's, since the last two are "
                   "too large for p1 and p2. If they are those after all, add a fifth term of 0."
                 : "The four distortion terms were read as k1 k2 p1 p2. If they are from "
                   "cv::fisheye, rename the matrices and terms to fisheye_M1, fisheye_D1, "
                   "fisheye_M2 and fisheye_D2. If not, a fifth term of 0 says so."});
}

std::string WhatWasTaken(const OpenCvKeys& keys, bool has_pose) {
  std::string text = fmt::format(
      "The keys are not the usual ones. {} and {} were taken for the left camera's matrix and "
      "distortion, and {} and {} for the right's.",
      Excerpt(keys.matrices[kLeft]), Excerpt(keys.terms[kLeft]), Excerpt(keys.matrices[kRight]),
      Excerpt(keys.terms[kRight]));
  if (has_pose) {
    text += fmt::format(
        " {} and {} were taken to move a point from the left camera's frame to "
        "the right's.",
        Excerpt(keys.rotation), Excerpt(keys.translation));
  }
  return text;
}

}  // namespace

ExportedFiles WriteOpenCv(const Rig& rig, const Rig& exact) {
  std::string intrinsics = kOpenCvHeader;
  std::string other_names = "# The same, under the names that pyALDIC-3D looks for.\n";
  for (const int side : rig.Sides()) {
    const Camera& camera = rig.cameras[side];
    const std::string number = std::to_string(side + 1);
    const Eigen::MatrixXd terms = Terms(camera, std::max(5, DistortionLength(camera.lens)));
    intrinsics +=
        OpenCvMatrix("M" + number, CameraMatrix(camera)) + OpenCvMatrix("D" + number, terms);
    other_names += OpenCvMatrix("cameraMatrix" + number, CameraMatrix(camera)) +
                   OpenCvMatrix("distCoeffs" + number, terms);
    if (const Camera& fisheye = exact.cameras[side]; KeepsExactFisheye(fisheye)) {
      intrinsics += OpenCvMatrix("fisheye_M" + number, CameraMatrix(fisheye)) +
                    OpenCvMatrix("fisheye_D" + number, Terms(fisheye, 4));
    }
    if (camera.size.IsKnown()) {
      intrinsics +=
          fmt::format("image_size{}: [ {}, {} ]\n", number, camera.size.width, camera.size.height);
    }
  }
  if (rig.CameraCount() == 1) return {{"intrinsics.yml", intrinsics}};
  const Rectification rectified = Rectify(rig, /*unit_mm=*/1);
  return {{"intrinsics.yml", intrinsics + other_names},
          {"extrinsics.yml", kOpenCvHeader + OpenCvMatrix("R", rig.RightFromLeft().rotation) +
                                 OpenCvMatrix("T", rig.RightFromLeft().translation) +
                                 OpenCvMatrix("R1", rectified.rectified_from_camera[kLeft]) +
                                 OpenCvMatrix("R2", rectified.rectified_from_camera[kRight]) +
                                 OpenCvMatrix("P1", rectified.projections[kLeft]) +
                                 OpenCvMatrix("P2", rectified.projections[kRight]) +
                                 OpenCvMatrix("Q", rectified.point_from_disparity)}};
}

void SetCameraMatrix(LoadedRig& loaded, int side, const Fields& fields, const std::string& place) {
  const Matrix3d matrix = fields.Matrix(ArrayData(fields, place), 3, 3);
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
  const std::string data = ArrayData(fields, place);
  const bool is_matrix = fields.Has(place + "/rows");
  const double count = is_matrix ? fields.Number(place + "/rows") * fields.Number(place + "/cols")
                                 : Count(fields.Values(data));
  // An empty matrix is a lens without distortion; an empty list is a file cut short.
  if (std::ranges::count(std::array{4, 5, 8, 12, 14}, count) == 0 && !(is_matrix && count == 0))
    fields.Reject(place, fmt::format("has {:g} terms instead of 4, 5, 8, 12 or 14", count));
  return fields.Numbers(data, static_cast<int>(count));
}

bool HasOpenCvCameras(const Fields& fields) {
  return fields.Has(FindOpenCvKeys(fields).matrices[kLeft]);
}

bool HasOpenCvPose(const Fields& fields) { return fields.Has(FindOpenCvKeys(fields).rotation); }

bool HasOpenCvArrays(const Fields& fields) {
  const OpenCvKeys keys = FindOpenCvKeys(fields);
  const auto is_array = [&](const std::string& place) {
    const std::string data = ArrayData(fields, place);
    return fields.Has(data) && Count(fields.Values(data)) >= 3;
  };
  return std::ranges::all_of(keys.matrices, is_array) ||
         (is_array(keys.rotation) && is_array(keys.translation));
}

LoadedRig ReadOpenCv(const Fields& fields) {
  const OpenCvKeys keys = FindOpenCvKeys(fields);
  LoadedRig loaded{.rig = {}, .has_pose = fields.Has(keys.rotation)};
  if (keys.by_shape)
    loaded.findings.push_back({FindingCode::kImported, WhatWasTaken(keys, loaded.has_pose)});
  for (const int side : kSides) {
    SetCameraMatrix(loaded, side, fields, keys.matrices[side]);
    ReadOpenCvSize(fields, keys, side, loaded.rig.cameras[side]);
  }
  ReadOpenCvLenses(fields, keys, loaded);
  if (!loaded.has_pose) return loaded;

  const std::string rotation = ArrayData(fields, keys.rotation);
  loaded.rig.RightFromLeft() = {Count(fields.Values(rotation)) == 3
                                    ? RotationFromVector(fields.Numbers(rotation))
                                    : fields.AsRotation(rotation, fields.Matrix(rotation, 3, 3)),
                                fields.Numbers(ArrayData(fields, keys.translation), 3)};
  return loaded;
}

}  // namespace ghostboard
