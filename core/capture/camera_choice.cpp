#include "core/capture/camera_choice.h"

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "core/base/text.h"
#include "core/image/halves.h"

namespace ghostboard {
namespace {

bool IsTwoViewsWide(ImageSize size) {
  // Between the 21:9 of the widest ordinary camera and the 8:3 of two views of 4:3.
  constexpr double kLeastAspect = 2.4;
  return size.width > kLeastAspect * size.height;
}

double BestPixels(const CameraEntry& camera) {
  const ImageSize size = BestSize(camera.sizes).value_or(SizeOnOffer()).size;
  return 1.0 * size.width * size.height;
}

bool IsIndustrial(const CameraEntry& camera) { return camera.sizes.empty(); }

/// Higher for what is more likely to be the rig, and 0 for what is none.
int Likelihood(const CameraEntry& alone) {
  constexpr int kAnyCamera = 1;
  constexpr int kSideBySide = 3;
  return !IsIndustrial(alone) && IsTwoViewsWide(BestSize(alone.sizes)->size) ? kSideBySide
                                                                             : kAnyCamera;
}

int Likelihood(const CameraEntry& left, const CameraEntry& right) {
  constexpr int kAlike = 2;
  constexpr int kTwins = 4;
  constexpr double kLeastShareOfPixels = 0.4;
  const auto [fewer, more] = std::minmax({BestPixels(left), BestPixels(right)});
  if (left.name == right.name && fewer == more) return kTwins;
  if (IsIndustrial(left) && IsIndustrial(right)) return kAlike;
  // A laptop's colour and infrared cameras share a name and a socket, but not their sizes.
  return fewer > kLeastShareOfPixels * more && left.connection != right.connection ? kAlike : 0;
}

/// Of the blocks with detail in one half, the share that is found at about its place in the other.
double SharedDetail(const cv::Mat1f& left, const cv::Mat1f& right) {
  constexpr double kLeastRmsGrey = 2;
  constexpr float kLeastCorrelation = 0.6F;
  const int block = left.cols / 5;
  int detailed = 0;
  int found = 0;
  for (int y = block / 2; y + 3 * block / 2 <= left.rows; y += block) {
    for (int x = block; x + 2 * block <= left.cols; x += block) {
      const cv::Mat1f part = left(cv::Rect(x, y, block, block));
      if (cv::norm(part) < kLeastRmsGrey * block) continue;
      cv::Mat1f likeness;
      cv::matchTemplate(right(cv::Rect(x - block, y - block / 2, 3 * block, 2 * block)), part,
                        likeness, cv::TM_CCOEFF_NORMED);
      ++detailed;
      found += *std::max_element(likeness.begin(), likeness.end()) > kLeastCorrelation ? 1 : 0;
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
      const int rank = first == second ? Likelihood(left) : Likelihood(left, right);
      const std::tuple score(rank, IsIndustrial(left) && IsIndustrial(right),
                             std::min(BestPixels(left), BestPixels(right)));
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
  constexpr double kSeamToNeighbours = 1.5;
  constexpr double kLeastShared = 0.5;
  const int middle = grey.cols / 2;
  return step(middle) > kSeamToNeighbours * (step(middle - 1) + step(middle + 1)) / 2 &&
         SharedDetail(halves[kLeft], halves[kRight]) >= kLeastShared;
}

bool SeemsToHoldTwoViews(FrameSource& halves) {
  const std::optional<FramePair> frames = halves.Next({});
  if (!frames || frames->images[kLeft].empty()) return true;
  cv::Mat whole;
  cv::hconcat(frames->images[kLeft], frames->images[kRight], whole);
  return LooksSideBySide(whole);
}

}  // namespace ghostboard
