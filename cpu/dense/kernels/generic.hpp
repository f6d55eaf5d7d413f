// The dense kernels, written once. Each instruction set includes this file in its own namespace, after its `Field`:
//
//     load, store, load_first, store_first, broadcast, is_zero
//     reduce(x)                  to "reduced" from anything the others give
//     relax(x)                   the same, or nothing if two levels of a transform have room without it
//     add(x, y), subtract(x, y)  of reduced words
//     multiply(x, twiddle(c))    reduced, from any word; c is as `tighten` leaves it
//     Sum, accumulate, finish    a sum of up to kLongestSum products of any words, reduced
//     to_integer, from_integer

using Vector = Field::Vector;
constexpr size_t kWidth = Field::kWidth;

template <class Operation>
void elementwise(u64* out, const u64* a, const u64* b, size_t count, Operation operation) {
  for (size_t i = 0; i < count; i += kWidth) Field::store(out + i, operation(Field::load(a + i), Field::load(b + i)));
}

inline void from_words(const Prime& prime, u64* out, const u64* in, size_t count) {
  using Words = u64 __attribute__((vector_size(sizeof(Vector))));
  const Field k(prime);
  const u64 two_32 = prime.residues.multiply(Field::radix(prime), u64{1} << 32);
  const auto shift = k.twiddle(k.tighten(Field::broadcast(Field::encode(two_32))));
  for (size_t i = 0; i < count; i += kWidth) {
    const auto words = Words(Field::load_first(in + i, count - i));
    const Vector high = k.multiply(Field::from_integer(Vector(words >> 32)), shift);
    const Vector all = k.reduce(k.add(high, Field::from_integer(Vector(words & low_bits(32)))));
    count - i >= kWidth ? Field::store(out + i, all) : Field::store_first(out + i, all, count - i);
  }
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
  elementwise(out, a, b, count, [&](Vector x, Vector y) { return k.multiply(x, k.twiddle(k.tighten(y))); });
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
  // Finishing a sum takes as long as a few whole multiplications.
  if (constexpr size_t kFew = 3; in.size() <= kFew) {
    std::array<Field::Twiddle, kFew> factors{};
    for (size_t j = 0; j < in.size(); ++j) factors[j] = k.twiddle(k.tighten(Field::broadcast(weights[j])));
    for (size_t i = 0; i < count; i += kWidth) {
      Vector sum = k.multiply(Field::load(in[0] + i), factors[0]);
      for (size_t j = 1; j < in.size(); ++j) sum = k.reduce(k.add(sum, k.multiply(Field::load(in[j] + i), factors[j])));
      store(i, sum);
    }
    return;
  }
  for (size_t i = 0; i < count; i += kWidth) {
    Field::Sum sum;
    for (size_t j = 0; j < in.size(); ++j) Field::accumulate(sum, Field::load(in[j] + i), Field::broadcast(weights[j]));
    store(i, k.finish(sum, in.size()));
  }
}

// The order of the blocks lets each be stored in place: no later one reads it.
inline void transform_rows(const Prime& prime, Triangle matrix, u64* data, std::span<const GridRow> rows) {
  const Field k(prime);
  for (const GridRow row : rows) {
    u64* const cells = data + row.start;
    size_t used = row.length;
    while (used != 0 && cells[used - 1] == 0) --used;
    if (used == 0) continue;
    const size_t outputs = matrix.upper ? used : row.length;
    const size_t blocks = ceil_div(outputs, kWidth);
    for (size_t block = 0; block < blocks; ++block) {
      const size_t first = (matrix.upper ? block : blocks - 1 - block) * kWidth;
      const size_t begin = matrix.upper ? first : 0;
      const size_t end = matrix.upper ? used : std::min(used, first + kWidth);
      Field::Sum sum;
      for (size_t j = begin; j < end; ++j) {
        Field::accumulate(sum, Field::broadcast(cells[j]), Field::load(matrix.entries + j * matrix.stride + first));
      }
      Field::store_first(cells + first, k.finish(sum, end - begin), outputs - first);
    }
  }
}

