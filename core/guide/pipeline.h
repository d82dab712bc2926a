#pragma once

#include <atomic>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <thread>

#include "core/capture/frame_source.h"
#include "core/guide/feed.h"
#include "core/guide/feed_tracker.h"
#include "core/guide/guide.h"
#include "core/guide/mailbox.h"
#include "core/workspace/workspace.h"

namespace ghostboard {

enum class SourceState { kRunning, kPaused, kEnded, kFailed };

/// No more frames will come.
inline bool IsOver(SourceState state) {
  return state == SourceState::kEnded || state == SourceState::kFailed;
}

/// Everything to draw, at one moment. It never changes once published.
struct Snapshot {
  GuideState guide;
  PerCamera<Preview> previews;  ///< The frames that `guide` was tracked in.
  PerCamera<std::string> camera_faults;
  std::optional<Target> other_target;  ///< What enough cameras see instead of the target.
  int frames_tracked = 0;
  double time_s = 0;  ///< Of those frames.
  SourceState source = SourceState::kRunning;
  std::string source_problem;
  Notice news;          ///< From the feed.
  std::string caution;  ///< What the user has to keep in mind of the cameras, after the run too.
  /// The frames are the last saved pair, and not what the cameras see now.
  bool still = false;
};

struct PipelineOptions {
  GuideOptions guide;
  bool real_time = true;  ///< Otherwise a source that is not live plays as fast as it can.
  std::function<SolveAnswer(const GuideOptions&, const SolveRequest&, const std::stop_token&)>
      solve = SolveAndPlan;
  /// Called with each snapshot, from any thread. It must be quick and not call the pipeline.
  std::function<void(const Snapshot&)> on_snapshot{};
};

/// Joins a feed, the guide and a workspace. With cameras there are four threads:
///
///     capture -> latest frame -> track -> guide -> snapshot
///                                           |-> every captured pair -> store
///                                           '-> latest request ------> solve and plan
///
/// Pairs that the workspace already holds are taken up first.
class Pipeline {
 public:
  /// The source and the workspace must outlive the pipeline.
  Pipeline(FrameSource& source, Workspace& workspace, const PipelineOptions& options);
  Pipeline(std::shared_ptr<Feed> feed, Workspace& workspace, PipelineOptions options);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  ~Pipeline() { Close(); }

  // These never wait for detection, solving or the disk.
  [[nodiscard]] std::shared_ptr<const Snapshot> Latest() const;
  /// At full size. They are empty until the first have been tracked.
  [[nodiscard]] FramePair LatestFrames() const;
  void Post(Command command);
  /// Takes the pair of that name out of the result, and solves again.
  void Drop(const std::string& pair);
  /// Judges the error in that box of camera 0's image, or in the whole view, and plans for it.
  void SetRegion(const std::optional<Region>& region);
  /// Pauses or resumes a source that is not live.
  void TogglePause();
  /// The longer side of a feed on the screen.
  void SetShownSize(int pixels) { shown_px_ = std::max(pixels, kLeastShownPx); }

  /// Stops capturing, and waits until every captured pair and its calibration are on the disk.
  void Close();

  [[nodiscard]] const GuideOptions& Options() const { return options_.guide; }
  [[nodiscard]] bool CanPause() const { return !feed_->IsLive(); }
  [[nodiscard]] Path CalibrationPath() const { return workspace_.CalibrationPath(); }
  /// A stored pair's images. Throws InputError.
  [[nodiscard]] PerCamera<cv::Mat> LoadPair(const std::string& name) const;

  // These are for the feed.
  [[nodiscard]] int ShownPx() const { return shown_px_; }
  void OnFrames(const FramePair& frames, const TrackedPair& tracked);
  void OnNews(const std::string& text, bool is_problem);
  /// The cameras as the pairs will be taken.
  void OnLocked(const PerCamera<CameraState>& cameras);
  void OnCaution(const std::string& text);
  /// `problem` is empty at the end of a recording.
  void OnEnd(const std::string& problem);
  /// Waits until a pair that another program has saved is in the workspace, and returns its number.
  /// Throws InputError.
  int OnSaved(const PerCamera<cv::Mat>& images, const Sighting& sighting, const PairOrigin& origin);
  void OnWithdrawn(int number);

 private:
  static constexpr int kLeastShownPx = 64;

  struct SolveJob {
    SolveRequest request;
    std::stop_token superseded;
    int pairs_undone = 0;  ///< Before it was asked for.
  };

  struct Capture {
    FramePair frames;
    std::optional<PairShift> shift{};
  };

  void SolveLoop(const std::stop_token& stop);
  /// Runs some work on an answer and saves its calibration. Returns false if it was cancelled.
  bool Complete(const SolveJob& job, SolveAnswer& answer, const std::function<void()>& work);
  void Resume(const std::vector<int>& numbers);
  void Store(const std::vector<Capture>& captures);
  void Retract(int number);
  /// Work for the disk's thread whose failure is only told.
  void AppendChore(std::function<void()> chore);

  /// Runs an event under the lock, passes on what the guide asks for, and publishes the result.
  void Update(const std::function<void()>& event);

  const std::shared_ptr<Feed> feed_;
  Workspace& workspace_;
  const PipelineOptions options_;

  mutable std::mutex mutex_;  ///< Guards the seven members below.
  Guide guide_;
  FramePair tracked_;
  std::map<Slot, FramePair> kept_;
  Snapshot draft_;
  std::shared_ptr<const Snapshot> published_;
  std::stop_source current_solve_;
  int pairs_undone_ = 0;

  int pairs_undone_when_saved_ = 0;  ///< The solving thread's own.
  std::atomic<int> shown_px_ = 900;
  Mailbox<std::function<void()>> disk_jobs_;
  Mailbox<SolveJob> solve_jobs_;
  std::jthread solver_;
  std::jthread storer_;
};

}  // namespace ghostboard
