#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include <fstream>

#include "core/guide/pipeline.h"
#include "core/image/image_file.h"
#include "core/observe/image_observations.h"
#include "core/result/calibration_file.h"
#include "core/target/target_spec.h"
#include "core/watch/folder_feed.h"
#include "tests/support/process.h"

namespace ghostboard {
namespace {

/// The guide on a watched folder, from its first pair on.
struct WatchedRun {
  WatchedRun(const Path& folder, const Path& place, const Target& target,
             const std::vector<ImageSize>& sizes)
      : workspace(place, {target, sizes, ""}),
        pipeline(std::make_shared<FolderFeed>(folder, target, &workspace), workspace,
                 {{.target = target,
                   .image_sizes = sizes,
                   .automatic = false,
                   .saved_elsewhere = true}}) {}

  [[nodiscard]] bool Reaches(int pairs) const {
    return Eventually([&] {
      return pipeline.Latest()->guide.pairs == pairs && !pipeline.Latest()->guide.IsBusy();
    });
  }
  [[nodiscard]] bool Says(const std::string& words) const {
    return Eventually(
        [&] { return pipeline.Latest()->news.text.find(words) != std::string::npos; });
  }

  Workspace workspace;
  Pipeline pipeline;
};

}  // namespace

TEST(Watch, PairsEachSeriesByItselfAndNeverTwoImagesOfOneCamera) {
  using Pairs = std::vector<Stereo<std::string>>;
  EXPECT_EQ(PairSavedNames({"a-0000_0.tif", "a-0001_0.tif"}), Pairs());
  EXPECT_EQ(PairSavedNames({"a-0001_1.tif", "a-0002_1.tif"}), Pairs());
  EXPECT_EQ(PairSavedNames({"t-0000_0.tif", "t-0000_1.tif", "t-0000_2.tif", "t-cal_0000_0.tif",
                            "t-cal_0000_1.tif", "t-0001_1.tif", "logo.png"}),
            (Pairs{{"t-0000_0.tif", "t-0000_1.tif"}, {"t-cal_0000_0.tif", "t-cal_0000_1.tif"}}));
  EXPECT_EQ(PairSavedNames({"left01.png", "left02.png"}), Pairs());
  EXPECT_EQ(PairSavedNames({"left/20240501_1.png", "left/20240501_2.png", "right/20240501_1.png"}),
            (Pairs{{"left/20240501_1.png", "right/20240501_1.png"}}));
  EXPECT_EQ(PairSavedNames({"old-000_0.tif", "old-000_1.tif", "x_001_1.bmp", "x_001_2.bmp"}).size(),
            2);
  EXPECT_EQ(PairSavedNames({"x_001_1.bmp", "x_001_2.bmp"}),
            (Pairs{{"x_001_1.bmp", "x_001_2.bmp"}}));
  EXPECT_EQ(PairSavedNames({"left/1.png", "right/1.png", "left/2.png"}),
            (Pairs{{"left/1.png", "right/1.png"}}));
}

TEST(Watch, RealPairsCopiedSlowlyAmongSpeckleGiveWhatCalibrateGives) {
  SKIP_WITHOUT(SharedData("dic-dots"));
  SKIP_WITHOUT(SharedData("dic-speckle"));
  const Scratch folder;
  const Scratch scratch;
  const Target target = ParseTargetSpec("dots:7mm");
  ImageSet set = ImagesInFolder(SharedData("dic-dots"));
  set.pairs = Thinned(set.pairs, 8);
  WatchedRun run(folder.Folder(), scratch / "w", target,
                 {UsualImageSizes(set)[kLeft], UsualImageSizes(set)[kRight]});
  const std::vector<ImagePair> speckle = ImagesInFolder(SharedData("dic-speckle")).pairs;
  for (const ImagePair& pair : speckle) {
    for (const Path& file : std::span(pair.files).first(2)) copy(file, folder.Folder());
  }
  for (const ImagePair& pair : set.pairs) {
    for (const Path& file : std::span(pair.files).first(2)) {
      const std::string bytes = ReadFile(file, 1U << 30U);
      std::ofstream out(folder / file.filename(), std::ios::binary);
      out << bytes.substr(0, bytes.size() / 2) << std::flush;
      // Long enough to look finished.
      if (file == pair.files[kRight]) std::this_thread::sleep_for(std::chrono::milliseconds(500));
      out << bytes.substr(bytes.size() / 2);
    }
  }
  ASSERT_TRUE(run.Reaches(Count(set.pairs)));
  run.pipeline.Close();
  const Calibration watched = ReadCalibration(run.workspace.CalibrationPath());
  const Calibration stored = Calibrate(ObserveImages(set, target, {}).observations, {});
  EXPECT_EQ(watched.points_used, stored.points_used);
  EXPECT_LT(WorstDifferencePx(stored.rig, watched.rig), 1e-3);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.Folder()), {}),
            2 * (speckle.size() + set.pairs.size()));
}

