#include <opencv2/imgproc.hpp>

#include "app/ui/window/window.h"
#include "core/guide/preview.h"
#include "render/feed_renderer.h"
#include "tests/support/process.h"

namespace ghostboard {
namespace {

/// The green of a frame as the window shows it at that size.
cv::Mat OnScreen(const cv::Mat& frame, Mosaic mosaic, int shown_px) {
  const auto [pixels, step_px, origin_px] = Previewer().Make(frame, mosaic, shown_px);
  FeedRenderer renderer;
  renderer.Upload({pixels.data,
                   {pixels.cols, pixels.rows},
                   pixels.channels(),
                   pixels.step,
                   step_px,
                   origin_px});
  renderer.Draw({0, 0, shown_px, shown_px, {frame.cols, frame.rows}}, 1);
  std::vector<std::uint8_t> bytes = ReadCanvas({shown_px, shown_px});
  cv::Mat green;
  cv::extractChannel(cv::Mat(shown_px, shown_px, CV_8UC3, bytes.data()), green, 1);
  return green;
}

}  // namespace

TEST(WindowFeed, ShowsFineStripesAsGreyAndNotAsMoire) {
  const VirtualDisplay display;
  const Window window("test");
  for (const int shown_px : {250, 305, 370, 440, 512, 590}) {
    // These would fold into the coarsest, most visible beats.
    for (const double cycles_per_screen_px : {0.8, 0.9, 1.05, 1.2, 1.6}) {
      cv::Mat1b stripes(2048, 2048);
      for (int x = 0; x < stripes.cols; ++x)
        stripes.col(x) = 128 + 120 * std::sin(2 * kPi * cycles_per_screen_px * shown_px / 2048 * x);
      Interval range;
      cv::minMaxIdx(OnScreen(stripes, Mosaic::kNone, shown_px).colRange(4, shown_px - 4),
                    &range.min, &range.max);
      EXPECT_LT(range.max - range.min, 0.08 * 240) << shown_px << " " << cycles_per_screen_px;
    }
  }
}

TEST(WindowFeed, KeepsPlaceAndBrightnessInEveryFormat) {
  const VirtualDisplay display;
  const Window window("test");
  for (const auto& [type, white, mosaic] :
       {std::tuple(CV_8UC1, 200, Mosaic::kNone), std::tuple(CV_8UC3, 200, Mosaic::kNone),
        std::tuple(CV_16UC1, 200 * 257, Mosaic::kNone),
        std::tuple(CV_16UC1, 200 * 16, Mosaic::kGbrg)}) {
    cv::Mat frame(2050, 2050, type, cv::Scalar::all(0));
    cv::circle(frame, {1500, 400}, 90, cv::Scalar::all(white), cv::FILLED);
    const cv::Mat shown = OnScreen(frame, mosaic, 410);
    const cv::Moments moments = cv::moments(shown);
    EXPECT_NEAR(moments.m10 / moments.m00, 1500.5 / 5 - 0.5, 0.05);
    EXPECT_NEAR(moments.m01 / moments.m00, 400.5 / 5 - 0.5, 0.05);
    EXPECT_NEAR(shown.at<std::uint8_t>(80, 300), 200, 1);
  }
}

}  // namespace ghostboard
