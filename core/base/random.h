#pragma once

#include <cstdint>
#include <random>

namespace ghostboard {

/// Seeded random numbers. Nothing in Ghostboard draws from an unseeded source.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  double Uniform(double min, double max) {
    return std::uniform_real_distribution<double>(min, max)(engine_);
  }
  double Normal(double sigma) { return sigma * normal_(engine_); }
  /// One of 0 .. count - 1.
  int Index(int count) { return std::uniform_int_distribution<int>(0, count - 1)(engine_); }

 private:
  std::mt19937_64 engine_;
  std::normal_distribution<double> normal_;
};

}  // namespace ghostboard
