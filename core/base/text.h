#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/base/numbers.h"

// Reading and writing what people type. None of it depends on the locale.

namespace ghostboard {

/// Lowers ASCII letters and leaves every other byte alone.
std::string ToLower(std::string_view text);
std::string Capitalised(std::string text);
std::string_view Trim(std::string_view text);
/// Splits at each of the separator characters. Empty fields are kept.
std::vector<std::string_view> Split(std::string_view text, std::string_view separators);

/// A finite number, with a decimal point or a decimal comma, and nothing else.
std::optional<double> ParseNumber(std::string_view text);
std::optional<int> ParseInteger(std::string_view text);
/// "9x6", "9X6" or "9×6".
std::optional<std::pair<int, int>> ParseDimensions(std::string_view text);
/// A positive length in mm, cm, m, um or in. Throws InputError, also when the unit is missing.
double ParseLengthMm(std::string_view text);
/// The same, but a bare number is taken for mm.
double ParseMm(std::string_view text);
/// In degrees. Throws InputError.
double ParseMaxTilt(std::string_view text);

/// "1000:1350" in mm, or with units, as in "1m:1.35m". Throws InputError.
Interval ParseDepthRange(std::string_view text);

/// With that many significant figures, or all its whole digits, and never an exponent.
std::string Figures(double value, int figures);
/// "83.21 ± 0.12": two figures of the sigma. The value alone if the sigma is 0.
std::string WithSigma(double value, double sigma);
/// "1 pair", "3 pairs".
std::string Counted(int count, std::string_view noun);
/// "a, b and c"; a long list ends in "and 12 more".
std::string Listed(const std::vector<std::string>& names);
using TextRows = std::vector<std::vector<std::string>>;
enum class Align { kLeft, kRight };
/// A line for each row. The first column is always aligned to the left.
std::string InColumns(const TextRows& rows, Align align);

/// Whether a byte of UTF-8 is a letter's second or later one.
constexpr bool ContinuesUtf8(char byte) { return (byte & 0xC0) == 0x80; }

/// The start of someone's text, made safe to quote in a one-line message.
std::string Excerpt(std::string_view text);

}  // namespace ghostboard
