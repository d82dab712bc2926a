#include "core/guide/guide.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/text.h"
#include "core/detect/target_consensus.h"
#include "core/guide/alignment.h"
#include "core/io/image_observations.h"
#include "core/io/workspace.h"
#include "core/solve/judgement.h"
#include "core/solve/view_graph.h"

namespace ghostboard {
namespace {

/// Time to read the screen and move, before the same pose can be captured again.
constexpr double kPauseAfterSetbackS = 2.5;

constexpr const char* kNotDetected = "The target cannot be detected there. Here is another pose.";
constexpr const char* kBumped =
    "The views no longer agree: a camera may have been bumped or refocused. Two more pairs "
    "will tell.";
constexpr const char* kZoomed =
    "The live views do not fit the saved pairs: one has been zoomed, or a camera bumped. Capture a "
    "pair, which will tell.";
constexpr const char* kOtherRig =
    "These cameras do not fit the stored pairs: it is another rig, or it has been moved. Start "
    "again with a new workspace.";

}  // namespace

Guide::Guide(const GuideOptions& options) : options_(options), posing_(options_.image_sizes) {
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
  ++stores_pending_;
  Refresh();
}

void Guide::OnFrame(const Sighting& sighting) {
  const double step_s = std::min(sighting.time_s - std::exchange(time_s_, sighting.time_s), 0.5);
  const PerCamera<Detection>& detections = sighting.detections;
  has_new_frame_ = true;
  if (pairs_.empty()) state_.target = SettleTarget(options_.target, detections);
  for (const int side : Sides(state_.camera_count))
    state_.views[side] = ViewOf(detections[side], state_.target);
  partial_ = sighting.Seers() & ~sighting.Whole();
  ChooseCameras();
  from_preview_ = options_.saved_elsewhere && sighting.live;
  FitLive();
  state_.verdict = gate_.Judge(sighting, state_.cameras, state_.calibration);
  WatchRig();
  if (state_.stage != Stage::kDone) posing_.Bench().Add(sighting, state_.verdict, MissedPoints());
  Refresh();
  const Posing::Outcome outcome = posing_.Advance(Now(), sighting, step_s, state_);
  if (outcome.keep) requests_.emplace_back(KeepRequest{*outcome.keep});
  if (outcome.end) EndPose(*outcome.end);
}

Moment Guide::Now() const {
  return {.options = options_,
          .pairs = observations_.pairs,
          .live = live_fit_,
          .trail = gate_.Recent(),
          .time_s = time_s_,
          .in_full_view = InFullView(),
          .may_capture = options_.automatic && time_s_ >= no_capture_until_s_ &&
                         !(resumed_ && rig_watch_.Disagrees())};
}

void Guide::EndPose(PoseEnd end) {
  switch (end) {
    case PoseEnd::kTaken:
      captured_flaw_.clear();
      Capture({posing_.Picks()});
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
  avoid_.push_back(posing_.CurrentPlan()->left_from_target);
  parting_notice_ = std::move(notice);
  Capture({std::move(picks)});
}

void Guide::ChooseCameras() {
  const std::optional<Plan>& plan = posing_.CurrentPlan();
  state_.cameras =
      plan ? plan->cameras : CamerasForFreePair(state_.camera_count, observations_.pairs, Whole());
}

void Guide::FitLive() {
  live_fit_.reset();
  if (state_.calibration)
    live_fit_ = FitLivePose(state_.calibration->corrected, state_.target, state_.views);
}

void Guide::WatchRig() {
  if (!state_.HasResult())
    rig_watch_ = {};
  else if (live_fit_ && InFullView())
    rig_watch_.Observe(time_s_, *state_.calibration, state_.views, *live_fit_,
                       state_.verdict.slip_px,
                       from_preview_ ? RigWatch::Views::kRough : RigWatch::Views::kExact);
  state_.disturbance = !rig_watch_.IsDisturbed() ? ""
                       : from_preview_           ? kZoomed
                       : resumed_                ? kOtherRig
                                                 : kBumped;
}

PerCamera<View> Guide::MissedPoints() const {
  if (partial_.none() || !live_fit_) return {};
  return MissingPoints(state_.calibration->corrected, state_.target, state_.views);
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
  if (std::erase_if(pairs_, [&](const StoredPair& pair) { return pair.number == number; }) == 0)
    return false;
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
  last_captured_ghost_ = posing_.NearGhost() ? state_.ghost : std::nullopt;
  finish_asked_ = false;
  captured_flaw_.clear();
  for (const int side : Sides(state_.camera_count)) {
    if (sighting.detections[side].view.empty())
      captured_flaw_ =
          "the target was not found in " + CameraThing(side, state_.camera_count, "image");
  }
  posing_.Bench().AddPhotograph(sighting);
  ++stores_pending_;
  OnStored({{number, sighting.detections}});
}

void Guide::OnStored(std::vector<StoredPair> pairs) {
  const int added = Count(pairs);
  if (Now().IsSweeping() && !resumed_ && posing_.Bench().HasSwept()) posing_.Bench().EndSweep();
  // Until now the lenses and the light may still have been adjusted.
  if (pairs_.empty() && !options_.saved_elsewhere) posing_.Bench().ForgetImages();
  std::ranges::move(pairs, std::back_inserter(pairs_));
  const bool from_earlier = resumed_ && revision_ == 0;
  resumed_ = from_earlier;
  if (from_earlier) {
    Notify(fmt::format("Carrying on from {}", Counted(Count(pairs_), "stored " + state_.Noun())),
           false);
  } else if (!parting_notice_.empty()) {
    Notify(std::exchange(parting_notice_, {}), false);
  } else {
    Notify(fmt::format("{}{} captured{}", Capitalised(state_.Noun()),
                       added > 1 ? fmt::format("s {} and {}", pairs_.size() - 1, pairs_.size())
                                 : fmt::format(" {}", pairs_.size()),
                       captured_flaw_.empty() ? "" : ", although " + captured_flaw_ + "."),
           !captured_flaw_.empty());
  }
  carry_on_asked_ = false;
  std::vector<double>& to_come = state_.outlook.shape_errors_um;
  to_come.erase(to_come.begin(),
                to_come.begin() + std::min(from_earlier ? added : 1, Count(to_come)));
  PairsChanged();
  AfterStore();
}

void Guide::OnNotStored(const std::string& why) {
  Notify("Not captured. " + why, true);
  no_capture_until_s_ = time_s_ + kPauseAfterSetbackS;
  AfterFailedStore();
}

void Guide::OnNotDetected(const std::string& why) {
  // Nobody was counting on the frames of a pose that was being given up.
  if (!parting_notice_.empty()) {
    Notify(parting_notice_, false);
    return AfterFailedStore();
  }
  // Nor did anybody ask for a frame that was taken on the way to a ghost.
  if (std::exchange(taken_unasked_, false)) {
    Notify("That frame could not be used. Carry on.", false);
    AfterFailedStore();
  } else {
    OnNotStored(why);
  }
  if (state_.stage != Stage::kAlign || !posing_.OnNotDetected(options_)) return;
  GiveUpPose(kNotDetected);
  Refresh();
}

void Guide::AfterFailedStore() {
  // An Undo that was pressed meanwhile was meant for this pair.
  undos_pending_ = std::max(undos_pending_ - 1, 0);
  if (!std::exchange(parting_notice_, {}).empty()) RequestSolve();
  AfterStore();
}

void Guide::AfterStore() {
  if (--stores_pending_ == 0) {
    for (int undos = std::exchange(undos_pending_, 0); undos > 0; --undos) Undo();
  }
  Refresh();
}

void Guide::OnAnswer(SolveAnswer answer) {
  if (answer.revision != revision_) return;
  solving_ = false;
  solved_current_pairs_ = true;
  provisional_ = answer.provisional;
  const auto dropped = [](const std::shared_ptr<const Calibration>& calibration) {
    return calibration ? Count(calibration->dropped_pairs) : 0;
  };
  state_.problem = answer.problem;
  // A pose whose pair does not count would be asked for again. And once every pose has been ruled
  // out, the next plan starts afresh.
  const bool pair_dropped = dropped(answer.calibration) > dropped(state_.calibration);
  const bool avoid_last = last_captured_ghost_ && pair_dropped;
  const bool start_afresh = !answer.plan && !avoid_.empty();
  if (start_afresh)
    avoid_.clear();
  else if (avoid_last)
    avoid_.push_back(*last_captured_ghost_);
  if (!provisional_) last_captured_ghost_.reset();

  Announce(answer, pair_dropped);
  if (start_afresh) Notify("No other pose is within reach.", false);
  state_.calibration = std::move(answer.calibration);
  FitLive();
  WatchRig();
  state_.saved = answer.saved;
  state_.outlook = std::move(answer.outlook);
  if (!state_.calibration)
    state_.outlook.shape_errors_um.resize(std::max(options_.FirstAnnounced() - Count(pairs_), 1));
  planned_later_ = answer.plan ? answer.plan->later : std::vector<Placement>();
  posing_.SetPlan(std::move(answer.plan));
  if (start_afresh || avoid_last) RequestSolve();
  if (state_.HasResult()) {
    state_.shape_errors_um.resize(pairs_.size());
    state_.shape_errors_um.back() = state_.calibration->shape_error_um;
  } else {
    finish_asked_ = false;
  }
  Refresh();
}

void Guide::OnRefined(SolveAnswer refined) {
  if (refined.revision != revision_) return;
  if (!provisional_) {
    if (refined.saved) state_.calibration = std::move(refined.calibration);
    return;
  }
  provisional_ = false;
  // The plan stands unless the solution has left out a pair that it counted on.
  const bool as_expected =
      refined.calibration && refined.calibration->pairs_used == state_.calibration->pairs_used;
  const bool pair_dropped =
      refined.calibration && !as_expected && !refined.calibration->dropped_pairs.empty();
  if (pair_dropped && last_captured_ghost_) avoid_.push_back(*last_captured_ghost_);
  last_captured_ghost_.reset();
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
  if (pairs_.empty()) return;
  // A finished run stays finished, though its new forecast may ask for more.
  finish_asked_ |= state_.stage == Stage::kDone;
  solved_current_pairs_ = false;
  RequestSolve();
  Refresh();
}

void Guide::Announce(const SolveAnswer& answer, bool pair_dropped) {
  if (!answer.problem.empty()) {
    Notify(answer.problem, true);
  } else if (pair_dropped) {
    const DroppedPair& pair = answer.calibration->dropped_pairs.back();
    Notify(fmt::format("{} {} does not count: {}.", Capitalised(state_.Noun()), pair.name,
                       pair.reason),
           true);
  }
  for (const FindingCode code : {FindingCode::kRigBumped, FindingCode::kLensChanged}) {
    const Finding* finding = answer.calibration ? FindingIn(*answer.calibration, code) : nullptr;
    if (finding != nullptr &&
        !(state_.calibration && FindingIn(*state_.calibration, code) != nullptr)) {
      Notify(finding->message, true);
      posing_.Bench().ForgetImages();
    }
  }
  if (answer.outlook.limit_um && !state_.outlook.limit_um) {
    Notify(fmt::format("This rig and target cannot reach {:g} µm: about {} µm is their limit. A "
                       "larger target, more light or a smaller volume would help.",
                       options_.accuracy_um.value_or(0), Figures(*answer.outlook.limit_um, 2)),
           true);
  }
}

void Guide::CaptureByHand() {
  constexpr double kInsistWithinS = 4;
  if (options_.saved_elsewhere) return Notify("Capture the pair in your camera program.", true);
  if (!has_new_frame_)
    return Notify("Not captured. There has been no new frame since the last capture.", true);
  if (undos_pending_ > 0) return Notify("Not captured. The last pair is still being undone.", true);
  if (resumed_ && !state_.calibration && state_.IsBusy())
    return Notify("Not captured. The stored pairs are still being read.", true);
  if (resumed_ && rig_watch_.Disagrees())
    return Notify(std::string("Not captured. ") + kOtherRig, true);

  const std::string flaw = InFullView() ? FlawText(state_.verdict, state_.camera_count) : "";
  const std::optional<double> refused_at_s = std::exchange(refused_at_s_, std::nullopt);
  if (!flaw.empty() && options_.live &&
      !(refused_at_s && time_s_ - *refused_at_s < kInsistWithinS)) {
    refused_at_s_ = time_s_;
    return Notify(fmt::format("Not captured: {}. {} Or press again to capture anyway.", flaw,
                              FlawRemedy(state_.verdict)),
                  true);
  }
  captured_flaw_ = flaw;
  Capture({});
}

void Guide::Capture(StoreRequest request) {
  last_captured_ghost_ = posing_.NearGhost() ? state_.ghost : std::nullopt;
  taken_unasked_ = state_.ghost && options_.TakesOffers() && !request.picks.empty();
  has_new_frame_ = false;
  finish_asked_ = false;
  ++stores_pending_;
  requests_.emplace_back(std::move(request));
  posing_.ForgetFrames(Now());
}

void Guide::Skip(bool easier) {
  if (state_.stage != Stage::kAlign) return Notify("There is no ghost to skip.", false);
  ease_ += easier ? 1 : 0;
  AvoidPose(easier ? "Here is an easier pose" : "Pose skipped");
}

void Guide::AvoidPose(std::string notice) {
  avoid_.push_back(posing_.CurrentPlan()->left_from_target);
  Notify(std::move(notice), false);
  RequestSolve();
}

void Guide::Undo() {
  if (stores_pending_ > 0) {
    ++undos_pending_;
    return;
  }
  if (pairs_.empty()) return Notify("There is no pair to undo.", false);
  Notify(fmt::format("{} {} undone", Capitalised(state_.Noun()), pairs_.size()), false);
  finish_asked_ = false;
  carry_on_asked_ = true;
  no_capture_until_s_ = time_s_ + kPauseAfterSetbackS;
  Remove(pairs_.back().number);
}

void Guide::Finish() {
  finish_asked_ = state_.IsBusy() || state_.HasResult();
  if (finish_asked_) return;
  const CameraSet untied =
      AllCameras(state_.camera_count) & ~TiedCameras(SeersOf(observations_.pairs));
  Notify(
      pairs_.empty() || untied.none() || state_.camera_count <= 2
          ? fmt::format(
                "There is no result yet. Capture at least 2 {}s at different tilts, and better 8.",
                state_.Noun())
          : fmt::format(
                "There is no result yet. Show the target to {} together with one of the others. "
                "Cameras that face each other need a two-sided ChArUco board, and its :thickness=.",
                CameraNames(untied)),
      true);
}

void Guide::PairsChanged() {
  std::vector<Detection> detections;
  for (const StoredPair& pair : pairs_)
    detections.insert(detections.end(), pair.detections.begin(), pair.detections.end());
  const Target target = SettleTarget(options_.target, detections);
  // The live views are numbered by the layout that was.
  const Target before = std::exchange(state_.target, target);
  if (before.PointCount() != target.PointCount() || before.old_layout != target.old_layout ||
      before.first_marker != target.first_marker || before.mirrored != target.mirrored)
    state_.views = {};

  observations_ = {target, options_.image_sizes, {}};
  for (const auto& [number, seen] : pairs_)
    observations_.pairs.push_back(Observed(Workspace::PairName(number), seen, target));
  gate_.Expect(observations_.pairs);
  ease_ = 0;
  solved_current_pairs_ = false;
  RequestSolve();
}

void Guide::RequestSolve() {
  requests_.emplace_back(SolveRequest{
      .revision = ++revision_,
      .observations = observations_,
      .avoid = avoid_,
      .planned_later = planned_later_,
      .solved = solved_current_pairs_ && !provisional_ ? state_.calibration : nullptr,
      .ease = ease_,
      .region = state_.region,
      // A source that is not live waits for the solver, and gives the same run each time.
      .earlier = options_.live && !provisional_ ? state_.calibration : nullptr,
      .carry_on = carry_on_asked_ || !options_.NeedsNoKey(),
      .announced = Count(state_.outlook.shape_errors_um),
      .survey = std::make_shared<const Survey>(posing_.Bench()),
      .wedged = posing_.TakeWedged()});
  solving_ = true;
  posing_.Begin(Now());
}

void Guide::Notify(std::string text, bool is_problem) {
  state_.notice = {state_.notice.serial + 1, std::move(text), is_problem};
}

void Guide::Refresh() {
  state_.pairs = Count(pairs_);
  state_.shape_errors_um.resize(pairs_.size());
  const bool enough =
      state_.outlook.shape_errors_um.empty() && options_.NeedsNoKey() && !carry_on_asked_;
  if (stores_pending_ > 0)
    state_.stage = Stage::kStoring;
  else if (solving_ || (provisional_ && finish_asked_))
    state_.stage = Stage::kSolving;
  else if (state_.HasResult() && !provisional_ && (finish_asked_ || enough))
    state_.stage = Stage::kDone;
  else
    state_.stage = posing_.CurrentPlan() ? Stage::kAlign : Stage::kFree;
  ChooseCameras();
  posing_.Prompt(Now(), state_);
}

}  // namespace ghostboard
