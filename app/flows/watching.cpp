#include "app/flows/watching.h"

#include <fmt/core.h>

#include "app/flows/live_view_picker.h"
#include "app/flows/real_rig.h"
#include "app/flows/remembered.h"
#include "app/flows/target_page.h"
#include "app/ui/guidance/guide_screen.h"
#include "app/ui/widgets/dialogs.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/files/new_folders.h"
#include "core/solve/assessment.h"
#include "core/watch/folder_feed.h"

namespace ghostboard {
namespace {

/// Adds the marking of the live views to the screens of a run.
class Watcher final : public Companion {
 public:
  Watcher(Shell& shell, FolderFeed& feed, const std::optional<Stereo<ScreenBox>>& live_views)
      : shell_(shell), feed_(feed), marked_(live_views.has_value()) {
    feed_.SetLiveViews(live_views);
  }

  bool DrawButtons(Ui& ui) override {
    asked_ |= ui.Button(marked_ ? "Mark the live views again" : "Mark the live views", Key::kL);
    return false;
  }
  [[nodiscard]] std::string Help() const override {
    return "Pairs are captured in your camera program. L marks its live views on the screen, so "
           "that the ghost follows them.";
  }

  void AfterFrame() override {
    if (!std::exchange(asked_, false)) return;
    // Our own window may be over them meanwhile. Backing out leaves the saved pairs to go by.
    feed_.SetLiveViews(std::nullopt);
    std::optional<Stereo<ScreenBox>> boxes;
    Attempt(shell_, "The live views cannot be used", [&] { boxes = MarkLiveViews(shell_); });
    feed_.SetLiveViews(boxes);
    marked_ = boxes.has_value();
  }

  /// Empty if the user leaves first.
  std::optional<std::vector<ImageSize>> AwaitFirstPair(const Path& folder) {
    const StayAwake awake;
    for (bool leaving = false; !leaving && !shell_.IsClosing(); shell_.WaitForEvents()) {
      const FolderFeed::Status status = feed_.CurrentStatus();
      if (status.sizes) return status.sizes;
      shell_.Draw([&](Ui& ui) { leaving = DrawWaiting(ui, folder, status); });
      AfterFrame();
    }
    return std::nullopt;
  }

 private:
  bool DrawWaiting(Ui& ui, const Path& folder, const FolderFeed::Status& status) {
    const Box page = ui.Page("First pair: " + CueWords(CueKind::kSaveNow),
                             "Hold the target where the specimen will be, facing the cameras.");
    {
      const Panel panel(ui, "watching", page, Panel::Look::kFilled);
      Paragraph(ui.theme.body, palette::kText, "Watching " + folder.string());
      Paragraph(ui.theme.body, palette::kMuted,
                "Each pair that is saved there is taken, and the next pose is shown. Other images "
                "are passed over, and nothing is written there.");
      Paragraph(ui.theme.body, palette::kMuted,
                marked_ ? status.live_views[kLeft] + "\n" + status.live_views[kRight]
                        : "If your camera program shows both cameras on this screen, mark its live "
                          "views. The ghost then follows the target as it moves.");
      Paragraph(ui.theme.body, palette::kNear, status.news);
    }
    const ButtonRow row(ui);
    DrawButtons(ui);
    return ui.Button("Close", Key::kQ);
  }

