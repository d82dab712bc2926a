#include "core/watch/folder_feed.h"

#include <fmt/core.h>

#include "core/base/clock.h"
#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/sleep.h"
#include "core/detect/pixels/grey_image.h"
#include "core/guide/pipeline.h"

namespace ghostboard {
namespace {

std::optional<std::vector<ImageSize>> SizesIn(const Workspace* workspace) {
  if (workspace == nullptr) return std::nullopt;
  return ReadWorkspaceIdentity(workspace->Folder()).image_sizes;
}

}  // namespace

FolderFeed::FolderFeed(const Path& folder, const Target& target, const Workspace* earlier)
    : folder_(RealPath(folder)), target_(target), saved_(folder_, target, SizesIn(earlier)) {
  if (earlier != nullptr) TakeUp(*earlier);
  folder_watcher_ = std::jthread([this](const std::stop_token& stop) { WatchFolder(stop); });
}

void FolderFeed::TakeUp(const Workspace& earlier) {
  status_.sizes = SizesIn(&earlier);
  taken_ = earlier.Origins();
  // Pairs from another folder stay, whatever becomes of that.
  std::erase_if(taken_, [&](const auto& entry) {
    return !entry.first[kLeft].path.string().starts_with((folder_ / "").string());
  });
  for (const auto& [origin, number] : taken_) saved_.PassOver(origin);
  const std::vector<int> numbers = earlier.PairNumbers();
  ParallelFor(Count(numbers), [&](int index) {
    try {
      const PerCamera<cv::Mat> images = earlier.LoadPair(numbers[index]);
      const std::size_t fingerprint = Fingerprint(images);
      const std::lock_guard lock(mutex_);
      fingerprints_[fingerprint] = numbers[index];
      if (index + 1 < Count(numbers)) return;
      last_.emplace().images = images;
      for (const int side : kSides)
        last_->sighting.detections[side] = DetectTarget(images[side], target_, Effort::kLive);
    } catch (const InputError&) {
      // The pipeline names a stored pair that cannot be read.
      return;
    }
  });
}

FolderFeed::Status FolderFeed::CurrentStatus() const {
  const std::lock_guard lock(mutex_);
  return status_;
}

void FolderFeed::Start(Pipeline& pipeline) {
  const std::lock_guard lock(mutex_);
  pipeline_ = &pipeline;
  ShowStill();
  started_.notify_all();
}

void FolderFeed::Stop() {
  for (std::jthread* thread : {&folder_watcher_, &screen_watcher_}) *thread = std::jthread();
  const std::lock_guard lock(mutex_);
  pipeline_ = nullptr;
}

void FolderFeed::SetLiveViews(const std::optional<Stereo<ScreenBox>>& boxes) {
  screen_watcher_ = std::jthread();
  const std::lock_guard lock(mutex_);
  live_.reset();
  status_.live_views = {};
  if (!boxes) return ShowStill();
  live_.emplace(target_);
  box_sizes_ = {(*boxes)[kLeft].Size(), (*boxes)[kRight].Size()};
  screen_watcher_ =
      std::jthread([this, boxes](const std::stop_token& stop) { WatchScreen(*boxes, stop); });
}

void FolderFeed::Tell(const std::string& news, bool is_problem) {
  const std::lock_guard lock(mutex_);
  status_.news = news;
  if (pipeline_ != nullptr) pipeline_->OnNews(news, is_problem);
}

/// Call it under the lock.
void FolderFeed::ShowStill() {
  if (pipeline_ == nullptr || !last_ || live_) return;
  TrackedPair tracked{.sighting = last_->sighting, .previews = {}, .still = true};
  tracked.sighting.time_s = SteadySeconds();
  for (const int side : kSides)
    tracked.previews[side] =
        previewers_[side].Make(last_->images[side], Mosaic::kNone, pipeline_->ShownPx());
  pipeline_->OnFrames({.images = last_->images, .time_s = tracked.sighting.time_s}, tracked);
}

void FolderFeed::Withdraw(const std::set<PairOrigin>& present) {
  const std::lock_guard lock(mutex_);
  if (pipeline_ == nullptr) return;
  std::erase_if(taken_, [&](const auto& entry) {
    const auto& [origin, number] = entry;
    if (present.contains(origin)) return false;
    pipeline_->OnWithdrawn(number);
    std::erase_if(fingerprints_,
                  [gone = number](const auto& known) { return known.second == gone; });
    pipeline_->OnNews(fmt::format("{} was deleted or rewritten, so its pair is taken out.",
                                  origin[kLeft].path.filename().string()),
                      false);
    return true;
  });
}

bool FolderFeed::IsKnown(const SavedPair& pair, const std::set<PairOrigin>& present) {
  const auto known = fingerprints_.find(pair.fingerprint);
  if (known == fingerprints_.end()) return taken_.contains(pair.origin);
  // Its files have been renamed or copied. It goes by the new ones if the old are gone.
  std::erase_if(taken_, [&](const auto& entry) {
    return entry.second == known->second && !present.contains(entry.first);
  });
  if (std::ranges::none_of(taken_,
                           [&](const auto& entry) { return entry.second == known->second; }))
    taken_[pair.origin] = known->second;
  return true;
}

void FolderFeed::Take(const SavedPair& pair, const std::set<PairOrigin>& present,
                      const std::stop_token& stop) {
  if (IsKnown(pair, present)) return;
  std::unique_lock lock(mutex_);
  status_.sizes = {SizeOf(pair.images[kLeft]), SizeOf(pair.images[kRight])};
  std::optional<PreviewMap::Lesson> lesson;
  if (live_ && !live_at_fault_ && pair.is_fresh && pair.sighting.Seers() == SetOf(kSides)) {
    live_->Suit(box_sizes_, *status_.sizes);
    lesson = live_->Learn(pair.sighting.detections);
  }
  if (!started_.wait(lock, stop, [&] { return pipeline_ != nullptr; })) return;
  last_ = pair;
  ShowStill();
  Pipeline& pipeline = *pipeline_;
  lock.unlock();
  Withdraw(present);
  if (lesson == PreviewMap::Lesson::kChanged)
    Tell("A live view had been zoomed or moved. Its place is learnt again.", true);
  if (lesson == PreviewMap::Lesson::kNone) {
    Tell(
        "The live views never showed this pair. Are they marked left first, and neither turned nor "
        "mirrored?",
        true);
  }
  try {
    const int number = pipeline.OnSaved(pair.images, pair.sighting, pair.origin);
    taken_[pair.origin] = fingerprints_[pair.fingerprint] = number;
  } catch (const InputError& error) {
    saved_.PutBack(pair.origin);
    Tell(fmt::format("A pair is not counted yet. {}", error.what()), true);
  }
}

void FolderFeed::WatchFolder(const std::stop_token& stop) {
  constexpr double kPollS = 0.15;
  constexpr double kPollAfterFailureS = 1;
  // A large folder on a slow share is listed less often.
  constexpr double kWaitOverListing = 3;
  bool had_all_gone = false;
  for (double next_s = 0; SleepFor(next_s - SteadySeconds(), stop);) {
    const double start_s = SteadySeconds();
    next_s = start_s + kPollAfterFailureS;
    try {
      const std::set<PairOrigin>& present = saved_.Poll();
      // When all have gone at once, the share is away or they have been archived.
      const bool all_gone = !taken_.empty() && std::ranges::none_of(taken_, [&](const auto& entry) {
        return present.contains(entry.first);
      });
      if (!all_gone) Withdraw(present);
      if (!std::exchange(had_all_gone, all_gone) && all_gone)
        Tell("The pairs so far have gone from the folder. They are kept until it has a new one.",
             true);
      next_s = SteadySeconds() + std::max(kPollS, kWaitOverListing * (SteadySeconds() - start_s));
      while (SteadySeconds() < next_s && !stop.stop_requested()) {
        const std::optional<SavedPairs::Examined> examined = saved_.ExamineNext();
        if (!examined) break;
        if (!examined->news.empty()) Tell(examined->news, true);
        if (examined->pair) Take(*examined->pair, present, stop);
      }
    } catch (const std::exception& error) {
      Tell(error.what(), true);
    }
  }
}

void FolderFeed::WatchScreen(Stereo<ScreenBox> boxes, const std::stop_token& stop) {
  constexpr double kPeriodS = 1.0 / 15;
  constexpr double kLeastRestS = 0.005;
  try {
    const std::unique_ptr<Desktop> desktop = ConnectToDesktop();
    for (double time_s = 0;
         SleepFor(std::max(time_s + kPeriodS - SteadySeconds(), kLeastRestS), stop);) {
      time_s = SteadySeconds();
      const std::vector<DesktopWindow> windows = desktop->Windows();
      FramePair frames{.images = {}, .time_s = time_s};
      PerCamera<cv::Mat> images;
      for (const int side : kSides) {
        const ScreenBox::Look look = boxes[side].LookAt(*desktop, windows);
        images[side] = look.image;
        if (!look.fault.empty())
          frames.faults[side] = fmt::format("The {} live view {}", SideName(side), look.fault);
        if (look.moved)
          Tell("The live views have moved with their window, and are followed.", false);
      }
      const std::lock_guard lock(mutex_);
      live_->Track(images, time_s);
      live_at_fault_ = !frames.faults[kLeft].empty() || !frames.faults[kRight].empty();
      for (const int side : kSides) {
        status_.live_views[side] =
            !frames.faults[side].empty()
                ? frames.faults[side]
                : fmt::format("The {} live view {} the target.", SideName(side),
                              live_->SeesTarget(side) ? "shows" : "does not show");
      }
      if (pipeline_ == nullptr) continue;
      live_->Suit(box_sizes_, *status_.sizes);
      pipeline_->OnFrames(frames, live_->Latest());
    }
  } catch (const std::exception& error) {
    Tell(fmt::format("The live views cannot be followed. {}", error.what()), true);
    const std::lock_guard lock(mutex_);
    live_.reset();
    ShowStill();
  }
}

}  // namespace ghostboard
