#include "core/solve/finding.h"

#include <algorithm>
#include <array>

namespace ghostboard {
namespace {

enum class Gravity {
  kNote,        ///< Worth knowing, and allowed for.
  kWarning,     ///< The result should not be trusted until it is dealt with.
  kWantsPairs,  ///< A warning that more pairs would deal with.
};

struct FindingFacts {
  FindingCode code;
  std::string_view name;
  Gravity gravity = Gravity::kNote;
};

/// In the order in which findings are shown.
constexpr auto kFindings = std::to_array<FindingFacts>({
    {FindingCode::kNotConverged, "not-converged", Gravity::kWarning},
    {FindingCode::kFewPairs, "few-pairs", Gravity::kWantsPairs},
    {FindingCode::kLowTilt, "low-tilt", Gravity::kWantsPairs},
    {FindingCode::kRepeatedView, "repeated-view", Gravity::kWantsPairs},
    {FindingCode::kLowCoverage, "low-coverage", Gravity::kWantsPairs},
    {FindingCode::kLensFolds, "lens-folds", Gravity::kWarning},
    {FindingCode::kIntrinsicsMismatch, "intrinsics-mismatch", Gravity::kWarning},
    {FindingCode::kHighResidual, "high-residual", Gravity::kWarning},
    {FindingCode::kLensChanged, "lens-changed", Gravity::kWarning},
    {FindingCode::kRigBumped, "rig-bumped", Gravity::kWarning},
    {FindingCode::kNoPerspective, "no-perspective", Gravity::kWarning},
    {FindingCode::kScaleInDoubt, "scale-in-doubt", Gravity::kWarning},
    {FindingCode::kUnitInDoubt, "unit-in-doubt", Gravity::kWarning},
    {FindingCode::kLensInDoubt, "lens-in-doubt", Gravity::kWarning},
    {FindingCode::kAngleInDoubt, "angle-in-doubt", Gravity::kWarning},
    {FindingCode::kPartlyCovered, "partly-covered"},
    {FindingCode::kSequenceOffset, "sequence-offset"},
    {FindingCode::kFramesPicked, "frames-picked"},
    {FindingCode::kOddRecording, "odd-recording"},
    {FindingCode::kPairDropped, "pair-dropped"},
    {FindingCode::kNoisyPair, "noisy-pair"},
    {FindingCode::kBlurredPair, "blurred-pair"},
    {FindingCode::kBowedTarget, "bowed-target"},
    {FindingCode::kStretchedTarget, "stretched-target"},
    {FindingCode::kCamerasSwapped, "cameras-swapped"},
    {FindingCode::kCameraTurned, "camera-turned"},
    {FindingCode::kUnpairedImages, "unpaired-images"},
    {FindingCode::kCamerasGuessed, "cameras-guessed"},
    {FindingCode::kPairedByTime, "paired-by-time"},
    {FindingCode::kSkippedImages, "skipped-images"},
    {FindingCode::kTargetNotFound, "target-not-found"},
    {FindingCode::kTargetLayout, "target-layout"},
    {FindingCode::kImported, "imported"},
    {FindingCode::kTermsRefitted, "terms-refitted"},
    {FindingCode::kPoseCorrected, "pose-corrected"},
    {FindingCode::kCropped, "cropped"},
    {FindingCode::kOriented, "oriented"},
    {FindingCode::kEdited, "edited"},
});

const FindingFacts& FactsOfCode(FindingCode code) {
  return *std::ranges::find(kFindings, code, &FindingFacts::code);
}

}  // namespace

std::string_view FindingName(FindingCode code) { return FactsOfCode(code).name; }

std::optional<FindingCode> FindingFromName(std::string_view name) {
  const auto* const facts = std::ranges::find(kFindings, name, &FindingFacts::name);
  return facts == kFindings.end() ? std::nullopt : std::optional(facts->code);
}

bool IsWarning(const Finding& finding) {
  return FactsOfCode(finding.code).gravity != Gravity::kNote;
}

void SortFindings(std::vector<Finding>& findings) {
  std::ranges::stable_sort(findings, {}, [](const Finding& finding) {
    return &FactsOfCode(finding.code) - kFindings.data();
  });
}

bool WantsPairs(const Finding& finding) {
  return FactsOfCode(finding.code).gravity == Gravity::kWantsPairs;
}

}  // namespace ghostboard
