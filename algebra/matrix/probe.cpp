#include "algebra/matrix/probe.hpp"

#include <numeric>
#include <queue>

#include "common/base/limits.hpp"

namespace sumset::detail {
namespace {

u64 value_in_field(const PolynomialRing& ring, const Value& f, const FiniteField& field,
                   const std::vector<u64>& point) {
  u64 sum = 0;
  ExponentReader reader(ring, f);
  Column residues;
  in_columns(f.size(), [&](size_t begin, size_t count) {
    reduce_coefficients(field.residues(), residues.data(), f.coefficients, begin, begin + count);
    for (size_t i = 0; i < count; ++i) {
      u64 term = field.from_residue(residues[i]);
      for (size_t v = 0; const u64 e : reader(begin + i)) {
        if (e != 0) term = field.multiply(term, field.power(point[v], e));
        ++v;
      }
      sum = field.add(sum, term);
    }
  });
  return sum;
}

}  // namespace

std::optional<RankProfile> probe_rank(const Call& call, const SparseMatrix& a, const FiniteField& field,
                                      Random& random) {
  std::vector<u64> point(call.ring.size());
  for (u64& x : point) x = field.unit(random());
  std::vector<size_t> order;
  for (size_t i = 0; i < a.rows.size(); ++i) {
    if (!a.rows[i].empty()) order.push_back(i);
  }
  std::ranges::sort(order, {}, [&](size_t i) { return std::tuple(~a.rows[i][0].column, a.rows[i].size(), i); });

  // For each pivot, the rest of its row over it.
  std::vector<std::optional<std::vector<std::pair<size_t, u64>>>> solved(a.columns);
  std::vector<u64> work(a.columns);
  std::vector<bool> is_open(a.columns);
  std::priority_queue<size_t, std::vector<size_t>, std::greater<>> open;
  const auto add = [&](size_t column, u64 value) {
    work[column] = field.add(work[column], value);
    if (!is_open[column]) open.push(column);
    is_open[column] = true;
  };
  RankProfile found;
  size_t steps = 0;
  size_t bytes = 0;
  for (size_t k = 0; k < order.size() && found.rows.size() < a.columns; ++k) {
    poll_stop();
    for (const auto& [column, f] : a.rows[order[k]]) {
      u64 below = field.from_residue(field.residues().reduce(f->numerator.denominator()));
      for (const auto& [atom, exponent] : f->denominator)
        below = field.multiply(below, field.power(value_in_field(call.ring, atom->terms, field, point), exponent));
      if (below == 0) return std::nullopt;
      add(column, field.multiply(value_in_field(call.ring, f->numerator, field, point), field.inverse(below)));
    }
    std::vector<std::pair<size_t, u64>>* rest = nullptr;
    for (u64 scale = 0; !open.empty();) {
      const size_t column = open.top();
      open.pop();
      is_open[column] = false;
      const u64 value = std::exchange(work[column], 0);
      if (value == 0) continue;
      if (rest != nullptr) {
        rest->emplace_back(column, field.multiply(value, scale));
      } else if (const auto& known = solved[column]) {
        poll_stop(++steps);
        for (const auto& [later, factor] : *known) add(later, field.multiply(value, factor));
      } else {
        rest = &solved[column].emplace();
        scale = field.negate(field.inverse(value));
        found.rows.push_back(order[k]);
        found.columns.push_back(column);
      }
    }
    if (rest != nullptr)
      require_memory(static_cast<double>(bytes += 16 * rest->size()), call.execution.memory(), "this matrix");
  }
  std::ranges::sort(found.columns);
  return found;
}

}  // namespace sumset::detail
