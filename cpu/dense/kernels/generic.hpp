// The dense kernels, written once. Each instruction set includes this file in its own namespace, after its `Field`:
//
//     load, store, load_first, store_first, broadcast,  transpose
//     high_half, low_half, add_words   of plain words
//     from_integer, to_integer   between reduced words and residues below the prime
//     from_short(x)              a reduced word, from a signed integer of up to kShortBits
//     reduce(x)                  to "reduced" from anything the others give
//     relax(x)                   the same, or nothing if two levels of a transform have room without it
//     add(x, y), subtract(x, y)  of reduced words
//     multiply(x, twiddle(c))    reduced, from any word; c is as `tighten` leaves it
//     Sum, accumulate, finish    a sum of up to kLongestSum products of any words, reduced
//     short_sum<n>(factors)      the same for up to eight, and cheaper; one factor is as `settle` leaves it, and the
//                                other is reduced, or in a sum of up to four any word

using Vector = Field::Vector;
constexpr size_t kWidth = Field::kWidth;

struct Factors {
  Vector x;
  Vector y;
};

template <class Operation>
void elementwise(u64* out, const u64* a, const u64* b, size_t count, Operation operation) {
  for (size_t i = 0; i < count; i += kWidth) Field::store(out + i, operation(Field::load(a + i), Field::load(b + i)));
}

/// The input has no padding, and `out` gets no more than `count` words.
template <class Convert>
void convert_words(u64* out, const u64* in, size_t count, Convert convert) {
  size_t i = 0;
  for (; i + kWidth <= count; i += kWidth) Field::store(out + i, convert(Field::load(in + i)));
  if (i == count) return;
  std::array<u64, kWidth> rest{};
  for (size_t j = 0; j < kWidth && i + j < count; ++j) rest[j] = in[i + j];
  Field::store_first(out + i, convert(Field::load(rest.data())), count - i);
}

inline void from_words(const Prime& prime, u64* out, const u64* in, size_t count, WordRange range) {
  const Field k(prime);
  if (range == WordRange::short_signed) return convert_words(out, in, count, [&](Vector x) { return k.from_short(x); });
  const u64 two_32 = prime.residues.multiply(Field::radix(prime), u64{1} << 32);
  const auto shift = k.twiddle(k.tighten(Field::broadcast(Field::encode(two_32))));
  // A signed word is lifted by 2^63, whose residue is then taken off.
  const u64 lift = range == WordRange::any_signed ? u64{1} << 63 : 0;
  const Vector lifted = Field::broadcast(Field::encode(prime.residues.reduce(0, lift)));
  convert_words(out, in, count, [&](Vector word) {
    const Vector x = Field::add_words(word, Field::broadcast(lift));
    const Vector high = k.multiply(Field::from_integer(Field::high_half(x)), shift);
    return k.reduce(k.subtract(k.relax(k.add(high, Field::from_integer(Field::low_half(x)))), lifted));
  });
}

inline void add(const Prime& prime, u64* out, const u64* a, const u64* b, size_t count) {
  const Field k(prime);
  elementwise(out, a, b, count, [&](Vector x, Vector y) { return k.reduce(k.add(x, y)); });
}

inline void subtract(const Prime& prime, u64* out, const u64* a, const u64* b, size_t count) {
  const Field k(prime);
  elementwise(out, a, b, count, [&](Vector x, Vector y) { return k.reduce(k.subtract(x, y)); });
}

inline void multiply(const Prime& prime, u64* out, const u64* a, const u64* b, size_t count) {
  const Field k(prime);
  elementwise(out, a, b, count, [&](Vector x, Vector y) { return k.multiply(x, k.twiddle(k.tighten(k.relax(y)))); });
}

inline void scale(const Prime& prime, u64* out, const u64* a, u64 constant, size_t count) {
  const Field k(prime);
  const auto factor = k.twiddle(k.tighten(Field::broadcast(constant)));
  elementwise(out, a, a, count, [&](Vector x, Vector /*same*/) { return k.tighten(k.multiply(x, factor)); });
}

