#include "cpu/accumulate/accumulator.hpp"

#include "cpu/accumulate/kernels.hpp"

namespace sumset::detail {
namespace {

constexpr size_t fixed_or(size_t fixed, size_t otherwise) { return fixed != 0 ? fixed : otherwise; }

template <class Kernel>
void add_each(const Factors& shared, std::span<const Addition> additions, u64* sums, WorkCounter& counter) {
  const Factors factors = shared;  // a copy cannot alias the sums
  Kernel kernel(factors);
  for (const auto& [slot, pair] : additions) {
    const size_t row = pair.row + (pair.row == pair.column ? factors.diagonal_offset : 0);
    kernel.add(sums + slot * fixed_or(Kernel::kLimbs, factors.sum_limbs),
               Kernel::load(factors.rows + row * fixed_or(Kernel::kStride, factors.row_stride)),
               Kernel::load(factors.columns + pair.column * fixed_or(Kernel::kStride, factors.column_stride)));
  }
  counter.tick(additions.size());
}

/// Consecutive terms of one factor.
struct FactorRange {
  const u64* factors;
  const u32* offsets;
  size_t stride;
  size_t size;
};

/// Adds the products of `Rows` terms of `outer`, from `first` on, with all of `inner`.
template <class Kernel, bool Mark, size_t Rows>
[[gnu::always_inline]] inline void add_rows(Kernel& kernel, const Cells& cells, size_t sum_limbs,
                                            const FactorRange& outer, size_t first, const FactorRange& inner) {
  const size_t limbs = fixed_or(Kernel::kLimbs, sum_limbs);
  std::array<typename Kernel::Factor, Rows> factor;
  std::array<u64*, Rows> sums;
  std::array<u8*, Rows> marks;
  for (size_t r = 0; r < Rows; ++r) {
    const auto start = static_cast<i64>(outer.offsets[first + r] - cells.origin);
    factor[r] = Kernel::load(outer.factors + (first + r) * fixed_or(Kernel::kStride, outer.stride));
    sums[r] = cells.sums + start * static_cast<i64>(limbs);
    asm("" : "+r"(sums[r]));  // or GCC adds up its parts anew for each product
    if constexpr (Mark) marks[r] = cells.marks + start;
  }
  if constexpr (std::is_same_v<Kernel, WideKernel>) {
    if (kernel.add_row(sums[0], inner.offsets, factor[0], {inner.factors, inner.stride, inner.size})) {
      for (size_t j = 0; Mark && j < inner.size; ++j) marks[0][inner.offsets[j]] = 1;
      return;
    }
  }
  for (size_t j = 0; j < inner.size; ++j) {
    const size_t offset = inner.offsets[j];
    const auto other = Kernel::load(inner.factors + j * fixed_or(Kernel::kStride, inner.stride));
#pragma GCC unroll 4
    for (size_t r = 0; r < Rows; ++r) {
      kernel.add(sums[r] + offset * limbs, factor[r], other);
      if constexpr (Mark) marks[r][offset] = 1;
    }
  }
}

template <class Kernel, bool Mark>
[[gnu::always_inline]] inline void add_runs(Kernel& kernel, const Cells& cells, size_t sum_limbs,
                                            const FactorRange& outer, const FactorRange& inner) {
  constexpr size_t kRows = Mark ? std::min<size_t>(Kernel::kRows, 2) : Kernel::kRows;
  size_t i = 0;
  for (; i + kRows <= outer.size; i += kRows) add_rows<Kernel, Mark, kRows>(kernel, cells, sum_limbs, outer, i, inner);
  if (kRows > 2 && i + 2 <= outer.size) {
    add_rows<Kernel, Mark, 2>(kernel, cells, sum_limbs, outer, i, inner);
    i += 2;
  }
  if (i < outer.size) add_rows<Kernel, Mark, 1>(kernel, cells, sum_limbs, outer, i, inner);
}

template <class Kernel, bool Mark>
void add_rectangles(const Factors factors, std::span<const Rectangle> rectangles, const Cells cells,
                    WorkCounter& counter) {
  Kernel kernel(factors);
  for (const Rectangle& area : rectangles) {
    FactorRange outer{factors.rows + area.row_begin * factors.row_stride, cells.row_offsets + area.row_begin,
                      factors.row_stride, area.row_end - area.row_begin};
    FactorRange inner{factors.columns + area.column_begin * factors.column_stride,
                      cells.column_offsets + area.column_begin, factors.column_stride,
                      area.column_end - area.column_begin};
    // The end of the inner loop is rarely predicted, so that loop gets the longer side.
    if (outer.size > inner.size) std::swap(outer, inner);
    counter.tick(outer.size * inner.size);
    if constexpr (kHasHighDigits<Kernel>) {
      if (factors.wide_rows[area.row_begin] == factors.wide_rows[area.row_end] &&
          factors.wide_columns[area.column_begin] == factors.wide_columns[area.column_end]) {
        typename Kernel::Narrow narrow(factors);
        add_runs<typename Kernel::Narrow, Mark>(narrow, cells, factors.sum_limbs, outer, inner);
        continue;
      }
    }
    add_runs<Kernel, Mark>(kernel, cells, factors.sum_limbs, outer, inner);
  }
}

const u32* count_wide(Buffer<u32>& counts, const Buffer<u64>& digits) {
  counts.assign(digits.size() / 2 + 1, 0);
  for (size_t i = 1; i < counts.size(); ++i) counts[i] = counts[i - 1] + (digits[2 * i - 1] != 0);
  return counts.data();
}

template <class Kernel>
const u64* encode_all(Buffer<u64>& storage, const Operand& operand, size_t size, std::span<const u32> order) {
  if (order.empty() && operand.limbs == 1 && Kernel::kStride == 1) return operand.coefficients;
  if (!order.empty()) size = order.size();
  const size_t stride = Kernel::stride(operand);
  storage.resize(size * stride);
  for (size_t i = 0; i < size; ++i) {
    Kernel::encode(&storage[i * stride], operand.coefficients + (order.empty() ? i : order[i]) * operand.limbs,
                   operand);
  }
  return storage.data();
}

/// A factor's coefficients times two, and then as they are.
Operand doubled(Buffer<u64>& storage, const Operand& operand, size_t size, const Arithmetic& arithmetic) {
  const Operand both{nullptr, arithmetic.exact ? arithmetic.sum_limbs(operand.bits + 1) : operand.limbs,
                     operand.bits + 1};
  u64* twice = storage.renew(2 * size * both.limbs);
  for (size_t i = 0; i < size; ++i, twice += both.limbs) {
    u64* once = twice + size * both.limbs;
    resize_limbs(once, both.limbs, operand.coefficients + i * operand.limbs, operand.limbs);
    std::copy_n(once, both.limbs, twice);
    if (arithmetic.exact) {
      add_limbs(twice, once, both.limbs);
    } else {
      with_floating(arithmetic.format,
                    [&]<class S>(S) { store_scalar(twice, load_scalar<S>(once) + load_scalar<S>(once)); });
    }
  }
  return {storage.data(), both.limbs, both.bits};
}

}  // namespace

template <class Kernel>
void Accumulator::use(const Product& product, std::span<const u32> row_order, std::span<const u32> column_order) {
  const ProductMatrix& matrix = product.matrix();
  const size_t size = matrix.rows().size;
  const Operand rows =
      matrix.triangular() ? doubled(doubled_rows_, product.rows(), size, product.arithmetic()) : product.rows();
  factors_ = {encode_all<Kernel>(row_storage_, rows, matrix.triangular() ? 2 * size : size, row_order),
              encode_all<Kernel>(column_storage_, product.columns(), matrix.columns().size, column_order),
              Kernel::stride(rows),
              Kernel::stride(product.columns()),
              product.sum_limbs(),
              static_cast<u32>(matrix.triangular() ? size : 0)};
  if constexpr (kHasHighDigits<Kernel>) {
    factors_.wide_rows = count_wide(wide_rows_, row_storage_);
    factors_.wide_columns = count_wide(wide_columns_, column_storage_);
  }
  add_each_ = add_each<Kernel>;
  add_rectangles_ = [](const Factors& factors, std::span<const Rectangle> areas, const Cells& cells,
                       WorkCounter& counter) {
    (cells.marks != nullptr ? add_rectangles<Kernel, true> : add_rectangles<Kernel, false>)(factors, areas, cells,
                                                                                            counter);
  };
}

Accumulator::Accumulator(const Product& product, std::span<const u32> row_order, std::span<const u32> column_order) {
  switch (product.arithmetic().format) {
    case WordFormat::integer: use_integers(product, row_order, column_order); break;
    case WordFormat::binary64: use<DoubleKernel>(product, row_order, column_order); break;
    case WordFormat::complex: use<ComplexKernel>(product, row_order, column_order); break;
    case WordFormat::binary128: use<QuadKernel>(product, row_order, column_order); break;
  }
}

void Accumulator::use_integers(const Product& product, std::span<const u32> row_order,
                               std::span<const u32> column_order) {
  const size_t bits = std::max(product.rows().bits, product.columns().bits) + product.matrix().triangular();
  const size_t out = product.sum_limbs();
  auto chosen = &Accumulator::use<WideKernel>;
  if (out == 1) {
    chosen = &Accumulator::use<FixedKernel<1, 1>>;
  } else if (bits < 64) {
    chosen = out == 2 ? &Accumulator::use<FixedKernel<1, 2>> : &Accumulator::use<FixedKernel<1, 3>>;
  } else if (out == 2) {
    chosen = &Accumulator::use<FixedKernel<2, 2>>;
  } else if (bits < 126 && out <= 4) {
    chosen = out == 3 ? &Accumulator::use<FixedKernel<2, 3>> : &Accumulator::use<FixedKernel<2, 4>>;
  }
  (this->*chosen)(product, row_order, column_order);
}

}  // namespace sumset::detail
