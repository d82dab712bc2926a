#pragma once

#include <windows.h>

#include <unknwn.h>

#include <memory>
#include <string>
#include <string_view>
#include <system_error>

// The Windows interface, made safe to use from C++. Its macros take many plain names, so the files
// that include it are compiled one by one.

namespace ghostboard {

// A broken character becomes U+FFFD.
std::wstring Wide(std::string_view text);
std::string Utf8(std::wstring_view text);

/// The system's words for an error or an HRESULT, without a full stop.
std::string ErrorText(DWORD error);
/// It compares equal to the standard's name for the same cause.
std::error_code ErrorOf(DWORD error);

/// Calls a function that fills a buffer and returns the text's length, or more than the buffer's
/// if it does not fit. Empty on a failure.
template <typename Fill>
std::wstring FilledText(Fill fill) {
  constexpr DWORD kLongestPath = 32768;
  std::wstring text(kLongestPath, L'\0');
  const DWORD length = fill(text.data(), kLongestPath);
  return text.substr(0, length < kLongestPath ? length : 0);
}

struct ReleaseInterface {
  void operator()(IUnknown* object) const { object->Release(); }
};

/// A COM interface.
template <typename Interface>
using Com = std::unique_ptr<Interface, ReleaseInterface>;

/// Calls a function that gives an interface through its argument. Null on a failure.
template <typename Interface, typename Give>
Com<Interface> Obtain(Give give) {
  Interface* given = nullptr;
  return Com<Interface>(SUCCEEDED(give(&given)) ? given : nullptr);
}

}  // namespace ghostboard
