#include "common/product/box.hpp"

#include <array>
#include <cmath>
#include <numeric>

#include "common/base/isa.hpp"
#include "common/execution/passes.hpp"

namespace sumset::detail {
namespace {

// Relations are looked for among this many fields at most, since elimination is cubic in them.
constexpr size_t kMaxRelatedFields = 64;
// Ranges and factors below these keep the check of a relation exact in 64 bits.
constexpr u64 kMaxRelatedValue = u64{1} << 32;
constexpr double kMaxFactor = 1 << 20;
constexpr double kTolerance = 1e-7;

/// A reduced row echelon form in floating point. It only suggests relations; each is then checked exactly.
class Echelon {
 public:
  explicit Echelon(size_t width) : width_(width), rows_(width * width), is_pivot_(width) {}

  [[nodiscard]] size_t rank() const { return rank_; }
  [[nodiscard]] bool is_pivot(size_t column) const { return is_pivot_[column] != 0; }
  /// How much of column `pivot` goes into `column`.
  [[nodiscard]] double factor(size_t pivot, size_t column) const { return rows_[pivot * width_ + column]; }

  void insert(std::vector<double>& row) {
    for (size_t pivot = 0; pivot < width_; ++pivot) {
      if (is_pivot(pivot)) eliminate(row.data(), pivot);
    }
    const auto lead = std::find_if(row.begin(), row.end(), [](double x) { return std::abs(x) > kTolerance; });
    if (lead == row.end()) return;
    const size_t pivot = lead - row.begin();
    for (size_t c = pivot; c < width_; ++c) rows_[pivot * width_ + c] = row[c] / *lead;
    for (size_t other = 0; other < pivot; ++other) eliminate(&rows_[other * width_], pivot);
    is_pivot_[pivot] = 1;
    ++rank_;
  }

 private:
  void eliminate(double* row, size_t pivot) const {
    const double amount = row[pivot];
    for (size_t c = pivot; c < width_; ++c) row[c] -= amount * factor(pivot, c);
  }

  size_t width_;
  size_t rank_ = 0;
  std::vector<double> rows_;  // a row lies at the index of its pivot
  std::vector<u8> is_pivot_;
};

i64 offset_from_first(const Layout& layout, const KeyList& list, size_t index, size_t field) {
  return static_cast<i64>(layout.field(list.keys + index * layout.words, field) - layout.field(list.keys, field));
}

u64 common_stride(const Layout& layout, const KeyList& list, size_t field, u64 least, u64 stride) {
  // Consecutive terms share their leading fields, so a look at scattered ones usually ends the search.
  const auto divide = [word = list.keys + layout.word_of(field), words = layout.words, shift = layout.shift_of(field),
                       mask = layout.field_mask(), least](u64 divisor, size_t i) {
    const u64 value = (word[i * words] >> shift & mask) - least;
    return divisor != 0 && value % divisor == 0 ? divisor : std::gcd(divisor, value);
  };
  for (size_t k = 0; k < std::min<size_t>(list.size, 16) && stride != 1; ++k)
    stride = divide(stride, below(scramble(k), list.size));
  const auto of_piece = [&](size_t begin, size_t end) {
    u64 divisor = stride;
    for (size_t i = begin; i < end && divisor != 1; ++i) divisor = divide(divisor, i);
    return divisor;
  };
  return stride == 1 ? 1 : join_pieces(list.size, of_piece, std::gcd<u64, u64>);
}

/// Moves the axes that follow from earlier ones into the steps of those.
class Relations {
 public:
  Relations(const Layout& layout, const KeyList& rows, const KeyList& columns, std::vector<Box::Axis>& axes)
      : layout_(layout), lists_{rows, columns}, axes_(axes), echelon_(axes.size()) {}

  void apply() {
    for (size_t k = 0; k < 2 * axes_.size() + 8 && echelon_.rank() < axes_.size(); ++k) {
      for (const KeyList& list : lists_) observe(list, below(scramble(k), list.size));
    }
    // A term that breaks a relation raises the rank, so this ends.
    std::vector<bool> follows(axes_.size());
    for (size_t rank = ~size_t{0}; rank != echelon_.rank();) {
      rank = echelon_.rank();
      for (size_t a = 0; a < axes_.size() && rank == echelon_.rank(); ++a) follows[a] = holds(a);
    }
    std::vector<Box::Axis> kept;
    for (size_t a = 0; a < axes_.size(); ++a) {
      if (follows[a]) continue;
      for (size_t later = a + 1; later < axes_.size(); ++later) {
        if (!follows[later]) continue;
        for (size_t w = 0; w < layout_.words; ++w) axes_[a].step[w] += factor(a, later) * axes_[later].step[w];
      }
      kept.push_back(std::move(axes_[a]));
    }
    axes_ = std::move(kept);
  }

 private:
  [[nodiscard]] u64 factor(size_t pivot, size_t axis) const { return std::llround(echelon_.factor(pivot, axis)); }

