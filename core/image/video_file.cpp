#include <fmt/core.h>

#include <algorithm>
#include <mutex>
#include <tuple>

#include "core/base/numbers.h"
#include "core/base/text.h"
#include "core/files/limits.h"
#include "core/image/recording.h"
#include "core/image/video_loader.h"

namespace ghostboard {
namespace {

constexpr VideoLimits kVideoLimits{.pixels = kMostFramePixels, .frames = kMostFrames};

class VideoFile final : public Recording {
 public:
  VideoFile(RecordingFacts facts, std::vector<int> dropped_after)
      : Recording(std::move(facts)), stand_ins_(std::move(dropped_after)) {
    for (int i = 0; i < Count(stand_ins_); ++i) stand_ins_[i] += i + 1;
  }

  cv::Mat Frame(int index) override try {
    const std::lock_guard lock(mutex_);
    const RecordingFacts& facts = Facts();
    const auto stored = static_cast<int>(
        index - (std::ranges::upper_bound(stand_ins_, index) - stand_ins_.begin()));
    if (!frames_ || frames_->Position() > stored)
      frames_ = LoadVideoLibrary().Decode(facts.files[0].string(), kVideoLimits);
    cv::Mat frame = frames_->Frame(stored);
    // A decoder holds several frames, and there may be many videos.
    if (index + 1 == facts.frame_count) frames_.reset();
    if (frame.cols != facts.size.width || frame.rows != facts.size.height)
      RejectRecording(facts.files[0], fmt::format("is damaged at frame {}", index + 1));
    return frame;
  } catch (const VideoProblem& problem) {
    RejectRecording(Facts().files[0], problem.what());
  }

  void Rest() override {
    const std::lock_guard lock(mutex_);
    frames_.reset();
  }

 private:
  /// The frames that repeat the one before, in place of a dropped one.
  std::vector<int> stand_ins_;
  std::mutex mutex_;
  std::unique_ptr<VideoFrames> frames_;
};

}  // namespace

std::shared_ptr<Recording> OpenVideoFile(const Path& path) try {
  const VideoLibrary& library = LoadVideoLibrary();
  const VideoFacts video = library.Probe(path.string(), kVideoLimits);
  const std::int64_t count = video.frame_count + Count(video.dropped_after);
  RequireSaneFrames(path, video.width, video.height, count);
  // So that a codec which is missing is named now.
  std::ignore = library.Decode(path.string(), kVideoLimits);
  RecordingFacts facts{.files = {path},
                       .size = {video.width, video.height},
                       .frame_count = static_cast<int>(count),
                       .rate_hz = video.rate_hz};
  if (!video.dropped_after.empty())
    facts.remarks.push_back(
        fmt::format("By its time stamps, {} lacks {}. The frame before stands in for each, so that "
                    "the later ones keep their place.",
                    path.string(), Counted(Count(video.dropped_after), "frame")));
  if (video.irregular)
    facts.remarks.push_back(fmt::format(
        "The frames of {} keep to no one rate, so only those of a target at rest can be paired.",
        path.string()));
  if (video.reoriented) facts.remarks.push_back(OrientationRemark(path));
  return std::make_shared<VideoFile>(std::move(facts), video.dropped_after);
} catch (const VideoProblem& problem) {
  RejectRecording(path, problem.what());
}

}  // namespace ghostboard
