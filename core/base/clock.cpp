#include "core/base/clock.h"

#include <array>
#include <ctime>

namespace ghostboard {

std::string LocalTimeText(const char* format) {
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  localtime_r(&now, &local);
  std::array<char, 128> text{};
  return {text.data(), std::strftime(text.data(), text.size(), format, &local)};
}

}  // namespace ghostboard
