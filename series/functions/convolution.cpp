#include "series/functions/convolution.hpp"

#include "common/polynomials/laurent.hpp"
#include "common/polynomials/term_list.hpp"
#include "series/functions/parts.hpp"

namespace sumset::detail {
namespace {

/// The side of the least block. A block reaches twice the degree that is asked for, and the more variables there are,
/// the more that costs.
size_t least_block(const PolynomialRing& ring) { return ring.size() <= 1 ? 16 : ring.size() == 2 ? 32 : 128; }

}  // namespace

HomogeneousPart share_part(Value part) { return part.empty() ? nullptr : std::make_shared<Value>(std::move(part)); }

Value join_parts(const PolynomialRing& ring, const KnownParts& parts, size_t begin, size_t end) {
  std::vector<const Value*> present;
  present.reserve(end - begin);
  for (size_t k = begin; k < end; ++k) {
    if (parts[k]) present.push_back(parts[k].get());
  }
  if (const Shift shift = common_shift(present); !shift.empty()) {
    std::vector<Value> aligned;
    aligned.reserve(present.size());
    for (const Value* part : present) aligned.push_back(raised(ring, *part, shift));
    return lowered(ring, join_disjoint(pointers_to(aligned)), shift);
  }
  return present.empty() ? zero_terms(ring) : join_disjoint(present);
}

// Counted from each side's first part, the blocks of a size s pair the parts [s - 1, 2s - 1) of one side with the s
// parts of the other that end at the step; they are due when s divides step + 2.
void Convolution::add_blocks(const Call& call, size_t size, size_t step) {
  const size_t low = size - 1;
  const size_t high = step + 1 - size;
  for (size_t side = 0; side < (high == low ? 1 : 2); ++side) {
    const Side& a = sides_[side];
    const Side& b = sides_[1 - side];
    const Value near = join_parts(call.ring, a.parts, a.from + low, a.from + low + size);
    if (near.empty()) continue;
    const Value block = multiply_terms(call, near, join_parts(call.ring, b.parts, b.from + high, b.from + high + size));
    const size_t first = first_waiting_ + a.from + b.from;
    split_by_degree(call.cutoff, block, first * spacing_, [&](u64 degree, Value terms) {
      const size_t place = degree / spacing_ - first;
      if (place >= waiting_.size()) waiting_.resize(place + 1);
      waiting_[place].push_back(std::move(terms));
    });
  }
}

/// The pairs in which one part is among its side's first `margin`.
void Convolution::add_lazily(const Call& call, size_t step, size_t margin, BalancedSum& sum) const {
  const PolynomialRing& ring = call.ring;
  Number scalar;
  for (size_t i = 0; i <= step; i = i + 1 == margin ? std::max(margin, step + 1 - margin) : i + 1) {
    const HomogeneousPart& x = sides_[0].parts[sides_[0].from + i];
    const HomogeneousPart& y = sides_[1].parts[sides_[1].from + step - i];
    if (!x || !y) continue;
    if (ring.size() == 1) {
      scalar = ring.arithmetic.add(scalar,
                                   ring.arithmetic.multiply(coefficient_at(ring, *x, 0), coefficient_at(ring, *y, 0)));
    } else {
      sum.add(multiply_terms(call, *x, *y));
    }
  }
  const std::array<u64, 1> exponent{(step + sides_[0].from + sides_[1].from) * spacing_};
  if (scalar.is_zero() || !call.cutoff.keeps(exponent)) return;
  TermList term(ring);
  term.add(exponent, std::move(scalar));
  sum.add(term.finish());
}

Value Convolution::part(const Call& call, size_t n) {
  if (n < sides_[0].from + sides_[1].from) return zero_terms(call.ring);
  const size_t step = n - sides_[0].from - sides_[1].from;
  const size_t least = least_block(call.ring);
  const bool continues = std::exchange(next_step_, std::nullopt) == step;
  if (!continues) waiting_.clear();
  first_waiting_ = step;
  for (size_t size = least; 2 * size <= step + 2; size *= 2) {
    // After a gap, the last two blocks of each size are those that still reach this far.
    const size_t due = step - (step + 2) % size;
    if (due == step || !continues) add_blocks(call, size, due);
    if (!continues && due >= 3 * size - 2) add_blocks(call, size, due - size);
  }
  BalancedSum sum(call.ring);
  add_lazily(call, step, least - 1, sum);
  if (!waiting_.empty()) {
    for (Value& terms : waiting_.front()) sum.add(std::move(terms));
    waiting_.pop_front();
  }
  Value result = sum.finish();
  next_step_ = step + 1;
  return result;
}

}  // namespace sumset::detail
