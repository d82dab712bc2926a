#pragma once

#include <opencv2/core/mat.hpp>

#include <map>
#include <string>
#include <vector>

#include "core/files/files.h"
#include "core/geometry/image_shift.h"
#include "core/solve/calibration.h"
#include "core/workspace/pair_origin.h"

namespace ghostboard {

inline constexpr const char* kPairsFolder = "pairs";
inline constexpr const char* kTruthFile = "truth.json";  ///< A virtual rig writes it.

/// What has to be the same for pairs to belong in one workspace.
struct WorkspaceIdentity {
  Target target;
  std::vector<ImageSize> image_sizes;
  std::string virtual_rig;           ///< Its name; empty for real cameras.
  PerCamera<std::string> cameras{};  ///< Their models and serial numbers, where they tell them.
  PerCamera<std::string> sensors{};  ///< Their offsets, binning and flips, as text.
  /// The motors' positions for its pairs, to be set again. It is noted later.
  PerCamera<std::optional<int>> focus{};
  /// Where its first pair came from, if another program saved it. It may change.
  Path watched_folder{};
};

bool IsWorkspace(const Path& folder);
/// Whether it is a workspace's description or a file of its pairs. Its result can be made again.
bool IsWorkspaceRecord(const Path& file);
/// Throws InputError if images written to `output` would be taken for new pairs of that workspace.
void RequireUnwatched(const Path& output, const Path& workspace);
/// Throws InputError if the folder is no workspace.
WorkspaceIdentity ReadWorkspaceIdentity(const Path& folder);

/// The folder in which a guided calibration keeps its pairs and its result. A crash at any moment
/// leaves whole pairs and a whole calibration. Failures throw InputError.
///
/// The pairs may be used from one thread and the calibration from another.
class Workspace {
 public:
  /// Creates the workspace, or opens one with the same identity, and locks it for this program.
  Workspace(Path folder, const WorkspaceIdentity& identity);
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  /// A new workspace in which nothing was stored is removed again.
  ~Workspace();

  [[nodiscard]] const Path& Folder() const { return folder_; }
  static Path CalibrationIn(const Path& folder) { return folder / "calibration.json"; }
  [[nodiscard]] Path CalibrationPath() const { return CalibrationIn(folder_); }

  /// The numbers of the stored pairs, in the order of capture.
  [[nodiscard]] std::vector<int> PairNumbers() const;
  static std::string PairName(int number);

  /// Returns the pair's number once all its images are on the disk.
  int StorePair(const PerCamera<cv::Mat>& images, const std::optional<PairShift>& shift = {},
                const std::optional<PairOrigin>& origin = {});
  [[nodiscard]] PerCamera<cv::Mat> LoadPair(int number) const;
  [[nodiscard]] PairShift LoadShift(int number) const;
  /// Of the pairs that were copied from a watched folder, undone or not.
  [[nodiscard]] std::map<PairOrigin, int> Origins() const;
  /// For a pair whose files have gone, so that they count as new if they come back.
  void ForgetOrigin(int number) const;
  /// Moves a pair out of use, to undone/.
  void RetractPair(int number);

  void NoteFocus(const PerCamera<std::optional<int>>& focus) const;
  void SaveCalibration(const Calibration& calibration) const;
  /// For when the pairs that it came from are no longer all there.
  void RemoveCalibration() const;

 private:
  [[nodiscard]] Path PairFolder(int number) const;
  [[nodiscard]] Path ImageIn(const Path& pair_folder, int side) const;

  Path folder_;
  int camera_count_;
  std::unique_ptr<FolderLock> lock_;
  bool created_folder_ = false;
  bool is_new_ = false;
  int last_number_ = 0;
};

}  // namespace ghostboard
