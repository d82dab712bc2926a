#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/guide/cue.h"
#include "core/guide/quality_gate.h"
#include "core/guide/stop_rule.h"

namespace ghostboard {

/// A target that is in place may stray this far, in tolerances, before it counts as out of place.
inline constexpr double kStillInPlace = 1.3;

enum class Stage {
  kFree,     ///< No ghost yet: the operator is prompted for differently tilted pairs.
  kAlign,    ///< The operator brings the target to the ghost.
  kStoring,  ///< A pair is on its way to the disk.
  kSolving,
  kDone,
};

/// A line for the operator about something that just happened.
struct Notice {
  int serial = 0;  ///< Tells a new notice from the last.
  std::string text;
  bool is_problem = false;
};

/// All that the screen shows besides the images.
struct GuideState {
  Stage stage = Stage::kFree;
  Cue cue;
  /// All the motions that lead to the ghost, the largest first.
  std::vector<Cue> moves;
  Standing standing = Standing::kBehindCameras;
  std::optional<Region> region;
  Target target;  ///< With what has been read of it from the images so far.
  int camera_count = 2;
  CameraSet cameras;  ///< Those that have to see the next pair.
  PerCamera<View> views;
  Verdict verdict;  ///< On the frames that they are from.
  /// What it means, while the views do not agree with the calibration.
  std::string disturbance;

  /// The latest result. While a newer one is worked out, it may lack the last pair.
  std::shared_ptr<const Calibration> calibration;
  bool saved = false;
  std::optional<Pose> ghost;  ///< left_from_target, from the current pairs or not at all.
  std::optional<Pose> live;
  /// The worst alignment error, in tolerances: 1 or less is aligned. Empty if there is no goal.
  std::optional<double> misalignment;
  /// All the errors together, likewise. It falls with every right move.
  std::optional<double> distance;
  /// While the operator is stuck, the seconds until an easier pose is given unasked. Infinite if it
  /// has to be asked for.
  std::optional<double> easier_in_s;
  double hold = 0;  ///< From 0 to 1, at which the pair is captured.

  int pairs = 0;           ///< On the disk.
  int contacts = 0;        ///< How often the target seems to have met something.
  int poses_given_up = 0;  ///< For that reason, or for want of a good image.
  Outlook outlook;
  /// After 1, 2, ... pairs; 0 where there was no result.
  std::vector<double> shape_errors_um;
  Notice notice;
  std::string problem;  ///< Why the last solve gave no result or no ghost, if it said.

  [[nodiscard]] std::string Words() const { return CueWords(cue.kind, cameras, camera_count); }
  [[nodiscard]] std::string Noun() const { return std::string(PairNoun(camera_count)); }
  /// Whether that camera is known to look at the specimen from the other side than camera 0.
  [[nodiscard]] bool IsBehind(int side) const {
    constexpr double kWellBeyondSquare = -0.12;  // The cosine of 97° between the optical axes.
    return camera_count > 2 && calibration &&
           calibration->rig.camera_from_rig[side].rotation(2, 2) < kWellBeyondSquare;
  }
  [[nodiscard]] bool HasResult() const { return IsResult(calibration.get()); }
  [[nodiscard]] bool IsBusy() const { return stage == Stage::kStoring || stage == Stage::kSolving; }
};

}  // namespace ghostboard
