#include "algebra/fractions/values.hpp"

#include <deque>

#include "algebra/evaluate/evaluate.hpp"
#include "algebra/evaluate/power_tables.hpp"
#include "common/base/limits.hpp"

namespace sumset::detail {

std::vector<std::vector<std::optional<Number>>> fraction_values(const Call& call, std::span<const Fraction* const> all,
                                                                std::span<const Number> points, size_t count) {
  constexpr size_t kBatch = 4 * PowerTables::kPointsAtOnce;
  const PolynomialRing& ring = call.ring;
  const Arithmetic& k = ring.arithmetic;
  require_memory(static_cast<double>(count) * static_cast<double>(all.size() * sizeof(Number)), call.execution.memory(),
                 "these values");
  // An atom is evaluated once, however many fractions have it. The atoms follow the numerators.
  AtomIndex index;
  std::vector<const Value*> parts;
  std::vector<std::vector<std::pair<size_t, u64>>> below;
  for (const Fraction* f : all) {
    parts.push_back(&f->numerator);
    below.emplace_back();
    for (const auto& [atom, exponent] : f->denominator) below.back().emplace_back(all.size() + index(atom), exponent);
  }
  for (const AtomPointer& atom : index.atoms) parts.push_back(&atom->terms);
  std::deque<PowerTables> tables;
  double terms = 0;
  for (const Value* part : parts) {
    terms += static_cast<double>(part->size() + 10);
    if (k.residues) tables.emplace_back(ring, *part);
  }

  std::vector<std::vector<std::optional<Number>>> results(count, std::vector<std::optional<Number>>(all.size()));
  share_out(ceil_div(count, kBatch), terms * static_cast<double>(count), [&](size_t batch) {
    const size_t first = batch * kBatch;
    const size_t size = std::min(kBatch, count - first);
    const auto coordinates = [&](size_t from, size_t number) {
      return points.subspan((first + from) * ring.size(), number * ring.size());
    };
    std::vector<Number> values(parts.size() * size);
    for (size_t p = 0; p < parts.size(); ++p) {
      poll_stop();
      if (k.residues) tables[p].evaluate(coordinates(0, size), std::span(values).subspan(p * size, size));
      for (size_t j = 0; j < size && !k.residues; ++j)
        values[p * size + j] = evaluate_terms(ring, *parts[p], coordinates(j, 1));
    }
    std::vector<u64> denominators;
    std::vector<Number*> waiting;
    for (size_t i = 0; i < all.size() * size; ++i) {
      poll_stop(i);
      Number denominator = k.one();
      for (const auto& [p, exponent] : below[i / size])
        denominator = k.multiply(denominator, k.power(values[p * size + i % size], static_cast<i64>(exponent)));
      if (denominator.is_zero()) continue;
      Number& value =
          results[first + i % size][i / size].emplace(k.residues ? values[i] : k.divide(values[i], denominator));
      if (!k.residues) continue;
      denominators.push_back(residue_of(denominator));
      waiting.push_back(&value);
    }
    if (k.residues) k.residues->require_inverses(denominators);
    for (size_t i = 0; i < waiting.size(); ++i) *waiting[i] = k.multiply(*waiting[i], {denominators[i]});
    call.execution.progress(static_cast<double>(first) / static_cast<double>(count));
  });
  call.execution.progress(1);
  return results;
}

}  // namespace sumset::detail
