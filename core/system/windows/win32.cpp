#include "core/system/windows/win32.h"

#include <fmt/core.h>

#include "core/base/numbers.h"

namespace ghostboard {
namespace {

/// ERROR_DISK_QUOTA_EXCEEDED, which MinGW's headers lack.
constexpr int kQuotaExceeded = 1295;

/// As the standard's, but with its words in UTF-8.
class Win32Category final : public std::error_category {
 public:
  [[nodiscard]] const char* name() const noexcept override { return "win32"; }
  [[nodiscard]] std::string message(int error) const override { return ErrorText(error); }
  [[nodiscard]] std::error_condition default_error_condition(int error) const noexcept override {
    switch (error) {
      case ERROR_FILE_NOT_FOUND:
      case ERROR_PATH_NOT_FOUND:
        return std::errc::no_such_file_or_directory;
      case ERROR_DISK_FULL:
      case ERROR_HANDLE_DISK_FULL:
      case kQuotaExceeded:
        return std::errc::no_space_on_device;
      case ERROR_ACCESS_DENIED:
        return std::errc::permission_denied;
      case ERROR_SHARING_VIOLATION:
        return std::errc::device_or_resource_busy;
      case ERROR_INVALID_NAME:
        return std::errc::invalid_argument;
      default:
        return {error, *this};
    }
  }
};

}  // namespace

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

std::error_code ErrorOf(DWORD error) {
  static const Win32Category kCategory;
  return {static_cast<int>(error), kCategory};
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
