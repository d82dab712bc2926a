#pragma once

#include <map>

#include "core/guide/sighting.h"
#include "core/pairing/folder_watch.h"

namespace ghostboard {

/// A pair of the target that another program has saved.
struct SavedPair {
  PairOrigin origin;
  PerCamera<cv::Mat> images;
  Sighting sighting;  ///< With precise detections.
  std::size_t fingerprint = 0;
  bool is_fresh = false;  ///< It came while the folder was being watched.
};

/// The same for the same grey pixels, in whatever file. It is not to be stored.
std::size_t Fingerprint(const PerCamera<cv::Mat>& images);

/// Finds the pairs of the target in a watched folder, and passes over all else.
class SavedPairs {
 public:
  SavedPairs(const Path& folder, const Target& target, std::optional<std::vector<ImageSize>> sizes)
      : watch_(folder), target_(target), sizes_(std::move(sizes)) {}

  /// Lists the folder again, and returns all pairs that it now holds. Throws InputError.
  const std::set<PairOrigin>& Poll();
  /// That pair needs no look.
  void PassOver(const PairOrigin& origin) { examined_.insert(origin); }
  /// It is to be examined again, after ever longer whiles and for as long as it is in the folder.
  /// Returns how often it has been put back.
  int PutBack(const PairOrigin& origin);

  struct Examined {
    std::optional<SavedPair> pair;
    std::string news;  ///< Why there is none, if the user should know.
  };
  /// Looks at one more pair, the likeliest. Empty if none is waiting. A pair that cannot be opened
  /// or decoded is put back: on Windows, its writer may keep others out until it closes the file.
  std::optional<Examined> ExamineNext();

 private:
  /// Pairs whose names differ only in their numbers.
  struct Series {
    int with_target = 0;
    int without = 0;

    /// It seems to be a test's images, and no calibration's.
    [[nodiscard]] bool IsBarren() const {
      constexpr int kFewestMisses = 3;
      return with_target == 0 && without >= kFewestMisses;
    }
  };

  struct Choice {
    PairOrigin origin;
    bool in_a_hurry =
        false;  ///< It gets the precise search only if the quick one finds the target.
  };

  Series& SeriesOf(const PairOrigin& origin);
  [[nodiscard]] bool IsDue(const PairOrigin& origin) const;
  std::optional<Choice> ChooseNext();
  Examined Examine(const PairOrigin& origin, bool in_a_hurry);

  FolderWatch watch_;
  Target target_;
  std::optional<std::vector<ImageSize>> sizes_;
  FolderWatch::Listing listing_;
  std::optional<std::set<PairOrigin>> at_first_;  ///< What the first listing held.
  std::set<PairOrigin> examined_;
  struct Retry {
    int failures = 0;
    double at_s = 0;
  };
  std::map<PairOrigin, Retry> retries_;
  std::map<std::string, Series> series_;
};

}  // namespace ghostboard
