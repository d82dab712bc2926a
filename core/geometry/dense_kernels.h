#pragma once

#include <cstddef>

// The inner loops behind dense.h. On x86-64 they are compiled a second time for AVX2, which is
// about three times as fast, and picked at run time. No Eigen type crosses this interface, because
// that copy has an Eigen of its own.

namespace ghostboard::kernels {

/// A matrix that is stored column by column.
template <typename Number>
struct Columns {
  Number* data;
  std::ptrdiff_t rows;
  std::ptrdiff_t columns;
  std::ptrdiff_t stride;
};
using In = Columns<const double>;
using Out = Columns<double>;

enum class Transposed { kNeither, kFirst, kSecond };

struct Table {
  void (*add_product)(In a, In b, Transposed transposed, double factor, Out sum);
  void (*add_gram)(In a, double factor, Out lower_sum);
  void (*solve_lower)(In lower, bool transposed, Out b);
  bool (*factorise)(Out lower);
};
extern const Table kPortable;
extern const Table kAvx2;

}  // namespace ghostboard::kernels
