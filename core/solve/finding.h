#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ghostboard {

/// The table in finding.cpp gives each its name, its gravity and its place in a list.
enum class FindingCode {
  kNotConverged,
  kFewPairs,
  kLowTilt,
  kRepeatedView,
  kLowCoverage,
  kLensFolds,
  kIntrinsicsMismatch,
  kHighResidual,
  kLensChanged,
  kRigBumped,
  kNoPerspective,
  kScaleInDoubt,
  kUnitInDoubt,
  kLensInDoubt,
  kAngleInDoubt,
  kPartlyCovered,
  kSequenceOffset,
  kFramesPicked,
  kOddRecording,
  kPairDropped,
  kNoisyPair,
  kBlurredPair,
  kBowedTarget,
  kStretchedTarget,
  kCamerasSwapped,
  kCameraTurned,
  kUnpairedImages,
  kCamerasGuessed,
  kPairedByTime,
  kSkippedImages,
  kTargetNotFound,
  kTargetLayout,
  kImported,
  kTermsRefitted,
  kPoseCorrected,
  kCropped,
  kOriented,
  kEdited,
};

/// Something that the user should know about a calibration: what is wrong, and what to do.
struct Finding {
  FindingCode code;
  std::string message;
};

/// The code as it stands in files, such as "low-tilt".
std::string_view FindingName(FindingCode code);
std::optional<FindingCode> FindingFromName(std::string_view name);

/// Whether the finding is a reason not to trust the calibration.
bool IsWarning(const Finding& finding);
/// Whether it is a warning that more pairs would deal with.
bool WantsPairs(const Finding& finding);

/// Into the order in which they are shown, the warnings first. Those of one code keep theirs.
void SortFindings(std::vector<Finding>& findings);

}  // namespace ghostboard