  void observe(const KeyList& list, size_t index) {
    row_.clear();
    for (const Box::Axis& axis : axes_) {
      const i64 strides = offset_from_first(layout_, list, index, axis.field) / static_cast<i64>(axis.stride);
      row_.push_back(static_cast<double>(strides));
    }
    echelon_.insert(row_);
  }

  /// Whether the axis is a whole combination of earlier ones in every term. A term where it is not is observed.
  bool holds(size_t axis) {
    if (echelon_.is_pivot(axis)) return false;
    for (size_t pivot = 0; pivot < axis; ++pivot) {
      const double value = echelon_.factor(pivot, axis);
      if (!(std::abs(value) < kMaxFactor) || std::abs(value - std::round(value)) > kTolerance) return false;
    }
    for (const KeyList& list : lists_) {
      Buffer<u64> rest(list.size, 0);
      for (size_t a = 0; a <= axis; ++a) {
        if (a == axis || factor(a, axis) != 0) subtract(rest, list, axes_[a], a == axis ? ~u64{0} : factor(a, axis));
      }
      const u64* broken = std::find_if(rest.begin(), rest.end(), [&](u64 value) { return value != rest[0]; });
      if (broken != rest.end()) {
        observe(list, broken - rest.begin());
        return false;
      }
    }
    return true;
  }

  void subtract(Buffer<u64>& rest, const KeyList& list, const Box::Axis& axis, u64 times) const {
    const u64* word = list.keys + layout_.word_of(axis.field);
    const unsigned shift = layout_.shift_of(axis.field);
    const auto stride = static_cast<u32>(axis.stride);
    const u64 least = (&list == lists_.data() ? axis.rows : axis.columns).least;
    vectorised([=, out = rest.data(), size = list.size, mask = layout_.field_mask(), words = layout_.words] {
      for (size_t i = 0; i < size; ++i) {
        const auto value = static_cast<u32>((word[i * words] >> shift & mask) - least);
        out[i] -= times * (stride == 1 ? value : value / stride);
      }
    });
  }

  const Layout& layout_;
  std::array<KeyList, 2> lists_;
  std::vector<Box::Axis>& axes_;
  Echelon echelon_;
  std::vector<double> row_;
};

}  // namespace

Box::Axis plain_axis(const Layout& layout, size_t field, u64 stride, FieldRange rows, FieldRange columns) {
  std::vector<u64> step(layout.words);
  step[layout.word_of(field)] = stride << layout.shift_of(field);
  return {field, stride, rows, columns, std::move(step)};
}

Box find_box(const Product& product) {
  return find_box(product.layout(), product.matrix().rows(), product.matrix().columns(),
                  product.matrix().panels().empty());
}

Box find_box(const Layout& layout, const KeyList& rows, const KeyList& columns, bool descend,
             const std::function<std::vector<u64>(size_t)>& unit) {
  Box box;
  bool relatable = true;
  for (size_t field = 0; field < layout.fields; ++field) {
    const auto range_in = [&](const KeyList& list) {
      if (field != 0 || !descend) return field_range(layout, list, field);
      return FieldRange{layout.field(list.keys + (list.size - 1) * layout.words, 0), layout.field(list.keys, 0)};
    };
    const FieldRange down = range_in(rows);
    const FieldRange across = range_in(columns);
    if (down.least == down.greatest && across.least == across.greatest) continue;
    // Where a list has one value, the search would go through all of it for nothing.
    u64 stride = std::gcd(down.greatest - down.least, across.greatest - across.least);
    if (down.least != down.greatest) stride = common_stride(layout, rows, field, down.least, stride);
    if (across.least != across.greatest) stride = common_stride(layout, columns, field, across.least, stride);
    Box::Axis& axis = box.axes.emplace_back(plain_axis(layout, field, stride, down, across));
    if (unit) {
      axis.step = unit(field);
      for (u64& word : axis.step) word *= stride;
    }
    relatable = relatable && std::max(down.greatest - down.least, across.greatest - across.least) < kMaxRelatedValue;
  }
  if (relatable && box.axes.size() > 1 && box.axes.size() <= kMaxRelatedFields)
    Relations(layout, rows, columns, box.axes).apply();
  return box;
}

size_t affine_rank(const Layout& layout, const KeyList& list) {
  const size_t width = std::min<size_t>(layout.fields, kMaxRelatedFields);
  Echelon echelon(width);
  std::vector<double> row(width);
  for (size_t i = 1; i < std::min<size_t>(list.size, 1024); ++i) {
    double largest = 1;
    for (size_t field = 0; field < width; ++field) {
      row[field] = static_cast<double>(offset_from_first(layout, list, i, field));
      largest = std::max(largest, std::abs(row[field]));
    }
    // At this scale rounding stays below the tolerance, so it can hide a dimension but not invent one.
    for (double& value : row) value /= largest;
    echelon.insert(row);
  }
  return std::max<size_t>(echelon.rank(), list.size > 1);
}

}  // namespace sumset::detail
