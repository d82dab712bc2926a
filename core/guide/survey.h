#pragma once

#include <vector>

#include "core/guide/guide_options.h"
#include "core/guide/quality_gate.h"
#include "core/plan/known_bench.h"

namespace ghostboard {

/// What every tracked frame has shown of the bench. It keeps pixels and not poses, so that what was
/// seen before there was a calibration counts too, and all of it moves with the estimate.
class Survey {
 public:
  explicit Survey(std::vector<ImageSize> sizes);

  /// `missing` has the points that should have been found, and were not.
  void Add(const Sighting& sighting, const Verdict& verdict, const PerCamera<View>& missing);
  /// A pair that another program has saved. Its images tell of the focus, which a preview does not.
  void AddPhotograph(const Sighting& sighting);
  /// The target stopped following this motion, where it was last seen.
  void AddContact(Motion motion);
  /// The last contacts were none: the operator had only stopped.
  void WithdrawContacts(int count);
  /// Where the target has been so far is all the room that there is.
  void EndSweep();
  /// Whether the target has moved enough for that.
  [[nodiscard]] bool HasSwept() const;
  /// How things looked no longer holds, as after a change of focus. Where the target went still
  /// does.
  void ForgetImages();

  /// `specimen` is the centre of the first pair, in the left camera.
  [[nodiscard]] KnownBench Known(const GuideOptions& options, const Calibration& calibration,
                                 const Vector3d& specimen) const;
  [[nodiscard]] std::optional<Pose> LastPose(const Calibration& calibration) const;
  /// How many times as quick as Travel's novice the operator has been.
  [[nodiscard]] double Pace(const Calibration& calibration) const;

 private:
  struct Glimpse {
    double time_s = 0;
    std::vector<Detection> detections;  ///< With just their anchors.
    PerCamera<std::vector<Anchor>> anchors{};
    double spacing_px = 0;
    std::optional<Seeing> seeing{};  ///< Empty once it is forgotten.
    bool swept = false;

    [[nodiscard]] std::optional<Pose> PoseIn(const Calibration& calibration) const;
  };
  struct Contact {
    Glimpse at;
    Motion motion;
  };
  /// How often a point was found in a cell of an image, and how often one was missed.
  struct Cell {
    int found = 0;
    int missed = 0;
  };

  [[nodiscard]] Glimpse GlimpseOf(const Sighting& sighting, std::optional<Seeing> seeing) const;
  [[nodiscard]] bool HasMoved(const Glimpse& glimpse) const;
  void Keep(Glimpse glimpse);
  void Tally(int side, const Detection& detection, const View& missing);
  void AddBlindSpots(Visibility& visibility) const;

  std::vector<ImageSize> sizes_;
  std::vector<Glimpse> glimpses_;
  std::optional<Glimpse> last_;  ///< Kept or not.
  std::vector<Contact> contacts_;
  std::vector<std::vector<Cell>> cells_;
  int moves_ = 0;
};

}  // namespace ghostboard
