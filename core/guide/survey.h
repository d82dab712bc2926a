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
  explicit Survey(const Stereo<ImageSize>& sizes);

  /// `expected` has the pixels of the target's points, where its pose is known.
  void Add(const Sighting& sighting, const Verdict& verdict, const Stereo<View>& expected);
  /// The target stopped following this motion, where it was last seen.
  void AddContact(Motion motion);
  /// The last contacts were none: the operator had only stopped.
  void WithdrawContacts(int count);
  /// Where the target has been so far is all the room that there is.
  void EndSweep();
  /// For how long the target has been on the move, in all.
  [[nodiscard]] double MovingS() const { return moving_s_; }

  /// `specimen` is the centre of the first pair, in the left camera.
  [[nodiscard]] KnownBench Known(const GuideOptions& options, const Calibration& calibration,
                                 const Vector3d& specimen) const;
  [[nodiscard]] std::optional<Pose> LastPose(const Calibration& calibration) const;

 private:
  struct Glimpse {
    double time_s = 0;
    Stereo<Detection> detections;  ///< With just their anchors.
    Stereo<std::vector<Anchor>> anchors;
    double spacing_px = 0;
    Seeing seeing = Seeing::kGood;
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

  [[nodiscard]] bool IsNews(const Glimpse& glimpse) const;
  void Keep(Glimpse glimpse);
  void Tally(int side, const Detection& detection, const View& expected);
  void AddBlindSpots(Visibility& visibility) const;

  Stereo<ImageSize> sizes_;
  std::vector<Glimpse> glimpses_;
  std::optional<Glimpse> last_;  ///< Kept or not.
  std::vector<Contact> contacts_;
  Stereo<std::vector<Cell>> cells_;
  double moving_s_ = 0;
};

}  // namespace ghostboard
