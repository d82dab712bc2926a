#include "core/exchange/export.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/exchange/dice_limits.h"
#include "core/workspace/output_guard.h"

namespace ghostboard {
namespace {

ExportedFiles WriteAs(ExportFormat format, const Rig& rig, const LoadedRig& exact,
                      const Pose& left_from_world) {
  switch (format) {
    case ExportFormat::kDice:
      return WriteDice(rig, left_from_world);
    case ExportFormat::kMatchId:
      return WriteMatchId(rig);
    case ExportFormat::kOpenCorr:
      return WriteOpenCorr(rig, left_from_world);
    case ExportFormat::kPyvale:
      return WritePyvale(rig);
    case ExportFormat::kMatlab:
      return WriteMatlab(rig);
    case ExportFormat::kOpenCv:
      return WriteOpenCv(rig, exact.rig);
    case ExportFormat::kRos:
      return WriteRos(rig);
    case ExportFormat::kKalibr:
      return WriteKalibr(rig, LikelyVolume(exact));
    case ExportFormat::kMrcal:
      return WriteMrcal(rig);
    case ExportFormat::kVic3d:
      return WriteVic3d(rig);
    case ExportFormat::kAnipose:
      return WriteAnipose(rig);
  }
  return {};
}

bool InvertsWithin(const Rig& rig, int steps) {
  return FixedPointInverts(rig.cameras[kLeft], steps) &&
         FixedPointInverts(rig.cameras[kRight], steps);
}

void WarnOfDice(const LoadedRig& loaded, const Rig& rig, Export& made) {
  const auto distorts = [](const Camera& camera) {
    return camera.lens == LensModel::kFisheye || !Terms(camera, kDistortionCount).isZero(0);
  };
  made.wants_undistorted = std::ranges::any_of(loaded.rig.cameras, distorts);
  if (!made.wants_undistorted) return;

  const Camera& left = rig.cameras[kLeft];
  const double depth_mm = LikelyVolume(loaded).depth_mm.At(0.5);
  constexpr double kShiftShare = 0.05;  // Of the left camera's field of view.
  const double shift_mm = kShiftShare * depth_mm * left.size.width / left.fx;
  std::string warning = "DICe triangulates without removing lens distortion.";
  if (const std::optional<Deformation> seen =
          StrainThroughPinhole(loaded.rig, depth_mm, shift_mm)) {
    warning += fmt::format(
        " With these lenses, a rigid plate {} mm away that moves sideways by {} mm shows a false "
        "strain of {} µε RMS, and up to {} µε.",
        Figures(depth_mm, 3), Figures(shift_mm, 2), Figures(seen->strain_ue, 2),
        Figures(seen->peak_strain_ue, 2));
  }
  made.warnings.push_back(warning + " Undistorted images with a distortion-free file avoid that.");
  if (!InvertsWithin(rig, kDiceInversionSteps)) {
    made.warnings.emplace_back(
        "DICe will probably fail to invert this distortion in the image's corners, and then drop "
        "it for matching too.");
  }
  if (std::ranges::count(rig.cameras, LensModel::kRational, &Camera::lens) > 0) {
    made.warnings.emplace_back(
        "pyALDIC-3D ignores this file's K4 to K6. Export to matchid for it.");
  }
}

Export ExportWhole(const LoadedRig& loaded, const ExportTarget& target,
                   const Pose& left_from_world = {}) {
  const std::vector<Camera>& cameras = loaded.rig.cameras;
  if (target.needs_image_size &&
      !std::ranges::all_of(cameras, &ImageSize::IsKnown, &Camera::size)) {
    throw InputError(fmt::format("{} needs the image size, which this file from {} does not hold.",
                                 target.title, loaded.format),
                     "Add --image-size WxH.");
  }
  const Refit refit = RefitWithin(loaded, target.limit);
  Export made{.files = WriteAs(target.format, refit.rig, loaded, left_from_world), .warnings = {}};
  if (!refit.cost.empty()) made.warnings.push_back(refit.cost);
  if (target.format == ExportFormat::kOpenCv && std::ranges::any_of(cameras, KeepsExactFisheye)) {
    made.warnings.back() +=
        " The exact terms, for cv::fisheye, are under fisheye_M1, fisheye_D1 and so on.";
  }
  if (target.format == ExportFormat::kDice) WarnOfDice(loaded, refit.rig, made);
  if (target.format == ExportFormat::kOpenCorr &&
      !InvertsWithin(refit.rig, kOpenCorrInversionSteps)) {
    made.warnings.emplace_back(
        fmt::format("OpenCorr stops undistorting after {} steps, which is too few near these "
                    "images' edges, and then measures wrongly there. Allow more with "
                    "Calibration::setUndistortion, or use undistorted images.",
                    kOpenCorrInversionSteps));
    made.wants_undistorted = true;
  }
  if ((target.format == ExportFormat::kDice || target.format == ExportFormat::kMatchId) &&
      (refit.rig.cameras[kLeft].skew != 0 || refit.rig.cameras[kRight].skew != 0)) {
    made.warnings.emplace_back(
        "pyALDIC-3D ignores these cameras' skew. Undistorted images have none.");
  }
  if (target.format == ExportFormat::kVic3d) {
    made.warnings.emplace_back(
        "This file has never been loaded by VIC-3D, whose format is not published. The sure way is "
        "to export the images, and calibrate from them there.");
  }
  if (target.format == ExportFormat::kPyvale && cameras[kLeft].size != cameras[kRight].size)
    made.warnings.emplace_back("pyvale needs images of one size from both cameras; these differ.");
  return made;
}

Export ExportByPairs(const LoadedRig& loaded, const ExportTarget& target) {
  Export made{.files = WriteTransforms(loaded.rig), .warnings = {}};
  CameraSet alone = loaded.rig.All();
  for (const CameraPair two : OverlappingPairs(loaded.rig, LikelyVolume(loaded))) {
    alone.reset(two[0]).reset(two[1]);
    const std::string folder = fmt::format("cam{}-cam{}", two[0], two[1]);
    const Export part =
        ExportWhole(PairOf(loaded, two), target, loaded.rig.camera_from_rig[two[0]]);
    for (const ExportedFile& file : part.files)
      made.files.push_back({folder + "/" + file.name, file.text});
    for (const std::string& warning : part.warnings)
      made.warnings.push_back(fmt::format("{}: {}", folder, warning));
    made.wants_undistorted |= part.wants_undistorted;
  }
  if (alone == loaded.rig.All())
    throw InputError(
        fmt::format("A file for {} holds two cameras, and no two of these share a view.",
                    target.title),
        "Export to kalibr, mrcal, ros or anipose.");
  if (alone.any())
    made.warnings.push_back(
        fmt::format("No file has {}, whose view no other shares.", CameraNames(alone)));
  if (target.format != ExportFormat::kDice && target.format != ExportFormat::kOpenCorr) {
    made.warnings.push_back(
        fmt::format("{} measures in each pair's own frame. transforms.csv takes each camera's "
                    "frame to the rig's.",
                    target.title));
  }
  return made;
}

}  // namespace

const ExportTarget& ExportTargetNamed(std::string_view name) {
  for (const ExportTarget& target : kExportTargets) {
    if (target.name == ToLower(name)) return target;
  }
  throw InputError(fmt::format("'{}' is not a format to export to.", Excerpt(name)),
                   fmt::format("Choose one of {}, or images.", ExportNames()));
}

std::string ExportNames() {
  std::string names;
  for (const ExportTarget& target : kExportTargets)
    names.append(names.empty() ? "" : ", ").append(target.name);
  return names;
}

Export MakeExport(const LoadedRig& loaded, const ExportTarget& target) {
  const int count = loaded.rig.CameraCount();
  if (count == 1 && target.holds == RigSizes::kTwo) {
    throw InputError(
        fmt::format("A file for {} holds two cameras, and this calibration has one.", target.title),
        "Export to opencv, ros, kalibr, mrcal, matlab or anipose, or give it to calibrate or "
        "orient as a camera of a rig.");
  }
  Export made = count > 2 && target.holds != RigSizes::kAny ? ExportByPairs(loaded, target)
                                                            : ExportWhole(loaded, target);
  if (loaded.calibration) {
    for (const Finding& finding : loaded.calibration->findings) {
      if (IsWarning(finding))
        made.warnings.push_back("The calibration is not to be trusted yet. " + finding.message);
    }
  }
  return made;
}

std::vector<Path> ExportPaths(const Export& made, const Path& folder) {
  std::vector<Path> paths(made.files.size());
  std::ranges::transform(made.files, paths.begin(),
                         [&](const ExportedFile& file) { return folder / file.name; });
  return paths;
}

std::vector<Path> SaveExport(const LoadedRig& loaded, const Export& made, const Path& folder) {
  std::vector<Path> paths = ExportPaths(made, folder);
  for (const Path& path : paths) CreateFolder(path.parent_path());
  GuardOutputs(paths, loaded.files);
  for (int i = 0; i < Count(paths); ++i) ReplaceFile(paths[i], made.files[i].text);
  return paths;
}

}  // namespace ghostboard
