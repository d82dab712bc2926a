#pragma once

#include "core/files/json.h"
#include "core/geometry/common_view.h"
#include "core/geometry/rig.h"
#include "core/solve/finding.h"

namespace ghostboard {

/// An object with `cameras` and, if they are two, `right_from_left`.
Json RigToJson(const Rig& rig);

/// Adds each parameter's standard deviation to such an object.
void AddSigmas(const Rig& rig, const Eigen::VectorXd& sigma, Json& json);

std::vector<Camera> CamerasFromJson(const JsonField& root);
Rig RigFromJson(const JsonField& root);
/// Just the poses, under `right_from_left` or else `cameras_from_rig`.
void AddPoses(const Rig& rig, Json& json);
Rig WithPosesFrom(const JsonField& field, std::vector<Camera> cameras);
ImageSize SizeFromJson(const JsonField& field);

/// Of the terms that the cameras use, in turn. Each must be positive.
Eigen::VectorXd LensSigmasFromJson(const JsonField& root, const std::vector<Camera>& cameras);
Json RegionToJson(const Region& region);
Region RegionFromJson(const JsonField& field);
Json FindingsToJson(const std::vector<Finding>& findings);

}  // namespace ghostboard
