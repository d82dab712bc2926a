#include <fmt/core.h>

#include "core/base/text.h"
#include "core/exchange/foreign_camera.h"
#include "core/exchange/formats.h"
#include "core/exchange/syntax.h"

namespace ghostboard {
namespace {

/// The newer layout. No such file has been seen, so anything beyond what DICe reads is refused.
Vector3d RadialTermsOf(const Fields& fields, const std::string& place) {
  const auto refuse = [&] {
    fields.Reject(place, "has more than three radial terms, in an order that is not published",
                  "Calibrate in VIC-3D with radial distortion up to order 3 alone.");
  };
  for (const std::string& attribute : fields.Places()) {
    const std::string name = ToLower(attribute.substr(std::min(place.size(), attribute.size())));
    const bool other_kind =
        name.find("tang") != std::string::npos || name.find("prism") != std::string::npos;
    if (attribute.starts_with(place) && other_kind && fields.Number(attribute) != 0) refuse();
  }
  const Eigen::VectorXd terms = fields.Numbers(place);
  Vector3d radial = Vector3d::Zero();
  for (int i = 0; i < terms.size(); ++i) {
    if (i < 3)
      radial[i] = terms[i];
    else if (terms[i] != 0)
      refuse();
  }
  return radial;
}

/// It is stored only with an area of interest.
ImageSize VicImageSize(const Fields& fields) {
  for (const std::string& place : fields.Places()) {
    if (!place.ends_with("polygonmask") || !fields.Has(place + "/@width")) continue;
    return fields.AsSize(place, fields.AsNumber(place, fields.Text(place + "/@width")),
                         fields.AsNumber(place, fields.Text(place + "/@height")));
  }
  return {};
}

}  // namespace

// As in real projects, the rig's frame is turned halfway between the cameras, with y up and z
// towards the operator. DICe reads by line and by position, so each camera is on one line.
ExportedFiles WriteVic3d(const Rig& rig) {
  const Matrix3d flip = Vector3d(1, -1, -1).asDiagonal();
  const Matrix3d left_from_rig =
      RotationFromVector(-RotationVector(rig.RightFromLeft().rotation) / 2) * flip;
  const Pose pose_in_left{left_from_rig, rig.Position(kRight) / 2};
  std::string text =
      "<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>\n<!DOCTYPE vpml>\n"
      "<!-- From Ghostboard. Never loaded by VIC-3D: measure a known length before you rely on it. "
      "-->\n"
      "<project dir=\".\">\n <calibration lri=\"calibration\">\n";
  for (const int side : kSides) {
    const Camera& camera = rig.cameras[side];
    const Pose pose = rig.camera_from_rig[side] * pose_in_left;
    const Eigen::Vector<double, 8> lens(camera.cx, camera.cy, camera.fx, camera.fy, camera.skew,
                                        camera.distortion[0], camera.distortion[1],
                                        camera.distortion[4]);
    text += fmt::format("  <camera id=\"{}\">{}<orientation>{} {}</orientation>\n  </camera>\n",
                        side, Reals(lens, " "), Reals(ZyxDeg(pose.rotation), " "),
                        Reals(pose.translation, " "));
  }
  text += " </calibration>\n";
  if (const ImageSize size = rig.cameras[kLeft].size;
      size.IsKnown() && size == rig.cameras[kRight].size) {
    text += fmt::format(
        " <projectaois lri=\"projectaois\">\n  <aoinode lri=\"aoinode\">\n"
        "   <polygonmask width=\"{}\" height=\"{}\" lri=\"polygonmask\">\n   </polygonmask>\n"
        "  </aoinode>\n </projectaois>\n",
        size.width, size.height);
  }
  return {{"project.xml", text + "</project>\n"}};
}

LoadedRig ReadVic3d(const Fields& fields) {
  const std::string root = fields.Has("calibration") ? "calibration/" : "project/calibration/";
  LoadedRig loaded;
  Stereo<Pose> camera_from_rig;
  for (const int side : kSides) {
    const std::string camera = root + std::to_string(side);
    const bool newer = fields.Has(camera + "/intrinsics");
    const Eigen::VectorXd values =
        newer ? fields.Numbers(camera + "/intrinsics", 5) : fields.Numbers(camera, 8);
    const Vector3d k = newer ? RadialTermsOf(fields, camera + "/distortion") : values.tail<3>();
    loaded.rig.cameras[side] =
        PinholeCamera(VicImageSize(fields), values[2], values[3], values[0], values[1], values[4]);
    SetOpenCvTerms(loaded, side, Eigen::Vector<double, 5>(k[0], k[1], 0, 0, k[2]));
    const Eigen::VectorXd pose = fields.Numbers(camera + "/orientation", 6);
    camera_from_rig[side] = {RotationFromZyxDeg(pose.head<3>()), pose.tail<3>()};
    if (newer && side == kLeft) {
      loaded.findings.push_back(
          {FindingCode::kImported,
           "This layout of VIC-3D's is not published, and was read as DICe reads it. Check the "
           "result with ghostboard verify."});
    }
  }
  loaded.rig.RightFromLeft() = camera_from_rig[kRight] * camera_from_rig[kLeft].Inverse();
  if (fields.Has(root + "2")) {
    loaded.findings.push_back(
        {FindingCode::kImported, "The project has more than two cameras; 0 and 1 were read."});
  }
  return loaded;
}

}  // namespace ghostboard
