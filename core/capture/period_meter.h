#pragma once

#include <deque>
#include <optional>

#include "core/base/numbers.h"

namespace ghostboard {

/// The time between a stream's frames, from its recent timestamps. Dropped frames do not lengthen
/// it.
class PeriodMeter {
 public:
  void Add(double time_s) {
    if (last_s_ && time_s > *last_s_) gaps_s_.push_back(time_s - *last_s_);
    if (gaps_s_.size() > 9) gaps_s_.pop_front();
    last_s_ = time_s;
  }
  [[nodiscard]] double PeriodS(double until_known_s) const {
    return gaps_s_.empty() ? until_known_s : Quantile({gaps_s_.begin(), gaps_s_.end()}, 0.3);
  }

 private:
  std::optional<double> last_s_;
  std::deque<double> gaps_s_;
};

}  // namespace ghostboard
