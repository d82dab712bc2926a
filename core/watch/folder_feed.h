#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "core/guide/feed.h"
#include "core/watch/preview_tracker.h"
#include "core/watch/saved_pairs.h"
#include "core/watch/screen_box.h"
#include "core/workspace/workspace.h"

namespace ghostboard {

/// Guidance beside another program that holds the cameras. Its saved pairs go into the fit, and its
/// live views on the screen, if they are marked, drive the cues.
///
/// It watches from its construction on, because only the first pair tells the image sizes that a
/// workspace and a pipeline need.
class FolderFeed final : public Feed {
 public:
  /// With an earlier workspace of this folder, the pairs that it holds are not taken again. Throws
  /// InputError if that cannot be read.
  FolderFeed(const Path& folder, const Target& target, const Workspace* earlier = nullptr);

  /// Without boxes, the ghost is shown over the last pair.
  void SetLiveViews(const std::optional<Stereo<ScreenBox>>& boxes);

  struct Status {
    std::optional<std::vector<ImageSize>> sizes;  ///< Once there is a pair.
    std::string news;
    Stereo<std::string> live_views;  ///< What is seen in each, if they are marked.
  };
  [[nodiscard]] Status CurrentStatus() const;

  void Start(Pipeline& pipeline) override;
  void Stop() override;

 private:
  void WatchFolder(const std::stop_token& stop);
  void WatchScreen(Stereo<ScreenBox> boxes, const std::stop_token& stop);
  void TakeUp(const Workspace& earlier);
  void Withdraw(const std::set<PairOrigin>& present);
  /// Returns whether these very pixels have been taken before, under any name.
  bool IsKnown(const SavedPair& pair, const std::set<PairOrigin>& present);
  void Take(const SavedPair& pair, const std::set<PairOrigin>& present,
            const std::stop_token& stop);
  void ShowStill();
  void Tell(const std::string& news, bool is_problem);

  const Path folder_;
  const Target target_;
  SavedPairs saved_;
  std::map<PairOrigin, int> taken_;          ///< With their numbers in the workspace.
  std::map<std::size_t, int> fingerprints_;  ///< Likewise.
  Stereo<Previewer> previewers_;

  mutable std::mutex mutex_;  ///< Guards what follows.
  std::condition_variable_any started_;
  Pipeline* pipeline_ = nullptr;
  Status status_;
  std::optional<SavedPair> last_;
  std::optional<PreviewTracker> live_;
  Stereo<cv::Size> box_sizes_;
  bool live_at_fault_ = false;

  std::jthread screen_watcher_;
  std::jthread folder_watcher_;
};

}  // namespace ghostboard
