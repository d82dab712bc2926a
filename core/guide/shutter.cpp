#include "core/guide/shutter.h"

#include <algorithm>
#include <utility>

namespace ghostboard {

bool Shutter::Refuses(bool is_flawed, double time_s) {
  constexpr double kInsistWithinS = 4;
  const std::optional<double> refused_at_s = std::exchange(refused_at_s_, std::nullopt);
  if (!is_flawed || (refused_at_s && time_s - *refused_at_s < kInsistWithinS)) return false;
  refused_at_s_ = time_s;
  return true;
}

void Shutter::Fire(Release release) {
  has_new_frame_ = false;
  Expect(std::move(release));
}

void Shutter::Expect(Release release) { storing_.push_back(std::move(release)); }

int Shutter::OnStoreEnded(bool stored) {
  // An Undo that was pressed meanwhile was meant for this pair.
  if (!stored) undos_pending_ = std::max(undos_pending_ - 1, 0);
  if (IsStoring()) storing_.pop_front();
  return IsStoring() ? 0 : std::exchange(undos_pending_, 0);
}

}  // namespace ghostboard
