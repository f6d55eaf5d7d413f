// Number-theoretic transforms; a part of generic.hpp.
//
// A block is a polynomial modulo x^size - w^2, where w is the root at the block's index. It splits into its residues
// modulo x^half - w and x^half + w, which are the blocks 2 index and 2 index + 1. The coefficients are elements of
// several vectors each, so no lane ever meets another.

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

/// Vectors that go through a step together, since a single one would wait for its own results.
constexpr size_t kTogether = kWidth == kDensePadding ? 1 : 2;

template <bool Forward>
[[gnu::always_inline]] inline void two_levels(const Field& k, u64* data, TransformBlock block) {
  const auto root = [&](size_t index) {
    return Forward ? root_at(k, block.roots, index) : negated_inverse_at(k, block.roots, index);
  };
  const auto whole = root(block.index);
  const auto left = root(2 * block.index);
  const auto right = root(2 * block.index + 1);
  const size_t quarter = block.size / 4;
  for (u64* at = data; at != data + quarter; at += kTogether * kWidth) {
    Vector x[kTogether][4];
    const auto each = [&](auto step) __attribute__((always_inline)) {
      step(x[0], at);
      if constexpr (kTogether == 2) step(x[kTogether - 1], at + kWidth);
    };
    each([&](Vector* v, const u64* from) {
      for (size_t q = 0; q < 4; ++q) v[q] = Field::load(from + q * quarter);
    });
    if constexpr (Forward) {
      each([&](Vector* v, u64* /*unused*/) {
        split_pair<true>(k, v[1], v[3], whole);
        split_pair(k, v[0], v[2], whole);
      });
      each([&](Vector* v, u64* to) {
        split_pair<true>(k, v[0], v[1], left);
        split_pair<true>(k, v[2], v[3], right);
        for (size_t q = 0; q < 4; ++q) Field::store(to + q * quarter, v[q]);
      });
    } else {
      each([&](Vector* v, u64* /*unused*/) {
        join_pair<true>(k, v[0], v[1], left);
        join_pair<true>(k, v[2], v[3], right);
      });
      each([&](Vector* v, u64* to) {
        join_pair(k, v[0], v[2], whole);
        join_pair(k, v[1], v[3], whole);
        for (size_t q = 0; q < 4; ++q) Field::store(to + q * quarter, v[q]);
      });
    }
  }
}

/// Calls `step(x, y)` on the words of a block's two halves from `begin` up to `end`. It may change x, or both.
template <bool Both, class Step>
[[gnu::always_inline]] inline void over_halves(u64* data, size_t size, size_t begin, size_t end, Step step) {
  for (u64* at = data + begin; at < data + end; at += kTogether * kWidth) {
#pragma GCC unroll 2
    for (size_t t = 0; t < kTogether * kWidth; t += kWidth) {
      Vector x = Field::load(at + t);
      Vector y = Field::load(at + t + size / 2);
      step(x, y);
      Field::store(at + t, x);
      if constexpr (Both) Field::store(at + t + size / 2, y);
    }
  }
}

/// On the first `words` of each half.
template <bool Forward>
[[gnu::always_inline]] inline void one_level(const Field& k, u64* data, TransformBlock block, size_t words) {
  const auto root = Forward ? root_at(k, block.roots, block.index) : negated_inverse_at(k, block.roots, block.index);
  over_halves<true>(data, block.size, 0, words,
                    [&](Vector& x, Vector& y) { Forward ? split_pair(k, x, y, root) : join_pair(k, x, y, root); });
}

/// Adds w times the upper half to the lower one, or subtracts it.
template <bool Forward>
[[gnu::always_inline]] inline void fold(const Field& k, u64* data, TransformBlock block, size_t words) {
  const auto root = root_at(k, block.roots, block.index);
  over_halves<false>(data, block.size, 0, words, [&](Vector& x, Vector y) {
    x = Forward ? k.add(k.reduce(x), k.multiply(y, root)) : k.subtract(k.reduce(x), k.multiply(y, root));
  });
}

