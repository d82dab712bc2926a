#include "app/ui/result/specimen_check.h"

#include <future>

#include "app/ui/result/check_view.h"
#include "app/ui/widgets/dialogs.h"
#include "app/ui/window/is_ready.h"
#include "core/base/cancel.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/report/report.h"
#include "core/system/process.h"
#include "core/verify/live_check.h"
#include "core/verify/verify_images.h"

namespace ghostboard {
namespace {

enum class CheckAction { kCorrect, kExport, kReport, kNextCameras, kBack };

/// A rig is checked two cameras at a time.
struct Checked {
  explicit Checked(const Calibration& calibration)
      : whole(AsLoaded(calibration)), pairs(OverlappingPairs(calibration.rig, calibration.volume)) {
    if (pairs.empty()) pairs = {kSides};
  }

  [[nodiscard]] bool IsWhole() const { return whole.rig.CameraCount() == 2; }
  [[nodiscard]] CameraPair Cameras() const { return pairs[0]; }
  [[nodiscard]] LoadedRig Two() const { return IsWhole() ? whole : PairOf(whole, Cameras()); }
  /// Begins a hint.
  [[nodiscard]] std::string Names() const {
    return IsWhole() ? "" : Capitalised(CameraNames(SetOf(Cameras()))) + ", as left and right. ";
  }

  LoadedRig whole;
  std::vector<CameraPair> pairs;  ///< The present one first.
};

/// In a ButtonRow.
std::optional<CheckAction> DrawCheckButtons(Ui& ui, const Checked& checked,
                                            const Verification* verification) {
  std::optional<CheckAction> action;
  if (checked.pairs.size() > 1 && ui.Button("Other cameras", Key::kN))
    action = CheckAction::kNextCameras;
  if (checked.IsWhole() && ui.Button("Correct the calibration", Key::kC,
                                     verification != nullptr && verification->WantsCorrection()))
    action = CheckAction::kCorrect;
  if (ui.Button("Export", Key::kX)) action = CheckAction::kExport;
  if (ui.Button("Report", Key::kP, verification != nullptr)) action = CheckAction::kReport;
  if (ui.Button("Back", Key::kEscape) || ui.Pressed(Key::kQ)) action = CheckAction::kBack;
  return action;
}

/// Empty once the user goes back, or the window closes.
std::optional<CheckAction> AskForAction(
    Shell& shell, const std::function<std::optional<CheckAction>(Ui&)>& draw) {
  const std::optional<CheckAction> action = shell.Ask<CheckAction>(draw);
  return action == CheckAction::kBack ? std::nullopt : action;
}

/// Returns whether there is something else to check now.
bool ActOnCheck(Shell& shell, CheckAction action, const Verification* verification,
                Checked& checked, const SavePlace& place) {
  LoadedRig& loaded = checked.whole;
  if (action == CheckAction::kNextCameras) {
    std::ranges::rotate(checked.pairs, checked.pairs.begin() + 1);
    return true;
  }
  if (action == CheckAction::kExport) ExportCalibration(shell, loaded, place);
  if (action == CheckAction::kReport) {
    SaveReport(shell, place, "check.html", [&](const std::vector<std::string>& notes) {
      const Path calibration = loaded.files.empty() ? place.folder : loaded.files[0];
      return VerificationReport(
          *verification, {.sources = {{"Calibration", calibration.string()}}, .notes = notes});
    });
  }
  if (action != CheckAction::kCorrect) return false;
  LoadedRig corrected = Corrected(loaded, *verification);
  const std::optional<Path> path = SaveInto(shell, place, "Save the corrected calibration",
                                            "corrected.json", LoadedRigJson(corrected));
  if (!path) return false;
  Tell(shell, "Corrected",
       corrected.findings.back().message +
           "\n\nThe check and its Export now use the corrected calibration. The result screen "
           "keeps the original.");
  loaded = std::move(corrected);
  loaded.files = {*path};
  return true;
}

/// Checks the newest frames on another thread, whenever the last check has ended.
class LiveChecker {
 public:
  LiveChecker(const Pipeline& pipeline, const Checked& checked)
      : pipeline_(pipeline), cameras_(checked.Cameras()), loaded_(checked.Two()) {}

  void Poll(const Snapshot& snapshot) {
    if (IsReady(job_)) Collect();
    if (job_.valid()) return;
    const GuideState& state = snapshot.guide;
    // Any camera's: the empty text of one that works sorts first.
    const std::string fault = std::ranges::max(snapshot.camera_faults);
    if (!fault.empty() || CamerasWith(state.views).any()) {
      result_.reset();
      waiting_ = fault.empty() ? "Take the target away, and put the speckled specimen in its place."
                               : fault;
    } else if (std::exchange(checked_frames_, snapshot.frames_tracked) != snapshot.frames_tracked) {
      job_ = std::async(std::launch::async,
                        [this, frames = pipeline_.LatestFrames(), comparing = comparing_] {
                          YieldToOtherThreads();
                          const Stereo<cv::Mat> images = OfPair(PlainImages(frames), cameras_);
                          return comparing ? check_.Compare(images) : check_.Check(loaded_, images);
                        });
    }
  }

