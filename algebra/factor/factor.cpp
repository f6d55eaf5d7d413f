#include "algebra/factor/factor.hpp"

#include <numeric>

#include "algebra/core/content.hpp"
#include "algebra/core/monomial_map.hpp"
#include "algebra/factor/methods.hpp"
#include "algebra/gcd/gcd.hpp"
#include "algebra/gcd/squarefree.hpp"
#include "algebra/univariate/line.hpp"
#include "common/base/limits.hpp"
#include "common/polynomials/laurent.hpp"
#include "univariate/factor.hpp"

namespace sumset::detail {
namespace {

/// Whether some power of the variable is in a single term, which rules out a factor without the variable.
bool has_lone_power(const PolynomialRing& ring, const Value& f, size_t variable, u64 degree) {
  // The highest powers and the lowest are the likeliest.
  constexpr size_t kCounted = 32;
  std::array<size_t, 2 * kCounted + 1> counts{};
  const VariableReader reader(ring.order, f.layout, variable);
  Column exponents;
  in_columns(f.size(), [&](size_t begin, size_t count) {
    reader.read(exponents.data(), f.key(begin), count);
    for (const u64 e : std::span(exponents).first(count))
      ++counts[e < kCounted ? e : kCounted + std::min<u64>(degree - e, kCounted)];
  });
  return std::find(counts.begin(), counts.end() - 1, 1) != counts.end() - 1;
}

/// The gcd of the coefficients in a variable, and the core over it. Empty if that gcd is one.
std::optional<std::array<Value, 2>> split_off_content(const Steps& steps, const Value& f, size_t variable) {
  std::vector<TermGroup> parts = coefficients_in(steps.ring, f, variable);
  std::ranges::sort(parts, {}, [](const TermGroup& part) { return part.terms.size(); });
  Value content = PrimitivePart(steps.ring, parts[0].terms).take_core();
  for (size_t k = 1; k < parts.size() && !is_constant(content); ++k) {
    content = PrimitivePart(steps.ring, gcd_alone(steps.call, content, parts[k].terms)).take_core();
    if (is_constant(content) || (k != 1 && k + 1 != parts.size())) continue;
    if (auto rest = try_divide(steps.call, f, Divisor(content))) return {{std::move(content), *std::move(rest)}};
  }
  return std::nullopt;
}

/// A core whose exponents lie on a line is a polynomial in one monomial, whose exponents may be negative.
class MonomialLine {
 public:
  static std::optional<MonomialLine> through(const PolynomialRing& ring, const Value& f) {
    MonomialLine line(ring);
    ExponentReader reader(ring, f);
    const std::span<const u64> exponents = reader(f.size() - 1);
    const std::vector<u64> last(exponents.begin(), exponents.end());
    u64 degree = 0;
    for (size_t v = 0; const u64 first : reader(0)) {
      line.step_.push_back(static_cast<i64>(first - last[v++]));
      degree = std::gcd(degree, static_cast<u64>(std::abs(line.step_.back())));
    }
    for (i64& step : line.step_) step /= static_cast<i64>(degree);
    const size_t moving = std::ranges::find_if(line.step_, [](i64 step) { return step != 0; }) - line.step_.begin();
    TermList list(ring);
    std::vector<u64> place(ring.size());
    for (size_t i = 0; i < f.size(); ++i) {
      const std::span<const u64> own = reader(i);
      const i64 steps = static_cast<i64>(own[moving] - last[moving]) / line.step_[moving];
      for (size_t v = 0; v < own.size(); ++v) {
        if (i128{steps} * line.step_[v] != static_cast<i64>(own[v] - last[v])) return std::nullopt;
      }
      place[0] = steps;
      list.add(place, coefficient_at(ring, f, i));
    }
    line.univariate = list.finish();
    return line;
  }

  /// Puts the monomial into a factor of `univariate`, and clears the negative exponents.
  [[nodiscard]] Value expanded(const Value& g) const {
    const VariableReader place(ring_->order, g.layout, 0);
    TermList list(*ring_);
    std::vector<u64> exponents(step_.size());
    for (size_t i = 0; i < g.size(); ++i) {
      const u64 steps = place(g.key(i));
      for (size_t v = 0; v < step_.size(); ++v)
        exponents[v] = std::abs(step_[v]) * (step_[v] > 0 ? steps : place(g.key(0)) - steps);
      list.add(exponents, coefficient_at(*ring_, g, i));
    }
    return list.finish();
  }

  /// In the first variable.
  Value univariate;

 private:
  explicit MonomialLine(const PolynomialRing& ring) : ring_(&ring) {}

  const PolynomialRing* ring_;
  std::vector<i64> step_;
};

class Factoring {
 public:
  Factoring(const Call& call, const FactorTuning& tuning) : whole_(call.execution), steps_(call), tuning_(tuning) {}

  std::vector<FactorPower> run(const Value& core) {
    total_ = static_cast<double>(total_degree(steps_.ring, core));
    split(core, {});
    while (!open_.empty()) {
      const auto [f, known] = std::move(open_.back());
      open_.pop_back();
      split(f, known);
    }
    if (found_.size() > 1 || found_[0].exponent > 1) multiply_back(core);
    return std::move(found_);
  }

 private:
  struct Known {
    i64 multiplicity = 1;
    bool is_squarefree = false;
    /// The core has no content in the variables before this one.
    size_t primitive_before = 0;
  };

