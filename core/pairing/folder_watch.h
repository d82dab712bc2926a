#pragma once

#include <map>
#include <set>
#include <vector>

#include "core/workspace/pair_origin.h"

namespace ghostboard {

/// Pairs names as acquisition programs give them, such as "Cal-0003_0.tif" and "Cal-0003_1.tif",
/// each series by itself. Any others are paired as for calibrating. All pairs are complete.
std::vector<Stereo<std::string>> PairSavedNames(const std::vector<std::string>& names);

/// What the names of one recording have in common.
std::string SeriesOfName(const std::string& name);

/// Lists the pairs in a folder that another program writes to. It only ever reads, and asks afresh
/// each time, because a network share gives no notice of changes.
class FolderWatch {
 public:
  static constexpr int kMostImages = 200'000;

  explicit FolderWatch(Path folder) : folder_(std::move(folder)) {}

  struct Listing {
    std::set<PairOrigin> present;
    /// Those whose files are as they were the last time, in the order of their names.
    std::vector<PairOrigin> settled;
  };
  /// Throws InputError if the folder cannot be read.
  Listing Poll();

 private:
  Path folder_;
  std::vector<std::string> names_;
  std::vector<Stereo<std::string>> pairs_;
  std::set<PairOrigin> last_;
};

}  // namespace ghostboard
