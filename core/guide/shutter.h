#pragma once

#include <deque>
#include <optional>
#include <string>

namespace ghostboard {

/// When a pair may be taken, and what is to be said and done once those on their way have reached
/// the disk.
class Shutter {
 public:
  /// What is known of a capture when it is made.
  struct Release {
    std::string flaw{};  ///< That it was taken in spite of.
    /// Why its pose was given up, if it holds only what was worth keeping from there.
    std::string parting_notice{};
    bool unasked = false;  ///< It was picked on the way to a ghost.
  };

  void OnFrame() { has_new_frame_ = true; }
  /// One that has not been captured.
  [[nodiscard]] bool HasNewFrame() const { return has_new_frame_; }

  /// Gives time to read the screen and move, before the same pose can be captured again.
  void Pause(double time_s) { paused_until_s_ = time_s + kPauseS; }
  [[nodiscard]] bool IsPaused(double time_s) const { return time_s < paused_until_s_; }
  /// For a key that asks for a frame. A flawed one has to be asked for twice.
  bool Refuses(bool is_flawed, double time_s);

  void Fire(Release release);
  /// Pairs are on their way that were not captured here.
  void Expect(Release release);
  /// Of the store that is ending. They end in the order in which they began.
  [[nodiscard]] Release Oldest() const { return IsStoring() ? storing_.front() : Release{}; }
  [[nodiscard]] bool IsStoring() const { return !storing_.empty(); }

  void UndoLater() { ++undos_pending_; }
  [[nodiscard]] bool HasUndos() const { return undos_pending_ > 0; }
  /// Returns how many pairs are now to be undone.
  int OnStoreEnded(bool stored);

 private:
  static constexpr double kPauseS = 2.5;

  bool has_new_frame_ = false;
  double paused_until_s_ = 0;
  std::optional<double> refused_at_s_;
  std::deque<Release> storing_;
  int undos_pending_ = 0;
};

}  // namespace ghostboard
