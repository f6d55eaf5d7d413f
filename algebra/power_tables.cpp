#include "algebra/power_tables.hpp"

#include <cmath>

#include "common/base/isa.hpp"
#include "common/polynomials/exponents.hpp"

namespace sumset::detail {
namespace {

// A table of this many bits stays in the cache, with a vector in each entry.
constexpr unsigned kMostDigitBits = 10;

// Lanes say how values are multiplied, and how a coefficient times a value is added to a sum.

template <Floating S>
struct FloatLane {
  using Value = S;
  using Sum = S;

  [[nodiscard]] static Value one() { return 1; }
  [[nodiscard]] static Value multiply(Value a, Value b) { return times(a, b); }
  void add(Sum& sum, size_t term, Value monomial) const {
    sum += times(load_scalar<S>(coefficients + term * kWordsOf<S>), monomial);
  }

  const u64* coefficients;
};

struct ResidueLane {
  using Value = u64;
  using Sum = WordProducts;

  [[nodiscard]] static Value one() { return 1; }
  [[nodiscard]] Value multiply(Value a, Value b) const { return m.multiply(a, b); }
  void add(Sum& sum, size_t term, Value monomial) const {
    sum.add(are_residues ? m.from_balanced(c.flat[term]) : reduced(term), monomial);
  }
  [[nodiscard, gnu::noinline]] u64 reduced(size_t term) const {
    return c.outliers.empty() ? m.reduce_flat(c.at(term), c.limbs) : m.reduce(c.integer(term));
  }

  Residues m;
  const Coefficients& c;
  bool are_residues;
};

/// An odd modulus below 2^31, in Montgomery's form: x stands for x / 2^32. Its products fit the lanes of vectors.
struct SmallResidueLanes {
  using Value = std::array<u32, PowerTables::kPointsAtOnce>;
  using Sum = Value;

  [[nodiscard]] Value one() const {
    Value all;
    all.fill(static_cast<u32>((u64{1} << 32) % modulus));
    return all;
  }
  [[nodiscard]] u32 fold(u32 value) const { return std::min(value, value - modulus); }
  [[nodiscard]] u32 product(u32 a, u32 b) const {
    const u32 multiple = a * b * minus_inverse;
    return fold(static_cast<u32>((u64{a} * b + u64{multiple} * modulus) >> 32));
  }
  [[nodiscard]] Value multiply(Value a, const Value& b) const {
    for (size_t p = 0; p < a.size(); ++p) a[p] = product(a[p], b[p]);
    return a;
  }
  // The coefficient is not in that form, so neither is the sum.
  void add(Sum& sum, size_t term, const Value& monomial) const {
    const auto residue = static_cast<u32>(coefficients[term] + (modulus & sign_mask(coefficients[term])));
    for (size_t p = 0; p < sum.size(); ++p) sum[p] = fold(sum[p] + product(residue, monomial[p]));
  }