/// All levels between a block and its elements, which are `element` words long.
template <bool Forward>
void all_levels(const Field k, u64* data, TransformBlock block, size_t element) {
  const unsigned levels = bit_length(block.size) - bit_length(element);
  if (Forward && levels % 2 != 0) one_level<true>(k, data, block, block.size / 2);
  for (unsigned pair = 0; pair < levels / 2; ++pair) {
    const unsigned depth = Forward ? levels % 2 + 2 * pair : levels - 2 * pair - 2;
    const size_t size = block.size >> depth;
    for (size_t part = 0; part < size_t{1} << depth; ++part)
      two_levels<Forward>(k, data + part * size, {size, (block.index << depth) + part, block.roots});
  }
  if (!Forward && levels % 2 != 0) one_level<false>(k, data, block, block.size / 2);
}

inline void copy_words(u64* to, const u64* from, size_t count) {
  for (size_t i = 0; i < count; i += kDensePadding) {
    for (size_t t = 0; t < kDensePadding; t += kWidth) Field::store(to + i + t, Field::load(from + i + t));
  }
}

/// The truncated transform of van der Hoeven (2004): from the first `used` words, with zeros taken to follow, to the
/// first `wanted`. The rest of the block is scratch space.
inline void forward_truncated(const Field k, u64* data, TransformBlock block, size_t element, size_t used,
                              size_t wanted) {
  for (; block.size != element; used = std::min(used, block.size)) {
    if (used == block.size && wanted == block.size) return all_levels<true>(k, data, block, element);
    const size_t half = block.size / 2;
    const size_t pairs = used - std::min(used, half);
    if (wanted <= half) {
      fold<true>(k, data, block, pairs);
      block = block.left();
      continue;
    }
    one_level<true>(k, data, block, pairs);
    copy_words(data + half + pairs, data + pairs, std::min(used, half) - pairs);
    forward_truncated(k, data, block.left(), element, std::min(used, half), half);
    block = block.right();
    data += half;
    wanted -= half;
  }
}

/// Its inverse, times the number of elements in the block. The first `known` words are values, and become coefficients.
/// The others are coefficients already, with that factor; or, if more than half are known, zeros that need not be
/// there. All words are reduced.
inline void inverse_truncated(const Field k, u64* data, TransformBlock block, size_t element, size_t known,
                              const Field::Twiddle& one_half, bool rest_is_zero) {
  if (known == block.size) return all_levels<false>(k, data, block, element);
  const size_t half = block.size / 2;
  const auto root = root_at(k, block.roots, block.index);
  if (known < half) {
    over_halves<false>(data, block.size, known, half,
                       [&](Vector& x, Vector y) { x = k.multiply(k.add(x, k.multiply(y, root)), one_half); });
    inverse_truncated(k, data, block.left(), element, known, one_half, false);
    return over_halves<false>(data, block.size, 0, known, [&](Vector& x, Vector y) {
      x = k.reduce(k.subtract(k.relax(k.add(x, x)), k.multiply(y, root)));
    });
  }
  all_levels<false>(k, data, block.left(), element);
  over_halves<true>(data, block.size, known - half, half, [&](Vector& x, Vector& y) {
    y = rest_is_zero ? x : k.reduce(k.subtract(x, k.multiply(y, root)));
    x = k.reduce(k.add(x, y));
  });
  if (known == half) return;
  inverse_truncated(k, data + half, block.right(), element, known - half, one_half, false);
  one_level<false>(k, data, block, known - half);
}

inline Field::Twiddle power_of_half(const Field& k, const RootTable& roots, unsigned exponent) {
  return k.twiddle(k.tighten(Field::broadcast(roots.halves[exponent])));
}

inline void transform_columns(const Prime& prime, const RootTable& roots, u64* data, const ColumnStrip& strip,
                              u64* scratch) {
  const Field k(prime);
  const size_t width = strip.width;
  const TransformBlock all{std::bit_ceil(strip.rows) * width, 0, roots.words};
  for (size_t r = 0; r < strip.used; ++r) copy_words(scratch + r * width, data + r * strip.stride, width);
  if (strip.inverse) {
    inverse_truncated(k, scratch, all, width, strip.rows * width, power_of_half(k, roots, 1), true);
  } else {
    forward_truncated(k, scratch, all, width, strip.used * width, strip.rows * width);
  }
  for (size_t r = 0; r < strip.rows; ++r) copy_words(data + r * strip.stride, scratch + r * width, width);
}

