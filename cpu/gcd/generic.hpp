// The kernels of kernels.hpp, in terms of a class `Lanes` and its type `Pack` of eight elements. The file of each
// instruction set includes this inside its own namespace. `load` and `store` convert from and to residues, while
// `fetch`, `put` and `repeat` move words that are in the lanes' own form.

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
      Pack images[kImagesAtOnce]{};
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

/// The coefficients of eight images. A pack holds one of each; or, if the images are alike, `Step` neighbours of one.
/// Loops then run from the top down, and their last pack reaches into zeros below the constant term.
template <i64 Step>
struct ImageSet {
  static constexpr bool kAlike = Step != 1;

  /// Takes `f` into the words from `room` on, and moves that on.
  ImageSet(const Lanes& lanes, std::span<const ImageRow> f, u64*& room) : size(std::ssize(f)) {
    words = kAlike ? std::fill_n(room, Step, 0) : room;
    room = words + size * i64{kImagesAtOnce} / Step;
    for (i64 i = 0; kAlike && i < size; ++i) words[i] = f[i][0];
    for (i64 i = size - 1; i >= 0; i -= Step) set(i, lanes.load(kAlike ? words + i - (Step - 1) : f[i].data()));
  }

  /// The pack that ends with coefficient i.
  [[nodiscard]] Pack at(i64 i) const { return Lanes::fetch(place_of(i)); }
  void set(i64 i, const Pack& x) const { Lanes::put(place_of(i), x); }
  [[nodiscard]] u64* place_of(i64 i) const { return words + (kAlike ? i - (Step - 1) : i * i64{kImagesAtOnce}); }
  /// Coefficient i of each image.
  [[nodiscard]] Pack operator[](i64 i) const { return kAlike ? Lanes::repeat(words[i]) : at(i); }
  [[nodiscard]] Pack lead() const { return (*this)[size - 1]; }

  u64* words;
  i64 size;
};

template <i64 Step>
void make_monic(const FiniteField& field, const Lanes& lanes, ImageSet<Step> f) {
  ImageRow leading;
  lanes.store(leading.data(), f.lead());
  field.invert_all(leading);
  const Pack inverse = lanes.load(leading.data());
  for (i64 i = f.size - 1; i >= 0; i -= Step) f.set(i, lanes.multiply(f.at(i), inverse));
}

/// By a monic b, in place: the quotient lies above the remainder. Coefficients below `from` may be left out.
template <i64 Step>
void divide(const Lanes& lanes, ImageSet<Step> a, ImageSet<Step> b, i64 from) {
  for (i64 shift = a.size - b.size; shift >= 0; --shift) {
    poll_stop_before(a.size);
    const Pack digit = a[shift + b.size - 1];
    if (lanes.zeros(digit) == kImagesAtOnce) continue;
    for (i64 i = b.size - 2; i >= std::max<i64>(0, from - shift); i -= Step)
      a.set(shift + i, lanes.difference(a.at(shift + i), lanes.multiply(digit, b.at(i))));
  }
}

/// Takes a multiple of b from a multiple of a, so that a has a lower degree than b.
template <i64 Step>
void reduce(const FiniteField& field, const Lanes& lanes, ImageSet<Step> a, ImageSet<Step> b) {
  if (a.size - b.size != 1) {
    make_monic(field, lanes, b);
    return divide(lanes, a, b, 0);
  }
  // The usual step has a linear quotient, and is scaled so that it needs no inverse.
  const Pack lead = b.lead();
  const Pack scale = lanes.multiply(lead, lead);
  const Pack high = lanes.multiply(a.lead(), lead);
  const Pack low = lanes.difference(lanes.multiply(a[b.size - 1], lead), lanes.multiply(a.lead(), b[b.size - 2]));
  i64 i = b.size - 2;
  for (; i > 0; i -= Step) {
    a.set(i, lanes.difference(lanes.multiply(scale, a.at(i)), lanes.multiply(low, b.at(i)),
                              lanes.multiply(high, b.at(i - 1))));
  }
  if (i == 0) a.set(0, lanes.difference(lanes.multiply(scale, a.at(0)), lanes.multiply(low, b.at(0))));
}

template <i64 Step>
std::optional<size_t> euclid(const FiniteField& field, std::span<ImageRow> a, std::span<ImageRow> b, ImageRow* work) {
  constexpr bool kAlike = ImageSet<Step>::kAlike;
  const Lanes lanes(field);
  Scratch own(kAlike ? 2 * (a.size() + b.size() + 2 * Step) : 0);
  u64* room = kAlike ? own.data() : work->data();
  ImageSet<Step> upper(lanes, a, room);
  ImageSet<Step> lower(lanes, b, room);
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
    if (!kAlike) room = f.front().data();
    const ImageSet<Step> quotient(lanes, f, room);
    divide(lanes, quotient, lower, degree);
    for (i64 i = degree; i < quotient.size; ++i) lanes.store(f[i].data(), quotient[i]);
  }
  for (i64 i = 0; i <= degree; ++i) lanes.store(work[i].data(), lanes.multiply(lower[i], lead));
  return degree;
}

inline constexpr GcdKernels kTable{times_monomials, sum_terms, euclid<1>, euclid<kImagesAtOnce>};
