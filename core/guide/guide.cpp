#include "core/guide/guide.h"

#include <fmt/core.h>

#include "core/base/text.h"
#include "core/detect/target_consensus.h"
#include "core/guide/notices.h"
#include "core/solve/judgement.h"

namespace ghostboard {
namespace {

constexpr const char* kNotDetected = "The target cannot be detected there. Here is another pose.";

}  // namespace

Guide::Guide(const GuideOptions& options)
    : options_(options), pairs_(options.target, options.image_sizes), posing_(options.image_sizes) {
  state_.camera_count = options_.CameraCount();
  state_.standing = options_.standing;
  state_.target = options_.target;
  state_.region = options_.region;
  state_.outlook.shape_errors_um.resize(options_.FirstAnnounced());
  posing_.Begin(Now());
  Refresh();
}

void Guide::ExpectStoredPairs() {
  resumed_ = true;
  shutter_.Expect({});
  Refresh();
}

void Guide::OnFrame(const Sighting& sighting) {
  // A stall of the cameras is not the operator's time.
  constexpr double kLongestStepS = 0.5;
  const double step_s = std::min(sighting.time_s - live_.TimeS(), kLongestStepS);
  shutter_.OnFrame();
  if (pairs_.IsEmpty()) state_.target = SettleTarget(options_.target, sighting.detections);
  const bool from_preview = options_.saved_elsewhere && sighting.live;
  live_.See(sighting, from_preview ? RigWatch::Views::kRough : RigWatch::Views::kExact, state_);
  ChooseCameras();
  live_.Judge(sighting, state_);
  if (state_.stage != Stage::kDone)
    posing_.Bench().Add(sighting, state_.verdict, live_.MissedPoints(state_));
  Refresh();
  const Posing::Outcome outcome = posing_.Advance(Now(), sighting, step_s, state_);
  if (outcome.keep) requests_.emplace_back(KeepRequest{*outcome.keep});
  if (outcome.end) EndPose(*outcome.end);
}

Moment Guide::Now() const {
  return {.options = options_,
          .pairs = pairs_.All().pairs,
          .live = live_.Fit(),
          .trail = live_.Recent(),
          .time_s = live_.TimeS(),
          .in_full_view = live_.InFullView(state_),
          .may_capture = options_.automatic && !shutter_.IsPaused(live_.TimeS()) &&
                         !(resumed_ && live_.Disagrees())};
}

void Guide::EndPose(PoseEnd end) {
  switch (end) {
    case PoseEnd::kTaken:
      Capture({posing_.Picks()}, {});
      break;
    case PoseEnd::kBlocked:
      ++state_.contacts;
      GiveUpPose("Something in the way? Here is another pose.");
      break;
    case PoseEnd::kInVain:
      GiveUpPose(state_.verdict.SpoilsImage()
                     ? fmt::format("In that pose {}. Here is another.",
                                   FlawText(state_.verdict, state_.camera_count))
                     : kNotDetected);
      break;
    case PoseEnd::kTooHard:
      Skip(true);
      break;
  }
  Refresh();
}

void Guide::GiveUpPose(std::string notice) {
  std::vector<Pick> picks = posing_.Picks();
  ++state_.poses_given_up;
  if (picks.empty()) return AvoidPose(std::move(notice));
  replanning_.Avoid(posing_.CurrentPlan()->left_from_target);
  Capture({std::move(picks)}, {.parting_notice = std::move(notice)});
}

void Guide::OnCommand(Command command) {
  switch (command) {
    case Command::kCapture:
      CaptureByHand();
      break;
    case Command::kSkip:
    case Command::kEasier:
      Skip(command == Command::kEasier);
      break;
    case Command::kUndo:
      Undo();
      break;
    case Command::kFinish:
      Finish();
      break;
    case Command::kCarryOn:
      finish_asked_ = false;
      carry_on_asked_ = true;
      break;
    case Command::kSwapStanding:
      state_.standing = state_.standing == Standing::kBehindCameras ? Standing::kFacingCameras
                                                                    : Standing::kBehindCameras;
      break;
  }
  Refresh();
}

bool Guide::Remove(int number) {
  if (!pairs_.Remove(number)) return false;
  requests_.emplace_back(RetractRequest{number});
  PairsChanged();
  return true;
}

void Guide::OnDrop(int number) {
  if (state_.IsBusy() || !Remove(number)) return;
  finish_asked_ = true;
  Refresh();
}

void Guide::OnWithdrawn(int number) {
  if (Remove(number)) Refresh();
}

void Guide::OnSaved(int number, const Sighting& sighting) {
  replanning_.OnCapture(posing_.NearGhost() ? state_.ghost : std::nullopt);
  finish_asked_ = false;
  Shutter::Release release;
  for (const int side : Members(AllCameras(state_.camera_count) & ~sighting.Seers()))
    release.flaw = "the target was not found in " + CameraThing(side, state_.camera_count, "image");
  posing_.Bench().AddPhotograph(sighting);
  shutter_.Expect(std::move(release));
  OnStored({{number, sighting.detections}});
}

void Guide::OnStored(std::vector<StoredPair> pairs) {
  const int added = Count(pairs);
  if (Now().IsSweeping() && !resumed_ && posing_.Bench().HasSwept()) posing_.Bench().EndSweep();
  // Until now the lenses and the light may still have been adjusted.
  if (pairs_.IsEmpty() && !options_.saved_elsewhere) posing_.Bench().ForgetImages();
  pairs_.Add(std::move(pairs));
  resumed_ = resumed_ && !replanning_.HasAsked();
  const Shutter::Release release = shutter_.Oldest();
  if (resumed_)
    Notify("Carrying on from " + Counted(pairs_.Size(), "stored " + state_.Noun()), false);
  else if (!release.parting_notice.empty())
    Notify(release.parting_notice, false);
  else
    Notify(CapturedText(state_, added, release.flaw), !release.flaw.empty());
  carry_on_asked_ = false;
  std::vector<double>& to_come = state_.outlook.shape_errors_um;
  to_come.erase(to_come.begin(), to_come.begin() + std::min(resumed_ ? added : 1, Count(to_come)));
  PairsChanged();
  AfterStore(true);
}

void Guide::OnNotStored(const std::string& why) {
  Notify("Not captured. " + why, true);
  shutter_.Pause(live_.TimeS());
  AfterFailedStore(shutter_.Oldest());
}

void Guide::OnNotDetected(const std::string& why) {
  const Shutter::Release release = shutter_.Oldest();
  // Nobody was counting on the frames of a pose that was being given up.
  if (!release.parting_notice.empty()) {
    Notify(release.parting_notice, false);
    return AfterFailedStore(release);
  }
  if (release.unasked) {
    Notify("That frame could not be used. Carry on.", false);
    AfterFailedStore(release);
  } else {
    OnNotStored(why);
  }
  if (state_.stage != Stage::kAlign || !posing_.OnNotDetected(options_)) return;
  GiveUpPose(kNotDetected);
  Refresh();
}

void Guide::AfterFailedStore(const Shutter::Release& release) {
  if (!release.parting_notice.empty()) RequestSolve();
  AfterStore(false);
}

void Guide::AfterStore(bool stored) {
  for (int undos = shutter_.OnStoreEnded(stored); undos > 0; --undos) Undo();
  Refresh();
}

void Guide::OnAnswer(SolveAnswer answer) {
  if (!replanning_.IsLatest(answer)) return;
  const auto dropped = [](const std::shared_ptr<const Calibration>& calibration) {
    return calibration ? Count(calibration->dropped_pairs) : 0;
  };
  const bool pair_dropped = dropped(answer.calibration) > dropped(state_.calibration);
  const Replanning::Sequel sequel = replanning_.OnAnswer(answer, pair_dropped);
  Announce(answer, pair_dropped);
  if (sequel == Replanning::Sequel::kPlanAfresh) Notify("No other pose is within reach.", false);

  state_.problem = answer.problem;
  state_.calibration = std::move(answer.calibration);
  live_.Refit(state_);
  state_.saved = answer.saved;
  state_.outlook = std::move(answer.outlook);
  if (!state_.calibration)
    state_.outlook.shape_errors_um.resize(std::max(options_.FirstAnnounced() - pairs_.Size(), 1));
  posing_.SetPlan(std::move(answer.plan));
  if (sequel != Replanning::Sequel::kNone) RequestSolve();
  if (state_.HasResult()) {
    state_.shape_errors_um.resize(pairs_.Size());
    state_.shape_errors_um.back() = state_.calibration->shape_error_um;
  } else {
    finish_asked_ = false;
  }
  Refresh();
}

void Guide::OnRefined(SolveAnswer refined) {
  if (!replanning_.IsLatest(refined)) return;
  if (!replanning_.IsProvisional()) {
    if (refined.saved) state_.calibration = std::move(refined.calibration);
    return;
  }
  // The plan stands unless the solution has left out a pair that it counted on.
  const bool as_expected =
      refined.calibration && refined.calibration->pairs_used == state_.calibration->pairs_used;
  const bool pair_dropped =
      refined.calibration && !as_expected && !refined.calibration->dropped_pairs.empty();
  replanning_.OnRefined(pair_dropped);
  Announce(refined, pair_dropped);
  state_.calibration = std::move(refined.calibration);
  state_.saved = refined.saved;
  state_.problem = refined.problem;
  if (as_expected) {
    state_.shape_errors_um.back() = state_.calibration->shape_error_um;
  } else {
    RequestSolve();
  }
  Refresh();
}

void Guide::OnRegion(const std::optional<Region>& region) {
  if (const std::string problem = RegionProblem(state_.calibration.get(), region); !problem.empty())
    return Notify(problem, true);
  state_.region = region;
  if (pairs_.IsEmpty()) return;
  // A finished run stays finished, though its new forecast may ask for more.
  finish_asked_ |= state_.stage == Stage::kDone;
  replanning_.OnRegionChanged();
  RequestSolve();
  Refresh();
}

void Guide::Announce(const SolveAnswer& answer, bool pair_dropped) {
  if (NewChangeOfRig(state_, answer) != nullptr) posing_.Bench().ForgetImages();
  if (std::string problem = ProblemIn(state_, answer, pair_dropped, options_.accuracy_um);
      !problem.empty())
    Notify(std::move(problem), true);
}

void Guide::CaptureByHand() {
  if (options_.saved_elsewhere) return Notify("Capture the pair in your camera program.", true);
  if (!shutter_.HasNewFrame())
    return Notify("Not captured. There has been no new frame since the last capture.", true);
  if (shutter_.HasUndos())
    return Notify("Not captured. The last pair is still being undone.", true);
  if (resumed_ && !state_.calibration && state_.IsBusy())
    return Notify("Not captured. The stored pairs are still being read.", true);
  if (resumed_ && live_.Disagrees()) return Notify(std::string("Not captured. ") + kOtherRig, true);
  const std::string flaw =
      live_.InFullView(state_) ? FlawText(state_.verdict, state_.camera_count) : "";
  if (shutter_.Refuses(!flaw.empty() && options_.live, live_.TimeS())) {
    return Notify(fmt::format("Not captured: {}. {} Or press again to capture anyway.", flaw,
                              FlawRemedy(state_.verdict)),
                  true);
  }
  Capture({}, {.flaw = flaw});
}

void Guide::Capture(StoreRequest request, Shutter::Release release) {
  replanning_.OnCapture(posing_.NearGhost() ? state_.ghost : std::nullopt);
  release.unasked = state_.ghost && options_.TakesOffers() && !request.picks.empty();
  shutter_.Fire(std::move(release));
  finish_asked_ = false;
  requests_.emplace_back(std::move(request));
  posing_.ForgetFrames(Now());
}

void Guide::Skip(bool easier) {
  if (state_.stage != Stage::kAlign) return Notify("There is no ghost to skip.", false);
  if (easier) replanning_.Ease();
  AvoidPose(easier ? "Here is an easier pose" : "Pose skipped");
}

void Guide::AvoidPose(std::string notice) {
  replanning_.Avoid(posing_.CurrentPlan()->left_from_target);
  Notify(std::move(notice), false);
  RequestSolve();
}

void Guide::Undo() {
  if (shutter_.IsStoring()) return shutter_.UndoLater();
  if (pairs_.IsEmpty()) return Notify("There is no pair to undo.", false);
  Notify(fmt::format("{} {} undone", Capitalised(state_.Noun()), pairs_.Size()), false);
  finish_asked_ = false;
  carry_on_asked_ = true;
  shutter_.Pause(live_.TimeS());
  Remove(pairs_.LastNumber());
}

void Guide::Finish() {
  finish_asked_ = state_.IsBusy() || state_.HasResult();
  if (!finish_asked_) Notify(NoResultText(state_, pairs_.All().pairs), true);
}

void Guide::PairsChanged() {
  live_.Expect(pairs_.All(), state_);
  replanning_.OnPairsChanged();
  RequestSolve();
}

void Guide::RequestSolve() {
  SolveRequest request{.observations = pairs_.All(),
                       .region = state_.region,
                       .carry_on = carry_on_asked_ || !options_.NeedsNoKey(),
                       .announced = Count(state_.outlook.shape_errors_um),
                       .survey = std::make_shared<const Survey>(posing_.Bench()),
                       .wedged = posing_.TakeWedged()};
  // A source that is not live waits for the solver, and gives the same run each time.
  requests_.emplace_back(replanning_.Ask(std::move(request), state_.calibration, options_.live));
  posing_.Begin(Now());
}

void Guide::Notify(std::string text, bool is_problem) {
  state_.notice = {
      .serial = state_.notice.serial + 1, .text = std::move(text), .is_problem = is_problem};
}

void Guide::ChooseCameras() {
  const std::optional<Plan>& plan = posing_.CurrentPlan();
  state_.cameras =
      plan ? plan->cameras
           : CamerasForFreePair(state_.camera_count, pairs_.All().pairs, live_.Whole(state_));
}

void Guide::Refresh() {
  state_.pairs = pairs_.Size();
  state_.shape_errors_um.resize(pairs_.Size());
  state_.disturbance = live_.Disturbance(resumed_);
  const bool enough =
      state_.outlook.shape_errors_um.empty() && options_.NeedsNoKey() && !carry_on_asked_;
  const bool provisional = replanning_.IsProvisional();
  if (shutter_.IsStoring())
    state_.stage = Stage::kStoring;
  else if (replanning_.IsWaiting() || (provisional && finish_asked_))
    state_.stage = Stage::kSolving;
  else if (state_.HasResult() && !provisional && (finish_asked_ || enough))
    state_.stage = Stage::kDone;
  else
    state_.stage = posing_.CurrentPlan() ? Stage::kAlign : Stage::kFree;
  ChooseCameras();
  posing_.Prompt(Now(), state_);
}

}  // namespace ghostboard