  void split(const Value& f, Known known) {
    const PolynomialRing& ring = steps_.ring;
    poll_stop();
    const std::vector<u64> degrees = partial_degrees(ring, f);
    const size_t linear = std::ranges::find(degrees, 1) - degrees.begin();
    const auto has_content = [&](size_t v) {
      if (degrees[v] == 0 || has_lone_power(ring, f, v, degrees[v])) return false;
      auto both = split_off_content(steps_, f, v);
      if (!both) return false;
      enter_method(Method::contents);
      open_.emplace_back(std::move((*both)[0]), known);
      degrees[v] == 1 ? accept(std::move((*both)[1]), known) : (void)open_.emplace_back(std::move((*both)[1]), known);
      return true;
    };
    // a x + b is irreducible if a and b are coprime.
    if (linear != degrees.size()) return has_content(linear) ? void() : accept(f.clone(), known);

    const auto progress = [&](double share) {
      if (!whole_.shows_progress()) return;
      const double own = share * static_cast<double>(total_degree(ring, f) * known.multiplicity);
      whole_.progress(shown_ = std::max(shown_, 0.9 * (done_ + own) / total_));
    };
    const FactorTask task{steps_, tuning_, random_, progress, known.is_squarefree};
    Pieces pieces;
    if (const auto variable = sole_variable(ring, f)) {
      pieces = factor_univariate(task, f, *variable);
    } else if (const auto line = MonomialLine::through(ring, f)) {
      pieces = factor_univariate(task, line->univariate, 0);
      for (Value& g : pieces.irreducible) g = line->expanded(g);
    } else {
      while (known.primitive_before < degrees.size()) {
        if (has_content(known.primitive_before++)) return;
      }
      pieces = factor_by_lifting(task, f);
    }
    if (pieces.irreducible.empty() && pieces.open.empty()) {
      for (const auto& [multiplicity, part] : squarefree_terms(steps_.call, f).factors) {
        open_.emplace_back(PrimitivePart(ring, part).take_core(),
                           Known{known.multiplicity * static_cast<i64>(multiplicity), true, known.primitive_before});
      }
    }
    for (Value& g : pieces.irreducible) accept(std::move(g), known);
    for (Value& g : pieces.open) open_.emplace_back(std::move(g), known);
  }

  void accept(Value f, const Known& known) {
    if (whole_.shows_progress()) done_ += static_cast<double>(total_degree(steps_.ring, f) * known.multiplicity);
    found_.push_back({std::move(f), known.multiplicity});
  }

  void multiply_back(const Value& core) const {
    std::vector<Value> raised;
    raised.reserve(found_.size());
    std::vector<const Value*> factors;
    for (const auto& [base, exponent] : found_)
      factors.push_back(exponent == 1 ? &base : &raised.emplace_back(steps_.power(base, exponent)));
    if (!equal_terms(core, steps_.product(factors))) throw Error("internal error: the factors have another product");
  }

  const Execution& whole_;
  const Steps steps_;
  const FactorTuning& tuning_;
  Random random_;
  std::vector<std::pair<Value, Known>> open_;
  std::vector<FactorPower> found_;
  // The progress goes by total degrees.
  double total_ = 0;
  double done_ = 0;
  double shown_ = 0;
};

}  // namespace

void require_room_to_factor(const Execution& execution, u64 degree) {
  if (degree > kMaxFactoredDegree)
    throw ResourceError("the degree is too high for factoring, which works on dense polynomials in one variable");
  require_memory(factoring_bytes(degree), execution.memory(), "this factoring");
}

Factorisation factor_terms(const Call& call, const Value& f, const FactorTuning& tuning) {
  if (f.empty()) return {};
  const PrimitivePart part(call.ring, f);
  Factorisation all{part.number};
  if (!is_constant(part.core())) all.powers = Factoring(call, tuning).run(part.core());
  for (size_t v = 0; v < call.ring.size(); ++v) {
    if (const auto exponent = static_cast<i64>(part.exponent(v) - shift_of(f, v)); exponent != 0)
      all.powers.push_back({variable_terms(call.ring, v), exponent});
  }
  record_factoring(call.execution);
  call.execution.progress(1);
  return all;
}

void record_factoring(const Execution& execution) {
  if (execution.trace() == nullptr) return;
  Method last = Method::inspection;
  for (const Method method : {Method::known_factors, Method::contents, Method::cyclotomic, Method::distinct_degrees,
                              Method::zassenhaus, Method::lattice, Method::grouping, Method::sparse_lift})
    last = execution.trace()->has(method) ? method : last;
  execution.record(last, [] { return Plan(); });
}

bool sorts_before(const PolynomialRing& ring, const Value& f, const Value& g) {
  if (const auto order = total_degree(ring, f) <=> total_degree(ring, g); std::is_neq(order)) return std::is_lt(order);
  for (size_t i = 0; i < std::min(f.size(), g.size()); ++i) {
    for (size_t field = 0; field < ring.size(); ++field) {
      const auto order = f.layout.field(f.key(i), field) <=> g.layout.field(g.key(i), field);
      if (std::is_neq(order)) return std::is_gt(order);
    }
    const auto order = coefficient_at(ring, f, i).exact <=> coefficient_at(ring, g, i).exact;
    if (std::is_neq(order)) return std::is_lt(order);
  }
  return f.size() < g.size();
}

void put_in_order(const PolynomialRing& ring, Factorisation& all) {
  const Arithmetic& k = ring.arithmetic;
  for (auto& [base, exponent] : all.powers) {
    const Number unit = unit_of(ring, base);
    if (unit.is_one()) continue;
    all.constant = k.multiply(all.constant, k.power(unit, exponent));
    k.divide(base, unit);
  }
  std::ranges::sort(all.powers, [&](const FactorPower& a, const FactorPower& b) {
    return a.exponent != b.exponent ? a.exponent < b.exponent : sorts_before(ring, a.base, b.base);
  });
}

}  // namespace sumset::detail
