#pragma once

#include <stdexcept>
#include <string>

namespace ghostboard {

/// Input that cannot give a result. Both parts are whole sentences meant for the user.
class InputError : public std::runtime_error {
 public:
  InputError(const std::string& cause, const std::string& remedy)
      : std::runtime_error(cause + " " + remedy), cause_size_(cause.size()) {}

  /// What is wrong and where, without the advice.
  [[nodiscard]] std::string Cause() const { return {what(), cause_size_}; }

 private:
  std::size_t cause_size_;
};

}  // namespace ghostboard
