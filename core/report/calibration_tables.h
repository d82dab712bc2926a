#pragma once

#include "core/base/text.h"
#include "core/solve/calibration.h"

// A calibration's figures as text, for the report and the terminal alike.
namespace ghostboard {

/// Each row is a figure's name and its value.
TextRows RigRows(const Calibration& calibration);
TextRows RigRows(const Rig& rig, const std::optional<Digest>& digest,
                 std::optional<double> stereo_angle_sigma_deg = std::nullopt);
TextRows FitRows(const Calibration& calibration);

/// These have a heading first. A sigma of 0 is left out.
TextRows CameraRows(const Rig& rig, const Eigen::VectorXd& sigma);
TextRows PoseRows(const Rig& rig, const Eigen::VectorXd& sigma);
TextRows PairRows(const Calibration& calibration);

}  // namespace ghostboard
