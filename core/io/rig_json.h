#pragma once

#include "core/geometry/common_view.h"
#include "core/geometry/stereo_rig.h"
#include "core/io/json.h"
#include "core/solve/finding.h"

namespace ghostboard {

/// An object with `cameras` and `right_from_left`.
Json RigToJson(const StereoRig& rig);

/// Adds each parameter's standard deviation to such an object.
void AddSigmas(const StereoRig& rig, const RigVector& sigma, Json& json);

Stereo<Camera> CamerasFromJson(const JsonField& root);
StereoRig RigFromJson(const JsonField& root);
ImageSize SizeFromJson(const JsonField& field);

/// Of the terms that the cameras use, in turn. Each must be positive.
Eigen::VectorXd LensSigmasFromJson(const JsonField& root, const Stereo<Camera>& cameras);
Json RegionToJson(const Region& region);
Region RegionFromJson(const JsonField& field);
Json FindingsToJson(const std::vector<Finding>& findings);

}  // namespace ghostboard
