#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <opencv2/core/mat.hpp>

#include <functional>

#include "core/base/error.h"
#include "core/files/new_folders.h"
#include "core/geometry/shape_error.h"
#include "core/sim/true_rig.h"
#include "core/sim/virtual_camera.h"
#include "core/sim/virtual_points.h"
#include "core/solve/assessment.h"
#include "core/solve/calibrate.h"

namespace ghostboard {

using testing::AllOf;
using testing::HasSubstr;

using Scratch = TemporaryFolder;

/// The message of the InputError that the call throws, or "no error".
std::string ErrorOf(const std::function<void()>& call);

/// The messages of all findings with that code, joined.
std::string FindingText(const std::vector<Finding>& findings, FindingCode code);

/// A strongly distorting camera with every term of its model in use.
Camera DistortingCamera(LensModel lens);

/// A small rig that renders quickly.
RigPreset SmallRig();

Observations RandomObservations(const RigPreset& preset, int pairs, double noise_px,
                                std::uint64_t seed);

/// The rig "lab" with these flaws, as `--flaws` names them.
TrueRig LabRig(std::string_view flaws, std::uint64_t seed);
/// Random poses of it, at a noise of 0.02 px.
Observations LabObservations(const TrueRig& truth, int pairs, std::uint64_t seed);

/// A file of tests/stored, which keep each released format readable. They are never regenerated.
Path StoredFile(const std::string& name);

std::vector<Stereo<cv::Mat>> Photographs(const RigPreset& preset, const std::vector<Pose>& poses,
                                         const ImagingOptions& imaging = {});

/// A speckled plate after each of these motions, which are in its own frame.
std::vector<Stereo<cv::Mat>> SpecimenPhotographs(const RigPreset& preset,
                                                 const std::vector<Pose>& motions,
                                                 const ImagingOptions& imaging = {});

template <typename Value>
PerCamera<Value> AsCameras(const Stereo<Value>& both) {
  return {both[kLeft], both[kRight]};
}

/// As 0001_0.png, 0001_1.png and so on.
void WritePairs(const Path& folder, const std::vector<Stereo<cv::Mat>>& pairs);

/// The most that two rigs disagree on the pixel of a point that the first one sees.
double WorstDifferencePx(const Rig& rig, const Rig& other);

/// The RMS distance of a view's points from the truth, under the best turn of the target.
double ViewError(const View& view, const Camera& camera, const Target& target,
                 const Pose& camera_from_target);

/// The 13 pairs of Debian's opencv-doc.
std::vector<Stereo<Path>> OpenCvPairs();

/// A folder of the real photographs beside the checkout. They are not part of the project.
Path SharedData(const std::string& name);

}  // namespace ghostboard

#define SKIP_WITHOUT(folder) \
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << "Skipped, because there is no " << (folder)
