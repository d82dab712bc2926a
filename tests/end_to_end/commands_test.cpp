#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "core/result/calibration_file.h"
#include "tests/support/corner_table.h"
#include "tests/support/process.h"

namespace ghostboard {

TEST(Commands, CalibrateFromPointsThenPlan) {
  const Scratch scratch;
  const RigPreset& preset = PresetNamed("low");
  WriteCornerTable(scratch / "corners.vnl", RandomObservations(preset, 5, 0.05, 1));
  ReplaceFile(scratch / "known.json", LoadedRigJson({preset.rig}));
  const Outcome calibrated = RunGhostboard(
      {"calibrate", "--points", scratch / "corners.vnl", "--image-size", "2048x2048", "--target",
       "chess:11x8:18mm", "--intrinsics", scratch / "known.json", "-o", scratch / "c.json"});
  ASSERT_EQ(calibrated.exit_code, 0) << calibrated.err;
  EXPECT_THAT(calibrated.out, AllOf(testing::ContainsRegex("Baseline +391\\."),
                                    HasSubstr("Stand-off"), HasSubstr("a wrong pitch")));

  const nlohmann::json json = nlohmann::json::parse(ReadTextFile(scratch / "c.json"));
  EXPECT_EQ(json["format"], "ghostboard-calibration");
  EXPECT_EQ(json["version"], 1);
  EXPECT_EQ(json["cameras"][1]["distortion"], nlohmann::json({-0.08, 0.1, 0.0, 0.0}));
  EXPECT_NEAR(json["right_from_left"]["translation_mm"][0].get<double>(), -385, 0.1);
  EXPECT_GT(json["right_from_left"]["rotation_sigma"][2], 0);
  EXPECT_GT(json["right_from_left"]["translation_sigma_mm"][2], 0);
  EXPECT_EQ(json["points_used"], 5 * 2 * 88);
  EXPECT_GT(json["shape_error_um"], 0);

  const Outcome planned = RunGhostboard({"plan", scratch / "c.json", "--criterion", "trace",
                                         "--depth", "1100:1200", "--max-tilt", "30", "--json"});
  ASSERT_EQ(planned.exit_code, 0) << planned.err;
  const nlohmann::json plan = nlohmann::json::parse(planned.out);
  EXPECT_THAT(plan["target_centre_mm"][2].get<double>(),
              AllOf(testing::Ge(1100), testing::Le(1200)));
  EXPECT_EQ(plan["left_from_target"]["rotation_vector"].size(), 3);
  EXPECT_LT(plan["criterion_after"], plan["criterion_now"]);
}

TEST(Commands, AWrongCallExitsWith2) {
  const std::vector<std::pair<std::vector<std::string>, std::string>> calls = {
      {{"calibrate", ".", "--target", "chess:9x6:25"}, "no unit"},
      {{"calibrate", ".", "--target", "chess:9x6:25mm", "--lens", "zoom"}, "brown4"},
      {{"calibrate", "--target", "chess:9x6:25mm"}, "folder"},
      {{"calibrate", "--points", "c.vnl", "--target", "chess:9x6:25mm"}, "--image-size"},
      {{"plan", "c.json", "--depth", "900:800"}, "smaller first"},
      {{"demo", "--rig", "huge"}, "tele"},
      {{"guide", "--target", "chess:9x6:25mm"}, "--left"},
      {{"frobnicate"}, "frobnicate"}};
  for (const auto& [arguments, message] : calls) {
    const Outcome outcome = RunGhostboard(arguments);
    EXPECT_EQ(outcome.exit_code, 2) << message;
    EXPECT_THAT(outcome.err, HasSubstr(message));
    EXPECT_EQ(outcome.out, "");
  }
}

TEST(Commands, InputThatGivesNoResultExitsWith1AndLeavesNoFile) {
  const Scratch scratch;
  CreateFolder(scratch / "empty");
  CreateFolder(scratch / "one");
  const Stereo<Path> first_pair = OpenCvPairs()[0];
  for (const Path& file : first_pair) copy_file(file, scratch / "one" / file.filename());
  const std::string output = scratch / "out.json";
  const std::string target = "--target=chess:9x6:25mm";
  unsetenv("DISPLAY");
  const std::vector<std::pair<std::vector<std::string>, std::string>> calls = {
      {{"calibrate", scratch / "empty", target, "-o", output}, "no images"},
      {{"calibrate", scratch / "gone", target, "-o", output}, "No such file"},
      {{"calibrate", scratch / "one", target, "-o", output}, "Too few usable pairs: 1 of 1"},
      {{"calibrate", scratch / "one", target, "-o", scratch / "gone/out.json"},
       "Create its folder"},
      {{"calibrate", scratch / "one", "--target=chess:10x7:25mm", "-o", output},
       "Did you mean chess:9x6:25mm?"},
      {{"calibrate", scratch / "one", "--target=chess:7x5:25mm", "-o", output},
       "Found a 9x6 board"},
      {{"plan", scratch / "one/left01.jpg"}, "not a calibration"},
      {{"guide", "--left", "997", "--right", "998", target, "--workspace", output},
       "no camera at /dev/video997"},
      {{"demo", "--workspace", output}, "no display"}};
  for (const auto& [arguments, message] : calls) {
    const Outcome outcome = RunGhostboard(arguments);
    EXPECT_EQ(outcome.exit_code, 1) << message;
    EXPECT_THAT(outcome.err, HasSubstr(message));
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(scratch.Folder()), {}), 2)
        << message;
  }
}

}  // namespace ghostboard
