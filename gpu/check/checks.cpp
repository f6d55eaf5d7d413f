#include "gpu/check/checks.hpp"

#include <mutex>
#include <numeric>

#include "common/execution/passes.hpp"
#include "common/polynomials/monomial_tables.hpp"

namespace sumset::detail::gpu {
namespace {

Grades grades_of(const Product& product) { return product.matrix().truncated() ? Grades(product.cutoff()) : Grades(); }

Terms factor_terms(const Product& product, const KeyList& list, const Operand& operand) {
  return {{product.layout(), list.keys, list.size}, operand.coefficients, operand.limbs};
}

bool is_canonical(const Arithmetic& arithmetic, const Terms& f) {
  const Buffer<u64> in_fields = f.layout.leading_mask(f.layout.fields);
  Scratch any(f.layout.words);
  or_of_keys(any.data(), f);
  for (size_t w = 0; w < f.layout.words; ++w) {
    if ((any.data()[w] & ~in_fields[w]) != 0) return false;
  }
  // With this offset the stored residues are those from 0 to the modulus less one.
  const u64 modulus = arithmetic.characteristic();
  const auto is_foreign = [=, offset = (modulus - 1) / 2](u64 stored) { return stored + offset >= modulus; };
  return is_well_formed(f) && (modulus == 0 || std::none_of(f.coefficients, f.coefficient(f.size()), is_foreign));
}

/// Whether terms are canonical and have these values at the points. Each slice is read from memory only once.
bool have_values(const Arithmetic& arithmetic, const Terms& f, std::span<const RandomPoint> points,
                 std::vector<u64> values) {
  constexpr size_t kSlice = MonomialTables::kSlice;
  std::mutex mutex;
  bool canonical = true;
  share_out(ceil_div(f.size(), kSlice), [&](size_t slice) {
    const size_t begin = slice * kSlice;
    const size_t end = std::min(f.size(), begin + kSlice);
    const bool sound =
        is_canonical(arithmetic, f.slice(begin, std::min(end + 1, f.size())));  // the order between slices too
    for (size_t k = 0; k < points.size(); ++k) {
      const u64 value = sound ? points[k].value(f.slice(begin, end)) : 0;
      const std::lock_guard lock(mutex);
      values[k] = points[k].field().subtract(values[k], value);
      canonical = canonical && sound;
    }
  });
  return canonical && is_zero(values.data(), values.size());
}

}  // namespace

std::optional<double> ProductCheck::grades_for(const Product& product) {
  const double count = grades_of(product).count();
  return RandomPoint::exists_for(product.arithmetic()) && count <= Grades::kMost ? std::optional(count) : std::nullopt;
}

ProductCheck::ProductCheck(const Product& product)
    : product_(product),
      whole_(product.layout().words, product.matrix().rows(), product.matrix().columns(), std::nullopt),
      points_(RandomPoint::draw(product.cutoff().ring())) {
  const Terms rows = factor_terms(product, whole_.rows(), product.rows());
  const Terms columns = factor_terms(product, whole_.columns(), product.columns());
  const Grades grades = grades_of(product);
  const auto count = static_cast<u32>(grades.count());
  row_grades_ = grades.of(rows);
  const Buffer<u32> column_grades = grades.of(columns);
  starts_.resize(count + 1);
  for (const u32 grade : column_grades) ++starts_[grade + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  std::vector<size_t> next = starts_;
  columns_.resize(columns.size());
  for (u32 j = 0; j < columns.size(); ++j) columns_[next[column_grades[j]]++] = j;

  kept_.resize(count);
  std::vector<bool> seen(count);
  for (const u32 own : row_grades_) {
    if (seen[own]) continue;
    seen[own] = true;
    for (u32 other = 0; other < count; ++other) {
      if (starts_[other] != starts_[other + 1] && grades.of_product(own, other)) kept_[own].push_back(other);
    }
  }
  for (const RandomPoint& point : points_) {
    const Buffer<u64> each = point.term_values(columns);
    Buffer<u64> sums(columns.size() + 1);
    sums[0] = 0;
    for (size_t k = 0; k < columns.size(); ++k) sums[k + 1] = point.field().add(sums[k], each[columns_[k]]);
    values_.push_back({point.term_values(rows), std::move(sums)});
  }
}

u64 ProductCheck::expected(std::span<const Strip> strips, size_t point) const {
  const FiniteField& field = points_[point].field();
  const Values& values = values_[point];
  const auto sum_before = [&](u32 grade, u32 column) {
    if (kept_.size() == 1) return values.sums[column];
    return values
        .sums[first_failing(starts_[grade], starts_[grade + 1], [&](size_t k) { return columns_[k] < column; })];
  };
  const auto of_strips = [&](size_t begin, size_t end) {
    u64 total = 0;
    for (const Strip strip : strips.subspan(begin, end - begin)) {
      u64 sum = 0;
      for (const u32 grade : kept_[row_grades_[strip.row]])
        sum = field.add(sum, field.subtract(sum_before(grade, strip.end), sum_before(grade, strip.begin)));
      total = field.add(total, field.multiply(values.rows[strip.row], sum));
    }
    return total;
  };
  return join_pieces(strips.size(), of_strips, [&](u64 a, u64 b) { return field.add(a, b); });
}

bool ProductCheck::passes(Interval interval, const Terms& terms) const {
  Buffer<Strip> strips;
  whole_.find_edges(interval, strips);
  std::vector<u64> values(points_.size());
  for (size_t k = 0; k < points_.size(); ++k) values[k] = expected(strips, k);
  return have_values(product_.arithmetic(), terms, points_, std::move(values));
}

bool ChainCheck::exists_for(const Cutoff& cutoff) {
  return RandomPoint::exists_for(cutoff.ring().arithmetic) && Grades(cutoff).count() <= Grades::kMost;
}

ChainCheck::ChainCheck(const Cutoff& cutoff, const Terms& first)
    : arithmetic_(cutoff.ring().arithmetic),
      grades_(cutoff),
      points_(RandomPoint::draw(cutoff.ring())),
      running_(image_of(first)) {}

ChainCheck::Image ChainCheck::image_of(const Terms& f) const {
  const Buffer<u32> grades = grades_.of(f);
  Image image;
  for (const RandomPoint& point : points_) {
    const Buffer<u64> each = point.term_values(f);
    std::vector<u64>& sums = image.emplace_back(static_cast<size_t>(grades_.count()));
    for (size_t i = 0; i < f.size(); ++i) sums[grades[i]] = point.field().add(sums[grades[i]], each[i]);
  }
  return image;
}

void ChainCheck::multiply_by(const Image& factor) {
  for (size_t k = 0; k < points_.size(); ++k) {
    const FiniteField& field = points_[k].field();
    std::vector<u64> sums(factor[k].size());
    for (u32 a = 0; a < sums.size(); ++a) {
      for (u32 b = 0; b < sums.size() && running_[k][a] != 0; ++b) {
        if (const auto grade = factor[k][b] != 0 ? grades_.of_product(a, b) : std::nullopt)
          sums[*grade] = field.add(sums[*grade], field.multiply(running_[k][a], factor[k][b]));
      }
    }
    running_[k] = std::move(sums);
  }
}

bool ChainCheck::passes(const Terms& result) const {
  std::vector<u64> values(points_.size());
  for (size_t k = 0; k < points_.size(); ++k) {
    for (const u64 sum : running_[k]) values[k] = points_[k].field().add(values[k], sum);
  }
  return have_values(arithmetic_, result, points_, std::move(values));
}

}  // namespace sumset::detail::gpu