  u32 modulus;
  u32 minus_inverse;
  const u64* coefficients;
};

/// The digits that make the tables and the terms together cheapest.
size_t best_digits(size_t bits, size_t terms) {
  const auto work = [&](size_t digits) { return digits * (terms + (size_t{1} << ceil_div(bits, digits))); };
  size_t best = std::max<size_t>(ceil_div(bits, kMostDigitBits), 1);
  for (unsigned length = kMostDigitBits; length-- > 1 && bits != 0;) {
    if (work(ceil_div(bits, length)) < work(best)) best = ceil_div(bits, length);
  }
  return best;
}

}  // namespace

PowerTables::PowerTables(const PolynomialRing& ring, const Value& whole, size_t first, size_t end)
    : ring_(ring), f_(whole), first_(first), size_(end - first) {
  const Support f{whole.layout, whole.key(first), size_};
  Scratch any(f.layout.words);
  if (ring.order == Order::lex) or_of_keys(any.data(), f);
  const std::vector<u64> degrees = ring.order == Order::lex ? std::vector<u64>() : partial_degrees(ring, f);
  size_t bits = 0;
  for (size_t v = 0; v < ring.size(); ++v) {
    const unsigned own = bit_length(ring.order == Order::lex ? f.layout.field(any.data(), v) : degrees[v]);
    if (own != 0) variables_.emplace_back(v, own);
    bits += own;
  }
  digits_ = best_digits(bits, f.size());
  digit_bits_ = static_cast<unsigned>(ceil_div(bits, digits_));

  indices_.assign(f.size() * digits_, 0);
  Column exponents;
  in_columns(f.size(), [&](size_t begin, size_t count) {
    size_t place = 0;
    for (const auto& [variable, length] : variables_) {
      VariableReader(ring.order, f.layout, variable).read(exponents.data(), f.key(begin), count);
      for (unsigned done = 0, step = 0; done < length; done += step, place += step) {
        const unsigned shift = place % digit_bits_;
        step = std::min(length - done, digit_bits_ - shift);
        vectorised_if_long(count, [=, &exponents, mask = low_bits(step),
                                   out = &indices_[begin * digits_ + place / digit_bits_ * count]] {
          for (size_t i = 0; i < count; ++i) out[i] |= (exponents[i] >> done & mask) << shift;
        });
      }
    }
  });
}

template <class Lanes>
typename Lanes::Sum PowerTables::sum(const Lanes& lanes, const typename Lanes::Value* point) const {
  using Entry = typename Lanes::Value;
  Buffer<Entry> tables(digits_ << digit_bits_);
  for (size_t digit = 0; digit < digits_; ++digit) tables[digit << digit_bits_] = lanes.one();
  // Each bit doubles its digit's table.
  size_t place = 0;
  for (const auto& [variable, length] : variables_) {
    Entry power = point[variable];
    for (unsigned bit = 0; bit < length; ++bit, ++place) {
      if (bit != 0) power = lanes.multiply(power, power);
      Entry* const table = &tables[place / digit_bits_ << digit_bits_];
      const size_t known = size_t{1} << place % digit_bits_;
      for (size_t i = 0; i < known; ++i) table[known + i] = lanes.multiply(table[i], power);
    }
  }
  typename Lanes::Sum total{};
  std::array<Entry, kColumnLength> monomials;
  in_columns(size_, [&](size_t begin, size_t count) {
    const std::uint16_t* indices = &indices_[begin * digits_];
    for (size_t i = 0; i < count; ++i) monomials[i] = tables[indices[i]];
    for (size_t digit = 1; digit < digits_; ++digit) {
      const Entry* const table = &tables[digit << digit_bits_];
      const Lanes own = lanes;  // a copy cannot alias the monomials
      indices += count;
      for (size_t i = 0; i < count; ++i) monomials[i] = own.multiply(monomials[i], table[indices[i]]);
    }
    typename Lanes::Sum running = total;
    for (size_t i = 0; i < count; ++i) lanes.add(running, first_ + begin + i, monomials[i]);
    total = running;
  });
  return total;
}

u64 PowerTables::residue_at(const Residues& m, std::span<const u64> point) const {
  const bool are_residues = ring_.arithmetic.characteristic() == m.modulus();
  return m.reduce(vectorised([&] { return sum(ResidueLane{m, f_.coefficients, are_residues}, point.data()); }));
}

void PowerTables::evaluate_small_residues(std::span<const Number> points, std::span<Number> values) const {
  const u64 modulus = ring_.arithmetic.characteristic();
  const SmallResidueLanes lanes{static_cast<u32>(modulus), static_cast<u32>(-inverse_of_odd(modulus)),
                                f_.coefficients.flat.data()};
  std::vector<SmallResidueLanes::Value> point(ring_.size());
  for (size_t k = 0; k < points.size(); ++k)
    point[k % point.size()][k / point.size()] = static_cast<u32>((residue_of(points[k]) << 32) % modulus);
  const auto sums = vectorised([&] { return sum(lanes, point.data()); });
  for (size_t p = 0; p < values.size(); ++p) values[p] = {sums[p]};
}

void PowerTables::evaluate(std::span<const Number> points, std::span<Number> values) const {
  constexpr size_t kLeastForVectors = 4;
  const Arithmetic& arithmetic = ring_.arithmetic;
  const size_t n = ring_.size();
  const bool has_vectors = arithmetic.characteristic() % 2 != 0 && arithmetic.characteristic() >> 31 == 0;
  for (size_t p = 0, count = 1; p < values.size(); p += count) {
    count = has_vectors && values.size() - p >= kLeastForVectors ? std::min(kPointsAtOnce, values.size() - p) : 1;
    const std::span<const Number> given = points.subspan(p * n, count * n);
    if (count != 1) {
      evaluate_small_residues(given, values.subspan(p, count));
      continue;
    }
    if (arithmetic.residues) {
      Scratch point(n);
      std::transform(given.begin(), given.end(), point.data(), residue_of);
      values[p] = {residue_at(*arithmetic.residues, point.limbs())};
      continue;
    }
    values[p] = with_floating(arithmetic.format, [&]<class S>(S) {
      Buffer<S> point(n);
      std::transform(given.begin(), given.end(), point.data(), scalar_of<S>);
      return number_of(sum(FloatLane<S>{f_.coefficients.flat.data()}, point.data()));
    });
  }
}

}  // namespace sumset::detail
