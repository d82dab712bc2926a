#include <fmt/core.h>

#include "core/base/text.h"
#include "core/exchange/foreign_camera.h"
#include "core/exchange/formats.h"
#include "core/exchange/syntax.h"

namespace ghostboard {
namespace {

int MrcalTermCount(const Fields& file) {
  const std::string model = file.Text("lensmodel");
  if (model == "LENSMODEL_PINHOLE") return 0;
  for (const int count : {4, 5, 8, 12}) {
    if (model == fmt::format("LENSMODEL_OPENCV{}", count)) return count;
  }
  file.Reject("lensmodel",
              fmt::format("is '{}', which Ghostboard cannot represent", Excerpt(model)),
              "Convert it with mrcal-convert-lensmodel LENSMODEL_OPENCV8.");
}

Vector6d MrcalPose(const Fields& file) {
  constexpr double kRounding = 1e-8;
  Vector6d pose = file.Numbers(file.Has("rt_cam_ref") ? "rt_cam_ref" : "extrinsics", 6);
  if (file.Has("extrinsics") && (file.Numbers("extrinsics", 6) - pose).norm() > kRounding)
    file.Reject("extrinsics", "differs from rt_cam_ref", "Remove the one that is out of date.");
  return pose;
}

}  // namespace

bool IsMrcalSecondCamera(const Fields& file) { return !MrcalPose(file).isZero(0); }

ExportedFiles WriteMrcal(const Rig& rig) {
  ExportedFiles files;
  for (const int side : rig.Sides()) {
    const Camera& camera = rig.cameras[side];
    const int count = DistortionLength(camera.lens);
    // Version 2.5 renamed the pose, and reads both names if they agree.
    files.push_back({fmt::format("{}.cameramodel", CameraStem(side, rig.CameraCount())),
                     fmt::format("# The reference frame is camera 0's. Lengths are in mm.\n"
                                 "{{\n"
                                 "    'lensmodel': 'LENSMODEL_OPENCV{0}',\n"
                                 "    'intrinsics': [ {1} ],\n"
                                 "    'rt_cam_ref': [ {2} ],\n"
                                 "    'extrinsics': [ {2} ],\n"
                                 "    'imagersize': [ {3}, {4} ],\n"
                                 "}}\n",
                                 count, Reals(camera.Parameters().head(kPinholeCount + count)),
                                 Reals(PoseParameters(rig.camera_from_rig[side])),
                                 camera.size.width, camera.size.height)});
  }
  return files;
}

LoadedRig ReadMrcal(const Stereo<Fields>& files) {
  LoadedRig loaded;
  Stereo<Pose> camera_from_reference;
  for (const int side : kSides) {
    const Fields& file = files[side];
    const int count = MrcalTermCount(file);
    const Eigen::VectorXd values = file.Numbers("intrinsics", kPinholeCount + count);
    const Eigen::VectorXd size = file.Numbers("imagersize", 2);
    loaded.rig.cameras[side] = PinholeCamera(file.AsSize("imagersize", size[0], size[1]), values[0],
                                             values[1], values[2], values[3]);
    SetOpenCvTerms(loaded, side, values.tail(count));

    camera_from_reference[side] = PoseFromParameters(MrcalPose(file));
  }
  loaded.rig.RightFromLeft() =
      camera_from_reference[kRight] * camera_from_reference[kLeft].Inverse();
  return loaded;
}

}  // namespace ghostboard
