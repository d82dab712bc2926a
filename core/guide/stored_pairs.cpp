#include "core/guide/stored_pairs.h"

#include <algorithm>

#include "core/detect/target_consensus.h"
#include "core/workspace/workspace.h"

namespace ghostboard {

ObservedPair Observed(std::string name, const PerCamera<Detection>& detections,
                      const Target& settled) {
  ObservedPair pair{std::move(name), {}};
  for (const int side : Sides(kMostCameras)) {
    pair.views[side] = ViewOf(detections[side], settled);
    pair.blur_px[side] = detections[side].blur_px;
  }
  return pair;
}

void StoredPairs::Add(std::vector<StoredPair> pairs) {
  std::ranges::move(pairs, std::back_inserter(pairs_));
  Settle();
}

bool StoredPairs::Remove(int number) {
  if (std::erase_if(pairs_, [&](const StoredPair& pair) { return pair.number == number; }) == 0)
    return false;
  Settle();
  return true;
}

void StoredPairs::Settle() {
  std::vector<Detection> detections;
  for (const StoredPair& pair : pairs_)
    detections.insert(detections.end(), pair.detections.begin(), pair.detections.end());
  observations_.target = SettleTarget(given_, detections);
  observations_.pairs.clear();
  for (const auto& [number, seen] : pairs_)
    observations_.pairs.push_back(
        Observed(Workspace::PairName(number), seen, observations_.target));
}

}  // namespace ghostboard