// Neighbouring columns go through the matrix side by side, four outputs at a time. Zeros at the end of a line are
// skipped, which is most of an operand.
inline void transform_lines(const Prime& prime, Triangle matrix, u64* data, const GridLines& lines) {
  constexpr size_t kOutputs = 4;
  const Field k(prime);
  alignas(64) std::array<u64, kLongestSum * kWidth> in;
  for (size_t l = 0; l + 1 < lines.starts.size(); ++l) {
    const GridRow* const line = lines.rows + lines.starts[l];
    size_t length = lines.starts[l + 1] - lines.starts[l];
    for (size_t column = lines.first_column; column < std::min<size_t>(line[0].length, lines.end_column);
         column += kWidth) {
      while (line[length - 1].length <= column) --length;
      size_t used = 0;
      for (size_t j = 0; j < length; ++j) {
        const Vector x = Field::load_first(data + line[j].start + column, line[j].length - column);
        // The next columns, and the next lines' rows, follow in memory; but there are too many rows for the hardware to
        // see it.
        __builtin_prefetch(data + line[j].start + column + 3 * kDensePadding, 1);
        Field::store(&in[j * kWidth], x);
        used = Field::is_zero(x) ? used : j + 1;
      }
      const size_t outputs = matrix.upper || used == 0 ? used : length;
      for (size_t i = 0; i < outputs; i += kOutputs) {
        const size_t begin = matrix.upper ? i : 0;
        const size_t end = matrix.upper ? used : std::min(used, i + kOutputs);
        const u64* const entries = matrix.entries + i * matrix.stride;
        std::array<Field::Sum, kOutputs> sums;
        for (size_t j = begin; j < end; ++j) {
          const Vector x = Field::load(&in[j * kWidth]);
#pragma GCC unroll 4
          for (size_t r = 0; r < kOutputs; ++r)
            Field::accumulate(sums[r], x, Field::broadcast(entries[r * matrix.stride + j]));
        }
#pragma GCC unroll 4
        for (size_t r = 0; r < kOutputs; ++r) {
          if (i + r < outputs)
            Field::store_first(data + line[i + r].start + column, k.finish(sums[r], end - begin),
                               line[i + r].length - column);
        }
      }
    }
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

// A block splits as x^size - w^2 = (x^half - w)(x^half + w), where w is the root at its index.
inline Field::Twiddle root_at(const Field& k, const u64* roots, size_t index) {
  return k.twiddle(Field::broadcast(roots[index]));
}

/// Minus the inverse of a root is the root at the mirrored index of its level; only the first is its own inverse.
inline Field::Twiddle negated_inverse_at(const Field& k, const u64* roots, size_t index) {
  if (index == 0) return k.twiddle(k.tighten(k.reduce(k.subtract(Field::broadcast(0), Field::broadcast(roots[0])))));
  return root_at(k, roots, index ^ low_bits(bit_length(index) - 1));
}

template <bool Relaxed = false>
void split_pair(const Field& k, Vector& x, Vector& y, const Field::Twiddle& root) {
  const Vector low = Relaxed ? k.relax(x) : k.reduce(x);
  const Vector high = k.multiply(y, root);
  x = k.add(low, high);
  y = k.subtract(low, high);
}

template <bool Relaxed = false>
void join_pair(const Field& k, Vector& x, Vector& y, const Field::Twiddle& negated_inverse) {
  const Vector difference = k.subtract(y, x);
  x = Relaxed ? k.relax(k.add(x, y)) : k.reduce(k.add(x, y));
  y = k.multiply(difference, negated_inverse);
}

template <bool Forward>
[[gnu::always_inline]] inline void two_levels(const Field& k, u64* data, TransformBlock block, size_t begin,
                                              size_t end) {
  const auto root = [&](size_t index) {
    return Forward ? root_at(k, block.roots, index) : negated_inverse_at(k, block.roots, index);
  };
  const auto whole = root(block.index);
  const auto left = root(2 * block.index);
  const auto right = root(2 * block.index + 1);
  const size_t quarter = block.size / 4;
  for (u64* at = data + begin; at != data + end; at += kWidth) {
    Vector x0 = Field::load(at);
    Vector x1 = Field::load(at + quarter);
    Vector x2 = Field::load(at + 2 * quarter);
    Vector x3 = Field::load(at + 3 * quarter);
    if constexpr (Forward) {
      split_pair(k, x0, x2, whole);
      split_pair<true>(k, x1, x3, whole);
      split_pair<true>(k, x0, x1, left);
      split_pair<true>(k, x2, x3, right);
    } else {
      join_pair<true>(k, x0, x1, left);
      join_pair<true>(k, x2, x3, right);
      join_pair(k, x0, x2, whole);
      join_pair(k, x1, x3, whole);
    }
    Field::store(at, x0);
    Field::store(at + quarter, x1);
    Field::store(at + 2 * quarter, x2);
    Field::store(at + 3 * quarter, x3);
  }
}

template <bool Forward>
void one_level(const Field& k, u64* data, TransformBlock block) {
  const auto root = Forward ? root_at(k, block.roots, block.index) : negated_inverse_at(k, block.roots, block.index);
  for (u64* at = data; at != data + block.size / 2; at += kWidth) {
    Vector x = Field::load(at);
    Vector y = Field::load(at + block.size / 2);
    Forward ? split_pair(k, x, y, root) : join_pair(k, x, y, root);
    Field::store(at, x);
    Field::store(at + block.size / 2, y);
  }
}

template <bool Forward>
void two_levels_of(const Prime& prime, u64* data, TransformBlock block, size_t begin, size_t end) {
  two_levels<Forward>(Field(prime), data, block, begin, end);
}

/// All levels between a block and its leaves, one after another.
template <bool Forward>
void all_levels(const Field k, u64* data, TransformBlock block, size_t leaf) {
  const unsigned levels = bit_length(block.size / leaf) - 1;
  if (Forward && levels % 2 != 0) one_level<true>(k, data, block);
  for (unsigned pair = 0; pair < levels / 2; ++pair) {
    const unsigned depth = Forward ? levels % 2 + 2 * pair : levels - 2 * pair - 2;
    const size_t size = block.size >> depth;
    for (size_t part = 0; part < size_t{1} << depth; ++part) {
      two_levels<Forward>(k, data + part * size, {size, (block.index << depth) + part, block.roots}, 0, size / 4);
    }
  }
  if (!Forward && levels % 2 != 0) one_level<false>(k, data, block);
}

// The transform stops at leaves of a few vectors, which are multiplied by the schoolbook modulo x^leaf - c. That needs
// no shuffles, and lets the length be any leaf times a power of two.
inline void convolve(const Prime& prime, u64* a, u64* b, TransformBlock block, size_t leaf) {
  constexpr size_t kInFirstCache = 1024;
  const Field k(prime);
  if (block.size > kInFirstCache) {
    const size_t quarter = block.size / 4;
    two_levels<true>(k, a, block, 0, quarter);
    if (b != a) two_levels<true>(k, b, block, 0, quarter);
    for (size_t q = 0; q < 4; ++q)
      convolve(prime, a + q * quarter, b + q * quarter, {quarter, 4 * block.index + q, block.roots}, leaf);
    return two_levels<false>(k, a, block, 0, quarter);
  }
  all_levels<true>(k, a, block, leaf);
  if (b != a) all_levels<true>(k, b, block, leaf);
  // Each leaf of b is written out after c times itself, so that every rotation of it is one unaligned load.
  alignas(64) std::array<u64, 2 * kInFirstCache> doubled;
  const size_t leaves = block.size / leaf;
  for (size_t l = 0, index = block.index * leaves; l < leaves; ++l, ++index) {
    const auto root = root_at(k, block.roots, index / 2);
    for (size_t i = 0; i < leaf; i += kWidth) {
      const Vector x = Field::load(b + l * leaf + i);
      const Vector wrapped = k.multiply(x, root);
      Field::store(&doubled[2 * l * leaf + i], index % 2 == 0 ? wrapped : k.subtract(Field::broadcast(0), wrapped));
      Field::store(&doubled[(2 * l + 1) * leaf + i], x);
    }
  }
  alignas(64) std::array<u64, kInFirstCache> products;
  for (size_t l = 0; l < leaves; ++l) {
    for (size_t i = 0; i < leaf; i += kWidth) {
      const u64* window = &doubled[(2 * l + 1) * leaf + i];
      Field::store(&products[l * leaf + i],
                   leaf == 8 ? correlate(k, a + l * 8, window, 0, 8) : correlate(k, a + l * leaf, window, 0, leaf));
    }
  }
  all_levels<false>(k, products.data(), block, leaf);
  std::copy_n(products.data(), block.size, a);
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

constexpr DenseKernels kTable{Field::kSlowness,
                              Field::radix,
                              Field::encode,
                              from_words,
                              add,
                              subtract,
                              multiply,
                              scale,
                              combine,
                              transform_rows,
                              transform_lines,
                              schoolbook,
                              two_levels_of<true>,
                              two_levels_of<false>,
                              convolve,
                              multiply_series};
