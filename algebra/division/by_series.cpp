#include "algebra/division/by_series.hpp"

#include "common/intervals/assembler.hpp"
#include "common/polynomials/exponents.hpp"
#include "cpu/dense/emit.hpp"
#include "cpu/division/leading_term.hpp"
#include "univariate/series.hpp"

// Kronecker substitution keeps a = q b true, and q can be read back if its own terms stay apart. So the weights come
// from the quotient's box alone, although terms of a and b then fall together. In n variables that box is up to 2^n
// times smaller than the dividend's.
//
//     a = x^2 + 3xy + 2y^2 + x + y,  b = x + y,  so q has degree one in x and in y:  x = t^2,  y = t
//     (t^4 + 3t^3 + 3t^2 + t) / (t^2 + t) = t^2 + 2t + 1,  and q = x + 2y + 1
namespace sumset::detail {
namespace {

/// The divisor's highest places may cancel, or vanish modulo a prime. Beyond so many, the method is given up.
constexpr size_t kMostVanishing = 64;

/// One of the operands after the substitution.
class Substituted {
 public:
  Substituted(const Embedding::Factor& factor, const Staircase& box)
      : operand_(factor.operand), places_(box.codes_of(factor)), range_(range_of(places_.data(), places_.size())) {}

  [[nodiscard]] FieldRange range() const { return range_; }

  /// Its first coefficients from the highest place down, as a series.
  [[nodiscard]] Buffer<u64> series(const Residues& m, size_t most) const {
    Buffer<u64> residues(std::min<u64>(most, range_.greatest - range_.least + 1), 0);
    const auto add_all = [&, out = residues.data(), size = residues.size(), top = range_.greatest](auto reduce) {
      for (size_t i = 0; i < places_.size(); ++i) {
        poll_stop(i);
        if (const u64 k = top - places_[i]; k < size)
          out[k] = m.add(out[k], reduce(operand_.coefficients + i * operand_.limbs));
      }
    };
    if (operand_.bits < bit_length(m.modulus()) && operand_.limbs == 1) {
      add_all([m](const u64* value) { return m.from_balanced(*value); });
    } else {
      add_all(LimbReducer(m, operand_.limbs));
    }
    return residues;
  }

 private:
  Operand operand_;
  Buffer<u64> places_;
  FieldRange range_;
};

/// The box that holds the quotient if there is one. Empty if there is no such box.
std::optional<Embedding> quotient_box(const Division& division, const Embedding& both) {
  Embedding box{both.order, both.reversed, {}, both.extents, both.steps, both.origin};
  const Embedding::Factor& a = both.factors[0];
  const Embedding::Factor& b = both.factors[1];
  const size_t words = box.origin.size();
  for (size_t w = 0; w < words; ++w) box.origin[w] = division.dividend.key(0)[w] - division.divisor.key(0)[w];
  if (division.leftover != Leftover::fails) {
    // There is one variable, and the quotient goes on for as long as its exponents are not negative.
    box.extents[0] = box.origin[0] / box.steps[0] + 1;
    box.origin[0] %= box.steps[0];
    return box;
  }
  for (size_t axis = 0; axis < box.axes(); ++axis) {
    if (a.extents[axis] < b.extents[axis]) return std::nullopt;
    box.extents[axis] = a.extents[axis] - b.extents[axis] + 1;
    for (size_t w = 0; w < words; ++w)
      box.origin[w] -= (u64{a.along(axis)[0]} - b.along(axis)[0]) * box.steps[axis * words + w];
  }
  return box;
}

/// The quotient's places in its box, modulo one number after another.
class SeriesQuotient {
 public:
  SeriesQuotient(const Embedding& both, const Staircase& box, bool exact)
      : a_(both.factors[0], box), b_(both.factors[1], box), end_(box.cells()), count_(box.cells()) {
    if (!exact) return;
    // The highest places of two factors add up to that of their product, and so do the lowest.
    const u64 first = a_.range().least - b_.range().least;
    end_ = a_.range().greatest - b_.range().greatest + 1;
    count_ = first < end_ && end_ <= box.cells() ? end_ - first : 0;
  }

