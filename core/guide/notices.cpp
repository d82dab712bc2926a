#include "core/guide/notices.h"

#include <fmt/core.h>

#include "core/base/text.h"
#include "core/solve/view_graph.h"

namespace ghostboard {

std::string CapturedText(const GuideState& state, int added, const std::string& flaw) {
  const int last = state.pairs + added;
  return fmt::format(
      "{}{} captured{}", Capitalised(state.Noun()),
      added > 1 ? fmt::format("s {} and {}", last - 1, last) : fmt::format(" {}", last),
      flaw.empty() ? "" : ", although " + flaw + ".");
}

const Finding* NewChangeOfRig(const GuideState& state, const SolveAnswer& answer) {
  for (const FindingCode code : {FindingCode::kLensChanged, FindingCode::kRigBumped}) {
    const Finding* finding = answer.calibration ? FindingIn(*answer.calibration, code) : nullptr;
    if (finding != nullptr &&
        !(state.calibration && FindingIn(*state.calibration, code) != nullptr))
      return finding;
  }
  return nullptr;
}

std::string ProblemIn(const GuideState& state, const SolveAnswer& answer, bool pair_dropped,
                      std::optional<double> accuracy_um) {
  if (answer.outlook.limit_um && !state.outlook.limit_um) {
    return fmt::format(
        "This rig and target cannot reach {:g} µm: about {} µm is their limit. A larger target, "
        "more light or a smaller volume would help.",
        accuracy_um.value_or(0), Figures(*answer.outlook.limit_um, 2));
  }
  if (const Finding* change = NewChangeOfRig(state, answer)) return change->message;
  if (!answer.problem.empty() || !pair_dropped) return answer.problem;
  const DroppedPair& pair = answer.calibration->dropped_pairs.back();
  return fmt::format("{} {} does not count: {}.", Capitalised(state.Noun()), pair.name,
                     pair.reason);
}

std::string NoResultText(const GuideState& state, const std::vector<ObservedPair>& pairs) {
  const CameraSet untied = AllCameras(state.camera_count) & ~TiedCameras(SeersOf(pairs));
  if (pairs.empty() || untied.none() || state.camera_count <= 2)
    return fmt::format(
        "There is no result yet. Capture at least 2 {}s at different tilts, and better {}.",
        state.Noun(), kPlannedPairs);
  return fmt::format(
      "There is no result yet. Show the target to {} together with one of the others. Cameras that "
      "face each other need a two-sided ChArUco board, and its :thickness=.",
      CameraNames(untied));
}

}  // namespace ghostboard
