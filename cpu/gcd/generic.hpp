// The kernels of kernels.hpp, in terms of a class `Lanes` and its type `Pack` of eight elements. The file of each
// instruction set includes this inside its own namespace. `load` and `store` convert from and to residues, while
// `fetch` and `put` move words that are in the lanes' own form. `less_products(a, x, b, y, c, z)` is a x - b y - c z.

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
      poll_stop(i / kImagesAtOnce);
      // Steps of two images halve the chain of products that wait for each other.
      const Pack ratio = lanes.load(ratios + i);
      const Pack square = lanes.multiply(ratio, ratio);
      Pack images[kImagesAtOnce]{};
      images[0] = lanes.load(&values[i]);
      images[1] = lanes.multiply(images[0], ratio);
      for (size_t j = 2; j < kImagesAtOnce; ++j) images[j] = lanes.multiply(images[j - 2], square);
      lanes.store(&values[i], lanes.multiply(images[kImagesAtOnce - 2], square));
      lanes.add_to_buckets(images, buckets + i, sums.data());
    }
    lanes.reduce_sums(sums);
  }
}

/// The coefficients of eight images. A pack holds one of each.
struct ImageSet {
  /// Takes `f` into the rows from `room` on.
  ImageSet(const Lanes& lanes, std::span<const ImageRow> f, ImageRow* room) : rows(room), size(std::ssize(f)) {
    for (i64 i = 0; i < size; ++i) set(i, lanes.load(f[i].data()));
  }

  [[nodiscard]] Pack operator[](i64 i) const { return Lanes::fetch(rows[i].data()); }
  void set(i64 i, const Pack& x) const { Lanes::put(rows[i].data(), x); }
  [[nodiscard]] Pack lead() const { return (*this)[size - 1]; }

  ImageRow* rows;
  i64 size;
};

inline void make_monic(const FiniteField& field, const Lanes& lanes, ImageSet f) {
  ImageRow leading;
  lanes.store(leading.data(), f.lead());
  field.invert_all(leading);
  const Pack inverse = lanes.load(leading.data());
  for (i64 i = 0; i < f.size; ++i) f.set(i, lanes.multiply(f[i], inverse));
}

/// By a monic b, in place: the quotient lies above the remainder. Coefficients below `from` may be left out.
inline void divide(const Lanes& lanes, ImageSet a, ImageSet b, i64 from) {
  for (i64 shift = a.size - b.size; shift >= 0; --shift) {
    poll_stop_before(a.size);
    const Pack digit = a[shift + b.size - 1];
    if (lanes.zeros(digit) == kImagesAtOnce) continue;
    for (i64 i = b.size - 2; i >= std::max<i64>(0, from - shift); --i)
      a.set(shift + i, lanes.difference(a[shift + i], lanes.multiply(digit, b[i])));
  }
}

/// Takes a multiple of b from a multiple of a, so that a has a lower degree than b.
inline void reduce(const FiniteField& field, const Lanes& lanes, ImageSet a, ImageSet b) {
  if (a.size - b.size != 1) {
    make_monic(field, lanes, b);
    return divide(lanes, a, b, 0);
  }
  // The usual step has a linear quotient, and is scaled so that it needs no inverse.
  const Pack lead = b.lead();
  const Pack scale = lanes.multiply(lead, lead);
  const Pack high = lanes.multiply(a.lead(), lead);
  const Pack low = lanes.difference(lanes.multiply(a[b.size - 1], lead), lanes.multiply(a.lead(), b[b.size - 2]));
  for (i64 i = b.size - 2; i > 0; --i) a.set(i, lanes.less_products(scale, a[i], low, b[i], high, b[i - 1]));
  a.set(0, lanes.difference(lanes.multiply(scale, a[0]), lanes.multiply(low, b[0])));
}

inline std::optional<size_t> euclid(const FiniteField& field, std::span<ImageRow> a, std::span<ImageRow> b,
                                    ImageRow* work) {
  const Lanes lanes(field);
  ImageSet upper(lanes, a, work);
  ImageSet lower(lanes, b, work + a.size());
  if (upper.size < lower.size) std::swap(upper, lower);
  while (lower.size > 1) {
    poll_stop_before(lower.size);
    reduce(field, lanes, upper, lower);
    upper.size = lower.size - 1;
    while (upper.size != 0 && lanes.zeros(upper.lead()) == kImagesAtOnce) --upper.size;
    if (upper.size == 0) break;
    if (lanes.zeros(upper.lead()) != 0) return std::nullopt;
    std::swap(upper, lower);
  }
  const i64 degree = lower.size - 1;
  if (degree == 0) return 0;
  make_monic(field, lanes, lower);
  const Pack lead = lanes.load(a.back().data());
  for (const std::span<ImageRow> f : {a, b}) {
    const ImageSet quotient(lanes, f, f.data());
    divide(lanes, quotient, lower, degree);
    for (i64 i = degree; i < quotient.size; ++i) lanes.store(f[i].data(), quotient[i]);
  }
  for (i64 i = 0; i <= degree; ++i) lanes.store(work[i].data(), lanes.multiply(lower[i], lead));
  return degree;
}

inline constexpr GcdKernels kTable{times_monomials, sum_terms, euclid};
