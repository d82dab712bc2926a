#include "core/pairing/name_tokens.h"

#include <algorithm>

#include "core/base/text.h"

namespace ghostboard {
namespace {

enum class Letter { kSeparator, kDigit, kLower, kUpper };

Letter LetterOf(char c) {
  if (c >= '0' && c <= '9') return Letter::kDigit;
  if (c >= 'A' && c <= 'Z') return Letter::kUpper;
  const bool beyond_ascii = (c & 0x80) != 0;
  return (c >= 'a' && c <= 'z') || beyond_ascii ? Letter::kLower : Letter::kSeparator;
}

}  // namespace

std::strong_ordering Token::operator<=>(const Token& other) const {
  if (is_number != other.is_number) return other.is_number <=> is_number;
  if (is_number && text.size() != other.text.size()) return text.size() <=> other.text.size();
  return text <=> other.text;
}

Tokens NameTokens(std::string_view name) {
  const std::size_t dot = name.find_last_of("./\\");
  if (dot != std::string_view::npos && name[dot] == '.' && dot + 1 < name.size() &&
      LetterOf(name[dot + 1]) != Letter::kDigit) {
    name = name.substr(0, dot);
  }
  Tokens tokens;
  Letter previous = Letter::kSeparator;
  for (const char c : name) {
    const Letter letter = LetterOf(c);
    const bool continues =
        letter == previous || (previous == Letter::kUpper && letter == Letter::kLower);
    previous = letter;
    if (letter == Letter::kSeparator) continue;
    if (!continues) tokens.push_back({.is_number = letter == Letter::kDigit, .text = {}});
    ++tokens.back().length;
    if (c != '0' || !tokens.back().text.empty()) tokens.back().text += c;
  }
  for (Token& token : tokens) token.text = ToLower(token.text);
  return tokens;
}

}  // namespace ghostboard
