#include "core/base/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "core/base/error.h"
#include "core/base/numbers.h"

namespace ghostboard {
namespace {

template <typename Number>
std::optional<Number> ParseWhole(std::string_view text) {
  text = Trim(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

int DecimalsFor(double value, int figures) {
  if (!std::isnormal(value)) return 0;
  return std::clamp(figures - 1 - static_cast<int>(std::floor(std::log10(std::abs(value)))), 0, 9);
}

}  // namespace

std::string ToLower(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string Capitalised(std::string text) {
  if (!text.empty() && text[0] >= 'a' && text[0] <= 'z')
    text[0] = static_cast<char>(text[0] - 'a' + 'A');
  return text;
}

std::string_view Trim(std::string_view text) {
  constexpr std::string_view kBlanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(kBlanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kBlanks) - first + 1);
}

std::vector<std::string_view> Split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> fields;
  while (true) {
    const std::size_t end = text.find_first_of(separators);
    fields.push_back(text.substr(0, end));
    if (end == std::string_view::npos) return fields;
    text.remove_prefix(end + 1);
  }
}

std::optional<double> ParseNumber(std::string_view text) {
  std::string pointed(text);
  std::ranges::replace(pointed, ',', '.');
  constexpr std::string_view kTypesetMinus = "\u2212";
  if (const std::size_t at = pointed.find(kTypesetMinus); at != std::string::npos)
    pointed.erase(at, kTypesetMinus.size() - 1)[at] = '-';
  const std::optional<double> value = ParseWhole<double>(pointed);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<int> ParseInteger(std::string_view text) { return ParseWhole<int>(text); }

std::optional<std::pair<int, int>> ParseDimensions(std::string_view text) {
  for (const std::string_view times : {"x", "X", "×"}) {
    const std::size_t at = text.find(times);
    if (at == std::string_view::npos) continue;
    const std::optional<int> first = ParseInteger(text.substr(0, at));
    const std::optional<int> second = ParseInteger(text.substr(at + times.size()));
    if (first && second) return std::pair(*first, *second);
  }
  return std::nullopt;
}

double ParseLengthMm(std::string_view text) {
  // "m" comes last because the other metric units end in it. Micro has two code points.
  constexpr std::array<std::pair<std::string_view, double>, 7> kUnits = {{{"mm", 1},
                                                                          {"cm", 10},
                                                                          {"um", 1e-3},
                                                                          {"\u00b5m", 1e-3},
                                                                          {"\u03bcm", 1e-3},
                                                                          {"in", 25.4},
                                                                          {"m", 1000}}};
  const std::string lower = ToLower(Trim(text));
  if (ParseNumber(lower)) {
    throw InputError(fmt::format("The length '{}' has no unit.", lower),
                     fmt::format("Add mm, cm, m, um or in, as in {}mm.", lower));
  }
  for (const auto& [unit, mm] : kUnits) {
    if (!lower.ends_with(unit)) continue;
    const std::optional<double> value = ParseNumber(lower.substr(0, lower.size() - unit.size()));
    if (value && *value > 0 && std::isfinite(*value * mm)) return *value * mm;
  }
  throw InputError(fmt::format("'{}' is not a length.", Excerpt(text)),
                   "Give a positive number and one of mm, cm, m, um or in, as in 25mm.");
}

double ParseMm(std::string_view text) {
  const std::optional<double> number = ParseNumber(text);
  return number ? *number : ParseLengthMm(text);
}

double ParseMaxTilt(std::string_view text) {
  const std::optional<double> degrees = ParseNumber(text);
  if (!degrees || *degrees <= 0 || *degrees >= 90) {
    throw InputError(fmt::format("'{}' is not a tilt.", Excerpt(text)),
                     "Give degrees between 0 and 90, as in 40.");
  }
  return *degrees;
}

Interval ParseDepthRange(std::string_view text) {
  const std::vector<std::string_view> fields = Split(text, ":");
  const Interval range =
      fields.size() == 2 ? Interval{ParseMm(fields[0]), ParseMm(fields[1])} : Interval();
  if (!(range.min > 0 && range.min <= range.max)) {
    throw InputError(fmt::format("'{}' is not a range of depths.", Excerpt(text)),
                     "Give MIN:MAX in mm, the smaller first, as in 1000:1350.");
  }
  return range;
}

std::string Figures(double value, int figures) {
  return fmt::format("{:.{}f}", value, DecimalsFor(value, figures));
}

std::string WithSigma(double value, double sigma) {
  if (sigma == 0) return fmt::format("{:.7g}", value);
  return fmt::format("{0:.{2}f} ± {1:.{2}f}", value, sigma, DecimalsFor(sigma, 2));
}

std::string Counted(int count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string Listed(const std::vector<std::string>& names) {
  constexpr int kMostNamed = 12;
  const int named = std::min(Count(names), kMostNamed);
  std::string list;
  for (int i = 0; i < named; ++i) {
    if (i > 0) list += i == Count(names) - 1 ? " and " : ", ";
    list += names[i];
  }
  if (named < Count(names)) list += fmt::format(" and {} more", Count(names) - named);
  return list;
}

std::string InColumns(const TextRows& rows, Align align) {
  const auto length = [](const std::string& cell) {
    return std::ranges::count_if(cell, [](char c) { return !ContinuesUtf8(c); });
  };
  std::vector<std::ptrdiff_t> widths;
  for (const std::vector<std::string>& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (int i = 0; i < Count(row); ++i) widths[i] = std::max(widths[i], length(row[i]));
  }
  std::string text;
  for (const std::vector<std::string>& row : rows) {
    for (int i = 0; i < Count(row); ++i) {
      const std::string gap(widths[i] - length(row[i]), ' ');
      text += (i > 0 && align == Align::kRight ? gap + row[i] : row[i] + gap) + "  ";
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

std::string Excerpt(std::string_view text) {
  constexpr std::size_t kMostBytes = 80;
  std::size_t length = std::min(text.size(), kMostBytes);
  // Never cut inside a UTF-8 sequence.
  while (length > 0 && length < text.size() && ContinuesUtf8(text[length])) --length;
  std::string excerpt(text.substr(0, length));
  std::ranges::replace_if(
      excerpt, [](unsigned char c) { return c < ' '; }, ' ');
  return length < text.size() ? excerpt + "..." : excerpt;
}

}  // namespace ghostboard
