#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/exchange/foreign_camera.h"
#include "core/exchange/formats.h"
#include "core/exchange/syntax.h"

namespace ghostboard {
namespace {

constexpr double kKalibrUnitMm = 1000;

void ReadKalibrCamera(LoadedRig& loaded, int side, const Fields& fields) {
  const auto place = [&](const char* key) { return fmt::format("cam{}/{}", side, key); };
  const auto refuse = [&](const char* key) {
    fields.Reject(
        place(key),
        fmt::format("is '{}', which Ghostboard cannot represent", Excerpt(fields.Text(place(key)))),
        "Calibrate with Kalibr's pinhole-radtan or pinhole-equi.");
  };
  if (fields.Text(place("camera_model"), "pinhole") != "pinhole") refuse("camera_model");
  const Eigen::VectorXd values = fields.Numbers(place("intrinsics"), 4);
  const Eigen::VectorXd size = fields.Numbers(place("resolution"), 2);
  Camera& camera = loaded.rig.cameras[side];
  camera = PinholeCamera(fields.AsSize(place("resolution"), size[0], size[1]), values[0], values[1],
                         values[2], values[3]);
  const std::string model = fields.Text(place("distortion_model"));
  if (model == "radtan")
    SetOpenCvTerms(loaded, side, fields.Numbers(place("distortion_coeffs"), 4));
  else if (model == "equidistant")
    SetFisheyeTerms(camera, fields.Numbers(place("distortion_coeffs"), 4));
  else if (model != "none")
    refuse("distortion_model");
}

Pose KalibrPose(const Fields& fields, const std::string& place) {
  const Eigen::MatrixXd transform = fields.Matrix(place, 4, 4);
  return {fields.AsRotation(place, transform.topLeftCorner<3, 3>()),
          kKalibrUnitMm * transform.topRightCorner<3, 1>()};
}

}  // namespace

ExportedFiles WriteKalibr(const Rig& rig, const Volume& volume) {
  PerCamera<std::vector<int>> overlaps;
  for (const CameraPair two : OverlappingPairs(rig, volume)) {
    for (const int i : {0, 1}) overlaps[two[i]].push_back(two[1 - i]);
  }
  std::string text;
  for (const int side : rig.Sides()) {
    const Camera& camera = rig.cameras[side];
    text += fmt::format("cam{}:\n", side);
    if (side > 0) {
      const Pose from_last = rig.SecondFromFirst({side - 1, side});
      Eigen::Matrix4d transform = Eigen::Matrix4d::Identity();
      transform.topRows<3>() << from_last.rotation, from_last.translation / kKalibrUnitMm;
      text += "  T_cn_cnm1:\n";
      for (int row = 0; row < 4; ++row)
        text += fmt::format("  - [{}]\n", Reals(transform.row(row)));
    }
    text += fmt::format(
        "  cam_overlaps: [{}]\n  camera_model: pinhole\n  distortion_coeffs: [{}]\n"
        "  distortion_model: {}\n  intrinsics: [{}]\n  resolution: [{}, {}]\n"
        "  rostopic: /cam{}/image_raw\n",
        fmt::join(overlaps[side], ", "), Reals(Terms(camera, 4)),
        camera.lens == LensModel::kFisheye ? "equidistant" : "radtan",
        Reals(camera.Parameters().head<kPinholeCount>()), camera.size.width, camera.size.height,
        side);
  }
  return {{"camchain.yaml", text}};
}

LoadedRig ReadKalibr(const Fields& fields) {
  LoadedRig loaded;
  ReadKalibrCamera(loaded, kLeft, fields);
  if (!fields.Has("cam1"))
    throw InputError(fields.File() + " is a Kalibr chain of one camera.",
                     "Give a chain with cam0 and cam1.");
  ReadKalibrCamera(loaded, kRight, fields);
  if (fields.Has("cam1/T_cn_cnm1")) {
    loaded.rig.RightFromLeft() = KalibrPose(fields, "cam1/T_cn_cnm1");
  } else if (fields.Has("cam1/T_cam_imu")) {
    loaded.rig.RightFromLeft() =
        KalibrPose(fields, "cam1/T_cam_imu") * KalibrPose(fields, "cam0/T_cam_imu").Inverse();
  } else {
    loaded.has_pose = false;
  }
  if (fields.Has("cam2")) {
    loaded.findings.push_back(
        {FindingCode::kImported, "The chain has more than two cameras; cam0 and cam1 were read."});
  }
  return loaded;
}

}  // namespace ghostboard
