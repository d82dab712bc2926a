#include "core/files/text_encoding.h"

#include <iconv.h>

#include <bit>

namespace ghostboard {
namespace {

/// As much as converts: what follows a broken character is lost, and the parser then says where.
std::string ToUtf8(std::string bytes, const char* encoding) {
  std::string text(2 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return text;
}

}  // namespace

std::string DecodeText(std::string bytes) {
  if (bytes.size() >= 2) {
    if (bytes.starts_with("\xFF\xFE") || (bytes[0] != 0 && bytes[1] == 0)) {
      bytes = ToUtf8(std::move(bytes), "UTF-16LE");
    } else if (bytes.starts_with("\xFE\xFF") || (bytes[0] == 0 && bytes[1] != 0)) {
      bytes = ToUtf8(std::move(bytes), "UTF-16BE");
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
  const std::string character(text.substr(0, length));
  return lead < 0xF5 && ToUtf8(character, "UTF-8") == character ? length : 0;
}

}  // namespace ghostboard
