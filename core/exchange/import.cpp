#include "core/exchange/import.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/exchange/formats.h"
#include "core/exchange/numpy_archive.h"
#include "core/exchange/recognition.h"
#include "core/exchange/syntax.h"
#include "core/solve/calibrate.h"
#include "core/solve/lens_belief.h"

namespace ghostboard {
namespace {

std::vector<Path> NamedFiles(const Path& path) {
  const std::string text = path.string();
  std::error_code error;
  if (IsFolder(path)) return {CalibrationInFolder(path)};
  if (std::filesystem::exists(path, error)) return {path};
  for (std::size_t at = text.find(','); at != std::string::npos; at = text.find(',', at + 1)) {
    if (std::filesystem::exists(text.substr(0, at), error)) {
      std::vector<Path> files = NamedFiles(text.substr(at + 1));
      files.insert(files.begin(), text.substr(0, at));
      return files;
    }
  }
  return {path};
}

/// The file that was named has been read already, and may be a pipe.
struct SourceFiles {
  Path named;
  std::string text;
  ImportFormat format = ImportFormat::kGhostboard;
  std::vector<Path> files;

  [[nodiscard]] Fields Parse(const Path& file) const {
    const std::string content = file == named ? text : ReadCalibrationSource(file);
    const std::string name = file.string();
    if (IsZip(content)) return ParseNumPyArchive(content, name);
    if (IsRosText(content)) return ParseRosText(content, name)[0];
    if (format == ImportFormat::kMrcal) return ParsePythonDictionary(content, name);
    return Trim(content).starts_with('<') ? ParseXml(content, name) : ParseYaml(content, name);
  }
};

Stereo<Fields> BothCameras(SourceFiles& source) {
  if (source.files.size() == 1 && IsRosText(source.text)) {
    const std::vector<Fields> cameras = ParseRosText(source.text, source.named.string());
    if (cameras.size() == 2) return {cameras[kLeft], cameras[kRight]};
  }
  const Partners partners = source.files.size() == 1
                                ? WithPartner(source.named, source.format)
                                : Partners{.files = source.files, .in_order = true};
  source.files = partners.files;
  if (source.files.size() == 1) {
    // Its own faults come first.
    static_cast<void>(source.Parse(source.named));
    throw InputError(
        fmt::format("{} holds one camera, and the other's file was not found beside it.",
                    source.named.string()),
        "Name the two left and right, or give both with a comma between.");
  }
  Stereo<Fields> fields = {source.Parse(source.files[kLeft]), source.Parse(source.files[kRight])};
  // ROS's content overrules any names. mrcal's reference frame need not be camera 0's.
  const bool is_ros = source.format == ImportFormat::kRos;
  const auto is_second = is_ros ? IsRosSecondCamera : IsMrcalSecondCamera;
  if ((is_ros || !partners.in_order) && is_second(fields[kLeft]) && !is_second(fields[kRight])) {
    std::swap(fields[kLeft], fields[kRight]);
    std::swap(source.files[kLeft], source.files[kRight]);
  }
  return fields;
}

Fields BothHalves(SourceFiles& source, Need need) {
  Fields fields = source.Parse(source.named);
  const bool complete =
      HasOpenCvCameras(fields) && (HasOpenCvPose(fields) || need == Need::kCameras);
  if (!complete && source.files.size() == 1)
    source.files = WithPartner(source.named, source.format).files;
  for (const Path& file : source.files) {
    if (file == source.named) continue;
    const Fields other = source.Parse(file);
    // Two sets of cameras are two calibrations, and the other's pose is not for these.
    if (HasOpenCvCameras(fields) && HasOpenCvCameras(other)) continue;
    fields.Merge(other);
  }
  if (!HasOpenCvCameras(fields)) {
    throw InputError(
        fmt::format("There are no two camera matrices, such as M1 and M2, in {}.", fields.File()),
        "Put intrinsics.yml beside extrinsics.yml, or give both with a comma between.");
  }
  return fields;
}

LoadedRig JoinedCameras(const std::vector<Path>& files, Need need) {
  if (need == Need::kRig) {
    throw InputError("Separate calibrations do not say where their cameras stand to each other.",
                     "Give them to calibrate as --intrinsics, or to orient.");
  }
  std::vector<Camera> cameras;
  std::vector<LensBelief> beliefs;
  for (const Path& file : files) {
    const LoadedRig part = RigFromJsonText(ReadCalibrationSource(file), file, need);
    std::ranges::copy(part.rig.cameras, std::back_inserter(cameras));
    beliefs.push_back(part.belief ? *part.belief : LensBelief{part.rig.cameras});
  }
  if (Count(cameras) > kMostCameras)
    throw InputError(fmt::format("These files hold {} cameras, and the limit is {}.",
                                 cameras.size(), kMostCameras),
                     "Give one file for each camera.");
  return {.rig = Rig(cameras), .has_pose = false, .belief = JoinBeliefs(beliefs)};
}

LoadedRig ReadSource(SourceFiles& source, Need need) {
  const std::string file = source.named.string();
  const std::string& text = source.text;
  switch (source.format) {
    case ImportFormat::kGhostboard:
      return source.files.size() == 1 ? RigFromJsonText(text, source.named, need)
                                      : JoinedCameras(source.files, need);
    case ImportFormat::kOpenCv:
      return ReadOpenCv(BothHalves(source, need));
    case ImportFormat::kRos:
      return ReadRos(BothCameras(source));
    case ImportFormat::kKalibr:
      return ReadKalibr(ParseYaml(text, file));
    case ImportFormat::kMrcal:
      return ReadMrcal(BothCameras(source));
    case ImportFormat::kDice:
      return ReadDice(ParseXml(text, file));
    case ImportFormat::kVic3d:
      return ReadVic3d(ParseXml(text, file, "</calibration>"));
    case ImportFormat::kMatchId:
      return ReadMatchId(ParseLabelledLines(text, file));
    case ImportFormat::kMatchIdInput:
      return ReadMatchIdInput(text, file);
    case ImportFormat::kOpenCorr:
      return ReadOpenCorr(text, file);
    case ImportFormat::kPyvale:
      return ReadPyvale(ParseLabelledLines(text, file));
  }
  return {};
}

/// The bounds are far outside any real camera: they catch other units and misread numbers.
bool IsPlausibleCamera(const Camera& camera) {
  constexpr double kShortestFocalPx = 10;
  constexpr double kLongestFocalPx = 1e8;
  constexpr double kMostAspect = 10;
  constexpr double kFarthestCentrePx = 1e7;
  const double shorter = std::min(camera.fx, camera.fy);
  const double longer = std::max(camera.fx, camera.fy);
  return shorter >= kShortestFocalPx && longer < kLongestFocalPx &&
         longer < kMostAspect * shorter && std::abs(camera.skew) < shorter &&
         std::hypot(camera.cx, camera.cy) < kFarthestCentrePx && camera.Parameters().allFinite();
}

void RequirePlausible(const LoadedRig& loaded, Need need, const std::string& files) {
  for (const int side : loaded.rig.Sides()) {
    const Camera& camera = loaded.rig.cameras[side];
    if (!IsPlausibleCamera(camera)) {
      throw InputError(
          fmt::format("In {}, {} has fx {:g}, fy {:g}, cx {:g}, cy {:g} and skew {:g}, "
                      "which no camera has.",
                      files, loaded.rig.NameOf(side), camera.fx, camera.fy, camera.cx, camera.cy,
                      camera.skew),
          "They must be in pixels, and written with decimal points.");
    }
  }
  constexpr double kShortestBaselineMm = 1e-6;
  constexpr double kLongestBaselineMm = 1e9;
  const auto is_placed = [&](int side) {
    const Pose& pose = loaded.rig.camera_from_rig[side];
    return loaded.has_pose && pose.translation.norm() > kShortestBaselineMm &&
           pose.translation.norm() < kLongestBaselineMm && pose.rotation.allFinite();
  };
  if (need == Need::kRig && !std::ranges::all_of(loaded.rig.Sides().subspan(1), is_placed)) {
    throw InputError(
        fmt::format("There are two cameras in {}, but not where they stand to each other.", files),
        "Give a stereo calibration with all of its files (OpenCV's extrinsics.yml too), or use "
        "this one as --intrinsics.");
  }
}

bool NamesNoUnit(ImportFormat format) {
  return format == ImportFormat::kOpenCv || format == ImportFormat::kMrcal ||
         format == ImportFormat::kDice || format == ImportFormat::kOpenCorr;
}

void WarnOfShortBaseline(LoadedRig& loaded) {
  constexpr double kShortestMm = 10;
  if (loaded.rig.BaselineMm() >= kShortestMm) return;
  loaded.findings.push_back(
      {FindingCode::kUnitInDoubt,
       fmt::format("A baseline of {} mm is too short for two cameras. The lengths are probably in "
                   "metres, or in squares of the target: give --length-unit 1m, or the pitch.",
                   Figures(loaded.rig.BaselineMm(), 3))});
}

std::string Provenance(const LoadedRig& loaded, const std::string& files, Need need,
                       bool unit_assumed) {
  std::string text = fmt::format("Read {} as {}", files, loaded.format);
  if (need == Need::kRig) {
    text += fmt::format(": a baseline of {} mm and a stereo angle of {:.1f}°",
                        Figures(loaded.rig.BaselineMm(), 5), StereoAngleDeg(loaded.rig));
  }
  text += '.';
  if (need == Need::kRig && unit_assumed)
    text += " The format names no unit: if it is not mm, give --length-unit.";
  const std::vector<Camera>& cameras = loaded.rig.cameras;
  if (cameras[kLeft].skew != 0 || cameras[kRight].skew != 0) {
    text += fmt::format(" The cameras' skew, {:.3g} and {:.3g} px, is kept as it is.",
                        cameras[kLeft].skew, cameras[kRight].skew);
  }
  return text;
}

}  // namespace

LoadedRig Import(const Path& path, const ImportOptions& options) {
  SourceFiles source;
  source.files = NamedFiles(path);
  source.named = source.files[0];
  source.text = ReadCalibrationSource(source.named);
  const std::optional<ImportFormat> format = RecogniseFormat(source.text);
  if (!format) RejectUnknownFormat(source.text, source.named);
  source.format = *format;
  if (source.files.size() > 2 && format != ImportFormat::kGhostboard) {
    throw InputError(fmt::format("Only two cameras are read from {}'s files, and these are {}.",
                                 ImportTitle(*format), source.files.size()),
                     "Give two of them.");
  }

  LoadedRig loaded = ReadSource(source, options.need);
  loaded.format = ImportTitle(*format);
  loaded.files = source.files;
  const std::string files = ListedPaths(source.files);
  if (options.unit_mm && !NamesNoUnit(*format)) {
    throw InputError(
        fmt::format("The lengths in a file from {} have a unit already.", loaded.format),
        "Leave --length-unit out.");
  }
  loaded.rig.RightFromLeft().translation *= options.unit_mm.value_or(1);
  RequirePlausible(loaded, options.need, files);
  if (std::vector<ImageSize> sizes = options.image_sizes; !sizes.empty()) {
    if (sizes.size() == 1) sizes.resize(loaded.rig.cameras.size(), options.image_sizes[0]);
    loaded.rig.cameras = ForImages(loaded.rig.cameras, sizes);
  }
  const bool unit_assumed = NamesNoUnit(*format) && !options.unit_mm;
  if (unit_assumed) WarnOfShortBaseline(loaded);
  // Units matter to the pose alone.
  if (options.need == Need::kCameras)
    std::erase_if(loaded.findings,
                  [](const Finding& finding) { return finding.code == FindingCode::kUnitInDoubt; });
  if (format != ImportFormat::kGhostboard) {
    loaded.findings.insert(
        loaded.findings.begin(),
        {FindingCode::kImported, Provenance(loaded, files, options.need, unit_assumed)});
  }
  return loaded;
}

}  // namespace ghostboard
