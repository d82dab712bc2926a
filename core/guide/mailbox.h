#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>
#include <stop_token>
#include <utility>

namespace ghostboard {

/// Passes values from one thread to another. Sending never waits for the receiver.
template <typename Value>
class Mailbox {
 public:
  /// Drops whatever has not been taken yet: a slow receiver gets only the latest.
  void Replace(Value value) {
    const std::lock_guard lock(mutex_);
    values_.clear();
    values_.push_back(std::move(value));
    filled_.notify_one();
  }

  void Append(Value value) {
    const std::lock_guard lock(mutex_);
    values_.push_back(std::move(value));
    filled_.notify_one();
  }

  /// Waits for a value. Once asked to stop, it gives what is left and then nothing.
  std::optional<Value> Take(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    if (!filled_.wait(lock, stop, [&] { return !values_.empty(); })) return std::nullopt;
    Value value = std::move(values_.front());
    values_.pop_front();
    return value;
  }

  /// Does not wait.
  std::deque<Value> TakeAll() {
    const std::lock_guard lock(mutex_);
    return std::exchange(values_, {});
  }

 private:
  std::mutex mutex_;
  std::condition_variable_any filled_;
  std::deque<Value> values_;
};

}  // namespace ghostboard
