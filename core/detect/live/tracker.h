#pragma once

#include <optional>

#include "core/detect/live/follower.h"

namespace ghostboard {

/// The target in one camera's frames. Once found, it is followed in small windows round its
/// predicted points. A frame in which that fails is searched, so none is lost to the tracking.
class Tracker {
 public:
  explicit Tracker(const Target& target) : target_(target) {}

  Detection Track(Pyramid& image, double time_s);

  /// How many frames have needed a search.
  [[nodiscard]] int Searches() const { return searches_; }

 private:
  struct Fix {
    PlateMap map;
    double time_s = 0;
  };

  bool Follow(Pyramid& image, double time_s);
  void Adopt(Pyramid& image, Detection found, double time_s);

  Target target_;
  std::optional<Follower> follower_;
  Detection detection_;
  std::optional<Fix> last_;
  std::optional<Fix> earlier_;
  int unsure_frames_ = 0;
  int searches_ = 0;
};

}  // namespace ghostboard