  Shell& shell_;
  FolderFeed& feed_;
  bool marked_;
  bool asked_ = false;
};

/// The newest few, which are the likeliest to show today's target.
ImageSet LatestPairsIn(const Path& folder) {
  constexpr int kLatest = 7;
  const std::set<PairOrigin> present = FolderWatch(folder).Poll().present;
  std::vector<std::pair<std::filesystem::file_time_type, ImagePair>> dated;
  for (const auto& [left, right] : present) {
    std::error_code error;
    dated.emplace_back(VersionOf(left.path, error).changed,
                       ImagePair{.name = "", .files = {left.path, right.path}});
  }
  std::ranges::sort(dated, std::greater(), [](const auto& entry) { return entry.first; });
  ImageSet set;
  for (int i = 0; i < std::min(Count(dated), kLatest); ++i) set.pairs.push_back(dated[i].second);
  return set;
}

void WatchAndRemember(Shell& shell, Settings& settings, WatchOptions options) {
  const Path workspace = options.workspace;
  settings.watched_folder = options.folder;
  RememberRun(shell, settings, workspace,
              [&] { return GuideFromFolder(shell, std::move(options)); });
}

}  // namespace

void RequireWatchable(const Path& folder, const Path& workspace) {
  // A workspace opens even if its folder is away.
  if (!IsWorkspace(workspace)) ListImages(folder, 1);
  if (IsWithin(workspace, folder) || IsWithin(folder, workspace / kPairsFolder)) {
    throw InputError(fmt::format("The workspace {} and the watched folder {} lie in one another.",
                                 workspace.string(), folder.string()),
                     "Nothing is written to a watched folder, so choose a workspace elsewhere.");
  }
}

std::shared_ptr<const Snapshot> GuideFromFolder(Shell& shell, WatchOptions options) {
  RequireWatchable(options.folder, options.workspace);
  GuideOptions& guide = options.guide;
  guide.automatic = false;
  guide.saved_elsewhere = true;
  std::optional<Workspace> workspace;
  const auto open = [&](const std::vector<ImageSize>& sizes) {
    if (sizes.size() != kSides.size()) {
      throw InputError(fmt::format("The workspace {} is for {}, and a watched folder is for two.",
                                   options.workspace.string(), Counted(Count(sizes), "camera")),
                       "Choose another folder as the workspace.");
    }
    SuitToImages(guide, sizes);
    if (!workspace)
      workspace.emplace(options.workspace,
                        WorkspaceIdentity{.target = guide.target,
                                          .image_sizes = sizes,
                                          .virtual_rig = "",
                                          .watched_folder = FullPath(options.folder)});
  };
  if (IsWorkspace(options.workspace)) open(ReadWorkspaceIdentity(options.workspace).image_sizes);
  const auto feed =
      std::make_shared<FolderFeed>(options.folder, guide.target, workspace ? &*workspace : nullptr);
  Watcher watcher(shell, *feed, options.live_views);
  const std::optional<std::vector<ImageSize>> sizes = watcher.AwaitFirstPair(options.folder);
  if (!sizes) return nullptr;
  open(*sizes);
  return RunGuidance(shell, feed, *workspace, {.guide = guide}, watcher, options.exit_when_done);
}

void WatchAFolder(Shell& shell, Settings& settings) {
  const std::optional<Path> folder =
      ChoosePath(shell, "Where does your camera program save its pairs?", PathKind::kFolder,
                 settings.watched_folder);
  if (!folder) return;
  Attempt(shell, "That folder cannot be watched", [&] {
    ImageSet latest;
    Wait(shell, "Reading the folder", [&] { latest = LatestPairsIn(*folder); });
    const std::optional<Target> target =
        TargetPage(shell, latest, settings.target)
            .Ask("If none is shown, describe it, or capture a pair of it and come back.", "Start");
    if (!target) return;
    settings.target = target;
    // The set-up's other choices were for cameras of our own.
    GuideOptions guide;
    guide.target = *target;
    guide.standing = settings.facing ? Standing::kFacingCameras : Standing::kBehindCameras;
    WatchAndRemember(shell, settings,
                     {.folder = *folder,
                      .workspace = FreshFolder(settings.calibrations_folder, "ghostboard"),
                      .guide = guide});
  });
}

void ResumeWatching(Shell& shell, Settings& settings, const Path& workspace, const Path& folder) {
  Attempt(shell, "The calibration cannot be resumed", [&] {
    GuideOptions guide = GuideOptionsFrom(AsItWas(settings, workspace));
    guide.orientations = {};
    WatchAndRemember(shell, settings, {.folder = folder, .workspace = workspace, .guide = guide});
  });
}

}  // namespace ghostboard
