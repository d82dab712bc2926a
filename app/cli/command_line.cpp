#include "app/cli/command_line.h"

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include "app/cli/commands.h"
#include "app/cli/option_values.h"
#include "app/warning.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/target/target_spec.h"

// Every option is declared in this one file, because CLI11 is slow to compile.

namespace ghostboard {
namespace {

/// An option whose value `parse` reads into `value`. A value that it rejects is a wrong call.
template <typename Value, typename Parse>
CLI::Option* Add(CLI::App& command, const std::string& name, const std::string& placeholder,
                 Value& value, Parse parse, const std::string& help) {
  const std::function<void(const std::string&)> read = [name, &value,
                                                        parse](const std::string& text) {
    try {
      value = parse(text);
    } catch (const InputError& error) {
      throw CLI::ValidationError(name, error.what());
    }
  };
  return command.add_option_function(name, read, help)->type_name(placeholder);
}

std::string NotEmpty(const std::string& text) {
  if (text.empty()) throw InputError("The value is empty.", "Give one, or leave the option out.");
  return text;
}

template <typename Value>
CLI::Option* AddTarget(CLI::App& command, Value& target, const std::string& name = "--target") {
  return Add(command, name, "SPEC", target, ParseTargetSpec,
             "chess:9x6:25mm (inner corners), dots:7mm, circles:10x10:30mm, acircles:4x11:20mm\nor "
             "charuco:12x9:30mm:marker=22mm:dict=5x5_100 (squares)")
      ->required();
}

void AddLensOptions(CLI::App& command, Path& intrinsics, std::optional<LensModel>& lens) {
  Add(command, "--intrinsics", "FILE", intrinsics, NotEmpty,
      "Hold the intrinsics fixed at those of this calibration, ours or another program's");
  Add(command, "--lens", "MODEL", lens, ParseLens, LensNames() + " or auto (the default)");
}

template <typename Options>
void AddVolume(CLI::App& command, Options& options) {
  Add(command, "--volume", "MIN:MAX", options.volume_depth_mm, ParseDepthRange,
      "Depths of the measurement volume, in mm from the left camera");
  Add(command, "--region", "WxH+X+Y", options.region, ParseRegion,
      "The specimen's box in the left image; without it, all that both cameras see");
}

void AddPitchTolerance(CLI::App& command, double& scale_sigma) {
  Add(command, "--pitch-tolerance", "SHARE", scale_sigma, ParseTolerance,
      "One sigma of the pitch or of the measured length, such as 0.05% (0.1%, for a print)");
}

/// For PlanArguments and GuideOptions alike.
template <typename Options>
void AddPlanningOptions(CLI::App& command, Options& options) {
  Add(command, "--criterion", "NAME", options.criterion, ParseCriterion,
      "shape (3D error in the volume; the default) or trace (the paper's)");
  Add(command, "--depth", "MIN:MAX", options.depth_mm, ParseDepthRange,
      "Depths allowed for the target's centre, in mm from the left camera");
  AddVolume(command, options);
  Add(command, "--max-tilt", "DEG", options.max_tilt_deg, ParseMaxTilt,
      "Largest angle between the target's normal and a line of sight (45)");
}

void AddWindowOptions(CLI::App& command, ShellOptions& window) {
  command.add_flag("--fullscreen", window.fullscreen, "Start in fullscreen");
  Add(command, "--monitor", "N", window.monitor, ParseMonitor,
      "Start in fullscreen on that monitor, counted from 1");
  command.add_flag("--sound", window.sound,
                   "A tone that rises towards the ghost, and a click at each capture");
  Add(command, "--record", "FILE", window.recording, NotEmpty,
      "Record the window as .mp4, .mkv, .avi or .webm");
}

void AddRunOptions(CLI::App& command, RunArguments& run) {
  Add(command, "--workspace", "DIR", run.workspace, NotEmpty,
      "Where pairs and calibration.json go (a new folder here); an existing one is resumed");
  AddWindowOptions(command, run.window);
  command.add_flag("--exit-when-done", run.exit_when_done, "Close the window at the end");
}

constexpr const char* kFlawsHelp =
    "The virtual rig's: all (the default), none, or some of lens, print, flex, defocus, motion and "
    "lag, with commas; no-NAME takes one from all";

void DeclareTrain(CLI::App& app, TrainArguments& arguments) {
  CLI::App& command = *app.add_subcommand("train", "Practise in short, scored lessons");
  Add(command, "--flaws", "LIST", arguments.flaws, ParseFlaws, kFlawsHelp);
  AddWindowOptions(command, arguments.window);
  command.callback([&] { RunTrain(arguments); });
}

void DeclareTarget(CLI::App& app, TargetArguments& arguments) {
  CLI::App& command = *app.add_subcommand("target", "Write a target as a true-to-scale PDF");
  AddTarget(command, arguments.target, "spec");
  Add(command, "-o,--output", "FILE", arguments.output, NotEmpty, "Where to write it")->required();
  command.callback([&] { RunTarget(arguments); });
}

CLI::Option* AddCameras(CLI::App& command, std::vector<std::string>& cameras,
                        const std::string& help) {
  return command.add_option("--camera", cameras, help)
      ->type_name("SOURCE")
      ->allow_extra_args(false)
      ->each([count = 0](const std::string& source) mutable {
        if (source.empty()) throw CLI::ValidationError("The value is empty.");
        if (++count > kMostCameras)
          throw CLI::ValidationError(fmt::format("A rig has at most {} cameras.", kMostCameras));
      });
}

/// An option's values, of which there may be one for all cameras or one for each.
template <typename Value>
PerCamera<Value> ForCameras(const std::string& name, const std::vector<Value>& values, int count) {
  if (Count(values) > 1 && Count(values) != count)
    throw CLI::ValidationError(
        name, fmt::format("There are {} values for {}. Give one for all, or one for each.",
                          values.size(), Counted(count, "camera")));
  PerCamera<Value> each{};
  for (int side = 0; side < count && !values.empty(); ++side)
    each[side] = values[side % values.size()];
  return each;
}

/// What can be put into SourceOptions only once all has been read.
struct CameraLists {
  std::vector<std::string> cameras;
  std::vector<Trigger> triggers;

