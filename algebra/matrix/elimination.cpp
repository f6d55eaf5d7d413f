#include "algebra/matrix/elimination.hpp"

#include <cmath>

#include "algebra/fractions/factors.hpp"
#include "algebra/matrix/blocks.hpp"

namespace sumset::detail {
namespace {

constexpr double kNanosecondsForUpdate = 3000;

class SparseElimination {
 public:
  SparseElimination(const Fractions& fractions, const SparseMatrix& a, MemoryTally& tally)
      : k_(fractions), tally_(tally), known_(fractions), rows_(a.rows), lower_(a.columns), counts_(a.columns) {
    for (size_t i = 0; i < rows_.size(); ++i) {
      open_.push_back(i);
      for (const auto& [column, value] : rows_[i]) {
        ++counts_[column];
        tally_.add(*value);
      }
    }
  }

  std::optional<std::vector<PivotStep>> run(FunctionRef<void(double)> progress) {
    while (!open_.empty()) {
      poll_stop();
      if (std::ranges::any_of(open_, [&](size_t i) { return rows_[i].empty(); })) return std::nullopt;
      take_pivot();
      eliminate();
      progress(static_cast<double>(steps_.size()) / static_cast<double>(rows_.size()));
    }
    return std::move(steps_);
  }

 private:
  // Markowitz counts the entries that a pivot changes. A long pivot is far worse, since it gets into their
  // denominators.
  void take_pivot() {
    double least = HUGE_VAL;
    std::pair<size_t, size_t> best;
    for (size_t place = 0; place < open_.size(); ++place) {
      const MatrixRow& row = rows_[open_[place]];
      for (size_t k = 0; k < row.size(); ++k) {
        const auto changes = static_cast<double>((row.size() - 1) * (counts_[row[k].column] - 1));
        const Value& numerator = row[k].value->numerator;
        const double cost = (changes + 0.5) * static_cast<double>(numerator.size() * numerator.coefficients.limbs);
        if (cost < least) std::tie(least, best) = std::pair(cost, std::pair(place, k));
      }
    }
    const size_t i = std::exchange(open_[best.first], open_.back());
    open_.pop_back();
    MatrixRow row = std::move(rows_[i]);
    for (const MatrixEntry& entry : row) --counts_[entry.column];
    const MatrixEntry pivot = row[best.second];
    row.erase(row.begin() + static_cast<i64>(best.second));
    steps_.push_back({i, pivot.column, pivot.value, known_.with_split_atoms(k_.raise(*pivot.value, -1)),
                      std::move(lower_[i]), std::move(row)});
  }

  void eliminate() {
    const PivotStep& step = steps_.back();
    std::vector<size_t> changed;
    for (const size_t i : open_) {
      if (!std::ranges::binary_search(rows_[i], step.column, {}, &MatrixEntry::column)) continue;
      changed.push_back(i);
      for (const MatrixEntry& entry : rows_[i]) --counts_[entry.column];
    }
    const double work =
        kNanosecondsForUpdate * static_cast<double>(changed.size() * step.upper.size() * step.pivot->numerator.size());
    share_out(changed.size(), work, [&](size_t k) { update(changed[k], step); });
    for (const size_t i : changed) {
      for (const MatrixEntry& entry : rows_[i]) ++counts_[entry.column];
    }
  }

  void update(size_t i, const PivotStep& step) {
    MatrixRow old = std::exchange(rows_[i], {});
    const auto below_pivot = std::ranges::lower_bound(old, step.column, {}, &MatrixEntry::column);
    append_entry(lower_[i], steps_.size() - 1, k_.multiply(*below_pivot->value, step.inverse));
    old.erase(below_pivot);
    const Fraction minus = k_.negative(*lower_[i].back().value);
    MatrixRow& row = rows_[i];
    auto own = old.begin();
    for (const auto& [column, value] : step.upper) {
      poll_stop();
      for (; own != old.end() && own->column < column; ++own) row.push_back(std::move(*own));
      Fraction entry = k_.multiply(minus, *value);
      if (own != old.end() && own->column == column) {
        tally_.remove(*own->value);
        entry = k_.add(*own++->value, entry);
      }
      tally_.add(entry);
      append_entry(row, column, std::move(entry));
    }
    row.insert(row.end(), own, old.end());
  }