  [[nodiscard]] const Verification* Result() const { return result_ ? &*result_ : nullptr; }
  [[nodiscard]] const std::string& Waiting() const { return waiting_; }
  [[nodiscard]] bool IsComparing() const { return comparing_; }
  void ToggleComparing() { comparing_ = !comparing_; }

 private:
  void Collect() {
    try {
      result_ = job_.get();
    } catch (const std::exception& error) {
      result_.reset();
      waiting_ = error.what();
    }
  }

  const Pipeline& pipeline_;
  const CameraPair cameras_;
  const LoadedRig loaded_;
  LiveCheck check_;  ///< The job's alone.
  std::optional<Verification> result_;
  std::string waiting_ = "Looking for speckle that both cameras see.";
  bool comparing_ = false;
  int checked_frames_ = -1;
  std::future<Verification> job_;  ///< Last, so that it ends first.
};

}  // namespace

void CheckLive(Shell& shell, const Pipeline& pipeline, const Calibration& calibration,
               const SavePlace& place) {
  Checked checked(calibration);
  std::optional<LiveChecker> checker;
  std::optional<CheckView> view;
  int shown_frames = -1;
  const auto begin = [&] {
    checker.emplace(pipeline, checked);
    view.emplace(checked.Two().rig, checked.Cameras(), pipeline.Options().orientations);
    shown_frames = -1;
  };
  begin();
  const auto draw = [&](Ui& ui) {
    const std::shared_ptr<const Snapshot> snapshot = pipeline.Latest();
    checker->Poll(*snapshot);
    if (std::exchange(shown_frames, snapshot->frames_tracked) != snapshot->frames_tracked)
      view->Show(snapshot->previews);
    const bool comparing = checker->IsComparing();
    view->Draw(ui, checker->Result(), checker->Waiting(),
               checked.Names() + (comparing ? "Leave the specimen for the noise floor. Move it, "
                                              "unloaded, for the false strain."
                                            : "Keep the specimen still, where it will be tested."));
    const ButtonRow row(ui);
    if (ui.Button(comparing ? "Forget the reference" : "Take as reference", Key::kSpace,
                  comparing || checker->Result() != nullptr))
      checker->ToggleComparing();
    return DrawCheckButtons(ui, checked, checker->Result());
  };
  while (const std::optional<CheckAction> action = AskForAction(shell, draw)) {
    if (ActOnCheck(shell, *action, checker->Result(), checked, place)) begin();
  }
}

void CheckStoredPairs(Shell& shell, const Calibration& calibration, const SavePlace& place) {
  Checked checked(calibration);
  std::optional<Path> images = place.folder;
  Verification verification;
  PerCamera<Preview> previews;
  std::optional<CheckView> view;
  ImageSet set;
  const auto verify = [&] {
    const ImageSet two = checked.IsWhole() ? set : PairOf(set, checked.Cameras());
    verification = VerifyImages(checked.Two(), two, {}, [&](int /*done*/, int /*total*/) {
      if (shell.IsClosing()) throw Cancelled();
    });
    const PerCamera<cv::Mat> first =
        ReadPair(two, *std::ranges::find(two.pairs, verification.pairs[0].name, &ImagePair::name));
    for (const int side : kSides)
      previews[checked.Cameras()[side]] =
          Previewer().Make(first[side], Mosaic::kNone, kStillImagePx);
  };
  const auto try_to_verify = [&] {
    return Attempt(shell, "Those images cannot be checked", [&] {
      Wait(shell, "Checking", verify);
      view.emplace(verification.rig, checked.Cameras(), PerCamera<Orientation>()).Show(previews);
    });
  };
  const auto find_images = [&] {
    set = checked.IsWhole() ? FindImages(shell, *images)
                            : ImagesOfRig(*images, calibration.rig.CameraCount());
  };
  do {
    images =
        ChoosePath(shell, "Which folder holds pairs of the specimen?", PathKind::kFolder, *images);
    if (!images) return;
  } while (!Attempt(shell, "Those images cannot be used", find_images) || !try_to_verify());

  const auto draw = [&](Ui& ui) {
    view->Draw(ui, &verification, "", checked.Names() + "On " + images->string());
    const ButtonRow row(ui);
    return DrawCheckButtons(ui, checked, &verification);
  };
  while (const std::optional<CheckAction> action = AskForAction(shell, draw)) {
    if (ActOnCheck(shell, *action, &verification, checked, place) && !try_to_verify()) return;
  }
}

}  // namespace ghostboard
