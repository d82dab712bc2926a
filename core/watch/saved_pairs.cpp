#include "core/watch/saved_pairs.h"

#include <fmt/core.h>

#include "core/base/clock.h"
#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/detect/grey_image.h"
#include "core/io/image_file.h"
#include "core/io/limits.h"
#include "core/target/target_spec.h"

namespace ghostboard {

const std::set<PairOrigin>& SavedPairs::Poll() {
  listing_ = watch_.Poll();
  if (!at_first_) at_first_ = listing_.present;
  const auto is_gone = [&](const PairOrigin& origin) { return !listing_.present.contains(origin); };
  // An empty listing may be a share that is away for a moment.
  if (!listing_.present.empty()) std::erase_if(examined_, is_gone);
  std::erase_if(retry_at_s_, [&](const auto& entry) { return is_gone(entry.first); });
  return listing_.present;
}

void SavedPairs::PutBack(const PairOrigin& origin) {
  constexpr double kRetryS = 2;
  examined_.erase(origin);
  retry_at_s_[origin] = SteadySeconds() + kRetryS;
}

SavedPairs::Series& SavedPairs::SeriesOf(const PairOrigin& origin) {
  std::string name = origin[kLeft].path.string();
  std::erase_if(name, [](char letter) { return letter >= '0' && letter <= '9'; });
  return series_[name];
}

std::optional<SavedPairs::Examined> SavedPairs::ExamineNext() {
  // A test's thousands of speckle images must not hold up a pair that has just been saved.
  const PairOrigin* next = nullptr;
  int least_rank = 3;
  for (const PairOrigin& origin : listing_.settled) {
    const auto retry = retry_at_s_.find(origin);
    if (examined_.contains(origin) ||
        (retry != retry_at_s_.end() && retry->second > SteadySeconds()))
      continue;
    const int rank = !SeriesOf(origin).IsBarren() ? 0 : !at_first_->contains(origin) ? 1 : 2;
    if (rank < least_rank) next = &origin;
    least_rank = std::min(least_rank, rank);
    if (rank == 0) break;
  }
  if (next == nullptr) return std::nullopt;
  try {
    examined_.insert(*next);
    return Examine(*next);
  } catch (const InputError& error) {
    // It is probably still being written, so only a second failure is told.
    const bool again = retry_at_s_.contains(*next);
    PutBack(*next);
    return Examined{std::nullopt, again ? error.Cause() + " It is tried again." : ""};
  }
}

SavedPairs::Examined SavedPairs::Examine(const PairOrigin& origin) {
  Series& series = SeriesOf(origin);
  SavedPair pair{origin, {}, {}, !at_first_->contains(origin)};
  ParallelFor(2, [&](int side) {
    const Path& file = origin[side].path;
    const ImageSize size = ImageSizeFromHeader(file).value_or(ImageSize());
    if (std::int64_t{size.width} * size.height > kMostImagePixels)
      throw InputError(fmt::format("{} is past the limit of {} megapixels.", file.string(),
                                   kMostImagePixels / 1'000'000),
                       "");
    pair.images[side] = ReadImage(file);
  });
  Stereo<Detection>& seen = pair.sighting.detections;
  ParallelFor(2, [&](int side) {
    Pyramid pyramid(ToGrey(pair.images[side]));
    // The precise search is slow to give up on speckle.
    if (series.IsBarren() && DetectTarget(pyramid, target_, Effort::kLive).view.empty()) return;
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
    return {std::nullopt, pair.is_fresh && !series.IsBarren()
                              ? fmt::format("Passed over {}: the target was not found in it.", name)
                              : ""};
  }
  const Stereo<ImageSize> sizes = {SizeOf(pair.images[kLeft]), SizeOf(pair.images[kRight])};
  if (sizes_.value_or(sizes) != sizes) {
    return {std::nullopt, fmt::format("Passed over {}: it is not {}x{}, as the pairs so far are.",
                                      name, (*sizes_)[kLeft].width, (*sizes_)[kLeft].height)};
  }
  sizes_ = sizes;
  ++series.with_target;
  return {std::move(pair), ""};
}

}  // namespace ghostboard
