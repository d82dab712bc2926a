#include "core/verify/live_check.h"

namespace ghostboard {

Verification LiveCheck::Check(const LoadedRig& loaded, const Stereo<cv::Mat>& images) {
  constexpr int kMostLiveSubsets = 2000;
  checker_ = SpecimenChecker(loaded, "0", images, {.most_subsets = kMostLiveSubsets},
                             checker_ ? checker_->Hints() : std::vector<Seed>());
  latest_.clear();
  compared_ = 0;
  return checker_->Result();
}

Verification LiveCheck::Compare(const Stereo<cv::Mat>& images) {
  const PairCheck pair = checker_->Follow(std::to_string(++compared_), images);
  std::erase_if(latest_, [&](const PairCheck& old) {
    return old.motion->state == pair.motion->state || old.motion->state == SpecimenState::kDeformed;
  });
  latest_.push_back(pair);
  Verification result = checker_->Result();
  std::ranges::copy(latest_, std::back_inserter(result.pairs));
  return result;
}

}  // namespace ghostboard
