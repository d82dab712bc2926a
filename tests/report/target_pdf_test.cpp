#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>

#include "core/detect/pixels/image_meters.h"
#include "core/detect/recognition.h"
#include "core/guide/settings.h"
#include "core/target/target_spec.h"
#include "tests/support/process.h"

namespace ghostboard {

TEST(PrintedTarget, HasItsPitchAndIsFoundAndRecognisedWhenRasterised) {
  const Scratch scratch;
  constexpr double kPxPerMm = 200 / 25.4;
  for (const std::string spec :
       {"chess:9x6:20mm", "chess:13x9:1in", "dots:14x10:15mm:origin=2,2:arms=9,5", "dots:7mm",
        "charuco:10x7:20mm:marker=15mm:dict=5x5_50", "circles:11x8:19mm", "acircles:4x11:18mm"}) {
    ASSERT_EQ(RunGhostboard({"target", spec, "-o", scratch / "t.pdf"}).exit_code, 0) << spec;
    Process({"pdftoppm", "-r", "200", "-gray", "-singlefile", scratch / "t.pdf", scratch / "t"})
        .Wait();
    const cv::Mat page = cv::imread(scratch / "t.pgm", cv::IMREAD_UNCHANGED);
    const Target target = ParseTargetSpec(spec);
    const Detection found = DetectTarget(page, target, Effort::kPrecise);
    ASSERT_EQ(Count(found.view), target.PointCount() > 0 ? target.PointCount() : 140) << spec;
    for (const int last : {found.seen.columns - 1, (found.seen.rows - 1) * found.seen.columns}) {
      const double printed_mm = (found.view[last].pixel - found.view[0].pixel).norm() / kPxPerMm;
      EXPECT_NEAR(printed_mm / TargetPoint(found.seen, last).norm(), 1, 0.001) << spec;
    }
    EXPECT_THAT(Process({"pdftotext", scratch / "t.pdf", "-"}).Wait().out,
                AllOf(HasSubstr(spec.substr(0, spec.find(':') + 1)), HasSubstr("100 mm")));

    Target recognised = AtPitch(RecogniseTarget(page).seen, target.pitch_mm);
    EXPECT_NEAR(std::exchange(recognised.marker_mm, target.marker_mm), target.marker_mm, 0.5)
        << spec;
    EXPECT_EQ(TargetSpec(recognised), target.kind == TargetKind::kDots
                                          ? TargetSpec(AtPitch(target, target.pitch_mm))
                                          : TargetSpec(target));
  }
}

TEST(PrintedTarget, ThatCannotBeDrawnSaysWhy) {
  const Scratch scratch;
  for (const auto& [spec, reason] :
       {std::pair("chess:90x60:1m", "5080 mm"),
        std::pair("charuco:20x20:9mm:marker=7mm:dict=4x4_50", "too few markers")}) {
    const Outcome outcome = RunGhostboard({"target", spec, "-o", scratch / "t.pdf"});
    EXPECT_EQ(outcome.exit_code, 1);
    EXPECT_THAT(outcome.err, HasSubstr(reason));
    EXPECT_FALSE(exists(scratch / "t.pdf"));
  }
}

TEST(RealPhotographs, ShowTheirTargetsDesign) {
  SKIP_WITHOUT(SharedData("dic-dots"));
  SKIP_WITHOUT(SharedData("charuco-wide"));
  const auto recognised = [](const Path& file) {
    return AtPitch(RecogniseTarget(cv::imread(file)).seen, 1);
  };
  EXPECT_TRUE(SameDesign(recognised(OpenCvPairs()[0][kLeft]), ParseTargetSpec("chess:9x6:1mm")));
  EXPECT_EQ(recognised(SharedData("charuco-wide/left/left_p10_30.png")).kind, TargetKind::kCharuco);
  for (const auto& entry : std::filesystem::directory_iterator(SharedData("dic-dots"))) {
    if (entry.path().string().ends_with("1_0.jpeg"))
      EXPECT_EQ(recognised(entry.path()).kind, TargetKind::kDots) << entry.path();
  }
}

TEST(ImageMeters, FollowFocusAndClippingAndNotExposure) {
  const auto speckle = [](const ImagingOptions& imaging, double blur_px) {
    cv::Mat image = VirtualCamera(SmallRig().rig.cameras[kLeft], SmallRig().target, imaging, 1)
                        .Photograph(std::nullopt);
    if (blur_px > 0) cv::GaussianBlur(image, image, {}, blur_px);
    return image;
  };
  const double sharp = Sharpness(speckle({.backdrop = Backdrop::kSpeckle}, 0));
  EXPECT_LT(Sharpness(speckle({.backdrop = Backdrop::kSpeckle}, 1.5)), 0.85 * sharp);
  EXPECT_NEAR(Sharpness(speckle({.exposure = 0.4, .backdrop = Backdrop::kSpeckle}, 0)), sharp,
              0.02 * sharp);
  EXPECT_TRUE(RecogniseTarget(speckle({.backdrop = Backdrop::kSpeckle}, 0)).view.empty());
  EXPECT_EQ(ClippedShare(speckle({.backdrop = Backdrop::kSpeckle}, 0)), 0);
  EXPECT_GT(ClippedShare(speckle({.exposure = 2, .backdrop = Backdrop::kSpeckle}, 0)), 0.2);
}

TEST(Settings, OfVersion1AreReadAndWrittenBackWhole) {
  const Scratch scratch;
  const std::string text = ReadTextFile(StoredFile("settings-v1.json"));
  WriteSettings(scratch / "new/out.json", ReadSettings(StoredFile("settings-v1.json")));
  const auto squeezed = [](std::string json) {
    std::erase_if(json, [](char letter) { return letter == ' ' || letter == '\n'; });
    return json;
  };
  EXPECT_EQ(squeezed(ReadTextFile(scratch / "new/out.json")), squeezed(text));
}

}  // namespace ghostboard
