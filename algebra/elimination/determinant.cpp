#include "algebra/elimination/determinant.hpp"

#include <map>
#include <numeric>

#include "common/base/limits.hpp"
#include "common/execution/execution.hpp"

namespace sumset::detail {
namespace {

/// From here on their number makes no difference to the choice of a method.
constexpr i64 kManyVariables = 4;

/// How many products an expansion by minors may take. Each has an entry as a factor, where elimination multiplies and
/// divides two minors, and the more variables there are, the faster those grow.
double most_products_of_minors(size_t order, size_t variables) {
  constexpr std::array<double, kManyVariables + 1> kPerCube{0.3, 1.0, 10.0, 100.0, 1000.0};
  return kPerCube[std::min(variables, kPerCube.size() - 1)] * std::pow(static_cast<double>(order), 3);
}

/// Which minors an expansion needs. Those of the first k rows are known by their sets of columns.
struct MinorPlan {
  std::vector<size_t> rows;
  bool is_odd = false;
  /// For each number of rows, ascending.
  std::vector<std::vector<u64>> sets;
};

/// Empty if it would take more products than that.
std::optional<MinorPlan> plan_minors(const TermMatrix& matrix, double most_products) {
  const size_t n = matrix.size();
  if (n > kMostForMinors) return std::nullopt;
  std::vector<u64> patterns(n);
  std::vector<size_t> lengths(n);
  for (size_t r = 0; r < n; ++r) {
    for (size_t c = 0; c < n; ++c) {
      patterns[r] |= u64{!matrix[r][c]->empty()} << c;
      lengths[r] += matrix[r][c]->size();
    }
  }
  MinorPlan plan{std::vector<size_t>(n), false, {{0}}};
  std::iota(plan.rows.begin(), plan.rows.end(), 0);
  u64 touched = 0;
  double products = 0;
  for (auto row = plan.rows.begin(); row != plan.rows.end(); ++row) {
    // The row that brings the fewest new columns keeps the minors few, and short rows first keep them short.
    const auto cost = [&](size_t r) { return std::pair(std::popcount(patterns[r] & ~touched), lengths[r]); };
    const auto best = std::min_element(row, plan.rows.end(), [&](size_t a, size_t b) { return cost(a) < cost(b); });
    plan.is_odd ^= best != row;
    std::iter_swap(row, best);
    touched |= patterns[*row];
    const u64 later =
        std::accumulate(row + 1, plan.rows.end(), u64{0}, [&](u64 all, size_t r) { return all | patterns[r]; });
    std::vector<u64> wider;
    for (const u64 set : plan.sets.back()) {
      for (u64 free = patterns[*row] & ~set; free != 0; free &= free - 1) {
        if ((set | (free & -free) | later) == low_bits(static_cast<unsigned>(n))) wider.push_back(set | (free & -free));
      }
      if (products + static_cast<double>(wider.size()) > most_products) return std::nullopt;
    }
    products += static_cast<double>(wider.size());
    poll_stop();
    std::sort(wider.begin(), wider.end());
    wider.erase(std::unique(wider.begin(), wider.end()), wider.end());
    plan.sets.push_back(std::move(wider));
  }
  // A minor that no larger one needs is left out.
  for (size_t k = n; k-- != 0;) {
    std::erase_if(plan.sets[k], [&, &above = plan.sets[k + 1]](u64 set) {
      for (u64 free = patterns[plan.rows[k]] & ~set; free != 0; free &= free - 1) {
        if (std::binary_search(above.begin(), above.end(), set | (free & -free))) return false;
      }
      return true;
    });
  }
  return plan;
}

double bytes_of_terms(const Value& f) {
  return sizeof(Value) + sizeof(u64) * static_cast<double>(f.keys.size() + f.coefficients.flat.size());
}

Value by_minors(const Steps& steps, const TermMatrix& matrix, const MinorPlan& plan,
                FunctionRef<void(double)> progress) {
  const PolynomialRing& ring = steps.ring;
  if (plan.sets.back().empty()) return zero_terms(ring);
  std::vector<Value> minors;
  minors.push_back(plan.is_odd ? negate_terms(ring, steps.one()) : steps.one());
  double held = 0;
  for (size_t k = 0; k < matrix.size(); ++k) {
    const std::vector<const Value*>& row = matrix[plan.rows[k]];
    std::vector<Value> negated;
    negated.reserve(row.size());
    for (const Value* entry : row) negated.push_back(negate_terms(ring, *entry));
    const std::vector<u64>& smaller = plan.sets[k];
    std::vector<Value> wider;
    double bytes = 0;
    for (const u64 set : plan.sets[k + 1]) {
      poll_stop();
      std::vector<const Value*> entries;
      std::vector<const Value*> cofactors;
      for (u64 rest = set; rest != 0; rest &= rest - 1) {
        const size_t c = std::countr_zero(rest);
        const auto found = std::lower_bound(smaller.begin(), smaller.end(), set ^ (rest & -rest));
        if (row[c]->empty() || found == smaller.end() || *found != (set ^ (rest & -rest))) continue;
        entries.push_back(std::popcount(rest) % 2 == 0 ? &negated[c] : row[c]);
        cofactors.push_back(&minors[found - smaller.begin()]);
      }
      bytes += bytes_of_terms(wider.emplace_back(dot_terms(steps.call, entries, cofactors)));
      require_memory(held + bytes, steps.call.execution.memory(), "this determinant");
    }
    minors = std::move(wider);
    held = bytes;
    progress(static_cast<double>(k + 1) / static_cast<double>(matrix.size()));
  }
  return std::move(minors[0]);
}

}  // namespace

size_t count_variables(const PolynomialRing& ring, std::span<const Value* const> all) {
  std::vector<bool> occurs(ring.size());
  for (const Value* f : all) {
    if (is_constant(Support(*f))) continue;
    for (size_t v = 0; v < occurs.size(); ++v) {
      if (!occurs[v])
        occurs[v] = VariableReader(ring.order, f->layout, v)(f->key(0)) != 0 ||
                    (f->size() > 1 && exponent_range(ring, *f, v).greatest != 0);
    }
    if (std::count(occurs.begin(), occurs.end(), true) >= kManyVariables) break;
  }
  return std::count(occurs.begin(), occurs.end(), true);
}

bool favours_minors(size_t order, size_t variables) {
  return order < 32 && static_cast<double>(order << order) / 2 <= most_products_of_minors(order, variables);
}

std::optional<Value> determinant_by_minors(const Steps& steps, const TermMatrix& matrix,
                                           FunctionRef<void(double)> progress) {
  std::vector<const Value*> entries;
  for (const auto& row : matrix) entries.insert(entries.end(), row.begin(), row.end());
  const std::optional<MinorPlan> plan =
      plan_minors(matrix, most_products_of_minors(matrix.size(), count_variables(steps.ring, entries)));
  if (!plan) return std::nullopt;
  enter_method(Method::minors);
  return by_minors(steps, matrix, *plan, progress);
}

// After each step the entries are minors, so the division by the pivot before is exact.
Value determinant_by_bareiss(const Steps& steps, const TermMatrix& matrix, FunctionRef<void(double)> progress) {
  enter_method(Method::bareiss);
  const size_t n = matrix.size();
  std::vector<std::vector<Value>> rows(n);
  for (size_t r = 0; r < n; ++r) {
    for (const Value* entry : matrix[r]) rows[r].push_back(entry->clone());
  }
  bool is_odd = false;
  Value previous = steps.one();
  for (size_t k = 0; k < n; ++k) {
    const auto length = [&](size_t r, size_t c) { return rows[r][c].size() - 1; };  // zero is the longest
    std::pair best{k, k};
    for (size_t r = k; r < n; ++r) {
      for (size_t c = k; c < n; ++c) best = length(r, c) < length(best.first, best.second) ? std::pair(r, c) : best;
    }
    is_odd ^= (best.first != k) != (best.second != k);
    rows[k].swap(rows[best.first]);
    for (size_t r = k; r < n && best.second != k; ++r) std::swap(rows[r][k], rows[r][best.second]);
    if (rows[k][k].empty()) return zero_terms(steps.ring);
    double bytes = 0;
    for (size_t r = k + 1; r < n; ++r) {
      for (size_t c = k + 1; c < n; ++c) {
        poll_stop();
        rows[r][c] = steps.quotient(steps.cross(rows[k][k], rows[r][c], rows[r][k], rows[k][c]), previous);
        require_memory(bytes += bytes_of_terms(rows[r][c]), steps.call.execution.memory(), "this determinant");
      }
      rows[r][k] = {};
    }
    previous = std::move(rows[k][k]);
    rows[k].clear();
    progress(static_cast<double>(k + 1) / static_cast<double>(n));
  }
  return is_odd ? negate_terms(steps.ring, previous) : std::move(previous);
}

}  // namespace sumset::detail
