// The loops of rows.hpp. Each instruction set includes this in a namespace of its own. A class `Sums` has `kWidth` sums
// side by side in its type `Sum`, with `add(sum, factor, words)` and `store(out, sum, minuend, count)`.

inline void clear_rest_of_block(u64* out, size_t count) {
  for (; count % kRowBlock != 0; ++count) out[count] = 0;
}

template <class Sums>
void combine_with(const Sums sums, u64* out, std::span<const u64> factors, const Rows rows, const u64* minuend) {
  const size_t count = factors.size();
  for (size_t j = 0; j < rows.width; j += Sums::kWidth) {
    typename Sums::Sum sum = sums.zero();
#pragma GCC unroll 2
    for (size_t k = 0; k < count; ++k)
      sums.add(sum, factors[k], rows.first + j + static_cast<std::ptrdiff_t>(k) * rows.stride);
    sums.store(out + j, sum, minuend != nullptr ? minuend + j : nullptr, rows.width - j);
  }
  if constexpr (Sums::kWidth == 1) clear_rest_of_block(out, rows.width);
}

template <class Sums>
void convolve_with(const Sums sums, u64* out, const RowProducts job) {
  for (size_t j = job.from; j < job.to; j += Sums::kWidth) {
    const size_t first = j - std::min(j, job.b.width - 1);
    const size_t end = std::min(job.a.width, j + Sums::kWidth);
    poll_stop_before(job.count * job.a.width);
    typename Sums::Sum sum = sums.zero();
    for (std::ptrdiff_t i = 0; i < static_cast<std::ptrdiff_t>(job.count); ++i) {
      const u64* const a = job.a.first + i * job.a.stride;
      const u64* const b = job.b.first + i * job.b.stride;
#pragma GCC unroll 2
      for (size_t k = first; k < end; ++k) sums.add(sum, a[k], b + static_cast<std::ptrdiff_t>(j - k));
    }
    sums.store(out + (j - job.from), sum, job.minuend != nullptr ? job.minuend + (j - job.from) : nullptr, job.to - j);
  }
  if constexpr (Sums::kWidth == 1) clear_rest_of_block(out, job.to - job.from);
}
