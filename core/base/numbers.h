#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

namespace ghostboard {

inline constexpr double kPi = std::numbers::pi;

constexpr double Radians(double degrees) { return degrees * kPi / 180; }
constexpr double Degrees(double radians) { return radians * 180 / kPi; }
constexpr double Square(double value) { return value * value; }

/// A container's size as the index type used throughout.
template <typename Container>
constexpr int Count(const Container& container) {
  return static_cast<int>(container.size());
}

/// The value that `fraction` of the values lie below. There must be at least one value.
inline double Quantile(std::vector<double> values, double fraction) {
  const int rank = std::min(static_cast<int>(fraction * Count(values)), Count(values) - 1);
  std::nth_element(values.begin(), values.begin() + rank, values.end());
  return values[rank];
}

inline double Median(std::vector<double> values) { return Quantile(std::move(values), 0.5); }

/// A step that visits at most `most` of `count` items.
constexpr int Stride(int count, int most) { return 1 + count / most; }

/// At most `count` of the items, spread over all of them without keeping step with a grid's rows.
template <typename Item>
std::vector<Item> Thinned(const std::vector<Item>& items, int count) {
  if (Count(items) <= count) return items;
  std::vector<Item> few;
  for (int i = 0; i < count; ++i) {
    const double jitter = std::fmod(i * std::numbers::phi, 1.0);
    const int first = i * Count(items) / count;
    const int end = (i + 1) * Count(items) / count;
    few.push_back(items[first + static_cast<int>(jitter * (end - first))]);
  }
  return few;
}

/// A number for each value of an enumeration.
template <typename Key, std::size_t kCount>
struct NumbersBy {
  std::array<double, kCount> values{};

  constexpr double& operator[](Key key) { return values[static_cast<std::size_t>(key)]; }
  constexpr double operator[](Key key) const { return values[static_cast<std::size_t>(key)]; }
};

struct Interval {
  double min = 0;
  double max = 0;

  [[nodiscard]] double At(double fraction) const { return min + fraction * (max - min); }
  [[nodiscard]] bool Contains(double value) const { return value >= min && value <= max; }
};

}  // namespace ghostboard
