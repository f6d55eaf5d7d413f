#include "common/product/product.hpp"

#include <cmath>

#include "common/base/isa.hpp"
#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "common/execution/passes.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {
namespace {

// A shorter square saves less than preparing its doubled coefficients costs.
constexpr size_t kLeastSymmetricTerms = 12;

// With so few rows, neither a shorter key nor a tighter bound on the sums repays a pass over the columns.
constexpr size_t kFewRows = 8;

/// Upper bounds on the sizes of a list of integers that fit two limbs.
struct Norms {
  double greatest = 0;
  double sum = 0;
  double sum_of_squares = 0;
};

Norms joined_norms(const Norms& a, const Norms& b) {
  return {std::max(a.greatest, b.greatest), a.sum + b.sum, a.sum_of_squares + b.sum_of_squares};
}

Norms measure(const Terms& c) {
  const auto of_piece = [&](size_t begin, size_t end) {
    return with_limbs(c.limbs, [&](auto limbs) {
      const auto of_term = [limbs, values = c.coefficients](size_t i) {
        const u64* const value = values + i * limbs;
        const u64 sign = sign_mask(value[limbs - 1]);
        const double size =
            limbs == 1 ? std::abs(static_cast<double>(static_cast<i64>(*value)))
                       : static_cast<double>(value[1] ^ sign) * 0x1p64 + static_cast<double>(value[0] ^ sign) + 1;
        return Norms{size, size, size * size};
      };
      // Two sums, so that an addition need not wait for the one before.
      std::array<Norms, 2> norms{(end - begin) % 2 != 0 ? of_term(end - 1) : Norms()};
      for (size_t i = begin; i + 1 < end; i += 2)
        norms = {joined_norms(norms[0], of_term(i)), joined_norms(norms[1], of_term(i + 1))};
      return joined_norms(norms[0], norms[1]);
    });
  };
  return join_pieces(c.size(), of_piece, joined_norms);
}

bool same_terms(const Terms& f, const Terms& g) {
  const auto same = [](const u64* a, const u64* last, const u64* b) {
    const auto differences = [=](size_t begin, size_t end) -> int {
      return !std::equal(a + begin, a + end, b + begin);
    };
    const size_t size = last - a;
    return a == b ||
           (differences(0, std::min<size_t>(size, 64)) == 0 && join_pieces(size, differences, std::bit_or()) == 0);
  };
  return f.size() == g.size() && f.layout == g.layout && f.limbs == g.limbs &&
         same(f.coefficients, f.coefficient(f.size()), g.coefficients) && same(f.keys, f.key(f.size()), g.keys);
}

KeyList key_list(const Terms& f, const Buffer<u64>& repacked = {}, const Buffer<u64>& degrees = {}) {
  return {repacked.empty() ? f.keys : repacked.data(), f.size(), degrees.data()};
}

}  // namespace

FieldRange field_range(const Layout& layout, const KeyList& list, size_t field) {
  const u64* word = list.keys + layout.word_of(field);
  const unsigned shift = layout.shift_of(field);
  const u64 mask = layout.field_mask();
  const auto of_piece = [&](size_t begin, size_t end) {
    return with_keys(layout.words, [&](auto key_ops) {
      // AVX2 has a minimum and a maximum only for short integers.
      const auto in_type = [=]<class Value>(Value least) {
        Value greatest = 0;
        for (size_t i = begin; i < end; ++i) {
          const auto value = static_cast<Value>(*key_ops.at(word, i) >> shift & mask);
          least = std::min(least, value);
          greatest = std::max(greatest, value);
        }
        return FieldRange{least, greatest};
      };
      return vectorised([=] { return mask >> 32 == 0 ? in_type(static_cast<u32>(mask)) : in_type(mask); });
    });
  };
  return join_pieces(list.size, of_piece, [](FieldRange a, FieldRange b) {
    return FieldRange{std::min(a.least, b.least), std::max(a.greatest, b.greatest)};
  });
}

Product::Product(const PolynomialRing& ring, const Terms& f, const Terms& g, const Cutoff& cutoff, const Layout* layout)
    : TermFormat(ring.arithmetic, {}, 0), order_(ring.order), cutoff_(cutoff), square_(same_terms(f, g)) {
  SUMSET_ASSERT(!f.empty() && !g.empty() && is_well_formed(f) && is_well_formed(g));
  const Terms& shorter = f.size() <= g.size() ? f : g;
  const Terms& longer = f.size() <= g.size() ? g : f;
  if (layout != nullptr) {
    layout_ = *layout;
  } else {
    choose_layout(shorter, longer);
  }
  prepare(shorter, longer, {});
}

Product::Product(const PolynomialRing& ring, const Terms& rows, const Terms& columns, const Cutoff& cutoff,
                 Panels panels)
    : TermFormat(ring.arithmetic, {}, 0), order_(ring.order), cutoff_(cutoff), square_(false) {
  choose_layout(rows, columns);
  prepare(rows, columns, panels);
}

void Product::prepare(const Terms& rows, const Terms& columns, Panels panels) {
  if (columns.size() > kMaxOperandTerms) {
    throw ResourceError(fmt::format("a factor has {} terms, and the limit is 2^31 - 1", columns.size()));
  }
  bound_sums(rows, columns);
  if (rows.layout != layout_) row_keys_ = repack(rows.keys, rows.size(), rows.layout, layout_);
  if (columns.layout != layout_) column_keys_ = repack(columns.keys, columns.size(), columns.layout, layout_);

  std::optional<u64> limit;
  if (cutoff_.active()) {
    row_degrees_ = cutoff_.degrees(rows);
    column_degrees_ = cutoff_.degrees(columns);
    const u64 greatest = range_of(row_degrees_).greatest + range_of(column_degrees_).greatest;
    if (cutoff_.has_ideal()) ideal_ = std::make_unique<IdealFilter>(cutoff_, rows, columns);
    if (ideal_ && ideal_->idle()) ideal_.reset();
    if (ideal_ || greatest > cutoff_.limit()) limit = cutoff_.limit();
  }
  matrix_ = ProductMatrix(layout_.words, key_list(rows, row_keys_, row_degrees_),
                          key_list(columns, column_keys_, column_degrees_), limit,
                          square_ && !limit && rows.size() >= kLeastSymmetricTerms, ideal_.get(), panels);
}

void Product::choose_layout(const Terms& f, const Terms& g) {
  const size_t fields = f.layout.fields;
  if (wider(f.layout, g.layout).words <= 2 || f.size() <= kFewRows) {
    if (const auto kept = layout_kept_by_product(f, g)) {
      layout_ = *kept;
      return;
    }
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
  rows_.bits = magnitude_bits(f);
  columns_.bits = magnitude_bits(g);
  size_t bits = most_sum_bits(rows_.bits, columns_.bits, f.size());
  if (bits >= (f.size() <= kFewRows ? 64 : 48) && rows_.bits < 128 && columns_.bits < 128) {
    const Norms a = measure(f);
    const Norms b = measure(g);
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
