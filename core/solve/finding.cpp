#include "core/solve/finding.h"

#include <array>
#include <utility>

namespace ghostboard {
namespace {

constexpr auto kNames = std::to_array<std::pair<FindingCode, std::string_view>>({
    {FindingCode::kFewPairs, "few-pairs"},
    {FindingCode::kLowTilt, "low-tilt"},
    {FindingCode::kRepeatedView, "repeated-view"},
    {FindingCode::kLowCoverage, "low-coverage"},
    {FindingCode::kLensFolds, "lens-folds"},
    {FindingCode::kIntrinsicsMismatch, "intrinsics-mismatch"},
    {FindingCode::kHighResidual, "high-residual"},
    {FindingCode::kLensChanged, "lens-changed"},
    {FindingCode::kRigBumped, "rig-bumped"},
    {FindingCode::kSequenceOffset, "sequence-offset"},
    {FindingCode::kPairDropped, "pair-dropped"},
    {FindingCode::kNoisyPair, "noisy-pair"},
    {FindingCode::kBlurredPair, "blurred-pair"},
    {FindingCode::kBowedTarget, "bowed-target"},
    {FindingCode::kCamerasSwapped, "cameras-swapped"},
    {FindingCode::kCameraTurned, "camera-turned"},
    {FindingCode::kUnpairedImages, "unpaired-images"},
    {FindingCode::kSkippedImages, "skipped-images"},
    {FindingCode::kTargetNotFound, "target-not-found"},
    {FindingCode::kTargetLayout, "target-layout"},
    {FindingCode::kImported, "imported"},
    {FindingCode::kTermsRefitted, "terms-refitted"},
    {FindingCode::kPoseCorrected, "pose-corrected"},
});

}  // namespace

std::string_view FindingName(FindingCode code) {
  for (const auto& [known, name] : kNames) {
    if (known == code) return name;
  }
  return {};
}

std::optional<FindingCode> FindingFromName(std::string_view name) {
  for (const auto& [code, known] : kNames) {
    if (known == name) return code;
  }
  return std::nullopt;
}

}  // namespace ghostboard
