#include "core/system/windows/win32.h"

#include <fmt/core.h>

#include "core/base/numbers.h"

namespace ghostboard {

std::wstring Wide(std::string_view text) {
  std::wstring wide(text.size(), L'\0');
  wide.resize(MultiByteToWideChar(CP_UTF8, 0, text.data(), Count(text), wide.data(), Count(wide)));
  return wide;
}

std::string Utf8(std::wstring_view text) {
  constexpr int kMostBytesToAUnit = 3;
  std::string bytes(kMostBytesToAUnit * text.size(), '\0');
  bytes.resize(WideCharToMultiByte(CP_UTF8, 0, text.data(), Count(text), bytes.data(), Count(bytes),
                                   nullptr, nullptr));
  return bytes;
}

std::string ErrorText(DWORD error) {
  std::wstring words(512, L'\0');
  words.resize(FormatMessageW(
      FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS | FORMAT_MESSAGE_MAX_WIDTH_MASK,
      nullptr, error, 0, words.data(), Count(words), nullptr));
  std::string text = Utf8(words);
  text.erase(text.find_last_not_of(". ") + 1);
  return text.empty() ? fmt::format("Error {:#x}", error) : text;
}

}  // namespace ghostboard
