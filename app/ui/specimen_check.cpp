#include "app/ui/specimen_check.h"

#include <future>

#include "app/ui/check_view.h"
#include "app/ui/dialogs.h"
#include "core/base/cancel.h"
#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/report/report.h"
#include "core/verify/live_check.h"
#include "core/verify/verify_images.h"

namespace ghostboard {
namespace {

enum class CheckAction { kCorrect, kExport, kReport, kBack };

/// In a ButtonRow.
std::optional<CheckAction> DrawCheckButtons(Ui& ui, const Verification* verification) {
  std::optional<CheckAction> action;
  if (ui.Button("Correct the calibration", Key::kC,
                verification != nullptr && verification->WantsCorrection()))
    action = CheckAction::kCorrect;
  if (ui.Button("Export", Key::kX)) action = CheckAction::kExport;
  if (ui.Button("Report", Key::kP, verification != nullptr)) action = CheckAction::kReport;
  if (ui.Button("Back", Key::kEscape) || ui.Pressed(Key::kQ)) action = CheckAction::kBack;
  return action;
}

/// Returns whether the calibration has changed.
bool ActOnCheck(Shell& shell, CheckAction action, const Verification* verification,
                LoadedRig& loaded, const SavePlace& place) {
  if (action == CheckAction::kExport) ExportCalibration(shell, loaded, place);
  if (action == CheckAction::kReport) {
    SaveReport(shell, place, "check.html", [&](const std::vector<std::string>& notes) {
      const Path calibration = loaded.files.empty() ? place.folder : loaded.files[0];
      return VerificationReport(*verification, {{{"Calibration", calibration}}, notes});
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
  LiveChecker(const Pipeline& pipeline, LoadedRig loaded)
      : pipeline_(pipeline), loaded_(std::move(loaded)) {}

  void Poll(const Snapshot& snapshot) {
    if (job_.valid() && job_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return;
    if (job_.valid()) Collect();
    const GuideState& state = snapshot.guide;
    const std::string fault = snapshot.camera_faults[kLeft] + snapshot.camera_faults[kRight];
    if (!fault.empty() || !state.views[kLeft].empty() || !state.views[kRight].empty()) {
      result_.reset();
      waiting_ = fault.empty() ? "Take the target away, and put the speckled specimen in its place."
                               : fault;
    } else if (std::exchange(checked_frames_, snapshot.frames_tracked) != snapshot.frames_tracked) {
      job_ = std::async(std::launch::async,
                        [this, frames = pipeline_.LatestFrames(), comparing = comparing_] {
                          YieldToOtherThreads();
                          const Stereo<cv::Mat> images = PlainImages(frames);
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
  LoadedRig loaded = AsLoaded(calibration);
  std::optional<LiveChecker> checker(std::in_place, pipeline, loaded);
  CheckView view(loaded.rig, pipeline.Options().orientations);
  int shown_frames = -1;
  const auto draw = [&](Ui& ui) {
    const std::shared_ptr<const Snapshot> snapshot = pipeline.Latest();
    checker->Poll(*snapshot);
    if (std::exchange(shown_frames, snapshot->frames_tracked) != snapshot->frames_tracked)
      view.Show(snapshot->previews);
    const bool comparing = checker->IsComparing();
    view.Draw(
        ui, checker->Result(), checker->Waiting(),
        comparing
            ? "Leave the specimen for the noise floor. Move it, unloaded, for the false strain."
            : "Keep the specimen still, where it will be tested.");
    const ButtonRow row(ui);
    if (ui.Button(comparing ? "Forget the reference" : "Take as reference", Key::kSpace,
                  comparing || checker->Result() != nullptr))
      checker->ToggleComparing();
    return DrawCheckButtons(ui, checker->Result());
  };
  for (std::optional<CheckAction> action;
       (action = shell.Ask<CheckAction>(draw)).value_or(CheckAction::kBack) !=
       CheckAction::kBack;) {
    if (ActOnCheck(shell, *action, checker->Result(), loaded, place))
      checker.emplace(pipeline, loaded);
  }
}

void CheckStoredPairs(Shell& shell, const Calibration& calibration, const SavePlace& place) {
  LoadedRig loaded = AsLoaded(calibration);
  std::optional<Path> images = place.folder;
  Verification verification;
  Stereo<Preview> previews;
  ImageSet set;
  const auto verify = [&] {
    verification = VerifyImages(loaded, set, {}, [&](int /*done*/, int /*total*/) {
      if (shell.IsClosing()) throw Cancelled();
    });
    const Stereo<cv::Mat> first =
        ReadPair(set, *std::ranges::find(set.pairs, verification.pairs[0].name, &ImagePair::name));
    for (const int side : kSides)
      previews[side] = Previewer().Make(first[side], Mosaic::kNone, 1000);
  };
  const auto try_to_verify = [&] {
    return Attempt(shell, "Those images cannot be checked",
                   [&] { Wait(shell, "Checking", verify); });
  };
  do {
    images =
        ChoosePath(shell, "Which folder holds pairs of the specimen?", PathKind::kFolder, *images);
    if (!images) return;
  } while (!Attempt(shell, "Those images cannot be used", [&] {
    set = FindImages(shell, *images);
  }) || !try_to_verify());

  CheckView view(loaded.rig, {});
  view.Show(previews);
  const auto draw = [&](Ui& ui) {
    view.Draw(ui, &verification, "", "On " + images->string());
    const ButtonRow row(ui);
    return DrawCheckButtons(ui, &verification);
  };
  for (std::optional<CheckAction> action;
       (action = shell.Ask<CheckAction>(draw)).value_or(CheckAction::kBack) !=
       CheckAction::kBack;) {
    if (ActOnCheck(shell, *action, &verification, loaded, place) && !try_to_verify()) return;
  }
}

}  // namespace ghostboard
