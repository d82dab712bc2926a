#include "core/detect/live/tracker.h"

#include <opencv2/imgcodecs.hpp>
#include <opencv2/imgproc.hpp>

#include "core/detect/target_consensus.h"
#include "core/target/target_spec.h"
#include "tests/support/fixtures.h"

namespace ghostboard {
namespace {

constexpr std::array kTrackedSpecs = {"chess:9x6:20mm", "dots:10x8:20mm:origin=2,2:arms=5,3",
                                      "charuco:7x5:34mm:marker=25mm:dict=4x4_50",
                                      "circles:8x6:22mm", "acircles:4x9:16mm"};

struct TrackedScene {
  explicit TrackedScene(const char* spec, const ImagingOptions& imaging = {})
      : target(ParseTargetSpec(spec)), photographer(camera, target, imaging, 1), tracker(target) {}

  [[nodiscard]] Pose At(const Vector3d& turn, const Vector3d& move_mm) const {
    return Pose{RotationFromVector(turn), move_mm + Vector3d(0, 0, 380)} *
           Pose{Matrix3d::Identity(), -TargetCentre(target)};
  }
  Detection Track(const cv::Mat& image) {
    Pyramid pyramid(image);
    return tracker.Track(pyramid, ++frames / 30.0);
  }
  [[nodiscard]] double Error(const Detection& detection, const Pose& pose) const {
    return ViewError(ViewOf(detection, target), camera, target, pose);
  }

  Camera camera = DistortingCamera(LensModel::kBrown4);
  Target target;
  VirtualCamera photographer;
  Tracker tracker;
  int frames = 0;
};

}  // namespace

TEST(Tracker, FollowsEveryKindOfTargetOverSpeckleAfterOneSearch) {
  for (const char* spec : kTrackedSpecs) {
    for (const bool negative : {false, true}) {
      if (negative && std::string(spec).starts_with("charuco")) continue;
      TrackedScene scene(spec, {.ink = negative ? 0.88 : 0.08,
                                .paper = negative ? 0.08 : 0.88,
                                .backdrop = Backdrop::kSpeckle,
                                .sixteen_bit = negative});
      for (int frame = 0; frame < 25; ++frame) {
        const double phase = -std::cos(kPi * frame / 24);
        const Pose pose = scene.At(phase * Vector3d(0.3, 0.45, 0.3), phase * Vector3d(90, 30, 30));
        const Detection detection = scene.Track(scene.photographer.Photograph(pose));
        ASSERT_GE(Count(detection.view), 0.95 * scene.target.PointCount()) << spec << " " << frame;
        if (frame > 0) EXPECT_LT(scene.Error(detection, pose), 0.3) << spec << " " << frame;
      }
      EXPECT_EQ(scene.tracker.Searches(), 1) << spec;
    }
  }
}

TEST(Tracker, HoldsOnUnderAHandAndSaysThatTheViewIsPartial) {
  for (const char* spec : kTrackedSpecs) {
    TrackedScene scene(spec);
    Detection detection;
    for (int frame = 0; frame < 16; ++frame) {
      const Pose pose = scene.At({0.2, 0.1, 0}, {2.0 * frame, 0, 0});
      cv::Mat image = scene.photographer.Photograph(pose);
      if (frame > 0 && frame < 12)
        cv::ellipse(image, {270, 290}, {135, 210}, 10, 0, 360, 120, cv::FILLED);
      detection = scene.Track(image);
      ASSERT_GE(Count(detection.view), 0.4 * scene.target.PointCount()) << spec << " " << frame;
      if (frame > 0) EXPECT_LT(scene.Error(detection, pose), 0.7) << spec << " " << frame;
      if (frame == 5)
        EXPECT_EQ(detection.partial, scene.target.kind != TargetKind::kCharuco) << spec;
    }
    EXPECT_EQ(Count(detection.view), scene.target.PointCount()) << spec;
    EXPECT_FALSE(detection.partial) << spec;
  }
}

TEST(Tracker, IsNotFooledByAJumpOfWholeStepsAndFindsTheTargetAgainAtOnce) {
  for (const char* spec : kTrackedSpecs) {
    TrackedScene scene(spec);
    for (const Vector3d& steps :
         {Vector3d(0, 0, 0), Vector3d(0, 0, 0), Vector3d(1, 1, 0), Vector3d(1, 1, 0),
          Vector3d(-1, 1, 0), Vector3d(-1, 1, 0), Vector3d(-1, -1, 0)}) {
      const Pose pose = scene.At(Vector3d::Zero(), scene.target.pitch_mm * steps);
      EXPECT_LT(scene.Error(scene.Track(scene.photographer.Photograph(pose)), pose), 1.2) << spec;
    }
    EXPECT_TRUE(scene.Track(scene.photographer.Photograph(std::nullopt)).view.empty()) << spec;
    const Pose pose = scene.At({0.3, 0, 1}, {40, 0, 50});
    EXPECT_LT(scene.Error(scene.Track(scene.photographer.Photograph(pose)), pose), 1.2) << spec;
  }
}

TEST(RealPhotographs, AreTrackedWhenMovedAndAgreeWithThePreciseFit) {
  SKIP_WITHOUT(SharedData("dic-dots"));
  SKIP_WITHOUT(SharedData("chess-wide-angle"));
  SKIP_WITHOUT(SharedData("charuco-wide"));
  const auto files_in = [](const Path& folder, const std::string& ending) {
    std::vector<Path> files;
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
      if (entry.path().string().ends_with(ending)) files.push_back(entry.path());
    }
    std::ranges::sort(files);
    files.resize(8);
    return files;
  };
  for (const auto& [spec, files] : std::vector<std::pair<const char*, std::vector<Path>>>{
           {"chess:9x6:25mm",
            {OpenCvPairs()[0][kLeft], OpenCvPairs()[1][kLeft], OpenCvPairs()[4][kRight]}},
           {"chess:11x7:8mm", files_in(SharedData("chess-wide-angle/imgleft"), ".tif")},
           {"dots:7mm", files_in(SharedData("dic-dots"), "_0.jpeg")},
           {"charuco:31x16:49.33mm:marker=38.46mm:dict=4x4_250",
            files_in(SharedData("charuco-wide/left"), ".png")}}) {
    for (const Path& file : files) {
      TrackedScene scene("chess:9x6:25mm");
      scene.tracker = Tracker(ParseTargetSpec(spec));
      const cv::Mat whole = ToGrey(cv::imread(file, cv::IMREAD_UNCHANGED));
      cv::Mat image;
      Detection tracked;
      for (int shift = 0; shift <= 6; shift += 2)
        tracked = scene.Track(image = whole(cv::Rect(6 - shift, 0, whole.cols - 6, whole.rows)));
      // A layout that is in doubt is looked at again.
      EXPECT_LE(scene.tracker.Searches(), tracked.layout_ambiguous ? 2 : 1) << file;
      const Detection precise = DetectTarget(image, ParseTargetSpec(spec), Effort::kPrecise);
      std::vector<double> gaps;
      const Target settled = SettleTarget(ParseTargetSpec(spec), std::array{precise, tracked});
      for (const Match& match : Matches({ViewOf(precise, settled), ViewOf(tracked, settled)}))
        gaps.push_back((match.pixels[0] - match.pixels[1]).norm());
      ASSERT_GE(Count(gaps), 0.8 * Count(precise.view)) << file;
      EXPECT_LT(Median(gaps), 0.5) << file;
    }
  }
}

}  // namespace ghostboard
