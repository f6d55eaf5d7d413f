#include "univariate/multiply.hpp"

#include "common/base/isa.hpp"
#include "cpu/dense/transform.hpp"
#include "cpu/rows/rows.hpp"
#include "univariate/convolution.hpp"

namespace sumset::detail {
namespace {

// A transform takes as long as this many products in sums: for each coefficient that is wanted, and to begin with.
constexpr size_t kProductsForCoefficient = 40;
constexpr size_t kProductsForTransform = 8000;
constexpr size_t kVectorGain = 3;

/// The sum of the products of fewer than 2^32 pairs of residues.
u64 dot_residues(const Residues& m, const u64* a, const u64* b, size_t count) {
  std::array<WordProducts, 2> sums;
  for (size_t k = 0; k + 1 < count; k += 2) {
    sums[0].add(a[k], b[k]);
    sums[1].add(a[k + 1], b[k + 1]);
  }
  if (count % 2 != 0) sums[0].add(a[count - 1], b[count - 1]);
  const u128 low = u128{sums[0].low} + sums[1].low;
  const u128 middle = (low >> 64) + sums[0].middle + sums[1].middle;
  return m.reduce(
      {static_cast<u64>(low), static_cast<u64>(middle), sums[0].high + sums[1].high + static_cast<u64>(middle >> 64)});
}

// Vectors have no carries. So the sum wraps around, and that of the products' upper halves shows how often.
u64 dot_residues(const Residues& m, const u32* a, const u32* b, size_t count) {
  u64 wrapped = 0;
  u64 upper = 0;
  for (size_t k = 0; k < count; ++k) {
    const u64 product = u64{a[k]} * b[k];
    wrapped += product;
    upper += product >> 32;
  }
  return m.reduce(WordProducts{wrapped, (upper >> 32) + (wrapped < upper << 32)});
}

/// Calls `body` with a word that holds any residue.
template <class Body>
void with_residue_word(const Residues& m, Body body) {
  m.modulus() >> 32 == 0 ? vectorised([&] { body(u32()); }) : body(u64());
}

template <class Word, class Iterator>
Buffer<Word> narrowed(Iterator first, size_t size) {
  Buffer<Word> words(size);
  std::transform(first, first + size, words.data(), [](u64 x) { return static_cast<Word>(x); });
  return words;
}

void multiply_by_sums(const FiniteField& field, u64* out, DenseView a, DenseView b, size_t from, size_t to) {
  PaddedRows rows(2, std::max(b.size(), to - from));
  std::ranges::copy(b, rows[0]);
  convolve_rows(field, rows[1], {{a.data(), a.size()}, {rows[0], b.size()}, from, to});
  std::copy_n(rows[1], to - from, out);
}

void multiply_by_one_transform(const Residues& m, u64* out, DenseView a, DenseView b, size_t from, size_t to) {
  const size_t whole = a.size() + b.size() - 1;
  const size_t length = std::min(whole, std::bit_ceil(std::max(to, whole - from)));
  const auto shape = choose_transform(static_cast<double>(length));
  if (!shape) throw ResourceError("this series is longer than the longest transform");
  const size_t bits = bit_length(m.modulus() / 2);
  const auto write = [&](const Prime& prime, size_t k, u64* image, size_t size) {
    const DenseView factor = k == 0 ? a : b;
    in_pieces(factor.size(), [&](size_t begin, size_t end) {
      encode_residues(m, prime, image + begin, factor.subspan(begin, end - begin));
    });
    clear_image(image + factor.size(), size - factor.size());
  };
  enter_method(Method::transform);
  // This is one product of several, and the caller reports the progress of all.
  const Images images =
      multiply_by_transform(std::array{a.size(), b.size()},
                            choose_primes(m, 2 * bits + bit_length(std::min(a.size(), b.size())), shape->root_order()),
                            *shape, write, Execution());
  const CellReader reader = read_residues(images, m);
  in_pieces(to - from, [&](size_t begin, size_t end) {
    CellReader own = reader;
    decode_residues(m, own, out + begin, from + begin, end - begin);
  });
}

}  // namespace

void multiply_arrays(const Residues& m, u64* out, DenseView a, DenseView b, size_t from, size_t to) {
  a = a.first(std::min(a.size(), to));
  b = b.first(std::min(b.size(), to));
  const size_t end = a.empty() || b.empty() ? from : std::clamp(a.size() + b.size() - 1, from, to);
  std::fill(out + (end - from), out + (to - from), 0);
  if (end == from) return;
  if (a.size() < b.size()) std::swap(a, b);
  // The terms of the longer factor that fall short of the range are left out.
  const size_t skipped = from - std::min(from, b.size() - 1);
  const size_t products = has_vector_rows(FiniteField(m)) ? b.size() / kVectorGain : b.size();
  const bool is_short =
      (products - std::min(products, kProductsForCoefficient)) * (end - from) <= kProductsForTransform;
  is_short ? multiply_by_sums(FiniteField(m), out, a.subspan(skipped), b, from - skipped, end - skipped)
           : multiply_by_one_transform(m, out, a.subspan(skipped), b, from - skipped, end - skipped);
}

DensePolynomial multiply(const FiniteField& field, DenseView a, DenseView b) {
  DensePolynomial product(a.size() + b.size() - 1);
  field.degree() == 1 ? multiply_arrays(field.residues(), product.data(), a, b, 0, product.size())
                      : multiply_by_sums(field, product.data(), a, b, 0, product.size());
  return product;
}

void divide_arrays(const Residues& m, u64* out, DenseView a, DenseView b, size_t count) {
  b = b.first(std::min(b.size(), count));
  if (count == 0) return;
  const u64 inverse = b[0] == 1 ? 1 : m.require_inverse(b[0]);
  const size_t later = b.size() - 1;
  with_residue_word(m, [&]<class Word>(Word) {
    // With the divisor made monic beforehand, each coefficient waits for only one reduction of the one before.
    auto falling = narrowed<Word>(b.rbegin(), later);
    for (Word& word : falling) word = static_cast<Word>(m.multiply(word, m.modulus() - inverse));
    Buffer<Word> found(count);
    for (size_t n = 0; n < count; ++n) {
      poll_stop(n);
      const size_t terms = std::min(n, later);
      const u64 own = n < a.size() ? m.multiply(a[n], inverse) : 0;
      const u64 value =
          m.add(own, dot_residues(m, found.data() + (n - terms), falling.data() + (later - terms), terms));
      found[n] = static_cast<Word>(value);
      out[n] = value;
    }
  });
}

}  // namespace sumset::detail
