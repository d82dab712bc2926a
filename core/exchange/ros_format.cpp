#include <fmt/core.h>

#include "core/base/text.h"
#include "core/exchange/foreign_camera.h"
#include "core/exchange/formats.h"
#include "core/exchange/opencv_keys.h"
#include "core/exchange/syntax.h"
#include "core/geometry/rectification.h"

namespace ghostboard {
namespace {

constexpr double kRosUnitMm = 1000;

std::string RosMatrix(const std::string& key, const Eigen::MatrixXd& matrix) {
  return fmt::format("{}:\n  rows: {}\n  cols: {}\n  data: [{}]\n", key, matrix.rows(),
                     matrix.cols(), Reals(matrix));
}

/// Where the rectified left camera is in this one, in metres. Zero in a single camera's file.
Vector3d RectifiedShift(const Fields& file) {
  const std::string place = "projection_matrix/data";
  if (!file.Has(place)) return Vector3d::Zero();
  const Eigen::MatrixXd projection = file.Matrix(place, 3, 4);
  if (projection.col(3).isZero(0)) return Vector3d::Zero();
  if (projection(0, 0) < 1 || projection(1, 1) < 1) file.Reject(place, "has no focal length");
  return Matrix3d(projection.leftCols<3>()).inverse() * projection.col(3);
}

void ReadRosCamera(LoadedRig& loaded, int side, const Fields& file) {
  SetCameraMatrix(loaded, side, file, "camera_matrix");
  Camera& camera = loaded.rig.cameras[side];
  camera.size = file.AsSize("image_width", file.Number("image_width"), file.Number("image_height"));
  const std::string model = file.Text("distortion_model", "plumb_bob");
  if (model == "equidistant" || model == "fisheye" || file.NumberOrZero("fisheye_model") != 0) {
    SetFisheyeTerms(camera, file.Numbers(ArrayData(file, "distortion_coefficients"), 4));
  } else if (model == "plumb_bob" || model == "rational_polynomial") {
    SetOpenCvTerms(loaded, side, ReadOpenCvTerms(file, "distortion_coefficients"));
  } else {
    file.Reject("distortion_model", fmt::format("is '{}'", Excerpt(model)),
                "Ghostboard reads plumb_bob, rational_polynomial and equidistant.");
  }
  if (std::max(file.NumberOrZero("binning_x"), file.NumberOrZero("binning_y")) > 1 ||
      file.NumberOrZero("roi/width") > 0) {
    loaded.findings.push_back(
        {FindingCode::kImported,
         fmt::format("The binning and region of interest in {} were not applied: the camera is "
                     "that of the full image.",
                     file.File())});
  }
}

/// A ROS 2 launch file that publishes each camera's optical frame in camera 0's.
std::string RosTransforms(const Rig& rig) {
  std::string text = "<launch>\n";
  for (const int side : rig.Sides().subspan(1)) {
    const Vector3d at = rig.Position(side) / kRosUnitMm;
    const Eigen::Quaterniond orientation(rig.camera_from_rig[side].rotation.transpose());
    text += fmt::format(
        "  <node pkg=\"tf2_ros\" exec=\"static_transform_publisher\" args=\"--x {} --y {} --z {} "
        "--qx {} --qy {} --qz {} --qw {} --frame-id cam0 --child-frame-id cam{}\"/>\n",
        Real(at.x()), Real(at.y()), Real(at.z()), Real(orientation.x()), Real(orientation.y()),
        Real(orientation.z()), Real(orientation.w()), side);
  }
  return text + "</launch>\n";
}

}  // namespace

ExportedFiles WriteRos(const Rig& rig) {
  // Only two cameras' files can hold their poses.
  const bool stereo = rig.CameraCount() == 2;
  const Rectification rectified = stereo ? Rectify(rig, kRosUnitMm) : Rectification();
  ExportedFiles files;
  for (const int side : rig.Sides()) {
    const Camera& camera = rig.cameras[side];
    const std::string name = CameraStem(side, rig.CameraCount());
    const auto [model, count] = camera.lens == LensModel::kFisheye ? std::pair("equidistant", 4)
                                : camera.lens == LensModel::kRational
                                    ? std::pair("rational_polynomial", 8)
                                    : std::pair("plumb_bob", 5);
    files.push_back(
        {name + ".yaml",
         fmt::format("image_width: {}\nimage_height: {}\ncamera_name: {}\n", camera.size.width,
                     camera.size.height, name) +
             RosMatrix("camera_matrix", CameraMatrix(camera)) +
             fmt::format("distortion_model: {}\n", model) +
             RosMatrix("distortion_coefficients", Terms(camera, count)) +
             RosMatrix("rectification_matrix", stereo ? rectified.rectified_from_camera[side]
                                                      : Matrix3d::Identity().eval()) +
             RosMatrix(
                 "projection_matrix",
                 stereo
                     ? rectified.projections[side]
                     : (CameraMatrix(camera) * Eigen::Matrix<double, 3, 4>::Identity()).eval())});
  }
  if (rig.CameraCount() > 2) files.push_back({"transforms.launch.xml", RosTransforms(rig)});
  return files;
}

bool IsRosText(std::string_view text) {
  return text.find("[image]") != std::string_view::npos &&
         text.find("camera matrix") != std::string_view::npos;
}

std::vector<Fields> ParseRosText(std::string_view text, const std::string& file) {
  RequireSmall(text, /*most_mb=*/1, file);
  const std::map<std::string_view, std::string> places = {
      {"width", "image_width"},
      {"height", "image_height"},
      {"camera matrix", "camera_matrix"},
      {"distortion", "distortion_coefficients"},
      {"rectification", "rectification_matrix/data"},
      {"projection", "projection_matrix/data"}};
  std::vector<Fields> cameras;
  std::string place;
  for (std::string_view line : Split(text, "\n")) {
    line = Trim(line.substr(0, line.find('#')));
    if (line == "[image]") cameras.emplace_back(file);
    if (line.starts_with('[')) {
      place.clear();
    } else if (const auto known = places.find(line); known != places.end()) {
      place = known->second;
    } else if (!place.empty() && !cameras.empty()) {
      for (const std::string_view word : Split(line, " \t")) {
        if (!word.empty()) cameras.back().Add(place, word);
      }
    }
  }
  if (cameras.empty()) cameras.emplace_back(file);
  // The text names no model, but ROS writes four terms only for a fisheye.
  for (Fields& camera : cameras) {
    if (Count(camera.Values("distortion_coefficients")) == 4)
      camera.Add("distortion_model", "equidistant");
  }
  return cameras;
}

bool IsRosSecondCamera(const Fields& file) { return !RectifiedShift(file).isZero(0); }

LoadedRig ReadRos(const Stereo<Fields>& files) {
  LoadedRig loaded{.rig = {},
                   .has_pose = RectifiedShift(files[kRight]) != RectifiedShift(files[kLeft])};
  for (const int side : kSides) ReadRosCamera(loaded, side, files[side]);
  if (!loaded.has_pose) return loaded;

  const std::string projection = "projection_matrix/data";
  const Eigen::MatrixXd difference =
      files[kRight].Matrix(projection, 3, 4) - files[kLeft].Matrix(projection, 3, 4);
  // Rectified cameras share the row of the projection that runs across their baseline.
  constexpr double kRoundingPx = 0.01;
  const int across = std::abs(difference(1, 3)) > std::abs(difference(0, 3)) ? 0 : 1;
  if (difference.row(across).head<3>().norm() > kRoundingPx) {
    files[kRight].Reject(
        "projection_matrix",
        fmt::format("does not share its rows with that of {}", files[kLeft].File()),
        "Give the two files of one stereo calibration.");
  }

  Stereo<Pose> camera_from_rectified;
  for (const int side : kSides) {
    const std::string place = "rectification_matrix/data";
    const Matrix3d rectification = files[side].AsRotation(place, files[side].Matrix(place, 3, 3));
    camera_from_rectified[side] = {
        rectification.transpose(),
        rectification.transpose() * RectifiedShift(files[side]) * kRosUnitMm};
  }
  loaded.rig.RightFromLeft() =
      camera_from_rectified[kRight] * camera_from_rectified[kLeft].Inverse();
  return loaded;
}

}  // namespace ghostboard
