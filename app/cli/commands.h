#pragma once

#include <optional>
#include <string>

#include "app/shell_options.h"
#include "core/base/error.h"
#include "core/capture/open_source.h"
#include "core/exchange/export.h"
#include "core/exchange/import.h"
#include "core/files/files.h"
#include "core/guide/camera_trial.h"
#include "core/guide/guide_options.h"
#include "core/plan/reach.h"
#include "core/sim/rig_presets.h"
#include "core/solve/calibrate.h"
#include "core/verify/orientation.h"
#include "core/verify/verify_images.h"

// Each command's checked arguments, and the function that runs it or throws InputError.

namespace ghostboard {

/// A calibration's volume with whichever of these the user has given.
inline Volume Overridden(const Volume& volume, const std::optional<Interval>& depth_mm,
                         const std::optional<Region>& region) {
  return {.depth_mm = depth_mm.value_or(volume.depth_mm),
          .region = region ? region : volume.region};
}

/// The files of a command's input that its outputs must not replace.
inline std::vector<Path> InputFiles(const ImageSet& images, const LoadedRig& loaded) {
  std::vector<Path> files = images.RecordingFiles();
  files.insert(files.end(), loaded.files.begin(), loaded.files.end());
  return files;
}

struct CalibrateArguments {
  Path folder;
  bool side_by_side = false;
  Stereo<std::string> left_and_right;
  std::vector<std::string> cameras;  ///< Sources, or patterns for the names in the table of points.
  Path points;
  std::vector<ImageSize> image_sizes;
  std::optional<Target> target;  ///< Without it, the images say what it is, but for its pitch.
  std::optional<double> pitch_mm;
  Path intrinsics;
  CalibrateOptions options;  ///< But for the intrinsics.
  /// These correct the pitch: a row, a column or both, or else the baseline.
  std::optional<double> measured_row_mm;
  std::optional<double> measured_column_mm;
  std::optional<double> measured_baseline_mm;
  Path output;
};
/// Throws PitchWanted if neither the target nor its pitch is given, and nobody is there to ask.
void RunCalibrate(const CalibrateArguments& arguments);
struct PitchWanted : InputError {
  using InputError::InputError;
};

struct PlanArguments {
  Path calibration;
  Criterion criterion = Criterion::kShape;
  std::optional<Interval> depth_mm;
  std::optional<Interval> volume_depth_mm;
  std::optional<Region> region;
  double max_tilt_deg = Reach().max_tilt_deg;
  bool json = false;
};
void RunPlan(const PlanArguments& arguments);

struct TriangulateArguments {
  Path calibration;
  ImportOptions import;
  Path matches;
};
void RunTriangulate(const TriangulateArguments& arguments);

struct CompareArguments {
  std::array<Path, 2> calibrations;
  std::optional<Interval> volume_depth_mm;
  std::optional<Region> region;
  bool json = false;
};
void RunCompare(const CompareArguments& arguments);

struct ExportArguments {
  Path calibration;
  ImportOptions import;
  std::optional<ExportTarget> target;  ///< Empty for the images of the workspace `calibration`.
  Path undistort;                      ///< A folder of images, or empty.
  Path output;
};
void RunExport(const ExportArguments& arguments);

struct VerifyArguments {
  Path calibration;
  ImportOptions import;
  Path folder;
  bool side_by_side = false;
  Path whole;  ///< A folder with a pair of the full size, if the images are cropped.
  VerifyOptions options;
  Path corrected;
  Path report;
  std::vector<std::string> notes;
  bool json = false;
};
void RunVerify(const VerifyArguments& arguments);

struct CropArguments {
  Path calibration;
  ImportOptions import;
  std::vector<Region> windows;
  int binning = 1;
  Path output;
};
void RunCrop(const CropArguments& arguments);

struct OrientArguments {
  Path calibrations;
  Path folder;
  bool side_by_side = false;
  OrientOptions options;
  bool click_marks = false;
  Path output;
};
void RunOrient(OrientArguments arguments);

struct ReportArguments {
  Path calibration;
  ImportOptions import;
  std::optional<double> accuracy_um;
  std::vector<std::string> notes;
  Path output;
};
void RunReport(const ReportArguments& arguments);

struct CamerasArguments {
  SourceOptions source;  ///< For the test. With none named, the likeliest.
  bool test = false;
  double seconds = kUsualTrialS;
  Path output;
};
void RunCameras(CamerasArguments arguments);

struct TargetArguments {
  Target target;
  Path output;
};
void RunTarget(const TargetArguments& arguments);

// The rest need a window. They are in windowed/, or refused by no_window/.

bool HasWindow();

/// Has the user click two marks in the image.
Stereo<Vector2d> AskForMarks(const cv::Mat& image, double distance_mm);

void RunStart(const ShellOptions& window);

struct TrainArguments {
  Flaws flaws;
  ShellOptions window;
};
void RunTrain(const TrainArguments& arguments);

/// What `guide` and `demo` share.
struct RunArguments {
  Path workspace;
  ShellOptions window;
  bool exit_when_done = false;
};

struct GuideArguments {
  SourceOptions source;
  bool side_by_side = false;  ///< The user has said so.
  Path watched;               ///< A folder, instead of the source.
  std::optional<Stereo<Region>> live_views;
  GuideOptions guide;  ///< But for the image sizes and the intrinsics.
  Path intrinsics;

  RunArguments run;
};
void RunGuide(const GuideArguments& given);

struct DemoArguments {
  RigPreset preset = PresetNamed("low");
  std::optional<Target> target;  ///< Instead of the preset's chessboard.
  std::optional<Flaws> flaws;
  std::uint64_t seed = 1;
  RunArguments run;
};
void RunDemo(const DemoArguments& arguments);

}  // namespace ghostboard
