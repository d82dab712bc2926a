#include "core/exchange/export.h"
#include "core/exchange/import.h"
#include "core/image/image_file.h"
#include "core/workspace/workspace.h"
#include "tests/support/process.h"

namespace ghostboard {

TEST(HandOver, WritesAWorkspacesPairsAsPlainTiffsUnderVendorsNamesAndReplacesNothing) {
  const Scratch scratch;
  cv::Mat1w deep(48, 64);
  cv::randu(deep, 0, 4096);
  const PerCamera<cv::Mat> pair = {deep, cv::Mat3b(48, 64, cv::Vec3b(9, 9, 9))};
  {
    Workspace workspace(scratch / "w", {SmallRig().target, {{{64, 48}, {64, 48}}}, ""});
    for (int i = 0; i < 3; ++i) workspace.StorePair({pair[kLeft] + i, pair[kRight]});
    workspace.RetractPair(2);
  }
  const std::vector<std::string> call = {"export", scratch / "w", "--to",
                                         "images", "-o",          scratch / "out"};
  EXPECT_THAT(RunGhostboard(call).out, testing::EndsWith("out/cal-0002_1.tif\n"));
  EXPECT_EQ(cv::norm(ReadImage(scratch / "out/cal-0002_0.tif"), deep + 2), 0);
  EXPECT_GT(file_size(scratch / "out/cal-0001_1.tif"), 64 * 48);
  EXPECT_EQ(ReadImage(scratch / "out/cal-0001_1.tif").channels(), 1);
  EXPECT_EQ(RunGhostboard(call).exit_code, 0);
  ReplaceFile(scratch / "out/cal-0001_0.tif", "theirs");
  EXPECT_THAT(RunGhostboard(call).err, HasSubstr("is there already"));
  EXPECT_EQ(ReadTextFile(scratch / "out/cal-0001_0.tif"), "theirs");
}

TEST(HandOver, RealVic3dProjectsMeasureTheSameShapeOnceWrittenOut) {
  const Path samples = SharedData("").parent_path().parent_path() / "format-samples/vic3d";
  SKIP_WITHOUT(samples);
  SKIP_WITHOUT(SharedData("dic-speckle"));
  for (const Path& project :
       {samples / "cal_a.xml", samples / "cal_b.xml", SharedData("dic-speckle") / "vic3d.xml"}) {
    const Scratch scratch;
    const LoadedRig real = Import(project);
    const Export made = MakeExport(real, ExportTargetNamed("vic3d"));
    EXPECT_THAT(made.warnings, testing::ElementsAre(HasSubstr("never been loaded")));
    const Rig again = Import(SaveExport(real, made, scratch.Folder())[0]).rig;
    EXPECT_EQ(again.cameras[kLeft].size, real.rig.cameras[kLeft].size);
    EXPECT_LT(ShapeDifferenceUm(again, real.rig, LikelyVolume(real)), 0.01) << project;
    // The rig's frame is turned as the vendor turns it, to the digits that one file has.
    const auto angles = [](const std::string& text) {
      const std::string start = "<orientation>";
      Vector3d values;
      std::istringstream(text.substr(text.find(start) + start.size())) >> values.x() >>
          values.y() >> values.z();
      return RotationFromZyxDeg(values);
    };
    EXPECT_LT(RotationAngle(angles(made.files[0].text), angles(ReadFile(project, 1U << 24U))), 1e-5)
        << project;
  }
}

}  // namespace ghostboard
