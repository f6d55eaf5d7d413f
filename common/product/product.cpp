#include "common/product/product.hpp"

#include <cmath>

#include "common/base/isa.hpp"
#include "common/base/limits.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {
namespace {

// A shorter square saves less than preparing its doubled coefficients costs.
constexpr size_t kLeastSymmetricTerms = 12;

/// Upper bounds on the sizes of a list of integers.
struct Norms {
  size_t bits = 0;  // every integer lies in [-2^bits, 2^bits)
  // The next three are set only if the integers fit two limbs.
  double greatest = 0;
  double sum = 0;
  double sum_of_squares = 0;
};

Norms measure(const Terms& c) {
  Norms norms;
  const size_t size = c.size();
  poll_stop_before(size);
  const auto count = [&](double magnitude) {
    norms.greatest = std::max(norms.greatest, magnitude);
    norms.sum += magnitude;
    norms.sum_of_squares += magnitude * magnitude;
  };
  if (c.limbs == 1) {
    u64 any = 0;
    for (size_t i = 0; i < size; ++i) {
      any |= c.coefficients[i] ^ sign_mask(c.coefficients[i]);
      count(std::abs(static_cast<double>(static_cast<i64>(c.coefficients[i]))));
    }
    norms.bits = bit_length(any);
    return norms;
  }
  for (size_t i = 0; i < size; ++i) {
    const u64* value = c.coefficient(i);
    const u64 sign = sign_mask(value[c.limbs - 1]);
    const size_t top = needed_limbs(value, c.limbs) - 1;
    norms.bits = std::max(norms.bits, 64 * top + bit_length(value[top] ^ sign));
    count(static_cast<double>(value[1] ^ sign) * 0x1p64 + static_cast<double>(value[0] ^ sign) + 1);
  }
  return norms;
}

/// Whether the top bit of every field is clear, so that no sum of two keys can overflow one.
bool has_headroom(const Terms& f) {
  u64 any = 0;
  for (const u64 word : std::span(f.keys, f.key(f.size()))) any |= word;
  u64 top_bits = 0;
  for (size_t k = 1; k <= f.layout.per_word; ++k) top_bits |= u64{1} << (k * f.layout.bits - 1);
  return (any & top_bits) == 0;
}

bool same_terms(const Terms& f, const Terms& g) {
  const auto same = [](const u64* a, const u64* end, const u64* b) { return a == b || std::equal(a, end, b); };
  return f.size() == g.size() && f.layout == g.layout && f.limbs == g.limbs && same(f.keys, f.key(f.size()), g.keys) &&
         same(f.coefficients, f.coefficient(f.size()), g.coefficients);
}

KeyList key_list(const Terms& f, const Buffer<u64>& repacked = {}, const Buffer<u64>& degrees = {}) {
  return {repacked.empty() ? f.keys : repacked.data(), f.size(), degrees.data()};
}

}  // namespace

size_t magnitude_bits(const Terms& f) { return measure(f).bits; }

FieldRange field_range(const Layout& layout, const KeyList& list, size_t field) {
  const u64* word = list.keys + layout.word_of(field);
  const unsigned shift = layout.shift_of(field);
  const u64 mask = layout.field_mask();
  const size_t size = list.size;
  poll_stop_before(size);
  return with_keys(layout.words, [&](auto key_ops) {
    return vectorised([=] {
      u64 least = mask;
      u64 greatest = 0;
      for (size_t i = 0; i < size; ++i) {
        const u64 value = *key_ops.at(word, i) >> shift & mask;
        least = std::min(least, value);
        greatest = std::max(greatest, value);
      }
      return FieldRange{least, greatest};
    });
  });
}

Product::Product(const PolynomialRing& ring, const Terms& f, const Terms& g, const Cutoff& cutoff, const Layout* layout)
    : TermFormat(ring.arithmetic, {}, 0), order_(ring.order), cutoff_(cutoff), square_(same_terms(f, g)) {
  SUMSET_ASSERT(!f.empty() && !g.empty() && is_well_formed(f) && is_well_formed(g));
  const Terms& shorter = f.size() <= g.size() ? f : g;
  const Terms& longer = f.size() <= g.size() ? g : f;
  if (longer.size() > kMaxOperandTerms) {
    throw ResourceError("a factor has " + std::to_string(longer.size()) + " terms, and the limit is 2^31 - 1");
  }
  if (layout != nullptr) {
    layout_ = *layout;
  } else {
    choose_layout(shorter, longer);
  }
  bound_sums(shorter, longer);
  if (shorter.layout != layout_) row_keys_ = repack(shorter.keys, shorter.size(), shorter.layout, layout_);
  if (longer.layout != layout_) column_keys_ = repack(longer.keys, longer.size(), longer.layout, layout_);

  std::optional<u64> limit;
  if (cutoff.active()) {
    row_degrees_ = cutoff.degrees(shorter);
    column_degrees_ = cutoff.degrees(longer);
    const auto greatest = [](const Buffer<u64>& degrees) { return *std::max_element(degrees.begin(), degrees.end()); };
    if (!cutoff.generators().empty()) ideal_ = std::make_unique<IdealFilter>(cutoff, shorter, longer);
    if (ideal_ && ideal_->idle()) ideal_.reset();
    if (ideal_ || greatest(row_degrees_) + greatest(column_degrees_) > cutoff.limit()) limit = cutoff.limit();
  }
  matrix_ =
      Matrix(layout_.words, key_list(shorter, row_keys_, row_degrees_), key_list(longer, column_keys_, column_degrees_),
             limit, square_ && !limit && f.size() >= kLeastSymmetricTerms, ideal_.get());
}

void Product::choose_layout(const Terms& f, const Terms& g) {
  const size_t fields = f.layout.fields;
  if (f.layout == g.layout && f.layout.words <= 2 && f.layout.bits <= 32 && has_headroom(f) && has_headroom(g)) {
    layout_ = f.layout;
    return;
  }
  u64 largest = 0;
  u128 all = 0;
  for (size_t field = 0; field < fields; ++field) {
    const u64 sum = field_range(f, field).greatest + field_range(g, field).greatest;
    largest = std::max(largest, sum);
    all += sum;
  }
  layout_ = Layout::fitting(fields, largest);
  degree_in_doubt_ = all > kMaxDegree;
}

void Product::bound_sums(const Terms& f, const Terms& g) {
  rows_ = {f.coefficients, f.limbs};
  columns_ = {g.coefficients, g.limbs};
  if (!arithmetic_.has_integer_words()) return;
  const Norms a = measure(f);
  const Norms b = measure(g);
  rows_.bits = a.bits;
  columns_.bits = b.bits;
  // A key takes at most one product from each row.
  size_t bits = a.bits + b.bits + bit_length(f.size());
  if (bits >= 48 && a.bits < 128 && b.bits < 128) {
    // Hölder's inequality, three ways. The margin covers the rounding of 2^31 additions.
    constexpr double kMargin = 1 + 0x1p-16;
    const double bound =
        std::min({a.sum * b.greatest, a.greatest * b.sum, std::sqrt(a.sum_of_squares * b.sum_of_squares)});
    bits = std::min<size_t>(bits, std::ilogb(bound * kMargin) + 1);
  }
  require_coefficient_bits(static_cast<double>(bits));
  set_sum_bits(bits);
}

}  // namespace sumset::detail
