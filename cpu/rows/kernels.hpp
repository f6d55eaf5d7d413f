#pragma once

#include "cpu/rows/rows.hpp"

namespace sumset::detail {

/// The functions of rows.hpp in vectors. `terms` is the most products in one sum.
struct RowKernels {
  /// The modulus times the number of terms is below two to this power, so that a double finds the quotient of a sum.
  static constexpr unsigned kQuotientBits = 48;

  void (*combine)(u64 modulus, u64* out, std::span<const u64> factors, const Rows& rows, const u64* minuend);
  void (*convolve)(u64 modulus, size_t terms, u64* out, const RowProducts& products);
  void (*convolve_integers)(u64* out, const RowProducts& products);
};

namespace vector_rows {
const RowKernels& table();
}
namespace avx512_rows {
const RowKernels& table();
}

}  // namespace sumset::detail
