#include "core/result/rig_json.h"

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
  Camera camera{.size = SizeFromJson(field["image_size"]),
                .lens = LensFromJson(field, terms.size()),
                .fx = field["fx"].Positive(),
                .fy = field["fy"].Positive(),
                .cx = field["cx"].Number(),
                .cy = field["cy"].Number()};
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

Json RigToJson(const Rig& rig) {
  Json json;
  for (const int side : rig.Sides()) {
    const Camera& camera = rig.cameras[side];
    Json entry = {{"image_size", {camera.size.width, camera.size.height}},
                  {"lens", LensName(camera.lens)}};
    AddIntrinsics(camera.lens, camera.Parameters(), entry);
    if (camera.skew != 0) entry["skew"] = camera.skew;
    entry["camera_from_rig"] = PoseJson(rig.camera_from_rig[side]);
    json["cameras"].push_back(std::move(entry));
  }
  if (rig.CameraCount() == 2) json["right_from_left"] = PoseJson(rig.RightFromLeft());
  return json;
}

void AddSigmas(const Rig& rig, const Eigen::VectorXd& sigma, Json& json) {
  for (const int side : rig.Sides()) {
    AddIntrinsics(rig.cameras[side].lens,
                  sigma.segment<kIntrinsicCount>(IntrinsicsOffset(rig, side)),
                  json["cameras"][side]["sigma"]);
    if (side == 0) continue;
    Json& pose =
        rig.CameraCount() == 2 ? json["right_from_left"] : json["cameras"][side]["camera_from_rig"];
    pose["rotation_sigma"] = JsonList(sigma.segment<3>(PoseOffset(side)));
    pose["translation_sigma_mm"] = JsonList(sigma.segment<3>(PoseOffset(side) + 3));
  }
}

ImageSize SizeFromJson(const JsonField& field) {
  const std::vector<JsonField> size = field.Items(2);
  return {size[0].Integer(2, kLongestPx), size[1].Integer(2, kLongestPx)};
}

Eigen::VectorXd LensSigmasFromJson(const JsonField& root, const std::vector<Camera>& cameras) {
  std::vector<double> sigmas;
  for (const int side : Sides(Count(cameras))) {
    const JsonField sigma = root["cameras"].Items(Count(cameras))[side]["sigma"];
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
  return {.size = SizeFromJson(field["size"]),
          .x = corner[0].Integer(0, kLongestPx),
          .y = corner[1].Integer(0, kLongestPx)};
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

std::vector<Camera> CamerasFromJson(const JsonField& root) {
  const std::vector<JsonField> entries = root["cameras"].Items();
  if (entries.empty() || Count(entries) > kMostCameras)
    root["cameras"].Reject(fmt::format("a list of 1 to {} cameras", kMostCameras));
  std::vector<Camera> cameras(entries.size());
  std::ranges::transform(entries, cameras.begin(), CameraFromJson);
  return cameras;
}

Rig RigFromJson(const JsonField& root) {
  Rig rig(CamerasFromJson(root));
  if (rig.CameraCount() == 2) return {rig.cameras, root["right_from_left"].AsPose()};
  const std::vector<JsonField> entries = root["cameras"].Items();
  for (const int side : rig.Sides().subspan(1))
    rig.camera_from_rig[side] = entries[side]["camera_from_rig"].AsPose();
  if (const std::optional<JsonField> first = entries[0].Find("camera_from_rig");
      first && !PoseParameters(first->AsPose()).isZero(1e-12))
    first->Reject("zero, since the rig's frame is camera 0's");
  return rig;
}

void AddPoses(const Rig& rig, Json& json) {
  if (rig.CameraCount() == 2) {
    json["right_from_left"] = PoseJson(rig.RightFromLeft());
    return;
  }
  for (const int side : rig.Sides())
    json["cameras_from_rig"].push_back(PoseJson(rig.camera_from_rig[side]));
}

Rig WithPosesFrom(const JsonField& field, std::vector<Camera> cameras) {
  if (cameras.size() == 2) return {std::move(cameras), field["right_from_left"].AsPose()};
  Rig rig(std::move(cameras));
  const std::vector<JsonField> poses = field["cameras_from_rig"].Items(rig.CameraCount());
  for (const int side : rig.Sides().subspan(1)) rig.camera_from_rig[side] = poses[side].AsPose();
  return rig;
}

}  // namespace ghostboard