TEST(Watch, APairThatIsUndoneWhileItsResultIsSavedLeavesNoResult) {
  const RigPreset preset = SmallRig();
  Random random(3);
  const Scratch folder;
  WritePairs(folder.Folder(), Photographs(preset, RandomPoses(preset, 2, random)));
  for (int attempt = 0; attempt < 3; ++attempt) {
    const Scratch scratch;
    WatchedRun run(folder.Folder(), scratch / "w", preset.target, {{640, 480}, {640, 480}});
    // The file has its name before its folder has been flushed, so the save is still going on.
    const auto end =
        std::chrono::steady_clock::now() + std::chrono::minutes(GHOSTBOARD_PATIENCE_MINUTES);
    while (!exists(run.workspace.CalibrationPath()))
      ASSERT_LT(std::chrono::steady_clock::now(), end);
    run.pipeline.Post(Command::kUndo);
    ASSERT_TRUE(run.Reaches(1));
    run.pipeline.Close();
    EXPECT_FALSE(exists(run.workspace.CalibrationPath()));
  }
}

TEST(Watch, APairThatCannotBeReadHoldsUpNoOtherAndIsTakenOnceItCanBe) {
  namespace fs = std::filesystem;
  const RigPreset preset = SmallRig();
  Random random(3);
  const std::vector<Stereo<cv::Mat>> pairs = Photographs(preset, RandomPoses(preset, 2, random));
  const Scratch folder;
  const Scratch scratch;
  for (int number = 0; number < Count(pairs); ++number) {
    for (const int side : kSides)
      WriteLosslessImage(folder / fmt::format("c-{:04}_{}.tif", number, side), pairs[number][side]);
  }
  // As with a sharing violation on Windows, the file's size and time do not tell when it can be
  // read.
  const Path late = folder / "c-0000_1.tif";
  const Path whole = scratch / "whole.tif";
  fs::rename(late, whole);
  std::ofstream(late, std::ios::binary) << std::string(fs::file_size(whole), '\0');
  fs::last_write_time(late, fs::last_write_time(whole));
  const WatchedRun run(folder.Folder(), scratch / "w", preset.target, {{640, 480}, {640, 480}});
  EXPECT_TRUE(run.Reaches(1));
  EXPECT_TRUE(run.Says("It will be tried again."));
  fs::rename(whole, late);
  EXPECT_TRUE(run.Reaches(2));
}

