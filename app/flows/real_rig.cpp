#include "app/flows/real_rig.h"

#include <algorithm>

#include "app/flows/remembered.h"
#include "app/flows/setup.h"
#include "app/flows/watching.h"
#include "app/ui/guidance/guide_screen.h"
#include "app/ui/widgets/dialogs.h"
#include "core/base/error.h"
#include "core/exchange/import.h"
#include "core/files/new_folders.h"
#include "core/guide/camera_feed.h"
#include "core/solve/calibrate.h"

namespace ghostboard {
namespace {

void GuideIn(Shell& shell, Settings& settings, const RealRig& rig, const Path& folder) {
  Workspace workspace(folder, IdentityOf(rig.options.target, *rig.source));
  RememberRun(shell, settings, folder, [&] {
    Window& window = shell.MainWindow();
    const bool was_fullscreen = window.IsFullscreen();
    const std::vector<std::string> monitors = Window::MonitorNames();
    if (const auto monitor = std::ranges::find(monitors, settings.monitor);
        monitor != monitors.end()) {
      window.ChooseMonitor(static_cast<int>(monitor - monitors.begin()));
      window.SetFullscreen(true);
    }
    Companion nobody;
    std::shared_ptr<const Snapshot> last =
        RunGuidance(shell, *rig.source, workspace, {.guide = rig.options}, nobody);
    window.SetFullscreen(was_fullscreen);
    return last;
  });
}

}  // namespace

Settings AsItWas(Settings settings, const Path& folder) {
  const WorkspaceIdentity identity = ReadWorkspaceIdentity(folder);
  if (!identity.virtual_rig.empty())
    throw InputError("That folder is from a demonstration.",
                     "Choose one that was captured with real cameras.");
  settings.target = identity.target;
  settings.source.HoldFocus(identity.focus);
  if (settings.source.camera.size &&
      std::ranges::count(identity.image_sizes, identity.image_sizes[0]) ==
          Count(identity.image_sizes)) {
    const ImageSize size = identity.image_sizes[kLeft];
    settings.source.camera.size = {size.width * (settings.source.IsSideBySide() ? 2 : 1),
                                   size.height};
  }
  const Path result = Workspace::CalibrationIn(folder);
  if (std::error_code error; std::filesystem::exists(result, error)) {
    const Calibration calibration = ReadCalibration(result);
    settings.intrinsics = calibration.intrinsics == IntrinsicsAre::kFixed ? result : Path();
    settings.volume_depth_mm = calibration.volume.depth_mm;
    settings.region = calibration.volume.region;
    settings.scale_sigma = calibration.scale_sigma;
  }
  return settings;
}

void RememberRun(Shell& shell, Settings& settings, const Path& workspace,
                 const std::function<std::shared_ptr<const Snapshot>()>& guide) {
  const Path last_workspace = std::exchange(settings.last_workspace, FullPath(workspace));
  Remember(shell, settings);
  shell.SetSound(settings.sound);
  const std::shared_ptr<const Snapshot> last = guide();
  if (last && last->guide.HasResult() && !last->guide.saved) {
    Tell(shell, "The calibration was not saved",
         last->guide.problem + " Its " + last->guide.Noun() +
             "s are kept: make room, and then choose Resume.");
  }
  settings.sound = shell.WantsSound();
  if (last) settings.facing = last->guide.standing == Standing::kFacingCameras;
  if (!last || last->guide.pairs == 0) settings.last_workspace = last_workspace;
  Remember(shell, settings);
}

bool ConfirmSideBySide(Shell& shell) {
  return Confirm(shell, "Is this a side-by-side stereo camera?",
                 "Only one camera is chosen, and its two halves do not show the same scene. An "
                 "ordinary camera is calibrated by itself, or with a second one beside it.",
                 "Yes, split its image", "No");
}

RealRig::RealRig(Shell& shell, const Settings& settings) : options(GuideOptionsFrom(settings)) {
  Wait(shell, "Opening the cameras", [&] { source = OpenSource(settings.source); });
  SuitToImages(options, source->Sizes());
}

GuideOptions GuideOptionsFrom(const Settings& settings) {
  GuideOptions options;
  options.target = settings.target.value();
  options.volume_depth_mm = settings.volume_depth_mm;
  options.region = settings.region;
  options.scale_sigma = settings.scale_sigma.value_or(options.scale_sigma);
  options.accuracy_um = settings.accuracy_um;
  options.clearance = settings.clearance;
  options.max_tilt_deg = settings.max_tilt_deg.value_or(options.max_tilt_deg);
  options.sweep = settings.sweep;
  options.standing = settings.facing ? Standing::kFacingCameras : Standing::kBehindCameras;
  options.orientations = settings.orientations;
  if (!settings.intrinsics.empty())
    options.intrinsics = GivenBy(ImportIntrinsics(settings.intrinsics));
  return options;
}

void CalibrateRealRig(Shell& shell, Settings& settings) {
  const auto guide = [&] {
    GuideIn(shell, settings, RealRig(shell, settings),
            FreshFolder(settings.calibrations_folder, "ghostboard"));
  };
  while (SetUp(shell, settings) && !Attempt(shell, "The calibration cannot start", guide)) continue;
}

void ResumeCalibration(Shell& shell, Settings& settings) {
  const std::optional<Path> folder = ChoosePath(
      shell, "Which calibration do you want to resume?", PathKind::kFolder,
      settings.last_workspace.empty() ? settings.calibrations_folder : settings.last_workspace);
  const auto guide = [&] {
    GuideIn(shell, settings, RealRig(shell, AsItWas(settings, *folder)), *folder);
  };
  if (!folder || !Attempt(shell, "That cannot be resumed",
                          [&] { settings.target = AsItWas(settings, *folder).target; }))
    return;
  if (const Path watched = ReadWorkspaceIdentity(*folder).watched_folder; !watched.empty())
    return ResumeWatching(shell, settings, *folder, watched);
  if (settings.source.names[kLeft].empty() && !SetUp(shell, settings)) return;
  while (!Attempt(shell, "The calibration cannot be resumed", guide) && SetUp(shell, settings))
    continue;
}

}  // namespace ghostboard
