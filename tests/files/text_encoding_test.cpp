#include "core/files/text_encoding.h"

#include <gtest/gtest.h>
#include <iconv.h>

#include <array>
#include <bit>
#include <stdexcept>

#include "core/base/numbers.h"
#include "core/base/random.h"

namespace ghostboard {
namespace {

/// What the C library's converter gives, up to the first broken character.
std::string ThroughIconv(std::string bytes, const char* from, const char* to) {
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw std::runtime_error("iconv lacks an encoding");
  std::string converted(4 * bytes.size(), '\0');
  char* input = bytes.data();
  char* output = converted.data();
  std::size_t input_left = bytes.size();
  std::size_t output_left = converted.size();
  iconv(converter, &input, &input_left, &output, &output_left);
  iconv_close(converter);
  converted.resize(converted.size() - output_left);
  return converted;
}

/// Likewise, going on after each broken unit.
std::string WithReplacements(std::string bytes, const char* from) {
  std::string text;
  while (true) {
    const std::string part = ThroughIconv(bytes, from, "UTF-8");
    text += part;
    bytes.erase(0, ThroughIconv(part, "UTF-8", from).size());
    if (bytes.size() < 2) return text;
    text += "\uFFFD";
    bytes.erase(0, 2);
  }
}

std::string BytesOfUnits(const std::u16string& units, std::endian order) {
  std::string bytes;
  for (const char16_t unit : units) {
    const auto low = static_cast<char>(unit & 0xFF);
    const auto high = static_cast<char>(unit >> 8);
    bytes += order == std::endian::little ? std::string{low, high} : std::string{high, low};
  }
  return bytes;
}

/// Characters of each length in UTF-8, often the first or last of their range, and now and then a
/// lone surrogate. None is a carriage return, which DecodeText would change.
std::u16string RandomUtf16(Random& random) {
  const auto between = [&](int first, int last) {
    const std::array choices = {first, last, first + random.Index(last - first + 1)};
    return static_cast<char16_t>(choices[random.Index(Count(choices))]);
  };
  constexpr auto kSingleUnits = std::to_array<std::pair<int, int>>(
      {{0, '\r' - 1}, {'\r' + 1, 0x7F}, {0x80, 0x7FF}, {0x800, 0xD7FF}, {0xE000, 0xFFFF}});
  std::u16string units;
  for (int left = random.Index(12); left > 0; --left) {
    const int kind = random.Index(20);
    if (kind == 0) {
      units += between(0xD800, 0xDBFF);
    } else if (kind == 1) {
      units += between(0xDC00, 0xDFFF);
    } else if (kind < 8) {
      units += {between(0xD800, 0xDBFF), between(0xDC00, 0xDFFF)};
    } else {
      const auto [first, last] = kSingleUnits[random.Index(Count(kSingleUnits))];
      units += between(first, last);
    }
  }
  return units;
}

}  // namespace

TEST(TextEncoding, Utf16IsDecodedAsIconvDoesAndABrokenCharacterLosesNoOther) {
  Random random(1);
  for (int trial = 0; trial < 20000; ++trial) {
    const std::endian order = random.Index(2) == 0 ? std::endian::little : std::endian::big;
    const bool marked = random.Index(2) == 0;
    // Without a mark, it is known by its start in ASCII.
    std::string bytes = BytesOfUnits((marked ? u"" : u"{") + RandomUtf16(random), order);
    if (bytes.size() > 2 && random.Index(8) == 0) bytes.pop_back();
    ASSERT_EQ(DecodeText(BytesOfUnits(marked ? u"\uFEFF" : u"", order) + bytes),
              WithReplacements(bytes, order == std::endian::little ? "UTF-16LE" : "UTF-16BE"))
        << testing::PrintToString(bytes);
  }
}

TEST(TextEncoding, Utf8IsValidAsFarAsIconvFindsIt) {
  // Round the bounds of overlong forms, of surrogates and of the last code.
  constexpr std::array kBounds = {0x00, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0, 0xC1,
                                  0xC2, 0xDF, 0xE0, 0xED, 0xEF, 0xF0, 0xF4, 0xF5, 0xF8, 0xFF};
  Random random(2);
  for (int trial = 0; trial < 20000; ++trial) {
    std::string text =
        ThroughIconv(BytesOfUnits(RandomUtf16(random), std::endian::big), "UTF-16BE", "UTF-8");
    for (int faults = random.Index(4); faults > 0 && !text.empty(); --faults) {
      const int byte =
          random.Index(4) == 0 ? random.Index(256) : kBounds[random.Index(Count(kBounds))];
      text[random.Index(Count(text))] = static_cast<char>(byte);
    }
    if (!text.empty() && random.Index(8) == 0) text.pop_back();

    std::string_view rest = text;
    while (!rest.empty() && Utf8Length(rest) > 0) rest.remove_prefix(Utf8Length(rest));
    // By way of UTF-16, because glibc's UTF-8 alone goes on past the last code.
    ASSERT_EQ(text.substr(0, text.size() - rest.size()),
              ThroughIconv(ThroughIconv(text, "UTF-8", "UTF-16BE"), "UTF-16BE", "UTF-8"))
        << testing::PrintToString(text);
  }
}

}  // namespace ghostboard
