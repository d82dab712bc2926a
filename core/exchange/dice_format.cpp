#include <fmt/core.h>

#include "core/base/text.h"
#include "core/exchange/foreign_camera.h"
#include "core/exchange/formats.h"
#include "core/exchange/syntax.h"

namespace ghostboard {
namespace {

/// In OpenCV's order.
constexpr std::array kDiceTerms = {"K1", "K2", "P1", "P2", "K3", "K4", "K5",
                                   "K6", "S1", "S2", "S3", "S4", "T1", "T2"};

std::string DiceParameter(int depth, const std::string& name, const char* type,
                          const std::string& value) {
  return fmt::format("{:{}}<Parameter name=\"{}\" type=\"{}\" value=\"{}\" />\n", "", 2 * depth,
                     name, type, value);
}

/// "{ 1.0, 2.0 }", or with decimal commas "{ 1,0, 2,0 }".
Eigen::VectorXd DiceList(const Fields& fields, const std::string& place, int count) {
  std::string text = fields.Values(place).empty() ? "" : fields.Text(place);
  std::erase_if(text, [](char c) { return c == '{' || c == '}'; });
  std::vector<std::string_view> items = Split(text, ",");
  if (Count(items) != count) {
    items = Split(text, " ;");
    std::erase(items, "");
  }
  if (Count(items) != count)
    fields.Reject(place, fmt::format("is not a list of {} numbers", count));
  Eigen::VectorXd numbers(count);
  for (int i = 0; i < count; ++i) {
    if (items[i].ends_with(',')) items[i].remove_suffix(1);
    numbers[i] = fields.AsNumber(place, items[i]);
  }
  return numbers;
}

Pose DicePose(const Fields& fields, const std::string& camera) {
  const auto three = [&](const char* x, const char* y, const char* z) {
    return Vector3d(fields.NumberOrZero(camera + x), fields.NumberOrZero(camera + y),
                    fields.NumberOrZero(camera + z));
  };
  const Vector3d angles = three("ALPHA", "BETA", "GAMMA");
  const std::string place = camera + "rotation_3x3_matrix";
  if (!fields.Has(place)) return {RotationFromZyxDeg(angles), three("TX", "TY", "TZ")};
  if (!angles.isZero(0)) fields.Reject(place, "is given as well as angles", "Remove one of them.");
  Matrix3d matrix;
  for (int row = 0; row < 3; ++row)
    matrix.row(row) = DiceList(fields, fmt::format("{}/ROW {}", place, row), 3);
  return {fields.AsRotation(place, matrix), three("TX", "TY", "TZ")};
}

void ReadDiceLens(LoadedRig& loaded, int side, const Fields& fields, const std::string& camera) {
  Eigen::VectorXd terms(Count(kDiceTerms));
  for (int i = 0; i < Count(kDiceTerms); ++i)
    terms[i] = fields.NumberOrZero(camera + kDiceTerms[i]);
  if (terms.isZero(0)) return;
  const std::string place = camera + "LENS_DISTORTION_MODEL";
  const std::string model = fields.Text(place, "NO_LENS_DISTORTION");
  // Each model's factor is 1 + k1 r^a + k2 r^b + k3 r^c, whatever its name suggests.
  const auto by_powers = [&](const Vector3d& powers, const Vector3d& k) {
    loaded.rig.cameras[side].lens = LensModel::kBrown5;
    const auto distort = [&](const Vector2d& point) -> Vector2d {
      return point * (1 + k.dot(Eigen::pow(point.norm(), powers.array()).matrix()));
    };
    Approximate(loaded, side, distort, "DICe's " + model + " distortion");
  };

  Eigen::VectorXd unused = terms;
  unused[0] = unused[1] = unused[4] = 0;
  if (model == "OPENCV_LENS_DISTORTION") {
    return SetOpenCvTerms(loaded, side, terms);
  } else if (model == "K1R3_K2R5_K3R7") {
    SetOpenCvTerms(loaded, side, terms - unused);
  } else if (model == "K1R2_K2R4_K3R6") {
    by_powers({1, 3, 5}, {terms[0], terms[1], terms[4]});
  } else if (model == "K1R1_K2R2_K3R3") {
    by_powers({0, 1, 2}, {terms[0], terms[1], terms[4]});
  } else if (model == "VIC3D_LENS_DISTORTION") {
    by_powers({0, 1, 2}, {terms[0], terms[1], 0});
    unused[4] = terms[4];
  } else if (model == "NO_LENS_DISTORTION") {
    unused = terms;
  } else {
    fields.Reject(place, fmt::format("is '{}', which DICe does not read either", Excerpt(model)),
                  "For OpenCV's terms, write OPENCV_LENS_DISTORTION.");
  }
  if (unused.isZero(0)) return;
  loaded.findings.push_back(
      {FindingCode::kImported,
       fmt::format("The {} camera has distortion terms that DICe does not use under {}, so they "
                   "were left out here too.",
                   SideName(side), model)});
}

}  // namespace

// The form that Stereo-ALDIC and pyALDIC-3D read too: camera 0 at the origin, the rotation as a
// matrix, and no term left out for being zero. Only DICe reads a world that is elsewhere.
ExportedFiles WriteDice(const Rig& rig, const Pose& left_from_world) {
  std::string text = "<ParameterList>\n" +
                     DiceParameter(1, "xml_file_format", "string", "DICe_xml_camera_system_file") +
                     DiceParameter(1, "system_type_3D", "string", "OPENCV") +
                     DiceParameter(1, "extrinsics_relative_camera_to_camera", "bool", "true");
  for (const int side : kSides) {
    const Camera& camera = rig.cameras[side];
    const Pose pose = side == kLeft ? left_from_world : rig.RightFromLeft();
    const auto number = [&](const char* name, double value) {
      text += DiceParameter(2, name, "double", Real(value));
    };
    text += fmt::format("  <ParameterList name=\"CAMERA {}\">\n", side) +
            DiceParameter(2, "CAMERA_ID", "string", std::string(SideName(side)));
    number("CX", camera.cx);
    number("CY", camera.cy);
    number("FX", camera.fx);
    number("FY", camera.fy);
    number("FS", camera.skew);
    for (int i = 0; i < std::max(5, DistortionLength(camera.lens)); ++i)
      number(kDiceTerms[i], camera.distortion[i]);
    text += DiceParameter(2, "LENS_DISTORTION_MODEL", "string", "OPENCV_LENS_DISTORTION");
    number("TX", pose.translation.x());
    number("TY", pose.translation.y());
    number("TZ", pose.translation.z());
    text += "    <ParameterList name=\"rotation_3x3_matrix\">\n";
    for (int row = 0; row < 3; ++row) {
      text += DiceParameter(3, fmt::format("ROW {}", row), "string",
                            "{ " + Reals(pose.rotation.row(row)) + " }");
    }
    text += "    </ParameterList>\n" +
            DiceParameter(2, "IMAGE_HEIGHT_WIDTH", "string",
                          fmt::format("{{ {}, {} }}", camera.size.height, camera.size.width)) +
            "  </ParameterList>\n";
  }
  return {{"cal.xml", text + "</ParameterList>\n"}};
}

LoadedRig ReadDice(const Fields& fields) {
  // The root element may have a name of its own.
  const std::string first = fields.Places().empty() ? "" : fields.Places()[0];
  const std::string root = first + "/";
  LoadedRig loaded;
  Stereo<Pose> poses;
  for (const int side : kSides) {
    const std::string camera = fmt::format("{}CAMERA {}/", root, side);
    const Eigen::VectorXd size = DiceList(fields, camera + "IMAGE_HEIGHT_WIDTH", 2);
    loaded.rig.cameras[side] =
        PinholeCamera(fields.AsSize(camera + "IMAGE_HEIGHT_WIDTH", size[1], size[0]),
                      fields.Number(camera + "FX"), fields.Number(camera + "FY"),
                      fields.NumberOrZero(camera + "CX"), fields.NumberOrZero(camera + "CY"),
                      fields.NumberOrZero(camera + "FS"));
    ReadDiceLens(loaded, side, fields, camera);
    poses[side] = DicePose(fields, camera);
  }
  const std::string relative = ToLower(fields.Text(root + "extrinsics_relative_camera_to_camera"));
  loaded.rig.RightFromLeft() = relative == "true" || relative == "1"
                                   ? poses[kRight]
                                   : poses[kRight] * poses[kLeft].Inverse();
  if (fields.Has(root + "CAMERA 2")) {
    loaded.findings.push_back(
        {FindingCode::kImported, "The file has more than two cameras; 0 and 1 were read."});
  }
  if (fields.Has(root + "user_6_param_transform") ||
      fields.Has(root + "user_4x4_param_transform")) {
    loaded.findings.push_back(
        {FindingCode::kImported,
         "The user transform was left out: results are in camera 0's frame."});
  }
  return loaded;
}

}  // namespace ghostboard