  void Complete(SourceOptions& source) const {
    if (!cameras.empty()) source.count = Count(cameras);
    std::ranges::copy(cameras, source.names.begin());
    source.triggers = ForCameras("--trigger", triggers, source.count);
    if (Count(triggers) == 1 && source.count > 1 && triggers[0].mode == TriggerMode::kFreeRunning &&
        !triggers[0].line.empty())
      throw CLI::ValidationError("--trigger",
                                 "An output is not a trigger for all cameras. Give the other one's "
                                 "input too, as in out:Line1,Line3.");
  }
};

struct CameraOptions {
  CLI::Option* left;
  CLI::Option* right;
  CLI::Option* camera;
  std::vector<CLI::Option*> settings;
  CLI::Option* gige;

  /// All but --gige, which bears on a list of cameras too.
  [[nodiscard]] std::vector<CLI::Option*> ForOpening() const {
    std::vector options = {left, right, camera};
    options.insert(options.end(), settings.begin(), settings.end());
    return options;
  }
};

CameraOptions AddCameraOptions(CLI::App& command, SourceOptions& source, CameraLists& lists) {
  CameraSettings& camera = source.camera;
  camera.on_left_changed = PrintWarning;
  CameraOptions options{
      .left = Add(command, "--left", "SOURCE", source.names[kLeft], NotEmpty,
                  "A camera's number or device, genicam:ID, a video file, or a GStreamer pipeline"),
      .right = Add(command, "--right", "SOURCE", source.names[kRight], NotEmpty,
                   "Likewise. Leave it out if --left holds both views side by side"),
      .camera = AddCameras(command, lists.cameras, "Instead, once for each of 1 to 8 cameras"),
      .settings =
          {Add(command, "--resolution", "WxH", camera.size, ParseImageSize,
               "The image size to ask of the cameras"),
           Add(command, "--rate", "HZ", camera.rate_hz, ParseRateHz,
               "Frames a second, of cameras that run freely"),
           Add(command, "--exposure", "TIME", camera.exposure_ms, ParseExposureMs, "Such as 5ms"),
           Add(command, "--gain", "DB", camera.gain_db, ParseGainDb, "Of GenICam cameras"),
           Add(command, "--pixel-format", "NAME", camera.pixel_format, ParsePixelFormat,
               "Of GenICam cameras, such as Mono8, Mono12p or BayerRG8"),
           Add(command, "--trigger", "SOURCE", lists.triggers, ListOf(ParseTrigger),
               "Of GenICam cameras: keep (the default), free, software, or an input such as "
               "Line1;\nor one for each, as in out:Line1,Line3 where the left triggers the right")},
      .gige = command.add_flag("--gige", camera.gige,
                               "Look for GigE Vision cameras too; this broadcasts on the network")};
  options.camera->excludes(options.left)->excludes(options.right);
  return options;
}

void DeclareCameras(CLI::App& app, CamerasArguments& arguments) {
  CLI::App& command =
      *app.add_subcommand("cameras", "List the cameras that are plugged in, or test them");
  CLI::Option* test = command.add_flag(
      "--test", arguments.test,
      "Run the cameras named, or the likeliest, and judge their rate, lag and noise");
  const auto lists = std::make_shared<CameraLists>();
  const CameraOptions options = AddCameraOptions(command, arguments.source, *lists);
  for (CLI::Option* option : options.ForOpening()) option->needs(test);
  options.right->needs(options.left);
  Add(command, "--seconds", "N", arguments.seconds, ParseSeconds, "How long to test for (4)")
      ->needs(test);
  Add(command, "-o,--output", "FILE", arguments.output, NotEmpty, "Save the test as text too")
      ->needs(test);
  command.callback([&arguments, lists] {
    lists->Complete(arguments.source);
    RunCameras(arguments);
  });
}

void DeclareGuide(CLI::App& app, GuideArguments& arguments) {
  CLI::App& command =
      *app.add_subcommand("guide", "Guide an operator to a calibration, with live feeds");
  struct Lists : CameraLists {
    std::vector<int> quarter_turns;
    std::vector<std::optional<int>> mirrored;
  };
  const auto lists = std::make_shared<Lists>();
  const CameraOptions cameras = AddCameraOptions(command, arguments.source, *lists);
  CLI::Option* side_by_side =
      command.add_flag("--side-by-side", arguments.side_by_side, "--left holds both views")
          ->excludes(cameras.right)
          ->excludes(cameras.camera);
  CLI::Option* watch =
      Add(command, "--watch", "DIR", arguments.watched, NotEmpty,
          "Instead of cameras: the folder in which another program saves its pairs")
          ->excludes(side_by_side);
  for (CLI::Option* option : cameras.ForOpening()) watch->excludes(option);
  watch->excludes(cameras.gige);
  Add(command, "--live-views", "BOX,BOX", arguments.live_views, ParseLiveViews,
      "Where that program shows its two cameras on the screen, as WxH+X+Y each")
      ->needs(watch);
  AddTarget(command, arguments.guide.target);
  AddLensOptions(command, arguments.intrinsics, arguments.guide.lens);
  Add(command, "--accuracy", "LENGTH", arguments.guide.accuracy_um, ParseAccuracyUm,
      "Carry on until the shape error is this small, such as 20um");
  AddPlanningOptions(command, arguments.guide);
  Add(command, "--room", "BEFORE:BEHIND", arguments.guide.clearance, ParseClearance,
      "The free mm before and behind the place where the target is first held");
  command
      .add_flag("--sweep", arguments.guide.sweep,
                "Begin by sweeping the target through all the room that there is")
      ->excludes(watch);
  AddPitchTolerance(command, arguments.guide.scale_sigma);
  command
      .add_flag_callback(
          "--manual", [&] { arguments.guide.automatic = false; }, "Capture and finish only by key")
      ->excludes(watch);
  command.add_flag_callback(
      "--facing", [&] { arguments.guide.standing = Standing::kFacingCameras; },
      "The operator faces the cameras: mirror the feeds and the cues");
  Add(command, "--rotate", "DEG", lists->quarter_turns, ListOf(ParseQuarterTurns),
      "Turn the feeds clockwise to bring them upright; 90,270 if the cameras differ");
  Add(command, "--mirror", "FEED", lists->mirrored, ListOf(ParseCamera),
      "Show the left, the right or both feeds mirrored, or those of cameras such as 0,2");
  AddRunOptions(command, arguments.run);
  command.callback([&arguments, lists] {
    lists->Complete(arguments.source);
    if (arguments.source.names[kLeft].empty() && arguments.watched.empty())
      throw CLI::RequiredError("--left, --camera or --watch");
    const int count = arguments.source.count;
    const PerCamera<int> quarter_turns = ForCameras("--rotate", lists->quarter_turns, count);
    CameraSet mirrored;
    for (const std::optional<int>& side : lists->mirrored)
      mirrored |= side ? CameraSet().set(*side) : AllCameras(count);
    if (!Includes(AllCameras(count), mirrored))
      throw CLI::ValidationError("--mirror",
                                 fmt::format("The cameras are numbered 0 to {}.", count - 1));
    for (const int side : Sides(count))
      arguments.guide.orientations[side] = {.quarter_turns = quarter_turns[side],
                                            .mirrored = mirrored[side]};
    RunGuide(arguments);
  });
}

void DeclareDemo(CLI::App& app, DemoArguments& arguments) {
  CLI::App& command =
      *app.add_subcommand("demo", "Watch a virtual operator calibrate a virtual rig");
  Add(command, "--rig", "NAME", arguments.preset, PresetNamed,
      "paper, low (the default), high, tele or lab; or a bench: open, filled, small, "
      "frame,\nmacro, wide, grips, glossy, triggered or free-running;\nor single, three, four or "
      "back-to-back, for other than two cameras");
  Add(command, "--target", "SPEC", arguments.target, ParseTargetSpec,
      "A target instead of the rig's own");
  Add(command, "--flaws", "LIST", arguments.flaws, ParseFlaws, kFlawsHelp);
  Add(command, "--seed", "N", arguments.seed, ParseSeed, "The same seed gives the same run (1)");
  AddRunOptions(command, arguments.run);
  command.callback([&] { RunDemo(arguments); });
}

void DeclareCalibrate(CLI::App& app, CalibrateArguments& arguments) {
  CLI::App& command = *app.add_subcommand("calibrate", "Calibrate from stored images or points");
  CLI::Option* folder = Add(command, "folder", "DIR", arguments.folder, NotEmpty,
                            "A folder of all cameras' images or recordings, paired by their names");
  command
      .add_flag("--side-by-side", arguments.side_by_side,
                "Each image in the folder holds both views")
      ->needs(folder);
  CLI::Option* left = Add(command, "--left", "SOURCE", arguments.left_and_right[kLeft], NotEmpty,
                          "The left camera's folder, quoted pattern or recording");
  CLI::Option* right = Add(command, "--right", "SOURCE", arguments.left_and_right[kRight], NotEmpty,
                           "Likewise. Leave it out if --left holds both views side by side");
  CLI::Option* points = Add(command, "--points", "FILE", arguments.points, NotEmpty,
                            "mrcal's corner table, instead of images");
  CLI::Option* size =
      Add(command, "--image-size", "WxH", arguments.image_sizes, ListOf(ParseImageSize),
          "Of the table's images; WxH,WxH if the cameras differ");
  CLI::Option* camera =
      AddCameras(command, arguments.cameras,
                 "Instead, once for each of 1 to 8 cameras; with --points, a pattern for its names")
          ->excludes(folder)
          ->excludes(left);
  left->excludes(folder);
  right->needs(left);
  points->needs(size)->excludes(folder)->excludes(left);
  size->needs(points);
  CLI::Option* target = AddTarget(command, arguments.target)->required(false);
  points->needs(target);
  Add(command, "--pitch", "LENGTH", arguments.pitch_mm, ParseLengthMm,
      "Instead of --target: the images show the rest")
      ->excludes(target);
  AddLensOptions(command, arguments.intrinsics, arguments.options.models.lens);
  Add(command, "--target-shape", "MODEL", arguments.options.models.shape, ParseShape,
      "flat, bowed, free or auto (the default)");
  AddVolume(command, arguments.options);
  AddPitchTolerance(command, arguments.options.scale_sigma);
  CLI::Option* row =
      Add(command, "--measured-row", "LENGTH", arguments.measured_row_mm, ParseLengthMm,
          "Rescale by the measured distance from the first to the last point of a row");
  CLI::Option* column = Add(command, "--measured-column", "LENGTH", arguments.measured_column_mm,
                            ParseLengthMm, "The same for a column; both may be given");
  Add(command, "--measured-baseline", "LENGTH", arguments.measured_baseline_mm, ParseLengthMm,
      "Rescale by the measured distance between the cameras")
      ->excludes(row)
      ->excludes(column);
  Add(command, "-o,--output", "FILE", arguments.output, NotEmpty,
      "Where to write the calibration; without it, it is only printed");
  command.callback([&arguments, folder, left, camera, points] {
    if (folder->empty() && left->empty() && camera->empty() && points->empty())
      throw CLI::RequiredError("A folder of images, --left and --right, --camera, or --points");

    try {
      RunCalibrate(arguments);
    } catch (const PitchWanted& wanted) {
      throw CLI::ValidationError(wanted.what());
    }
  });
}

void DeclarePlan(CLI::App& app, PlanArguments& arguments) {
  CLI::App& command = *app.add_subcommand("plan", "Print the best pose for the next pair");
  Add(command, "calibration", "FILE", arguments.calibration, NotEmpty,
      "A calibration from Ghostboard")
      ->required();
  AddPlanningOptions(command, arguments);
  command.add_flag("--json", arguments.json, "Print JSON");
  command.callback([&] { RunPlan(arguments); });
}

void AddCalibration(CLI::App& command, Path& calibration, ImportOptions& import) {
  Add(command, "calibration", "FILE", calibration, NotEmpty,
      "From Ghostboard, OpenCV, ROS, Kalibr, mrcal, DICe, VIC-3D, MatchID, OpenCorr or pyvale")
      ->required();
  Add(command, "--length-unit", "LENGTH", import.unit_mm, ParseLengthMm,
      "What 1 stands for in a format that names no unit (1mm)");
}

void AddNotes(CLI::App& command, std::vector<std::string>& notes) {
  command.add_option("--note", notes, "A line for the head of the report; it may be repeated")
      ->type_name("TEXT")
      ->allow_extra_args(false);
}

void DeclareTriangulate(CLI::App& app, TriangulateArguments& arguments) {
  CLI::App& command = *app.add_subcommand(
      "triangulate", "Turn matched pixels into 3D points, with all that is known of the lenses");
  AddCalibration(command, arguments.calibration, arguments.import);
  Add(command, "matches", "FILE", arguments.matches, NotEmpty,
      "A CSV file with rows of u0,v0,u1,v1, and so on for more cameras")
      ->required();
  command.callback([&] { RunTriangulate(arguments); });
}

void DeclareCompare(CLI::App& app, CompareArguments& arguments) {
  CLI::App& command = *app.add_subcommand(
      "compare", "Tell whether two calibrations of a rig differ by more than they should");
  Add(command, "first", "FILE", arguments.calibrations[0], NotEmpty,
      "A calibration, ours or another program's")
      ->required();
  Add(command, "second", "FILE", arguments.calibrations[1], NotEmpty, "Likewise")->required();
  AddVolume(command, arguments);
  command.add_flag("--json", arguments.json, "Print JSON");
  command.callback([&] { RunCompare(arguments); });
}

void DeclareExport(CLI::App& app, ExportArguments& arguments) {
  CLI::App& command = *app.add_subcommand("export", "Write a calibration for another program");
  AddCalibration(command, arguments.calibration, arguments.import);
  Add(command, "--to", "FORMAT", arguments.target, ParseExportTarget,
      ExportNames() +
          ";\nor images, with a workspace for FILE: its pairs, for a vendor's program to calibrate "
          "from")
      ->required();
  Add(command, "--image-size", "WxH", arguments.import.image_sizes, ListOf(ParseImageSize),
      "If the file holds none; WxH,WxH if the cameras differ");
  Add(command, "--undistort", "DIR", arguments.undistort, NotEmpty,
      "Write this folder's images without distortion, and the file that belongs to them");
  Add(command, "-o,--output", "DIR", arguments.output, NotEmpty, "The folder to write into")
      ->required();
  command.callback([&] {
    if (!arguments.target && !arguments.undistort.empty())
      throw CLI::ValidationError("--undistort",
                                 "A calibration's images are exported as they were taken.");
    RunExport(arguments);
  });
}

void DeclareVerify(CLI::App& app, VerifyArguments& arguments) {
  CLI::App& command =
      *app.add_subcommand("verify", "Check a calibration on images of the specimen or of a target");
  AddCalibration(command, arguments.calibration, arguments.import);
  Add(command, "folder", "DIR", arguments.folder, NotEmpty,
      "Pairs of a speckled specimen, at rest or in rigid motion, or of a target")
      ->required();
  command.add_flag("--side-by-side", arguments.side_by_side, "Each image holds both views");
  Add(command, "--full", "DIR", arguments.whole, NotEmpty,
      "If the images are cropped: a pair of the full size, to find the offsets in");
  Add(command, "--target", "SPEC", arguments.options.target, ParseTargetSpec,
      "The target in the images, if it is not the calibration's own");
  Add(command, "--subset", "PX", arguments.options.matching.subset_px, ParseSubset,
      "The side of a subset; by default 31, or more for coarse speckle");
  Add(command, "--pairs", "N", arguments.options.most_pairs, ParsePairCount,
      "The most pairs of a specimen to check (12)");
  Add(command, "--correct", "FILE", arguments.corrected, NotEmpty,
      "Re-estimate the relative pose of a slightly bumped rig, and write the calibration there");
  Add(command, "--report", "FILE", arguments.report, NotEmpty,
      "Write the result as an HTML page too");
  AddNotes(command, arguments.notes);
  command.add_flag("--json", arguments.json, "Print JSON");
  command.callback([&] { RunVerify(arguments); });
}

void DeclareCrop(CLI::App& app, CropArguments& arguments) {
  CLI::App& command =
      *app.add_subcommand("crop", "Adapt a calibration to a cropped or binned sensor");
  AddCalibration(command, arguments.calibration, arguments.import);
  Add(command, "--to", "WxH+X+Y", arguments.windows, ListOf(ParseRegion),
      "The window, in the calibrated pixels; one for each camera, with commas, if they differ")
      ->required();
  Add(command, "--bin", "N", arguments.binning, ParseBinning,
      "So many of the window's pixels make one, each way (1)");
  Add(command, "-o,--output", "FILE", arguments.output, NotEmpty, "Where to write it")->required();
  command.callback([&] { RunCrop(arguments); });
}

void DeclareOrient(CLI::App& app, OrientArguments& arguments) {
  CLI::App& command =
      *app.add_subcommand("orient", "Find two cameras' relative pose from a speckled specimen");
  OrientOptions& options = arguments.options;
  Add(command, "calibration", "FILE[,FILE]", arguments.calibrations, NotEmpty,
      "The intrinsics: a calibration of both cameras, or one of each")
      ->required();
  Add(command, "folder", "DIR", arguments.folder, NotEmpty,
      "Pairs of the specimen; better, with it moved in depth from pair to pair")
      ->required();
  command.add_flag("--side-by-side", arguments.side_by_side, "Each image holds both views");
  CLI::Option* baseline = Add(command, "--measured-baseline", "LENGTH", options.length_mm,
                              ParseLengthMm, "The distance between the cameras");
  CLI::Option* marks = Add(command, "--marks", "U,V,U,V", options.marks, ParseMarks,
                           "Instead: two marks on the specimen, in camera 0's first image")
                           ->excludes(baseline);
  CLI::Option* distance =
      Add(command, "--measured-distance", "LENGTH", options.length_mm, ParseLengthMm,
          "The distance between two marks; without --marks, you click them in a window")
          ->excludes(baseline);
  marks->needs(distance);
  Add(command, "--length-tolerance", "SHARE", options.length_sigma, ParseTolerance,
      "One sigma of the measured length (0.1%)");
  Add(command, "--subset", "PX", options.matching.subset_px, ParseSubset, "As for verify");
  Add(command, "--pairs", "N", options.most_pairs, ParsePairCount, "The most pairs to use (12)");
  Add(command, "-o,--output", "FILE", arguments.output, NotEmpty, "Where to write the calibration")
      ->required();
  command.callback([&arguments, baseline, marks, distance] {
    if (baseline->empty() && distance->empty())
      throw CLI::RequiredError("--measured-baseline or --measured-distance");
    arguments.click_marks = baseline->empty() && marks->empty();
    RunOrient(arguments);
  });
}

void DeclareReport(CLI::App& app, ReportArguments& arguments) {
  CLI::App& command = *app.add_subcommand("report", "Write an HTML page for the test record");
  AddCalibration(command, arguments.calibration, arguments.import);
  Add(command, "--accuracy", "LENGTH", arguments.accuracy_um, ParseAccuracyUm,
      "The shape error to judge it against, such as 20um");
  AddNotes(command, arguments.notes);
  Add(command, "-o,--output", "FILE", arguments.output, NotEmpty, "Where to write it")->required();
  command.callback([&] { RunReport(arguments); });
}

}  // namespace

int RunCommandLine(const std::vector<std::string>& arguments) {
  const std::string of_window = HasWindow()
                                    ? "With no command, it opens the start screen."
                                    : "This build has no window, which guide, demo and train need.";
  CLI::App app("Guided stereo calibration for digital image correlation.\n" + of_window,
               "ghostboard");
  app.set_version_flag("--version", "ghostboard " GHOSTBOARD_VERSION);
  // On Windows, //server/share would pass for an option.
  app.allow_windows_style_options(false);
  app.require_subcommand(0, 1);
  GuideArguments guide;
  DemoArguments demo;
  CalibrateArguments calibrate;
  PlanArguments plan;
  VerifyArguments verify;
  CompareArguments compare;
  TriangulateArguments triangulate;
  CropArguments crop;
  OrientArguments orient;
  ExportArguments exporting;
  ReportArguments report;
  TrainArguments train;
  TargetArguments target;
  CamerasArguments cameras;
  DeclareGuide(app, guide);
  DeclareDemo(app, demo);
  DeclareTrain(app, train);
  DeclareCalibrate(app, calibrate);
  DeclarePlan(app, plan);
  DeclareVerify(app, verify);
  DeclareCompare(app, compare);
  DeclareTriangulate(app, triangulate);
  DeclareCrop(app, crop);
  DeclareOrient(app, orient);
  DeclareExport(app, exporting);
  DeclareReport(app, report);
  DeclareTarget(app, target);
  DeclareCameras(app, cameras);
  try {
    // CLI11 takes them last first.
    app.parse(std::vector(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::Success& success) {
    return app.exit(success);
  } catch (const CLI::ParseError& error) {
    const std::vector<CLI::App*> commands = app.get_subcommands();
    fmt::print(stderr, "Error: {}\nSee 'ghostboard {}--help'.\n", error.what(),
               commands.empty() ? "" : commands[0]->get_name() + " ");
    return kExitWrongCall;
  }
  if (app.get_subcommands().empty()) RunStart({});
  return 0;
}

}  // namespace ghostboard