// Each leaf of b is written out after its constant times itself, so that every rotation of it is one unaligned load.
// That takes a pass of its own, since such a load would wait for the two stores that it spans.
template <class Leaf>
[[gnu::always_inline]] inline void multiply_leaves(const Field& k, u64* a, const u64* b, TransformBlock block,
                                                   Leaf leaf) {
  alignas(64) std::array<u64, 2 * kWordsInFirstCache> doubled;
  alignas(64) std::array<u64, kWordsInFirstCache> settled;
  const size_t leaves = block.size / leaf;
  for (size_t l = 0, index = block.index * leaves; l < leaves; ++l, ++index) {
    const auto root = root_at(k, block.roots, index / 2);
    for (size_t i = 0; i < leaf; i += kWidth) {
      const Vector x = k.settle(Field::load(b + l * leaf + i));
      const Vector wrapped = k.multiply(x, root);
      Field::store(&doubled[2 * l * leaf + i], index % 2 == 0 ? wrapped : k.subtract(Field::broadcast(0), wrapped));
      Field::store(&doubled[(2 * l + 1) * leaf + i], x);
      Field::store(&settled[l * leaf + i], k.settle(Field::load(a + l * leaf + i)));
    }
  }
  for (size_t l = 0; l < leaves; ++l) {
    const u64* const factor = &settled[l * leaf];
    const size_t words = leaf;
#pragma GCC unroll 2
    for (size_t i = 0; i < words; i += kWidth) {
      const u64* const window = &doubled[(2 * l + 1) * leaf + i];
      const auto factors = [&](size_t j) { return Factors{Field::load(window - j), Field::broadcast(factor[j])}; };
      Field::store(a + l * leaf + i, std::is_same_v<Leaf, size_t> ? correlate(k, factor, window, 0, leaf)
                                                                  : k.template short_sum<kUsualLeaf>(factors));
    }
  }
}

inline void multiply_transforms(const Prime& prime, u64* a, const u64* b, TransformBlock block, size_t leaf) {
  const Field k(prime);
  const size_t size = std::min(block.size, kWordsInFirstCache);
  for (size_t done = 0, index = block.index * (block.size / size); done < block.size; done += size, ++index) {
    const TransformBlock part{size, index, block.roots};
    leaf == kUsualLeaf ? multiply_leaves(k, a + done, b + done, part, std::integral_constant<size_t, kUsualLeaf>())
                       : multiply_leaves(k, a + done, b + done, part, leaf);
  }
}

template <bool Forward>
void transform(const Prime& prime, u64* data, TransformBlock block, size_t leaf) {
  const Field k(prime);
  if (block.size <= 4 * kWordsInFirstCache) return all_levels<Forward>(k, data, block, leaf);
  const size_t quarter = block.size / 4;
  if (Forward) all_levels<true>(k, data, block, quarter);
  for (size_t q = 0; q < 4; ++q)
    transform<Forward>(prime, data + q * quarter, {quarter, 4 * block.index + q, block.roots}, leaf);
  if (!Forward) all_levels<false>(k, data, block, quarter);
}

// The transform stops at leaves of a few vectors, which are multiplied by the schoolbook. That needs no shuffles.
inline void convolve(const Prime& prime, u64* a, u64* b, TransformBlock block, size_t leaf) {
  const Field k(prime);
  if (block.size > kWordsInFirstCache) {
    const size_t quarter = block.size / 4;
    all_levels<true>(k, a, block, quarter);
    if (b != a) all_levels<true>(k, b, block, quarter);
    for (size_t q = 0; q < 4; ++q)
      convolve(prime, a + q * quarter, b + q * quarter, {quarter, 4 * block.index + q, block.roots}, leaf);
    return all_levels<false>(k, a, block, quarter);
  }
  all_levels<true>(k, a, block, leaf);
  if (b != a) all_levels<true>(k, b, block, leaf);
  multiply_transforms(prime, a, b, block, leaf);
  all_levels<false>(k, a, block, leaf);
}
