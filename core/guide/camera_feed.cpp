#include "core/guide/camera_feed.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/detect/pixels/grey_image.h"
#include "core/guide/pipeline.h"

namespace ghostboard {
namespace {

/// Early enough that the frame which is kept comes after it.
bool IsAboutToCapture(const GuideState& state) {
  constexpr double kHeld = 0.3;
  return SeenBy(state.cameras, state.views) && !state.verdict.SpoilsImage() &&
         (state.hold >= kHeld || state.cue.kind == CueKind::kCaptureNow || state.pairs > 0);
}

}  // namespace

WorkspaceIdentity IdentityOf(const Target& target, const FrameSource& cameras) {
  WorkspaceIdentity identity{.target = target, .image_sizes = cameras.Sizes(), .virtual_rig = ""};
  const PerCamera<CameraState> states = cameras.States();
  std::ranges::transform(states, identity.cameras.begin(), &CameraState::id);
  std::ranges::transform(states, identity.sensors.begin(), &CameraState::sensor);
  return identity;
}

void CameraFeed::Start(Pipeline& pipeline) {
  tracker_ = std::jthread([&](const std::stop_token& stop) { TrackLoop(pipeline, stop); });
  capturer_ = std::jthread([&](const std::stop_token& stop) { CaptureLoop(pipeline, stop); });
}

void CameraFeed::Stop() {
  for (std::jthread* thread : {&capturer_, &tracker_}) *thread = std::jthread();
}

void CameraFeed::CaptureLoop(Pipeline& pipeline, const std::stop_token& stop) {
  std::string problem;
  try {
    PerCamera<std::string> notes;
    while (std::optional<FramePair> frames = source_.Next(stop)) {
      const PerCamera<CameraState> states = source_.States();
      for (const int side : Sides(pipeline.Options().CameraCount())) {
        const std::string& note = states[side].note;
        if (std::exchange(notes[side], note) != note && !note.empty()) pipeline.OnNews(note, false);
        const cv::Mat& image = frames->images[side];
        if (image.empty() || SizeOf(image) == pipeline.Options().image_sizes[side]) continue;
        throw InputError(
            Capitalised(CameraThing(side, pipeline.Options().CameraCount(), "source")) +
                " has changed its image size.",
            "Fix its resolution and start again.");
      }
      if (!source_.IsLive()) pacer_.WaitFor(real_time_ ? frames->time_s : 0, stop);
      if (stop.stop_requested()) return;
      frames_.Replace(std::move(*frames));
    }
  } catch (const std::exception& error) {
    problem = error.what();
  }
  if (stop.stop_requested()) return;
  // The last frame is tracked before the end is announced.
  tracker_ = std::jthread();
  pipeline.OnEnd(problem);
}

void CameraFeed::TrackLoop(Pipeline& pipeline, const std::stop_token& stop) {
  FeedTracker tracker(pipeline.Options().target, pipeline.Options().CameraCount());
  bool locked = !source_.IsLive();
  while (const std::optional<FramePair> frames = frames_.Take(stop)) {
    try {
      TrackedPair tracked = tracker.Track(*frames, pipeline.ShownPx());
      tracked.sighting.live = source_.IsLive();
      pipeline.OnFrames(*frames, tracked);
      if (!locked && IsAboutToCapture(pipeline.Latest()->guide)) {
        locked = true;
        LockCameras(pipeline);
      }
    } catch (const std::exception& error) {
      pipeline.OnNews(fmt::format("A frame could not be used: {}", error.what()), true);
    }
  }
}

void CameraFeed::LockCameras(Pipeline& pipeline) {
  const auto automatic_in = [](const PerCamera<CameraState>& states) {
    std::vector<Automatic> modes;
    for (const CameraState& state : states)
      std::ranges::copy(state.automatic, std::back_inserter(modes));
    return modes;
  };
  const std::vector<Automatic> before = automatic_in(source_.States());
  if (!before.empty()) source_.LockAutomatic();
  const PerCamera<CameraState> states = source_.States();
  pipeline.OnLocked(states);
  if (before.empty()) return;
  if (const std::vector<Automatic> still = automatic_in(states); !still.empty()) {
    return pipeline.OnCaution(fmt::format(
        "The automatic {} could not be locked. Turn it off in the camera's own program.",
        AutomaticNames(still)));
  }
  if (std::ranges::count(before, Automatic::kFocus) == 0)
    return pipeline.OnNews(
        fmt::format("Locked the automatic {} for this run", AutomaticNames(before)), false);
  const int count = source_.CameraCount();
  std::string values;
  for (const int side : Sides(count)) {
    if (const std::optional<int>& focus = states[side].held.focus)
      values += fmt::format("{} {} {}", values.empty() ? ":" : ",",
                            count == 1 ? "focus" : CameraStem(side, count), *focus);
  }
  pipeline.OnCaution(fmt::format(
      "Autofocus is locked for this run only. The calibration holds at that focus alone, so set it "
      "by hand to measure{}.",
      values));
}

}  // namespace ghostboard
