#include "core/watch/saved_pairs.h"

#include <fmt/core.h>

#include "core/base/clock.h"
#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/detect/pixels/grey_image.h"
#include "core/files/limits.h"
#include "core/image/image_file.h"
#include "core/target/target_spec.h"

namespace ghostboard {

std::size_t Fingerprint(const PerCamera<cv::Mat>& images) {
  std::size_t hash = 0;
  for (const cv::Mat& image : OfPair(images)) {
    const cv::Mat grey = ToGrey(image);
    for (int row = 0; row < grey.rows; ++row)
      hash = 31 * hash +
             std::hash<std::string_view>()({grey.ptr<char>(row), grey.cols * grey.elemSize()});
  }
  return hash;
}

const std::set<PairOrigin>& SavedPairs::Poll() {
  listing_ = watch_.Poll();
  if (!at_first_) at_first_ = listing_.present;
  const auto is_gone = [&](const PairOrigin& origin) { return !listing_.present.contains(origin); };
  std::erase_if(examined_, is_gone);
  std::erase_if(retries_, [&](const auto& entry) { return is_gone(entry.first); });
  return listing_.present;
}

int SavedPairs::PutBack(const PairOrigin& origin) {
  constexpr double kLongestWaitS = 60;
  examined_.erase(origin);
  Retry& retry = retries_[origin];
  retry.at_s = SteadySeconds() + std::min(std::exp2(++retry.failures), kLongestWaitS);
  return retry.failures;
}

SavedPairs::Series& SavedPairs::SeriesOf(const PairOrigin& origin) {
  return series_[SeriesOfName(origin[kLeft].path.string())];
}

bool SavedPairs::IsDue(const PairOrigin& origin) const {
  const auto retry = retries_.find(origin);
  return !examined_.contains(origin) &&
         (retry == retries_.end() || retry->second.at_s <= SteadySeconds());
}

/// A test's thousands of speckle images must not hold up a pair that has just been saved. So barren
/// series come last, and of those the pairs that were there at the start.
std::optional<SavedPairs::Choice> SavedPairs::ChooseNext() {
  constexpr int kFewWaiting = 3;
  const PairOrigin* first_fresh = nullptr;
  const PairOrigin* first_old = nullptr;
  int fresh_waiting = 0;
  for (const PairOrigin& origin : listing_.settled) {
    if (!IsDue(origin)) continue;
    if (!SeriesOf(origin).IsBarren()) return Choice{.origin = origin};
    if (!at_first_->contains(origin)) {
      if (fresh_waiting++ == 0) first_fresh = &origin;
    } else if (first_old == nullptr) {
      first_old = &origin;
    }
  }
  if (first_fresh != nullptr)
    return Choice{.origin = *first_fresh, .in_a_hurry = fresh_waiting > kFewWaiting};
  if (first_old != nullptr) return Choice{.origin = *first_old, .in_a_hurry = true};
  return std::nullopt;
}

std::optional<SavedPairs::Examined> SavedPairs::ExamineNext() {
  const std::optional<Choice> next = ChooseNext();
  if (!next) return std::nullopt;
  try {
    examined_.insert(next->origin);
    return Examine(next->origin, next->in_a_hurry);
  } catch (const InputError& error) {
    // The first time it is probably still being written. After that, the user is told once.
    constexpr int kFailuresToTell = 2;
    const bool tell = PutBack(next->origin) == kFailuresToTell;
    return Examined{.pair = std::nullopt,
                    .news = tell ? error.Cause() + " It will be tried again." : ""};
  }
}

SavedPairs::Examined SavedPairs::Examine(const PairOrigin& origin, bool in_a_hurry) {
  Series& series = SeriesOf(origin);
  SavedPair pair{
      .origin = origin, .images = {}, .sighting = {}, .is_fresh = !at_first_->contains(origin)};
  ParallelFor(2, [&](int side) {
    const Path& file = origin[side].path;
    const ImageSize size = ImageSizeFromHeader(file).value_or(ImageSize());
    if (std::int64_t{size.width} * size.height > kMostImagePixels)
      throw InputError(fmt::format("{} is past the limit of {} megapixels.", file.string(),
                                   kMostImagePixels / 1'000'000),
                       "");
    const cv::Mat image = ReadImage(file);
    // A workspace holds 8 or 16 bits.
    pair.images[side] = image.depth() == CV_8U || image.depth() == CV_16U ? image : ToGrey(image);
  });
  PerCamera<Detection>& seen = pair.sighting.detections;
  ParallelFor(2, [&](int side) {
    Pyramid pyramid(GreyForDetection(pair.images[side]));
    // The precise search is slow to give up on speckle.
    if (in_a_hurry && DetectTarget(pyramid, target_, Effort::kLive).view.empty()) return;
    seen[side] = DetectTarget(pyramid, target_, Effort::kPrecise);
    pair.sighting.quality[side] = QualityMeter().Measure(pyramid.Level(0), seen[side]);
  });
  const std::string name = origin[kLeft].path.filename().string();
  if (seen[kLeft].view.empty() && seen[kRight].view.empty()) {
    ++series.without;
    if (const std::optional<Target>& other = seen[kLeft].other_target;
        other && other == seen[kRight].other_target) {
      return {std::nullopt,
              fmt::format("{} shows {}, not {}. Did you mean {}?", name, DescribeTarget(*other),
                          TargetSpec(target_), TargetSpec(*other))};
    }
    return {std::nullopt, pair.is_fresh && !in_a_hurry
                              ? fmt::format("Passed over {}: the target was not found in it.", name)
                              : ""};
  }
  const std::vector<ImageSize> sizes = {SizeOf(pair.images[kLeft]), SizeOf(pair.images[kRight])};
  if (sizes_.value_or(sizes) != sizes) {
    return {std::nullopt,
            fmt::format("Passed over {}: it is not {}x{}, as the first pair is. For another size, "
                        "start again with a fresh folder and workspace.",
                        name, (*sizes_)[kLeft].width, (*sizes_)[kLeft].height)};
  }
  sizes_ = sizes;
  ++series.with_target;
  pair.fingerprint = Fingerprint(pair.images);
  return {std::move(pair), ""};
}

}  // namespace ghostboard
