#include <fmt/core.h>

#include <mutex>
#include <tuple>

#include "core/capture/video_loader.h"
#include "core/io/limits.h"
#include "core/io/recording.h"

namespace ghostboard {
namespace {

constexpr VideoLimits kVideoLimits{kMostFramePixels, kMostFrames};

class VideoFile final : public Recording {
 public:
  using Recording::Recording;

  cv::Mat Frame(int index) override try {
    const std::lock_guard lock(mutex_);
    const RecordingFacts& facts = Facts();
    if (!frames_ || frames_->Position() > index)
      frames_ = LoadVideoLibrary().Decode(facts.files[0].string(), kVideoLimits);
    cv::Mat frame = frames_->Frame(index);
    // A decoder holds several frames, and there may be many videos.
    if (index + 1 == facts.frame_count) frames_.reset();
    if (frame.cols != facts.size.width || frame.rows != facts.size.height)
      RejectRecording(facts.files[0], fmt::format("is damaged at frame {}", index + 1));
    return frame;
  } catch (const VideoProblem& problem) {
    RejectRecording(Facts().files[0], problem.what());
  }

 private:
  std::mutex mutex_;
  std::unique_ptr<VideoFrames> frames_;
};

}  // namespace

std::shared_ptr<Recording> OpenVideoFile(const Path& path) try {
  const VideoLibrary& library = LoadVideoLibrary();
  const VideoFacts video = library.Probe(path.string(), kVideoLimits);
  RequireSaneFrames(path, video.width, video.height, video.frame_count);
  // So that a codec which is missing is named now.
  std::ignore = library.Decode(path.string(), kVideoLimits);
  return std::make_shared<VideoFile>(RecordingFacts{
      {path}, {video.width, video.height}, static_cast<int>(video.frame_count), video.rate_hz});
} catch (const VideoProblem& problem) {
  RejectRecording(path, problem.what());
}

}  // namespace ghostboard
