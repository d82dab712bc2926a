#include "core/capture/camera_choice.h"

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "core/base/text.h"
#include "core/image/halves.h"

namespace ghostboard {
namespace {

/// No ordinary camera's image is as wide as two of 4:3 nearly are.
bool IsTwoViewsWide(ImageSize size) { return size.width > 2.4 * size.height; }

double BestPixels(const CameraEntry& camera) {
  const ImageSize size = BestSize(camera.sizes).value_or(SizeOnOffer()).size;
  return 1.0 * size.width * size.height;
}

/// Of the blocks with detail in one half, the share that is found at about its place in the other.
double SharedDetail(const cv::Mat1f& left, const cv::Mat1f& right) {
  const int block = left.cols / 5;
  int detailed = 0;
  int found = 0;
  for (int y = block / 2; y + 3 * block / 2 <= left.rows; y += block) {
    for (int x = block; x + 2 * block <= left.cols; x += block) {
      const cv::Mat1f part = left(cv::Rect(x, y, block, block));
      if (cv::norm(part) < 2.0 * block) continue;
      cv::Mat1f likeness;
      cv::matchTemplate(right(cv::Rect(x - block, y - block / 2, 3 * block, 2 * block)), part,
                        likeness, cv::TM_CCOEFF_NORMED);
      ++detailed;
      found += *std::max_element(likeness.begin(), likeness.end()) > 0.6F ? 1 : 0;
    }
  }
  return found / std::max(2.0, 1.0 * detailed);
}

}  // namespace

std::optional<SizeOnOffer> BestSize(const std::vector<SizeOnOffer>& sizes) {
  if (sizes.empty()) return std::nullopt;
  return std::ranges::max(sizes, {}, [](const SizeOnOffer& offer) {
    return std::pair(std::min(offer.rate_hz, kLeastGoodRateHz),
                     std::int64_t{offer.size.width} * offer.size.height);
  });
}

std::vector<SizeOnOffer> CommonSizes(const std::vector<CameraEntry>& cameras) {
  std::vector<SizeOnOffer> sizes = cameras[0].sizes;
  for (const CameraEntry& camera : cameras) {
    std::vector<SizeOnOffer> kept;
    for (const auto& [size, rate_hz] : sizes) {
      const auto same = std::ranges::find(camera.sizes, size, &SizeOnOffer::size);
      if (same != camera.sizes.end()) kept.push_back({size, std::min(rate_hz, same->rate_hz)});
    }
    sizes = std::move(kept);
  }
  return sizes;
}

std::string SizesText(const std::vector<SizeOnOffer>& sizes) {
  std::vector<std::string> names;
  names.reserve(sizes.size());
  for (const auto& [size, rate_hz] : sizes) {
    names.push_back(fmt::format("{}x{}{}", size.width, size.height,
                                rate_hz > 0 ? fmt::format(" at {:.3g} Hz", rate_hz) : ""));
  }
  return Listed(names);
}

std::vector<CameraEntry> LikelyRig(std::vector<CameraEntry> cameras) {
  std::erase_if(cameras, [](const CameraEntry& camera) { return !camera.problem.empty(); });
  std::vector<CameraEntry> rig;
  std::tuple<int, bool, double> best;
  for (int first = 0; first < Count(cameras); ++first) {
    for (int second = first; second < Count(cameras); ++second) {
      const CameraEntry& left = cameras[first];
      const CameraEntry& right = cameras[second];
      // A laptop's colour and infrared cameras share a name and a socket, but not their sizes.
      const bool industrial = left.sizes.empty() && right.sizes.empty();
      const bool alike = industrial || (std::min(BestPixels(left), BestPixels(right)) >
                                            0.4 * std::max(BestPixels(left), BestPixels(right)) &&
                                        left.connection != right.connection);
      const bool wide =
          !industrial && IsTwoViewsWide(BestSize(left.sizes).value_or(SizeOnOffer()).size);
      const bool twins = left.name == right.name && BestPixels(left) == BestPixels(right);
      const int rank = first == second ? (wide ? 3 : 1) : twins ? 4 : alike ? 2 : 0;
      const std::tuple score(rank, industrial, std::min(BestPixels(left), BestPixels(right)));
      if (rank == 0 || score <= best) continue;
      best = score;
      rig = first == second ? std::vector{left} : std::vector{left, right};
    }
  }
  return rig;
}

bool LooksSideBySide(const cv::Mat& image) {
  if (IsTwoViewsWide({image.cols, image.rows})) return true;
  cv::Mat small;
  cv::resize(image, small, {320, 180}, 0, 0, cv::INTER_AREA);
  if (small.channels() > 1) cv::cvtColor(small, small, cv::COLOR_BGR2GRAY);
  cv::Mat1f grey;
  cv::normalize(small, grey, 0, 255, cv::NORM_MINMAX, CV_32F);
  cv::Mat1f smooth;
  cv::GaussianBlur(grey, smooth, {}, 4);
  const PerCamera<cv::Mat> halves = Halves(grey - smooth);
  // A pattern across the whole image is in both halves too, but has no seam.
  const auto step = [&](int column) {
    return cv::norm(grey.col(column - 1), grey.col(column), cv::NORM_L1);
  };
  const int middle = grey.cols / 2;
  return step(middle) > 0.75 * (step(middle - 1) + step(middle + 1)) &&
         SharedDetail(halves[kLeft], halves[kRight]) >= 0.5;
}

bool SeemsToHoldTwoViews(FrameSource& halves) {
  const std::optional<FramePair> frames = halves.Next({});
  if (!frames || frames->images[kLeft].empty()) return true;
  cv::Mat whole;
  cv::hconcat(frames->images[kLeft], frames->images[kRight], whole);
  return LooksSideBySide(whole);
}

}  // namespace ghostboard
