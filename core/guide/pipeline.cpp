#include "core/guide/pipeline.h"

#include <fmt/core.h>

#include <future>

#include "core/base/cancel.h"
#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/detect/detector.h"
#include "core/guide/camera_feed.h"
#include "core/system/process.h"
#include "core/target/target_spec.h"

namespace ghostboard {
namespace {

PipelineOptions SuitedTo(const Feed& feed, PipelineOptions options) {
  options.guide.live = feed.IsLive();
  return options;
}

PerCamera<Detection> DetectPrecisely(const PerCamera<cv::Mat>& images, const PairShift& shift,
                                     const Target& target) {
  PerCamera<Detection> detections;
  ParallelFor(static_cast<int>(CamerasWith(images).count()), [&](int side) {
    detections[side] = DetectTarget(images[side], target, Effort::kPrecise);
    detections[side].view = shift[side].Applied(std::move(detections[side].view));
  });
  return detections;
}

std::optional<Target> OtherTargetIn(const PerCamera<Detection>& detections, int camera_count) {
  for (const Detection& detection : detections) {
    CameraSet agreeing;
    for (const int side : Sides(camera_count))
      agreeing[side] = detections[side].other_target == detection.other_target;
    if (detection.other_target && AreEnough(agreeing, camera_count)) return detection.other_target;
  }
  return std::nullopt;
}

/// Why a pair cannot be used, if it cannot.
std::optional<std::string> DetectionProblem(const PerCamera<Detection>& detections,
                                            const Target& target, int camera_count) {
  const CameraSet seers = CamerasWithTarget(detections);
  if (AreEnough(seers, camera_count)) return std::nullopt;
  if (const std::optional<Target> other = OtherTargetIn(detections, camera_count)) {
    return fmt::format("Found {}, not {}. Is part of it hidden, or did you mean {}?",
                       DescribeTarget(*other), TargetSpec(target), TargetSpec(*other));
  }
  return fmt::format("{} enough of the target. Bring it into view, sharp and free of glare.",
                     camera_count > 2 ? "No two cameras see"
                                      : Capitalised(CameraName(Members(~seers)[0], camera_count)) +
                                            " does not see");
}

}  // namespace

Pipeline::Pipeline(FrameSource& source, Workspace& workspace, const PipelineOptions& options)
    : Pipeline(std::make_shared<CameraFeed>(source, options.real_time), workspace, options) {}

Pipeline::Pipeline(std::shared_ptr<Feed> feed, Workspace& workspace, PipelineOptions options)
    : feed_(std::move(feed)),
      workspace_(workspace),
      options_(SuitedTo(*feed_, std::move(options))),
      guide_(options_.guide) {
  Update([&] {
    const std::vector<int> numbers = workspace_.PairNumbers();
    if (numbers.empty()) return;
    guide_.ExpectStoredPairs();
    disk_jobs_.Append([this, numbers] { Resume(numbers); });
  });
  solver_ = std::jthread([this](const std::stop_token& stop) {
    if (feed_->IsLive()) YieldToOtherThreads();
    SolveLoop(stop);
  });
  storer_ = std::jthread([this](const std::stop_token& stop) {
    while (const std::optional<std::function<void()>> job = disk_jobs_.Take(stop)) (*job)();
  });
  feed_->Start(*this);
}

void Pipeline::Close() {
  // Upstream first, so that each thread finishes all that the one before it sent.
  feed_->Stop();
  for (std::jthread* thread : {&storer_, &solver_}) *thread = std::jthread();
}

std::shared_ptr<const Snapshot> Pipeline::Latest() const {
  const std::lock_guard lock(mutex_);
  return published_;
}

FramePair Pipeline::LatestFrames() const {
  const std::lock_guard lock(mutex_);
  return tracked_;
}

void Pipeline::Post(Command command) {
  Update([&] { guide_.OnCommand(command); });
}

void Pipeline::Drop(const std::string& pair) {
  Update([&] { guide_.OnDrop(ParseInteger(pair).value_or(0)); });
}

void Pipeline::SetRegion(const std::optional<Region>& region) {
  Update([&] { guide_.OnRegion(region); });
}

PerCamera<cv::Mat> Pipeline::LoadPair(const std::string& name) const {
  return workspace_.LoadPair(ParseInteger(name).value_or(0));
}

void Pipeline::TogglePause() {
  Update([&] {
    if (!CanPause() || IsOver(draft_.source)) return;
    draft_.source =
        draft_.source == SourceState::kPaused ? SourceState::kRunning : SourceState::kPaused;
    feed_->SetPaused(draft_.source == SourceState::kPaused);
  });
}

void Pipeline::Update(const std::function<void()>& event) {
  const std::lock_guard lock(mutex_);
  event();
  for (Request& request : guide_.TakeRequests()) {
    if (auto* solve = std::get_if<SolveRequest>(&request)) {
      std::exchange(current_solve_, {}).request_stop();
      solve_jobs_.Replace({.request = std::move(*solve),
                           .superseded = current_solve_.get_token(),
                           .pairs_undone = pairs_undone_});
    } else if (const auto* retract = std::get_if<RetractRequest>(&request)) {
      ++pairs_undone_;
      disk_jobs_.Append([this, number = retract->number] { Retract(number); });
    } else if (const auto* store = std::get_if<StoreRequest>(&request)) {
      std::vector<Capture> captures;
      captures.reserve(store->picks.size());
      for (const Pick& pick : store->picks) captures.push_back({kept_[pick.slot], pick.shift});
      if (captures.empty()) captures.push_back({tracked_});
      kept_.clear();
      disk_jobs_.Append([this, captures] { Store(captures); });
    } else {
      kept_[std::get<KeepRequest>(request).slot] = tracked_;
    }
  }
  draft_.guide = guide_.State();
  published_ = std::make_shared<const Snapshot>(draft_);
  if (options_.on_snapshot) options_.on_snapshot(*published_);
}

void Pipeline::OnFrames(const FramePair& frames, const TrackedPair& tracked) {
  Update([&] {
    tracked_ = frames;
    draft_.previews = tracked.previews;
    draft_.still = tracked.still;
    draft_.camera_faults = frames.faults;
    draft_.time_s = frames.time_s;
    ++draft_.frames_tracked;
    draft_.other_target = OtherTargetIn(tracked.sighting.detections, options_.guide.CameraCount());
    guide_.OnFrame(tracked.sighting);
  });
}

void Pipeline::OnNews(const std::string& text, bool is_problem) {
  Update([&] {
    draft_.news = {.serial = draft_.news.serial + 1, .text = text, .is_problem = is_problem};
  });
}

void Pipeline::OnLocked(const PerCamera<CameraState>& cameras) {
  PerCamera<std::optional<int>> focus;
  for (const int side : Sides(kMostCameras)) focus[side] = cameras[side].held.focus;
  AppendChore([this, focus] { workspace_.NoteFocus(focus); });
}

void Pipeline::AppendChore(std::function<void()> chore) {
  disk_jobs_.Append([this, chore = std::move(chore)] {
    try {
      chore();
    } catch (const InputError& error) {
      OnNews(error.what(), true);
    }
  });
}

void Pipeline::OnCaution(const std::string& text) {
  Update([&] { draft_.caution = text; });
  OnNews(text, true);
}

void Pipeline::OnEnd(const std::string& problem) {
  Update([&] {
    draft_.source = problem.empty() ? SourceState::kEnded : SourceState::kFailed;
    draft_.source_problem = problem;
  });
}

int Pipeline::OnSaved(const PerCamera<cv::Mat>& images, const Sighting& sighting,
                      const PairOrigin& origin) {
  const auto store = std::make_shared<std::packaged_task<int()>>([&] {
    const int number = workspace_.StorePair(images, std::nullopt, origin);
    Update([&] { guide_.OnSaved(number, sighting); });
    return number;
  });
  std::future<int> stored = store->get_future();
  disk_jobs_.Append([store] { (*store)(); });
  return stored.get();
}

void Pipeline::OnWithdrawn(int number) {
  disk_jobs_.Append([this, number] {
    Update([&] { guide_.OnWithdrawn(number); });
    // After the pair has been moved, so that a crash leaves it with its origin or out of use.
    AppendChore([this, number] { workspace_.ForgetOrigin(number); });
  });
}

void Pipeline::Resume(const std::vector<int>& numbers) {
  std::vector<StoredPair> pairs;
  std::string problem;
  for (const int number : numbers) {
    try {
      pairs.push_back(
          {number, DetectPrecisely(workspace_.LoadPair(number), workspace_.LoadShift(number),
                                   options_.guide.target)});
    } catch (const std::exception& error) {
      problem = fmt::format("A stored pair was left out. {}", error.what());
    }
  }
  Update([&] {
    guide_.OnStored(std::move(pairs));
    if (!problem.empty()) guide_.OnProblem(problem);
  });
}

void Pipeline::Store(const std::vector<Capture>& captures) {
  const Target& target = options_.guide.target;
  std::vector<StoredPair> stored;
  std::optional<std::string> failure;
  try {
    std::optional<std::string> problem;
    for (const auto& [frames, shift] : captures) {
      const PerCamera<cv::Mat> images = PlainImages(frames);
      const PerCamera<Detection> seen =
          DetectPrecisely(images, shift.value_or(PairShift()), target);
      problem = DetectionProblem(seen, target, options_.guide.CameraCount());
      if (!problem) stored.push_back({workspace_.StorePair(images, shift), seen});
    }
    if (stored.empty()) return Update([&] { guide_.OnNotDetected(problem.value_or("")); });
  } catch (const std::exception& error) {
    failure = error.what();
  }
  Update([&] {
    if (stored.empty()) return guide_.OnNotStored(failure.value_or(""));
    guide_.OnStored(std::move(stored));
    if (failure) guide_.OnProblem("One pair was not captured. " + *failure);
  });
}

void Pipeline::Retract(int number) {
  try {
    workspace_.RetractPair(number);
  } catch (const std::exception& error) {
    Update([&] {
      guide_.OnProblem(fmt::format("The undone pair is still in the workspace. {}", error.what()));
    });
  }
}

bool Pipeline::Complete(const SolveJob& job, SolveAnswer& answer,
                        const std::function<void()>& work) {
  answer.revision = job.request.revision;
  try {
    work();
    ThrowIfCancelled(job.superseded);
    if (answer.provisional) return true;
    const bool has_result = IsResult(answer.calibration.get());
    if (has_result) workspace_.SaveCalibration(*answer.calibration);
    // The file then holds a pair that has been undone.
    if (!has_result && job.pairs_undone != pairs_undone_when_saved_) workspace_.RemoveCalibration();
    pairs_undone_when_saved_ = job.pairs_undone;
    answer.saved = has_result;
  } catch (const Cancelled&) {
    return false;
  } catch (const std::exception& error) {
    answer.problem = error.what();
  }
  return true;
}

void Pipeline::SolveLoop(const std::stop_token& stop) {
  while (const std::optional<SolveJob> job = solve_jobs_.Take(stop)) {
    GuideOptions options = options_.guide;
    options.region = job->request.region;
    SolveAnswer answer;
    if (!Complete(*job, answer,
                  [&] { answer = options_.solve(options, job->request, job->superseded); }))
      continue;
    Update([&] { guide_.OnAnswer(answer); });
    if (SolveAnswer refined; NeedsRefining(answer) && Complete(*job, refined, [&] {
                               refined.calibration =
                                   Refined(options, job->request, answer, job->superseded);
                             }))
      Update([&] { guide_.OnRefined(std::move(refined)); });
    // Storing and solving leave freed memory in every thread's arena, which would add up.
    ReturnFreedMemory();
  }
}

}  // namespace ghostboard