  const Fractions& k_;
  MemoryTally& tally_;
  KnownFactors known_;
  std::vector<MatrixRow> rows_;
  std::vector<MatrixRow> lower_;
  /// The entries of each column in the open rows.
  std::vector<size_t> counts_;
  std::vector<size_t> open_;
  std::vector<PivotStep> steps_;
};

}  // namespace

std::optional<std::vector<PivotStep>> eliminate_sparsely(const Fractions& fractions, const SparseMatrix& a,
                                                         MemoryTally& tally, FunctionRef<void(double)> progress) {
  enter_method(Method::sparse_elimination);
  return SparseElimination(fractions, a, tally).run(progress);
}

// Only the blocks on the diagonal are eliminated, and their entries are short. The long ones are those of x, and each
// of them comes from two sums. The blocks are independent, and so are the columns of x.
SparseMatrix solve_sparsely(const Fractions& fractions, const SparseMatrix& a, const SparseMatrix& b,
                            FunctionRef<void(double)> progress) {
  constexpr double kShareOfBlocks = 0.3;
  const size_t n = a.columns;
  const BlockOrder order = find_blocks(a).value();
  MemoryTally tally(fractions.call.execution);
  std::vector<std::vector<PivotStep>> blocks(order.blocks());
  std::atomic<size_t> done = 0;
  share_out(blocks.size(), kNanosecondsForUpdate * static_cast<double>(a.entries()), [&](size_t k) {
    const auto count_step = [&](double) {
      progress(kShareOfBlocks * static_cast<double>(++done) / static_cast<double>(n));
    };
    blocks[k] = eliminate_sparsely(fractions, order.diagonal_block(a, k), tally, count_step).value();
  });

  const SparseMatrix right = transposed(b);
  SparseMatrix columns(b.columns, n);
  const Fraction minus_one = fractions.negative({fractions.one()});
  done = 0;
  share_out(b.columns, kNanosecondsForUpdate * static_cast<double>(a.entries() * b.columns), [&](size_t j) {
    std::vector<Fraction> x(n);
    std::vector<FractionPair> pairs;
    const auto take = [&](const MatrixEntry& entry, const Fraction& f) {
      if (!f.numerator.empty()) pairs.emplace_back(entry.value.get(), &f);
    };
    for (size_t k = 0; k < blocks.size() && !right.rows[j].empty(); ++k) {
      poll_stop();
      const size_t first = order.starts[k];
      // What the forward pass leaves of each row's right side.
      std::vector<Fraction> sides(blocks[k].size());
      for (size_t s = 0; s < sides.size(); ++s) {
        const size_t row = order.rows[first + blocks[k][s].row];
        if (const MatrixEntry* const given = right.find(j, row)) take(*given, minus_one);
        for (const MatrixEntry& entry : a.rows[row]) take(entry, x[entry.column]);
        for (const MatrixEntry& entry : blocks[k][s].lower) take(entry, sides[entry.column]);
        if (!pairs.empty()) sides[s] = fractions.negative(fractions.dot(pairs));
        pairs.clear();
      }
      for (size_t s = sides.size(); s-- != 0; pairs.clear()) {
        const PivotStep& step = blocks[k][s];
        if (!sides[s].numerator.empty()) pairs.emplace_back(&minus_one, &sides[s]);
        for (const MatrixEntry& entry : step.upper) take(entry, x[order.columns[first + entry.column]]);
        if (pairs.empty()) continue;
        Fraction& value = x[order.columns[first + step.column]];
        value = fractions.multiply(fractions.dot(pairs), fractions.negative(step.inverse));
        tally.add(value);
      }
      progress(kShareOfBlocks +
               (1 - kShareOfBlocks) * static_cast<double>(done += sides.size()) / static_cast<double>(n * b.columns));
    }
    for (size_t i = 0; i < n; ++i) append_entry(columns.rows[j], i, std::move(x[i]));
  });
  return transposed(columns);
}

}  // namespace sumset::detail