  [[nodiscard]] bool may_exist() const { return count_ != 0; }

  /// Writes the balanced residue of each cell. False if the divisor has vanished.
  bool write(u64* cells, size_t size, const Residues& m, const Execution& execution) const {
    const std::optional<Buffer<u64>> series = first_places(m, count_, execution);
    std::fill(cells, cells + size, 0);
    if (series)
      std::transform(series->begin(), series->end(), std::reverse_iterator(cells + end_),
                     [m](u64 x) { return m.to_balanced(x); });
    return series.has_value();
  }

  /// A dense dividend may have a sparse quotient, so its terms are estimated from its first places. Of a box those are
  /// a fair sample. Of a simplex they are a thin corner, which is compared with the dividend's to correct
  /// `like_divisor`.
  [[nodiscard]] double estimate_terms(double like_divisor, const Residues& m, const Execution& execution) const {
    constexpr size_t kLeastTerms = 24;
    const size_t least = std::min(count_, std::max(std::clamp<size_t>(count_ / 16, 16, 256), count_ / 64));
    const Buffer<u64> corner = a_.series(m, std::max(least, count_ / 8));
    size_t probed = 0;
    size_t in_dividend = 0;
    while (probed < corner.size() && (probed < least || in_dividend < kLeastTerms))
      in_dividend += corner[probed++] != 0;
    const std::optional<Buffer<u64>> series = first_places(m, probed, execution);
    if (!series) return 0;
    const auto terms = static_cast<double>(std::ranges::count_if(*series, [](u64 residue) { return residue != 0; }));
    return std::max((terms - 1) * static_cast<double>(count_) / static_cast<double>(probed),
                    like_divisor * std::min(1.0, terms / static_cast<double>(std::max<size_t>(in_dividend, 1))));
  }

 private:
  [[nodiscard]] std::optional<Buffer<u64>> first_places(const Residues& m, size_t count,
                                                        const Execution& execution) const {
    const Buffer<u64> b = b_.series(m, count + kMostVanishing);
    const size_t zeros = std::ranges::find_if(b, [](u64 residue) { return residue != 0; }) - b.begin();
    if (zeros >= std::min(b.size(), kMostVanishing)) return std::nullopt;
    const Buffer<u64> a = a_.series(m, count + zeros);
    return ResidueSeries(m, execution)
        .quotient({a.data() + std::min(zeros, a.size()), a.end()}, {b.data() + zeros, b.end()}, count);
  }

