// What users have stored with any release opens whole.

#include <nlohmann/json.hpp>

#include "core/base/text.h"
#include "core/exchange/import.h"
#include "core/guide/settings.h"
#include "core/result/calibration_file.h"
#include "core/train/score_book.h"
#include "core/workspace/pair_origin.h"
#include "core/workspace/shift_file.h"
#include "core/workspace/workspace.h"
#include "tests/support/process.h"

namespace ghostboard {
namespace {

nlohmann::json JsonIn(const Path& path) { return nlohmann::json::parse(ReadTextFile(path)); }

/// Every value of `stored` stands in `written` too, but for rounding.
void ExpectWhole(const nlohmann::json& stored, const nlohmann::json& written) {
  const nlohmann::json all = written.flatten();
  const nlohmann::json values = stored.flatten();
  for (const auto& [place, value] : values.items()) {
    ASSERT_TRUE(all.contains(place)) << place;
    if (!value.is_number()) {
      ASSERT_EQ(all[place], value) << place;
      continue;
    }
    const double number = value;
    ASSERT_NEAR(all[place].get<double>(), number, 1e-6 * std::abs(number) + 1e-12) << place;
  }
}

void ExpectCalibrationWorks(const Path& file) {
  SCOPED_TRACE(file.string());
  const Scratch scratch;
  const LoadedRig loaded = Import(file);
  ExpectWhole(JsonIn(file), nlohmann::json::parse(LoadedRigJson(loaded)));
  EXPECT_EQ(ImportIntrinsics(file).belief != nullptr, loaded.calibration.has_value());
  for (const std::vector<std::string>& command :
       {std::vector<std::string>{"export", file, "--to", "opencv", "-o", scratch / "out"},
        {"report", file, "-o", scratch / "r.html"},
        {"compare", file, file}}) {
    const Outcome outcome = RunGhostboard(command);
    EXPECT_EQ(outcome.exit_code, 0) << command[0] << ": " << outcome.err;
  }
  if (!loaded.calibration) return;
  for (const char* criterion : {"shape", "trace"}) {
    const Outcome outcome = RunGhostboard({"plan", file, "--json", "--criterion", criterion});
    ASSERT_EQ(outcome.exit_code, 0) << outcome.err;
    const nlohmann::json plan = nlohmann::json::parse(outcome.out);
    EXPECT_LT(plan["criterion_after"], plan["criterion_now"]);
    EXPECT_LT(plan["shape_error_after_um"], plan["shape_error_um"]);
  }
}

void ExpectWorkspaceOpens(const Path& stored) {
  const Scratch scratch;
  copy(stored, scratch / "w", std::filesystem::copy_options::recursive);
  permissions(scratch / "w", std::filesystem::perms::owner_write,
              std::filesystem::perm_options::add);
  const WorkspaceIdentity identity = ReadWorkspaceIdentity(scratch / "w");
  const Workspace workspace(scratch / "w", identity);
  const std::filesystem::directory_iterator pairs(stored / "pairs");
  ASSERT_EQ(Count(workspace.PairNumbers()), std::distance(begin(pairs), end(pairs)));
  for (const int number : workspace.PairNumbers())
    EXPECT_EQ(workspace.LoadPair(number)[kRight].cols, identity.image_sizes[kRight].width);
}

void ExpectOptionsOffered(const Path& list) {
  const std::string text = ReadTextFile(list);
  for (const std::string_view line : Split(Trim(text), "\n")) {
    const std::vector<std::string_view> words = Split(Trim(line), " ");
    const std::string help = RunGhostboard({std::string(words[0]), "--help"}).out;
    const std::vector<std::string_view> offered = Split(help, " ,\n");
    EXPECT_THAT(offered, testing::IsSupersetOf(std::vector(words.begin() + 1, words.end())))
        << words[0];
  }
}

void ExpectOpens(const Path& path) {
  const Scratch scratch;
  if (path.filename() == "options.txt") return ExpectOptionsOffered(path);
  if (path.extension() != ".json") return;
  const nlohmann::json json = JsonIn(path);
  const std::string format = json.value("format", "");
  if (format == "ghostboard-calibration") {
    ExpectCalibrationWorks(path);
  } else if (format == "ghostboard-workspace") {
    ExpectWorkspaceOpens(path.parent_path());
  } else if (format == "ghostboard-settings") {
    WriteSettings(scratch / "s.json", ReadSettings(path));
    ExpectWhole(json, JsonIn(scratch / "s.json"));
  } else if (format == "ghostboard-scores") {
    for (const Score& score : ReadScores(path)) AddScore(scratch / "s.json", score);
    ExpectWhole(json, JsonIn(scratch / "s.json"));
  } else if (format == "ghostboard-pair-shift") {
    copy(path, scratch / "pair-shift.json");
    const int count = json["version"] == 1 ? 2 : Count(json) - 2;
    PairShift shift;
    for (const int side : Sides(count))
      shift[side] = ShiftOfImage(scratch / (CameraStem(side, count) + ".png"));
    WriteShift(scratch.Folder(), shift, count);
    ExpectWhole(json, JsonIn(scratch / "pair-shift.json"));
  } else if (format == "ghostboard-pair-origin") {
    copy(path, scratch / "pair-origin.json");
    WriteOrigin(scratch.Folder(), ReadOrigin(scratch.Folder()).value_or(PairOrigin()));
    ExpectWhole(json, JsonIn(scratch / "pair-origin.json"));
  } else {
    EXPECT_EQ(path.filename(), "truth.json");
    EXPECT_GT(Import(path).rig.BaselineMm(), 0);
  }
}

void ExpectAllOpen(const Path& folder) {
  int count = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    ExpectOpens(entry.path());
    count += entry.path().extension() == ".json" ? 1 : 0;
  }
  EXPECT_GE(count, 4);
}

}  // namespace

