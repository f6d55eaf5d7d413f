// The kernels of kernels.hpp, in terms of a class `Lanes` and its type `Pack` of eight elements. The file of each
// instruction set includes this inside its own namespace.

using Pack = Lanes::Pack;
static_assert(sizeof(Pack) == sizeof(ImageRow));

inline void times_monomials(const FiniteField& field, std::span<u64> values, std::span<const PowerColumn> columns) {
  const Lanes lanes(field);
  for (size_t i = 0; i < values.size(); i += kImagesAtOnce) {
    Pack product = lanes.load(&values[i]);
    for (const PowerColumn& column : columns)
      product = lanes.multiply(product, lanes.gather(column.powers, column.exponents + i));
    lanes.store(&values[i], product);
  }
}

inline void sum_terms(const FiniteField& field, std::span<u64> values, const u64* ratios, const u32* buckets,
                      std::span<ImageRow> sums) {
  const Lanes lanes(field);
  std::fill(sums.begin(), sums.end(), ImageRow{});
  for (size_t begin = 0; begin < values.size(); begin += Lanes::kMostUnreduced) {
    for (size_t i = begin; i < std::min(values.size(), begin + Lanes::kMostUnreduced); i += kImagesAtOnce) {
      // Steps of two images halve the chain of products that wait for each other.
      const Pack ratio = lanes.load(ratios + i);
      const Pack square = lanes.multiply(ratio, ratio);
      Pack images[kImagesAtOnce];
      images[0] = lanes.load(&values[i]);
      images[1] = lanes.multiply(images[0], ratio);
      for (size_t j = 2; j < kImagesAtOnce; ++j) images[j] = lanes.multiply(images[j - 2], square);
      lanes.store(&values[i], lanes.multiply(images[kImagesAtOnce - 2], square));
      lanes.add_to_buckets(images, buckets + i, sums.data());
    }
    lanes.reduce_sums(sums);
    poll_stop_before(values.size());
  }
}

inline void make_monic(const FiniteField& field, const Lanes& lanes, Pack* f, size_t size) {
  ImageRow leading;
  lanes.store(leading.data(), f[size - 1]);
  field.invert_all(leading);
  const Pack inverse = lanes.load(leading.data());
  for (size_t i = 0; i < size; ++i) f[i] = lanes.multiply(f[i], inverse);
}

/// By a monic b, in place: the quotient lies above the remainder. Rows below `from` are left out.
inline void divide(const Lanes& lanes, Pack* a, size_t a_size, const Pack* b, size_t degree, size_t from) {
  for (size_t top = a_size; top-- > degree;) {
    poll_stop_before(a_size);
    const Pack digit = a[top];
    if (lanes.zeros(digit) == kImagesAtOnce) continue;
    Pack* const row = a + top - degree;
    for (size_t i = from - std::min(from, top - degree); i < degree; ++i)
      row[i] = lanes.difference(row[i], lanes.multiply(digit, b[i]));
  }
}

/// Takes a multiple of b from a multiple of a, so that the degree falls, and returns the new size.
inline size_t reduce(const FiniteField& field, const Lanes& lanes, Pack* a, size_t a_size, Pack* b, size_t b_size) {
  const size_t gap = a_size - b_size;
  if (gap != 1) {
    make_monic(field, lanes, b, b_size);
    divide(lanes, a, a_size, b, b_size - 1, 0);
    return b_size - 1;
  }
  // The usual step has a linear quotient, and is scaled so that it needs no inverse.
  const Pack lead = b[b_size - 1];
  const Pack scale = lanes.multiply(lead, lead);
  const Pack high = lanes.multiply(a[b_size], lead);
  const Pack low = lanes.difference(lanes.multiply(a[b_size - 1], lead), lanes.multiply(a[b_size], b[b_size - 2]));
  a[0] = lanes.difference(lanes.multiply(scale, a[0]), lanes.multiply(low, b[0]));
  for (size_t i = 1; i + 1 < b_size; ++i)
    a[i] = lanes.difference(lanes.multiply(scale, a[i]), lanes.multiply(low, b[i]), lanes.multiply(high, b[i - 1]));
  return b_size - 1;
}

inline std::optional<size_t> euclid(const FiniteField& field, std::span<ImageRow> a, std::span<ImageRow> b,
                                    ImageRow* work) {
  const Lanes lanes(field);
  const auto enter = [&](std::span<ImageRow> f, ImageRow* to) {
    Pack* const packs = reinterpret_cast<Pack*>(to);
    for (size_t i = 0; i < f.size(); ++i) packs[i] = lanes.load(f[i].data());
    return packs;
  };
  Pack* upper = enter(a, work);
  Pack* lower = enter(b, work + a.size());
  size_t upper_size = a.size();
  size_t size = b.size();
  if (upper_size < size) {
    std::swap(upper, lower);
    std::swap(upper_size, size);
  }
  while (size > 1) {
    poll_stop_before(size);
    size_t rest = reduce(field, lanes, upper, upper_size, lower, size);
    while (rest != 0 && lanes.zeros(upper[rest - 1]) == kImagesAtOnce) --rest;
    if (rest == 0) break;
    if (lanes.zeros(upper[rest - 1]) != 0) return std::nullopt;
    std::swap(upper, lower);
    upper_size = std::exchange(size, rest);
  }
  const size_t degree = size - 1;
  if (degree == 0) return 0;
  make_monic(field, lanes, lower, size);
  const Pack lead = lanes.load(a.back().data());
  for (const std::span<ImageRow> f : {a, b}) {
    Pack* const packs = enter(f, f.data());
    divide(lanes, packs, f.size(), lower, degree, degree);
    for (size_t i = degree; i < f.size(); ++i) lanes.store(f[i].data(), Pack(packs[i]));
  }
  for (size_t i = 0; i <= degree; ++i) lanes.store(work[i].data(), lanes.multiply(lower[i], lead));
  return degree;
}

inline constexpr GcdKernels kTable{times_monomials, sum_terms, euclid};