  Substituted a_;
  Substituted b_;
  size_t end_;    // past the quotient's highest place
  size_t count_;  // from there down to its lowest
};

/// Unless much cancels, a product's largest coefficient is at least about as long as those of its factors together.
size_t guess_quotient_bits(const Embedding& both) {
  constexpr size_t kSpare = 4;
  const size_t above = both.factors[0].operand.bits;
  return above - std::min(above, both.factors[1].operand.bits) + kSpare;
}

/// Of its own box.
double filled_share(const Embedding::Factor& factor) {
  auto share = static_cast<double>(factor.size);
  for (const u64 extent : factor.extents) share /= static_cast<double>(extent);
  return share;
}

bool series_apply(const Division& division) {
  const PolynomialRing& ring = division.ring;
  const Numerators& a = division.dividend;
  const Numerators& b = division.divisor;
  if (ring.arithmetic.has_zero_divisors || !a.is_flat() || !b.is_flat() || b.size() < 2) return false;
  return division.ranges_are_proven || (ring.size() == 1 && ring.arithmetic.residues && *a.key(0) >= *b.key(0));
}

/// Empty if the divisor has vanished.
std::optional<Numerators> read_quotient(const SeriesQuotient& quotient, const DenseTask& task,
                                        const Execution& execution) {
  const size_t cells = task.staircase.cells();
  Assembler assembler(task.format, cells, cells, execution.memory(), threads_at_hand());
  Sequencer sequencer(task.format, assembler);
  if (const auto& m = task.format.arithmetic().residues) {
    Buffer<u64> residues(cells);
    if (!quotient.write(residues.data(), cells, *m, execution)) return std::nullopt;
    const auto read = [all = residues.data()](u64* end, u64 place, size_t count) {
      std::reverse_copy(all + place, all + place + count, end - count);
    };
    emit_cells(task, false, read, sequencer);
    return assembler.finish(sequencer.terms());
  }
  // Over Z the moduli are the transforms' own primes, so each product is a single transform.
  std::atomic<bool> vanished = false;
  const Execution step = execution.step();
  const auto make = [&](const Prime& prime, AlignedWords& image, u64* /*scratch*/) {
    if (!quotient.write(image.data(), image.size(), prime.residues, step)) vanished = true;
    dense_kernels().from_words(prime, image.data(), image.data(), image.size(), WordRange::short_signed);
    return u64{1};
  };
  const Images images = compute_images(task.primes(0), cells, 0, make, execution);
  if (vanished) return std::nullopt;
  emit_images(task, images, false, sequencer);
  return assembler.finish(sequencer.terms());
}

/// A division that is not exact fills the box with noise, and not every cell of a box is a monomial.
bool has_only_monomials(const Division& division, const Numerators& quotient) {
  const MonomialDivider monomials(division);
  return with_keys(quotient.layout.words, [&](auto key_ops) {
    Scratch room(2 * key_ops.words());
    u64* const product = room.data();
    for (size_t i = 0; i < quotient.size(); ++i) {
      poll_stop(i);
      key_ops.add(product, quotient.key(i), division.divisor.key(0));
      if (monomials.divide(key_ops, key_ops.at(product, 1), product) != MonomialDivider::Outcome::divides ||
          (i != 0 && !key_ops.less(quotient.key(i), quotient.key(i - 1))))
        return false;
    }
    return true;
  });
}

std::optional<Attempt<Numerators>> divide_embedded(const Division& division, const DivisionPlan& plan) {
  const Arithmetic& arithmetic = division.ring.arithmetic;
  const auto whole = [](const Numerators& f) {
    const Coefficients& c = f.coefficients;
    return PoweredFactor{{f.keys.data(), f.size()}, {c.flat.data(), c.limbs, magnitude_bits(c)}, 1};
  };
  const Layout& layout = division.divisor.layout;
  const auto both = embed(division.ring.order, layout, std::array{whole(division.dividend), whole(division.divisor)});
  if (!both || both->box_cells() > Staircase::kMaxBox) return std::nullopt;
  const std::optional<Embedding> found_box = quotient_box(division, *both);
  if (!found_box) return Obstacle();
  const Embedding& box = *found_box;
  const size_t bits = arithmetic.residues ? 0 : guess_quotient_bits(*both);
  const size_t moduli = primes_for(bits);
  const double size = box.box_cells();
  const double fill = filled_share(both->factors[0]);
  const double most_terms = std::min(size, static_cast<double>(division.dividend.size()));
  if (moduli > Prime::kCount || !plan.series_is_cheaper(size, most_terms, moduli, fill)) return std::nullopt;

  const Staircase cells({box.extents, {}});
  const SeriesQuotient quotient(*both, cells, division.leftover == Leftover::fails);
  if (!quotient.may_exist()) return Obstacle();
  const double like_divisor = size * std::min(fill, filled_share(both->factors[1]));
  const double terms = quotient.estimate_terms(like_divisor, series_modulus(division), plan.execution().step());
  if (!plan.series_is_cheaper(size, terms, moduli, fill)) return std::nullopt;
  const TermFormat format(arithmetic, layout, bits);
  const ThreadLimit limit(plan.execution().worthwhile_threads(plan.shared_series_time(size, moduli)));
  std::optional<Numerators> found = read_quotient(quotient, {format, box, cells, nullptr}, plan.execution());
  if (!found) return std::nullopt;
  if (!has_only_monomials(division, *found)) return Obstacle();
  return *std::move(found);
}

}  // namespace

std::optional<Attempt<Numerators>> quotient_by_series(const Division& division, const DivisionPlan& plan) {
  if (!plan.may_go_by_series() || !series_apply(division)) return std::nullopt;
  return divide_embedded(division, plan);
}

}  // namespace sumset::detail