TEST(StoredFiles, OfTheProjectsOwnOpenWhole) {
  ExpectAllOpen(StoredFile(""));
  const Calibration first = ReadCalibration(StoredFile("calibration-v1.json"));
  EXPECT_EQ(first.pairs_used, 4);
  EXPECT_NEAR(first.rig.BaselineMm(), 150, 0.5);
  EXPECT_NE(ReadCalibration(StoredFile("calibration-v1-full-model.json")).model, nullptr);
}

TEST(StoredFiles, OfEveryReleaseOpenWhole) {
  const Path folder = SharedData("").parent_path().parent_path() / "released";
  SKIP_WITHOUT(folder);
  ExpectAllOpen(folder);
}

TEST(CalibrationFile, HoldsAllThatTheErrorsAndAPlanComeFrom) {
  const Scratch scratch;
  const TrueRig truth = LabRig("all", 1);
  const Calibration first = Calibrate(LabObservations(truth, 8, 1));
  ReplaceFile(scratch / "first.json", CalibrationJson(first));
  const CalibrateOptions given{.intrinsics = GivenBy(ImportIntrinsics(scratch / "first.json")),
                               .region = Region{{900, 800}, 700, 600},
                               .scale_sigma = 2e-4};
  for (const Calibration& written :
       {first, Calibrate(LabObservations(truth, 6, 2), given),
        Calibrate(LabObservations(truth, 8, 1), {.models = {.lens = LensModel::kRadial2}})}) {
    ReplaceFile(scratch / "c.json", CalibrationJson(written));
    const Calibration read = ReadCalibration(scratch / "c.json");
    EXPECT_EQ(read.corrected.cameras[kRight].field, written.corrected.cameras[kRight].field);
    EXPECT_EQ(read.volume.region, written.volume.region);
    EXPECT_EQ(read.scale_sigma, written.scale_sigma);
    EXPECT_EQ(KeptPointCount(*read.reported), KeptPointCount(*written.reported));
    const Calibration judged = JudgedIn(read, read.volume);
    EXPECT_NEAR(judged.shape_error_um / written.shape_error_um, 1, 0.005);
    EXPECT_NEAR(judged.corrected_shape_error_um / written.corrected_shape_error_um, 1, 0.005);
  }
}

TEST(PairOfCameras, KeepsEachCamerasOwnBlur) {
  Calibration calibration = ReadCalibration(StoredFile("calibration-v1.json"));
  calibration.pairs[0].blur_px = {1, 2};
  const LoadedRig swapped =
      PairOf(LoadedRig{.rig = calibration.rig, .calibration = calibration}, {1, 0});
  EXPECT_EQ(swapped.calibration->pairs[0].blur_px[kLeft], 2);
}

TEST(CalibrationFile, WhoseCamerasWereEditedIsUsedAsItStands) {
  const Scratch scratch;
  nlohmann::json json =
      nlohmann::json::parse(CalibrationJson(Calibrate(RandomObservations(SmallRig(), 6, 0.05, 1))));
  json["cameras"][0]["fx"] = 910;
  ReplaceFile(scratch / "c.json", json.dump());
  const Calibration read = ReadCalibration(scratch / "c.json");
  EXPECT_EQ(read.corrected.cameras[kLeft].fx, 910);
  EXPECT_THAT(FindingText(read.findings, FindingCode::kEdited), HasSubstr("changed after"));
}

TEST(PairOrigin, OfVersion1IsRead) {
  const Scratch scratch;
  copy(StoredFile("pair-origin-v1.json"), scratch / "pair-origin.json");
  EXPECT_EQ(ReadOrigin(scratch.Folder()).value()[kRight],
            (FileStamp{"/lab/Cal-0003_1.tif", "2304188 -4639999999000000000"}));
}

TEST(Settings, KeepEachCamerasTriggerAndTakeTheOldDefaultForNoChoice) {
  const Scratch scratch;
  ReplaceFile(scratch / "s.json",
              R"({"format": "ghostboard-settings", "version": 1, "trigger": "free"})");
  Settings settings = ReadSettings(scratch / "s.json");
  EXPECT_EQ(settings.source.triggers, PerCamera<Trigger>());
  for (const auto& [left, right] :
       {std::pair("free", "free"), {"out:Line1", "Line3"}, {"keep", "keep"}}) {
    settings.source.triggers = {ParseTrigger(left), ParseTrigger(right)};
    WriteSettings(scratch / "s.json", settings);
    EXPECT_EQ(ReadSettings(scratch / "s.json").source.triggers, settings.source.triggers) << left;
  }
}

TEST(PairShift, OfVersion1IsReadAndWrittenAgain) {
  const Scratch scratch;
  EXPECT_TRUE(ShiftOfImage(scratch / "left.png").terms.isZero());
  copy(StoredFile("pair-shift-v1.json"), scratch / "pair-shift.json");
  for (int round = 0; round < 2; ++round) {
    const PairShift shift = {ShiftOfImage(scratch / "left.png"),
                             ShiftOfImage(scratch / "right.png")};
    const View view = {{0, {500, 2000}}};
    EXPECT_EQ(shift[kLeft].Applied(view)[0].pixel, Vector2d(500.5, 2000));
    EXPECT_EQ(shift[kRight].Applied(view)[0].pixel, Vector2d(500.5, 2008));
    WriteShift(scratch.Folder(), shift, 2);
  }
}

}  // namespace ghostboard
