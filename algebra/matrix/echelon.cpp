#include "algebra/fractions/factors.hpp"
#include "algebra/matrix/cramer.hpp"
#include "algebra/matrix/elimination.hpp"
#include "algebra/matrix/linear.hpp"
#include "algebra/matrix/probe.hpp"
#include "common/modular/primes.hpp"

// A run on numbers names the pivots and as many rows. What is left is a square system, with the other columns as its
// right sides. Its solution is proved to be the echelon form: it has that shape, and satisfies the other rows too.
namespace sumset::detail {
namespace {

class Prober {
 public:
  Prober(const Call& call, const SparseMatrix& a, bool is_unlucky) : call_(call), a_(a), tiny_(is_unlucky ? 3 : 0) {}

  RankProfile next() {
    // Each attempt has another point, and almost no point is unlucky.
    constexpr int kMostAttempts = 100;
    while (++attempts_ <= kMostAttempts) {
      if (std::optional<RankProfile> found = probe_rank(call_, a_, next_field(), random_)) return *std::move(found);
    }
    throw ResourceError("no point was found at which this matrix has its rank");
  }

 private:
  FiniteField next_field() {
    const std::optional<Residues>& m = call_.ring.arithmetic.residues;
    if (attempts_ <= tiny_) return FiniteField(m.value_or(small_.next()));
    if (!m) return FiniteField(primes_.next().value());
    return FiniteField(*m, 8 + 4 * static_cast<unsigned>(std::min(attempts_ - tiny_, 12)));
  }

  const Call& call_;
  const SparseMatrix& a_;
  int tiny_;
  int attempts_ = 0;
  Random random_;
  RisingPrimes small_{1};
  PrimeSequence primes_;
};

/// Some rows of a matrix, split by their columns.
struct Split {
  SparseMatrix at_pivots;
  SparseMatrix others;
};

Split split_columns(const SparseMatrix& a, const std::vector<size_t>& rows, const std::vector<size_t>& pivots) {
  Split split{{rows.size(), pivots.size()}, {rows.size(), a.columns - pivots.size()}};
  for (size_t i = 0; i < rows.size(); ++i) {
    for (const auto& [column, value] : a.rows[rows[i]]) {
      const size_t before = std::ranges::lower_bound(pivots, column) - pivots.begin();
      const bool is_pivot = before < pivots.size() && pivots[before] == column;
      (is_pivot ? split.at_pivots : split.others).rows[i].push_back({is_pivot ? before : column - before, value});
    }
  }
  return split;
}

std::vector<size_t> all_but(size_t count, std::vector<size_t> taken) {
  std::ranges::sort(taken);
  std::vector<size_t> rest;
  for (size_t k = 0; k < count; ++k) {
    if (!std::ranges::binary_search(taken, k)) rest.push_back(k);
  }
  return rest;
}

SparseMatrix with_split_atoms(const Fractions& fractions, SparseMatrix a) {
  KnownFactors known(fractions);
  for (MatrixRow& row : a.rows) {
    for (auto& [column, f] : row) {
      if (!std::ranges::all_of(f->denominator, [](const AtomPower& power) { return power.atom->is_irreducible; }))
        f = std::make_shared<const Fraction>(known.with_split_atoms(f->clone()));
    }
  }
  return a;
}

/// Empty if the profile is not the matrix's own.
std::optional<SparseMatrix> echelon_form(const Fractions& fractions, const SparseMatrix& a, const RankProfile& profile,
                                         FunctionRef<void(double)> progress) {
  const std::vector<size_t>& pivots = profile.columns;
  const std::vector<size_t> free = all_but(a.columns, pivots);
  SparseMatrix x(pivots.size(), free.size());
  if (!free.empty()) {
    const Split used = split_columns(a, profile.rows, pivots);
    std::optional<SparseMatrix> dense = solve_by_primes(fractions, used.at_pivots, used.others, progress);
    x = dense ? *std::move(dense) : solve_sparsely(fractions, used.at_pivots, used.others, progress);
    const Split spare = split_columns(a, all_but(a.rows.size(), profile.rows), pivots);
    if (add_matrices(fractions, multiply_matrices(fractions.call, spare.at_pivots, x), spare.others, true).entries() !=
        0)
      return std::nullopt;
  }
  SparseMatrix reduced(a.rows.size(), a.columns);
  const auto one = std::make_shared<const Fraction>(Fraction{fractions.one()});
  for (size_t i = 0; i < pivots.size(); ++i) {
    reduced.rows[i].push_back({pivots[i], one});
    for (const auto& [j, value] : x.rows[i]) {
      if (free[j] < pivots[i]) return std::nullopt;
      reduced.rows[i].push_back({free[j], value});
    }
  }
  return reduced;
}

}  // namespace

ReducedRows reduce_rows(const Call& call, const SparseMatrix& a, bool is_unlucky) {
  const Fractions fractions(call);
  const SparseMatrix prepared = with_split_atoms(fractions, a);
  Prober prober(call, prepared, is_unlucky);
  const auto progress = [&](double share) { call.execution.progress(0.9 * share); };
  for (bool is_first = true;; is_first = false) {
    RankProfile profile = prober.next();
    std::optional<SparseMatrix> reduced =
        echelon_form(fractions, prepared, profile, [&](double share) { progress(is_first ? share : 1); });
    if (reduced) {
      record_linear_algebra(call.execution);
      return {*std::move(reduced), std::move(profile.columns)};
    }
    enter_method(Method::another_image);
  }
}

size_t rank_of(const Call& call, const SparseMatrix& a) {
  const size_t most = std::min(a.rows.size(), a.columns);
  if (Prober(call, a, false).next().rows.size() == most) {
    record_linear_algebra(call.execution);
    return most;
  }
  // The fewer columns are free, the less there is to solve.
  return reduce_rows(call, a.columns == most ? a : transposed(a)).pivots.size();
}

SparseMatrix null_space(const Call& call, const SparseMatrix& a) {
  const Fractions fractions(call);
  const auto [reduced, pivots] = reduce_rows(call, a);
  const std::vector<size_t> free = all_but(a.columns, pivots);
  SparseMatrix basis(a.columns, free.size());
  for (size_t j = 0; j < free.size(); ++j) append_entry(basis.rows[free[j]], j, {fractions.one()});
  for (size_t i = 0; i < pivots.size(); ++i) {
    for (const auto& [column, value] : std::span(reduced.rows[i]).subspan(1))
      append_entry(basis.rows[pivots[i]], std::ranges::lower_bound(free, column) - free.begin(),
                   fractions.negative(*value));
  }
  return basis;
}

std::optional<SparseMatrix> solve_system(const Call& call, const SparseMatrix& a, const SparseMatrix& b) {
  const auto [reduced, pivots] = reduce_rows(call, side_by_side(a, b));
  if (!pivots.empty() && pivots.back() >= a.columns) return std::nullopt;
  SparseMatrix x(a.columns, b.columns);
  for (size_t i = 0; i < pivots.size(); ++i) {
    for (const auto& [column, value] : reduced.rows[i]) {
      if (column >= a.columns) x.rows[pivots[i]].push_back({column - a.columns, value});
    }
  }
  return x;
}

void record_linear_algebra(const Execution& execution) {
  execution.progress(1);
  if (execution.trace() == nullptr) return;
  Method last = Method::inspection;
  for (const Method method :
       {Method::minors, Method::bareiss, Method::krylov, Method::cramer, Method::dixon, Method::sparse_elimination})
    last = execution.trace()->has(method) ? method : last;
  execution.record(last, [] { return Plan(); });
}

}  // namespace sumset::detail
