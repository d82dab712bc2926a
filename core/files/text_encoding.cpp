#include "core/files/text_encoding.h"

#include <array>
#include <bit>

#include "core/base/text.h"

namespace ghostboard {
namespace {

bool IsHighSurrogate(char32_t code) { return code >= 0xD800 && code < 0xDC00; }
bool IsLowSurrogate(char32_t code) { return code >= 0xDC00 && code < 0xE000; }
bool IsSurrogate(char32_t code) { return IsHighSurrogate(code) || IsLowSurrogate(code); }

/// The least code that takes 1, 2, 3 and 4 bytes, and the first past the end (RFC 3629).
constexpr std::array<char32_t, 5> kFirstCodes = {0, 0x80, 0x800, 0x10000, 0x110000};

/// 0xxxxxxx, or a lead byte that starts with as many ones as there are bytes, and then 10xxxxxx for
/// each further six bits.
void AppendUtf8(char32_t code, std::string& text) {
  int following = 0;
  while (code >= kFirstCodes[following + 1]) ++following;
  const unsigned lead = following == 0 ? 0 : 0xFF80U >> following;
  text += static_cast<char>(lead | code >> 6 * following);
  while (following-- > 0) text += static_cast<char>(0x80 | (code >> 6 * following & 0x3F));
}

/// Half a surrogate pair becomes U+FFFD, so that the text after it is kept.
std::string FromUtf16(std::string_view bytes, std::endian order) {
  const auto unit_at = [&](std::size_t at) -> char32_t {
    if (at + 2 > bytes.size()) return 0;
    const char32_t first = static_cast<unsigned char>(bytes[at]);
    const char32_t second = static_cast<unsigned char>(bytes[at + 1]);
    return order == std::endian::little ? second << 8 | first : first << 8 | second;
  };
  std::string text;
  for (std::size_t at = 0; at + 2 <= bytes.size(); at += 2) {
    char32_t code = unit_at(at);
    if (IsHighSurrogate(code) && IsLowSurrogate(unit_at(at + 2))) {
      at += 2;
      // Each holds ten bits of the code less 0x10000 (RFC 2781).
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit_at(at) & 0x3FF));
    }
    AppendUtf8(IsSurrogate(code) ? U'\uFFFD' : code, text);
  }
  return text;
}

}  // namespace

std::string DecodeText(std::string bytes) {
  if (bytes.size() >= 2) {
    if (bytes.starts_with("\xFF\xFE") || (bytes[0] != 0 && bytes[1] == 0)) {
      bytes = FromUtf16(bytes, std::endian::little);
    } else if (bytes.starts_with("\xFE\xFF") || (bytes[0] == 0 && bytes[1] != 0)) {
      bytes = FromUtf16(bytes, std::endian::big);
    }
  }
  std::size_t length = 0;
  for (std::size_t i = bytes.starts_with("\xEF\xBB\xBF") ? 3 : 0; i < bytes.size(); ++i) {
    const bool is_return = bytes[i] == '\r';
    if (!is_return || bytes[i + 1] != '\n') bytes[length++] = is_return ? '\n' : bytes[i];
  }
  bytes.resize(length);
  return bytes;
}

std::size_t Utf8Length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return 1;
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length < 2 || length >= kFirstCodes.size() || length > text.size()) return 0;
  char32_t code = lead & 0x7FU >> length;
  for (const char next : text.substr(1, length - 1)) {
    if (!ContinuesUtf8(next)) return 0;
    code = code << 6 | (next & 0x3F);
  }
  const bool is_shortest = code >= kFirstCodes[length - 1] && code < kFirstCodes[length];
  return is_shortest && !IsSurrogate(code) ? length : 0;
}

}  // namespace ghostboard