TEST(Watch, FollowsFilesThatAreRewrittenOrDeletedAlsoBetweenRuns) {
  const RigPreset preset = SmallRig();
  Random random(3);
  const std::vector<Stereo<cv::Mat>> pairs = Photographs(preset, RandomPoses(preset, 5, random));
  const Scratch scratch;
  const Path folder = scratch / "saved";
  const auto file = [&](int number, int side) {
    return folder / fmt::format("c-{:04}_{}.tif", number, side);
  };
  const auto save = [&](int number, const Stereo<cv::Mat>& pair) {
    for (const int side : kSides) WriteLosslessImage(file(number, side), pair[side]);
  };
  const auto start = [&] {
    return std::make_unique<WatchedRun>(folder, scratch / "w", preset.target,
                                        std::vector<ImageSize>{{640, 480}, {640, 480}});
  };
  CreateFolder(folder);
  for (int number = 0; number < 4; ++number) save(number, pairs[number]);
  auto run = start();
  ASSERT_TRUE(run->Reaches(4));
  const Snapshot shown = *run->pipeline.Latest();
  EXPECT_TRUE(shown.still && shown.guide.ghost && shown.guide.live);
  EXPECT_THAT(shown.guide.moves, testing::Not(testing::IsEmpty()));

  save(1, pairs[4]);
  ASSERT_TRUE(Eventually([&] { return run->workspace.PairNumbers() == std::vector{1, 3, 4, 5}; }));
  EXPECT_EQ(cv::norm(run->workspace.LoadPair(5)[kRight], pairs[4][kRight]), 0);
  save(7, {pairs[1][kLeft].colRange(0, 636), pairs[1][kRight]});
  EXPECT_TRUE(run->Says("c-0007_0.tif: it is not 640x480"));
  // A share that goes away takes no pair with it.
  rename(folder, scratch / "away");
  EXPECT_TRUE(run->Says("Cannot read the folder"));
  rename(scratch / "away", folder);
  run->pipeline.Post(Command::kUndo);
  ASSERT_TRUE(run->Reaches(3));

  run.reset();
  remove(file(0, kRight));
  run = start();
  ASSERT_TRUE(run->Reaches(2));
  save(8, pairs[1]);
  EXPECT_TRUE(Eventually([&] { return run->workspace.PairNumbers() == std::vector{3, 4, 6}; }));

  // Under another name, or twice over, they are the same pairs.
  run.reset();
  for (const int side : kSides) {
    remove(file(1, side));
    copy(file(2, side), file(9, side));
  }
  rename(folder, scratch / "renamed");
  const WatchedRun moved(scratch / "renamed", scratch / "w", preset.target,
                         {{640, 480}, {640, 480}});
  for (const int side : kSides)
    WriteLosslessImage(scratch / "renamed" / file(20, side).filename(), pairs[0][side]);
  ASSERT_TRUE(Eventually([&] { return moved.workspace.PairNumbers().size() > 3; }));
  EXPECT_EQ(cv::norm(moved.workspace.LoadPair(7)[kLeft], pairs[0][kLeft]), 0);
}

TEST(Watch, LearnsWhereAPreviewsPixelsAreThroughRedPaintAndNoticesAZoom) {
  const RigPreset preset = SmallRig();
  Random random(5);
  const std::vector<Stereo<cv::Mat>> pairs =
      Photographs(preset, RandomPoses(preset, 4, random), {.exposure = 1.3});
  PreviewTracker tracker(preset.target);
  tracker.Suit({cv::Size(500, 400), cv::Size(500, 400)}, {{640, 480}, {640, 480}});
  double time_s = 0;
  int painted = 0;
  const auto show = [&](const Stereo<cv::Mat>& pair, double scale) {
    PerCamera<cv::Mat> boxes;
    for (const int side : kSides) {
      cv::Mat grey;
      cv::resize(pair[side], grey, {}, scale, scale, cv::INTER_AREA);
      cv::copyMakeBorder(grey, grey, 9, 391 - grey.rows, 4, 496 - grey.cols, cv::BORDER_CONSTANT);
      cv::cvtColor(grey, boxes[side], cv::COLOR_GRAY2BGR);
      boxes[side].setTo(cv::Scalar(0, 0, 255), grey > 245);
      painted += cv::countNonZero(grey > 245);
    }
    tracker.Track(boxes, time_s += 1);
  };
  const auto precise = [&](int index) {
    return PerCamera<Detection>{
        DetectTarget(pairs[index][kLeft], preset.target, Effort::kPrecise),
        DetectTarget(pairs[index][kRight], preset.target, Effort::kPrecise)};
  };
  const auto miss_px = [&](int index) {
    return ShiftPx(precise(index)[kRight].view, tracker.Latest().sighting.detections[kRight].view);
  };
  for (const int index : {0, 1}) show(pairs[index], 0.7);
  EXPECT_GT(miss_px(1), 5);
  EXPECT_EQ(tracker.Learn(precise(2)), PreviewMap::Lesson::kNone);
  EXPECT_EQ(tracker.Learn(precise(0)), PreviewMap::Lesson::kLearnt);
  EXPECT_LT(miss_px(1), 0.5);
  for (const int index : {2, 3}) show(pairs[index], 0.6);
  EXPECT_EQ(tracker.Learn(precise(2)), PreviewMap::Lesson::kChanged);
  EXPECT_LT(miss_px(3), 0.5);
  EXPECT_GT(painted, 10'000);
}

}  // namespace ghostboard