inline void combine(const Prime& prime, u64* out, u64* integers, std::span<const u64* const> in, const u64* weights,
                    size_t count) {
  const Field k(prime);
  const auto store = [&](size_t i, Vector reduced) {
    const Vector integer = k.to_integer(reduced);
    Field::store(integers + i, integer);
    Field::store(out + i, Field::from_integer(integer));
  };
  const auto few = [&]<size_t Count>(std::integral_constant<size_t, Count>) {
    std::array<const u64*, Count> from;
    Vector factors[Count];
    for (size_t j = 0; j < Count; ++j) {
      from[j] = in[j];
      factors[j] = k.settle(Field::broadcast(weights[j]));
    }
    for (size_t i = 0; i < count; i += kWidth) {
      store(i, k.template short_sum<Count>([&](size_t j) { return Factors{Field::load(from[j] + i), factors[j]}; }));
    }
  };
  switch (in.size()) {
    case 1: {
      const auto factor = k.twiddle(k.tighten(Field::broadcast(weights[0])));
      const u64* const from = in[0];
      for (size_t i = 0; i < count; i += kWidth) store(i, k.multiply(Field::load(from + i), factor));
      return;
    }
    case 2: return few(std::integral_constant<size_t, 2>());
    case 3: return few(std::integral_constant<size_t, 3>());
    case 4: return few(std::integral_constant<size_t, 4>());
    default: break;
  }
  for (size_t i = 0; i < count; i += kWidth) {
    Field::Sum sum;
    for (size_t j = 0; j < in.size(); ++j) Field::accumulate(sum, Field::load(in[j] + i), Field::broadcast(weights[j]));
    store(i, k.finish(sum, in.size()));
  }
}

/// A vector of the sums of a[j] * window[-j], over an even number of j from `begin` up to `end`.
inline Vector correlate(const Field& k, const u64* a, const u64* window, size_t begin, size_t end) {
  Field::Sum even;
  Field::Sum odd;
  for (size_t j = begin; j < end; j += 2) {
    Field::accumulate(even, Field::broadcast(a[j]), Field::load(window - j));
    Field::accumulate(odd, Field::broadcast(a[j + 1]), Field::load(window - j - 1));
  }
  return k.finish(Field::merge(even, odd), end - begin);
}

inline void schoolbook(const Prime& prime, u64* out, const u64* a, const u64* b, size_t n) {
  const Field k(prime);
  std::array<u64, kLongestSchoolbook + 2 * kDensePadding> framed;
  std::fill_n(std::copy_n(b, n, std::fill_n(framed.data(), kDensePadding, 0)), kDensePadding, 0);
  for (size_t i = 0; i < 2 * n; i += kWidth) {
    const size_t block = i / kDensePadding * kDensePadding;
    Field::store(out + i, correlate(k, a, &framed[kDensePadding] + i, block > n ? block - n : 0,
                                    std::min(n, block + kDensePadding)));
  }
}

// From the highest term down, so that none is replaced while it is still needed.
inline void multiply_series(const Prime& prime, u64* a, const u64* b, size_t stride, size_t terms, size_t count) {
  const Field k(prime);
  for (size_t i = 0; i < count; i += kWidth) {
    for (size_t d = terms; d-- != 0;) {
      Field::Sum sum;
      for (size_t j = 0; j <= d; ++j)
        Field::accumulate(sum, Field::load(a + j * stride + i), Field::load(b + (d - j) * stride + i));
      Field::store(a + d * stride + i, k.finish(sum, d + 1));
    }
  }
}

#include "cpu/dense/kernels/generic_transforms.hpp"
// The lines use the transforms.
#include "cpu/dense/kernels/generic_lines.hpp"

constexpr DenseKernels kTable{kWidth,
                              Field::radix,
                              Field::encode,
                              from_words,
                              add,
                              subtract,
                              multiply,
                              scale,
                              combine,
                              schoolbook,
                              multiply_series,
                              convolve,
                              transform<true>,
                              multiply_transforms,
                              transform<false>,
                              transform_columns,
                              transform_lines,
                              transform_rows};
