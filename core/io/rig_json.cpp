#include "core/io/rig_json.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/numbers.h"

namespace ghostboard {
namespace {

constexpr int kLongestPx = 1'000'000;

void AddIntrinsics(LensModel lens, const Intrinsics& values, Json& json) {
  for (int index = 0; index < kPinholeCount; ++index)
    json[std::string(IntrinsicName(lens, index))] = values[index];
  json["distortion"] = JsonList(values.segment(kPinholeCount, DistortionLength(lens)));
}

LensModel LensFromJson(const JsonField& camera, Eigen::Index term_count) {
  const std::optional<JsonField> name = camera.Find("lens");
  if (!name)
    return term_count <= 4   ? LensModel::kBrown4
           : term_count == 5 ? LensModel::kBrown5
                             : LensModel::kRational;
  const std::optional<LensModel> lens = LensFromName(name->Text());
  if (!lens) name->Reject("one of " + LensNames());
  return *lens;
}

Camera CameraFromJson(const JsonField& field) {
  const JsonField distortion = field["distortion"];
  const Eigen::VectorXd terms = distortion.Numbers();
  Camera camera{SizeFromJson(field["image_size"]),
                LensFromJson(field, terms.size()),
                field["fx"].Positive(),
                field["fy"].Positive(),
                field["cx"].Number(),
                field["cy"].Number(),
                {}};
  if (const std::optional<JsonField> skew = field.Find("skew")) camera.skew = skew->Number();
  const std::span<const int> used = UsedIntrinsics(camera.lens);
  for (int index = 0; index < terms.size(); ++index) {
    if (std::ranges::binary_search(used, kPinholeCount + index)) {
      camera.distortion[index] = terms[index];
    } else if (terms[index] != 0) {
      distortion.Reject(fmt::format("zero in place {}, which the {} model does not use", index + 1,
                                    LensName(camera.lens)));
    }
  }
  return camera;
}

}  // namespace

Json RigToJson(const StereoRig& rig) {
  Json json;
  for (const int side : kSides) {
    const Camera& camera = rig.cameras[side];
    Json entry = {{"image_size", {camera.size.width, camera.size.height}},
                  {"lens", LensName(camera.lens)}};
    AddIntrinsics(camera.lens, camera.Parameters(), entry);
    if (camera.skew != 0) entry["skew"] = camera.skew;
    entry["camera_from_rig"] = PoseJson(rig.CameraFromLeft(side));
    json["cameras"].push_back(std::move(entry));
  }
  json["right_from_left"] = PoseJson(rig.right_from_left);
  return json;
}

void AddSigmas(const StereoRig& rig, const RigVector& sigma, Json& json) {
  for (const int side : kSides) {
    AddIntrinsics(rig.cameras[side].lens, sigma.segment<kIntrinsicCount>(IntrinsicsOffset(side)),
                  json["cameras"][side]["sigma"]);
  }
  json["right_from_left"]["rotation_sigma"] = JsonList(sigma.head<3>());
  json["right_from_left"]["translation_sigma_mm"] = JsonList(sigma.segment<3>(3));
}

ImageSize SizeFromJson(const JsonField& field) {
  const std::vector<JsonField> size = field.Items(2);
  return {size[0].Integer(2, kLongestPx), size[1].Integer(2, kLongestPx)};
}

Eigen::VectorXd LensSigmasFromJson(const JsonField& root, const Stereo<Camera>& cameras) {
  std::vector<double> sigmas;
  for (const int side : kSides) {
    const JsonField sigma = root["cameras"].Items(2)[side]["sigma"];
    const LensModel lens = cameras[side].lens;
    for (const int index : UsedIntrinsics(lens)) {
      sigmas.push_back((index < kPinholeCount ? sigma[std::string(IntrinsicName(lens, index))]
                                              : sigma["distortion"].Items(
                                                    DistortionLength(lens))[index - kPinholeCount])
                           .Positive());
    }
  }
  return Eigen::Map<Eigen::VectorXd>(sigmas.data(), Count(sigmas));
}

Json RegionToJson(const Region& region) {
  return {{"size", {region.size.width, region.size.height}}, {"corner", {region.x, region.y}}};
}

Region RegionFromJson(const JsonField& field) {
  const std::vector<JsonField> corner = field["corner"].Items(2);
  return {SizeFromJson(field["size"]), corner[0].Integer(0, kLongestPx),
          corner[1].Integer(0, kLongestPx)};
}

Json FindingsToJson(const std::vector<Finding>& findings) {
  Json json = Json::array();
  for (const Finding& finding : findings) {
    json.push_back({{"code", FindingName(finding.code)},
                    {"warning", IsWarning(finding)},
                    {"message", finding.message}});
  }
  return json;
}

Stereo<Camera> CamerasFromJson(const JsonField& root) {
  const std::vector<JsonField> cameras = root["cameras"].Items(2);
  return {CameraFromJson(cameras[kLeft]), CameraFromJson(cameras[kRight])};
}

StereoRig RigFromJson(const JsonField& root) {
  return {CamerasFromJson(root), root["right_from_left"].AsPose()};
}

}  // namespace ghostboard
